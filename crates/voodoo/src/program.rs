//! A state, worked out into what the stages of the pipeline need.

use std::sync::Arc;

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use rastrum_raster::simd::{LANES, Lanes};

use crate::combine::Combiner;
use crate::pixels::{ALPHA, Passing, RGB};
use crate::planes::{Iterators, field};
use crate::sample::Unit;
use crate::screen::Block;
use crate::shortcut::Shortcut;
use crate::texture::Texture;
use crate::{Blend, Compare, DepthMode, Fog, Local, Mipmap, Other, State};

/// How one draw's pixels are made.
#[derive(Clone)]
pub struct Program {
    pub(crate) state: State,
    /// Those in use, in the order in which they run.
    pub(crate) units: [Option<Unit>; 2],
    pub(crate) combiner: Combiner,
    pub(crate) depth: DepthTest,
    /// The bytes of the local input that are iterated, constant and depth.
    pub(crate) local: [i32; 3],
    /// The bytes of the other input that are iterated, texture and constant.
    pub(crate) other: [i32; 3],
    /// Each entry of the fog table, with four times its rise to the next in the second byte.
    pub(crate) fog_table: [Lanes<i32>; 4],
    pub(crate) has_alpha_buffer: bool,
    pub(crate) blends: bool,
    /// Whether pixels may yet be dropped after their depth is known, so that it has to wait for their colour.
    pub(crate) is_late: bool,
    /// For the commonest states, which need only one stage.
    pub(crate) shortcut: Option<Shortcut>,
    /// Whether its pixels count only as written.
    pub(crate) is_clear: bool,
}

impl Program {
    /// `texture` gives the texture of each unit that turns out to be needed.
    pub fn new(state: &State, fog_table: &[u8; 64], mut texture: impl FnMut(usize) -> Arc<Texture>) -> Self {
        let (mut local, mut other) = ([0; 3], [0; 3]);
        for (combine, bytes) in [(state.color_combine, RGB), (state.alpha_combine, ALPHA)] {
            local[if combine.local == Local::Depth && bytes == RGB { Local::Constant } else { combine.local }
                as usize] |= bytes;
            other[combine.other as usize] |= bytes;
        }
        let combiner = Combiner::new(state.color_combine, state.alpha_combine);
        let reads_other = combiner.reads_other() || state.is_keyed;
        let is_textured =
            (other[Other::Texture as usize] != 0 && reads_other) || combiner.reads_extras() || state.alpha_picks_local;

        let combiners = state.tmus.map(|tmu| Combiner::new(tmu.color_combine, tmu.alpha_combine));
        let first_passes_on = combiners[0].passes_on(true);
        let is_used = [
            is_textured && (!first_passes_on || state.tmus[0].blends_levels),
            is_textured && combiners[0].reads_other(),
        ];
        let units = [1, 0].map(|number| {
            let tmu = state.tmus[number];
            is_used[number].then(|| Unit {
                tmu,
                texture: texture(number),
                combiner: combiners[number],
                set: usize::from(number == 1 && (state.has_second_coordinates || first_passes_on)),
                oow: (0..=number)
                    .rfind(|&unit| state.tmus[unit].has_own_w)
                    .map_or(field::OOW, |unit| field::SOW[unit] + 2),
                dithers_lod: tmu.mipmap == Mipmap::NearestDithered && state.allows_mipmap_dither,
            })
        });

        let mut entries = [Lanes::default(); 4];
        for (at, &amount) in fog_table.iter().enumerate().take(if state.fog == Fog::Table { 64 } else { 0 }) {
            let rise = fog_table.get(at + 1).map_or(0, |next| next.wrapping_sub(amount) << 2);
            entries[at / LANES][at % LANES] = i32::from_le_bytes([amount, rise, 0, 0]);
        }
        let has_alpha_buffer = state.has_alpha_buffer && state.depth_mode == DepthMode::Off;
        let mut program = Self {
            state: *state,
            units,
            combiner,
            depth: DepthTest::new(state),
            local,
            other,
            fog_table: entries,
            has_alpha_buffer,
            blends: state.blend != [Blend::One, Blend::Zero] || has_alpha_buffer,
            is_late: state.is_keyed || state.alpha_test != Compare::Always || has_alpha_buffer,
            shortcut: None,
            is_clear: false,
        };
        program.shortcut = Shortcut::of(state).filter(|_| program.is_opaque());
        program
    }

    /// The mode of depth, if it is tested early and written, with no bias.
    pub(crate) fn plain_depth(&self) -> Option<DepthMode> {
        let State { depth_mode, depth_bias, writes_aux, .. } = self.state;
        let is_plain =
            matches!(depth_mode, DepthMode::Z | DepthMode::W) && depth_bias == 0 && writes_aux && !self.is_late;
        is_plain.then_some(depth_mode)
    }

    /// Whether its pixels hide all that was drawn there before.
    pub(crate) fn is_opaque(&self) -> bool {
        !self.is_late && !self.blends && self.state.writes_color
    }
}

/// How a draw treats depth: small, so that a loop can keep it in registers.
#[derive(Clone, Copy)]
pub(crate) struct DepthTest {
    is_w: bool,
    is_against_bias: bool,
    writes: bool,
    bias: i16,
    passing: Passing,
}

impl DepthTest {
    fn new(state: &State) -> Self {
        Self {
            is_w: matches!(state.depth_mode, DepthMode::W | DepthMode::WAgainstBias),
            is_against_bias: matches!(state.depth_mode, DepthMode::ZAgainstBias | DepthMode::WAgainstBias),
            writes: state.writes_aux,
            bias: state.depth_bias,
            passing: state.depth_test.range(),
        }
    }

    /// The same test, for a caller who knows that it is plain.
    #[inline(always)]
    pub fn as_plain(self, is_w: bool) -> Self {
        Self { is_w, is_against_bias: false, writes: true, bias: 0, ..self }
    }

    /// What the depth buffer would hold for a triangle, before the bias.
    #[inline(always)]
    pub fn of<S: Simd>(self, iterators: Iterators<'_, S>) -> i32x16<S> {
        if self.is_w { depth_code(iterators.at(field::OOW)) } else { iterators.whole(field::OOZ, u16::MAX) }
    }

    /// Which of `covered` pass. Of those, the ones in `kept` write their depth.
    #[inline(always)]
    pub fn apply<S: Simd>(
        self,
        depth: i32x16<S>,
        stored: &mut Block,
        covered: mask32x16<S>,
        kept: mask32x16<S>,
    ) -> mask32x16<S> {
        let (mut tested, mut written) = (depth, depth);
        if self.is_against_bias {
            tested = i32x16::splat(depth.simd, i32::from(self.bias as u16));
        } else if self.bias != 0 {
            written = (depth + i32::from(self.bias)).max(0).min(0xFFFF);
            tested = written;
        }
        let passed = covered & self.passing.test(tested, stored.load(depth.simd));
        if self.writes {
            stored.store(written, passed & kept);
        }
        passed
    }
}

/// The board's 16-bit float of w, which is the top bits of the `f32` 1/w counted down from 1.
#[inline(always)]
pub fn depth_code<S: Simd>(oow: f32x16<S>) -> i32x16<S> {
    // Shifted without its sign, a negative number is above 1 and so gives 0.
    let top: i32x16<S> = (oow.bitcast::<i32x16<S>>().cast_unsigned() >> 11).bitcast();
    (-top + (127 << 12)).max(0).min(0xFFFF)
}
