//! From N3D to a scene. Each mesh and material keeps its integer original, which the Jaguar's look draws.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::DAffine3;
use rastrum_scene::retro::jaguar::{FLIP, Material, Matrix, MeshShape, Texture};
use rastrum_scene::{Content, Curve, Key, Look, Node, NodeAnimation, Scene, Track};

use super::locate::{self, Located};
use super::records::{AnimationRecord, List, LoadedFile, MaterialRecord};
use super::texture;
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::madmac::assembler::{Program, assemble};
use crate::model::loaded::Model;
use crate::model::source::Source;

/// About the memory that a material, a vertex, a face or a corner takes in a scene, in bytes.
const ELEMENT_COST: usize = 64;
/// About the memory that a frame of a node's animation takes, in bytes.
const FRAME_COST: usize = 400;
/// A texel is kept both in CRY and in RGBA.
const TEXEL_COST: usize = 2 + 4;

/// Whether a line of the text has a `dc.w` directive, perhaps after a label.
pub(crate) fn sniff(head: &[u8]) -> bool {
    let is_directive = |word: &[u8]| word.eq_ignore_ascii_case(b"dc.w") || word.eq_ignore_ascii_case(b".dc.w");
    text::lines(&text::decode(head)).any(|(_, line)| text::words(line).take(2).any(is_directive))
}

/// Reads a model from assembly text.
pub(crate) fn read_text(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let program = assemble(source.name, source.bytes, source.files, &source.options.limits)?;
    read(source, warnings, locate::in_program(source.name, &program), &program)
}

/// Reads a model from a linked binary, which has no labels.
pub(crate) fn read_linked(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    read(source, warnings, locate::in_binary(source)?, &Program::default())
}

fn read(source: &Source, warnings: &mut Warnings, model: Located, program: &Program) -> Result<Model, Error> {
    let mut reader = Reader {
        source,
        warnings,
        file: model.file,
        program,
        scene: Scene::default(),
        meshes: HashMap::new(),
        first_materials: HashMap::new(),
        textures: HashMap::new(),
        memory_cost: 0,
        texel_count: 0,
    };
    let starts_with_header = model.file.header(model.start).is_ok();
    if !starts_with_header && let Some(root) = model.root_node() {
        reader.add_hierarchy(root)?;
    } else {
        reader.add_objects(model.start)?;
    }
    let mut scene = reader.scene;
    scene.environment.look = Look::Jaguar;
    Model::of_nodes(scene, source)
}

#[derive(Clone)]
struct LoadedTexture {
    cry: Arc<Texture>,
    /// The index of its RGBA copy among the scene's images.
    image: usize,
}

/// A node that the walk of the hierarchy has yet to read.
#[derive(Clone, Copy)]
struct PendingNode {
    address: u32,
    parent: Option<usize>,
    depth: usize,
}

struct Reader<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    file: LoadedFile<'a>,
    /// Supplies the labels, if the model was text.
    program: &'a Program,
    scene: Scene,
    /// The scene's meshes, by the address of their header.
    meshes: HashMap<u32, usize>,
    /// Where each list of materials starts among the scene's. Objects usually share one list.
    first_materials: HashMap<List, u32>,
    /// By the address of their bitmap record; `None` for one that could not be loaded.
    textures: HashMap<u32, Option<LoadedTexture>>,
    /// The memory that the scene takes, in bytes. Records may overlap, so a small file could stand for any amount.
    memory_cost: u64,
    texel_count: u64,
}

