//! The Atari Jaguar's raw pictures: rows of big-endian 16-bit pixels in CRY or RGB16, as bytes or as assembly text.
//!
//! A header is optional. Without one, the width comes from the caller or from a comment in the text.

use std::io::{self, Write};

use rastrum_scene::retro::jaguar::{Texture, cry};

use crate::base::error::Error;
use crate::base::files::{Memory, extension};
use crate::base::limits::Limits;
use crate::base::text;
use crate::madmac::assembler::assemble;
use crate::madmac::blitter::width_code;

/// A file is padded to a phrase, the Jaguar's 64-bit word. The header is one phrase too.
const PHRASE_WORDS: usize = 4;
/// The blitter's flag for 16-bit pixels.
const PIXEL16: u32 = 0x20;
/// How many of a file's first lines are searched for a directive, and for a comment that gives the width.
const OPENING_LINES: usize = 20;

/// Packs a colour as the Jaguar's RGB16: from the top, five bits of red, five of blue and six of green.
pub fn encode_rgb16(color: [u8; 3]) -> u16 {
    let [red, green, blue] = color.map(u16::from);
    ((red >> 3) << 11) | ((blue >> 3) << 6) | (green >> 2)
}

fn decode_rgb16(pixel: u16) -> [u8; 3] {
    let red = (pixel >> 11) << 3;
    let blue = ((pixel >> 6) & 31) << 3;
    let green = (pixel & 63) << 2;
    [red as u8, green as u8, blue as u8]
}

/// What a raw picture does not say of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RawPicture {
    /// Pixels in a row.
    pub width: Option<u32>,
    /// Whether intensities are offsets from 128.
    pub is_relative: bool,
}

impl RawPicture {
    /// The extensions of raw pictures, in lower case.
    pub const EXTENSIONS: [&str; 2] = ["cry", "rgb"];
}

/// Reads a CRY picture, or an RGB16 one if `name` ends in `.rgb`.
pub fn read_raw(name: &str, bytes: &[u8], raw: RawPicture, limits: &Limits) -> Result<Texture, Error> {
    let text = text::decode(bytes);
    let (mut pixels, commented_width) = if is_assembly(&text) {
        (big_endian_words(&assemble(name, bytes, &Memory::new(), limits)?.bytes), width_in_comment(&text))
    } else {
        (big_endian_words(bytes), None)
    };
    let Some(width) = take_header(&mut pixels).or(raw.width).or(commented_width) else {
        return Err(Error::new(name, "a raw picture does not hold its size; give --width"));
    };

    let row_length = width.max(1) as usize;
    limits.check_image(name, width, (pixels.len() / row_length) as u32)?;
    let padding = pixels.len() % row_length;
    if padding < PHRASE_WORDS {
        pixels.truncate(pixels.len() - padding);
    }
    let is_rgb16 = extension(name) == "rgb";
    for pixel in &mut pixels {
        if raw.is_relative {
            *pixel ^= cry::RELATIVE;
        }
        if is_rgb16 {
            *pixel = cry::encode(decode_rgb16(*pixel));
        }
    }
    let count = pixels.len();
    Texture::new(width, pixels).ok_or_else(|| {
        Error::new(name, format_args!("its {count} pixels are not whole rows of {width}; check --width"))
    })
}

fn is_assembly(text: &[u8]) -> bool {
    let has_directive = |line: &[u8]| line.windows(4).any(|part| part.eq_ignore_ascii_case(b"dc.w"));
    text::lines(text).take(OPENING_LINES).any(|(_, line)| has_directive(line))
}

/// The number that opens a comment such as `; 64 x 32`.
fn width_in_comment(text: &[u8]) -> Option<u32> {
    text::lines(text).take(OPENING_LINES).find_map(|(_, line)| {
        let comment = line.strip_prefix(b";")?;
        text::integer(text::words(comment).next()?)
    })
}

fn big_endian_words(bytes: &[u8]) -> Vec<u16> {
    bytes.as_chunks().0.iter().map(|&word| u16::from_be_bytes(word)).collect()
}

/// If `words` open with a header, leaves only the pixels that it counts and returns its width. A header is the width,
/// the height and 32 bits of blitter flags; it is recognised by flags that agree with the width.
fn take_header(words: &mut Vec<u16>) -> Option<u32> {
    let [width, height, 0 | 3, flags, ..] = words[..] else { return None };
    if u32::from(flags) != width_code(width.into())? | PIXEL16 {
        return None;
    }
    words.drain(..PHRASE_WORDS);
    words.truncate(usize::from(width) * usize::from(height));
    Some(width.into())
}

/// Writes raw CRY with no header, padded to eight bytes.
pub fn write_cry(texture: &Texture, is_relative: bool, out: &mut dyn Write) -> io::Result<()> {
    let flip = if is_relative { cry::RELATIVE } else { 0 };
    let mut bytes: Vec<u8> = texture.pixels().iter().flat_map(|pixel| (pixel ^ flip).to_be_bytes()).collect();
    bytes.resize(bytes.len().next_multiple_of(2 * PHRASE_WORDS), 0);
    out.write_all(&bytes)
}
