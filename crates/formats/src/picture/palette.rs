//! Palette files, which no two programs wrote alike.

use rastrum_scene::Palette;

use super::pcx;
use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::limits::Limits;
use crate::base::text;

const COLORS: usize = 256;
/// AVRIL puts two bytes for each of its hues after the colours.
const MOST_TRAILING_BYTES: usize = 512;

/// Reads the palette of a PCX picture, or a PAL file: 256 lines of `r g b`, or 768 bytes.
pub fn read_palette(name: &str, bytes: &[u8], limits: &Limits) -> Result<Palette, Error> {
    let is_bare = (3 * COLORS..=3 * COLORS + MOST_TRAILING_BYTES).contains(&bytes.len());
    if pcx::sniff(bytes) && bytes.len() != 3 * COLORS {
        let indexed = pcx::read_pcx(name, bytes, limits)?.1;
        return Ok(indexed
            .ok_or_else(|| Error::new(name, "the picture is in true colour, so it has no palette"))?
            .palette);
    }
    let colors = match from_text(name, &text::decode(bytes)) {
        Ok(colors) => colors,
        // AVRIL's tools left junk in the two bits that the VGA ignores.
        Err(_) if is_bare && bytes.len() > 3 * COLORS + 4 => {
            bytes.as_chunks().0.iter().map(|color: &[u8; 3]| color.map(|channel| channel & 63)).collect()
        }
        Err(_) if is_bare => bytes.as_chunks().0.to_vec(),
        Err(error) => return Err(error),
    };
    let has_six_bits = colors[..COLORS].as_flattened().iter().all(|&channel| channel < 64);
    Ok(Palette(std::array::from_fn(|index| if has_six_bits { Palette::widen(colors[index]) } else { colors[index] })))
}

fn from_text(name: &str, text: &[u8]) -> Result<Vec<[u8; 3]>, Error> {
    // Paint Shop Pro's files open with their name, version and count.
    let header_lines = if text.trim_ascii_start().starts_with(b"JASC-PAL") { 3 } else { 0 };
    let color = |(offset, line): (usize, &[u8])| {
        let mut channels = text::words(line).map(text::integer);
        let mut next = || channels.next().flatten();
        next().zip(next()).zip(next()).map(|((red, green), blue)| [red, green, blue]).ok_or_else(|| {
            let cause = format_args!("not a palette: expected three numbers up to 255, found {}", quoted(line));
            Error::new(name, cause).at_line(text::line_number(text, offset))
        })
    };
    let colors: Vec<_> = text::lines(text).skip(header_lines).take(COLORS).map(color).collect::<Result<_, _>>()?;
    match colors.len() {
        COLORS => Ok(colors),
        count => Err(Error::new(name, format_args!("the palette has {count} colours, and needs {COLORS}"))),
    }
}
