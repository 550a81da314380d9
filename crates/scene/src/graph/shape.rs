//! Where the vertices of a node's mesh are at one moment, without a copy of the scene or of the whole mesh.

use glam::{DAffine3, DVec3, Vec3};

use super::node::Content;
use super::pose::Pose;
use super::scene::Scene;
use crate::animation::deformation::Deformation;

/// The vertices of one instance of a mesh at one moment.
#[derive(Clone, Copy, Debug)]
pub struct PlacedShape<'a> {
    /// An index into [`Scene::meshes`].
    pub mesh: usize,
    /// One for each of the mesh's vertices, after skinning and morphing.
    pub positions: &'a [Vec3],
    /// From the space of `positions` to world space.
    pub to_world: DAffine3,
}

impl PlacedShape<'_> {
    /// Each vertex in world space.
    #[inline]
    pub fn world_positions(&self) -> impl Iterator<Item = DVec3> {
        self.positions.iter().map(|position| self.to_world.transform_point3(position.as_dvec3()))
    }
}

/// Working memory for deforming one mesh after another.
#[derive(Default)]
pub struct Shaper {
    deformation: Deformation,
    positions: Vec<Vec3>,
}

impl Shaper {
    /// `mesh` as the node with this `index` shows it in `pose`.
    pub(super) fn place<'a>(&'a mut self, scene: &'a Scene, pose: &Pose, index: usize, mesh: usize) -> PlacedShape<'a> {
        let node = &scene.nodes[index];
        let rest = &scene.meshes[mesh].positions;
        let Some(deformer) = node.deformer.as_ref().filter(|_| node.content == Content::Mesh(mesh)) else {
            return PlacedShape { mesh, positions: rest, to_world: pose.world[index] };
        };
        let to_world = self.deformation.update(deformer, index, pose.time, &pose.world);
        self.positions.clone_from(rest);
        self.deformation.apply(&deformer.rig(), &mut self.positions, &mut []);
        PlacedShape { mesh, positions: &self.positions, to_world }
    }
}
