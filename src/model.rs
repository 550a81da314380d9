//! A model that has been read, and the facts about it.

use std::fmt;
use std::path::Path;

use rastrum_formats::Loaded;
use rastrum_render::Stage;

use crate::{Dialect, Error, Look, OpenOptions, Result, Settings, Viewpoint};

/// A model, ready to be drawn any number of times, by any number of [`Renderer`](crate::Renderer)s at once.
pub struct Model {
    pub(crate) stage: Stage,
    format: &'static str,
    dialect: Option<Dialect>,
    objects: Vec<String>,
    warnings: Vec<String>,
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

    pub(crate) fn new(Loaded { scene, format, dialect, objects, warnings }: Loaded) -> Self {
        Self { stage: Stage::new(scene), format, dialect: dialect.and_then(Dialect::from_reader), objects, warnings }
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
        self.stage.scene().polygon_count()
    }

    /// Triangles as drawn: a mesh counts each time it is placed.
    pub fn triangle_count(&self) -> u64 {
        self.stage.scene().triangle_count()
    }

    /// The smallest box around the model, unless none of it is at a finite place.
    pub fn bounds(&self) -> Option<Bounds> {
        let (scene, mut world) = (self.stage.scene(), Vec::new());
        scene.pose(&mut world);
        scene.bounds(&world).map(|bounds| Bounds { min: bounds.min.into(), max: bounds.max.into() })
    }

    /// The names that [`OpenOptions::object`] can choose from.
    pub fn objects(&self) -> &[String] {
        &self.objects
    }

    /// The hierarchy, parents before their children.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        let (scene, mut world) = (self.stage.scene(), Vec::new());
        scene.pose(&mut world);
        scene
            .nodes
            .iter()
            .zip(world)
            .map(|(node, placed)| Node { name: &node.name, position: placed.translation.into() })
    }

    /// The look of the file's own engine.
    pub fn look(&self) -> Look {
        self.stage.scene().surroundings.look
    }

    /// Whether this is a place to fly through, and not a thing to turn in the hand.
    pub fn is_world(&self) -> bool {
        self.stage.scene().surroundings.is_world
    }

    /// The radius of what a default view frames. Unlike [`bounds`](Self::bounds), it leaves out stray vertices.
    pub fn radius(&self) -> f64 {
        self.stage.radius()
    }

    /// The width and height of the picture that `settings` give.
    pub fn picture_size(&self, settings: &Settings) -> Result<[u32; 2]> {
        self.stage.picture_size(settings).map_err(Error::drawing)
    }

    /// The camera that `settings` give, with whatever they leave to the file or to framing filled in.
    pub fn viewpoint(&self, settings: &Settings) -> Result<Viewpoint> {
        self.stage.viewpoint(settings).map_err(Error::drawing)
    }

    /// Where someone who flies from `from` towards `to` ends up. Objects stop the flyer at their bounding spheres,
    /// unless they are flat ground or the flyer is already inside.
    pub fn travel(&self, from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
        self.stage.travel(from.into(), to.into()).into()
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
