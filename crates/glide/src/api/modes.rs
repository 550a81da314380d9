//! The state of the pixel pipeline, apart from the combine units, fog and the TMUs; and saving the whole state.

use rastrum_voodoo::{Blend, Compare, DepthMode, Fog, State};
use zerocopy::{IntoBytes, TryFromBytes};

use crate::entry::exports;
use crate::error::Error;
use crate::ffi::constants::{decode, decode_origin};
use crate::ffi::pointers::non_null;
use crate::ffi::types::GrState;
use crate::lfb::format::WriteSettings;

const GR_HINT_STWHINT: u32 = 0;
const GR_HINT_ALLOW_MIPMAP_DITHER: u32 = 3;

const GR_STWHINT_W_DIFF_TMU0: u32 = 2;
const GR_STWHINT_W_DIFF_TMU1: u32 = 8;
const GR_STWHINT_ST_DIFF_TMU1: u32 = 16;

const _: () = assert!(size_of::<State>() + size_of::<WriteSettings>() <= size_of::<GrState>());

exports! {
    fn grGlideGetState(session, out: Option<&mut GrState>) {
        let screen = session.screen()?;
        *non_null(out)? = save_state(screen.device.state(), &screen.lfb_settings);
    }

    fn grGlideSetState(session, saved: Option<&GrState>) {
        let screen = session.screen()?;
        let (state, lfb_settings) = load_state(non_null(saved)?).ok_or(Error::Invalid("this state was never saved"))?;
        *screen.device.state_mut() = state;
        screen.lfb_settings = lfb_settings;
    }

    fn grSstOrigin(session, origin: u32) {
        session.state()?.origin = decode_origin(origin)?;
    }

    fn grClipWindow(session, min_x: u32, min_y: u32, max_x: u32, max_y: u32) {
        session.state()?.clip = [min_x, min_y, max_x, max_y].map(|side| u16::try_from(side).unwrap_or(u16::MAX));
    }

    /// Only two kinds of hint change the picture.
    fn grHints(session, kind: u32, mask: u32) {
        let state = session.state()?;
        match kind {
            GR_HINT_STWHINT => {
                state.tmus[0].has_own_w = mask & GR_STWHINT_W_DIFF_TMU0 != 0;
                state.tmus[1].has_own_w = mask & GR_STWHINT_W_DIFF_TMU1 != 0;
                state.has_second_coordinates = mask & GR_STWHINT_ST_DIFF_TMU1 != 0;
            }
            GR_HINT_ALLOW_MIPMAP_DITHER => state.allows_mipmap_dither = mask != 0,
            _ => {}
        }
    }

    fn grCullMode(session, mode: u32) {
        session.state()?.cull = decode(mode)?;
    }

    fn grChromakeyMode(session, mode: u32) {
        session.state()?.is_keyed = decode(mode)?;
    }

    fn grChromakeyValue(session, color: u32) {
        session.state()?.chroma_key = session.screen()?.color_format.rgb(color);
    }

    fn grAlphaTestFunction(session, function: u32) {
        session.state()?.alpha_test = decode(function)?;
    }

    fn grAlphaTestReferenceValue(session, reference: u32) {
        session.state()?.alpha_reference = reference as u8;
    }

    /// The factors of alpha can only be zero or one. Any other counts as one for the source, and zero for the
    /// destination.
    fn grAlphaBlendFunction(session, source: u32, destination: u32, source_alpha: u32, destination_alpha: u32) {
        let state = session.state()?;
        state.blend = [decode(source)?, decode(destination)?];
        state.alpha_blend = [source_alpha != Blend::Zero as u32, destination_alpha == Blend::One as u32];
    }

    fn grDepthBufferMode(session, mode: u32) {
        let has_aux = session.screen()?.has_aux;
        session.state()?.depth_mode = if has_aux { decode(mode)? } else { DepthMode::Off };
    }

    fn grDepthBufferFunction(session, function: u32) {
        session.state()?.depth_test = decode(function)?;
    }

    fn grDepthMask(session, on: i32) {
        session.state()?.writes_aux = on != 0;
    }

    fn grDepthBiasLevel(session, bias: i32) {
        session.state()?.depth_bias = bias as i16;
    }

    /// Without depth buffering, the alpha mask is also what turns the alpha buffer on.
    fn grColorMask(session, color: i32, alpha: i32) {
        let has_aux = session.screen()?.has_aux;
        let state = session.state()?;
        state.writes_color = color != 0;
        if state.depth_mode == DepthMode::Off {
            state.writes_aux = alpha != 0;
            state.has_alpha_buffer = alpha != 0 && has_aux;
        }
    }

    fn grDitherMode(session, mode: u32) {
        session.state()?.dither = decode(mode)?;
    }

    fn grDisableAllEffects(session) {
        let state = session.state()?;
        state.blend = [Blend::One, Blend::Zero];
        state.alpha_blend = [true, false];
        state.alpha_test = Compare::Always;
        state.is_keyed = false;
        state.fog = Fog::Off;
        state.depth_mode = DepthMode::Off;
        state.depth_bias = 0;
    }
}

/// The bytes of the device's state, then those of the LFB's settings, then zeroes.
fn save_state(state: &State, lfb_settings: &WriteSettings) -> GrState {
    let mut saved = [0; size_of::<GrState>()];
    let (state_bytes, rest) = saved.split_at_mut(size_of::<State>());
    state_bytes.copy_from_slice(state.as_bytes());
    rest[..size_of::<WriteSettings>()].copy_from_slice(lfb_settings.as_bytes());
    saved
}

/// What [`save_state`] was given, unless a byte is one that it could not have written.
fn load_state(saved: &GrState) -> Option<(State, WriteSettings)> {
    let (state, rest) = State::try_read_from_prefix(saved).ok()?;
    let (lfb_settings, _) = WriteSettings::try_read_from_prefix(rest).ok()?;
    Some((state, lfb_settings))
}
