//! A whole model, and questions about it.

use std::ops::Range;

use glam::{DAffine3, Vec3};

use crate::{Bounds, Content, Dungeon, Image, Material, Mesh, Node, Palette, Pose, Surroundings, jaguar};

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
    /// Linked cells, whose walls are meshes that no node holds.
    pub dungeon: Option<Dungeon>,
    /// The meshes and materials as an N3D file had them.
    pub jaguar: Option<Box<jaguar::Model>>,
    /// Seconds of animation.
    pub duration: f64,
}

impl Scene {
    /// Each mesh that shows in `pose`, at its finest, with its way to world space. A dungeon's walls come last.
    pub fn placed_meshes<'a>(&'a self, pose: &'a Pose) -> impl Iterator<Item = (usize, DAffine3)> + Clone + 'a {
        let nodes = self.nodes.iter().enumerate().filter(|(index, _)| !pose.is_hidden(*index));
        let held = nodes.filter_map(|(index, node)| Some((node.mesh_at(pose.time)?, pose.world[index])));
        held.chain(self.wall_meshes().map(|mesh| (mesh, DAffine3::IDENTITY)))
    }

    /// The meshes of the dungeon's walls, one for each cell.
    pub fn wall_meshes(&self) -> Range<usize> {
        self.dungeon.as_ref().map_or(0..0, Dungeon::meshes)
    }

    /// The box around every finite vertex of every mesh that is placed, hidden or not, and around every cell.
    pub fn bounds(&self, pose: &Pose) -> Option<Bounds> {
        if self.has_deformers() {
            return self.shaped(pose.time).bounds(pose);
        }
        let placed = self.nodes.iter().zip(&pose.world).flat_map(|(node, to_world)| {
            node.content.meshes().filter_map(|mesh| {
                let place = |position: &Vec3| to_world.transform_point3(position.as_dvec3());
                Bounds::around(self.meshes[mesh].positions.iter().map(place))
            })
        });
        placed.chain(self.dungeon.as_ref().and_then(Dungeon::bounds)).reduce(Bounds::union)
    }

    /// Puts the nodes in `order`, which lists each of their present indices once.
    pub fn reorder_nodes(&mut self, order: &[usize]) {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        self.nodes = order.iter().map(|&node| std::mem::take(&mut self.nodes[node])).collect();
        for node in &mut self.nodes {
            (node.parent, node.target) = (node.parent.map(|old| places[old]), node.target.map(|old| places[old]));
            if let Some(skin) = node.deformer.as_mut().and_then(|deformer| deformer.skin.as_mut()) {
                skin.joints = skin.joints.iter().map(|&(old, bind)| (places[old], bind)).collect();
            }
        }
    }

    /// Hangs everything from a new first node.
    pub fn add_root(&mut self, transform: DAffine3) {
        let root = self.nodes.len();
        self.nodes.iter_mut().for_each(|node| node.parent = node.parent.or(Some(root)));
        self.nodes.push(Node { transform, ..Node::default() });
        self.reorder_nodes(&[root].into_iter().chain(0..root).collect::<Vec<_>>());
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

    /// Gives everything one colour, in place of its materials', its vertices' and its own engine's.
    pub fn paint(&mut self, color: glam::Vec4) {
        for material in &mut self.materials {
            (material.color, material.ink) = (color, None);
            material.alpha = if color.w < 1.0 { crate::Alpha::Blend } else { material.alpha };
        }
        self.meshes.iter_mut().for_each(|mesh| (mesh.colors, mesh.display_list) = (Vec::new(), None));
        self.jaguar = None;
    }

    /// Makes everything `factor` times as large, about the origin.
    pub fn scale(&mut self, factor: f64) {
        if self.has_deformers() {
            return self.add_root(DAffine3::from_scale(glam::DVec3::splat(factor)));
        }
        // Scaling lengths, not root nodes, also reaches those below a node that is only a point.
        for node in &mut self.nodes {
            node.transform.translation *= factor;
            node.motion.iter_mut().for_each(|motion| motion.position.scale(factor));
            if let Content::Camera(camera) = &mut node.content {
                (camera.near, camera.far) = (camera.near.map(|near| near * factor), camera.far.map(|far| far * factor));
                camera.height = camera.height.map(|height| height * factor);
            } else if let Content::Light(light) = &mut node.content {
                light.falloff = light.falloff.map(|distance| distance * factor);
            }
        }
        self.meshes.iter_mut().flat_map(|mesh| &mut mesh.positions).for_each(|position| *position *= factor as f32);
        for (_, to_mesh) in self.jaguar.iter_mut().flat_map(|model| &mut model.shapes) {
            to_mesh.matrix3 *= factor;
        }
        self.meshes.iter_mut().flat_map(|mesh| &mut mesh.display_list).for_each(|list| list.scale *= factor);
        self.dungeon.iter_mut().for_each(|dungeon| dungeon.scale(factor as f32));
    }

    /// Polygons, lines and points as stored: each mesh counts once, however often it is placed.
    pub fn polygon_count(&self) -> u64 {
        self.meshes.iter().map(|mesh| mesh.polygons.len() as u64).sum()
    }

    /// Triangles as drawn: a mesh counts each time it is placed.
    pub fn triangle_count(&self) -> u64 {
        self.count_as_placed(|mesh| mesh.polygons.triangle_count())
    }

    /// The same for the materials of each mesh, each of which is drawn by itself.
    pub fn part_count(&self) -> u64 {
        self.count_as_placed(|mesh| mesh.polygons.material_count())
    }

    fn count_as_placed(&self, count: impl Fn(&Mesh) -> usize) -> u64 {
        let per_mesh: Vec<_> = self.meshes.iter().map(count).collect();
        let held = self.nodes.iter().filter_map(|node| node.content.finest_mesh());
        held.chain(self.wall_meshes()).map(|mesh| per_mesh[mesh] as u64).sum()
    }
}
