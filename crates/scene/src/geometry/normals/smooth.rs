//! Angle-weighted smooth normals, with creases, for one band of sites.
//!
//! A corner's normal is the sum of the normals of the neighbours that it is smoothed with, each weighted by its angle
//! at the site, so that how a surface happens to be cut into triangles does not show. At most sites all faces agree and
//! one sum serves them all; only on creases are faces compared in pairs.

use std::ops::Range;

use glam::{Vec3, Vec3A};

use super::measure::{FourTriangles, measure_polygon};
use super::sites::Sites;
use super::splits::{CornerNormal, Splits};
use crate::buckets::{Block, Keyed};
use crate::geometry::mesh::Smoothing;
use crate::geometry::polygons::Polygons;
use crate::geometry::triangulate::polygon_normal;

/// Faces that meet at over 40 degrees form a crease.
const COS_CREASE: f32 = 0.766_044_4;
/// Faces that are all within 20 degrees of their mean cannot form a crease.
const COS_HALF_CREASE: f32 = 0.939_692_6;
/// At a site with more faces than this, each is compared with an even sample of them, which keeps the work linear.
const MAX_NEIGHBOURS: usize = 64;

/// What normals are made from.
pub(super) struct Surface<'a> {
    pub positions: &'a [Vec3],
    pub polygons: &'a Polygons,
    pub smoothing: &'a Smoothing,
    /// The normals that the file gave, which are kept where they are usable.
    pub given: &'a [Vec3],
    pub sites: Sites,
}

/// The measurements of the faces around a range of sites.
pub(super) struct Band<'a> {
    surface: &'a Surface<'a>,
    sites: Range<usize>,
    faces: Vec<Face>,
    /// The corners at the band's sites, in the mesh's order.
    corners: Vec<Corner>,
}

struct Face {
    /// Of unit length; zero if the face has no area.
    normal: Vec3,
    /// Zero if the mesh has no smoothing groups.
    groups: u32,
}

struct Corner {
    /// Counted from the band's first.
    site: u32,
    /// An index into the band's faces.
    face: u32,
    /// An index into the mesh's corners.
    index: u32,
    /// The face's interior angle here.
    angle: f32,
}

impl<'a> Band<'a> {
    /// `polygons` are the indices of the faces that have a corner at one of `sites`.
    pub fn measure(surface: &'a Surface, sites: Range<usize>, polygons: &[u32]) -> Self {
        let Surface { positions, smoothing, .. } = *surface;
        let faces = Vec::with_capacity(polygons.len());
        let mut band = Self { surface, sites, faces, corners: Vec::with_capacity(3 * polygons.len()) };
        let mut angles = Vec::new();
        for four in polygons.chunks(4) {
            let mut faces = [&[][..]; 4];
            for (vertices, &polygon) in faces.iter_mut().zip(four) {
                *vertices = surface.polygons.get(polygon as usize).corners;
            }
            let is_flat = matches!(smoothing, Smoothing::Flat);
            let triangles = (!is_flat).then(|| FourTriangles::measure(positions, &faces));
            for (lane, (&polygon, vertices)) in four.iter().zip(faces).enumerate() {
                if let Some((normal, angles)) = triangles.as_ref().and_then(|triangles| triangles.get(lane)) {
                    band.add_face(polygon as usize, vertices, normal, angles);
                    continue;
                }
                angles.resize(vertices.len(), 0.0);
                let normal = if is_flat {
                    polygon_normal(positions, vertices)
                } else {
                    measure_polygon(positions, vertices, &mut angles)
                };
                band.add_face(polygon as usize, vertices, normal, &angles);
            }
        }
        band
    }

    #[inline(always)]
    fn add_face(&mut self, polygon: usize, vertices: &[u32], normal: Vec3, angles: &[f32]) {
        let groups = match self.surface.smoothing {
            Smoothing::Groups(masks) => masks.get(polygon).copied().unwrap_or(0),
            _ => 0,
        };
        let face = self.faces.len() as u32;
        self.faces.push(Face { normal, groups });
        let first_corner = self.surface.polygons.corner_range(polygon).start;
        for (corner, (&vertex, &angle)) in vertices.iter().zip(angles).enumerate() {
            let site = self.surface.sites.of(vertex).wrapping_sub(self.sites.start as u32);
            if (site as usize) < self.sites.len() {
                self.corners.push(Corner { site, face, index: (first_corner + corner) as u32, angle });
            }
        }
    }

