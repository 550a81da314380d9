//! Texture memory, and the state of the texture units.

use std::ffi::c_long;

use rastrum_voodoo::{Chain, Levels, Local, Other};

use crate::boundary::{Array, Fault, Outcome, exports, need};
use crate::codes::{chain, code, lod};
use crate::files::GuNccTable;
use crate::modes::combine;
use crate::session::{Session, tmu_bytes};

#[repr(C)]
struct GrTexInfo {
    /// The small and the large level of detail, the aspect and the format.
    shape: [u32; 4],
    data: Array<u8>,
}

/// One level of a chain in a unit's memory.
struct Level {
    unit: usize,
    start: u32,
    chain: Chain,
    lod: u8,
}

impl Level {
    fn new(session: &mut Session, [tmu, start]: [u32; 2], shape: [u32; 4], levels: u32) -> Outcome<Self> {
        Ok(Self { unit: session.unit(tmu)?, start, chain: chain(shape, levels)?, lod: lod(shape[0])? })
    }

    fn store(&self, session: &mut Session, first_row: usize, rows: &[u8]) -> Outcome {
        session.device()?.download_rows(self.unit, self.start, self.chain, self.lod, first_row, rows);
        Ok(())
    }
}

pub fn quarters(bias: f32) -> i8 {
    // The board keeps six bits.
    ((4.0 * bias + 0.5) as i32 as i8) << 2 >> 2
}

fn download_table(session: &mut Session, [tmu, kind]: [u32; 2], table: &Array<u8>, [first, last]: [u32; 2]) -> Outcome {
    let (unit, device) = (session.unit(tmu)?, session.device()?);
    if kind != 2 {
        let packed = table.get(size_of::<GuNccTable>())?[std::mem::offset_of!(GuNccTable, packed)..].as_chunks().0;
        device.set_ncc_table(unit, code(kind)?, &std::array::from_fn(|word| u32::from_ne_bytes(packed[word])));
    } else if first <= last && last < 256 {
        let entries = table.get(4 * (last as usize + 1))?.as_chunks().0[first as usize..].iter();
        let colors: Vec<_> = entries.map(|&entry| crate::codes::Order::Argb.rgb(u32::from_ne_bytes(entry))).collect();
        device.set_palette(unit, first as u8, &colors);
    } else {
        return Err(Fault::Wrong("the entries are not within the palette"));
    }
    Ok(())
}

/// A run-length row's indices.
fn unpacked(mut row: &[u8]) -> Vec<u8> {
    let mut indices = Vec::new();
    loop {
        row = match row {
            [] | [0xE0, ..] => return indices,
            [run @ 0xE1..=0xFF, index, rest @ ..] => {
                indices.resize(indices.len() + usize::from(run & 31), *index);
                rest
            }
            [index, rest @ ..] => {
                indices.push(*index);
                rest
            }
        }
    }
}

