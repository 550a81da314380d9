//! The fog unit, which fades a pixel's colour towards the fog's.

use fearless_simd::{i32x16, prelude::*, u16x32};
use rastrum_raster::simd::{LANES, Lanes, lookup64};

use crate::color::packed::{ALPHA, Channels, RGB, alpha, pack_rgb};
use crate::fbi::depth::depth_code;
use crate::setup::planes::Iterators;
use crate::setup::vertex::parameter;
use crate::state::drawing::State;
use crate::state::modes::Fog;

/// A draw's fog. Its *input* at a pixel is the amount of fog from 0 to 255, or for table fog the [`depth_code`] of w.
#[derive(Clone)]
pub(crate) struct FogUnit {
    mode: Fog,
    /// The packed colour that full fog gives.
    color: i32,
    /// The bytes of the pixel's own colour that take part.
    pixel_bytes: i32,
    /// For each entry: the amount in the low byte, and in the next byte four times the rise to the next entry. As on
    /// the board, a rise of 64 or more overflows.
    table: [Lanes<i32>; 4],
}

impl FogUnit {
    pub fn new(state: &State, amounts: &[u8; 64]) -> Self {
        let mut table = [Lanes::default(); 4];
        if state.fog == Fog::Table {
            for (entry, &amount) in amounts.iter().enumerate() {
                let rise = amounts.get(entry + 1).map_or(0, |next| next.wrapping_sub(amount) << 2);
                table[entry / LANES][entry % LANES] = i32::from_le_bytes([amount, rise, 0, 0]);
            }
        }
        Self {
            mode: state.fog,
            color: if state.fog_omits_fog_color { 0 } else { pack_rgb(state.fog_color) },
            pixel_bytes: if state.fog_omits_pixel_color { 0 } else { RGB },
            table,
        }
    }

    /// Stores the fog input of a triangle's pixels, unless fog is off.
    #[inline(always)]
    pub fn iterate_input<S: Simd>(&self, iterators: Iterators<'_, S>, input: &mut Lanes<i32>) {
        match self.mode {
            Fog::Off => {}
            Fog::IteratedAlpha => *input = iterators.channel(parameter::ALPHA).into(),
            Fog::Table => *input = depth_code(iterators.value(parameter::OOW)).into(),
            Fog::IteratedZ => *input = (iterators.z() >> 8).into(),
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
        let amount = if self.mode == Fog::Table { self.look_up(input.load(simd)) } else { input.load(simd) };
        let amount: u16x32<S> = (amount | amount << 16).bitcast();
        let pixel = Channels::unpack(colors & self.pixel_bytes);
        let fog = Channels::unpack(i32x16::splat(simd, self.color));
        pixel.lerp(fog, Channels { red_blue: amount, green_alpha: amount }).pack() | (colors & ALPHA)
    }

    /// The amount of fog at a w. The code's top six bits choose an entry, and the next eight interpolate from it.
    #[inline(always)]
    fn look_up<S: Simd>(&self, w_code: i32x16<S>) -> i32x16<S> {
        let entry = lookup64(&self.table, w_code >> 10);
        let fraction = w_code >> 2 & 0xFF;
        let amount = entry & 0xFF;
        let rise = entry >> 8;
        (amount + ((rise * fraction) >> 10)).min(255)
    }
}
