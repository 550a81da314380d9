//! The hierarchy evaluated at one moment.

use glam::{DAffine3, DMat3, DVec3};

use super::camera::camera_basis;
use super::node::{Inherit, Node};
use super::scene::Scene;

/// Where each node of a scene is at one moment, and whether it shows.
#[derive(Clone, Debug, Default)]
pub struct Pose {
    /// The moment, in seconds.
    pub time: f64,
    /// The transform from each node's space to world space.
    pub world: Vec<DAffine3>,
    visibility: Vec<Visibility>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Visibility {
    Visible,
    /// The node's own content is hidden, but not its descendants'.
    Hidden,
    HiddenWithDescendants,
}

impl Scene {
    /// Where everything is at `time`.
    pub fn pose(&self, time: f64) -> Pose {
        let mut pose = Pose::default();
        pose.update(self, time);
        pose
    }
}

impl Pose {
    /// Evaluates `scene` at `time`, reusing this pose's memory.
    pub fn update(&mut self, scene: &Scene, time: f64) {
        self.time = time;
        self.world.clear();
        self.visibility.clear();
        for node in &scene.nodes {
            self.world.push(self.world_transform_of(node));
            self.visibility.push(self.visibility_of(node));
        }
        // Aiming comes last: a target may follow its owner, and children do not turn with an aim.
        for (index, node) in scene.nodes.iter().enumerate() {
            if let Some(target) = node.target {
                let back = self.world[index].translation - self.world[target].translation;
                let level = camera_basis(back.normalize_or(DVec3::Z), DVec3::Y);
                self.world[index].matrix3 = level * DMat3::from_rotation_z(node.roll_at(time));
            }
        }
    }

    /// Whether the content of `node` is left out.
    pub fn is_hidden(&self, node: usize) -> bool {
        self.visibility[node] != Visibility::Visible
    }

    /// The world transform of a node whose parent has been evaluated.
    fn world_transform_of(&self, node: &Node) -> DAffine3 {
        let local = node.transform_at(self.time);
        let world = node.parent.map_or(local, |parent| self.world[parent] * local);
        match node.inherits {
            Inherit::All => world,
            Inherit::Position => DAffine3::from_translation(world.translation),
        }
    }

    /// The visibility of a node whose parent has been evaluated.
    fn visibility_of(&self, node: &Node) -> Visibility {
        if node.parent.is_some_and(|parent| self.visibility[parent] == Visibility::HiddenWithDescendants) {
            return Visibility::HiddenWithDescendants;
        }
        match node.animation.as_ref().filter(|animation| animation.is_hidden_at(self.time)) {
            None => Visibility::Visible,
            Some(animation) if animation.hides_children => Visibility::HiddenWithDescendants,
            Some(_) => Visibility::Hidden,
        }
    }
}
