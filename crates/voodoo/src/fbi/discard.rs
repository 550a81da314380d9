//! The two tests that discard pixels by their colour: the chroma key and the alpha test.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::color::packed::{RGB, alpha, pack_rgb};
use crate::fbi::comparison::Comparison;
use crate::state::drawing::State;
use crate::state::modes::Compare;

/// The packed colour that is transparent, if there is one.
#[derive(Clone, Copy)]
pub(crate) struct ChromaKey(Option<i32>);

impl ChromaKey {
    pub fn new(state: &State) -> Self {
        Self(state.is_keyed.then_some(pack_rgb(state.chroma_key)))
    }

    /// A bit for each pixel that is kept. `other` is the other input of the colour combine, not its result.
    #[inline(always)]
    pub fn test<S: Simd>(self, other: i32x16<S>) -> u16 {
        match self.0 {
            Some(key) => !(other & RGB).simd_eq(key).to_bitmask() as u16,
            None => u16::MAX,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct AlphaTest {
    /// None if every pixel passes.
    comparison: Option<Comparison>,
    reference: i32,
}

impl AlphaTest {
    pub fn new(state: &State) -> Self {
        Self {
            comparison: (state.alpha_test != Compare::Always).then(|| Comparison::new(state.alpha_test)),
            reference: state.alpha_reference.into(),
        }
    }

    /// Those of `pixels` whose packed `colors` pass.
    #[inline(always)]
    pub fn test<S: Simd>(self, colors: i32x16<S>, pixels: mask32x16<S>) -> mask32x16<S> {
        match self.comparison {
            Some(comparison) => pixels & comparison.test(alpha(colors), i32x16::splat(colors.simd, self.reference)),
            None => pixels,
        }
    }
}
