//! The four lines of text that open a `.3df` file:
//!
//! ```text
//! 3df v1.1
//! rgb565
//! lod range: 1 256
//! aspect ratio: 2 1
//! ```

use crate::chain::{Aspect, Chain, Levels, SMALLEST_LOD};
use crate::format::Format;

/// The text is looked for in this many bytes.
const MAX_LENGTH: usize = 256;

const FORMAT_NAMES: [(&str, Format); 13] = [
    ("rgb332", Format::Rgb332),
    ("yiq", Format::Yiq422),
    ("a8", Format::Alpha8),
    ("i8", Format::Intensity8),
    ("ai44", Format::AlphaIntensity44),
    ("p8", Format::Palette8),
    ("argb8332", Format::Argb8332),
    ("ayiq8422", Format::Ayiq8422),
    ("rgb565", Format::Rgb565),
    ("argb1555", Format::Argb1555),
    ("argb4444", Format::Argb4444),
    ("ai88", Format::AlphaIntensity88),
    ("ap88", Format::AlphaPalette88),
];

/// The header of a `.3df` file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// The texture's format and mipmaps.
    pub chain: Chain,
    /// The bytes of text.
    pub(crate) length: usize,
}

impl Header {
    /// Reads the start of a file. The error says what is wrong with it.
    pub fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        let mut lines = bytes[..bytes.len().min(MAX_LENGTH)].split_inclusive(|&byte| byte == b'\n');
        let mut length = 0;
        let mut next_line = || {
            let line = lines.next().unwrap_or_default();
            length += line.len();
            String::from_utf8_lossy(line).trim().to_lowercase()
        };

        if !next_line().starts_with("3df v") {
            return Err("not a .3df texture");
        }
        let format = parse_format(&next_line()).ok_or("the texel format is not one of Glide 2's")?;
        let [smallest, largest] = parse_lod_range(&next_line())
            .ok_or("the lod range must be two powers of two up to 256, the smaller first")?;
        let aspect =
            parse_aspect(&next_line()).ok_or("the aspect ratio must be 1 to 1, 2, 4 or 8, either way round")?;
        Ok(Self { chain: Chain { format, aspect, largest, smallest, levels: Levels::Both }, length })
    }
}

/// The header of a file that holds `chain`.
pub(crate) fn header_text(chain: Chain) -> String {
    let name = FORMAT_NAMES.into_iter().find(|&(_, format)| format == chain.format).map_or("", |(name, _)| name);
    let smallest_side = 256 >> chain.smallest;
    let largest_side = 256 >> chain.largest;
    let [width, height] = chain.size(0);
    let across = width / width.min(height);
    let down = height / width.min(height);
    format!("3df v1.1\n{name}\nlod range: {smallest_side} {largest_side}\naspect ratio: {across} {down}\n")
}

fn parse_format(line: &str) -> Option<Format> {
    FORMAT_NAMES.into_iter().find(|&(name, _)| name == line).map(|(_, format)| format)
}

/// The levels of detail of the smallest and of the largest mipmap. The line gives their longer sides.
fn parse_lod_range(line: &str) -> Option<[u8; 2]> {
    let [log2_smallest, log2_largest] = parse_log2_pair(line, "lod range:")?;
    if log2_smallest > log2_largest || log2_largest > SMALLEST_LOD {
        return None;
    }
    Some([SMALLEST_LOD - log2_smallest, SMALLEST_LOD - log2_largest])
}

fn parse_aspect(line: &str) -> Option<Aspect> {
    let [log2_width, log2_height] = parse_log2_pair(line, "aspect ratio:")?;
    let log2_ratio = i32::from(log2_height) - i32::from(log2_width);
    let aspect = Aspect::nearest(log2_ratio);
    let is_in_lowest_terms = log2_width == 0 || log2_height == 0;
    (is_in_lowest_terms && aspect.log2_ratio() == log2_ratio).then_some(aspect)
}

/// The base-2 logarithms of the two numbers after `label`, if both are powers of two.
fn parse_log2_pair(line: &str, label: &str) -> Option<[u8; 2]> {
    let mut words = line.strip_prefix(label)?.split_whitespace();
    let mut next_log2 = || {
        let number: u16 = words.next()?.parse().ok()?;
        number.is_power_of_two().then(|| number.ilog2() as u8)
    };
    Some([next_log2()?, next_log2()?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_written_header_reads_back() {
        for (_, format) in FORMAT_NAMES {
            for [width, height] in [[256, 32], [64, 32], [1, 1], [16, 64], [8, 64]] {
                let chain = Chain::nearest(format, width, height);
                let text = header_text(chain);
                assert_eq!(Header::parse(text.as_bytes()), Ok(Header { chain, length: text.len() }));
            }
        }
    }

    #[test]
    fn shapes_that_the_board_lacks_are_refused() {
        let parse = |range: &str, ratio: &str| {
            Header::parse(format!("3df v1.1\nrgb565\nlod range: {range}\naspect ratio: {ratio}\n").as_bytes())
        };
        for range in ["1 512", "8 4", "3 4", "0 4", "4"] {
            assert!(parse(range, "1 1").unwrap_err().contains("lod range"), "{range}");
        }
        for ratio in ["16 1", "1 16", "2 2", "3 1"] {
            assert!(parse("1 256", ratio).unwrap_err().contains("aspect ratio"), "{ratio}");
        }
    }
}
