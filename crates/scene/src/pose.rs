//! How nodes move, and where they all are at one moment.

use std::borrow::Cow;

use glam::{DAffine3, DMat3, DQuat, DVec3};

use crate::{Camera, Content, Light, LightKind, Node, Path, Scene, Track, Turn};

/// The tracks of one node. Position, rotation and scale replace its transform.
#[derive(Clone, Debug, PartialEq)]
pub struct Motion {
    /// In its parent's space.
    pub position: Track<Path>,
    /// Applied after the scale.
    pub rotation: Track<Turn>,
    /// Along its own axes.
    pub scale: Track<Path>,
    /// The full opening of a camera or a spotlight, in radians.
    pub opening: Option<Track<Path>>,
    /// The full opening of a spotlight's bright middle, in radians.
    pub hotspot: Option<Track<Path>>,
    /// Radians by which the right side of a node that aims is lifted.
    pub roll: Option<Track<Path>>,
    /// A light's colour.
    pub color: Option<Track<Path>>,
    /// The node starts visible, and is hidden or shown at each of these times.
    pub toggles: Vec<f64>,
    /// Whether hiding it hides all below it.
    pub hides_children: bool,
    /// From each time on, the mesh that is shown instead of its own.
    pub swaps: Vec<(f64, usize)>,
}

impl Motion {
    /// Constant tracks that come as near to `transform` as they can without shear.
    pub fn at_rest(transform: DAffine3) -> Self {
        let (scale, rotation, position) = transform.to_scale_rotation_translation();
        Self {
            position: Track::constant(position),
            rotation: Track::constant(if rotation.is_finite() { rotation.normalize() } else { DQuat::IDENTITY }),
            scale: Track::constant(scale),
            opening: None,
            hotspot: None,
            roll: None,
            color: None,
            toggles: Vec::new(),
            hides_children: false,
            swaps: Vec::new(),
        }
    }

    /// From the node's space to its parent's.
    pub fn transform_at(&self, time: f64) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(self.scale.at(time), self.rotation.at(time), self.position.at(time))
    }

    /// Whether it places and shows its node the same at every moment.
    pub fn is_still(&self) -> bool {
        let keys = self.position.keys().len() + self.rotation.keys().len() + self.scale.keys().len();
        keys == 3 && self.swaps.is_empty() && self.toggles.iter().all(|&time| time == f64::MIN)
    }

    /// Whether its own toggles hide the node.
    pub fn is_hidden_at(&self, time: f64) -> bool {
        self.toggles.iter().filter(|&&toggle| toggle <= time).count() % 2 == 1
    }
}

/// A scene at one moment. Each list has an item for each node.
#[derive(Clone, Debug, Default)]
pub struct Pose {
    /// In seconds.
    pub time: f64,
    /// From each node's space to world space.
    pub world: Vec<DAffine3>,
    /// Whether it is hidden, and whether all below it are.
    hidden: Vec<[bool; 2]>,
}

impl Pose {
    /// Moves to `time`, reusing the memory.
    pub fn update(&mut self, scene: &Scene, time: f64) {
        self.time = time;
        self.world.clear();
        self.hidden.clear();
        for node in &scene.nodes {
            let local = node.motion.as_ref().map_or(node.transform, |motion| motion.transform_at(time));
            let world = node.parent.map_or(local, |parent| self.world[parent] * local);
            self.world.push(if node.is_point { DAffine3::from_translation(world.translation) } else { world });
            let from_above = node.parent.is_some_and(|parent| self.hidden[parent][1]);
            let own = node.motion.as_ref().filter(|motion| motion.is_hidden_at(time));
            self.hidden
                .push([from_above || own.is_some(), from_above || own.is_some_and(|motion| motion.hides_children)]);
        }
        // Aiming comes last: a target may follow its owner, and children do not turn with an aim.
        for (index, node) in scene.nodes.iter().enumerate() {
            if let Some(target) = node.target {
                let roll = node.track_at(time, |motion| &motion.roll).map_or(0.0, |roll| roll.x);
                let back = self.world[index].translation - self.world[target].translation;
                self.world[index].matrix3 =
                    facing(back.normalize_or(DVec3::Z), DVec3::Y) * DMat3::from_rotation_z(roll);
            }
        }
    }

    /// Whether a node's content is left out.
    pub fn is_hidden(&self, node: usize) -> bool {
        self.hidden[node][0]
    }
}

/// The right, up and back of something whose back is along the unit vector `back`.
pub fn facing(back: DVec3, up: DVec3) -> DMat3 {
    let right = up.cross(back).try_normalize().unwrap_or(DVec3::X);
    DMat3::from_cols(right, back.cross(right), back)
}

/// The radians by which `right` is lifted from level, about the unit vector `back`.
pub fn roll_of(right: DVec3, back: DVec3) -> f64 {
    let level = facing(back, DVec3::Y);
    right.dot(level.y_axis).atan2(right.dot(level.x_axis))
}

impl Node {
    /// The camera here, as it is at `time`.
    pub fn camera_at(&self, time: f64) -> Option<Camera> {
        let Content::Camera(mut camera) = self.content else { return None };
        if let Some(opening) = self.track_at(time, |motion| &motion.opening) {
            *camera.field.angle_mut() = opening.x;
        }
        Some(camera)
    }

    /// The light here, as it is at `time`.
    pub fn light_at(&self, time: f64) -> Option<Light> {
        let Content::Light(mut light) = self.content else { return None };
        light.color = self.track_at(time, |motion| &motion.color).map_or(light.color, |color| color.as_vec3());
        if let LightKind::Spot(spot) = &mut light.kind {
            spot.opening = self.track_at(time, |motion| &motion.opening).map_or(spot.opening, |opening| opening.x);
            spot.hotspot = self.track_at(time, |motion| &motion.hotspot).map_or(spot.hotspot, |hotspot| hotspot.x);
        }
        Some(light)
    }

    /// The mesh here at `time`, at its finest.
    pub fn mesh_at(&self, time: f64) -> Option<usize> {
        let swap = self.motion.iter().flat_map(|motion| &motion.swaps).rfind(|(from, _)| *from <= time);
        swap.map(|&(_, mesh)| mesh).or_else(|| self.content.finest_mesh())
    }

    fn track_at(&self, time: f64, pick: impl Fn(&Motion) -> &Option<Track<Path>>) -> Option<DVec3> {
        Some(pick(self.motion.as_ref()?).as_ref()?.at(time))
    }
}

impl Scene {
    /// Where everything is at `time`.
    pub fn pose(&self, time: f64) -> Pose {
        let mut pose = Pose::default();
        pose.update(self, time);
        pose
    }

    /// Stops the scene at `time`. Every node is then placed in world space, with no parent and no tracks.
    pub fn freeze(&mut self, time: f64) {
        if let Cow::Owned(shaped) = self.shaped(time) {
            *self = shaped;
        }
        let pose = self.pose(time);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let content = match (node.mesh_at(time), node.camera_at(time), node.light_at(time)) {
                _ if pose.is_hidden(index) => Content::Empty,
                (Some(mesh), ..) => Content::Mesh(mesh),
                (_, Some(camera), _) => Content::Camera(camera),
                (.., Some(light)) => Content::Light(light),
                _ => Content::Empty,
            };
            let (transform, name) = (pose.world[index], std::mem::take(&mut node.name));
            *node = Node { transform, paint_order: node.paint_order, union: node.union, ..Node::new(name, content) };
        }
        let ambient = &mut self.surroundings.ambient;
        (*ambient, self.duration) = (ambient.as_ref().map(|track| Track::constant(track.at(time))), 0.0);
    }
}
