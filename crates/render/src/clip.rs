//! Cutting primitives at the near and far planes, and at a guard band far outside the picture.
//!
//! Few clusters need this, so it is scalar, in `f64`. What it makes goes through the same projection as everything
//! else, and an edge is always cut from its inner end, so neighbours still meet exactly.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec4;
use rastrum_raster::bin::{Bins, CLUSTER_VERTICES, IndexPacket, ScreenCluster, Topology, VaryingRow, clip_polygon};
use rastrum_raster::simd::{LANES, Lanes, set_bits};

use crate::frustum::{CUTTING_PLANES, Frustum, project};
use crate::vector::Vec3x16;

/// The most values that a vertex carries to a shader.
pub(crate) const MAX_VARYINGS: usize = 16;

/// x, y and w in screen space before division, then the varyings.
type Vertex = [f64; 3 + MAX_VARYINGS];

/// A cluster's vertices, for clipping.
#[derive(Default)]
pub(crate) struct Unclipped {
    /// Each value of a [`Vertex`].
    pub rows: [VaryingRow; 3 + MAX_VARYINGS],
    /// How many of the first varyings are the bits of [`ColorQ15`](rastrum_raster::simd::ColorQ15).
    pub tints: usize,
    pub outcodes: [Lanes<i32>; CLUSTER_VERTICES / LANES],
}

/// Working memory, which gathers loose and clipped primitives into new patches.
#[derive(Default)]
pub(crate) struct Clipper {
    rows: [VaryingRow; 3 + MAX_VARYINGS],
    vertices: usize,
    /// Of the primitives in `groups`.
    shape: Option<Topology>,
    groups: Vec<IndexPacket>,
    patch: ScreenCluster,
    polygon: Cutter,
    /// As the last frustum was.
    is_coarse: bool,
}

impl Clipper {
    /// Bins what is inside `frustum` of the primitives in `groups`, in their order.
    #[inline(never)]
    #[simd]
    pub fn bin<S: Simd>(
        &mut self,
        simd: S,
        frustum: &Frustum,
        source: &Unclipped,
        (shape, groups): (Topology, &[IndexPacket]),
        bins: &mut Bins,
    ) {
        self.is_coarse = frustum.is_coarse;
        for primitive in groups.iter().flat_map(|group| group.primitives(shape)) {
            let corners = &primitive.map(usize::from)[..shape.vertex_count()];
            let codes = corners.iter().map(|at| source.outcodes[at / LANES][at % LANES]);
            if codes.clone().fold(!0, |all, code| all & code) != 0 {
                continue;
            }
            let vertex = |at: &usize| source.rows.each_ref().map(|row| row.0[at % CLUSTER_VERTICES]);
            self.polygon.load(corners.iter().map(vertex), source.tints);
            if codes.fold(0, |any, code| any | code) & CUTTING_PLANES != 0 {
                self.polygon.cut(frustum);
            }
            self.keep_polygon(simd, shape, bins);
        }
        self.flush(simd, bins);
    }

