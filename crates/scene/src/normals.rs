//! Normals for meshes whose files have none.
//!
//! Faces are neighbours where they share a *site*: a position, whatever the vertices there. A corner's normal is the
//! sum of the normals of the neighbours that it is smoothed with, each weighted by its angle at the site, so that how
//! a surface happens to be cut into triangles does not show. At most sites all faces agree and one sum serves them
//! all; only on creases are faces compared in pairs.

use std::borrow::Cow;
use std::collections::HashMap;
use std::f32::consts::PI;
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};

use glam::{Vec3, Vec3A, Vec4};

use crate::{Mesh, Smoothing, polygon_normal};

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
    let groups = if let Smoothing::Groups(masks) = &mesh.smoothing { Some(masks) } else { None };
    let mask = |polygon: usize| groups.map(|masks| masks.get(polygon).copied().unwrap_or(0));

    let mut face_normals = vec![Vec3::ZERO; mesh.polygons.len()];
    let mut angles = vec![0.0; mesh.polygons.corners().len()];
    let mut means = vec![Vec3::ZERO; site_count];
    for face in faces(mesh) {
        let normal = measure_triangle(&mesh.positions, face.corners, &mut angles[face.start..]).unwrap_or_else(|| {
            let normal = polygon_normal(&mesh.positions, face.corners);
            if normal != Vec3::ZERO {
                corner_angles(&mesh.positions, face.corners, &mut angles[face.start..]);
            }
            normal
        });
        if normal != Vec3::ZERO {
            face_normals[face.polygon] = normal;
            for (&vertex, &angle) in face.corners.iter().zip(&angles[face.start..]) {
                means[sites[vertex as usize] as usize] += normal * angle;
            }
        }
    }
    means.iter_mut().for_each(|mean| *mean = mean.normalize_or_zero());

    // The groups that every face at a site is in. Without groups, a face near the mean counts as in all of them.
    let mut shared = vec![u32::MAX; site_count];
    for face in faces(mesh).filter(|face| face_normals[face.polygon] != Vec3::ZERO) {
        for site in face.corners.iter().map(|&vertex| sites[vertex as usize] as usize) {
            let near_mean = || if face_normals[face.polygon].dot(means[site]) > COS_HALF_CREASE { u32::MAX } else { 0 };
            shared[site] &= mask(face.polygon).unwrap_or_else(near_mean);
        }
    }

    let mut creases = Vec::new();
    for face in faces(mesh) {
        for (corner, &vertex) in (face.start..).zip(face.corners) {
            let site = sites[vertex as usize];
            if shared[site as usize] != 0 && means[site as usize] != Vec3::ZERO {
                shaded.set_normal(corner, means[site as usize]);
            } else {
                creases.push(CreaseCorner { site, corner: corner as u32, polygon: face.polygon as u32 });
            }
        }
    }

    let joined = |a: usize, b: usize| match mask(a).zip(mask(b)) {
        Some((a, b)) => a & b != 0,
        None => face_normals[a].dot(face_normals[b]) > COS_CREASE,
    };
    creases.sort_unstable_by_key(|it| u64::from(it.site) << 32 | u64::from(it.corner));
    for around in creases.chunk_by(|a, b| a.site == b.site) {
        let neighbours = around.iter().step_by(around.len().div_ceil(MOST_NEIGHBOURS));
        for own in around {
            let sum: Vec3 = (neighbours.clone())
                .map(|other| {
                    let is_joined = joined(own.polygon as usize, other.polygon as usize);
                    face_normals[other.polygon as usize] * (angles[other.corner as usize] * f32::from(is_joined))
                })
                .sum();
            shaded.set_normal(own.corner as usize, sum.normalize_or(face_normals[own.polygon as usize]));
        }
    }
}

