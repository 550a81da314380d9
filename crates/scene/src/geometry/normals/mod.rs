//! Normals for meshes whose files have none.
//!
//! Faces are neighbours where they share a *site*: a position, whatever the vertices there. A corner's normal is the
//! sum of the normals of the neighbours that it is smoothed with, each weighted by its angle at the site, so that how
//! a surface happens to be cut into triangles does not show. At most sites all faces agree and one sum serves them
//! all; only on creases are faces compared in pairs.

mod measure;
mod sites;

use std::borrow::Cow;

use glam::{Vec3, Vec3A};

use crate::{Mesh, Smoothing, polygon_normal};
use measure::measure;
use sites::{QuickMap, bits, find_sites};

/// Faces that meet at over 40 degrees form a crease.
const COS_CREASE: f32 = 0.766_044_4;
/// Faces that are all within 20 degrees of their mean cannot form one.
const COS_HALF_CREASE: f32 = 0.939_692_6;
/// At a site with more faces than this, each is compared with an even sample of them, which keeps the work linear.
const MOST_NEIGHBOURS: usize = 64;

impl Mesh {
    /// This mesh with a normal at every vertex of a face: the file's where it has one, else by its [`Smoothing`].
    ///
    /// Polygons keep their order and vertices their indices. A vertex that needs several normals is copied to the end.
    pub fn with_normals(&self) -> Cow<'_, Mesh> {
        if faces(self).all(|face| face.corners.iter().all(|&vertex| has_normal(self, vertex))) {
            return Cow::Borrowed(self);
        }
        let mut shaded = ShadedMesh::new(self);
        if self.smoothing == Smoothing::Flat {
            for face in faces(self) {
                let normal = polygon_normal(&self.positions, face.corners);
                (face.start..face.start + face.corners.len()).for_each(|corner| shaded.set_normal(corner, normal));
            }
        } else {
            smooth(self, &mut shaded);
        }
        Cow::Owned(shaded.finish())
    }
}

fn has_normal(mesh: &Mesh, vertex: u32) -> bool {
    mesh.normals.get(vertex as usize).is_some_and(|normal| normal.length_squared().is_normal())
}

/// A polygon of three or more corners.
struct Face<'a> {
    polygon: usize,
    /// Where its corners begin in [`Polygons::corners`](crate::Polygons::corners).
    start: usize,
    corners: &'a [u32],
}

fn faces(mesh: &Mesh) -> impl Iterator<Item = Face<'_>> {
    let mut end = 0;
    mesh.polygons.iter().enumerate().filter_map(move |(index, polygon)| {
        let start = end;
        end += polygon.corners.len();
        (polygon.corners.len() > 2).then_some(Face { polygon: index, start, corners: polygon.corners })
    })
}

/// A face's corner at a site where not all faces are smoothed together.
struct CreaseCorner {
    site: u32,
    corner: u32,
    polygon: u32,
}

fn smooth(mesh: &Mesh, shaded: &mut ShadedMesh) {
    let (sites, site_count) = find_sites(&mesh.positions);
    let site_of = |&vertex: &u32| sites[vertex as usize] as usize;
    let groups = if let Smoothing::Groups(masks) = &mesh.smoothing { Some(masks) } else { None };
    let mask = |polygon: usize| groups.map(|masks| masks.get(polygon).copied().unwrap_or(0));

    let mut face_normals = vec![Vec3::ZERO; mesh.polygons.len()];
    let mut angles = vec![0.0; mesh.polygons.corners().len()];
    // Apart from the sums below, which wait on each other, the faces overlap in the processor.
    for face in faces(mesh) {
        face_normals[face.polygon] = measure(&mesh.positions, face.corners, &mut angles[face.start..]).into();
    }
    let normal_of = |polygon: usize| Vec3A::from(face_normals[polygon]);
    let mut means = vec![Vec3A::ZERO; site_count];
    for face in faces(mesh) {
        for (site, &angle) in face.corners.iter().map(site_of).zip(&angles[face.start..]) {
            means[site] += normal_of(face.polygon) * angle;
        }
    }
    means.iter_mut().for_each(|mean| *mean = mean.normalize_or_zero());

    // The groups that every face at a site is in. Without groups, a face near the mean counts as in all of them.
    let mut shared: Vec<_> = means.iter().map(|&mean| if mean == Vec3A::ZERO { 0 } else { u32::MAX }).collect();
    for face in faces(mesh).filter(|face| normal_of(face.polygon) != Vec3A::ZERO) {
        let (normal, mask) = (normal_of(face.polygon), mask(face.polygon));
        for site in face.corners.iter().map(site_of) {
            shared[site] &= mask.unwrap_or(u32::MAX * u32::from(normal.dot(means[site]) > COS_HALF_CREASE));
        }
    }
    for (normal, &site) in shaded.normals.iter_mut().zip(&sites) {
        if *normal == Vec3::ZERO && shared[site as usize] != 0 {
            *normal = means[site as usize].into();
        }
    }

    let mut creases = Vec::new();
    for face in faces(mesh) {
        for (corner, site) in (face.start..).zip(face.corners.iter().map(site_of)) {
            if shared[site] == 0 {
                creases.push(CreaseCorner { site: site as u32, corner: corner as u32, polygon: face.polygon as u32 });
            }
        }
    }
    let joined = |a: usize, b: usize| match mask(a).zip(mask(b)) {
        Some((a, b)) => a & b != 0,
        None => normal_of(a).dot(normal_of(b)) > COS_CREASE,
    };
    creases.sort_unstable_by_key(|it| u64::from(it.site) << 32 | u64::from(it.corner));
    for around in creases.chunk_by(|a, b| a.site == b.site) {
        let neighbours = around.iter().step_by(around.len().div_ceil(MOST_NEIGHBOURS));
        for own in around {
            let sum: Vec3A = (neighbours.clone())
                .map(|other| {
                    let is_joined = joined(own.polygon as usize, other.polygon as usize);
                    normal_of(other.polygon as usize) * (angles[other.corner as usize] * f32::from(is_joined))
                })
                .sum();
            shaded.set_normal(own.corner as usize, sum.normalize_or(normal_of(own.polygon as usize)).into());
        }
    }
}