exports! {
    fn grTexMinAddress(_, _tmu: u32) -> u32 {
        0
    }
    fn grTexMaxAddress(_, _tmu: u32) -> u32 {
        tmu_bytes() - 8
    }
    fn grTexCalcMemRequired(_, small: u32, large: u32, aspect: u32, format: u32) -> u32 {
        chain([small, large, aspect, format], Levels::Both as u32)?.tmu_bytes() as u32
    }
    fn grTexTextureMemRequired(_, levels: u32, info: Option<&GrTexInfo>) -> u32 {
        chain(need(info)?.shape, levels)?.tmu_bytes() as u32
    }
    fn grTexDownloadMipMap(session, tmu: u32, start: u32, levels: u32, info: Option<&GrTexInfo>) {
        let (unit, info) = (session.unit(tmu)?, need(info)?);
        let chain = chain(info.shape, levels)?;
        let texels = info.data.get(chain.lods().map(|lod| chain.host_bytes(lod)).sum())?;
        session.device()?.download(unit, start, chain, texels);
    }
    fn grTexDownloadMipMapLevel(
        session, tmu: u32, start: u32, lod: u32, large: u32, aspect: u32, format: u32, levels: u32, data: Array<u8>
    ) {
        let level = Level::new(session, [tmu, start], [lod, large, aspect, format], levels)?;
        level.store(session, 0, data.get(level.chain.host_bytes(level.lod))?)?;
    }
    fn grTexDownloadMipMapLevelPartial(
        session, tmu: u32, start: u32, lod: u32, large: u32, aspect: u32, format: u32, levels: u32, data: Array<u8>,
        first: u32, last: u32,
    ) {
        let level = Level::new(session, [tmu, start], [lod, large, aspect, format], levels)?;
        let [width, height] = level.chain.size(level.lod);
        let rows = (first as usize..height.min(last as usize + 1)).len();
        level.store(session, first as usize, data.get(rows * width * level.chain.format.bytes())?)?;
    }
    fn ConvertAndDownloadRle(
        session, tmu: u32, start: u32, lod: u32, large: u32, aspect: u32, format: u32, levels: u32, bitmap: Array<u8>,
        rows: c_long, left: u32, top: u32, _width: u32, height: u32, new_width: u32, new_height: u32,
        lookup: Array<u16>,
    ) {
        let level = Level::new(session, [tmu, start], [lod, large, aspect, format], levels)?;
        let (lengths, [width, most]) = (bitmap.skip(4)?.get(rows.max(0) as usize)?, level.chain.size(level.lod));
        let (mut rest, mut texels) = (bitmap.skip(4 + lengths.len() as isize)?, Vec::new());
        for (y, &length) in lengths.iter().enumerate().take(top as usize + most.min(height as usize)) {
            if y >= top as usize {
                let row = unpacked(rest.get(length.into())?);
                for x in 0..width {
                    let index = row.get(left as usize + x).filter(|_| x < new_width as usize);
                    let texel = index.map_or(Ok(0), |&index| Ok(lookup.skip(index.into())?.get(1)?[0]))?;
                    texels.extend(texel.to_le_bytes());
                }
            }
            rest = rest.skip(length.into())?;
        }
        if new_height > height {
            texels.extend_from_within(texels.len().saturating_sub(2 * width)..);
        }
        level.store(session, 0, &texels)?;
    }
    fn grTexDownloadTable(session, tmu: u32, kind: u32, table: Array<u8>) {
        download_table(session, [tmu, kind], &table, [0, 255])?;
    }
    fn grTexDownloadTablePartial(session, tmu: u32, kind: u32, table: Array<u8>, first: u32, last: u32) {
        download_table(session, [tmu, kind], &table, [first, last])?;
    }
    fn grTexNCCTable(session, tmu: u32, which: u32) {
        session.tmu(tmu)?.uses_second_ncc_table = code(which)?;
    }
    fn grTexSource(session, tmu: u32, start: u32, levels: u32, info: Option<&GrTexInfo>) {
        let tmu = session.tmu(tmu)?;
        (tmu.chain, tmu.start, tmu.bases[0]) = (chain(need(info)?.shape, levels)?, start, start);
    }
    fn grTexMultibase(session, tmu: u32, on: i32) {
        session.tmu(tmu)?.is_multibase = on != 0;
    }
    fn grTexMultibaseAddress(session, tmu: u32, range: u32, start: u32, _levels: u32, _info: usize) {
        *session.tmu(tmu)?.bases.get_mut(range as usize).ok_or(Fault::Wrong("there is no such range"))? = start;
    }
    fn grTexClampMode(session, tmu: u32, s: u32, t: u32) {
        session.tmu(tmu)?.clamps = [code(s)?, code(t)?];
    }
    fn grTexFilterMode(session, tmu: u32, minify: u32, magnify: u32) {
        session.tmu(tmu)?.bilinear = [code(minify)?, code(magnify)?];
    }
    fn grTexMipMapMode(session, tmu: u32, mode: u32, blends_levels: i32) {
        let tmu = session.tmu(tmu)?;
        (tmu.mipmap, tmu.blends_levels) = (code(mode)?, blends_levels != 0);
    }
    fn grTexLodBiasValue(session, tmu: u32, bias: f32) {
        session.tmu(tmu)?.lod_bias = quarters(bias);
    }
    fn grTexDetailControl(session, tmu: u32, bias: i32, scale: u32, most: f32) {
        let tmu = session.tmu(tmu)?;
        (tmu.detail_bias, tmu.detail_scale, tmu.detail_most) =
            (bias.clamp(-32, 31) as i8, (scale as u8).min(7), (255.0 * most) as u8);
    }
    fn grTexCombine(
        session, tmu: u32, color: u32, color_factor: u32, alpha: u32, alpha_factor: u32,
        inverts_color: i32, inverts_alpha: i32
    ) {
        let own = |function, factor, invert| combine(function, factor, Local::Iterated, Other::Texture, invert);
        let tmu = session.tmu(tmu)?;
        (tmu.color_combine, tmu.alpha_combine) =
            (own(color, color_factor, inverts_color)?, own(alpha, alpha_factor, inverts_alpha)?);
    }
}
