//! Which texture each TMU reads, and how it samples it.

use rastrum_voodoo::{Chain, Tmu};

use crate::entry::exports;
use crate::error::{Error, Result};
use crate::ffi::constants::{decode, lod_bias_in_quarters};

exports! {
    fn grTexMultibase(session, tmu: u32, on: i32) {
        session.tmu(tmu)?.is_multibase = on != 0;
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

/// `grTexSource`. As on the board, the start is also the first of the four multibase addresses.
pub fn set_source(tmu: &mut Tmu, start: u32, chain: Chain) {
    tmu.chain = chain;
    tmu.start = start;
    tmu.bases[0] = start;
}

/// `grTexMultibaseAddress`, for a `range` that counts from the largest mipmap.
pub fn set_base(tmu: &mut Tmu, range: u32, start: u32) -> Result {
    *tmu.bases.get_mut(range as usize).ok_or(Error::Invalid("there is no such range"))? = start;
    Ok(())
}
