//! The form in which vertices arrive: clusters, small enough to be indexed with register permutes.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::screen::{GUARD_BAND, MAX_SIDE, SUBPIXELS};
use crate::simd::lanes::LANES;

/// The most vertices in a [`ScreenCluster`].
pub const CLUSTER_VERTICES: usize = 64;

/// Vectors in a [`VaryingRow`].
pub(crate) const CLUSTER_CHUNKS: usize = CLUSTER_VERTICES / LANES;

/// The snapped x and y of a vertex that is not finite, or lies beyond the guard band. It is far enough from the ends of
/// `i32` for nothing to wrap it round.
pub(crate) const UNUSABLE: i32 = -(1 << 30);

/// One value for each vertex of a cluster.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct VaryingRow(pub [f32; CLUSTER_VERTICES]);

impl Default for VaryingRow {
    fn default() -> Self {
        Self([0.0; CLUSTER_VERTICES])
    }
}

impl VaryingRow {
    /// The values of the sixteen vertices from `16 * chunk`.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, chunk: usize) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0.as_chunks().0[chunk % CLUSTER_CHUNKS])
    }

    /// Sets the values of the sixteen vertices from `16 * chunk`.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, chunk: usize, values: f32x16<S>) {
        self.0.as_chunks_mut().0[chunk % CLUSTER_CHUNKS] = values.to_array();
    }
}

/// The screen positions of up to 64 vertices.
#[derive(Clone, Default)]
pub struct ScreenCluster {
    /// In subpixels, as the bits of `i32`s.
    pub(crate) x: VaryingRow,
    /// In subpixels, as the bits of `i32`s.
    pub(crate) y: VaryingRow,
    pub(crate) depth: VaryingRow,
}

impl ScreenCluster {
    /// Sets the positions of the sixteen vertices from `16 * chunk`, snapping `x` and `y` to 1/256 pixel. A primitive
    /// is dropped if one of its vertices is not finite or lies beyond the [`GUARD_BAND`].
    #[inline(always)]
    pub fn set_positions<S: Simd>(&mut self, chunk: usize, x: f32x16<S>, y: f32x16<S>, depth: f32x16<S>) {
        const MIDDLE: f32 = (MAX_SIDE / 2) as f32;
        const REACH: f32 = MIDDLE + GUARD_BAND as f32;
        let is_usable = (x - MIDDLE).abs().simd_le(REACH) & (y - MIDDLE).abs().simd_le(REACH) & depth.is_finite();
        let unusable = i32x16::splat(x.simd, UNUSABLE);
        self.x.store(chunk, is_usable.select(snap(x), unusable).bitcast());
        self.y.store(chunk, is_usable.select(snap(y), unusable).bitcast());
        self.depth.store(chunk, depth);
    }
}

/// Pixels to the nearest subpixel.
#[inline(always)]
fn snap<S: Simd>(pixels: f32x16<S>) -> i32x16<S> {
    (pixels * SUBPIXELS as f32).round_ties_even().to_int()
}
