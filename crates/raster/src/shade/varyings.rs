//! Varyings: reading their values at a primitive's corners, and interpolating them over a block.

use fearless_simd::{f32x16, prelude::*};

use crate::bin::cluster::VaryingRow;
use crate::bin::packet::IndexWord;
use crate::simd::lanes::Lanes;

/// The varyings at a primitive's three corners.
#[derive(Clone, Copy)]
pub struct Corners<'a> {
    /// The rows from the first of the primitive's cluster on.
    pub(crate) rows: &'a [VaryingRow],
    pub(crate) index_word: &'a IndexWord,
}

impl Corners<'_> {
    /// One varying at each corner.
    #[inline(always)]
    pub fn values(self, row: usize) -> [f32; 3] {
        self.read(&self.rows[row])
    }

    /// Whether the primitive is a triangle that shows its back.
    #[inline(always)]
    pub fn is_back_facing(self) -> bool {
        self.index_word.is_back_facing()
    }

    #[inline(always)]
    pub(crate) fn read(self, row: &VaryingRow) -> [f32; 3] {
        let word = self.index_word;
        [row.0[word.vertex(0)], row.0[word.vertex(1)], row.0[word.vertex(2)]]
    }

    /// `N` consecutive varyings, ready to be interpolated.
    #[inline(always)]
    pub(crate) fn interpolants<S: Simd, const N: usize>(self, simd: S, first_row: usize) -> [Interpolant<S>; N] {
        let zero = f32x16::splat(simd, 0.0);
        let mut interpolants = [Interpolant { base: zero, delta1: zero, delta2: zero }; N];
        for (interpolant, row) in interpolants.iter_mut().zip(&self.rows[first_row..][..N]) {
            let [a, b, c] = self.read(row);
            *interpolant = Interpolant::new([f32x16::splat(simd, a), f32x16::splat(simd, b), f32x16::splat(simd, c)]);
        }
        interpolants
    }
}

/// The sixteen pixels of a block, row by row, as one primitive lies over them.
pub struct Fragment<'a, S: Simd> {
    /// The barycentric weights of corners 1 and 2.
    pub(crate) weights: [f32x16<S>; 2],
    /// The primitive.
    pub corners: Corners<'a>,
}

impl<S: Simd> Fragment<'_, S> {
    /// `N` consecutive varyings, interpolated.
    #[inline(always)]
    pub fn varyings<const N: usize>(&self, first_row: usize) -> [f32x16<S>; N] {
        let simd = self.weights[0].simd;
        let mut values = [f32x16::splat(simd, 0.0); N];
        for (value, interpolant) in values.iter_mut().zip(self.corners.interpolants::<S, N>(simd, first_row)) {
            *value = interpolant.at(self.weights);
        }
        values
    }
}

/// A value at corner 0, and how much greater it is at corners 1 and 2.
#[derive(Clone, Copy)]
pub(crate) struct Interpolant<S: Simd> {
    base: f32x16<S>,
    delta1: f32x16<S>,
    delta2: f32x16<S>,
}

impl<S: Simd> Interpolant<S> {
    #[inline(always)]
    fn new([a, b, c]: [f32x16<S>; 3]) -> Self {
        Self { base: a, delta1: b - a, delta2: c - a }
    }

    /// The value where corners 1 and 2 have these barycentric weights.
    #[inline(always)]
    pub fn at(self, [b1, b2]: [f32x16<S>; 2]) -> f32x16<S> {
        b1 * self.delta1 + (b2 * self.delta2 + self.base)
    }
}

/// A value that a shader has computed at the corners of some primitives, one to a lane, ready to be
/// interpolated.
#[derive(Clone, Copy, Default)]
pub struct Interpolants {
    base: Lanes<f32>,
    delta1: Lanes<f32>,
    delta2: Lanes<f32>,
}

impl Interpolants {
    /// From the values at the three corners.
    #[inline(always)]
    pub fn new<S: Simd>(corners: [f32x16<S>; 3]) -> Self {
        let Interpolant { base, delta1, delta2 } = Interpolant::new(corners);
        Self { base: base.into(), delta1: delta1.into(), delta2: delta2.into() }
    }

    /// The value at each pixel of `fragment`, whose primitive is in lane `index`.
    #[inline(always)]
    pub fn interpolate<S: Simd>(&self, fragment: &Fragment<'_, S>, index: usize) -> f32x16<S> {
        let simd = fragment.weights[0].simd;
        let interpolant = Interpolant {
            base: self.base.splat(simd, index),
            delta1: self.delta1.splat(simd, index),
            delta2: self.delta2.splat(simd, index),
        };
        interpolant.at(fragment.weights)
    }
}
