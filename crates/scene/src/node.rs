//! The hierarchy, and what hangs from it.

use glam::{DAffine3, Vec3};

use crate::{Deformer, Motion};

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
    /// How it changes with time.
    pub motion: Option<Box<Motion>>,
    /// How its mesh changes shape.
    pub deformer: Option<Box<Deformer>>,
    /// The node, earlier or later, at which its -z aims.
    pub target: Option<usize>,
    /// Whether it takes only a position from its parent, and no rotation or scale.
    pub is_point: bool,
    /// The cell of the dungeon in which it starts.
    pub cell: Option<u32>,
    /// Meshes that share this number, other than 0, cast no shadows on each other.
    pub union: u32,
    /// Bits from the file that have no known meaning, to be written back.
    pub spare_flags: u32,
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
    /// A point that its tree reaches to, so that the tree shows when that point's cell does.
    Bound,
}

impl Content {
    /// The mesh here, at its finest.
    pub fn finest_mesh(&self) -> Option<usize> {
        self.meshes().last()
    }

    /// The mesh here for an object that is `pixels` across on screen.
    pub fn mesh_for_size(&self, pixels: f32) -> Option<usize> {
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

/// A camera that looks along its node's -z, with +y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// How much it sees.
    pub field: FieldOfView,
    /// The distance of the near plane, if the file gives one.
    pub near: Option<f64>,
    /// The distance of the far plane, if the file gives one.
    pub far: Option<f64>,
    /// The height that it sees at every distance, if it is orthographic.
    pub height: Option<f64>,
}

impl Camera {
    /// One that sees `field`, from as near and as far as suits the scene.
    pub fn new(field: FieldOfView) -> Self {
        Self { field, near: None, far: None, height: None }
    }
}

/// The full opening angle of a camera, in radians, along the side of the picture that the file fixes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldOfView {
    /// From the bottom edge to the top.
    Vertical(f64),
    /// From the left edge to the right.
    Horizontal(f64),
}

impl FieldOfView {
    /// The angle, whichever way it is measured.
    pub fn angle_mut(&mut self) -> &mut f64 {
        let (Self::Vertical(angle) | Self::Horizontal(angle)) = self;
        angle
    }
}

/// A lamp at its node's origin, shining along the node's -z if it has a direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// How its light spreads.
    pub kind: LightKind,
    /// Colour times strength; 1 lights a surface that faces it fully.
    pub color: Vec3,
    /// The distance at which it has that strength, if it fades with the square of distance.
    pub falloff: Option<f64>,
}

impl Light {
    /// One that is as strong at any distance.
    pub fn new(kind: LightKind, color: Vec3) -> Self {
        Self { kind, color, falloff: None }
    }
}

/// How a lamp's light spreads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightKind {
    /// In parallel rays.
    Directional,
    /// From a point, every way.
    Point,
    /// From a point, in a beam.
    Spot(Spot),
}

/// A spotlight's beam.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    /// The full angle, in radians, beyond which there is no light.
    pub opening: f64,
    /// The full angle within which a [`Pattern::Cone`] is at full strength.
    pub hotspot: f64,
    /// How the light varies across it.
    pub pattern: Pattern,
}

/// How light varies across a beam. All but the cone fill a square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    /// Even within the hotspot, and fading to the opening.
    Cone,
    /// Half a wave of a sine each way.
    Round,
    /// Four of those, two by two.
    Fourfold,
    /// The brightness of this one of [`Scene::images`](crate::Scene::images).
    Picture(usize),
}
