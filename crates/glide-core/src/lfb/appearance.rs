//! How a view shows a buffer's pixels.

use rastrum_voodoo::lfb::Lfb;
use rastrum_voodoo::{Blend, Buffer, DepthMode, Fog, Origin, State};

use crate::lfb::access::{Access, CHUNK};
use crate::lfb::format::{WriteMode, WriteSettings};

/// What a disguise flips in RGB 565: the lowest bits of red and of blue.
const COLOR_DISGUISE: u16 = 0x0801;
const AUX_DISGUISE: u16 = 1;

/// Which pixels are shown a step away from their value, so that a store of that value is noticed.
#[derive(Clone, Copy, PartialEq)]
enum Disguise {
    None,
    /// The pixels that are magnified into several unequal ones, since a store makes those all equal.
    Detailed,
    /// All, since the pipeline may change a pixel that is given its own colour.
    All,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Appearance {
    buffer: Buffer,
    pub origin: Origin,
    pub mode: WriteMode,
    /// Only the order of channels and bytes.
    settings: WriteSettings,
    /// Whether each colour comes with its depth or its alpha.
    shows_aux: bool,
    disguise: Disguise,
}

impl Appearance {
    /// The true pixels, in the format of an `access`.
    pub fn for_reading(access: &Access) -> Self {
        let WriteSettings { color_format, reverses_bytes, swaps_halves, .. } = access.settings;
        Self {
            buffer: access.buffer,
            origin: access.origin,
            mode: access.mode,
            settings: WriteSettings { color_format, reverses_bytes, swaps_halves, ..WriteSettings::default() },
            shows_aux: false,
            disguise: Disguise::None,
        }
    }

    /// The pixels for an `access` that nothing reads through, and whose stores land in `state`.
    pub fn for_writing(access: &Access, state: &State, is_magnified: bool) -> Self {
        let disguise = if access.uses_pipeline && access.buffer != Buffer::Aux && !keeps_equal_pixels(state) {
            Disguise::All
        } else if is_magnified {
            Disguise::Detailed
        } else {
            Disguise::None
        };
        Self { shows_aux: access.has_aux_beside_color(state), disguise, ..Self::for_reading(access) }
    }

    /// Whether anything of `buffer` is shown.
    pub fn shows(&self, buffer: Buffer) -> bool {
        buffer == self.buffer || (self.shows_aux && buffer == Buffer::Aux)
    }

    /// Fills `bytes` with up to [`CHUNK`] pixels from an x and a y.
    pub fn show(&self, lfb: &mut Lfb<'_>, start: [usize; 2], bytes: &mut [u8]) {
        let length = bytes.len() / self.mode.bytes();
        let stored = &mut [0; CHUNK][..length];
        lfb.read(self.buffer, start, stored);
        self.disguise(lfb, start, stored);

        let aux = &mut [u16::MAX; CHUNK][..length];
        if self.shows_aux {
            lfb.read(Buffer::Aux, start, aux);
        }
        let values = &mut [0; CHUNK][..length];
        self.settings.encode(self.mode, stored, aux, values);
        self.settings.write_values(self.mode, values, bytes);
    }

    fn disguise(&self, lfb: &mut Lfb<'_>, start: [usize; 2], stored: &mut [u16]) {
        let mut is_disguised = [self.disguise == Disguise::All; CHUNK];
        if self.disguise == Disguise::Detailed {
            lfb.find_detail(self.buffer, start, stored, &mut is_disguised);
        }
        let flipped_bits = if self.buffer == Buffer::Aux { AUX_DISGUISE } else { COLOR_DISGUISE };
        for (value, &is_disguised) in stored.iter_mut().zip(&is_disguised) {
            *value ^= if is_disguised { flipped_bits } else { 0 };
        }
    }
}

/// Whether a pixel that goes through the pipeline changes nothing if the buffer already has its colour.
fn keeps_equal_pixels(state: &State) -> bool {
    let writes_aux = state.writes_aux && (state.depth_mode != DepthMode::Off || state.has_alpha_buffer);
    let mixes = matches!(state.blend, [Blend::One, Blend::Zero] | [Blend::SourceAlpha, Blend::OneMinusSourceAlpha]);
    mixes && !writes_aux && state.fog == Fog::Off
}
