//! The fog unit, which fades a pixel's colour towards the fog's.

use fearless_simd::{i32x16, prelude::*, u16x8, u16x16, u16x32};
use rastrum_raster::simd::{Lanes, widen_words};

use crate::color::packed::{ALPHA, Channels, RGB, alpha, pack_rgb};
use crate::color::planar::{self, Channel};
use crate::fbi::depth::depth_code;
use crate::setup::planes::Iterators;
use crate::setup::vertex::parameter;
use crate::state::drawing::State;
use crate::state::modes::Fog;

const ENTRIES: usize = 64;
/// How many consecutive entries one byte shuffle reaches.
const WINDOW: usize = 8;

/// A draw's fog. Its *input* at a pixel is the amount of fog from 0 to 255, or for table fog the [`depth_code`] of w.
#[derive(Clone)]
pub(crate) struct FogUnit {
    mode: Fog,
    /// The [`parameter`] that holds 1/w for table fog.
    oow: usize,
    /// The colour that full fog gives.
    color: [u8; 3],
    /// Whether the pixel's own colour counts as black.
    omits_pixel_color: bool,
    /// For each entry: the amount in the low byte, and in the high byte four times the rise to the next entry. As on
    /// the board, a rise of 64 or more overflows.
    table: [u16; ENTRIES],
}

impl FogUnit {
    pub fn new(state: &State, amounts: &[u8; ENTRIES]) -> Self {
        let mut table = [0; ENTRIES];
        if state.fog == Fog::Table {
            for (entry, &amount) in amounts.iter().enumerate() {
                let rise = amounts.get(entry + 1).map_or(0, |next| next.wrapping_sub(amount) << 2);
                table[entry] = u16::from_le_bytes([amount, rise]);
            }
        }
        Self {
            mode: state.fog,
            oow: if state.has_fog_coordinate { parameter::FOG } else { parameter::OOW },
            color: if state.fog_omits_fog_color { [0; 3] } else { state.fog_color },
            omits_pixel_color: state.fog_omits_pixel_color,
            table,
        }
    }

    /// The fog input of a triangle's pixels, unless fog is off.
    #[inline(always)]
    pub fn iterated_input<S: Simd>(&self, iterators: Iterators<'_, S>) -> Option<i32x16<S>> {
        match self.mode {
            Fog::Off => None,
            Fog::IteratedAlpha => Some(iterators.channel(parameter::ALPHA)),
            Fog::Table => Some(depth_code(iterators.value(self.oow))),
            Fog::IteratedZ => Some(iterators.z() >> 8),
        }
    }

    /// The fog input of pixels that are written directly, whose `depth` stands for both z and w.
    #[inline(always)]
    pub fn direct_input<S: Simd>(&self, colors: i32x16<S>, depth: i32x16<S>) -> i32x16<S> {
        match self.mode {
            Fog::IteratedAlpha => alpha(colors),
            Fog::IteratedZ => depth >> 8,
            Fog::Table | Fog::Off => depth,
        }
    }

    /// Fogs packed colours. Their alpha is unchanged.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, colors: i32x16<S>, input: &Lanes<i32>) -> i32x16<S> {
        if self.mode == Fog::Off {
            return colors;
        }
        let simd = colors.simd;
        let amount = widen_words(simd, &self.amount(input.load(simd)));
        let amount: u16x32<S> = (amount | amount << 16).bitcast();
        let pixel = Channels::unpack(colors & if self.omits_pixel_color { 0 } else { RGB });
        let fog = Channels::unpack(i32x16::splat(simd, pack_rgb(self.color)));
        pixel.lerp(fog, Channels { red_blue: amount, green_alpha: amount }).pack() | (colors & ALPHA)
    }

    /// Fogs the red, green and blue of a triangle's pixels.
    #[inline(always)]
    pub fn apply_planar<S: Simd>(&self, mut colors: [Channel<S>; 3], iterators: Iterators<'_, S>) -> [Channel<S>; 3] {
        let Some(input) = self.iterated_input(iterators) else { return colors };
        let amount = self.amount(input);
        // The two weights add up to 256.
        let fog_weight = amount + 1;
        let pixel_weight = (amount ^ 0xFF) & if self.omits_pixel_color { 0 } else { 0xFF };
        for (channel, fog) in colors.iter_mut().zip(self.color) {
            *channel = (*channel * pixel_weight + fog_weight * u16::from(fog)) >> 8;
        }
        colors
    }

    /// The amount of fog, from 0 to 255.
    #[inline(always)]
    fn amount<S: Simd>(&self, input: i32x16<S>) -> u16x16<S> {
        if self.mode != Fog::Table {
            return planar::narrow(input);
        }
        // The code's top six bits choose an entry, and the next eight interpolate from it.
        let position = planar::narrow(input >> 2);
        let entry = self.look_up(position >> 8);
        let rise = entry >> 8;
        ((entry & 0xFF) + ((rise * (position & 0xFF)) >> 10)).min(255)
    }

    /// The table's entry at each of `indices`.
    #[inline(always)]
    fn look_up<S: Simd>(&self, indices: u16x16<S>) -> u16x16<S> {
        // A window spans a factor of four in w, which a block seldom exceeds.
        let first = usize::from(indices[0]).saturating_sub(WINDOW / 2).min(ENTRIES - WINDOW);
        let in_window = indices - first as u16;
        if in_window.simd_lt(WINDOW as u16).all_true() {
            let window = u16x8::from_slice(indices.simd, &self.table[first..first + WINDOW]);
            let byte_indices = in_window * 0x0202 + 0x0100;
            window.combine(window).swizzle_dyn_within_blocks(byte_indices.to_bytes())
        } else {
            u16x16::load_array(indices.simd, self.look_up_scattered(*indices))
        }
    }

    #[cold]
    #[inline(never)]
    fn look_up_scattered(&self, indices: [u16; 16]) -> [u16; 16] {
        indices.map(|index| self.table[usize::from(index) % ENTRIES])
    }
}
