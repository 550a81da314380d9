//! WLD: REND386's worlds, a statement a line.
//!
//! Arguments go by position, and the last may be left off. Unknown statements and names are ignored, as REND386
//! ignored them: real worlds rely on that. A scale is baked into its mesh, so children do not inherit it.

use glam::DVec3;
use rastrum_scene::retro::flythrough::set_palette;
use rastrum_scene::{Content, LodLevel, Node, Polygons};

use super::animation::bake::bake;
use super::animation::script::Script;
use super::axes::{self, flip_z};
use super::build::MeshOptions;
use super::depth_sort::DepthSort;
use super::environment::WorldEnvironment;
use super::figure::Figure;
use super::loader::{FileKind, Loader};
use super::surface_map::SurfaceLibrary;
use super::syntax::Shape;
use super::words::{Assignment, Words};
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
use crate::picture::palette::read_palette;

/// Whether the text has a statement that only a world would.
pub(crate) fn sniff(head: &[u8]) -> bool {
    let is_world_statement = |line: &[u8]| {
        let mut words = Words::new(line);
        match words.name().as_str() {
            // These are common words, so the three numbers of a scale must follow the file's name.
            "object" | "fixedobj" | "figure" => words.skip(1).take(5).filter_map(text::number).count() >= 3,
            "polyobj" | "polyobj2" => words.number().is_some(),
            "loadpath" | "surfacedef" | "skycolor" | "groundcolor" => true,
            _ => false,
        }
    };
    text::lines(&text::decode(head)).any(|(_, line)| is_world_statement(line))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let mut world = World {
        loader: Loader::new(source, warnings),
        surfaces: SurfaceLibrary::default(),
        environment: WorldEnvironment::default(),
        script: Script::default(),
    };
    world.run(source.bytes, 0)?;
    bake(&world.script, &mut world.loader);
    world.environment.add_to(&mut world.loader.builder.scene);
    world.loader.finish()
}

/// The state that statements build up, which included files share.
struct World<'a> {
    loader: Loader<'a>,
    surfaces: SurfaceLibrary,
    environment: WorldEnvironment,
    script: Script,
}