    /// Writes the normal of each site where all faces are smoothed together to `site_normals`, and returns the rest.
    pub fn find_normals(&self, site_normals: &mut [Vec3]) -> Splits {
        let means = self.mean_normals();
        let common_groups = self.common_groups(&means);
        for ((normal, &mean), &groups) in site_normals.iter_mut().zip(&means).zip(&common_groups) {
            if groups != 0 {
                *normal = mean.into();
            }
        }

        if !common_groups.contains(&0) {
            return Splits::default();
        }

        let Surface { polygons, given, .. } = *self.surface;
        let mut splits = Splits::default();
        let mut normals = Vec::new();
        for at_site in self.crease_corners(&common_groups).entries().chunk_by(|a, b| a.key == b.key) {
            normals.clear();
            for entry in at_site {
                let own = &self.corners[entry.index as usize];
                let vertex = polygons.corners()[own.index as usize];
                if !super::has_normal(given, vertex) {
                    normals.push(CornerNormal { corner: own.index, vertex, normal: self.crease_normal(own, at_site) });
                }
            }
            splits.add(&mut normals);
        }
        splits
    }

    #[inline]
    fn face(&self, corner: &Corner) -> &Face {
        &self.faces[corner.face as usize]
    }

    /// For each site, the angle-weighted mean of the normals of all faces there; zero if they cancel or are flat.
    fn mean_normals(&self) -> Vec<Vec3A> {
        let mut means = vec![Vec3A::ZERO; self.sites.len()];
        if *self.surface.smoothing == Smoothing::Flat {
            return means;
        }
        for corner in &self.corners {
            means[corner.site as usize] += Vec3A::from(self.face(corner).normal) * corner.angle;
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
        let has_groups = matches!(self.surface.smoothing, Smoothing::Groups(_));
        let mut common: Vec<u32> = means.iter().map(|&mean| all_groups_if(mean != Vec3A::ZERO)).collect();
        for corner in &self.corners {
            let site = corner.site as usize;
            let face = self.face(corner);
            let normal = Vec3A::from(face.normal);
            let groups =
                if has_groups { face.groups } else { all_groups_if(normal.dot(means[site]) > COS_HALF_CREASE) };
            if groups != u32::MAX && normal != Vec3A::ZERO {
                common[site] &= groups;
            }
        }
        common
    }

    /// The indices of the band's corners that are at sites on creases, sorted by site.
    fn crease_corners(&self, common_groups: &[u32]) -> Block {
        let entries = self.corners.iter().zip(0..).map(|(corner, index)| Keyed { key: corner.site, index });
        let on_creases: Vec<_> = entries.filter(|entry| common_groups[entry.key as usize] == 0).collect();
        Block::sort(&on_creases, self.sites.len(), 0)
    }

    /// The normal of `own`, which is one of the corners `at_site`.
    #[inline]
    fn crease_normal(&self, own: &Corner, at_site: &[Keyed]) -> Vec3 {
        let own = self.face(own);
        let has_groups = match self.surface.smoothing {
            Smoothing::Flat => return own.normal,
            Smoothing::KeepCreases => false,
            Smoothing::Groups(_) => true,
        };
        let own_normal = Vec3A::from(own.normal);
        let mut sum = Vec3A::ZERO;
        for entry in at_site.iter().step_by(at_site.len().div_ceil(MAX_NEIGHBOURS)) {
            let corner = &self.corners[entry.index as usize];
            let other = self.face(corner);
            let normal = Vec3A::from(other.normal);
            let is_smoothed =
                if has_groups { own.groups & other.groups != 0 } else { own_normal.dot(normal) > COS_CREASE };
            sum += normal * (corner.angle * f32::from(is_smoothed));
        }
        sum.normalize_or(own_normal).into()
    }
}
