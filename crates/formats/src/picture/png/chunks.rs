//! The chunks that still and animated PNGs share.

use std::io::{self, Write};

use super::strips::Samples;
use crate::picture::codec::Size;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// Whether a file says what its samples mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ColorSpace {
    Srgb,
    /// For data such as normals, which no viewer must correct, and for textures, whose material says what they are.
    Unstated,
}

/// Starts a file for `samples` of this kind.
pub(super) fn write_head(out: &mut dyn Write, samples: Samples, size: Size, space: ColorSpace) -> io::Result<()> {
    /// Deflate, the five standard filters, and no interlacing.
    const METHODS: [u8; 3] = [0; 3];
    const PERCEPTUAL_INTENT: u8 = 0;

    let depth_and_color_type = match samples {
        Samples::Rgb(_) => [8, 2],
        Samples::Rgba(_) => [8, 6],
        Samples::Grey8(_) => [8, 0],
        Samples::Grey16(_) => [16, 0],
    };
    out.write_all(SIGNATURE)?;
    write_chunk(
        out,
        b"IHDR",
        &[&size.width.to_be_bytes(), &size.height.to_be_bytes(), &depth_and_color_type, &METHODS],
    )?;
    if space == ColorSpace::Srgb {
        write_chunk(out, b"sRGB", &[&[PERCEPTUAL_INTENT]])?;
    }
    Ok(())
}

/// Writes a chunk whose data is `fields`, one after another.
pub(super) fn write_chunk(out: &mut dyn Write, kind: &[u8; 4], fields: &[&[u8]]) -> io::Result<()> {
    let length: usize = fields.iter().map(|field| field.len()).sum();
    out.write_all(&(length as u32).to_be_bytes())?;
    let mut crc = crc32fast::Hasher::new();
    for bytes in [&kind[..]].iter().chain(fields) {
        crc.update(bytes);
        out.write_all(bytes)?;
    }
    out.write_all(&crc.finalize().to_be_bytes())
}

pub(super) fn write_end(out: &mut dyn Write) -> io::Result<()> {
    write_chunk(out, b"IEND", &[])
}
