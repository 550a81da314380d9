//! How a caller colours the pixels that primitives win.
//!
//! A shader gets a batch of blocks and works in stages, each a short loop over the batch. Stages combine by calls
//! instead of by generic parameters, so the code grows with their number and not with the product of their options;
//! and the processor overlaps the turns of a short loop, which hides the latency of divisions and texel loads.

use fearless_simd::{f32x16, i16x32, i32x16, prelude::*};

use crate::bin::assembly::SEEN_FROM_BEHIND;
use crate::bin::cluster::{CLUSTER_VERTICES, VaryingRow};
use crate::cover::stamps::Stamp;
use crate::shade::barycentrics::Weighed;
use crate::simd::color::ColorQ15;
use crate::simd::lanes::{Lanes, scale_q15};

/// The most blocks in a batch.
pub const BATCH: usize = 16;

/// Colours pixels.
pub trait Shader: Sync {
    /// If not, the work is spared, and only what is the same all over a primitive may be asked of a [`Batch`].
    const INTERPOLATES: bool = true;

    /// Sets `colors[i]` to the packed RGBA8 pixels (red lowest, alpha straight) of `batch.fragment(simd, i)`.
    /// Lanes that the primitive did not win may be anything.
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]);
}

/// Some 4x4 blocks of pixels, each from one primitive of the same draw.
pub struct Batch<'a> {
    /// The `id` given to [`Bins::begin`](crate::Bins::begin).
    pub draw: u32,
    pub(crate) stamps: &'a [Stamp],
    pub(crate) varyings: &'a [VaryingRow],
    pub(crate) weighed: &'a Weighed,
}

