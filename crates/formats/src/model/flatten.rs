//! A scene without its hierarchy, for the formats that have none.

use std::borrow::Cow;
use std::fmt;

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::{Mesh, Polygon, Scene, Triangulator};

/// A mesh where it stands as the animation starts.
pub(crate) struct Placed<'a> {
    pub name: &'a str,
    pub mesh: Cow<'a, Mesh>,
    pub to_world: DAffine3,
}

pub(crate) fn flatten(scene: &Scene) -> impl Iterator<Item = Placed<'_>> {
    let pose = scene.pose(0.0);
    let nodes = scene.nodes.iter().enumerate();
    let held = nodes.filter_map(move |(index, node)| {
        Some((&*node.name, node.mesh_at(0.0).filter(|_| !pose.is_hidden(index))?, pose.world[index]))
    });
    let all = held.chain(scene.world_meshes().map(|mesh| ("", mesh, DAffine3::IDENTITY)));
    all.map(|(name, mesh, to_world)| Placed { name, mesh: Cow::Borrowed(&scene.meshes[mesh]), to_world })
}

impl Placed<'_> {
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.to_world.transform_point3(self.mesh.positions[vertex as usize].as_dvec3())
    }

    /// Of length one, or zero for a vertex that has none.
    pub fn normal(&self, vertex: u32) -> Vec3 {
        let own = self.mesh.normals.get(vertex as usize).copied().unwrap_or_default();
        (self.to_world.matrix3.inverse().transpose() * own.as_dvec3()).normalize_or_zero().as_vec3()
    }

    /// Calls `take` with each polygon that is at a finite place, wound for world space. Those of more than
    /// `most_corners` come as triangles.
    pub fn for_each_polygon(&self, most_corners: usize, mut take: impl FnMut(Polygon)) {
        let (is_mirrored, mut triangulator, mut wound) =
            (self.to_world.matrix3.determinant() < 0.0, Triangulator::default(), Vec::new());
        let is_finite =
            |polygon: &Polygon| polygon.corners.iter().all(|&corner| self.position(corner).as_vec3().is_finite());
        for Polygon { corners, material } in self.mesh.polygons.iter().filter(is_finite) {
            corners.clone_into(&mut wound);
            if is_mirrored {
                wound.reverse();
            }
            if wound.len() <= most_corners {
                take(Polygon { corners: &wound, material });
                continue;
            }
            for triangle in triangulator.triangulate(&self.mesh.positions, &wound) {
                take(Polygon { corners: &triangle.map(|corner| wound[corner as usize]), material });
            }
        }
    }
}

/// Three coordinates in as few digits as `f32` needs, unless the model is small for its distance from the origin.
pub(crate) struct Coordinates(pub DVec3, pub bool);

impl Coordinates {
    /// The second field for a scene's positions.
    pub fn need_all_digits(scene: &Scene) -> bool {
        crate::model::origin::local_origin(scene.bounds(&scene.pose(0.0))) != DVec3::ZERO
    }
}

impl fmt::Display for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(DVec3 { x, y, z }, needs_all_digits) = *self;
        if needs_all_digits { write!(f, "{x} {y} {z}") } else { write!(f, "{} {} {}", x as f32, y as f32, z as f32) }
    }
}

/// A name as one word that no text format takes for anything else.
pub(crate) fn word(name: &str, otherwise: &str) -> String {
    let name = if name.is_empty() { otherwise } else { name };
    name.chars().take(200).map(|c| if c.is_alphanumeric() || matches!(c, '.' | '-' | '+') { c } else { '_' }).collect()
}
