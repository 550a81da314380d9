//! BMP's run-length codings, RLE4 and RLE8.
//!
//! The data is pairs of bytes. A count and a byte of indices make a run. A count of zero is an escape, which ends a row
//! or the picture, moves on, or is followed by literal indices. Rows go from the bottom up.

use super::header::Header;
use crate::base::error::Error;
use crate::picture::codec::{OPAQUE, PictureFile, Rgba, packed_sample};

const ESCAPE: u8 = 0;
const END_OF_ROW: u8 = 0;
const END_OF_PICTURE: u8 = 1;
const DELTA: u8 = 2;

/// The pixels, top row first. Those that the data skips are black.
pub(super) fn decode(file: &PictureFile, header: &Header, palette: &[Rgba; 256]) -> Result<Vec<Rgba>, Error> {
    let width = header.size.width as usize;
    let height = header.size.height as usize;
    let bits = usize::from(header.pixel_bits);
    let color = |indices: &[u8], at: usize| palette[usize::from(packed_sample(indices, at, bits))];

    let mut cursor = file.cursor().after(header.pixels_offset)?;
    let mut pixels = vec![[0, 0, 0, OPAQUE]; width * height];
    let mut x = 0;
    let mut rows_done = 0;
    while rows_done < height {
        let row = &mut pixels[(height - 1 - rows_done) * width..][..width];
        match cursor.array()? {
            [ESCAPE, END_OF_ROW] => {
                x = 0;
                rows_done += 1;
            }
            [ESCAPE, END_OF_PICTURE] => break,
            [ESCAPE, DELTA] => {
                x += usize::from(cursor.u8()?);
                rows_done += usize::from(cursor.u8()?);
                if x > width || rows_done >= height {
                    return Err(cursor.fault("a jump leads out of the picture"));
                }
            }
            [ESCAPE, count] => {
                let count = usize::from(count);
                let span = row.get_mut(x..x + count).ok_or_else(|| cursor.fault("pixels run past the end of a row"))?;
                // Literal indices are padded to two bytes.
                let indices = cursor.bytes((count * bits).div_ceil(16) * 2)?;
                for (at, pixel) in span.iter_mut().enumerate() {
                    *pixel = color(indices, at);
                }
                x += count;
            }
            [count, indices] => {
                // ImageMagick's runs include a row's padding, so a run that is too long is clipped.
                let end = width.min(x + usize::from(count));
                // In RLE4, the byte's two indices alternate.
                let colors = [color(&[indices], 0), color(&[indices], 8 / bits - 1)];
                for (at, pixel) in row[x..end].iter_mut().enumerate() {
                    *pixel = colors[at % 2];
                }
                x = end;
            }
        }
    }
    Ok(pixels)
}