impl<'a> Batch<'a> {
    /// The primitive of one of the blocks.
    #[inline(always)]
    pub fn corners(&self, index: usize) -> Corners<'a> {
        self.own_corners(if self.weighed.is_one_triangle { 0 } else { index })
    }

    #[inline(always)]
    fn own_corners(&self, index: usize) -> Corners<'a> {
        let rows = &self.varyings[self.weighed.first_rows[index % BATCH] as usize..];
        Corners { rows, places: &self.weighed.corners[index % BATCH] }
    }

    /// One of the blocks. Its varyings stay between the values at the corners, even where a pixel's centre lies
    /// outside the primitive, as it may at a smoothed edge.
    #[inline(always)]
    pub fn fragment<S: Simd>(&self, simd: S, index: usize) -> Fragment<'a, S> {
        Fragment { weights: self.inner_weights(simd, index, 1.0), corners: self.corners(index) }
    }

    /// `N` consecutive varyings at each corner of the first `count` blocks' primitives, a block to a lane.
    #[inline(always)]
    pub fn corner_varyings<S: Simd, const N: usize>(&self, simd: S, first: usize, count: usize) -> [[f32x16<S>; N]; 3] {
        let mut found = [[f32x16::splat(simd, 0.0); N]; 3];
        for row in 0..N {
            let mut corners = [Lanes::default(); 3];
            if self.weighed.is_one_triangle {
                for (lanes, value) in corners.iter_mut().zip(self.own_corners(0).values(first + row)) {
                    *lanes = f32x16::splat(simd, value).into();
                }
            } else {
                for index in 0..count.min(BATCH) {
                    for (lanes, value) in corners.iter_mut().zip(self.own_corners(index).values(first + row)) {
                        lanes[index] = value;
                    }
                }
            }
            for (found, lanes) in found.iter_mut().zip(&corners) {
                found[row] = lanes.load(simd);
            }
        }
        found
    }

    #[inline(always)]
    fn weights<S: Simd>(&self, simd: S, index: usize) -> [f32x16<S>; 2] {
        let [first, second] = &self.weighed.weights[index % BATCH];
        [first.load(simd), second.load(simd)]
    }

    /// The weights of a point within the triangle, as shares of `whole`.
    #[inline(always)]
    fn inner_weights<S: Simd>(&self, simd: S, index: usize, whole: f32) -> [f32x16<S>; 2] {
        let [first, second] = self.weights(simd, index);
        let first = (first * whole).max(0.0).min(whole);
        [first, (second * whole).max(0.0).min(f32x16::splat(simd, whole) - first)]
    }

    /// Sets each of `blocks` to two varyings, carried on beyond the primitive's edges as derivatives need.
    #[inline(always)]
    pub(crate) fn extend_pair<S: Simd>(&self, simd: S, first: usize, blocks: &mut [[Lanes<f32>; 2]]) {
        self.each(
            blocks,
            #[inline(always)]
            |corners| corners.ramps::<S, 2>(simd, first),
            #[inline(always)]
            |index, [u, v], block| {
                let weights = self.weights(simd, index);
                *block = [u.at(weights).into(), v.at(weights).into()];
            },
        );
    }

    /// Changes each of `blocks` by its [`ColorQ15`], whose two rows start at `front` or at `back` by the side that shows.
    #[inline(always)]
    pub fn apply_vertex_colors<S: Simd>(
        &self,
        simd: S,
        [front, back]: [usize; 2],
        blocks: &mut [Lanes<i32>],
        apply: impl Fn(ColorQ15<S>, i32x16<S>) -> i32x16<S>,
    ) {
        let first = self.own_corners(0);
        if self.weighed.is_one_triangle
            && let Some(tints) = first.level_tints(simd, if first.is_back_facing() { back } else { front })
        {
            for block in blocks {
                *block = apply(tints, block.load(simd)).into();
            }
            return;
        }
        self.each(
            blocks,
            #[inline(always)]
            |corners| corners.tint_ramps(simd, if corners.is_back_facing() { back } else { front }),
            #[inline(always)]
            |index, ramps, block| {
                let [second, third] = self.inner_weights(simd, index, i16::MAX.into());
                let (second, third): (i32x16<S>, i32x16<S>) = (second.to_int(), third.to_int());
                let (second, third) = ((second | second << 16).bitcast(), (third | third << 16).bitcast());
                let mut tints = ColorQ15([second; 2]);
                for (pair, [base, to_second, to_third]) in tints.0.iter_mut().zip(ramps) {
                    *pair = base + scale_q15(to_second, second) + scale_q15(to_third, third);
                }
                *block = apply(tints, block.load(simd)).into();
            },
        );
    }

    /// Calls `finish` with each block's place, what `prepare` makes of its primitive, and its item of `blocks`.
    #[inline(always)]
    fn each<T, P: Copy>(
        &self,
        blocks: &mut [T],
        prepare: impl Fn(Corners<'a>) -> P,
        finish: impl Fn(usize, P, &mut T),
    ) {
        let count = blocks.len().min(BATCH);
        if self.weighed.is_one_triangle {
            let prepared = prepare(self.own_corners(0));
            for (index, block) in blocks[..count].iter_mut().enumerate() {
                finish(index, prepared, block);
            }
        } else {
            for (index, block) in blocks[..count].iter_mut().enumerate() {
                finish(index, prepare(self.own_corners(index)), block);
            }
        }
    }
}

/// The sixteen pixels of a block, row by row, as one primitive lies over them.
pub struct Fragment<'a, S: Simd> {
    /// The weights of corners 1 and 2.
    weights: [f32x16<S>; 2],
    /// The primitive.
    pub corners: Corners<'a>,
}

impl<S: Simd> Fragment<'_, S> {
    /// `N` consecutive varyings, interpolated.
    #[inline(always)]
    pub fn varyings<const N: usize>(&self, first: usize) -> [f32x16<S>; N] {
        let mut values = [self.weights[0]; N];
        for (value, ramp) in values.iter_mut().zip(self.corners.ramps::<S, N>(self.weights[0].simd, first)) {
            *value = ramp.at(self.weights);
        }
        values
    }
}

