//! The header of a DDS file, with the extension that Direct3D 10 added, and the formats of texels that it can name.

use super::blocks::BlockFormat;
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::picture::codec::{PictureFile, Size};

/// The magic number, and the header's length of 124 bytes.
pub(super) const SIGNATURE: &[u8] = b"DDS \x7C\0\0\0";
const PIXEL_FORMAT_FLAGS_OFFSET: usize = 80;
const HEADER_END: usize = 128;

/// The flags of a pixel format.
const DDPF_ALPHAPIXELS: u32 = 0x1;
const DDPF_ALPHA: u32 = 0x2;
const DDPF_FOURCC: u32 = 0x4;
const DDPF_RGB: u32 = 0x40;
const DDPF_LUMINANCE: u32 = 0x2_0000;

/// Values of the low three bits of the extension's last field.
const ALPHA_MODE_PREMULTIPLIED: u32 = 2;
const ALPHA_MODE_OPAQUE: u32 = 3;

#[derive(Clone, Copy)]
pub(super) enum Format {
    /// Texels of up to 32 `bits`, with a mask for each of red, green, blue and alpha. An absent channel's is zero.
    Masked {
        bits: u32,
        masks: [u32; 4],
    },
    Rgba16,
    /// Linear light.
    Rgba16Float,
    /// Linear light.
    Rgba32Float,
    Blocks(BlockFormat),
}

#[derive(Clone, Copy)]
pub(super) enum Alpha {
    Straight,
    Premultiplied,
    Unused,
}

pub(super) struct Header<'a> {
    pub size: Size,
    pub format: Format,
    pub alpha: Alpha,
    /// At the largest level of the first face or layer.
    pub data: Cursor<'a>,
}

impl<'a> Header<'a> {
    pub fn read(file: &PictureFile<'a>) -> Result<Self, Error> {
        let [_flags, height, width] = file.cursor().after(SIGNATURE.len())?.several(Cursor::u32)?;
        let mut pixel_format = file.cursor().after(PIXEL_FORMAT_FLAGS_OFFSET)?;
        let flags = pixel_format.u32()?;
        let four_cc = pixel_format.array()?;
        let bits = pixel_format.u32()?;
        let masks = pixel_format.several(Cursor::u32)?;
        let mut data = file.cursor().after(HEADER_END)?;

        let unread = |format: String| file.undecodable(format_args!("the DDS format {format} is not read"));
        let (format, alpha) = if flags & DDPF_FOURCC == 0 {
            let format = masked_format(flags, bits, masks);
            (format.ok_or_else(|| unread(format!("of {bits} bits with flags {flags:#x}")))?, Alpha::Straight)
        } else if &four_cc == b"DX10" {
            let [dxgi, _dimension, _misc_flags, _array_size, alpha_mode] = data.several(Cursor::u32)?;
            let alpha = match alpha_mode & 0b111 {
                ALPHA_MODE_PREMULTIPLIED => Alpha::Premultiplied,
                ALPHA_MODE_OPAQUE => Alpha::Unused,
                _ => Alpha::Straight,
            };
            (dxgi_format(dxgi).ok_or_else(|| unread(format!("DXGI {dxgi}")))?, alpha)
        } else {
            let alpha = if matches!(&four_cc, b"DXT2" | b"DXT4") { Alpha::Premultiplied } else { Alpha::Straight };
            (four_cc_format(four_cc).ok_or_else(|| unread(four_cc.escape_ascii().to_string()))?, alpha)
        };
        Ok(Self { size: Size { width, height }, format, alpha, data })
    }
}

