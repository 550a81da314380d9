//! Palette files, which no two programs wrote alike: text or bytes, with six or eight bits a channel.

use rastrum_scene::Palette;

use super::pcx;
use crate::base::error::{Error, quoted};
use crate::base::limits::Limits;
use crate::base::text;

const COLORS: usize = 256;
const COLOR_BYTES: usize = 3 * COLORS;
/// AVRIL puts two bytes for each of its hues after the colours.
const MAX_TRAILING_BYTES: usize = 512;
/// The VGA's palette has six bits a channel.
const VGA_MAX: u8 = 63;

/// Reads the palette of a PCX picture, or a PAL file: 256 lines of `r g b`, or 768 bytes.
pub fn read_palette(name: &str, bytes: &[u8], limits: &Limits) -> Result<Palette, Error> {
    if pcx::sniff(bytes) && bytes.len() != COLOR_BYTES {
        return match pcx::read_pcx(name, bytes, limits)? {
            (_, Some(indexed)) => Ok(indexed.palette),
            (_, None) => Err(Error::new(name, "the picture is in true colour, so it has no palette")),
        };
    }
    let colors = from_text(name, &text::decode(bytes)).or_else(|error| from_bytes(bytes).ok_or(error))?;
    let has_six_bits = colors.as_flattened().iter().all(|&channel| channel <= VGA_MAX);
    Ok(Palette(if has_six_bits { colors.map(Palette::widen) } else { colors }))
}

/// `None` if the file's length is not that of a binary palette.
fn from_bytes(bytes: &[u8]) -> Option<[[u8; 3]; COLORS]> {
    let trailing_bytes = bytes.len().checked_sub(COLOR_BYTES).filter(|&count| count <= MAX_TRAILING_BYTES)?;
    let mut colors: [[u8; 3]; COLORS] = *bytes.as_chunks().0.first_chunk()?;
    // So long a tail marks AVRIL's tools, which left junk in the two bits that the VGA ignores.
    if trailing_bytes > 4 {
        for channel in colors.as_flattened_mut() {
            *channel &= VGA_MAX;
        }
    }
    Some(colors)
}

fn from_text(name: &str, text: &[u8]) -> Result<[[u8; 3]; COLORS], Error> {
    // Paint Shop Pro's files open with their name, version and count.
    let header_lines = if text.trim_ascii_start().starts_with(b"JASC-PAL") { 3 } else { 0 };
    let mut colors = Vec::new();
    for (offset, line) in text::lines(text).skip(header_lines).take(COLORS) {
        let Some(color) = parse_color(line) else {
            let cause = format_args!("not a palette: expected three numbers up to 255, found {}", quoted(line));
            return Err(Error::new(name, cause).at_line(text::line_number(text, offset)));
        };
        colors.push(color);
    }
    let count = colors.len();
    colors.try_into().map_err(|_| Error::new(name, format_args!("the palette has {count} colours, and needs {COLORS}")))
}

fn parse_color(line: &[u8]) -> Option<[u8; 3]> {
    let mut words = text::words(line);
    let mut channel = || text::integer(words.next()?);
    Some([channel()?, channel()?, channel()?])
}
