//! A scene as a flat list of meshes in world space, for the formats that have no hierarchy.

use std::borrow::Cow;

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::{Mesh, Polygon, Scene, Triangulator};

use super::origin::local_origin;

/// The most characters that [`word`] keeps of a name.
const MAX_WORD_CHARS: usize = 200;

/// An instance of a mesh.
pub(crate) struct Placed<'a> {
    /// The name of the node that holds it; may be empty.
    pub name: &'a str,
    pub mesh: Cow<'a, Mesh>,
    pub to_world: DAffine3,
}

/// Every instance that is visible as the animation starts.
pub(crate) fn flatten(scene: &Scene) -> impl Iterator<Item = Placed<'_>> {
    let pose = scene.pose(0.0);
    let place = |name, mesh: usize, to_world| Placed { name, mesh: Cow::Borrowed(&*scene.meshes[mesh]), to_world };
    let in_nodes = scene.nodes.iter().enumerate().filter_map(move |(index, node)| {
        let mesh = node.mesh_at(0.0).filter(|_| !pose.is_hidden(index))?;
        Some(place(node.name.as_str(), mesh, pose.world[index]))
    });
    in_nodes.chain(scene.world_meshes().map(move |mesh| place("", mesh, DAffine3::IDENTITY)))
}

impl Placed<'_> {
    /// A vertex's position in world space.
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.to_world.transform_point3(self.mesh.positions[vertex as usize].as_dvec3())
    }

    /// A vertex's unit normal in world space, or zero if it has none.
    pub fn normal(&self, vertex: u32) -> Vec3 {
        let local = self.mesh.normals.get(vertex as usize).copied().unwrap_or_default();
        (self.to_world.matrix3.inverse().transpose() * local.as_dvec3()).normalize_or_zero().as_vec3()
    }

    /// Calls `visit` with each polygon whose corners are finite, wound for world space. Polygons of more than
    /// `max_corners` are triangulated.
    pub fn for_each_polygon(&self, max_corners: usize, mut visit: impl FnMut(Polygon)) {
        let is_mirrored = self.to_world.matrix3.determinant() < 0.0;
        let mut triangulator = Triangulator::default();
        let mut wound = Vec::new();
        for Polygon { corners, material } in self.mesh.polygons.iter() {
            if !corners.iter().all(|&corner| self.position(corner).as_vec3().is_finite()) {
                continue;
            }
            corners.clone_into(&mut wound);
            if is_mirrored {
                wound.reverse();
            }
            if wound.len() <= max_corners {
                visit(Polygon { corners: &wound, material });
                continue;
            }
            for triangle in triangulator.triangulate(&self.mesh.positions, &wound) {
                visit(Polygon { corners: &triangle.map(|corner| wound[corner as usize]), material });
            }
        }
    }
}

/// Whether the scene is so small for its distance from the origin that its world positions must be written as `f64`.
pub(crate) fn needs_double_precision(scene: &Scene) -> bool {
    local_origin(scene.bounds(&scene.pose(0.0))) != DVec3::ZERO
}

/// `name`, or `fallback` if that is empty, as one word that no text format takes for anything else.
pub(crate) fn word(name: &str, fallback: &str) -> String {
    let name = if name.is_empty() { fallback } else { name };
    let is_safe = |character: char| character.is_alphanumeric() || matches!(character, '.' | '-' | '+');
    name.chars().take(MAX_WORD_CHARS).map(|character| if is_safe(character) { character } else { '_' }).collect()
}
