//! Reading KTX2: Basis Universal's ETC1S and UASTC, through the `basisu` crate, and plain 8-bit texels.
//!
//! The picture is the largest level of the first layer or face.

mod basis;
mod header;

use std::io::Read;

use self::header::{Header, SIGNATURE};
use super::codec::{Decoder, OPAQUE, PictureFile, Rgba, Size, UNBOUNDED, with_normal_z};
use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// Supercompression schemes.
const UNCOMPRESSED: u32 = 0;
const ZSTANDARD: u32 = 2;
const ZLIB: u32 = 3;

/// Colour models, and their channels.
const ETC1S: u8 = 163;
const ETC1S_RRR: u8 = 3;
const ETC1S_GGG: u8 = 4;
const UASTC: u8 = 166;
const UASTC_RRRG: u8 = 5;
const UASTC_RG: u8 = 6;

/// A swizzle: for each of red, green, blue and alpha, the letter of a stored channel, or `0` or `1`.
type Swizzle = [u8; 4];

pub(super) const DECODER: Decoder = Decoder {
    // ETC1S and Zstandard both code a run of any length in a few bytes.
    max_pixels_per_byte: UNBOUNDED,
    size,
    decode,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(SIGNATURE)
}

/// Whether a file is what glTF's `KHR_texture_basisu` holds: one image in ETC1S or UASTC.
pub(super) fn is_basis_image(bytes: &[u8]) -> bool {
    sniff(bytes) && Header::read(Cursor::new("", bytes)).is_ok_and(|header| is_basis(&header) && header.is_single_image)
}

fn is_basis(header: &Header) -> bool {
    header.vk_format == 0 && matches!(header.color_model, ETC1S | UASTC)
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    Ok(Header::read(file.cursor())?.size)
}

fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let header = Header::read(file.cursor())?;
    if header.supercompression == ZSTANDARD {
        check_zstandard(file, &header)?;
    }
    let mut pixels = if is_basis(&header) { transcode(file, &header)? } else { read_plain(file, &header)? };
    apply_swizzle(&mut pixels, swizzle_of(&header));
    Ok(header.orientation.upright(pixels, header.size))
}

/// A Zstandard decoder holds its output, and before that as much as the frame's window.
fn check_zstandard(file: &PictureFile, header: &Header) -> Result<(), Error> {
    let (frame, _) = ruzstd::frame::read_frame_header(header.level.rest()).map_err(|error| file.undecodable(error))?;
    let window_bytes = frame.header.window_size().map_err(|error| file.undecodable(error))?;
    file.check_expansion(window_bytes.max(header.unpacked_level_bytes as u64))
}

fn transcode(file: &PictureFile, header: &Header) -> Result<Vec<Rgba>, Error> {
    let pixels = match header.color_model {
        ETC1S => basis::decode_etc1s(header),
        _ => basis::decode_uastc(&mut unpacked_level(file, header)?, header.size),
    };
    pixels.ok_or_else(|| file.undecodable("its Basis Universal data is damaged"))
}

/// The largest level, without Zstandard's or zlib's supercompression.
fn unpacked_level<'a>(file: &PictureFile, header: &Header<'a>) -> Result<Box<dyn Read + 'a>, Error> {
    let stored = header.level.rest();
    Ok(match header.supercompression {
        UNCOMPRESSED => Box::new(stored),
        ZSTANDARD => Box::new(ruzstd::StreamingDecoder::new(stored).map_err(|error| file.undecodable(error))?),
        ZLIB => Box::new(flate2::bufread::ZlibDecoder::new(stored)),
        scheme => return Err(file.undecodable(format_args!("supercompression scheme {scheme} is not read"))),
    })
}

/// The channels of a `VkFormat` of 8-bit texels, UNORM or SRGB, as the index in RGBA of each byte.
fn plain_channels(vk_format: u32) -> Option<&'static [usize]> {
    match vk_format {
        9 | 15 => Some(&[0]),
        16 | 22 => Some(&[0, 1]),
        23 | 29 => Some(&[0, 1, 2]),
        30 | 36 => Some(&[2, 1, 0]),
        37 | 43 => Some(&[0, 1, 2, 3]),
        44 | 50 => Some(&[2, 1, 0, 3]),
        _ => None,
    }
}

fn read_plain(file: &PictureFile, header: &Header) -> Result<Vec<Rgba>, Error> {
    let Header { vk_format, color_model, .. } = header;
    let channels = plain_channels(*vk_format).ok_or_else(|| {
        file.undecodable(format_args!(
            "it has VkFormat {vk_format} and colour model {color_model}; only ETC1S, UASTC and 8-bit KTX2 are read"
        ))
    })?;
    let mut level = unpacked_level(file, header)?;
    let mut row = vec![0; header.size.width as usize * channels.len()];
    let mut pixels = Vec::new();
    for _ in 0..header.size.height {
        level.read_exact(&mut row).map_err(|_| header.level.fault("the largest level is damaged or too short"))?;
        for texel in row.chunks_exact(channels.len()) {
            let mut pixel = [0, 0, 0, OPAQUE];
            for (&channel, &byte) in channels.iter().zip(texel) {
                pixel[channel] = byte;
            }
            pixels.push(pixel);
        }
    }
    Ok(pixels)
}

/// The swizzle that the file asks for, or else the one that suits its channels, in terms of the decoded pixels.
fn swizzle_of(header: &Header) -> Swizzle {
    let layout = (header.color_model, &header.channel_ids[..]);
    // Basis Universal keeps a second channel in alpha, where it is coded apart from the first.
    let has_green_in_alpha = matches!(layout, (ETC1S, [ETC1S_RRR, ETC1S_GGG]) | (UASTC, [UASTC_RRRG]));
    let has_two_channels = has_green_in_alpha || matches!(layout, (UASTC, [UASTC_RG]));
    let swizzle = header.swizzle.unwrap_or(match plain_channels(header.vk_format) {
        Some([_]) => *b"rrr1",
        Some([_, _]) => *b"rg01",
        _ if has_two_channels => *b"rg01",
        _ => *b"rgba",
    });
    swizzle.map(|source| if source == b'g' && has_green_in_alpha { b'a' } else { source })
}

fn apply_swizzle(pixels: &mut [Rgba], swizzle: Swizzle) {
    if &swizzle == b"rgba" {
        return;
    }
    let is_normal_map = matches!(&swizzle, b"rg01" | b"ra01");
    for pixel in pixels {
        let [red, green, blue, alpha] = *pixel;
        *pixel = swizzle.map(|source| match source {
            b'r' => red,
            b'g' => green,
            b'b' => blue,
            b'a' => alpha,
            b'1' => u8::MAX,
            _ => 0,
        });
        if is_normal_map {
            *pixel = with_normal_z(pixel[0], pixel[1]);
        }
    }
}
