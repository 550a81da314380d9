//! From N3D to a scene.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rastrum_scene::retro::jaguar::{FLIP, Material, Matrix, MeshShape, Texture};
use rastrum_scene::{Content, Curve, Key, Look, Node, NodeAnimation, Scene, Track};

use super::memory::{Memory, long, word};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::madmac::assembler::{EXTERNAL, ORIGIN, Program, assemble};
use crate::model::loaded::Model;
use crate::model::source::Source;
use crate::picture::cry::{RawPicture, read_raw};
use crate::picture::read::read_image;

/// The faces of a converted model start this far from its header.
const FACES_OFFSET: u32 = 24;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let is_data = |word: &[u8]| [&b"dc.w"[..], b".dc.w"].iter().any(|directive| word.eq_ignore_ascii_case(directive));
    text::lines(&text::decode(head)).any(|(_, line)| text::words(line).take(2).any(is_data))
}

pub(crate) fn read_text(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let program = &assemble(source.name, source.bytes, source.files, &source.options.limits)?;
    let memory = Memory { file: Cursor::new(source.name, &program.bytes), load_address: ORIGIN };
    let labels = program.labels.iter().filter(|(name, _)| program.globals.contains(name)).chain(&program.labels);
    let mut starts = labels.map(|&(_, address)| address);
    let start = starts.clone().find(|&start| is_start(memory, start)).or(starts.next()).unwrap_or(ORIGIN);
    Reader::new(source, warnings, memory, program).read(start)
}

pub(crate) fn read_linked(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let (file, offset) = (Cursor::new(source.name, source.bytes), source.options.header_offset.unwrap_or(0));
    let memory_at = |load_address: u32| Some(Memory { file, load_address }).zip(load_address.checked_add(offset));
    let [root, _, faces] = file.after(offset as usize)?.several(long)?;
    let guesses =
        [faces.wrapping_sub(FACES_OFFSET).wrapping_sub(offset), faces & !0xFFFF, root & !0xFFFF, root.wrapping_sub(4)];
    let guessed = || guesses.into_iter().filter_map(memory_at).find(|&(memory, start)| is_start(memory, start));
    let (memory, start) = source.options.load_address.map_or_else(guessed, memory_at).ok_or_else(|| {
        Error::new(source.name, "no linked N3D model was found; give its --load-address and --header-offset")
    })?;
    Reader::new(source, warnings, memory, &Program::default()).read(start)
}

/// Whether a header, or the pointer to a root node, is at `address`.
fn is_start(memory: Memory, address: u32) -> bool {
    let is_header = |address| memory.header(address).and_then(|header| memory.shape(&header)).is_ok();
    is_header(address)
        || memory
            .at(address)
            .and_then(|mut at| memory.node(long(&mut at)?))
            .is_ok_and(|root| root.header == 0 || is_header(root.header))
}

