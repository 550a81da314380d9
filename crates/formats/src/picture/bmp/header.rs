//! A BMP's file header and DIB header, in all the versions from `BITMAPCOREHEADER` to `BITMAPV5HEADER`.

use crate::base::error::Error;
use crate::picture::codec::{PictureFile, Size};

pub(super) const SIGNATURE: &[u8] = b"BM";
pub(super) const FILE_HEADER_BYTES: u32 = 14;

// A DIB header's version is told by its length.
const CORE_HEADER_BYTES: u32 = 12;
pub(super) const INFO_HEADER_BYTES: u32 = 40;
const V2_HEADER_BYTES: u32 = 52;
const V3_HEADER_BYTES: u32 = 56;
pub(super) const V4_HEADER_BYTES: u32 = 108;
const V5_HEADER_BYTES: u32 = 124;

// The methods of compression.
pub(super) const BI_RGB: u32 = 0;
pub(super) const BI_RLE8: u32 = 1;
pub(super) const BI_RLE4: u32 = 2;
pub(super) const BI_BITFIELDS: u32 = 3;

/// The bits of a pixel that hold each channel.
#[derive(Clone, Copy, Default)]
pub(super) struct Masks {
    pub red: u32,
    pub green: u32,
    pub blue: u32,
    /// Zero if the pixels are opaque.
    pub alpha: u32,
}

pub(super) struct Header {
    pub size: Size,
    pub is_top_down: bool,
    pub pixel_bits: u16,
    pub compression: u32,
    /// Set only for [`BI_BITFIELDS`].
    pub masks: Masks,
    /// From the start of the file.
    pub palette_offset: usize,
    /// Zero for as many colours as a pixel can index.
    pub palette_length: u32,
    pub palette_entry_bytes: usize,
    /// From the start of the file.
    pub pixels_offset: usize,
}

impl Header {
    pub fn read(file: &PictureFile) -> Result<Self, Error> {
        let mut cursor = file.cursor().after(SIGNATURE.len())?;
        let _file_length = cursor.u32()?;
        let _reserved = cursor.u32()?;
        let pixels_offset = cursor.u32()? as usize;

        let header_bytes = cursor.u32()?;
        let is_core = header_bytes == CORE_HEADER_BYTES;
        let (width, height) = match header_bytes {
            CORE_HEADER_BYTES => (cursor.u16()?.into(), cursor.u16()?.into()),
            INFO_HEADER_BYTES | V2_HEADER_BYTES | V3_HEADER_BYTES | V4_HEADER_BYTES | V5_HEADER_BYTES => {
                (cursor.i32()?, cursor.i32()?)
            }
            _ => return Err(file.undecodable(format_args!("no known BMP has a header of {header_bytes} bytes"))),
        };
        let width = u32::try_from(width).map_err(|_| file.undecodable("its width is negative"))?;
        let planes = cursor.u16()?;
        if planes != 1 {
            return Err(file.undecodable(format_args!("it has {planes} planes, and a BMP has one")));
        }

        let mut header = Self {
            size: Size { width, height: height.unsigned_abs() },
            is_top_down: height < 0,
            pixel_bits: cursor.u16()?,
            compression: BI_RGB,
            masks: Masks::default(),
            palette_offset: (FILE_HEADER_BYTES + header_bytes) as usize,
            palette_length: 0,
            palette_entry_bytes: if is_core { 3 } else { 4 },
            pixels_offset,
        };
        if is_core {
            return Ok(header);
        }
        header.compression = cursor.u32()?;
        let _pixels_length = cursor.u32()?;
        let _resolution = cursor.bytes(8)?;
        header.palette_length = cursor.u32()?;
        let _important_colors = cursor.u32()?;
        // The masks follow a `BITMAPINFOHEADER`, and are fields of the later headers at the same offset.
        if header.compression == BI_BITFIELDS {
            header.masks = Masks {
                red: cursor.u32()?,
                green: cursor.u32()?,
                blue: cursor.u32()?,
                alpha: if header_bytes >= V3_HEADER_BYTES { cursor.u32()? } else { 0 },
            };
        }
        Ok(header)
    }
}

/// The length of a stored row, which is padded to four bytes.
pub(super) fn row_bytes(width: u32, pixel_bits: u16) -> usize {
    (width as usize * usize::from(pixel_bits)).div_ceil(32) * 4
}
