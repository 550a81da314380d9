//! Questions about a whole scene: what it shows, where, and how much.

use std::ops::Range;

use glam::DAffine3;

use super::pose::Pose;
use super::scene::Scene;
use super::shape::{PlacedShape, Shaper};
use crate::bounds::Bounds;
use crate::extension::Extension;
use crate::geometry::mesh::Mesh;

impl Scene {
    /// Each mesh that shows in `pose`, at its finest level of detail, with its transform to world space.
    /// The [`world_meshes`](Self::world_meshes) come last.
    pub fn placed_meshes<'a>(&'a self, pose: &'a Pose) -> impl Iterator<Item = (usize, DAffine3)> + Clone + 'a {
        let visible = self.nodes.iter().enumerate().filter(|(index, _)| !pose.is_hidden(*index));
        let instances = visible.filter_map(|(index, node)| Some((node.mesh_at(pose.time)?, pose.world[index])));
        instances.chain(self.world_meshes().map(|mesh| (mesh, DAffine3::IDENTITY)))
    }

    /// Calls `visit` with each of the [`placed_meshes`](Self::placed_meshes), in the shape that it has in `pose`. Only
    /// one mesh is held deformed at a time.
    pub fn for_each_shape(&self, pose: &Pose, visit: impl FnMut(PlacedShape)) {
        self.for_each_shape_in(&mut Shaper::default(), pose, visit);
    }

    /// [`for_each_shape`](Self::for_each_shape), in working memory that the caller keeps.
    pub fn for_each_shape_in(&self, shaper: &mut Shaper, pose: &Pose, mut visit: impl FnMut(PlacedShape)) {
        for (index, node) in self.nodes.iter().enumerate().filter(|(index, _)| !pose.is_hidden(*index)) {
            if let Some(mesh) = node.mesh_at(pose.time) {
                visit(shaper.place(self, pose, index, mesh));
            }
        }
        for mesh in self.world_meshes() {
            visit(PlacedShape { mesh, positions: &self.meshes[mesh].positions, to_world: DAffine3::IDENTITY });
        }
    }

    /// The meshes that an extension places in world space without nodes, such as a dungeon's walls.
    pub fn world_meshes(&self) -> Range<usize> {
        self.extensions.iter().find_map(Extension::world_meshes).unwrap_or(0..0)
    }

    /// The world-space box around the finite vertices of every instance, hidden or not, and around the extensions.
    pub fn bounds(&self, pose: &Pose) -> Option<Bounds> {
        let mut shaper = Shaper::default();
        let mut bounds = self.extensions.iter().filter_map(Extension::bounds).reduce(Bounds::union);
        for (index, node) in self.nodes.iter().enumerate() {
            for mesh in node.content.meshes() {
                let instance = Bounds::around(shaper.place(self, pose, index, mesh).world_positions());
                bounds = bounds.into_iter().chain(instance).reduce(Bounds::union);
            }
        }
        bounds
    }

    /// The number of polygons, lines and points as stored: a mesh counts once, however many instances it has.
    pub fn polygon_count(&self) -> u64 {
        self.meshes.iter().map(|mesh| mesh.polygons.len() as u64).sum()
    }

    /// The number of triangles as drawn: a mesh counts once for each instance.
    pub fn triangle_count(&self) -> u64 {
        self.sum_over_instances(|mesh| mesh.polygons.triangle_count())
    }

    /// The number of draws: one for each material of each instance.
    pub fn part_count(&self) -> u64 {
        self.sum_over_instances(|mesh| mesh.polygons.material_count())
    }

    fn sum_over_instances(&self, count: impl Fn(&Mesh) -> usize) -> u64 {
        let counts: Vec<usize> = self.meshes.iter().map(|mesh| count(mesh)).collect();
        let instances = self.nodes.iter().filter_map(|node| node.content.finest_mesh());
        instances.chain(self.world_meshes()).map(|mesh| counts[mesh] as u64).sum()
    }
}