/// The site of each vertex, and the number of sites.
fn find_sites(positions: &[Vec3]) -> (Vec<u32>, usize) {
    // Open addressing over the first vertex of each site takes a sixth of the memory of a map, and so stays in the cache.
    let mut firsts = vec![u32::MAX; (positions.len() * 3 / 2 + 1).next_power_of_two()];
    let (hasher, mask, mut count) = (BuildHasherDefault::<QuickHasher>::default(), firsts.len() - 1, 0);
    let mut sites = Vec::with_capacity(positions.len());
    for (vertex, key) in positions.iter().copied().map(bits).enumerate() {
        let mut slot = hasher.hash_one(key) as usize & mask;
        while positions.get(firsts[slot] as usize).is_some_and(|&other| bits(other) != key) {
            slot = (slot + 1) & mask;
        }
        let known = sites.get(firsts[slot] as usize).copied();
        sites.push(known.unwrap_or(count));
        if known.is_none() {
            (firsts[slot], count) = (vertex as u32, count + 1);
        }
    }
    (sites, count as usize)
}

/// The normal, and [`corner_angles`], of a triangle whose size and shape single precision can measure.
#[inline]
fn measure_triangle(positions: &[Vec3], corners: &[u32], angles: &mut [f32]) -> Option<Vec3> {
    let &[a, b, c] = corners else { return None };
    let at = |vertex: u32| Vec3A::from(positions[vertex as usize]);
    let (ab, bc, ca) = (at(b) - at(a), at(c) - at(b), at(a) - at(c));
    let normal = ab.cross(bc);
    let squares = Vec4::new(ab.dot(ab), bc.dot(bc), ca.dot(ca), normal.dot(normal));
    let is_sliver = squares.w < 1e-4 * squares.x * squares.y;
    if is_sliver || !(squares.cmpgt(Vec4::splat(1e-30)) & squares.cmplt(Vec4::splat(1e30))).all() {
        return None;
    }
    let per_length = squares.sqrt().recip();
    let (leaving, arriving) = (Vec3A::from_vec4(per_length), Vec3A::new(per_length.z, per_length.x, per_length.y));
    arc_cosines(-Vec3A::new(ca.dot(ab), ab.dot(bc), bc.dot(ca)) * leaving * arriving).write_to_slice(angles);
    Some((normal * per_length.w).into())
}

/// Writes the angle at each corner of a face to the start of `angles`.
fn corner_angles(positions: &[Vec3], corners: &[u32], angles: &mut [f32]) {
    let at = |i: usize| positions[corners[i] as usize].as_dvec3();
    let direction = |from: usize, to: usize| (at(to) - at(from)).normalize_or_zero().as_vec3();
    let last = corners.len() - 1;
    let closing = direction(last, 0);
    let mut arriving = closing;
    for (i, angle) in angles[..=last].iter_mut().enumerate() {
        let leaving = if i == last { closing } else { direction(i, i + 1) };
        *angle = arc_cosines(Vec3A::splat(-arriving.dot(leaving))).x;
        arriving = leaving;
    }
}

/// Within 0.01 radians, which is ample for a weight, and unlike `acos` the same on every platform.
#[inline]
fn arc_cosines(cosines: Vec3A) -> Vec3A {
    let acute = (1.0 - cosines.abs()).max(Vec3A::ZERO).sqrt() * (PI / 2.0 - 0.168 * cosines.abs());
    Vec3A::select(cosines.cmplt(Vec3A::ZERO), PI - acute, acute)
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
            display_list: source.display_list.clone(),
        }
    }
}

fn with_copies<T: Copy>(attribute: &[T], originals: &[u32]) -> Vec<T> {
    if attribute.is_empty() {
        return Vec::new();
    }
    attribute.iter().copied().chain(originals.iter().map(|&vertex| attribute[vertex as usize])).collect()
}

/// A vector as a key. Adding zero turns -0 into +0.
fn bits(vector: Vec3) -> (u64, u32) {
    let [x, y, z] = (vector + Vec3::ZERO).to_array().map(f32::to_bits);
    (u64::from(x) << 32 | u64::from(y), z)
}

type QuickMap<K, V> = HashMap<K, V, BuildHasherDefault<QuickHasher>>;

/// One folded multiplication a word, where the standard hasher would take longer than everything else here.
#[derive(Default)]
struct QuickHasher(u64);

impl Hasher for QuickHasher {
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9E37_79B9_7F4A_7C15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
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
