//! Questions about a whole scene: what it shows, where, and how much.

use std::ops::Range;

use glam::DAffine3;

use super::pose::Pose;
use super::scene::Scene;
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

    /// The meshes that an extension places in world space without nodes, such as a dungeon's walls.
    pub fn world_meshes(&self) -> Range<usize> {
        self.extensions.iter().find_map(Extension::world_meshes).unwrap_or(0..0)
    }

    /// The world-space box around the finite vertices of every instance, hidden or not, and around the extensions.
    pub fn bounds(&self, pose: &Pose) -> Option<Bounds> {
        if self.has_deformers() {
            return self.deformed(pose.time).bounds(pose);
        }
        let instances = self.nodes.iter().zip(&pose.world).flat_map(|(node, to_world)| {
            node.content.meshes().filter_map(|mesh| transformed_bounds(&self.meshes[mesh], to_world))
        });
        instances.chain(self.extensions.iter().filter_map(Extension::bounds)).reduce(Bounds::union)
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

fn transformed_bounds(mesh: &Mesh, transform: &DAffine3) -> Option<Bounds> {
    Bounds::around(mesh.positions.iter().map(|position| transform.transform_point3(position.as_dvec3())))
}
