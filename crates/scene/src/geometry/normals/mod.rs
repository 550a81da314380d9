//! Vertex normals for meshes whose files have none.

mod builder;
mod faces;
mod measure;
mod sites;
mod smooth;

use std::borrow::Cow;

use self::builder::{NormalsBuilder, has_normal};
use self::faces::faces;
use super::mesh::{Mesh, Smoothing};
use super::triangulate::polygon_normal;

impl Mesh {
    /// Whether `vertex` has a usable normal of its own, so that none is generated for it.
    pub fn has_normal(&self, vertex: u32) -> bool {
        has_normal(self, vertex)
    }

    /// This mesh with a normal at every vertex of a face: the file's where it has one, else by its [`Smoothing`].
    ///
    /// Polygons keep their order and vertices their indices. A vertex that needs several normals is copied to the end.
    pub fn with_normals(&self) -> Cow<'_, Mesh> {
        if faces(self).all(|face| face.vertices.iter().all(|&vertex| has_normal(self, vertex))) {
            return Cow::Borrowed(self);
        }
        let mut builder = NormalsBuilder::new(self);
        if self.smoothing == Smoothing::Flat {
            for face in faces(self) {
                let normal = polygon_normal(&self.positions, face.vertices);
                for corner in face.corners() {
                    builder.set_corner_normal(corner, normal);
                }
            }
        } else {
            smooth::set_smooth_normals(self, &mut builder);
        }
        Cow::Owned(builder.finish())
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::PI;

    use glam::{Vec2, Vec3};

    use super::*;

    fn mesh(positions: Vec<Vec3>, polygons: &[&[u32]], smoothing: Smoothing) -> Mesh {
        let mut mesh = Mesh { positions, smoothing, ..Mesh::default() };
        for corners in polygons {
            mesh.polygons.push(corners, 0);
        }
        mesh
    }

    /// Two triangles on the edge from vertex 0 to 1. The first faces +z; the second is folded back by `degrees`.
    fn hinge(degrees: f32, smoothing: Smoothing) -> Mesh {
        let (sin, cos) = degrees.to_radians().sin_cos();
        mesh(vec![Vec3::ZERO, Vec3::Y, -Vec3::X, Vec3::new(cos, 0.0, -sin)], &[&[0, 1, 2], &[1, 0, 3]], smoothing)
    }

    fn vertex_count(mesh: Mesh) -> usize {
        mesh.with_normals().positions.len()
    }

    #[test]
    fn edges_sharper_than_forty_degrees_are_creases() {
        assert_eq!(vertex_count(hinge(39.0, Smoothing::KeepCreases)), 4);
        assert_eq!(vertex_count(hinge(41.0, Smoothing::KeepCreases)), 6);
    }

    #[test]
    fn groups_are_smoothed_where_they_share_a_bit() {
        assert_eq!(vertex_count(hinge(90.0, Smoothing::Groups(vec![3, 6]))), 4);
        assert_eq!(vertex_count(hinge(10.0, Smoothing::Groups(vec![1, 2]))), 6);
        assert_eq!(vertex_count(hinge(90.0, Smoothing::Groups(vec![0, 0]))), 6);
    }

    #[test]
    fn flat_faces_split_vertices_only_where_normals_differ() {
        assert_eq!(vertex_count(hinge(0.0, Smoothing::Flat)), 4);
        let source = Mesh { uvs: vec![Vec2::X, Vec2::Y, Vec2::ZERO, Vec2::ONE], ..hinge(10.0, Smoothing::Flat) };
        let shaded = source.with_normals();
        assert_eq!(shaded.polygons.corners(), [0, 1, 2, 4, 5, 3]);
        assert_eq!(shaded.uvs[4..], [Vec2::Y, Vec2::X]);
    }

    #[test]
    fn unwelded_faces_are_smoothed_at_any_scale() {
        let welded = hinge(30.0, Smoothing::KeepCreases);
        let halfway = Vec3::new(15f32.to_radians().sin(), 0.0, 15f32.to_radians().cos());
        for scale in [1e-30, 1.0, 1e30] {
            let positions = welded.polygons.corners().iter().map(|&i| welded.positions[i as usize] * scale).collect();
            let apart = mesh(positions, &[&[0, 1, 2], &[3, 4, 5]], Smoothing::KeepCreases);
            let normals = &apart.with_normals().normals;
            assert!(normals[0].abs_diff_eq(halfway, 1e-4) && normals[0] == normals[4], "{normals:?}");
        }
    }

    #[test]
    fn the_files_normals_stay_and_lines_get_none() {
        let mut source = mesh(vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z], &[&[0, 3], &[0, 1, 2]], Smoothing::Flat);
        source.normals = vec![Vec3::X * 2.0, Vec3::NAN, Vec3::ZERO, Vec3::ZERO];
        let shaded = source.with_normals();
        assert_eq!(shaded.normals, [Vec3::X * 2.0, Vec3::Z, Vec3::Z, Vec3::ZERO]);
        assert!(matches!(shaded.with_normals(), Cow::Borrowed(_)));
    }

    #[test]
    fn a_vertex_may_be_shared_by_very_many_faces() {
        let count = 200_000;
        let rim = (0..count).map(|i| Vec2::from_angle(i as f32 / count as f32 * 2.0 * PI).extend(0.0));
        let mut cone = mesh(rim.chain([Vec3::Z]).collect(), &[], Smoothing::KeepCreases);
        for i in 0..count {
            cone.polygons.push(&[i, (i + 1) % count, count], 0);
        }
        assert!(cone.with_normals().normals.iter().all(|normal| normal.is_normalized() && normal.z > 0.6));
    }
}
