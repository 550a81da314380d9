//! A model that has been read, and the facts about it.

use rastrum_scene::retro::irobot::DisplayList;
use std::fmt;
use std::path::Path;

use rastrum_formats::{
    Disassembly, Loaded, Sources, check_replaceable, replace_files, writable_model_extensions, write_model,
};
use rastrum_render::PreparedScene;

use crate::{Dialect, Error, ErrorKind, Look, OpenOptions, Result, Settings, Viewpoint};

/// A model, ready to be drawn any number of times, by any number of [`Renderer`](crate::Renderer)s at once.
pub struct Model {
    pub(crate) prepared: PreparedScene,
    format: &'static str,
    dialect: Option<Dialect>,
    objects: Vec<String>,
    warnings: Vec<String>,
    sources: Sources,
}

/// A box along the axes of world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The least x, y and z.
    pub min: [f64; 3],
    /// The greatest x, y and z.
    pub max: [f64; 3],
}

/// A place in a model's hierarchy, which may hold a mesh, a camera or a light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node<'a> {
    /// The name in the file; may be empty.
    pub name: &'a str,
    /// Where its origin is, in world space.
    pub position: [f64; 3],
}

impl Model {
    /// Reads the model at `path`, with the materials and textures that it refers to.
    ///
    /// Any of those that are missing give [`warnings`](Self::warnings); a file with no geometry is an error.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::options().open(path)
    }

    /// For reading from a stream or from memory, or with other limits and choices.
    pub fn options() -> OpenOptions {
        OpenOptions::default()
    }

    pub(crate) fn new(Loaded { scene, format, dialect, objects, warnings }: Loaded, sources: Sources) -> Self {
        Self { prepared: PreparedScene::new(scene), format, dialect, objects, warnings, sources }
    }

    /// The name of the file's format in lower case, such as `obj`.
    pub fn format(&self) -> &str {
        self.format
    }

    /// The dialect that a PLG file was read in.
    pub fn dialect(&self) -> Option<Dialect> {
        self.dialect
    }

    /// Polygons as the file stores them, lines and points included.
    pub fn polygon_count(&self) -> u64 {
        self.prepared.scene().polygon_count()
    }

    /// Triangles as drawn: a mesh counts each time it is placed.
    pub fn triangle_count(&self) -> u64 {
        self.prepared.scene().triangle_count()
    }

    /// The smallest box around the model as its animation starts, unless none of it is at a finite place.
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds_at(0.0)
    }

    /// The same after this many seconds.
    pub fn bounds_at(&self, time: f64) -> Option<Bounds> {
        let scene = self.prepared.scene();
        scene.bounds(&scene.pose(time)).map(|bounds| Bounds { min: bounds.min.into(), max: bounds.max.into() })
    }

    /// Seconds of animation.
    pub fn duration(&self) -> f64 {
        self.prepared.scene().duration
    }

    /// The number of linked cells, in a dungeon.
    pub fn cell_count(&self) -> u64 {
        self.prepared.scene().world_meshes().len() as u64
    }

    /// The names that [`Settings::camera`] can choose from.
    pub fn cameras(&self) -> impl Iterator<Item = &str> {
        self.prepared.cameras().map(|(_, node)| node.name.as_str())
    }

    /// The names that [`OpenOptions::object`] can choose from.
    pub fn objects(&self) -> &[String] {
        &self.objects
    }

    /// The hierarchy after this many seconds, parents before their children.
    pub fn nodes_at(&self, time: f64) -> impl Iterator<Item = Node<'_>> {
        let scene = self.prepared.scene();
        let placed = scene.nodes.iter().zip(scene.pose(time).world);
        placed.map(|(node, to_world)| Node { name: &node.name, position: to_world.translation.into() })
    }

    /// The model as it stands after this many seconds, with no animation and no hierarchy.
    pub fn still(&self, time: f64) -> Self {
        let mut scene = self.prepared.scene().clone();
        scene.freeze(time);
        let (objects, warnings, sources) = (self.objects.clone(), self.warnings.clone(), self.sources.clone());
        Self { prepared: PreparedScene::new(scene), objects, warnings, sources, ..*self }
    }

    /// Writes the model in the format of `path`'s extension, with any files that go beside it, and tells what that
    /// format could not hold. A failure leaves older files whole.
    ///
    /// It refuses to change a file that the model was read from, unless `path` is the model's own.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let path = path.as_ref();
        Self::check_destination(path)?;
        let written = write_model(&path.to_string_lossy(), self.prepared.scene()).map_err(Error::input)?;
        let companions = written.companions.iter().map(|(name, bytes)| (path.with_file_name(name), &bytes[..]));
        let files = companions.chain([(path.to_owned(), &written.bytes[..])]);
        for (file, bytes) in files.clone().filter(|_| !self.sources.is_own(path)) {
            self.sources.check_contents(&file, bytes).map_err(|error| Error::unwritable(&file, &error))?;
        }
        replace_files(files).map_err(|(path, error)| Error::unwritable(&path, &error))?;
        Ok(written.warnings)
    }

    /// Finds what would stop [`save`](Self::save), for those who want to know before they read a large model.
    pub fn check_destination(path: impl AsRef<Path>) -> Result<()> {
        let (path, known) = (path.as_ref(), writable_model_extensions());
        if !known.iter().any(|known| path.extension().is_some_and(|given| given.eq_ignore_ascii_case(known))) {
            let message = format!("{}: a model's extension must be one of {}", path.display(), known.join(", "));
            return Err(Error::new(ErrorKind::Usage, message));
        }
        check_replaceable(path).map_err(|error| Error::unwritable(path, &error))
    }

    /// For the program, which must not draw over a texture; not a part of the library.
    #[doc(hidden)]
    pub fn check_not_source(&self, output: &Path) -> Result<()> {
        self.sources.check(output).map_err(|error| Error::unwritable(output, &error))
    }

    /// For the viewer, which names it; not a part of the library.
    #[doc(hidden)]
    pub fn jaguar_renderer_at(&self, time: f64) -> usize {
        rastrum_scene::retro::jaguar::renderer_at(self.prepared.scene(), time)
    }

    /// The look of the file's own engine.
    pub fn look(&self) -> Look {
        self.prepared.scene().environment.look
    }

    /// Whether this is a place to fly through, and not a thing to turn in the hand.
    pub fn is_world(&self) -> bool {
        self.prepared.scene().environment.is_world
    }

    /// Whether its [`objects`](Self::objects) are separate things, as in a ROM. A default view is then a contact sheet.
    pub fn is_collection(&self) -> bool {
        self.prepared.scene().environment.is_collection
    }

    /// The display list of each of I, Robot's objects, in words; empty for other formats.
    pub fn disassembly(&self) -> String {
        let lists = self.prepared.scene().meshes.iter().filter_map(|mesh| mesh.extensions.get::<DisplayList>());
        lists.map(|list| Disassembly(list).to_string()).collect::<Vec<_>>().join("\n")
    }

    /// A distance that suits a second's flight about the model.
    pub fn pace(&self) -> f64 {
        self.prepared.pace()
    }

    /// The width and height of the picture that `settings` give.
    pub fn picture_size(&self, settings: &Settings) -> Result<[u32; 2]> {
        rastrum_render::picture_size(&self.prepared, settings).map_err(Error::drawing)
    }

    /// The camera that `settings` give, with whatever they leave to the file or to framing filled in.
    pub fn viewpoint(&self, settings: &Settings) -> Result<Viewpoint> {
        rastrum_render::viewpoint(&self.prepared, settings).map_err(Error::drawing)
    }

    /// Where someone who flies from `from` towards `to` at `time` ends up, sliding along a dungeon's walls. Elsewhere
    /// objects stop the flyer at their bounding spheres, unless they are flat ground or the flyer is already inside.
    pub fn travel(&self, from: [f64; 3], to: [f64; 3], time: f64) -> [f64; 3] {
        rastrum_render::travel(&self.prepared, from.into(), to.into(), time).into()
    }

    /// What was missing or amiss in the file, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Model")
            .field("format", &self.format)
            .field("polygons", &self.polygon_count())
            .finish_non_exhaustive()
    }
}
