//! Block compression, BC1 to BC7, in which 4x4 texels take 8 or 16 bytes. The `bcdec_rs` crate decodes each block.

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::picture::codec::{OPAQUE, Rgba, Size, to_byte, with_normal_z};
use crate::picture::linear::srgb_byte;

const SIDE: usize = 4;
const TEXELS: usize = SIDE * SIDE;

#[derive(Clone, Copy)]
pub(super) enum BlockFormat {
    Bc1,
    Bc2,
    Bc3,
    /// One channel, which is read as grey.
    Bc4 {
        is_signed: bool,
    },
    /// Two channels, which are read as a normal map.
    Bc5 {
        is_signed: bool,
    },
    /// Linear light.
    Bc6h {
        is_signed: bool,
    },
    Bc7,
}

impl BlockFormat {
    fn block_bytes(self) -> usize {
        if matches!(self, Self::Bc1 | Self::Bc4 { .. }) { 8 } else { 16 }
    }

    fn decode_block(self, block: &[u8]) -> [Rgba; TEXELS] {
        let color = |decode: fn(&[u8], &mut [u8], usize)| {
            let mut texels = [Rgba::default(); TEXELS];
            decode(block, texels.as_flattened_mut(), SIDE * size_of::<Rgba>());
            texels
        };
        match self {
            Self::Bc1 => color(bcdec_rs::bc1),
            Self::Bc2 => color(bcdec_rs::bc2),
            Self::Bc3 => color(bcdec_rs::bc3),
            Self::Bc7 => color(bcdec_rs::bc7),
            Self::Bc4 { is_signed } => decode_channel(block, is_signed).map(|grey| [grey, grey, grey, OPAQUE]),
            Self::Bc5 { is_signed } => {
                let (red, green) = block.split_at(block.len() / 2);
                let red = decode_channel(red, is_signed);
                let green = decode_channel(green, is_signed);
                std::array::from_fn(|texel| with_normal_z(red[texel], green[texel]))
            }
            Self::Bc6h { is_signed } => {
                let mut texels = [[0.0; 3]; TEXELS];
                bcdec_rs::bc6h_float(block, texels.as_flattened_mut(), SIDE * 3, is_signed);
                texels.map(|[red, green, blue]| [srgb_byte(red), srgb_byte(green), srgb_byte(blue), OPAQUE])
            }
        }
    }
}

/// Decodes a block of BC4. Signed values, from -1 to 1, are spread over a byte's range.
fn decode_channel(block: &[u8], is_signed: bool) -> [u8; TEXELS] {
    let mut levels = [0; TEXELS];
    bcdec_rs::bc4(block, &mut levels, SIDE, is_signed);
    if is_signed { levels.map(|level| to_byte(f32::from(level.cast_signed()) / 254.0 + 0.5)) } else { levels }
}

/// The pixels, top row first. Blocks at the right and the bottom may reach past the picture.
pub(super) fn decode(mut data: Cursor, size: Size, format: BlockFormat) -> Result<Vec<Rgba>, Error> {
    let width = size.width as usize;
    let mut pixels = vec![Rgba::default(); size.pixel_count() as usize];
    for band in pixels.chunks_mut(width * SIDE) {
        for left in (0..width).step_by(SIDE) {
            let texels = format.decode_block(data.bytes(format.block_bytes())?);
            let visible = SIDE.min(width - left);
            for (row, block_row) in band.chunks_exact_mut(width).zip(texels.as_chunks::<SIDE>().0) {
                row[left..][..visible].copy_from_slice(&block_row[..visible]);
            }
        }
    }
    Ok(pixels)
}
