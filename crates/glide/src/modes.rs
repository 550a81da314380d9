//! The state of the pixel pipeline. Narrow arguments are taken as words, since only their low bits are sure.

use rastrum_voodoo::{Blend, Combine, Compare, DepthMode, Fog, Local, Other};

use crate::boundary::{Outcome, exports, need};
use crate::codes::{self, code};

pub fn combine(function: u32, factor: u32, local: Local, other: Other, invert: i32) -> Outcome<Combine> {
    Ok(Combine { function: code(function)?, factor: code(factor)?, local, other, invert: invert != 0 })
}

exports! {
    fn grSstOrigin(session, origin: u32) {
        session.state()?.origin = codes::origin(origin)?;
    }
    fn grClipWindow(session, left: u32, top: u32, right: u32, bottom: u32) {
        session.state()?.clip = [left, top, right, bottom].map(|side| side.min(u16::MAX.into()) as u16);
    }
    fn grHints(session, kind: u32, mask: u32) {
        let state = session.state()?;
        match kind {
            0 => {
                [state.tmus[0].has_own_w, state.tmus[1].has_own_w, state.has_second_coordinates] =
                    [2, 8, 16].map(|bit| mask & bit != 0);
            }
            3 => state.allows_mipmap_dither = mask != 0,
            _ => {}
        }
    }
    fn grCullMode(session, mode: u32) {
        session.state()?.cull = code(mode)?;
    }
    fn grColorCombine(session, function: u32, factor: u32, local: u32, other: u32, invert: i32) {
        session.state()?.color_combine = combine(function, factor, code(local)?, code(other)?, invert)?;
    }
    fn grAlphaCombine(session, function: u32, factor: u32, local: u32, other: u32, invert: i32) {
        session.state()?.alpha_combine = combine(function, factor, code(local)?, code(other)?, invert)?;
    }
    fn grAlphaControlsITRGBLighting(session, on: i32) {
        session.state()?.alpha_picks_local = on != 0;
    }
    fn grConstantColorValue(session, color: u32) {
        session.state()?.constant_color = session.screen()?.order.unpack(color);
    }
    fn grConstantColorValue4(session, _alpha: f32, red: f32, green: f32, blue: f32) {
        session.state()?.flat_color = [red as u8, green as u8, blue as u8];
    }
    fn grChromakeyMode(session, mode: u32) {
        session.state()?.is_keyed = code(mode)?;
    }
    fn grChromakeyValue(session, color: u32) {
        session.state()?.chroma_key = session.screen()?.order.rgb(color);
    }
    fn grAlphaTestFunction(session, test: u32) {
        session.state()?.alpha_test = code(test)?;
    }
    fn grAlphaTestReferenceValue(session, reference: u32) {
        session.state()?.alpha_reference = reference as u8;
    }
    fn grAlphaBlendFunction(session, source: u32, destination: u32, source_alpha: u32, destination_alpha: u32) {
        let state = session.state()?;
        state.blend = [code(source)?, code(destination)?];
        state.alpha_blend = [source_alpha != Blend::Zero as u32, destination_alpha == Blend::One as u32];
    }
    fn grFogMode(session, mode: u32) {
        let state = session.state()?;
        state.fog = code(mode & 0xFF)?;
        (state.fog_omits_pixel_color, state.fog_omits_fog_color) = (mode & 0x100 != 0, mode & 0x200 != 0);
    }
    fn grFogColorValue(session, color: u32) {
        session.state()?.fog_color = session.screen()?.order.rgb(color);
    }
    fn grFogTable(session, table: Option<&[u8; 64]>) {
        session.device()?.set_fog_table(*need(table)?);
    }
    fn grDepthBufferMode(session, mode: u32) {
        session.state()?.depth_mode = if session.screen()?.has_aux { code(mode)? } else { DepthMode::Off };
    }
    fn grDepthBufferFunction(session, test: u32) {
        session.state()?.depth_test = code(test)?;
    }
    fn grDepthMask(session, on: i32) {
        session.state()?.writes_aux = on != 0;
    }
    fn grDepthBiasLevel(session, bias: i32) {
        session.state()?.depth_bias = bias as i16;
    }
    fn grColorMask(session, color: i32, alpha: i32) {
        let (has_aux, state) = (session.screen()?.has_aux, session.state()?);
        state.writes_color = color != 0;
        if state.depth_mode == DepthMode::Off {
            (state.writes_aux, state.has_alpha_buffer) = (alpha != 0, alpha != 0 && has_aux);
        }
    }
    fn grDitherMode(session, mode: u32) {
        session.state()?.dither = code(mode)?;
    }
    fn grDisableAllEffects(session) {
        let state = session.state()?;
        (state.blend, state.alpha_blend) = ([Blend::One, Blend::Zero], [true, false]);
        (state.alpha_test, state.is_keyed, state.fog) = (Compare::Always, false, Fog::Off);
        (state.depth_mode, state.depth_bias) = (DepthMode::Off, 0);
    }
}
