//! The library's geometry, and conversions between it and meshes.

use std::collections::HashMap;

use glam::{DAffine3, IVec2, Vec2, Vec3};

use super::space::{ONE, fitting};
use crate::bounds::Bounds;
use crate::extension::Extension;
use crate::geometry::mesh::Mesh;
use crate::geometry::polygons::Polygon;
use crate::geometry::triangulate::{Triangulator, polygon_normal};
use crate::graph::scene::Scene;

/// The width and height of any texture, in the unit of a face's texture coordinates.
const UV_UNIT: f32 = 256.0;
/// The radius to which a mesh is scaled before it is rounded to whole units.
const FITTED_RADIUS: f64 = ONE / 2.0;

/// Faces and vertices, in the Jaguar's axes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    /// The faces, in the order in which they are drawn.
    pub faces: Vec<Face>,
    /// Each vertex's position in whole units, and then its normal in Q1.14.
    pub vertices: Vec<[[i16; 3]; 2]>,
}

/// A convex polygon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Face {
    /// Its unit normal, in Q1.14.
    pub normal: [i16; 3],
    /// The last term of its plane equation: a point p is in front if `normal . p + offset` is above 0.
    pub offset: i16,
    /// An index into a table of materials.
    pub material: u32,
    /// Clockwise from the front: a vertex index, and texture coordinates in 256ths of the texture's size.
    pub corners: Vec<(u32, [i32; 2])>,
}

/// A mesh's extension: the shape that the library draws for it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MeshShape {
    /// The shape, whose faces index the scene's materials.
    pub shape: Shape,
    /// From the shape's space to the mesh's.
    pub to_mesh: DAffine3,
}

impl MeshShape {
    /// The shape that an N3D file gave `mesh`, or else the nearest to it.
    pub fn of(scene: &Scene, mesh: &Mesh) -> Self {
        if let Some(native) = mesh.extensions.get::<Self>() {
            return native.clone();
        }
        let bounds = Bounds::around(mesh.positions.iter().map(|position| position.as_dvec3()));
        let to_mesh = fitting(bounds, FITTED_RADIUS);
        let mut shape = Shape::default();
        shape.add(scene, mesh, to_mesh.inverse());
        Self { shape, to_mesh }
    }
}

impl Extension for MeshShape {
    fn scale(&mut self, factor: f64) {
        self.to_mesh.matrix3 *= factor;
    }

    fn renumber_materials(&mut self, new_indices: &[u32]) {
        for face in &mut self.shape.faces {
            face.material = new_indices[face.material as usize];
        }
    }

    fn survives_repaint(&self) -> bool {
        false
    }
}

impl Shape {
    /// Adds one of the meshes of `scene`, as triangles. Faces with a corner that is not finite are left out.
    pub fn add(&mut self, scene: &Scene, mesh: &Mesh, to_shape: DAffine3) {
        let mesh = mesh.with_normals();
        let transform = |position: &Vec3| to_shape.transform_point3(position.as_dvec3()).as_vec3();
        let positions: Vec<Vec3> = mesh.positions.iter().map(transform).collect();

        let first_vertex = self.vertices.len() as u32;
        let normal_matrix = to_shape.matrix3.inverse().transpose();
        for (vertex, &position) in positions.iter().enumerate() {
            let normal = mesh.normals.get(vertex).copied().unwrap_or_default();
            let normal = (normal_matrix * normal.as_dvec3()).normalize_or_zero();
            self.vertices.push([to_fixed(position, 1.0), to_fixed(normal.as_vec3(), ONE)]);
        }

        let is_mirrored = to_shape.matrix3.determinant() < 0.0;
        let mut triangulator = Triangulator::default();
        for Polygon { corners, material } in mesh.polygons.iter() {
            if !corners.iter().all(|&vertex| positions[vertex as usize].is_finite()) {
                continue;
            }
            let map = scene.materials[material as usize].base_color_map();
            let uv_transform = map.map(|map| map.transform).unwrap_or_default();
            let uvs = mesh.uvs_for(map);
            let corner = |vertex: u32| {
                let uv = uvs.get(vertex as usize).map_or(Vec2::ZERO, |&uv| uv_transform.transform_point2(uv));
                (first_vertex + vertex, (uv * UV_UNIT).round().as_ivec2().to_array())
            };
            for triangle in triangulator.triangulate(&positions, corners) {
                let [a, b, c] = triangle.map(|index| corners[index as usize]);
                let [b, c] = if is_mirrored { [c, b] } else { [b, c] };
                let normal = polygon_normal(&positions, &[a, b, c]);
                self.faces.push(Face {
                    normal: to_fixed(normal, ONE),
                    offset: -normal.dot(positions[a as usize]).round() as i16,
                    material,
                    corners: vec![corner(a), corner(c), corner(b)],
                });
            }
        }
    }

    /// The shape as a mesh in the scene's axes.
    ///
    /// A vertex is split where its texture coordinates differ, but only for the materials that `is_textured` accepts.
    pub fn mesh(&self, is_textured: impl Fn(u32) -> bool) -> Mesh {
        let mut mesh = Mesh::default();
        let mut mesh_vertices = HashMap::new();
        let mut corners = Vec::new();
        for face in &self.faces {
            corners.clear();
            let counter_clockwise = face.corners.iter().take(1).chain(face.corners.iter().skip(1).rev());
            for &(vertex, uv) in counter_clockwise {
                let uv = if is_textured(face.material) { uv } else { [0; 2] };
                let mesh_vertex = mesh_vertices.entry((vertex, uv)).or_insert_with(|| {
                    let [position, normal] = self.vertices[vertex as usize];
                    mesh.positions.push(to_scene_axes(position));
                    mesh.normals.push(to_scene_axes(normal) / ONE as f32);
                    mesh.uvs.push(IVec2::from(uv).as_vec2() / UV_UNIT);
                    mesh.positions.len() as u32 - 1
                });
                corners.push(*mesh_vertex);
            }
            mesh.polygons.push(&corners, face.material);
        }
        mesh
    }
}

/// Rounds `vector` to fixed point in which `one` stands for 1, saturating.
fn to_fixed(vector: Vec3, one: f64) -> [i16; 3] {
    (vector.as_dvec3() * one).round().as_i16vec3().to_array()
}

/// Negates y and z as integers, so that zero does not become -0.
fn to_scene_axes([x, y, z]: [i16; 3]) -> Vec3 {
    Vec3::new(x.into(), -i32::from(y) as f32, -i32::from(z) as f32)
}
