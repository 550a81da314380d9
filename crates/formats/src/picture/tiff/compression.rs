//! The ways in which a TIFF's strips and tiles are compressed.

use std::io::Read;

use weezl::{BitOrder, LzwStatus};
use zune_jpeg::zune_core::colorspace::ColorSpace;

use super::color::YCBCR;
use super::directory::{Directory, Tag};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::picture::codec::{PictureFile, Size};
use crate::picture::jpeg;

const START_OF_IMAGE: &[u8] = &[0xFF, 0xD8];
const END_OF_IMAGE: &[u8] = &[0xFF, 0xD9];

pub(super) enum Compression<'a> {
    None,
    Lzw,
    Deflate,
    PackBits,
    Jpeg {
        /// The segments that every strip or tile shares.
        tables: &'a [u8],
        is_ycbcr: bool,
    },
}

impl<'a> Compression<'a> {
    pub fn read(directory: &Directory<'a>) -> Result<Self, Error> {
        if let Some(reversed_bits @ 2) = directory.optional(Tag::FillOrder)? {
            return Err(directory.unread(Tag::FillOrder, reversed_bits));
        }
        Ok(match directory.optional(Tag::Compression)? {
            None | Some(1) => Self::None,
            Some(5) => Self::Lzw,
            Some(7) => {
                let tables = directory.values(Tag::JpegTables)?.bytes;
                Self::Jpeg {
                    tables: tables.strip_suffix(END_OF_IMAGE).unwrap_or(START_OF_IMAGE),
                    is_ycbcr: directory.optional(Tag::PhotometricInterpretation)? == Some(YCBCR),
                }
            }
            Some(8 | 32_946) => Self::Deflate,
            Some(32_773) => Self::PackBits,
            Some(other) => return Err(directory.unread(Tag::Compression, other)),
        })
    }

    /// The bytes that are read again for each strip or tile.
    pub fn shared_bytes(&self) -> usize {
        if let Self::Jpeg { tables, .. } = self { tables.len() } else { 0 }
    }

    /// Fills `output` with the first rows of a strip or tile of `size`.
    pub fn unpack(&self, file: &PictureFile, mut input: Cursor, size: Size, output: &mut [u8]) -> Result<(), Error> {
        let packed = input.rest();
        let is_filled = match *self {
            Self::None => input.bytes(output.len()).map(|bytes| output.copy_from_slice(bytes)).is_ok(),
            Self::Lzw => unpack_lzw(packed, output).is_some(),
            Self::Deflate => flate2::bufread::ZlibDecoder::new(packed).read_exact(output).is_ok(),
            Self::PackBits => unpack_bits(packed, output).is_some(),
            Self::Jpeg { tables, is_ycbcr } => {
                let bytes = [tables, packed.strip_prefix(START_OF_IMAGE).unwrap_or(packed)].concat();
                let samples = decode_jpeg(&PictureFile { bytes: &bytes, ..*file }, size, is_ycbcr)?;
                samples.get(..output.len()).map(|samples| output.copy_from_slice(samples)).is_some()
            }
        };
        if is_filled { Ok(()) } else { Err(input.fault("a strip or tile is damaged or too short")) }
    }
}

fn unpack_lzw(mut input: &[u8], mut output: &mut [u8]) -> Option<()> {
    // Some writers leave out the code that ends the data, so decoding stops when the output is full.
    let configuration = weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8);
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    loop {
        let progress = decoder.decode_bytes(input, output);
        input = &input[progress.consumed_in..];
        output = &mut output[progress.consumed_out..];
        match progress.status {
            _ if output.is_empty() => return Some(()),
            Ok(LzwStatus::Ok) => {}
            _ => return None,
        }
    }
}

fn unpack_bits(mut input: &[u8], mut output: &mut [u8]) -> Option<()> {
    while !output.is_empty() {
        let code = input.split_off_first()?.cast_signed();
        let count = (usize::from(code.unsigned_abs()) + 1).min(output.len());
        match code {
            i8::MIN => {}
            -127..0 => output.split_off_mut(..count)?.fill(*input.split_off_first()?),
            0.. => output.split_off_mut(..count)?.copy_from_slice(input.split_off(..count)?),
        }
    }
    Some(())
}

/// Only the TIFF says whether the JPEG's components are YCbCr. Any others are returned as they are.
fn decode_jpeg(file: &PictureFile, size: Size, is_ycbcr: bool) -> Result<Vec<u8>, Error> {
    let headers = jpeg::open(file, ColorSpace::RGB)?;
    let (width, height) = headers.dimensions().unwrap_or_default();
    if width != size.width as usize || height > size.height as usize {
        return Err(file.undecodable("a JPEG is not the size of its strip or tile"));
    }
    let output = headers.input_colorspace().filter(|_| !is_ycbcr).unwrap_or(ColorSpace::RGB);
    jpeg::open(file, output)?.decode().map_err(|error| file.undecodable(error))
}
