//! A whole model, and questions about it.

use glam::{DAffine3, DVec3, Vec3};

use crate::{Bounds, Content, Image, Material, Mesh, Node, Palette, Surroundings};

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
    /// The space around it all.
    pub surroundings: Surroundings,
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

    /// Puts the nodes in `order`, which lists each of their present indices once.
    pub fn reorder_nodes(&mut self, order: &[usize]) {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        self.nodes = order.iter().map(|&node| std::mem::take(&mut self.nodes[node])).collect();
        for node in &mut self.nodes {
            node.parent = node.parent.map(|parent| places[parent]);
        }
    }

    /// Makes `palette` the scene's, and gives each material with an ink the colour that it has there.
    pub fn set_palette(&mut self, palette: Palette) {
        for material in &mut self.materials {
            if let Some(ink) = material.ink {
                material.color = palette.color_of(ink).extend(material.color.w);
            }
        }
        self.surroundings.palette = Some(Box::new(palette));
    }

    /// Makes everything `factor` times as large, about the origin.
    pub fn scale(&mut self, factor: f64) {
        for node in &mut self.nodes {
            if node.parent.is_none() {
                node.transform = DAffine3::from_scale(DVec3::splat(factor)) * node.transform;
            }
            if let Content::Camera(camera) = &mut node.content {
                (camera.near, camera.far) = (camera.near.map(|near| near * factor), camera.far.map(|far| far * factor));
            }
        }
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
