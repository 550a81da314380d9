//! Which texture each TMU reads, and how it samples it.

use crate::entry::exports;
use crate::error::Error;
use crate::ffi::constants::{decode, lod_bias_in_quarters};
use crate::ffi::pointers::non_null;
use crate::ffi::types::GrTexInfo;

exports! {
    /// As on the board, the start is also the first of the four multibase addresses.
    fn grTexSource(session, tmu: u32, start: u32, even_odd: u32, info: Option<&GrTexInfo>) {
        let tmu = session.tmu(tmu)?;
        tmu.chain = non_null(info)?.shape.chain(even_odd)?;
        tmu.start = start;
        tmu.bases[0] = start;
    }

    fn grTexMultibase(session, tmu: u32, on: i32) {
        session.tmu(tmu)?.is_multibase = on != 0;
    }

    fn grTexMultibaseAddress(session, tmu: u32, range: u32, start: u32, _even_odd: u32, _info: usize) {
        let bases = &mut session.tmu(tmu)?.bases;
        *bases.get_mut(range as usize).ok_or(Error::Invalid("there is no such range"))? = start;
    }

    fn grTexNCCTable(session, tmu: u32, table: u32) {
        session.tmu(tmu)?.uses_second_ncc_table = decode(table)?;
    }

    fn grTexClampMode(session, tmu: u32, s_mode: u32, t_mode: u32) {
        session.tmu(tmu)?.clamps = [decode(s_mode)?, decode(t_mode)?];
    }

    fn grTexFilterMode(session, tmu: u32, min_filter: u32, mag_filter: u32) {
        session.tmu(tmu)?.bilinear = [decode(min_filter)?, decode(mag_filter)?];
    }

    fn grTexMipMapMode(session, tmu: u32, mode: u32, lod_blend: i32) {
        let tmu = session.tmu(tmu)?;
        tmu.mipmap = decode(mode)?;
        tmu.blends_levels = lod_blend != 0;
    }

    fn grTexLodBiasValue(session, tmu: u32, bias: f32) {
        session.tmu(tmu)?.lod_bias = lod_bias_in_quarters(bias);
    }

    /// Each value is clamped to the board's field: six signed bits, three bits and eight bits.
    fn grTexDetailControl(session, tmu: u32, bias: i32, scale: u32, max: f32) {
        let tmu = session.tmu(tmu)?;
        tmu.detail_bias = bias.clamp(-32, 31) as i8;
        tmu.detail_scale = (scale as u8).min(7);
        tmu.detail_most = (255.0 * max) as u8;
    }
}
