//! The switches of `grEnable`, the fog mode, stippling, and saving the whole state.

use rastrum_glide_core::api::fog;
use rastrum_glide_core::api::saving::{SPARE_BYTES, restore_state, save_state};
use rastrum_glide_core::error::{Error, Result};
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::decode;
use rastrum_glide_core::ffi::pointers::non_null;
use rastrum_glide_core::ffi::types::GrState;
use rastrum_glide_core::session::Session;
use rastrum_voodoo::Fog;
use zerocopy::IntoBytes;

use crate::context::{Geometry, context};

const GR_AA_ORDERED: u32 = 1;
const GR_ALLOW_MIPMAP_DITHER: u32 = 2;
const GR_AA_ORDERED_POINTS_OGL: u32 = 0x1_0001;
const GR_AA_ORDERED_LINES_OGL: u32 = 0x1_0002;
const GR_AA_ORDERED_TRIANGLES_OGL: u32 = 0x1_0003;

/// For each source of a `GrFogMode_t`. The vertex layout, and not the mode, says whether the table is indexed by the
/// fog coordinate or by Q.
const FOG_SOURCES: [Fog; 5] = [Fog::Off, Fog::Table, Fog::Table, Fog::IteratedZ, Fog::IteratedAlpha];

const _: () = assert!(size_of::<Geometry>() <= SPARE_BYTES);

exports! {
    fn grGlideGetState(session, out: Option<&mut GrState>) {
        *non_null(out)? = save_state(session.screen()?, context().geometry.as_bytes());
    }

    fn grGlideSetState(session, saved: Option<&GrState>) {
        context().geometry = restore_state(session.screen()?, non_null(saved)?)?;
    }

    fn grEnable(session, switch: u32) {
        set_switch(session, switch, true)?;
    }

    fn grDisable(session, switch: u32) {
        set_switch(session, switch, false)?;
    }

    fn grFogMode(session, mode: u32) {
        fog::set_mode(session, mode, decode_fog_source)?;
    }

    fn grStippleMode(session, mode: u32) {
        session.state()?.stipple = decode(mode)?;
    }

    fn grStipplePattern(session, pattern: u32) {
        session.state()?.stipple_pattern = pattern.to_le_bytes();
    }
}

fn set_switch(session: &mut Session, switch: u32, is_on: bool) -> Result {
    let geometry = &mut context().geometry;
    match switch {
        GR_AA_ORDERED => {
            geometry.smooths_points = is_on;
            geometry.smooths_lines = is_on;
            geometry.smooths_triangles = is_on;
        }
        GR_AA_ORDERED_POINTS_OGL => geometry.smooths_points = is_on,
        GR_AA_ORDERED_LINES_OGL => geometry.smooths_lines = is_on,
        GR_AA_ORDERED_TRIANGLES_OGL => geometry.smooths_triangles = is_on,
        GR_ALLOW_MIPMAP_DITHER => session.state()?.allows_mipmap_dither = is_on,
        // The rest concern the video signal or later boards, and 3dfx's library ignores what it does not know.
        _ => {}
    }
    Ok(())
}

fn decode_fog_source(constant: u32) -> Result<Fog> {
    FOG_SOURCES.get(constant as usize).copied().ok_or(Error::Invalid("there is no such fog mode"))
}
