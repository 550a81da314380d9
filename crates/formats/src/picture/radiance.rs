//! Reading Radiance pictures (`.hdr`): lines of text, then RGBE pixels, which are three mantissas and one exponent.
//!
//! `EXPOSURE` and `PRIMARIES` are ignored, as the programs that light scenes with these files ignore them.

use glam::Vec3;

use super::codec::{Decoder, PictureFile, Rgba, Size, UNBOUNDED};
use super::linear::FromLinear;
use super::orientation::Orientation;
use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// The exponent's bias of 128, and the eight bits of a mantissa.
const EXPONENT_OFFSET: i32 = 128 + 8;
/// In a scanline that is coded by component, a count above this is a run, and any other is of literal bytes.
const MAX_LITERALS: usize = 128;

type Rgbe = [u8; 4];

pub(super) const DECODER: Decoder = Decoder {
    // In the older run-length coding, each further pixel of a run's count multiplies it by 256.
    max_pixels_per_byte: UNBOUNDED,
    size,
    decode: decode::<Rgba>,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(b"#?RADIANCE") || head.starts_with(b"#?RGBE")
}

struct Header {
    /// The length of a scanline, and their number.
    stored: Size,
    orientation: Orientation,
}

impl Header {
    fn read(cursor: &mut Cursor) -> Result<Self, Error> {
        loop {
            let line = take_line(cursor)?;
            match line.strip_prefix(b"FORMAT=").map(<[u8]>::trim_ascii) {
                None if line.is_empty() => break,
                None | Some(b"32-bit_rle_rgbe") => {}
                Some(_) => return Err(cursor.fault("of Radiance's formats, only 32-bit_rle_rgbe is read")),
            }
        }
        let resolution = take_line(cursor)?;
        Self::parse(resolution).ok_or_else(|| cursor.fault("the header should end with a size such as -Y 512 +X 1024"))
    }

    /// The first axis of `resolution` runs across the scanlines and the second along them. Y points up.
    fn parse(resolution: &[u8]) -> Option<Self> {
        let words: Vec<&str> = str::from_utf8(resolution).ok()?.split_ascii_whitespace().collect();
        let [across, count, along, length] = words[..] else { return None };
        let is_transposed = match (across, along) {
            ("-Y" | "+Y", "-X" | "+X") => false,
            ("-X" | "+X", "-Y" | "+Y") => true,
            _ => return None,
        };
        Some(Self {
            stored: Size { width: length.parse().ok()?, height: count.parse().ok()? },
            orientation: Orientation {
                is_transposed,
                starts_at_right: words.contains(&"-X"),
                starts_at_bottom: words.contains(&"+Y"),
            },
        })
    }
}

fn take_line<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8], Error> {
    let length = memchr::memchr(b'\n', cursor.rest()).unwrap_or(cursor.rest().len());
    Ok(cursor.bytes(length + 1)?.trim_ascii())
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    let header = Header::read(&mut file.cursor())?;
    Ok(header.orientation.upright_size(header.stored))
}

pub(super) fn decode<P: FromLinear>(file: &PictureFile) -> Result<Vec<P>, Error> {
    let mut cursor = file.cursor();
    let Header { stored, orientation } = Header::read(&mut cursor)?;
    let mut pixels = Vec::with_capacity(stored.pixel_count() as usize);
    let mut scanline = vec![Rgbe::default(); stored.width as usize];
    for _ in 0..stored.height {
        read_scanline(&mut cursor, &mut scanline)?;
        pixels.extend(scanline.iter().map(|&rgbe| P::from_linear(to_linear(rgbe), 1.0)));
    }
    Ok(orientation.upright(pixels, stored))
}

fn to_linear([red, green, blue, exponent]: Rgbe) -> Vec3 {
    if exponent == 0 {
        return Vec3::ZERO;
    }
    Vec3::from([red, green, blue].map(f32::from)) * libm::scalbnf(1.0, i32::from(exponent) - EXPONENT_OFFSET)
}

fn read_scanline(cursor: &mut Cursor, scanline: &mut [Rgbe]) -> Result<(), Error> {
    // No pixel looks like this mark, since a pixel's largest mantissa is at least 128.
    let &[2, 2, high @ 0..128, low, ..] = cursor.rest() else { return read_pixels(cursor, scanline) };
    if usize::from(u16::from_be_bytes([high, low])) != scanline.len() {
        return Err(cursor.fault("a scanline's length is not the one in the header"));
    }
    cursor.bytes(size_of::<Rgbe>())?;
    (0..size_of::<Rgbe>()).try_for_each(|component| read_component(cursor, scanline, component))
}

/// Reads the runs and literals of one byte of every pixel.
fn read_component(cursor: &mut Cursor, mut scanline: &mut [Rgbe], component: usize) -> Result<(), Error> {
    while !scanline.is_empty() {
        let code = usize::from(cursor.u8()?);
        let is_run = code > MAX_LITERALS;
        let count = if is_run { code - MAX_LITERALS } else { code };
        let span = scanline.split_off_mut(..count).ok_or_else(|| overrun(cursor))?;
        let bytes = cursor.bytes(if is_run { 1 } else { count })?;
        for (pixel, &byte) in span.iter_mut().zip(bytes.iter().cycle()) {
            pixel[component] = byte;
        }
    }
    Ok(())
}

/// Reads whole pixels. One whose mantissas are all 1 repeats the last, and several such are the digits of one count.
fn read_pixels(cursor: &mut Cursor, mut scanline: &mut [Rgbe]) -> Result<(), Error> {
    let mut last = Rgbe::default();
    let mut place_value = 1_usize;
    while !scanline.is_empty() {
        let mut count = 1;
        match cursor.array()? {
            [1, 1, 1, digit] => {
                count = place_value.saturating_mul(digit.into());
                place_value = place_value.saturating_mul(256);
            }
            pixel => {
                last = pixel;
                place_value = 1;
            }
        }
        scanline.split_off_mut(..count).ok_or_else(|| overrun(cursor))?.fill(last);
    }
    Ok(())
}

fn overrun(cursor: &Cursor) -> Error {
    cursor.fault("a run goes past the end of its scanline")
}
