//! The three protocols that put pixels on a terminal. All ignore alpha.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::caption::Caption;
use super::sixel;

const CURSOR_HOME: &[u8] = b"\x1b[H";
/// Kitty allows 4,096 characters of base64 in a chunk.
const KITTY_BYTES_PER_CHUNK: usize = 3072;

/// The size of a terminal's screen, in character cells.
#[derive(Clone, Copy, PartialEq)]
pub struct Grid {
    pub columns: u32,
    pub rows: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Protocol {
    /// Kitty's graphics protocol: true colour, stretched over the screen by the terminal.
    Kitty,
    /// DEC's sixel graphics: a palette, pixel for pixel.
    Sixel,
    /// Text that any true-colour terminal shows. Each cell is a `▀`, whose two colours are two pixels.
    HalfBlocks,
}

impl Protocol {
    /// Appends the bytes that show RGBA `pixels`, in rows of `width`, from the top left of the screen, and then `caption`.
    pub fn encode(
        self,
        pixels: &[[u8; 4]],
        width: usize,
        grid: Grid,
        caption: &Caption,
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        out.extend(CURSOR_HOME);
        match self {
            Self::Kitty => encode_kitty(pixels, width, grid, out)?,
            Self::Sixel => sixel::encode(pixels, width, caption, out)?,
            Self::HalfBlocks => encode_half_blocks(pixels, width, caption, out)?,
        }
        caption.encode(self == Self::Kitty, out)
    }
}

fn encode_kitty(pixels: &[[u8; 4]], width: usize, grid: Grid, out: &mut Vec<u8>) -> io::Result<()> {
    let height = pixels.len() / width;
    let Grid { columns, rows } = grid;
    // Transmit and show (a=T) 24-bit RGB (f=24) in zlib (o=z), in place of the last picture (the same i and p), under
    // the text (z=-1), with no answer (q=2) and without moving the cursor (C=1).
    write!(out, "\x1b_Ga=T,i=1,p=1,z=-1,q=2,C=1,f=24,o=z,s={width},v={height},c={columns},r={rows},")?;

    let rgb: Vec<[u8; 3]> = pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
    let mut compressor = ZlibEncoder::new(Vec::new(), Compression::fast());
    compressor.write_all(rgb.as_flattened())?;
    let compressed = compressor.finish()?;
    let mut chunks = compressed.chunks(KITTY_BYTES_PER_CHUNK).peekable();
    while let Some(chunk) = chunks.next() {
        let has_more = chunks.peek().is_some();
        write!(out, "m={};{}\x1b\\", u8::from(has_more), BASE64.encode(chunk))?;
        if has_more {
            out.extend(b"\x1b_G");
        }
    }
    Ok(())
}

fn encode_half_blocks(pixels: &[[u8; 4]], width: usize, caption: &Caption, out: &mut Vec<u8>) -> io::Result<()> {
    let mut foreground = TextColor { sgr_code: 38, current: None };
    let mut background = TextColor { sgr_code: 48, current: None };
    for (row, pair) in pixels.chunks_exact(2 * width).enumerate() {
        let first_column = caption.covered_width(2 * row);
        write!(out, "\x1b[{};{}H", row + 1, first_column + 1)?;
        let (upper_row, lower_row) = pair.split_at(width);
        for (&upper, &lower) in upper_row.iter().zip(lower_row).skip(first_column) {
            foreground.set(upper, out)?;
            background.set(lower, out)?;
            out.extend("▀".as_bytes());
        }
    }
    Ok(())
}

/// The terminal's foreground or background colour, which is sent only when it changes.
struct TextColor {
    sgr_code: u8,
    current: Option<[u8; 4]>,
}

impl TextColor {
    fn set(&mut self, color: [u8; 4], out: &mut Vec<u8>) -> io::Result<()> {
        if self.current == Some(color) {
            return Ok(());
        }
        self.current = Some(color);
        let [red, green, blue, _] = color;
        write!(out, "\x1b[{};2;{red};{green};{blue}m", self.sgr_code)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Encodes a row of red over a row of blue, five pixels wide.
    fn encoded(protocol: Protocol, lines: &[String]) -> String {
        let pixels = [[[255, 0, 0, 255]; 5], [[0, 0, 255, 255]; 5]].concat();
        let mut out = Vec::new();
        protocol
            .encode(&pixels, 5, Grid { columns: 5, rows: 1 }, &Caption::new(lines, [5, 1], [1, 2]), &mut out)
            .unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn half_blocks_set_each_colour_once() {
        assert!(encoded(Protocol::HalfBlocks, &[]).ends_with("\x1b[38;2;255;0;0m\x1b[48;2;0;0;255m▀▀▀▀▀"));
    }

    #[test]
    fn kitty_gets_the_size_and_compressed_rgb_in_base64() {
        let command = encoded(Protocol::Kitty, &[]);
        let (_, payload) = command.split_once("f=24,o=z,s=5,v=2,c=5,r=1,m=0;").unwrap();
        let compressed = BASE64.decode(payload.strip_suffix("\x1b\\").unwrap()).unwrap();
        let mut rgb = Vec::new();
        io::copy(&mut flate2::read::ZlibDecoder::new(&compressed[..]), &mut rgb).unwrap();
        assert_eq!(rgb, [[255, 0, 0].repeat(5), [0, 0, 255].repeat(5)].concat());
    }

    #[test]
    fn nothing_is_painted_where_text_goes() {
        let lines = ["hi".to_owned()];
        let half_blocks = encoded(Protocol::HalfBlocks, &lines);
        assert!(half_blocks.contains("\x1b[1;3H") && half_blocks.matches('▀').count() == 3);
        assert!(encoded(Protocol::Sixel, &lines).contains("#5??AAA$#210??@@@$"));
    }

    #[test]
    fn sixel_defines_its_palette_and_paints_a_run_of_each_colour() {
        let sixel = encoded(Protocol::Sixel, &[]);
        assert!(sixel.contains("#5;2;0;0;100#"));
        assert!(sixel.contains("#210;2;100;0;0#"));
        assert!(sixel.ends_with("#5!5A$#210!5@$\x1b\\"));
    }
}
