//! Downloading a run-length bitmap as a texture.

use std::ffi::c_long;

use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::pointers::CArray;
use rastrum_glide_core::ffi::types::TextureShape;

/// The bytes of a bitmap before its table of row lengths.
const BITMAP_HEADER_BYTES: isize = 4;
/// A byte with these bits set starts a run, whose length is in its other bits. A run of none ends the row.
const RUN_MARKER: u8 = 0xE0;

exports! {
    /// Downloads a rectangle of an indexed, run-length bitmap as one 16-bit mipmap.
    ///
    /// The bitmap is a header, a byte for the length of each of its `bitmap_rows`, and then the rows.
    fn ConvertAndDownloadRle(
        session, tmu: u32, start: u32, lod: u32, large_lod: u32, aspect: u32, format: u32, even_odd: u32,
        bitmap: CArray<u8>, bitmap_rows: c_long, left: u32, top: u32, _width: u32, height: u32, padded_width: u32,
        padded_height: u32, palette: CArray<u16>,
    ) {
        let tmu = session.tmu_index(tmu)?;
        let chain = TextureShape { small_lod: lod, large_lod, aspect, format }.chain(even_odd)?;
        let [level_width, level_height] = chain.size(chain.smallest);
        let end_row = top as usize + level_height.min(height as usize);

        let row_lengths = bitmap.offset(BITMAP_HEADER_BYTES)?.slice(bitmap_rows.max(0) as usize)?;
        let mut row = bitmap.offset(BITMAP_HEADER_BYTES + row_lengths.len() as isize)?;
        let mut texels = Vec::new();
        for (y, &length) in row_lengths.iter().enumerate().take(end_row) {
            if y >= top as usize {
                let indices = decode_row(row.slice(length.into())?);
                for x in 0..level_width {
                    let texel = match indices.get(left as usize + x) {
                        Some(&index) if x < padded_width as usize => palette.read(index.into())?,
                        _ => 0,
                    };
                    texels.extend(texel.to_le_bytes());
                }
            }
            row = row.offset(length.into())?;
        }
        // The last row is repeated into any padding below it, where bilinear filtering reaches.
        if padded_height > height {
            let last_row = texels.len().saturating_sub(size_of::<u16>() * level_width);
            texels.extend_from_within(last_row..);
        }
        session.device()?.download_rows(tmu, start, chain, chain.smallest, 0, &texels);
    }
}

/// The palette indices in one row of a bitmap.
fn decode_row(mut row: &[u8]) -> Vec<u8> {
    let mut indices = Vec::new();
    loop {
        match *row {
            [] | [RUN_MARKER, ..] => return indices,
            [marker, index, ..] if marker > RUN_MARKER => {
                indices.extend(std::iter::repeat_n(index, usize::from(marker - RUN_MARKER)));
                row = &row[2..];
            }
            [index, ..] => {
                indices.push(index);
                row = &row[1..];
            }
        }
    }
}
