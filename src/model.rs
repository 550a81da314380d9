//! A model that has been read, and the facts about it.

use std::fmt;
use std::path::Path;

use rastrum_formats::{Choices, Dialect, Disassembly, Loaded, Sources};
use rastrum_render::{PreparedScene, Settings, Viewpoint};
use rastrum_scene::Look;
use rastrum_scene::retro::irobot::DisplayList;

use crate::assets::palette::Palette;
use crate::error::{Error, Result};
use crate::open::OpenOptions;
use crate::transform::Transform;

/// A model, ready to be drawn any number of times, by any number of [`Renderer`](crate::Renderer)s at once.
///
/// It comes from a file, from [meshes](Self::from_meshes), or from a [`Scene`](crate::Scene), which is its editable form.
pub struct Model {
    pub(crate) prepared: PreparedScene,
    format: &'static str,
    dialect: Option<Dialect>,
    objects: Vec<String>,
    choices: Choices,
    warnings: Vec<String>,
    pub(crate) sources: Sources,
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

    pub(crate) fn new(Loaded { scene, format, dialect, objects, choices, warnings }: Loaded, sources: Sources) -> Self {
        Self { prepared: PreparedScene::new(scene), format, dialect, objects, choices, warnings, sources }
    }

    pub(crate) fn made_in_code(prepared: PreparedScene, format: &'static str) -> Self {
        Self {
            prepared,
            format,
            dialect: None,
            objects: Vec::new(),
            choices: Choices::default(),
            warnings: Vec::new(),
            sources: Sources::default(),
        }
    }

    /// A model that came from where this one did, but holds `scene`.
    pub(crate) fn with_scene(&self, scene: rastrum_scene::Scene) -> Self {
        Self {
            prepared: PreparedScene::new(scene),
            objects: self.objects.clone(),
            choices: self.choices.clone(),
            warnings: self.warnings.clone(),
            sources: self.sources.clone(),
            ..*self
        }
    }

    /// The name of the file's format in lower case, such as `obj`; `mesh` or `scene` for a model that was made in code.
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

    /// The names that [`OpenOptions::animation`] can choose from. A clip without a name is listed by its number.
    pub fn animations(&self) -> &[String] {
        &self.choices.animations
    }

    /// The names that [`OpenOptions::variant`] can choose from.
    pub fn variants(&self) -> &[String] {
        &self.choices.variants
    }

    /// The names that [`OpenOptions::scene`] can choose from. A scene without a name is listed by its number.
    pub fn scenes(&self) -> &[String] {
        &self.choices.scenes
    }

    /// The hierarchy after this many seconds. A file's parents come before their children; a scene's nodes come as
    /// [`Scene::nodes`](crate::Scene::nodes) has them.
    pub fn nodes_at(&self, time: f64) -> impl Iterator<Item = Node<'_>> {
        let scene = self.prepared.scene();
        let posed = scene.nodes.iter().zip(scene.pose(time).world).enumerate();
        let present = posed.filter(|(index, _)| self.prepared.node_number(*index) != 0);
        present.map(|(_, (node, to_world))| Node { name: &node.name, position: to_world.translation.into() })
    }

    /// Moves one of [`nodes_at`](Self::nodes_at), for a game's next frame. `transform` is the four columns of the
    /// matrix from its space to its parent's, and replaces its animation. Default views go on framing where the model
    /// was. A [`Scene`](crate::Scene) allows every other edit.
    pub fn set_transform(&mut self, node: usize, transform: [[f64; 4]; 4]) -> Result<()> {
        let moved = self.prepared.move_node(node, Transform::from(transform).0);
        moved.ok_or_else(|| Error::usage(format_args!("the model has no node {node}")))
    }

    /// The model as it stands after this many seconds, with no animation and no hierarchy.
    pub fn still(&self, time: f64) -> Self {
        let mut scene = self.prepared.flattened().into_owned();
        scene.freeze(time);
        self.with_scene(scene)
    }

    /// The look of the file's own engine.
    pub fn look(&self) -> Look {
        self.prepared.scene().environment.look
    }

    /// The colours that the `flythrough` look draws it with.
    pub fn palette(&self) -> Palette {
        Palette(self.prepared.scene().environment.palette().clone())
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