impl World<'_> {
    /// Runs the statements of a file that is `depth` includes deep.
    fn run(&mut self, bytes: &[u8], depth: usize) -> Result<(), Error> {
        for (_, line) in text::lines(&text::decode(bytes)) {
            let before_comment = line.split(|&byte| byte == b'#').next().unwrap_or_default();
            let (keyword, mut words) = split_keyword(before_comment);
            match keyword.as_str() {
                "include" => self.include(&words.name(), depth + 1)?,
                "loadpath" => self.loader.load_path = words.name(),
                "palette" => self.load_palette(&words.name())?,

                "object" | "fixedobj" => self.add_object(words)?,
                "figure" => self.add_figure(words)?,
                "segment" => self.add_segment(words),
                "polyobj" => self.add_polygon(words, 1),
                "polyobj2" => self.add_polygon(words, 2),
                "addrep" => self.add_detail_level(words)?,
                keyword @ ("position" | "rotate" | "attach" | "detach") => self.edit_node(keyword, words),

                "surfacedef" => self.surfaces.define_descriptor(words),
                "surfacemap" => self.surfaces.begin_map(words),
                "surface" => self.surfaces.fill_slot(words),
                "usemap" => self.surfaces.set_default_map(words),

                "animation" => self.script.begin_machine(words),
                "state" => self.script.begin_state(words, &mut self.loader),
                keyword @ ("do" | "if") => self.script.add_line(keyword, words, &mut self.loader),

                keyword => self.environment.read_statement(keyword, words, &self.loader),
            }
        }
        Ok(())
    }

    fn include(&mut self, name: &str, depth: usize) -> Result<(), Error> {
        let path = self.loader.resolve(name, "");
        self.loader.limits().check_includes(&path, depth)?;
        if let Some(bytes) = self.loader.read(&path, FileKind::Script)? {
            self.run(&bytes, depth)?;
        }
        Ok(())
    }

    fn load_palette(&mut self, name: &str) -> Result<(), Error> {
        let path = self.loader.resolve(name, "");
        if let Some(bytes) = self.loader.read(&path, FileKind::Data)? {
            let palette = read_palette(&path, &bytes, self.loader.limits())?;
            set_palette(&mut self.loader.builder.scene, palette);
        }
        Ok(())
    }

    /// `object [name=]file scale angles position sort map parent`
    fn add_object(&mut self, mut words: Words) -> Result<(), Error> {
        let Assignment { name, value: file } = words.assignment();
        let scale = words.vector(1.0);
        let placement = Placement::read(&mut words);
        let sort = DepthSort::read(&mut words);
        let map_name = words.name();
        let parent = self.loader.node_named(&words.name());

        let node = self.add_empty_node(name.as_deref(), &file, placement, parent);
        let options = MeshOptions { scale, shift: DVec3::ZERO, surface_map: self.surfaces.map(&map_name) };
        self.loader.load_objects(node, &file, &options, sort)
    }

    /// `figure [name=]file scale angles position parent`
    fn add_figure(&mut self, mut words: Words) -> Result<(), Error> {
        let Assignment { name, value: file } = words.assignment();
        let scale = words.vector(1.0);
        let placement = Placement::read(&mut words);
        let parent = self.loader.node_named(&words.name());

        let node = self.add_empty_node(name.as_deref(), &file, placement, parent);
        let path = self.loader.resolve(&file, ".fig");
        let Some(bytes) = self.loader.read(&path, FileKind::Script)? else { return Ok(()) };
        // The root segment has a transform of its own, so it needs a node of its own.
        let root = self.loader.add_node(Node { parent: Some(node), ..Node::default() });
        Figure { file: &path, name: name.as_deref(), scale }.load(&mut self.loader, root, &bytes)
    }

    /// `segment [name=]parent angles position`: an invisible node.
    fn add_segment(&mut self, mut words: Words) {
        let Assignment { name, value: parent_name } = words.assignment();
        let parent = self.loader.node_named(&parent_name);
        self.add_empty_node(name.as_deref(), "", Placement::read(&mut words), parent);
    }

    /// Adds a node that later statements can refer to as `name`. Without one, it is called `file`.
    fn add_empty_node(&mut self, name: Option<&str>, file: &str, placement: Placement, parent: Option<usize>) -> usize {
        let node = self.loader.add_node(Node { parent, ..Node::new(name.unwrap_or(file), Content::Empty) });
        self.loader.node_mut(node).transform.translation = flip_z(placement.position);
        self.loader.set_angles(node, placement.degrees);
        if let Some(name) = name {
            self.loader.bind_name(name.to_owned(), node);
        }
        node
    }

    /// `polyobj count surface x,y,z ...`: a polygon, a line or a point in world space, with a surface for each side.
    fn add_polygon(&mut self, words: Words, sides: usize) {
        let Some(shape) = self.read_polygon(words, sides) else {
            self.loader.warn("left out a polyobj that lacks its count, its surface or a corner");
            return;
        };
        let options = MeshOptions { scale: DVec3::ONE, shift: DVec3::ZERO, surface_map: None };
        let mesh = self.loader.builder.add_mesh(&shape, &options);
        let mut node = Node::new("polyobj", Content::Mesh(mesh));
        DepthSort::default().apply_to(&mut node);
        self.loader.add_node(node);
    }

    fn read_polygon(&self, mut words: Words, sides: usize) -> Option<Shape> {
        let count = words.number()? as usize;
        if count == 0 {
            return None;
        }
        let mut descriptors = Vec::new();
        for _ in 0..sides {
            descriptors.push(self.surfaces.descriptor(&words.name())?);
        }
        let mut vertices = Vec::new();
        for _ in 0..count {
            vertices.push(DVec3::new(words.number()?, words.number()?, words.number()?));
        }

        let mut polygons = Polygons::default();
        let mut corners: Vec<_> = (0..count as u32).collect();
        for descriptor in descriptors {
            // The front is listed clockwise, unlike a PLG's, and the back is the reverse of the front.
            corners.reverse();
            polygons.push(&corners, descriptor.into());
        }
        Some(Shape { name: String::new(), vertices, polygons, is_detail_level: false })
    }

    /// `addrep name=file scale angles position size map`: a level of detail for the object called `name`.
    fn add_detail_level(&mut self, mut words: Words) -> Result<(), Error> {
        let Assignment { name, value: file } = words.assignment();
        let Some(node) = name.and_then(|name| self.loader.node_named(&name)) else { return Ok(()) };
        let scale = words.vector(1.0);
        let placement = Placement::read(&mut words);
        let min_pixels = words.number().unwrap_or(0.0) as f32;
        let map_name = words.name();
        let Some(plg) = self.loader.read_plg(&file)? else { return Ok(()) };
        let Some(shape) = plg.shapes.first() else { return Ok(()) };

        let builder = &mut self.loader.builder;
        let options = MeshOptions { scale, shift: DVec3::ZERO, surface_map: self.surfaces.map(&map_name) };
        let mesh = builder.add_mesh(shape, &options);
        // All of a node's levels share its transform, so this one's own is baked in.
        let transform = axes::transform(placement.degrees, placement.position);
        for position in &mut builder.scene.meshes[mesh].make_mut().positions {
            *position = transform.transform_point3(position.as_dvec3()).as_vec3();
        }
        insert_level(self.loader.node_mut(node), LodLevel { min_pixels, mesh });
        Ok(())
    }

    /// `position name x,y,z`, `rotate name angles`, `attach name parent` or `detach name`
    fn edit_node(&mut self, keyword: &str, mut words: Words) {
        let Some(node) = self.loader.node_named(&words.name()) else { return };
        match keyword {
            "position" => self.loader.node_mut(node).transform.translation = flip_z(words.vector(0.0)),
            "rotate" => self.loader.set_angles(node, words.vector(0.0)),
            "attach" => {
                if let Some(parent) = self.loader.node_named(&words.name()) {
                    self.loader.node_mut(node).parent = Some(parent);
                }
            }
            _ => self.loader.node_mut(node).parent = None,
        }
    }
}

