//! Any of the eight comparison functions as one subtraction and one unsigned comparison, with no branch.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::state::modes::Compare;

/// Farther from zero than any difference of two 16-bit values.
const FAR: i32 = 1 << 20;

/// A [`Compare`] of 16-bit values, as the range of their differences that passes.
#[derive(Clone, Copy)]
pub(super) struct Comparison {
    first: i32,
    /// How many differences after `first` pass too.
    length: u32,
}

impl Comparison {
    pub fn new(compare: Compare) -> Self {
        match compare {
            Compare::Never => Self::passing(FAR, FAR),
            Compare::Less => Self::passing(-FAR, -1),
            Compare::Equal => Self::passing(0, 0),
            Compare::LessOrEqual => Self::passing(-FAR, 0),
            Compare::Greater => Self::passing(1, FAR),
            // Upwards from 1, and round through the negative numbers.
            Compare::NotEqual => Self::passing(1, -1),
            Compare::GreaterOrEqual => Self::passing(0, FAR),
            Compare::Always => Self::passing(-FAR, FAR),
        }
    }

    fn passing(first: i32, last: i32) -> Self {
        Self { first, length: (last - first) as u32 }
    }

    /// The lanes in which `value` passes against `reference`.
    #[inline(always)]
    pub fn test<S: Simd>(self, value: i32x16<S>, reference: i32x16<S>) -> mask32x16<S> {
        (value - self.first - reference).cast_unsigned().simd_le(self.length)
    }
}
