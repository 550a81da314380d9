//! Fog, and the utilities that make its table.

use rastrum_voodoo::{Fog, fog_distance, fog_table};

use crate::entry::exports;
use crate::error::Result;
use crate::ffi::pointers::non_null;
use crate::session::Session;

type FogTable = [u8; 64];

/// The bits of a `GrFogMode_t` that say where the amount of fog comes from.
const FOG_SOURCE_MASK: u32 = 0xFF;
const GR_FOG_MULT2: u32 = 0x100;
const GR_FOG_ADD2: u32 = 0x200;

exports! {
    fn grFogColorValue(session, color: u32) {
        session.state()?.fog_color = session.screen()?.color_format.rgb(color);
    }

    fn grFogTable(session, table: Option<&FogTable>) {
        session.device()?.set_fog_table(*non_null(table)?);
    }

    fn guFogTableIndexToW(_, entry: u32) -> f32 {
        fog_distance(entry as usize)
    }

    fn guFogGenerateExp(_, table: Option<&mut FogTable>, density: f32) {
        *non_null(table)? = exponential_table(|w| density * w);
    }

    fn guFogGenerateExp2(_, table: Option<&mut FogTable>, density: f32) {
        *non_null(table)? = exponential_table(|w| (density * w) * (density * w));
    }

    fn guFogGenerateLinear(_, table: Option<&mut FogTable>, near: f32, far: f32) {
        *non_null(table)? = fog_table(|w| (w - near) / (far - near));
    }
}

/// `grFogMode`. Each version of Glide numbers the sources of fog in its own way, which `decode_source` knows.
pub fn set_mode(session: &mut Session, mode: u32, decode_source: fn(u32) -> Result<Fog>) -> Result {
    let state = session.state()?;
    state.fog = decode_source(mode & FOG_SOURCE_MASK)?;
    state.fog_omits_pixel_color = mode & GR_FOG_MULT2 != 0;
    state.fog_omits_fog_color = mode & GR_FOG_ADD2 != 0;
    Ok(())
}

/// The table for fog that has this `optical_depth` at each w, scaled to be full at the last entry.
fn exponential_table(optical_depth: impl Fn(f32) -> f32) -> FogTable {
    let opacity = |w: f32| 1.0 - libm::expf(-optical_depth(w));
    let last_opacity = opacity(fog_distance(63));
    fog_table(|w| opacity(w) / last_opacity)
}
