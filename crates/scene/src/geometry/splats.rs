//! Gaussian splats, and the opaque discs that stand in for them.
//!
//! A splat is a translucent ellipsoid, and a true picture of a cloud of them is sorted and blended for each view. Discs
//! need neither. A mesh keeps its splats as points, and they become discs only to be drawn.

use std::f32::consts::TAU;

use glam::{Mat3, Quat, Vec2, Vec3};

use super::mesh::Mesh;
use crate::extension::Extension;

/// A fainter splat is left out: it is haze, which an opaque disc would turn into a blot.
const MIN_OPACITY: f32 = 0.05;
/// A splat's lesser cross-sections are drawn only if they have this share of its largest one's area.
const MIN_AREA_SHARE: f32 = 0.25;
/// A cloud of up to this many splats is sparse: each may be seen by itself.
const MAX_SPARSE_SPLATS: usize = 10_000;

/// The shape of one Gaussian splat. Its centre and colour are those of its vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Splat {
    /// From the splat's own axes to its mesh's.
    pub rotation: Quat,
    /// The standard deviation along each of its own axes.
    pub scale: Vec3,
    /// At its centre, from 0 to 1.
    pub opacity: f32,
}

impl Splat {
    /// The semi-axes of the opaque ellipsoid that stands in for the splat, the longest first. `None` if the splat is too
    /// faint to draw, or is not finite.
    pub fn semi_axes(&self) -> Option<[Vec3; 3]> {
        // An opaque disc of this radius hides as much as the whole Gaussian does.
        let radii = self.scale * (2.0 * self.opacity).sqrt();
        let axes = Mat3::from_quat(self.rotation) * Mat3::from_diagonal(radii);
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| radii[b].abs().total_cmp(&radii[a].abs()));
        (self.opacity >= MIN_OPACITY && axes.is_finite()).then(|| order.map(|axis| axes.col(axis)))
    }

    /// The semi-axes of each of its discs: one for a flat splat, two for a needle and three for a ball.
    fn discs(&self) -> impl Iterator<Item = [Vec3; 2]> {
        let area = |[u, v]: [Vec3; 2]| u.length() * v.length();
        self.semi_axes().into_iter().flat_map(move |[major, middle, minor]| {
            let min_area = MIN_AREA_SHARE * area([major, middle]);
            let sections = [[major, middle], [major, minor], [middle, minor]];
            sections.into_iter().filter(move |&section| area(section) > min_area)
        })
    }
}

/// The extension of a mesh whose points are Gaussian splats. It has one for each vertex.
#[derive(Clone, Debug, PartialEq)]
pub struct Splats(pub Vec<Splat>);

impl Extension for Splats {
    fn scale(&mut self, factor: f64) {
        for splat in &mut self.0 {
            splat.scale *= factor as f32;
        }
    }
}

impl Splats {
    /// Whether there are so few splats that each may be seen by itself.
    pub fn is_sparse(&self) -> bool {
        self.0.len() <= MAX_SPARSE_SPLATS
    }

    /// No corner of a disc is farther than this from its splat's centre.
    pub fn reach(&self) -> f32 {
        let major_axes = self.0.iter().filter_map(Splat::semi_axes).map(|[major, ..]| major.length());
        let longest = major_axes.filter(|length| length.is_finite()).fold(0.0, f32::max);
        longest * self.outline()[0].length()
    }

    /// A mesh of the discs of these splats, whose centres, colours and materials are those of the points of `cloud`.
    pub fn to_discs(&self, cloud: &Mesh) -> Mesh {
        let outline = self.outline();
        let disc_count: usize = self.0.iter().map(|splat| splat.discs().count()).sum();
        let point_count = if self.is_sparse() { self.0.len() } else { 0 };
        let vertex_count = disc_count * outline.len() + point_count;
        let mut mesh = Mesh {
            positions: Vec::with_capacity(vertex_count),
            normals: Vec::with_capacity(vertex_count),
            colors: Vec::with_capacity(if cloud.colors.is_empty() { 0 } else { vertex_count }),
            ..Mesh::default()
        };

        for point in cloud.polygons.iter() {
            let vertex = point.corners[0] as usize;
            let splat = &self.0[vertex];
            let centre = cloud.positions[vertex];
            let mut add_vertex = |position: Vec3, normal: Vec3| {
                mesh.positions.push(position);
                mesh.normals.push(normal);
                mesh.colors.extend(cloud.colors.get(vertex));
                mesh.positions.len() as u32 - 1
            };
            for [u, v] in splat.discs() {
                let normal = u.cross(v).normalize_or(Vec3::Z);
                let mut corners = outline.iter().map(|corner| add_vertex(centre + u * corner.x + v * corner.y, normal));
                let (Some(first), Some(mut previous)) = (corners.next(), corners.next()) else { continue };
                for next in corners {
                    mesh.polygons.push(&[first, previous, next], point.material);
                    previous = next;
                }
            }
            // With no neighbours to fill in for it, a disc that is smaller than a pixel would vanish.
            if self.is_sparse() && splat.opacity >= MIN_OPACITY {
                mesh.polygons.push(&[add_vertex(centre, Vec3::ZERO)], point.material);
            }
        }
        mesh
    }

    /// The regular polygon, with the area of the unit circle, that each disc is drawn as. The more splats there are,
    /// the smaller each is in a picture and the more memory a corner costs, so the fewer corners it has.
    fn outline(&self) -> Vec<Vec2> {
        let corner_count: u8 = match self.0.len() {
            _ if self.is_sparse() => 16,
            ..=200_000 => 6,
            200_001..=1_000_000 => 4,
            _ => 3,
        };
        let step = TAU / f32::from(corner_count);
        let radius = (step / libm::sinf(step)).sqrt();
        let corner = |index: u8| {
            let (sin, cos) = libm::sincosf(step * f32::from(index));
            Vec2::new(cos, sin) * radius
        };
        (0..corner_count).map(corner).collect()
    }
}