/// A statement's keyword in lower case, and its arguments. The `(` of an `if` needs no blank before it.
fn split_keyword(statement: &[u8]) -> (String, Words<'_>) {
    if let Some((keyword, rest)) = statement.split_at_checked(2)
        && keyword.eq_ignore_ascii_case(b"if")
        && rest.starts_with(b"(")
    {
        return ("if".to_owned(), Words::new(rest));
    }
    let mut words = Words::new(statement);
    (words.name(), words)
}

/// Where a statement puts something, in the file's axes.
#[derive(Clone, Copy)]
struct Placement {
    degrees: DVec3,
    position: DVec3,
}

impl Placement {
    /// Takes three angles, and then a position.
    fn read(words: &mut Words) -> Self {
        Self { degrees: words.vector(0.0), position: words.vector(0.0) }
    }
}

/// Adds a level of detail to `node`, after those whose thresholds are no higher.
fn insert_level(node: &mut Node, level: LodLevel) {
    let mut levels = match std::mem::take(&mut node.content) {
        Content::Mesh(mesh) => vec![LodLevel { min_pixels: 0.0, mesh }],
        Content::Lod(levels) => levels,
        _ => Vec::new(),
    };
    let index = levels.partition_point(|other| other.min_pixels <= level.min_pixels);
    levels.insert(index, level);
    node.content = Content::Lod(levels);
}
