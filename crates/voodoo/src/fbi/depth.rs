//! The depth test, against a Z buffer or a W buffer.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use crate::fbi::comparison::Comparison;
use crate::framebuffer::block::Block;
use crate::setup::planes::Iterators;
use crate::setup::vertex::parameter;
use crate::state::drawing::State;
use crate::state::modes::DepthMode;

/// What the depth buffer holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DepthFormat {
    /// The integer part of the iterated `ooz`.
    Z,
    /// The [`depth_code`] of the iterated `oow`.
    W,
}

/// A draw's depth test. It is small, so that a loop can keep it in registers.
#[derive(Clone, Copy)]
pub(crate) struct DepthTest {
    format: DepthFormat,
    /// Whether the bias is compared with the buffer, in place of the pixel's depth.
    compares_bias: bool,
    writes: bool,
    bias: i16,
    comparison: Comparison,
}

impl DepthTest {
    /// The test that `state` asks for. The caller skips it if depth buffering is off.
    pub fn new(state: &State) -> Self {
        let format = match state.depth_mode {
            DepthMode::Off | DepthMode::Z | DepthMode::ZAgainstBias => DepthFormat::Z,
            DepthMode::W | DepthMode::WAgainstBias => DepthFormat::W,
        };
        Self {
            format,
            compares_bias: matches!(state.depth_mode, DepthMode::ZAgainstBias | DepthMode::WAgainstBias),
            writes: state.writes_aux,
            bias: state.depth_bias,
            comparison: Comparison::new(state.depth_test),
        }
    }

    /// The format, if the test is *plain*: it compares the pixel's own depth, with no bias, and writes it.
    pub fn plain_format(self) -> Option<DepthFormat> {
        let is_plain = !self.compares_bias && self.bias == 0 && self.writes;
        is_plain.then_some(self.format)
    }

    /// Restates a [plain](Self::plain_format) test with constants, so that the compiler drops the other cases.
    #[inline(always)]
    pub fn assume_plain(self, format: DepthFormat) -> Self {
        Self { format, compares_bias: false, writes: true, bias: 0, comparison: self.comparison }
    }

    /// Each pixel's depth in the buffer's format, before the bias.
    #[inline(always)]
    pub fn depth<S: Simd>(self, iterators: Iterators<'_, S>) -> i32x16<S> {
        match self.format {
            DepthFormat::Z => iterators.z(),
            DepthFormat::W => depth_code(iterators.value(parameter::OOW)),
        }
    }

    /// Returns the `covered` pixels that pass against `buffer`, and writes the depth of those that are also `writable`.
    #[inline(always)]
    pub fn apply<S: Simd>(
        self,
        mut depth: i32x16<S>,
        buffer: &mut Block,
        covered: mask32x16<S>,
        writable: mask32x16<S>,
    ) -> mask32x16<S> {
        let simd = depth.simd;
        let mut compared = depth;
        if self.compares_bias {
            compared = i32x16::splat(simd, i32::from(self.bias as u16));
        } else if self.bias != 0 {
            depth = (depth + i32::from(self.bias)).max(0).min(0xFFFF);
            compared = depth;
        }
        let passed = covered & self.comparison.test(compared, buffer.load(simd));
        if self.writes {
            buffer.store(depth, passed & writable);
        }
        passed
    }
}

/// The board's 16-bit float of w, from 1/w: 0 at a w of 1, and 65,535 at 65,536 and beyond.
///
/// It has four bits of exponent and twelve of mantissa, and is the top bits of the `f32` 1/w counted down from 1.
#[inline(always)]
pub fn depth_code<S: Simd>(oow: f32x16<S>) -> i32x16<S> {
    const MANTISSA_BITS: u32 = 12;
    const ONE: i32 = 127 << MANTISSA_BITS;
    // Shifted without its sign, a negative number is above 1 and so gives 0.
    let top_bits: i32x16<S> = (oow.bitcast::<i32x16<S>>().cast_unsigned() >> (23 - MANTISSA_BITS)).bitcast();
    (-top_bits + ONE).max(0).min(0xFFFF)
}
