//! Sixteen values in memory, and small helpers that every kernel uses.

use std::ops::{Deref, DerefMut};

use fearless_simd::{f32x16, i32x16, prelude::*};

/// The width of every kernel: triangles in a packet, and pixels in a block.
pub const LANES: usize = 16;

/// Each lane's own index.
pub(crate) const LANE_INDICES: Lanes<i32> = Lanes([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

/// One vector's worth of values, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Lanes<T>(pub [T; LANES]);

impl<T> Deref for Lanes<T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Lanes<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

macro_rules! impl_vector_conversions {
    ($element:ty, $vector:ident) => {
        impl Lanes<$element> {
            /// The values as a vector.
            #[inline(always)]
            pub fn load<S: Simd>(&self, simd: S) -> $vector<S> {
                $vector::load_array_ref(simd, &self.0)
            }

            /// One of the values, in every lane of a vector.
            #[inline(always)]
            pub fn splat<S: Simd>(&self, simd: S, lane: usize) -> $vector<S> {
                $vector::splat(simd, self.0[lane % LANES])
            }
        }

        impl<S: Simd> From<$vector<S>> for Lanes<$element> {
            #[inline(always)]
            fn from(vector: $vector<S>) -> Self {
                Self(vector.to_array())
            }
        }
    };
}
impl_vector_conversions!(f32, f32x16);
impl_vector_conversions!(i32, i32x16);

/// The positions of the bits set in `bits`, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Whether sixteen lanes are one register. Only then does [`lookup64`](crate::simd::lookup64) beat loading the lanes
/// one by one: with AVX2's permutes, a textured interior measured a tenth slower.
#[inline(always)]
pub(crate) fn is_one_register<S: Simd>(simd: S) -> bool {
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        fearless_simd::Level::Avx512(_) => true,
        _ => false,
    }
}

/// Integers as the nearest floats.
#[inline(always)]
pub(crate) fn to_float<S: Simd>(values: i32x16<S>) -> f32x16<S> {
    values.to_float()
}

/// The greater of `values` and `floor`, and `floor` where a value is NaN. That is what x86's `max` gives; the
/// plain maximum of other instruction sets differs from it on NaN.
#[inline(always)]
pub fn at_least<S: Simd>(values: f32x16<S>, floor: f32x16<S>) -> f32x16<S> {
    cfg_select! {
        target_arch = "x86_64" => values.max(floor),
        all(target_arch = "wasm32", target_feature = "simd128") => {
            super::wasm::at_least(*values, *floor).simd_into(values.simd)
        }
        _ => values.simd_gt(floor).select(values, floor),
    }
}
