//! The state of the pixel pipeline, apart from the combine units, fog and the TMUs.

use rastrum_voodoo::{Blend, Compare, DepthMode, Fog};

use crate::entry::exports;
use crate::ffi::constants::{decode, decode_origin};

exports! {
    fn grSstOrigin(session, origin: u32) {
        session.state()?.origin = decode_origin(origin)?;
    }

    fn grClipWindow(session, min_x: u32, min_y: u32, max_x: u32, max_y: u32) {
        session.state()?.clip = [min_x, min_y, max_x, max_y].map(|side| u16::try_from(side).unwrap_or(u16::MAX));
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
