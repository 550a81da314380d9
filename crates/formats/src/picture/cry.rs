//! The Jaguar's pictures: rows of 16-bit pixels, as bytes or as assembly text, with or without a header.

use std::io::{self, Write};

use rastrum_scene::retro::jaguar::{Texture, cry};

use crate::base::error::Error;
use crate::base::files::Memory;
use crate::base::files::extension;
use crate::base::limits::Limits;
use crate::base::text;
use crate::madmac::assembler::assemble;
use crate::madmac::blitter::width_code;

/// Five bits of red, five of blue and six of green.
pub fn encode_rgb16(color: [u8; 3]) -> u16 {
    let [red, green, blue] = color.map(u16::from);
    red >> 3 << 11 | blue >> 3 << 6 | green >> 2
}

fn decode_rgb16(pixel: u16) -> [u8; 3] {
    [pixel >> 11 << 3, (pixel & 63) << 2, (pixel >> 6 & 31) << 3].map(|channel| channel as u8)
}

/// What a raw picture does not say of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RawPicture {
    /// Pixels in a row.
    pub width: Option<u32>,
    /// Whether intensities are offsets from 128.
    pub is_relative: bool,
}

/// Reads a `.cry` picture, or by its extension a `.rgb` one.
pub fn read_raw(name: &str, bytes: &[u8], raw: RawPicture, limits: &Limits) -> Result<Texture, Error> {
    let text = text::decode(bytes);
    let is_text =
        text::lines(&text).take(20).any(|(_, line)| line.to_ascii_lowercase().windows(4).any(|part| part == b"dc.w"));
    let assembled = is_text.then(|| assemble(name, bytes, &Memory::new(), limits)).transpose()?;
    let mut words: Vec<_> = assembled
        .as_ref()
        .map_or(bytes, |it| &it.bytes)
        .as_chunks()
        .0
        .iter()
        .map(|&pair| u16::from_be_bytes(pair))
        .collect();

    let remark = text::lines(&text)
        .take(if is_text { 20 } else { 0 })
        .find_map(|(_, line)| text::integer(text::words(line.strip_prefix(b";")?).next()?));
    let width = match words[..] {
        [width, height, 0 | 3, flags, ..] if width_code(width.into()).map(|code| code | 0x20) == Some(flags.into()) => {
            words = words.into_iter().skip(4).take(usize::from(width) * usize::from(height)).collect();
            u32::from(width)
        }
        _ => raw
            .width
            .or(remark)
            .ok_or_else(|| Error::new(name, "a raw picture does not hold its size; give --width"))?,
    };
    let (height, spare) = (words.len() / width.max(1) as usize, words.len() % width.max(1) as usize);
    limits.check_image(name, (width, height as u32))?;
    // A file is padded to eight bytes.
    words.truncate(words.len() - if spare < 4 { spare } else { 0 });
    for word in &mut words {
        *word = if raw.is_relative { *word ^ cry::RELATIVE } else { *word };
    }
    if extension(name) == "rgb" {
        words.iter_mut().for_each(|word| *word = cry::encode(decode_rgb16(*word)));
    }
    let cause = format!("its {} pixels are not whole rows of {width}; check --width", words.len());
    Texture::new(width, words).ok_or_else(|| Error::new(name, cause))
}

/// Writes raw CRY, padded to eight bytes.
pub fn write_cry(texture: &Texture, is_relative: bool, out: &mut dyn Write) -> io::Result<()> {
    let flip = if is_relative { cry::RELATIVE } else { 0 };
    let mut bytes: Vec<_> = texture.pixels().iter().flat_map(|pixel| (pixel ^ flip).to_be_bytes()).collect();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    out.write_all(&bytes)
}
