//! A mesh as it grows from an STL file's separate facets.

use glam::{DAffine3, DVec3};
use rastrum_scene::{Content, Mesh, Node, Polygons, Scene};

use crate::base::weld::Welder;
use crate::model::origin::localized;
use crate::model::z_up;

#[derive(Default)]
pub(super) struct Solid {
    name: String,
    /// In the scene's axes.
    points: Vec<DVec3>,
    /// Finds a point by the bits of its coordinates.
    welder: Welder<[u64; 3]>,
    pub polygons: Polygons,
}

impl Solid {
    pub fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// The index of the vertex at `point`, which is in the file's axes.
    pub fn vertex(&mut self, point: DVec3) -> u32 {
        self.welder.index(point.to_array().map(f64::to_bits), || self.points.push(z_up::point_in(point)))
    }

    /// Adds a mesh and a node to `scene`, unless the solid is empty.
    pub fn add_to(self, scene: &mut Scene) {
        if self.polygons.is_empty() {
            return;
        }
        let (positions, origin) = localized(&self.points);
        let node = Node::new(self.name, Content::Mesh(scene.meshes.len()));
        scene.nodes.push(Node { transform: DAffine3::from_translation(origin), ..node });
        scene.meshes.push(Mesh { positions, polygons: self.polygons, ..Mesh::default() }.into());
    }
}
