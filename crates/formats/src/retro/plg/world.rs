//! WLD: REND386's worlds, a statement a line.
//!
//! Arguments go by position, and the last may be left off. Unknown statements and names are ignored, as REND386
//! ignored them: real worlds rely on that.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use rastrum_scene::retro::flythrough::set_palette;
use rastrum_scene::{Content, LodLevel, Node, Polygons};

use super::assembly::{Assembly, Words, placement, rotation};
use super::build::{Fitting, SurfaceMap, right_handed};
use super::descriptor;
use super::figure::Figure;
use super::setting::Setting;
use super::syntax::Shape;
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
use crate::picture::palette::read_palette;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let is_telling = |line: &[u8]| {
        let mut words = Words(line);
        match &*words.name() {
            "object" | "fixedobj" | "figure" => words.skip(1).take(5).filter_map(text::number).count() >= 3,
            "polyobj" | "polyobj2" => words.number().is_some(),
            keyword => matches!(keyword, "loadpath" | "surfacedef" | "skycolor" | "groundcolor"),
        }
    };
    text::lines(&text::decode(head)).any(|(_, line)| is_telling(line))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let mut world = World {
        assembly: Assembly::new(source, warnings),
        surfaces: HashMap::new(),
        maps: HashMap::new(),
        open_map: String::new(),
        default_map: String::new(),
        setting: Setting::default(),
        has_animation: false,
    };
    world.run(source.bytes, 0)?;
    let World { mut assembly, setting, has_animation, .. } = world;
    if has_animation {
        assembly.warn("animation is not played: the world stands as it starts");
    }
    setting.apply(&mut assembly);
    assembly.finish()
}

struct World<'a> {
    assembly: Assembly<'a>,
    /// Descriptors by name.
    surfaces: HashMap<String, u16>,
    maps: HashMap<String, SurfaceMap>,
    /// The map that `surface` statements fill.
    open_map: String,
    default_map: String,
    setting: Setting,
    has_animation: bool,
}