fn masked_format(flags: u32, bits: u32, [red, green, blue, alpha]: [u32; 4]) -> Option<Format> {
    let alpha = if flags & (DDPF_ALPHAPIXELS | DDPF_ALPHA) == 0 { 0 } else { alpha };
    let masks = match flags {
        // Pillow writes masks for grey that lie outside the texel.
        _ if flags & DDPF_LUMINANCE != 0 && bits == 8 && red > 0xFF => [0xFF, 0xFF, 0xFF, 0],
        _ if flags & DDPF_LUMINANCE != 0 && bits == 16 && alpha > 0xFFFF => [0xFF, 0xFF, 0xFF, 0xFF << 8],
        _ if flags & DDPF_LUMINANCE != 0 => [red, red, red, alpha],
        _ if flags & DDPF_RGB != 0 => [red, green, blue, alpha],
        _ if flags & DDPF_ALPHA != 0 => [0, 0, 0, alpha],
        _ => return None,
    };
    matches!(bits, 8 | 16 | 24 | 32).then_some(Format::Masked { bits, masks })
}

fn four_cc_format(four_cc: [u8; 4]) -> Option<Format> {
    Some(match &four_cc {
        b"DXT1" => Format::Blocks(BlockFormat::Bc1),
        b"DXT2" | b"DXT3" => Format::Blocks(BlockFormat::Bc2),
        b"DXT4" | b"DXT5" => Format::Blocks(BlockFormat::Bc3),
        b"ATI1" | b"BC4U" => Format::Blocks(BlockFormat::Bc4 { is_signed: false }),
        b"BC4S" => Format::Blocks(BlockFormat::Bc4 { is_signed: true }),
        b"ATI2" | b"BC5U" => Format::Blocks(BlockFormat::Bc5 { is_signed: false }),
        b"BC5S" => Format::Blocks(BlockFormat::Bc5 { is_signed: true }),
        // Values of Direct3D 9's `D3DFORMAT`.
        [36, 0, 0, 0] => Format::Rgba16,
        [113, 0, 0, 0] => Format::Rgba16Float,
        [116, 0, 0, 0] => Format::Rgba32Float,
        _ => return None,
    })
}

/// The format for a value of `DXGI_FORMAT`. The TYPELESS, UNORM and SRGB forms of one layout are read alike.
fn dxgi_format(dxgi: u32) -> Option<Format> {
    let masked = |bits, masks| Format::Masked { bits, masks };
    Some(match dxgi {
        2 => Format::Rgba32Float,
        10 => Format::Rgba16Float,
        11 => Format::Rgba16,
        23 | 24 => masked(32, [0x3FF, 0x3FF << 10, 0x3FF << 20, 0x3 << 30]),
        27..=29 => masked(32, [0xFF, 0xFF << 8, 0xFF << 16, 0xFF << 24]),
        35 => masked(32, [0xFFFF, 0xFFFF << 16, 0, 0]),
        48 | 49 => masked(16, [0xFF, 0xFF << 8, 0, 0]),
        56 => masked(16, [0xFFFF, 0xFFFF, 0xFFFF, 0]),
        60 | 61 => masked(8, [0xFF, 0xFF, 0xFF, 0]),
        65 => masked(8, [0, 0, 0, 0xFF]),
        70..=72 => Format::Blocks(BlockFormat::Bc1),
        73..=75 => Format::Blocks(BlockFormat::Bc2),
        76..=78 => Format::Blocks(BlockFormat::Bc3),
        79..=81 => Format::Blocks(BlockFormat::Bc4 { is_signed: dxgi == 81 }),
        82..=84 => Format::Blocks(BlockFormat::Bc5 { is_signed: dxgi == 84 }),
        85 => masked(16, [0x1F << 11, 0x3F << 5, 0x1F, 0]),
        86 => masked(16, [0x1F << 10, 0x1F << 5, 0x1F, 0x1 << 15]),
        87 | 90 | 91 => masked(32, [0xFF << 16, 0xFF << 8, 0xFF, 0xFF << 24]),
        88 | 92 | 93 => masked(32, [0xFF << 16, 0xFF << 8, 0xFF, 0]),
        94..=96 => Format::Blocks(BlockFormat::Bc6h { is_signed: dxgi == 96 }),
        97..=99 => Format::Blocks(BlockFormat::Bc7),
        115 => masked(16, [0xF << 8, 0xF << 4, 0xF, 0xF << 12]),
        _ => return None,
    })
}