    /// Gathers one point, line or triangle, each of whose corners is x, y, w and one varying. [`flush`](Self::flush)
    /// before the draw changes.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, frustum: &Frustum, corners: &[Vec4], bins: &mut Bins) {
        let shape = Topology::of_polygon(corners.len());
        self.is_coarse = frustum.is_coarse;
        if !corners.iter().all(|&corner| frustum.spares(corner)) {
            self.polygon.load_short(corners.iter().copied());
            self.polygon.cut(frustum);
            return self.keep_polygon(simd, shape, bins);
        }
        let first = self.make_room(simd, shape, corners.len(), bins);
        for (at, corner) in (usize::from(first)..).zip(corners) {
            for (row, value) in self.rows.iter_mut().zip(corner.to_array()) {
                row.0[at % CLUSTER_VERTICES] = value;
            }
        }
        IndexPacket::append(&mut self.groups, 0, &[first, first + 1, first + 2][..corners.len()]);
    }

    /// The place of the first of `count` new vertices.
    #[inline(always)]
    fn make_room<S: Simd>(&mut self, simd: S, shape: Topology, count: usize, bins: &mut Bins) -> u8 {
        if self.vertices + count > CLUSTER_VERTICES || self.shape != Some(shape) {
            self.flush(simd, bins);
        }
        (self.shape, self.vertices) = (Some(shape), self.vertices + count);
        (self.vertices - count) as u8
    }

    #[inline(always)]
    fn keep_polygon<S: Simd>(&mut self, simd: S, shape: Topology, bins: &mut Bins) {
        if self.polygon.corners.len() < shape.vertex_count() {
            return;
        }
        let first = self.make_room(simd, shape, self.polygon.corners.len(), bins);
        for (at, vertex) in (usize::from(first)..).zip(&self.polygon.corners) {
            for (field, (row, &value)) in self.rows.iter_mut().zip(vertex).enumerate() {
                let is_tint = self.polygon.tints.contains(&field);
                row.0[at % CLUSTER_VERTICES] = if is_tint { f32::from_bits(value as u32) } else { value as f32 };
            }
        }
        match shape {
            Topology::Triangle => {
                for last in first + 2..self.vertices as u8 {
                    IndexPacket::append(&mut self.groups, 0, &[first, last - 1, last]);
                }
            }
            _ => IndexPacket::append(&mut self.groups, 0, &[first, first + 1][..shape.vertex_count()]),
        }
    }

    /// Bins what has been gathered.
    #[inline(never)]
    #[simd]
    pub fn flush<S: Simd>(&mut self, simd: S, bins: &mut Bins) {
        let Some(shape) = self.shape.take() else { return };
        let [x, y, w, varyings @ ..] = &self.rows;
        for quarter in 0..std::mem::take(&mut self.vertices).div_ceil(LANES) {
            let point = Vec3x16([x.load(simd, quarter), y.load(simd, quarter), w.load(simd, quarter)]);
            project(&mut self.patch, quarter, point, self.is_coarse);
        }
        if let Some(rows) = bins.add(simd, &self.patch, shape, &self.groups) {
            rows.copy_from_slice(&varyings[..rows.len()]);
        }
        self.groups.clear();
    }
}

/// A point, a line or a convex polygon, and the memory to cut it with.
#[derive(Default)]
pub(crate) struct Cutter {
    pub corners: Vec<Vertex>,
    spare: Vec<Vertex>,
    /// The fields that are whole numbers with a channel in each half.
    tints: Range<usize>,
}

impl Cutter {
    fn load(&mut self, corners: impl Iterator<Item = [f32; 3 + MAX_VARYINGS]>, tints: usize) {
        self.tints = 3..3 + tints;
        self.corners.clear();
        for corner in corners {
            let mut vertex = corner.map(f64::from);
            self.tints.clone().for_each(|field| vertex[field] = corner[field].to_bits().into());
            self.corners.push(vertex);
        }
    }

    /// Takes corners that have one varying.
    pub fn load_short(&mut self, corners: impl Iterator<Item = Vec4>) {
        self.load(corners.map(|corner| std::array::from_fn(|at| if at < 4 { corner[at] } else { 0.0 })), 0);
    }

    /// Cuts at all planes, not only those crossed: a cut at the near plane can end far outside the guard band.
    #[inline(never)]
    pub fn cut(&mut self, frustum: &Frustum) {
        let Self { corners, spare, tints } = self;
        let between = |inner: &Vertex, outer: &Vertex, share: f64| {
            let mix = |from: f64, to: f64| from + (to - from) * share;
            let mut cut: Vertex = std::array::from_fn(|field| mix(inner[field], outer[field]));
            for field in tints.clone() {
                let half = |shift: u32| {
                    let [from, to] = [inner, outer].map(|end| f64::from(end[field] as u32 >> shift & 0xFFFF));
                    (mix(from, to).round() as u32) << shift
                };
                cut[field] = (half(0) | half(16)).into();
            }
            cut
        };
        for plane in set_bits(CUTTING_PLANES as u64) {
            clip_polygon(corners, spare, |vertex| frustum.inside(plane, vertex), between);
        }
    }
}
