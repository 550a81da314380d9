//! The nodes of the hierarchy, and what they hold.

use glam::{DAffine3, DVec3};

use super::camera::Camera;
use super::light::{Light, LightKind};
use crate::animation::curve::Vec3Curve;
use crate::animation::deformer::Deformer;
use crate::animation::node_animation::NodeAnimation;
use crate::animation::track::Track;
use crate::extension::Extensions;

/// A named coordinate system in the hierarchy.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    /// The name in the file; may be empty.
    pub name: String,
    /// An index into [`Scene::nodes`](crate::Scene::nodes).
    pub parent: Option<usize>,
    /// From this node's space to its parent's, unless `animation` replaces it.
    pub transform: DAffine3,
    /// Which parts of the composed transform it keeps.
    pub inherits: Inherit,
    /// The node, earlier or later, at which its -z aims.
    pub target: Option<usize>,
    /// The mesh, camera or light here.
    pub content: Content,
    /// Whether it and its descendants are left out, whatever their animation says.
    pub is_hidden: bool,
    /// How it changes with time.
    pub animation: Option<Box<NodeAnimation>>,
    /// How its mesh changes shape.
    pub deformer: Option<Box<Deformer>>,
    /// Meshes that share this number, other than 0, cast no shadows on each other.
    pub shadow_group: u32,
    /// Whether its mesh counts as the farthest wherever drawing is sorted by depth, as a road or a sea should.
    pub sorts_behind: bool,
    /// Engine-specific data.
    pub extensions: Extensions,
}

impl Node {
    /// A node with no parent, at the origin.
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        Self { name: name.into(), content, ..Self::default() }
    }

    /// The transform from this node's space to its parent's at `time`.
    #[inline]
    pub(crate) fn transform_at(&self, time: f64) -> DAffine3 {
        self.animation.as_ref().map_or(self.transform, |animation| animation.transform_at(time))
    }

    /// The camera here, as it is at `time`.
    pub fn camera_at(&self, time: f64) -> Option<Camera> {
        let Content::Camera(at_rest) = &self.content else { return None };
        let mut camera = **at_rest;
        if let Some(angle) = self.sample(time, |animation| &animation.angle) {
            *camera.fov.angle_mut() = angle.x;
        }
        Some(camera)
    }

    /// The light here, as it is at `time`.
    pub fn light_at(&self, time: f64) -> Option<Light> {
        let Content::Light(at_rest) = &self.content else { return None };
        let mut light = **at_rest;
        if let Some(color) = self.sample(time, |animation| &animation.color) {
            light.color = color.as_vec3();
        }
        if let LightKind::Spot(spot) = &mut light.kind {
            if let Some(angle) = self.sample(time, |animation| &animation.angle) {
                spot.outer_angle = angle.x;
            }
            if let Some(angle) = self.sample(time, |animation| &animation.inner_angle) {
                spot.inner_angle = angle.x;
            }
        }
        Some(light)
    }

    /// The mesh here at `time`, at its finest level of detail.
    #[inline]
    pub fn mesh_at(&self, time: f64) -> Option<usize> {
        let swapped = self.animation.as_ref().and_then(|animation| animation.swapped_mesh_at(time));
        swapped.or_else(|| self.content.finest_mesh())
    }

    /// Each index into [`Scene::meshes`](crate::Scene::meshes) that it holds, at any level of detail or moment.
    pub fn meshes_mut(&mut self) -> impl Iterator<Item = &mut usize> {
        let (single, levels) = match &mut self.content {
            Content::Mesh(mesh) => (Some(mesh), &mut [][..]),
            Content::Lod(levels) => (None, &mut levels[..]),
            Content::Empty | Content::Camera(_) | Content::Light(_) => (None, &mut [][..]),
        };
        let swaps = self.animation.iter_mut().flat_map(|animation| &mut animation.swaps).map(|(_, mesh)| mesh);
        single.into_iter().chain(levels.iter_mut().map(|level| &mut level.mesh)).chain(swaps)
    }

    /// Takes out its content, with the deformer and the swaps of meshes that belong to that.
    pub fn empty(&mut self) {
        self.content = Content::Empty;
        self.deformer = None;
        if let Some(animation) = &mut self.animation {
            animation.swaps.clear();
        }
    }

    /// Replaces the index of each node that it refers to: its parent, its target and its skin's joints.
    pub fn renumber_nodes(&mut self, new_index: impl Fn(usize) -> usize) {
        self.parent = self.parent.map(&new_index);
        self.target = self.target.map(&new_index);
        if let Some(deformer) = &mut self.deformer
            && let Some(skin) = &mut deformer.skin
        {
            skin.joints = skin.joints.iter().map(|&(old, inverse_bind)| (new_index(old), inverse_bind)).collect();
        }
    }

    /// The radians by which it rolls about the line to its target at `time`.
    pub(crate) fn roll_at(&self, time: f64) -> f64 {
        self.sample(time, |animation| &animation.roll).map_or(0.0, |roll| roll.x)
    }

    /// The value at `time` of one of the optional tracks.
    fn sample(&self, time: f64, track: impl Fn(&NodeAnimation) -> &Option<Track<Vec3Curve>>) -> Option<DVec3> {
        let track = track(self.animation.as_ref()?).as_ref()?;
        Some(track.at(time))
    }
}

/// What a node keeps of its transform, once that is composed with its parent's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inherit {
    /// Position, rotation and scale.
    #[default]
    All,
    /// The position alone: its axes stay those of the world.
    Position,
}

/// What a node holds. Cameras and lights are boxed, so that the many nodes with meshes stay small.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Content {
    /// Nothing but its children.
    #[default]
    Empty,
    /// An index into [`Scene::meshes`](crate::Scene::meshes).
    Mesh(usize),
    /// Levels of detail of one object, by rising `min_pixels`; the last is the finest.
    Lod(Vec<LodLevel>),
    /// A viewpoint.
    Camera(Box<Camera>),
    /// A light.
    Light(Box<Light>),
}

impl Content {
    /// The mesh here, at its finest level of detail.
    #[inline]
    pub fn finest_mesh(&self) -> Option<usize> {
        self.meshes().last()
    }

    /// The level of detail for an object that is `pixels` across on screen.
    pub fn mesh_for_size(&self, pixels: f32) -> Option<usize> {
        let Self::Lod(levels) = self else { return self.finest_mesh() };
        let level = levels.iter().rfind(|level| level.min_pixels <= pixels).or(levels.first())?;
        Some(level.mesh)
    }

    /// The index of the image that a light here projects.
    pub fn cookie_image(&self) -> Option<usize> {
        match self {
            Self::Light(light) => light.picture,
            _ => None,
        }
    }

    /// The index of the image that a light here projects, to be changed.
    pub fn cookie_image_mut(&mut self) -> Option<&mut usize> {
        match self {
            Self::Light(light) => light.picture.as_mut(),
            _ => None,
        }
    }

    /// Every mesh here, coarsest first.
    #[inline]
    pub fn meshes(&self) -> impl Iterator<Item = usize> {
        let single = if let Self::Mesh(mesh) = *self { Some(mesh) } else { None };
        let levels = if let Self::Lod(levels) = self { levels.as_slice() } else { &[] };
        single.into_iter().chain(levels.iter().map(|level| level.mesh))
    }
}

/// One level of detail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LodLevel {
    /// The least size on screen at which this level is used.
    pub min_pixels: f32,
    /// An index into [`Scene::meshes`](crate::Scene::meshes).
    pub mesh: usize,
}