struct Reader<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    memory: Memory<'a>,
    program: &'a Program,
    scene: Scene,
    /// By address: meshes, the first material of each table, and textures with their images.
    meshes: HashMap<u32, usize>,
    tables: HashMap<(u32, usize), u32>,
    textures: HashMap<u32, Option<(Arc<Texture>, usize)>>,
    /// Records may overlap, so a small file could stand for any number of bytes.
    decoded: u64,
    texels: u64,
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source<'a>, warnings: &'a mut Warnings, memory: Memory<'a>, program: &'a Program) -> Self {
        let (scene, meshes, tables, textures) = Default::default();
        Self { source, warnings, memory, program, scene, meshes, tables, textures, decoded: 0, texels: 0 }
    }

    fn read(mut self, start: u32) -> Result<Model, Error> {
        let memory = self.memory;
        if memory.header(start).is_err() && is_start(memory, start) {
            self.tree(long(&mut memory.at(start)?)?)?;
        } else {
            // 3DSCONV's -multiobj puts the other objects under labels of their own.
            let others = self.program.labels.iter().filter(|(name, at)| name.ends_with("_data") && *at != start);
            for address in [start].into_iter().chain(others.map(|&(_, at)| at).filter(|&at| memory.header(at).is_ok()))
            {
                let node = Node::new(self.name(address), Content::Mesh(self.mesh(address)?));
                self.scene.nodes.push(node);
            }
        }
        let Self { mut scene, source, .. } = self;
        scene.environment.look = Look::Jaguar;
        Model::of_nodes(scene, source)
    }

    fn name(&self, header: u32) -> String {
        let labels = &self.program.labels;
        let label = labels[..labels.partition_point(|&(_, at)| at <= header)].last().filter(|&&(_, at)| at == header);
        let bare = |name: &str| name.strip_suffix("data").unwrap_or(name).trim_matches(['.', '_']).to_owned();
        label.map_or_else(|| format!("${header:X}"), |(name, _)| bare(name))
    }

    fn count(&mut self, bytes: usize) -> Result<(), Error> {
        self.decoded += bytes as u64;
        self.source.options.limits.check_repeats(self.source.name, self.decoded)
    }

    fn tree(&mut self, root: u32) -> Result<(), Error> {
        let (mut waiting, mut seen) = (vec![(root, None, 1)], HashSet::new());
        while let Some((address, parent, depth)) = waiting.pop() {
            if !seen.insert(address) {
                return Err(self.memory.at(address)?.fault("this node is reached twice"));
            }
            self.source.options.limits.check_nesting(self.source.name, depth)?;
            let record = self.memory.node(address)?;
            let next = [(record.sibling, parent, depth), (record.child, Some(self.scene.nodes.len()), depth + 1)];
            waiting.extend(next.into_iter().filter(|&(address, ..)| address != 0));

            let content = if record.header == 0 { Content::Empty } else { Content::Mesh(self.mesh(record.header)?) };
            let (rate, frames) =
                if record.animation == 0 { (1.0, Vec::new()) } else { self.memory.frames(record.animation)? };
            self.count(400 * frames.len())?;
            self.scene.duration = self.scene.duration.max(frames.len().saturating_sub(1) as f64 / rate);
            let (transform, motion) = (FLIP * record.matrix.transform() * FLIP, motion(rate, &frames).map(Box::new));
            self.scene.nodes.push(Node {
                parent,
                transform,
                animation: motion,
                ..Node::new(self.name(record.header), content)
            });
        }
        Ok(())
    }

    fn mesh(&mut self, address: u32) -> Result<usize, Error> {
        if let Some(&known) = self.meshes.get(&address) {
            return Ok(known);
        }
        let header = self.memory.header(address)?;
        let (mut shape, materials) = (self.memory.shape(&header)?, self.memory.materials(&header)?);
        self.count(
            64 * (materials.len()
                + shape.vertices.len()
                + shape.faces.iter().map(|face| 1 + face.corners.len()).sum::<usize>()),
        )?;
        let first = *self.tables.entry((header.lists[2], materials.len())).or_insert(self.scene.materials.len() as u32);
        if first as usize == self.scene.materials.len() {
            materials.into_iter().try_for_each(|(color, bitmap)| self.add_material(color, bitmap))?;
        }
        shape.faces.iter_mut().for_each(|face| face.material += first);
        let mut mesh = shape.mesh(|material| self.scene.materials[material as usize].base_color_map().is_some());
        mesh.extensions.insert(MeshShape { shape, to_mesh: FLIP });
        self.scene.meshes.push(mesh.into());
        Ok(*self.meshes.entry(address).or_insert(self.scene.meshes.len() - 1))
    }

    fn add_material(&mut self, color: u16, bitmap: u32) -> Result<(), Error> {
        if bitmap != 0 && !self.textures.contains_key(&bitmap) {
            let texture = self
                .texture(bitmap)
                .map_err(|error| self.warnings.add(self.source.name, &format!("texture {error}")))
                .ok();
            self.count(texture.as_ref().map_or(0, |texture| 6 * texture.pixels().len()))?;
            self.texels += texture.as_ref().map_or(0, |texture| texture.pixels().len() as u64);
            self.source.options.limits.check_textures(self.source.name, self.texels)?;
            self.scene.images.extend(texture.as_ref().map(|texture| texture.decode().into()));
            self.textures.insert(bitmap, texture.map(|texture| (Arc::new(texture), self.scene.images.len() - 1)));
        }
        let (mut material, image) = (Material::default(), self.textures.get(&bitmap).cloned().flatten());
        (material.color, material.texture) = (color, image.as_ref().map(|(texture, _)| Arc::clone(texture)));
        self.scene.materials.push(material.for_scene(image.map(|(_, image)| image)));
        Ok(())
    }

    fn texture(&self, bitmap: u32) -> Result<Texture, Error> {
        let (Source { files, options, .. }, ([width, height], pixels)) = (self.source, self.memory.bitmap(bitmap)?);
        let Some(label) = self.program.externals.get(pixels.wrapping_sub(EXTERNAL) as usize) else {
            let mut at = self.memory.at(pixels)?;
            options.limits.check_image(self.source.name, width, height)?;
            return Texture::new(width, at.list(width as usize * height as usize, word)?)
                .ok_or_else(|| at.fault("it has no pixels"));
        };
        let stems = [label.strip_prefix('_').unwrap_or(label), label];
        let names = stems.into_iter().flat_map(|stem| {
            ["tga", "cry", "rgb", "png", "jpg", "bmp", "pcx", "gif"].map(|kind| (kind, format!("{stem}.{kind}")))
        });
        let found = names.into_iter().find_map(|(kind, name)| Some((kind, files.read(&name).ok()?, name)));
        match found.ok_or_else(|| {
            Error::new(label, format_args!("there is no {}, .cry or .rgb", quoted(format!("{}.tga", stems[0]))))
        })? {
            ("cry" | "rgb", bytes, name) => read_raw(
                &name,
                &bytes,
                RawPicture { width: Some(width), is_relative: options.relative_textures },
                &options.limits,
            ),
            (_, bytes, name) => Ok(Texture::encode(&read_image(&name, &bytes, &options.limits)?)),
        }
    }
}

fn motion(rate: f64, frames: &[Matrix]) -> Option<NodeAnimation> {
    fn track<C: Curve>(poses: &[NodeAnimation], rate: f64, pick: fn(&NodeAnimation) -> &Track<C>) -> Option<Track<C>> {
        let key =
            |(pose, frame): (&NodeAnimation, u32)| Key::new(f64::from(frame) / rate, pick(pose).at(0.0), C::LINEAR);
        Track::new(poses.iter().zip(0..).map(key).collect(), false)
    }
    let poses: Vec<_> = frames.iter().map(|frame| NodeAnimation::at_rest(FLIP * frame.transform() * FLIP)).collect();
    Some(NodeAnimation {
        position: track(&poses, rate, |pose| &pose.position)?,
        rotation: track(&poses, rate, |pose| &pose.rotation)?,
        scale: track(&poses, rate, |pose| &pose.scale)?,
        ..poses.into_iter().next()?
    })
}
