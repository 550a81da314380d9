//! Angle-weighted smooth normals, with creases.
//!
//! Faces are neighbours where they share a *site*: a position, whichever vertices are there. A corner's normal is the
//! sum of the normals of the neighbours that it is smoothed with, each weighted by its angle at the site, so that how
//! a surface happens to be cut into triangles does not show. At most sites all faces agree and one sum serves them
//! all; only on creases are faces compared in pairs.

use glam::{Vec3, Vec3A};

use super::builder::NormalsBuilder;
use super::faces::faces;
use super::measure::measure_face;
use super::sites::Sites;
use crate::geometry::mesh::{Mesh, Smoothing};

/// Faces that meet at over 40 degrees form a crease.
const COS_CREASE: f32 = 0.766_044_4;
/// Faces that are all within 20 degrees of their mean cannot form a crease.
const COS_HALF_CREASE: f32 = 0.939_692_6;
/// At a site with more faces than this, each is compared with an even sample of them, which keeps the work linear.
const MAX_NEIGHBOURS: usize = 64;

/// Sets the normal of every face corner of `mesh` by its smoothing groups, or without those by the crease angle.
pub(super) fn set_smooth_normals(mesh: &Mesh, builder: &mut NormalsBuilder) {
    let surface = Surface::measure(mesh);
    let means = surface.mean_normals();
    let common_groups = surface.common_groups(&means);
    for vertex in 0..mesh.positions.len() {
        let site = surface.sites.of(vertex as u32);
        if common_groups[site] != 0 {
            builder.set_vertex_normal(vertex, means[site].into());
        }
    }

    let creases = surface.crease_corners(&common_groups);
    for at_site in creases.chunk_by(|a, b| a.site == b.site) {
        for corner in at_site {
            builder.set_corner_normal(corner.corner as usize, surface.crease_normal(corner, at_site));
        }
    }
}

/// A mesh with the measurements that smoothing needs.
struct Surface<'a> {
    mesh: &'a Mesh,
    sites: Sites,
    /// The smoothing groups of each polygon, if the mesh has them.
    groups: Option<&'a [u32]>,
    /// The unit normal of each polygon; zero if it has no area.
    face_normals: Vec<Vec3>,
    /// The interior angle at each corner.
    angles: Vec<f32>,
}

/// A face's corner at a site where not all faces are smoothed together.
struct CreaseCorner {
    site: u32,
    corner: u32,
    polygon: u32,
}

impl<'a> Surface<'a> {
    fn measure(mesh: &'a Mesh) -> Self {
        let sites = Sites::find(&mesh.positions);
        let groups = if let Smoothing::Groups(masks) = &mesh.smoothing { Some(masks.as_slice()) } else { None };
        let mut face_normals = vec![Vec3::ZERO; mesh.polygons.len()];
        let mut angles = vec![0.0; mesh.polygons.corners().len()];
        // This is a loop of its own so that faces overlap in the processor: the sums at sites wait on each other.
        for face in faces(mesh) {
            let normal = measure_face(&mesh.positions, face.vertices, &mut angles[face.first_corner..]);
            face_normals[face.polygon] = normal.into();
        }
        Self { mesh, sites, groups, face_normals, angles }
    }

    #[inline]
    fn face_normal(&self, polygon: usize) -> Vec3A {
        self.face_normals[polygon].into()
    }

    #[inline]
    fn groups_of(&self, polygon: usize) -> Option<u32> {
        self.groups.map(|masks| masks.get(polygon).copied().unwrap_or(0))
    }

    /// For each site, the angle-weighted mean of the normals of all faces there; zero if they cancel.
    fn mean_normals(&self) -> Vec<Vec3A> {
        let mut means = vec![Vec3A::ZERO; self.sites.count()];
        for face in faces(self.mesh) {
            let normal = self.face_normal(face.polygon);
            for (&vertex, &angle) in face.vertices.iter().zip(&self.angles[face.first_corner..]) {
                means[self.sites.of(vertex)] += normal * angle;
            }
        }
        for mean in &mut means {
            *mean = mean.normalize_or_zero();
        }
        means
    }

    /// For each site, the smoothing groups that every face there is in. Zero marks a site on a crease.
    ///
    /// In a mesh without groups, a face near the site's mean normal counts as in all groups, and any other as in none.
    fn common_groups(&self, means: &[Vec3A]) -> Vec<u32> {
        let all_groups_if = |condition: bool| u32::MAX * u32::from(condition);
        let mut common: Vec<u32> = means.iter().map(|&mean| all_groups_if(mean != Vec3A::ZERO)).collect();
        for face in faces(self.mesh) {
            let normal = self.face_normal(face.polygon);
            if normal == Vec3A::ZERO {
                continue;
            }
            let groups = self.groups_of(face.polygon);
            for &vertex in face.vertices {
                let site = self.sites.of(vertex);
                common[site] &= groups.unwrap_or(all_groups_if(normal.dot(means[site]) > COS_HALF_CREASE));
            }
        }
        common
    }

    /// The corners at sites on creases, sorted by site.
    fn crease_corners(&self, common_groups: &[u32]) -> Vec<CreaseCorner> {
        let mut creases = Vec::new();
        for face in faces(self.mesh) {
            let polygon = face.polygon as u32;
            for (corner, &vertex) in face.corners().zip(face.vertices) {
                let site = self.sites.of(vertex);
                if common_groups[site] == 0 {
                    creases.push(CreaseCorner { site: site as u32, corner: corner as u32, polygon });
                }
            }
        }
        creases.sort_unstable_by_key(|crease| u64::from(crease.site) << 32 | u64::from(crease.corner));
        creases
    }

    /// The normal of `own`, which is one of the corners `at_site`.
    #[inline]
    fn crease_normal(&self, own: &CreaseCorner, at_site: &[CreaseCorner]) -> Vec3 {
        let mut sum = Vec3A::ZERO;
        for other in at_site.iter().step_by(at_site.len().div_ceil(MAX_NEIGHBOURS)) {
            let is_smoothed = self.are_smoothed(own.polygon as usize, other.polygon as usize);
            let weight = self.angles[other.corner as usize] * f32::from(is_smoothed);
            sum += self.face_normal(other.polygon as usize) * weight;
        }
        sum.normalize_or(self.face_normal(own.polygon as usize)).into()
    }

    /// Whether two neighbouring polygons are shaded as one surface.
    #[inline]
    fn are_smoothed(&self, a: usize, b: usize) -> bool {
        match self.groups_of(a).zip(self.groups_of(b)) {
            Some((groups_of_a, groups_of_b)) => groups_of_a & groups_of_b != 0,
            None => self.face_normal(a).dot(self.face_normal(b)) > COS_CREASE,
        }
    }
}
