//! The two tests that discard pixels by their colour: the chroma key and the alpha test.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::color::chroma::ChromaTest;
use crate::color::packed::alpha;
use crate::fbi::comparison::Comparison;
use crate::state::drawing::State;
use crate::state::modes::Compare;

/// The colours that are transparent, if there are any.
#[derive(Clone, Copy)]
pub(crate) struct ChromaKey(Option<ChromaTest>);

impl ChromaKey {
    pub fn new(state: &State) -> Self {
        let key = state.is_keyed.then(|| ChromaTest::key(state.chroma_key));
        Self(ChromaTest::range(state.chroma_key, state.chroma_range).or(key))
    }

    pub fn is_enabled(self) -> bool {
        self.0.is_some()
    }

    /// A bit for each pixel that is kept. `other` is the other input of the colour combine, not its result.
    #[inline(always)]
    pub fn test<S: Simd>(self, other: i32x16<S>) -> u16 {
        match self.0 {
            Some(chroma) => !chroma.matches(other).to_bitmask() as u16,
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
