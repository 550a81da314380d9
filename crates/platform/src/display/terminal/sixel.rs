//! DEC's sixel graphics, with a fixed palette and ordered dithering.
//!
//! A picture is sent in bands of six rows, and a band is painted once for each colour in it. A *sixel* is one column
//! of such a pass: six bits that say which rows take the colour, top row lowest, sent as the character `?` plus that.

use std::io::{self, Write};

use super::caption::Caption;

const BAND_ROWS: usize = 6;

// The palette is a cube of 252 colours.
const RED_LEVELS: usize = 6;
const GREEN_LEVELS: usize = 7;
const BLUE_LEVELS: usize = 6;
const PALETTE_SIZE: usize = RED_LEVELS * GREEN_LEVELS * BLUE_LEVELS;

const BAYER_MATRIX: [[usize; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// A shorter run is no longer spelt out than with a repeat count.
const MIN_COUNTED_RUN: usize = 4;
const CARRIAGE_RETURN: u8 = b'$';
const NEXT_BAND: u8 = b'-';

/// Appends RGBA `pixels`, in rows of `width`, as one sixel picture that is transparent under `caption`.
pub fn encode(pixels: &[[u8; 4]], width: usize, caption: &Caption, out: &mut Vec<u8>) -> io::Result<()> {
    let height = pixels.len() / width;
    // Start a picture whose unpainted pixels stay as they are, and give its pixels' aspect ratio and its size.
    write!(out, "\x1bP0;1q\"1;1;{width};{height}")?;
    write_palette(out)?;

    // For each colour, its sixels in the current band, up to the last column that has the colour.
    let mut passes: Vec<Vec<u8>> = vec![Vec::new(); PALETTE_SIZE];
    for (band, band_pixels) in pixels.chunks(BAND_ROWS * width).enumerate() {
        if band > 0 {
            out.push(NEXT_BAND);
        }
        for (row, row_pixels) in band_pixels.chunks(width).enumerate() {
            let y = band * BAND_ROWS + row;
            for (x, &pixel) in row_pixels.iter().enumerate().skip(caption.covered_width(y)) {
                let sixels = &mut passes[dither(pixel, x, y)];
                if sixels.len() <= x {
                    sixels.resize(x + 1, 0);
                }
                sixels[x] |= 1 << row;
            }
        }
        for (color, sixels) in passes.iter_mut().enumerate() {
            if !sixels.is_empty() {
                write_pass(color, sixels, out)?;
                sixels.clear();
            }
        }
    }
    out.write_all(b"\x1b\\")
}

/// Defines every colour, as percentages of red, green and blue.
fn write_palette(out: &mut Vec<u8>) -> io::Result<()> {
    let percent = |level: usize, levels: usize| level * 100 / (levels - 1);
    for color in 0..PALETTE_SIZE {
        let red = percent(color / BLUE_LEVELS / GREEN_LEVELS, RED_LEVELS);
        let green = percent(color / BLUE_LEVELS % GREEN_LEVELS, GREEN_LEVELS);
        let blue = percent(color % BLUE_LEVELS, BLUE_LEVELS);
        write!(out, "#{color};2;{red};{green};{blue}")?;
    }
    Ok(())
}

/// The palette index for the pixel at `x` and `y`.
fn dither(pixel: [u8; 4], x: usize, y: usize) -> usize {
    let threshold = BAYER_MATRIX[y % 4][x % 4] * 16;
    let level = |value: u8, levels: usize| (usize::from(value) * (levels - 1) + threshold) / 255;
    let [red, green, blue, _] = pixel;
    (level(red, RED_LEVELS) * GREEN_LEVELS + level(green, GREEN_LEVELS)) * BLUE_LEVELS + level(blue, BLUE_LEVELS)
}

/// Paints one colour of a band, run-length encoded, and returns to the band's left edge.
fn write_pass(color: usize, sixels: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    write!(out, "#{color}")?;
    for run in sixels.chunk_by(u8::eq) {
        let character = b'?' + run[0];
        if run.len() < MIN_COUNTED_RUN {
            out.extend(std::iter::repeat_n(character, run.len()));
        } else {
            write!(out, "!{}{}", run.len(), char::from(character))?;
        }
    }
    out.push(CARRIAGE_RETURN);
    Ok(())
}
