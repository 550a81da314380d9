//! The hierarchy, and what hangs from it.

use glam::{DAffine3, Vec3};

/// A named place in the hierarchy.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    /// The name in the file; may be empty.
    pub name: String,
    /// An earlier index into [`Scene::nodes`](crate::Scene::nodes).
    pub parent: Option<usize>,
    /// From this node's space to its parent's.
    pub transform: DAffine3,
    /// What is here.
    pub content: Content,
    /// Where its polygons go in a painter's sort.
    pub paint_order: PaintOrder,
}

/// Where an object's polygons go in a painter's sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PaintOrder {
    /// The distance by which each is sorted.
    pub key: PaintKey,
    /// Whether they stay together, at the distance of the object's middle.
    pub as_unit: bool,
}

/// The distance by which a polygon is sorted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PaintKey {
    /// The mean of its corners'.
    #[default]
    Mean,
    /// Its farthest corner's.
    Farthest,
    /// Beyond all others, as for a road.
    Behind,
}

impl Node {
    /// A node with no parent, at the origin.
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        Self { name: name.into(), content, ..Self::default() }
    }
}

/// What a node holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Content {
    /// Nothing but its children.
    #[default]
    Empty,
    /// An index into [`Scene::meshes`](crate::Scene::meshes).
    Mesh(usize),
    /// Versions of one object, by rising `min_pixels`; the last is the finest.
    Detail(Vec<DetailLevel>),
    /// A viewpoint.
    Camera(Camera),
    /// A lamp.
    Light(Light),
}

impl Content {
    /// The mesh here, at its finest.
    pub fn finest_mesh(&self) -> Option<usize> {
        self.meshes().last()
    }

    /// The mesh here for an object that is `pixels` across on screen.
    pub fn mesh_at(&self, pixels: f32) -> Option<usize> {
        match self {
            Self::Detail(levels) => {
                levels.iter().rfind(|level| level.min_pixels <= pixels).or(levels.first()).map(|level| level.mesh)
            }
            _ => self.finest_mesh(),
        }
    }

    /// Every mesh here, coarsest first.
    pub fn meshes(&self) -> impl Iterator<Item = usize> {
        let (single, levels) = match self {
            Self::Mesh(mesh) => (Some(*mesh), &[][..]),
            Self::Detail(levels) => (None, &levels[..]),
            _ => (None, &[][..]),
        };
        single.into_iter().chain(levels.iter().map(|level| level.mesh))
    }
}

/// One version of an object that has several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DetailLevel {
    /// The least size on screen at which this version is used.
    pub min_pixels: f32,
    /// An index into [`Scene::meshes`](crate::Scene::meshes).
    pub mesh: usize,
}

/// A perspective camera that looks along its node's -z, with +y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// How much it sees.
    pub field: FieldOfView,
    /// The distance of the near plane, if the file gives one.
    pub near: Option<f64>,
    /// The distance of the far plane, if the file gives one.
    pub far: Option<f64>,
}

/// The full opening angle of a camera, in radians, along the side of the picture that the file fixes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldOfView {
    /// From the bottom edge to the top.
    Vertical(f64),
    /// From the left edge to the right.
    Horizontal(f64),
}

/// A lamp at its node's origin, shining along the node's -z if it has a direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// How its light spreads.
    pub kind: LightKind,
    /// Colour times strength; 1 lights a surface that faces it fully.
    pub color: Vec3,
}

/// How a lamp's light spreads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightKind {
    /// In parallel rays.
    Directional,
    /// From a point, every way.
    Point,
}
