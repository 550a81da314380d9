//! The combine units of the FBI and the TMUs, and their constant inputs.

use rastrum_voodoo::{Combine, Local, Other};

use crate::entry::exports;
use crate::error::Result;
use crate::ffi::constants::decode;

exports! {
    fn grColorCombine(session, function: u32, factor: u32, local: u32, other: u32, invert: i32) {
        session.state()?.color_combine = decode_combine(function, factor, decode(local)?, decode(other)?, invert)?;
    }

    fn grAlphaCombine(session, function: u32, factor: u32, local: u32, other: u32, invert: i32) {
        session.state()?.alpha_combine = decode_combine(function, factor, decode(local)?, decode(other)?, invert)?;
    }

    fn grTexCombine(
        session, tmu: u32, color_function: u32, color_factor: u32, alpha_function: u32, alpha_factor: u32,
        invert_color: i32, invert_alpha: i32,
    ) {
        let tmu = session.tmu(tmu)?;
        let color = decode_combine(color_function, color_factor, Local::Iterated, Other::Texture, invert_color)?;
        let alpha = decode_combine(alpha_function, alpha_factor, Local::Iterated, Other::Texture, invert_alpha)?;
        tmu.color_combine = color;
        tmu.alpha_combine = alpha;
    }

    fn grAlphaControlsITRGBLighting(session, on: i32) {
        session.state()?.alpha_picks_local = on != 0;
    }

    fn grConstantColorValue(session, color: u32) {
        session.state()?.constant_color = session.screen()?.color_format.rgba(color);
    }
}

fn decode_combine(function: u32, factor: u32, local: Local, other: Other, invert: i32) -> Result<Combine> {
    Ok(Combine { function: decode(function)?, factor: decode(factor)?, local, other, invert: invert != 0 })
}