impl Reader<'_> {
    /// Adds the object whose header is at `start`, and any that 3DSCONV's `-multiobj` put under labels of their own.
    fn add_objects(&mut self, start: u32) -> Result<(), Error> {
        self.add_object(start)?;
        for label in &self.program.labels {
            if label.address != start && label.name.ends_with("_data") && self.file.header(label.address).is_ok() {
                self.add_object(label.address)?;
            }
        }
        Ok(())
    }

    fn add_object(&mut self, header: u32) -> Result<(), Error> {
        let mesh = self.mesh(header)?;
        self.scene.nodes.push(Node::new(self.name_of(header), Content::Mesh(mesh)));
        Ok(())
    }

    /// Adds the nodes from `root` on, depth first.
    fn add_hierarchy(&mut self, root: u32) -> Result<(), Error> {
        let mut stack = vec![PendingNode { address: root, parent: None, depth: 1 }];
        let mut visited = HashSet::new();
        while let Some(PendingNode { address, parent, depth }) = stack.pop() {
            if !visited.insert(address) {
                return Err(self.file.at(address)?.fault("this node is reached twice"));
            }
            self.source.options.limits.check_nesting(self.source.name, depth)?;
            let record = self.file.node(address)?;
            if let Some(address) = record.next_sibling {
                stack.push(PendingNode { address, parent, depth });
            }
            if let Some(address) = record.first_child {
                stack.push(PendingNode { address, parent: Some(self.scene.nodes.len()), depth: depth + 1 });
            }

            let mut node = Node::new(self.name_of(record.header.unwrap_or(0)), Content::Empty);
            node.parent = parent;
            node.transform = to_scene_axes(&record.matrix);
            if let Some(header) = record.header {
                node.content = Content::Mesh(self.mesh(header)?);
            }
            if let Some(animation) = record.animation {
                node.animation = self.animation(animation)?.map(Box::new);
            }
            self.scene.nodes.push(node);
        }
        Ok(())
    }

    /// An object's name: the last label at its header without the suffix `data`, or else the address.
    fn name_of(&self, header: u32) -> String {
        let labels = &self.program.labels;
        let up_to_header = &labels[..labels.partition_point(|label| label.address <= header)];
        match up_to_header.last() {
            Some(label) if label.address == header => {
                label.name.strip_suffix("data").unwrap_or(&label.name).trim_matches(['.', '_']).to_owned()
            }
            _ => format!("${header:X}"),
        }
    }

    /// Reads the animation at `address`, and lengthens the scene's to hold it.
    fn animation(&mut self, address: u32) -> Result<Option<NodeAnimation>, Error> {
        let record = self.file.animation(address)?;
        self.charge(FRAME_COST * record.frames.len())?;
        let duration = record.frames.len().saturating_sub(1) as f64 / record.frames_per_second;
        self.scene.duration = self.scene.duration.max(duration);
        Ok(to_tracks(&record))
    }

    /// The index of the mesh whose header is at `address`, which is read the first time.
    fn mesh(&mut self, address: u32) -> Result<usize, Error> {
        if let Some(&index) = self.meshes.get(&address) {
            return Ok(index);
        }
        let header = self.file.header(address)?;
        let mut shape = self.file.shape(&header)?;
        let materials = self.file.materials(&header)?;
        let corner_count: usize = shape.faces.iter().map(|face| face.corners.len()).sum();
        self.charge(ELEMENT_COST * (materials.len() + shape.vertices.len() + shape.faces.len() + corner_count))?;

        let first_material = self.add_materials(header.materials, &materials)?;
        for face in &mut shape.faces {
            face.material += first_material;
        }
        let mut mesh = shape.mesh(|material| self.scene.materials[material as usize].base_color_map().is_some());
        mesh.extensions.insert(MeshShape { shape, to_mesh: FLIP });

        let index = self.scene.meshes.len();
        self.scene.meshes.push(mesh.into());
        self.meshes.insert(address, index);
        Ok(index)
    }

    /// Adds the `records` of `list` to the scene, unless they are there already, and returns the index of the first.
    fn add_materials(&mut self, list: List, records: &[MaterialRecord]) -> Result<u32, Error> {
        if let Some(&first) = self.first_materials.get(&list) {
            return Ok(first);
        }
        let first = self.scene.materials.len() as u32;
        self.first_materials.insert(list, first);
        for record in records {
            let texture = match record.bitmap {
                Some(address) => self.texture(address)?,
                None => None,
            };
            let mut material = Material::default();
            material.color = record.color;
            material.texture = texture.as_ref().map(|texture| Arc::clone(&texture.cry));
            self.scene.materials.push(material.for_scene(texture.map(|texture| texture.image)));
        }
        Ok(first)
    }

    /// The texture whose bitmap record is at `address`. One that cannot be loaded is left out, with a warning.
    fn texture(&mut self, address: u32) -> Result<Option<LoadedTexture>, Error> {
        if let Some(known) = self.textures.get(&address) {
            return Ok(known.clone());
        }
        let loaded = match texture::load(self.source, self.file, &self.program.externals, address) {
            Ok(texture) => Some(self.add_image(texture)?),
            Err(error) => {
                self.warnings.add(self.source.name, &format!("texture {error}"));
                None
            }
        };
        self.textures.insert(address, loaded.clone());
        Ok(loaded)
    }

    fn add_image(&mut self, texture: Texture) -> Result<LoadedTexture, Error> {
        let texels = texture.pixels().len();
        self.charge(TEXEL_COST * texels)?;
        self.texel_count += texels as u64;
        self.source.options.limits.check_textures(self.source.name, self.texel_count)?;
        let image = self.scene.images.len();
        self.scene.images.push(texture.decode().into());
        Ok(LoadedTexture { cry: Arc::new(texture), image })
    }

    /// Counts `bytes` of memory against the limit.
    fn charge(&mut self, bytes: usize) -> Result<(), Error> {
        self.memory_cost += bytes as u64;
        self.source.options.limits.check_repeats(self.source.name, self.memory_cost)
    }
}

fn to_scene_axes(matrix: &Matrix) -> DAffine3 {
    FLIP * matrix.transform() * FLIP
}

/// Linear tracks with a key at each frame; `None` if there are no frames.
fn to_tracks(record: &AnimationRecord) -> Option<NodeAnimation> {
    let poses: Vec<_> = record.frames.iter().map(|frame| NodeAnimation::at_rest(to_scene_axes(frame))).collect();
    let rate = record.frames_per_second;
    let mut animation = poses.first()?.clone();
    animation.position = linear_track(poses.iter().map(|pose| pose.position.at(0.0)), rate)?;
    animation.rotation = linear_track(poses.iter().map(|pose| pose.rotation.at(0.0)), rate)?;
    animation.scale = linear_track(poses.iter().map(|pose| pose.scale.at(0.0)), rate)?;
    Some(animation)
}

fn linear_track<C: Curve>(values: impl Iterator<Item = C::Value>, frames_per_second: f64) -> Option<Track<C>> {
    let keys = values.enumerate().map(|(frame, value)| Key::new(frame as f64 / frames_per_second, value, C::LINEAR));
    Track::new(keys.collect(), false)
}