/// A copy of a mesh that is being given normals, corner by corner.
struct ShadedMesh<'a> {
    source: &'a Mesh,
    normals: Vec<Vec3>,
    corners: Cow<'a, [u32]>,
    /// The source vertex of each copy.
    originals: Vec<u32>,
    copies: QuickMap<(u32, (u64, u32)), u32>,
}

impl<'a> ShadedMesh<'a> {
    fn new(source: &'a Mesh) -> Self {
        let kept = |vertex| if has_normal(source, vertex) { source.normals[vertex as usize] } else { Vec3::ZERO };
        let normals = (0..source.positions.len() as u32).map(kept).collect();
        let corners = Cow::Borrowed(source.polygons.corners());
        Self { source, normals, corners, originals: Vec::new(), copies: QuickMap::default() }
    }

    /// Gives a corner `normal` unless the file gave it one. Zero, from a face with no area, stands for any.
    #[inline]
    fn set_normal(&mut self, corner: usize, normal: Vec3) {
        let vertex = self.corners[corner];
        let present = &mut self.normals[vertex as usize];
        if *present == Vec3::ZERO {
            *present = if normal == Vec3::ZERO { Vec3::Y } else { normal };
        } else if *present != normal && normal != Vec3::ZERO && !has_normal(self.source, vertex) {
            self.corners.to_mut()[corner] = self.copy_of(vertex, normal);
        }
    }

    fn copy_of(&mut self, vertex: u32, normal: Vec3) -> u32 {
        *self.copies.entry((vertex, bits(normal))).or_insert_with(|| {
            self.originals.push(vertex);
            self.normals.push(normal);
            self.normals.len() as u32 - 1
        })
    }

    fn finish(self) -> Mesh {
        let Self { source, normals, corners, originals, .. } = self;
        Mesh {
            name: source.name.clone(),
            positions: with_copies(&source.positions, &originals),
            normals,
            uvs: with_copies(&source.uvs, &originals),
            second_uvs: with_copies(&source.second_uvs, &originals),
            colors: with_copies(&source.colors, &originals),
            polygons: source.polygons.with_corners(corners.into_owned()),
            smoothing: source.smoothing.clone(),
            extensions: source.extensions.clone(),
        }
    }
}

fn with_copies<T: Copy>(attribute: &[T], originals: &[u32]) -> Vec<T> {
    if attribute.is_empty() {
        return Vec::new();
    }
    attribute.iter().copied().chain(originals.iter().map(|&vertex| attribute[vertex as usize])).collect()
}

#[cfg(test)]
mod tests {
    use std::f32::consts::PI;

    use glam::Vec2;

    use super::*;

    fn mesh(positions: Vec<Vec3>, polygons: &[&[u32]], smoothing: Smoothing) -> Mesh {
        let mut mesh = Mesh { positions, smoothing, ..Mesh::default() };
        polygons.iter().for_each(|corners| mesh.polygons.push(corners, 0));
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
        (0..count).for_each(|i| cone.polygons.push(&[i, (i + 1) % count, count], 0));
        assert!(cone.with_normals().normals.iter().all(|normal| normal.is_normalized() && normal.z > 0.6));
    }
}
