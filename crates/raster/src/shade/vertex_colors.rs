//! Gouraud shading in fixed point: interpolating a [`ColorQ15`] that two varyings carry, two channels to an operation.

use fearless_simd::{f32x16, i16x32, i32x16, prelude::*};

use crate::shade::batch::Batch;
use crate::shade::varyings::Corners;
use crate::simd::color::ColorQ15;
use crate::simd::lanes::Lanes;
use crate::simd::words::scale_q15;

impl Batch<'_> {
    /// Replaces each of `blocks` with what `apply` makes of its interpolated vertex colours and its packed pixels. The
    /// colour's two rows of varyings start at `front_row` or at `back_row`, by the side that shows.
    #[inline(always)]
    pub fn apply_vertex_colors<S: Simd>(
        &self,
        simd: S,
        [front_row, back_row]: [usize; 2],
        blocks: &mut [Lanes<i32>],
        apply: impl Fn(ColorQ15<S>, i32x16<S>) -> i32x16<S>,
    ) {
        if self.barycentrics.is_one_triangle {
            let corners = self.corners(0);
            let first_row = if corners.is_back_facing() { back_row } else { front_row };
            if let Some(color) = flat_color(simd, corners, first_row) {
                for block in blocks {
                    *block = apply(color, block.load(simd)).into();
                }
                return;
            }
        }

        self.for_each_block(
            blocks,
            #[inline(always)]
            |corners| channel_pairs(simd, corners, if corners.is_back_facing() { back_row } else { front_row }),
            #[inline(always)]
            |index, [red_blue, green_alpha], block| {
                let [b1, b2] = self.clamped_weights(simd, index, i16::MAX.into());
                let weights = [in_both_halves(b1), in_both_halves(b2)];
                let color = ColorQ15 { red_blue: red_blue.at(weights), green_alpha: green_alpha.at(weights) };
                *block = apply(color, block.load(simd)).into();
            },
        );
    }
}

/// Two channels at corner 0, and how much greater they are at corners 1 and 2.
#[derive(Clone, Copy)]
struct ChannelPair<S: Simd> {
    base: i16x32<S>,
    delta1: i16x32<S>,
    delta2: i16x32<S>,
}

impl<S: Simd> ChannelPair<S> {
    /// From the varying whose bits hold the two channels, at each corner.
    #[inline(always)]
    fn new(simd: S, [a, b, c]: [f32; 3]) -> Self {
        let base: i16x32<S> = f32x16::splat(simd, a).bitcast();
        let second: i16x32<S> = f32x16::splat(simd, b).bitcast();
        let third: i16x32<S> = f32x16::splat(simd, c).bitcast();
        Self { base, delta1: second - base, delta2: third - base }
    }

    /// The channels where corners 1 and 2 have these Q15 barycentric weights.
    #[inline(always)]
    fn at(self, [b1, b2]: [i16x32<S>; 2]) -> i16x32<S> {
        self.base + scale_q15(self.delta1, b1) + scale_q15(self.delta2, b2)
    }
}

/// Red with blue, and green with alpha.
#[inline(always)]
fn channel_pairs<S: Simd>(simd: S, corners: Corners<'_>, first_row: usize) -> [ChannelPair<S>; 2] {
    let rows = &corners.rows[first_row..][..2];
    [ChannelPair::new(simd, corners.read(&rows[0])), ChannelPair::new(simd, corners.read(&rows[1]))]
}

/// The primitive's colour, if it is the same at every corner, as on a flat-shaded or an unlit face.
#[inline(always)]
fn flat_color<S: Simd>(simd: S, corners: Corners<'_>, first_row: usize) -> Option<ColorQ15<S>> {
    let is_flat = |[a, b, c]: [f32; 3]| a.to_bits() == b.to_bits() && a.to_bits() == c.to_bits();
    if !is_flat(corners.values(first_row)) || !is_flat(corners.values(first_row + 1)) {
        return None;
    }
    let [red_blue, green_alpha] = channel_pairs(simd, corners, first_row);
    Some(ColorQ15 { red_blue: red_blue.base, green_alpha: green_alpha.base })
}

/// Weights from 0 to 32,767, truncated and repeated in both halves of their lanes.
#[inline(always)]
fn in_both_halves<S: Simd>(weights: f32x16<S>) -> i16x32<S> {
    let weights: i32x16<S> = weights.to_int();
    (weights | weights << 16).bitcast()
}
