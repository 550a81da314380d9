//! A whole model, and questions about it.

use glam::{DAffine3, Vec3};

use crate::{Bounds, Image, Material, Mesh, Node};

/// Everything that a file describes. Its parts refer to each other by index, and readers keep those in range.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    /// The hierarchy, parents before their children.
    pub nodes: Vec<Node>,
    /// Meshes, which nodes place any number of times.
    pub meshes: Vec<Mesh>,
    /// What polygons are made of.
    pub materials: Vec<Material>,
    /// Textures.
    pub images: Vec<Image>,
}

impl Scene {
    /// Replaces the contents of `world` with each node's transform to world space.
    pub fn pose(&self, world: &mut Vec<DAffine3>) {
        world.clear();
        for node in &self.nodes {
            world.push(node.parent.map_or(node.transform, |parent| world[parent] * node.transform));
        }
    }

    /// The box around every finite vertex of every placed mesh, given a [`pose`](Self::pose).
    pub fn bounds(&self, world: &[DAffine3]) -> Option<Bounds> {
        let placed = self.nodes.iter().zip(world).flat_map(|(node, to_world)| {
            node.content.meshes().filter_map(|mesh| {
                let place = |position: &Vec3| to_world.transform_point3(position.as_dvec3());
                Bounds::around(self.meshes[mesh].positions.iter().map(place))
            })
        });
        placed.reduce(Bounds::union)
    }

    /// Polygons, lines and points as stored: each mesh counts once, however often it is placed.
    pub fn polygon_count(&self) -> u64 {
        self.meshes.iter().map(|mesh| mesh.polygons.len() as u64).sum()
    }

    /// Triangles as drawn: a mesh counts each time it is placed.
    pub fn triangle_count(&self) -> u64 {
        let per_mesh: Vec<_> = self.meshes.iter().map(|mesh| mesh.polygons.triangle_count() as u64).collect();
        self.nodes.iter().filter_map(|node| node.content.finest_mesh()).map(|mesh| per_mesh[mesh]).sum()
    }
}
