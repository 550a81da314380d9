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
    /// `None` for a node that has not been evaluated yet.
    visibility: Vec<Option<Visibility>>,
    /// Working memory: nodes that wait for their parents.
    waiting: Vec<usize>,
    /// Working memory: the nodes that have targets.
    aimers: Vec<usize>,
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

    /// What [`Pose::world`] would hold for one node, at the cost of its ancestors alone.
    pub fn world_transform(&self, node: usize, time: f64) -> DAffine3 {
        let before_aiming = |node: usize| {
            let ancestry: Vec<usize> = std::iter::successors(Some(node), |&node| self.nodes[node].parent).collect();
            let compose =
                |parent: Option<DAffine3>, &node: &usize| Some(self.nodes[node].to_world(parent.as_ref(), time));
            ancestry.iter().rev().fold(None, compose).unwrap_or_default()
        };
        let mut to_world = before_aiming(node);
        if let Some(target) = self.nodes[node].target {
            to_world.matrix3 = self.nodes[node].aim(to_world.translation, before_aiming(target).translation, time);
        }
        to_world
    }
}

impl Pose {
    /// Evaluates `scene` at `time`, reusing this pose's memory. Parents may come before or after their children.
    pub fn update(&mut self, scene: &Scene, time: f64) {
        self.time = time;
        self.world.resize(scene.nodes.len(), DAffine3::IDENTITY);
        self.visibility.clear();
        self.visibility.resize(scene.nodes.len(), None);
        self.aimers.clear();
        for (index, node) in scene.nodes.iter().enumerate() {
            if node.parent.is_some_and(|parent| self.visibility[parent].is_none()) {
                self.evaluate_ancestors(scene, node);
            }
            self.evaluate(index, node);
            if node.target.is_some() {
                self.aimers.push(index);
            }
        }
        // Aiming comes last: a target may follow its owner, and children do not turn with an aim.
        for &index in &self.aimers {
            let node = &scene.nodes[index];
            if let Some(target) = node.target {
                self.world[index].matrix3 =
                    node.aim(self.world[index].translation, self.world[target].translation, time);
            }
        }
    }

    /// Whether the content of `node` is left out.
    #[inline]
    pub fn is_hidden(&self, node: usize) -> bool {
        self.visibility[node] != Some(Visibility::Visible)
    }

    #[cold]
    fn evaluate_ancestors(&mut self, scene: &Scene, node: &Node) {
        let ancestors = std::iter::successors(node.parent, |&ancestor| scene.nodes[ancestor].parent);
        self.waiting.extend(ancestors.take_while(|&ancestor| self.visibility[ancestor].is_none()));
        while let Some(ancestor) = self.waiting.pop() {
            self.evaluate(ancestor, &scene.nodes[ancestor]);
        }
    }

    /// Evaluates a node whose parent has been evaluated.
    #[inline]
    fn evaluate(&mut self, index: usize, node: &Node) {
        self.world[index] = node.to_world(node.parent.map(|parent| &self.world[parent]), self.time);
        self.visibility[index] = Some(self.visibility_of(node));
    }

    #[inline]
    fn visibility_of(&self, node: &Node) -> Visibility {
        let hides_descendants = |parent: usize| self.visibility[parent] == Some(Visibility::HiddenWithDescendants);
        if node.is_hidden || node.parent.is_some_and(hides_descendants) {
            return Visibility::HiddenWithDescendants;
        }
        match node.animation.as_ref().filter(|animation| animation.is_hidden_at(self.time)) {
            None => Visibility::Visible,
            Some(animation) if animation.hides_children => Visibility::HiddenWithDescendants,
            Some(_) => Visibility::Hidden,
        }
    }
}

impl Node {
    /// The transform to world space before any aiming, given the parent's.
    #[inline]
    fn to_world(&self, parent_to_world: Option<&DAffine3>, time: f64) -> DAffine3 {
        let local = self.transform_at(time);
        let world = parent_to_world.map_or(local, |parent| *parent * local);
        match self.inherits {
            Inherit::All => world,
            Inherit::Position => DAffine3::from_translation(world.translation),
        }
    }

    /// The world-space axes of this node at `position`, when it aims at `target`.
    fn aim(&self, position: DVec3, target: DVec3, time: f64) -> DMat3 {
        let level = camera_basis((position - target).normalize_or(DVec3::Z), DVec3::Y);
        level * DMat3::from_rotation_z(self.roll_at(time))
    }
}
