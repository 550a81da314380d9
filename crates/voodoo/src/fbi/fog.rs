//! The fog unit, which fades a pixel's colour towards the fog's.

use fearless_simd::{i32x16, prelude::*, u16x8, u16x16, u16x32};
use rastrum_raster::simd::{Lanes, widen_words};

use crate::color::packed::{ALPHA, Channels, RGB, alpha, pack_rgb};
use crate::color::planar::{self, Channel, Words};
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

/// The [`WINDOW`] entries of the table from `first` on. They span a factor of four in w, which a block seldom exceeds.
#[derive(Clone, Copy)]
struct FogWindow {
    first: u16,
}

/// A [`FogUnit`]'s constants, for planar colours.
#[derive(Clone, Copy)]
pub(crate) struct PlanarFog<S: Simd> {
    color: [Channel<S>; 3],
    /// Zero if the pixel's own colour counts as black.
    pixel_mask: u16x16<S>,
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
        let mut amounts = [*planar::narrow(self.short_input(input.load(simd)))];
        self.find_amounts(simd, &mut amounts);
        let amount = widen_words(simd, &amounts[0]);
        let amount: u16x32<S> = (amount | amount << 16).bitcast();
        let pixel = Channels::unpack(colors & if self.omits_pixel_color { 0 } else { RGB });
        let fog = Channels::unpack(i32x16::splat(simd, pack_rgb(self.color)));
        pixel.lerp(fog, Channels { red_blue: amount, green_alpha: amount }).pack() | (colors & ALPHA)
    }

    /// The unit for planar colours, unless fog is off.
    #[inline(always)]
    pub fn planar<S: Simd>(&self, simd: S) -> Option<PlanarFog<S>> {
        let [red, green, blue] = self.color.map(u16::from);
        (self.mode != Fog::Off).then_some(PlanarFog {
            color: [u16x16::splat(simd, red), u16x16::splat(simd, green), u16x16::splat(simd, blue)],
            pixel_mask: u16x16::splat(simd, if self.omits_pixel_color { 0 } else { 0xFF }),
        })
    }

    /// An input in at most 14 bits. The table has no use for the two lowest bits of a code.
    #[inline(always)]
    pub fn short_input<S: Simd>(&self, input: i32x16<S>) -> i32x16<S> {
        if self.mode == Fog::Table { input >> 2 } else { input }
    }

    /// Replaces the [short inputs](Self::short_input) of some blocks with amounts of fog, from 0 to 255.
    #[inline(always)]
    pub fn find_amounts<S: Simd>(&self, simd: S, blocks: &mut [Words]) {
        if self.mode == Fog::Table {
            let mut window = FogWindow::around(blocks.first().map_or(0, |block| block[0] >> 8));
            for block in blocks {
                *block = *self.interpolate(u16x16::load_array_ref(simd, block), &mut window);
            }
        }
    }

    /// The amount of fog at each `position`, whose high byte is an entry and whose low byte interpolates from it.
    #[inline(always)]
    fn interpolate<S: Simd>(&self, position: u16x16<S>, window: &mut FogWindow) -> u16x16<S> {
        let entry = self.look_up(position >> 8, window);
        let rise = entry >> 8;
        ((entry & 0xFF) + ((rise * (position & 0xFF)) >> 10)).min(255)
    }

    /// The table's entry at each of `indices`. `window` moves if it does not hold them.
    #[inline(always)]
    fn look_up<S: Simd>(&self, indices: u16x16<S>, window: &mut FogWindow) -> u16x16<S> {
        if !window.holds(indices) {
            *window = FogWindow::around(indices[0]);
            if !window.holds(indices) {
                return u16x16::load_array(indices.simd, self.look_up_scattered(*indices));
            }
        }
        let entries = u16x8::from_slice(indices.simd, &self.table[window.first.into()..][..WINDOW]);
        let byte_indices = (indices - window.first) * 0x0202 + 0x0100;
        entries.combine(entries).swizzle_dyn_within_blocks(byte_indices.to_bytes())
    }

    #[cold]
    #[inline(never)]
    fn look_up_scattered(&self, indices: Words) -> Words {
        indices.map(|index| self.table[usize::from(index) % ENTRIES])
    }
}

impl FogWindow {
    #[inline(always)]
    fn around(index: u16) -> Self {
        Self { first: usize::from(index).saturating_sub(WINDOW / 2).min(ENTRIES - WINDOW) as u16 }
    }

    #[inline(always)]
    fn holds<S: Simd>(self, indices: u16x16<S>) -> bool {
        (indices - self.first).simd_lt(WINDOW as u16).all_true()
    }
}

impl<S: Simd> PlanarFog<S> {
    /// Fogs red, green and blue by an `amount` from 0 to 255.
    #[inline(always)]
    pub fn apply(self, mut colors: [Channel<S>; 3], amount: u16x16<S>) -> [Channel<S>; 3] {
        // The two weights add up to 256.
        let fog_weight = amount + 1;
        let pixel_weight = !amount & self.pixel_mask;
        for (channel, fog) in colors.iter_mut().zip(self.color) {
            *channel = (*channel * pixel_weight + fog * fog_weight) >> 8;
        }
        colors
    }
}
