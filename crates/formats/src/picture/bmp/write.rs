//! Writing a BMP: 24 bits a pixel, or 32 with bit fields if the picture needs alpha.

use std::io::{self, Write};

use rastrum_scene::Image;

use super::header::{
    BI_BITFIELDS, BI_RGB, FILE_HEADER_BYTES, INFO_HEADER_BYTES, Masks, SIGNATURE, V4_HEADER_BYTES, row_bytes,
};
use crate::picture::codec::{append_bgr, has_alpha};

const BGRA: Masks = Masks { red: 0xFF_0000, green: 0xFF00, blue: 0xFF, alpha: 0xFF00_0000 };
const LCS_SRGB: u32 = u32::from_be_bytes(*b"sRGB");

pub(in crate::picture) fn write(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let with_alpha = has_alpha(image);
    let pixel_bits: u16 = if with_alpha { 32 } else { 24 };
    let header_bytes = if with_alpha { V4_HEADER_BYTES } else { INFO_HEADER_BYTES };
    let row_bytes = row_bytes(image.width(), pixel_bits);
    let pixels_offset = FILE_HEADER_BYTES + header_bytes;
    let file_length = u32::try_from(u64::from(pixels_offset) + row_bytes as u64 * u64::from(image.height()))
        .map_err(|_| io::Error::other("a BMP ends at 4 GiB"))?;

    let mut file = Vec::with_capacity(file_length as usize);
    file.extend(SIGNATURE);
    file.extend(file_length.to_le_bytes());
    file.extend([0; 4]); // Reserved.
    file.extend(pixels_offset.to_le_bytes());

    file.extend(header_bytes.to_le_bytes());
    file.extend(image.width().to_le_bytes());
    file.extend(image.height().to_le_bytes());
    file.extend(1_u16.to_le_bytes()); // Planes.
    file.extend(pixel_bits.to_le_bytes());
    file.extend(if with_alpha { BI_BITFIELDS } else { BI_RGB }.to_le_bytes());
    file.extend((file_length - pixels_offset).to_le_bytes());
    file.extend([0; 16]); // No resolution and no palette.
    if with_alpha {
        for field in [BGRA.red, BGRA.green, BGRA.blue, BGRA.alpha, LCS_SRGB] {
            file.extend(field.to_le_bytes());
        }
        // Primaries and gamma, which sRGB leaves unused.
        file.resize(pixels_offset as usize, 0);
    }

    for row in image.pixels().chunks_exact(image.width() as usize).rev() {
        let end = file.len() + row_bytes;
        append_bgr(&mut file, row, with_alpha);
        file.resize(end, 0);
    }
    out.write_all(&file)
}
