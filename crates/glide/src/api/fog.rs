//! Fog, and the utilities that make its table.

use rastrum_voodoo::{fog_distance, fog_table};

use crate::entry::exports;
use crate::ffi::constants::decode;
use crate::ffi::pointers::non_null;

type FogTable = [u8; 64];

/// The bits of a `GrFogMode_t` that say where the amount of fog comes from.
const FOG_SOURCE_MASK: u32 = 0xFF;
const GR_FOG_MULT2: u32 = 0x100;
const GR_FOG_ADD2: u32 = 0x200;

exports! {
    fn grFogMode(session, mode: u32) {
        let state = session.state()?;
        state.fog = decode(mode & FOG_SOURCE_MASK)?;
        state.fog_omits_pixel_color = mode & GR_FOG_MULT2 != 0;
        state.fog_omits_fog_color = mode & GR_FOG_ADD2 != 0;
    }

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

/// The table for fog that has this `optical_depth` at each w, scaled to be full at the last entry.
fn exponential_table(optical_depth: impl Fn(f32) -> f32) -> FogTable {
    let opacity = |w: f32| 1.0 - libm::expf(-optical_depth(w));
    let last_opacity = opacity(fog_distance(63));
    fog_table(|w| opacity(w) / last_opacity)
}