impl World<'_> {
    fn run(&mut self, bytes: &[u8], depth: usize) -> Result<(), Error> {
        for (_, line) in text::lines(&text::decode(bytes)) {
            let mut words = Words(line.split(|&byte| byte == b'#').next().unwrap_or_default());
            match &*words.name() {
                "include" => self.include(&words.name(), depth + 1)?,
                "loadpath" => self.assembly.load_path = words.name(),
                "palette" => self.palette(&words.name())?,
                "object" | "fixedobj" => self.object(words)?,
                "figure" => self.figure(words)?,
                "addrep" => self.add_detail_level(words)?,
                "polyobj" => self.polygon(words, 1),
                "polyobj2" => self.polygon(words, 2),
                "segment" => self.segment(words),
                keyword @ ("position" | "rotate" | "attach" | "detach") => self.change_node(keyword, words),
                keyword @ ("surfacedef" | "surfacemap" | "surface" | "usemap") => self.map_surfaces(keyword, words),
                "animation" | "state" | "do" | "if" => self.has_animation = true,
                keyword => self.setting.read(keyword, words, &self.assembly),
            }
        }
        Ok(())
    }

    fn include(&mut self, name: &str, depth: usize) -> Result<(), Error> {
        let path = self.assembly.path(name, "");
        self.assembly.source.options.limits.check_includes(&path, depth)?;
        self.assembly.read(&path, true)?.map_or(Ok(()), |bytes| self.run(&bytes, depth))
    }

    fn palette(&mut self, name: &str) -> Result<(), Error> {
        let path = self.assembly.path(name, "");
        if let Some(bytes) = self.assembly.read(&path, false)? {
            set_palette(
                &mut self.assembly.builder.scene,
                read_palette(&path, &bytes, &self.assembly.source.options.limits)?,
            );
        }
        Ok(())
    }

    fn node_named(&self, words: &mut Words) -> Option<usize> {
        self.assembly.names.get(&words.name()).copied()
    }

    /// Adds the node of an `object` or a `figure`, which is named after its file unless it has a name.
    fn add_placed(&mut self, handle: Option<String>, file: &str, transform: DAffine3, parent: Option<usize>) -> usize {
        let name = handle.clone().unwrap_or_else(|| file.to_owned());
        self.assembly.add_node(handle, Node { parent, transform, ..Node::new(name, Content::Empty) })
    }

    fn object(&mut self, mut words: Words) -> Result<(), Error> {
        let (handle, file) = words.assignment();
        let (scale, transform) = (words.vector(1.0), placement(words.vector(0.0), words.vector(0.0)));
        let (order, map, parent) = (words.paint_order(), words.name(), self.node_named(&mut words));
        let node = self.add_placed(handle, &file, transform, parent);
        let map = self.maps.get(&map).or(self.maps.get(&self.default_map));
        self.assembly.fill(node, &file, &Fitting { scale, shift: DVec3::ZERO, map }, order)
    }

    fn figure(&mut self, mut words: Words) -> Result<(), Error> {
        let (handle, file) = words.assignment();
        let (scale, transform) = (words.vector(1.0), placement(words.vector(0.0), words.vector(0.0)));
        let parent = self.node_named(&mut words);
        let placed = self.add_placed(handle.clone(), &file, transform, parent);
        let path = self.assembly.path(&file, ".fig");
        let Some(bytes) = self.assembly.read(&path, true)? else { return Ok(()) };
        let root = self.assembly.add_node(None, Node { parent: Some(placed), ..Node::default() });
        Figure { file: &path, handle: handle.as_deref(), scale }.build(&mut self.assembly, root, &bytes)
    }

    fn segment(&mut self, mut words: Words) {
        let (handle, parent) = words.assignment();
        let parent = self.assembly.names.get(&parent).copied();
        self.add_placed(handle, "", placement(words.vector(0.0), words.vector(0.0)), parent);
    }

    fn add_detail_level(&mut self, mut words: Words) -> Result<(), Error> {
        let (handle, file) = words.assignment();
        let Some(&node) = handle.and_then(|handle| self.assembly.names.get(&handle)) else { return Ok(()) };
        let (scale, transform) = (words.vector(1.0), placement(words.vector(0.0), words.vector(0.0)));
        let (min_pixels, map) = (words.number().unwrap_or(0.0) as f32, words.name());
        let Some(file) = self.assembly.model(&file)? else { return Ok(()) };
        let Some(shape) = file.shapes.first() else { return Ok(()) };

        let map = self.maps.get(&map).or(self.maps.get(&self.default_map));
        let mesh = self.assembly.builder.add_mesh(shape, &Fitting { scale, shift: DVec3::ZERO, map });
        let scene = &mut self.assembly.builder.scene;
        for position in &mut scene.meshes[mesh].make_mut().positions {
            *position = transform.transform_point3(position.as_dvec3()).as_vec3();
        }
        let mut levels = match std::mem::take(&mut scene.nodes[node].content) {
            Content::Mesh(mesh) => vec![LodLevel { min_pixels: 0.0, mesh }],
            Content::Lod(levels) => levels,
            _ => Vec::new(),
        };
        levels.insert(levels.partition_point(|level| level.min_pixels <= min_pixels), LodLevel { min_pixels, mesh });
        scene.nodes[node].content = Content::Lod(levels);
        Ok(())
    }

    fn descriptor(&self, words: &mut Words) -> Option<u16> {
        let name = words.name();
        self.surfaces.get(&name).copied().or_else(|| descriptor::parse(name.as_bytes()))
    }

    fn polygon(&mut self, mut words: Words, sides: usize) {
        let count = words.number().unwrap_or(0.0) as usize;
        let descriptors: Vec<_> = (0..sides).filter_map(|_| self.descriptor(&mut words)).collect();
        let mut point = || Some(DVec3::new(words.number()?, words.number()?, words.number()?));
        let vertices: Vec<_> = (0..count).map_while(|_| point()).collect();
        if count == 0 || vertices.len() < count || descriptors.len() < sides {
            return self.assembly.warn("left out a polyobj that lacks its count, its surface or a corner");
        }
        let (mut polygons, mut corners) = (Polygons::default(), Vec::from_iter(0..count as u32));
        // The front is listed clockwise, unlike a PLG's.
        for descriptor in descriptors {
            corners.reverse();
            polygons.push(&corners, descriptor.into());
        }
        let shape = Shape { name: String::new(), vertices, polygons, is_detail_level: false };
        let mesh =
            self.assembly.builder.add_mesh(&shape, &Fitting { scale: DVec3::ONE, shift: DVec3::ZERO, map: None });
        let mut node = Node::new("polyobj", Content::Mesh(mesh));
        Words(b"").paint_order().apply_to(&mut node);
        self.assembly.add_node(None, node);
    }

    fn change_node(&mut self, keyword: &str, mut words: Words) {
        let Some(node) = self.node_named(&mut words) else { return };
        let other = self.node_named(&mut { words });
        let node = &mut self.assembly.builder.scene.nodes[node];
        match keyword {
            "position" => node.transform.translation = right_handed(words.vector(0.0)),
            "rotate" => node.transform.matrix3 = rotation(words.vector(0.0)),
            "attach" => node.parent = other.or(node.parent),
            _ => node.parent = None,
        }
    }

    fn map_surfaces(&mut self, keyword: &str, mut words: Words) {
        let first = words.name();
        match (keyword, self.descriptor(&mut words)) {
            ("surfacedef", Some(descriptor)) => drop(self.surfaces.insert(first, descriptor)),
            ("surface", Some(descriptor)) => {
                let slot = descriptor::parse(first.as_bytes()).map(|slot| (slot & 0x7fff, descriptor));
                self.maps.entry(self.open_map.clone()).or_default().extend(slot.filter(|_| !self.open_map.is_empty()));
            }
            ("surfacemap", _) => {
                self.maps.insert(first.clone(), SurfaceMap::new());
                self.open_map = first;
            }
            ("usemap", _) => self.default_map = first,
            _ => {}
        }
    }
}
