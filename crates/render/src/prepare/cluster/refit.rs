//! The bounds and face normals of a cluster whose vertices have moved.
//!
//! Lengths are divided by the cluster's size before they are multiplied, which keeps them within the range of `f32`.

use fearless_simd::{f32x16, i32x16, prelude::*};
use glam::Vec3;
use rastrum_raster::bin::CLUSTER_VERTICES;
use rastrum_raster::simd::{LANES, Lanes, lookup64};
use rastrum_scene::Bounds;

use crate::math::sphere::Sphere;
use crate::math::vector::Vec3x16;
use crate::prepare::cluster::layout::NormalCone;
use crate::prepare::cluster::partition::MAX_PRIMITIVES;
use crate::prepare::cluster::rigged::TrianglePacket;

const MAX_CHUNKS: usize = CLUSTER_VERTICES / LANES;

/// An axis-aligned box.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    min: Vec3,
    max: Vec3,
}

impl Extent {
    const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    /// The extent of points that are not all finite.
    pub const UNBOUNDED: Self = Self { min: Vec3::NEG_INFINITY, max: Vec3::INFINITY };

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// False too if it is empty.
    #[inline(always)]
    pub fn is_finite(self) -> bool {
        (self.max - self.min).is_finite()
    }

    #[inline(always)]
    pub fn centre(self) -> Vec3 {
        self.min / 2.0 + self.max / 2.0
    }

    pub fn bounds(self) -> Bounds {
        Bounds { min: self.min.as_dvec3(), max: self.max.as_dvec3() }
    }

    /// The longest side, but above zero.
    #[inline(always)]
    pub fn size(self) -> f32 {
        (self.max - self.min).max_element().max(f32::MIN_POSITIVE)
    }
}

impl Default for Extent {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// The positions of one cluster's vertices, as tables in which triangles look up their corners.
#[derive(Default)]
pub(super) struct ClusterPositions {
    /// The bits of x, y and z.
    tables: [[Lanes<i32>; MAX_CHUNKS]; 3],
    chunk_count: usize,
}

impl ClusterPositions {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.chunk_count = 0;
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, positions: Vec3x16<S>) {
        for (table, component) in self.tables.iter_mut().zip(positions.to_array()) {
            table[self.chunk_count] = component.bitcast::<i32x16<S>>().into();
        }
        self.chunk_count += 1;
    }

    #[inline(always)]
    pub fn extent<S: Simd>(&self, simd: S) -> Extent {
        let mut min = self.chunk(simd, 0);
        let mut max = min;
        let mut is_finite = true;
        for chunk in 0..self.chunk_count {
            let Vec3x16 { x, y, z } = self.chunk(simd, chunk);
            is_finite &= (x.is_finite() & y.is_finite() & z.is_finite()).all_true();
            min = Vec3x16::new([min.x.min(x), min.y.min(y), min.z.min(z)]);
            max = Vec3x16::new([max.x.max(x), max.y.max(y), max.z.max(z)]);
        }
        if !is_finite {
            return Extent::UNBOUNDED;
        }
        Extent {
            min: Vec3::new(min.x.reduce_min(), min.y.reduce_min(), min.z.reduce_min()),
            max: Vec3::new(max.x.reduce_max(), max.y.reduce_max(), max.z.reduce_max()),
        }
    }

    /// The least sphere that holds the vertices and is centred on `extent`, which must be finite and hold them too.
    #[inline(always)]
    pub fn sphere<S: Simd>(&self, simd: S, extent: Extent) -> Sphere {
        let centre = extent.centre();
        let scale = f32x16::splat(simd, extent.size().recip());
        let mut farthest = f32x16::splat(simd, 0.0);
        for chunk in 0..self.chunk_count {
            let offset = (self.chunk(simd, chunk) - Vec3x16::splat(simd, centre)) * scale;
            farthest = farthest.max(offset.dot(offset));
        }
        Sphere { centre, radius: farthest.reduce_max().sqrt() * extent.size() }
    }

    /// The unit normal of each triangle, or zero where it has no area. `extent` is the cluster's.
    #[inline(always)]
    pub fn face_normals<S: Simd>(&self, simd: S, triangles: &TrianglePacket, extent: Extent) -> Vec3x16<S> {
        let scale = f32x16::splat(simd, extent.size().recip());
        let a = self.look_up(simd, &triangles.corners[0]);
        let b = self.look_up(simd, &triangles.corners[1]);
        let c = self.look_up(simd, &triangles.corners[2]);
        ((b - a) * scale).cross((c - a) * scale).normalized()
    }

    /// The cone around the normals of `triangles`. `extent` is the cluster's.
    #[inline(always)]
    pub fn normal_cone<S: Simd>(&self, simd: S, triangles: &[TrianglePacket], extent: Extent) -> NormalCone {
        let zero = Vec3x16::splat(simd, Vec3::ZERO);
        let mut normals = [zero; MAX_PRIMITIVES / LANES];
        let mut sum = zero;
        for (normal, packet) in normals.iter_mut().zip(triangles) {
            *normal = self.face_normals(simd, packet, extent);
            sum = sum + *normal;
        }
        let axis = Vec3::new(sum_of_lanes(sum.x), sum_of_lanes(sum.y), sum_of_lanes(sum.z)).normalize_or_zero();

        let mut min_cos = f32x16::splat(simd, 1.0);
        for &normal in &normals[..triangles.len()] {
            let has_area = normal.dot(normal).simd_gt(0.0);
            min_cos = has_area.select(min_cos.min(normal.dot(Vec3x16::splat(simd, axis))), min_cos);
        }
        NormalCone::new(axis, min_cos.reduce_min())
    }

    #[inline(always)]
    fn chunk<S: Simd>(&self, simd: S, chunk: usize) -> Vec3x16<S> {
        let [x, y, z] = &self.tables;
        Vec3x16::new([x[chunk].load(simd).bitcast(), y[chunk].load(simd).bitcast(), z[chunk].load(simd).bitcast()])
    }

    #[inline(always)]
    fn look_up<S: Simd>(&self, simd: S, vertices: &[u8; LANES]) -> Vec3x16<S> {
        let index = i32x16::from_fn(simd, |lane| vertices[lane].into());
        let [x, y, z] = &self.tables;
        Vec3x16::new([lookup64(x, index).bitcast(), lookup64(y, index).bitcast(), lookup64(z, index).bitcast()])
    }
}

/// Added in the lanes' order, so that every instruction set rounds alike.
#[inline(always)]
fn sum_of_lanes<S: Simd>(values: f32x16<S>) -> f32 {
    values.to_array().iter().sum()
}