/// A value at the corners of each block's primitive, a block to a lane, ready to be interpolated.
#[derive(Clone, Copy, Default)]
pub struct Interpolants([Lanes<f32>; 3]);

impl Interpolants {
    /// From the values at the three corners.
    #[inline(always)]
    pub fn new<S: Simd>([a, b, c]: [f32x16<S>; 3]) -> Self {
        Self([a.into(), (b - a).into(), (c - a).into()])
    }

    /// The value at each pixel of `fragment`, which is the batch's block `index`.
    #[inline(always)]
    pub fn interpolate<S: Simd>(&self, fragment: &Fragment<'_, S>, index: usize) -> f32x16<S> {
        let (simd, [base, second, third]) = (fragment.weights[0].simd, &self.0);
        Ramp([base.splat(simd, index), second.splat(simd, index), third.splat(simd, index)]).at(fragment.weights)
    }
}

/// A varying at the first corner, and how much greater it is at the second and at the third.
#[derive(Clone, Copy)]
struct Ramp<S: Simd>([f32x16<S>; 3]);

impl<S: Simd> Ramp<S> {
    #[inline(always)]
    fn at(self, [second, third]: [f32x16<S>; 2]) -> f32x16<S> {
        second * self.0[1] + (third * self.0[2] + self.0[0])
    }
}

/// The varyings at a primitive's three corners.
#[derive(Clone, Copy)]
pub struct Corners<'a> {
    rows: &'a [VaryingRow],
    places: &'a [u8; 4],
}

impl Corners<'_> {
    /// One varying at each.
    #[inline(always)]
    pub fn values(self, row: usize) -> [f32; 3] {
        self.read(&self.rows[row])
    }

    /// Whether the primitive is a triangle that shows its back.
    #[inline(always)]
    pub fn is_back_facing(self) -> bool {
        self.places[3] & (SEEN_FROM_BEHIND >> 24) as u8 != 0
    }

    #[inline(always)]
    fn read(self, row: &VaryingRow) -> [f32; 3] {
        let at = |corner: usize| row.0[usize::from(self.places[corner]) % CLUSTER_VERTICES];
        [at(0), at(1), at(2)]
    }

    #[inline(always)]
    fn ramps<S: Simd, const N: usize>(self, simd: S, first: usize) -> [Ramp<S>; N] {
        let mut ramps = [Ramp([f32x16::splat(simd, 0.0); 3]); N];
        for (ramp, row) in ramps.iter_mut().zip(&self.rows[first..][..N]) {
            let [a, b, c] = self.read(row);
            let base = f32x16::splat(simd, a);
            *ramp = Ramp([base, f32x16::splat(simd, b) - base, f32x16::splat(simd, c) - base]);
        }
        ramps
    }

    /// The same for the two rows of [`ColorQ15`].
    #[inline(always)]
    fn tint_ramps<S: Simd>(self, simd: S, first: usize) -> [[i16x32<S>; 3]; 2] {
        let mut ramps = [[i16x32::splat(simd, 0); 3]; 2];
        for (ramp, row) in ramps.iter_mut().zip(&self.rows[first..][..2]) {
            for (pair, value) in ramp.iter_mut().zip(self.read(row)) {
                *pair = f32x16::splat(simd, value).bitcast();
            }
            *ramp = [ramp[0], ramp[1] - ramp[0], ramp[2] - ramp[0]];
        }
        ramps
    }

    /// The tints, if they are the same at every corner, as on a flat or an unlit face.
    #[inline(always)]
    fn level_tints<S: Simd>(self, simd: S, first: usize) -> Option<ColorQ15<S>> {
        let is_level = |[a, b, c]: [f32; 3]| a.to_bits() == b.to_bits() && a.to_bits() == c.to_bits();
        let [[red_blue, ..], [green_alpha, ..]] = self.tint_ramps(simd, first);
        (is_level(self.values(first)) && is_level(self.values(first + 1))).then_some(ColorQ15([red_blue, green_alpha]))
    }
}
