//! The three ways to put pixels on a terminal.

use std::io::{self, Write};

use base64::Engine;

/// Levels of red, green and blue in the sixel palette: 252 colours.
const LEVELS: [usize; 3] = [6, 7, 6];
const BAYER: [[usize; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Graphics {
    Kitty,
    Sixel,
    /// Two pixels a cell, as its letter's colour and its background's.
    HalfBlocks,
}

impl Graphics {
    /// Appends what shows rows of `width` pixels on a screen of `cells`, from its top left.
    pub fn encode(self, pixels: &[[u8; 4]], width: usize, cells: [u32; 2], out: &mut Vec<u8>) -> io::Result<()> {
        out.extend(b"\x1b[H");
        match self {
            Self::Kitty => kitty(pixels, width, cells, out),
            Self::Sixel => sixel(pixels, width, out),
            Self::HalfBlocks => half_blocks(pixels, width, out),
        }
    }
}

fn kitty(pixels: &[[u8; 4]], width: usize, [columns, rows]: [u32; 2], out: &mut Vec<u8>) -> io::Result<()> {
    // The same number replaces the last picture, under the text, with no answer and without moving the cursor.
    write!(out, "\x1b_Ga=T,i=1,p=1,z=-1,q=2,C=1,f=24,s={width},v={},c={columns},r={rows},", pixels.len() / width)?;
    // The protocol allows 4,096 characters at a time.
    let mut chunks = pixels.chunks(1024).peekable();
    while let Some(chunk) = chunks.next() {
        let rgb: Vec<u8> = chunk.iter().flat_map(|pixel| &pixel[..3]).copied().collect();
        let (data, has_more) = (base64::engine::general_purpose::STANDARD.encode(rgb), chunks.peek().is_some());
        write!(out, "m={};{data}\x1b\\{}", u8::from(has_more), if has_more { "\x1b_G" } else { "" })?;
    }
    Ok(())
}

fn sixel(pixels: &[[u8; 4]], width: usize, out: &mut Vec<u8>) -> io::Result<()> {
    let [reds, greens, blues] = LEVELS;
    write!(out, "\x1bP0;1q\"1;1;{width};{}", pixels.len() / width)?;
    for color in 0..reds * greens * blues {
        let levels = [color / blues / greens, color / blues % greens, color % blues];
        let [red, green, blue] = [0, 1, 2].map(|channel| levels[channel] * 100 / (LEVELS[channel] - 1));
        write!(out, "#{color};2;{red};{green};{blue}")?;
    }
    // For each colour in a band of six rows, the rows that have it in each column.
    let mut columns = vec![Vec::new(); reds * greens * blues];
    for (band, pixels) in pixels.chunks(6 * width).enumerate() {
        for (at, pixel) in pixels.iter().enumerate() {
            let (x, y) = (at % width, at / width);
            let dither = BAYER[(6 * band + y) % 4][x % 4] * 16;
            let level = |channel: usize| (usize::from(pixel[channel]) * (LEVELS[channel] - 1) + dither) / 255;
            let masks: &mut Vec<u8> = &mut columns[(level(0) * greens + level(1)) * blues + level(2)];
            masks.resize(masks.len().max(x + 1), 0);
            masks[x] |= 1 << y;
        }
        for (color, masks) in columns.iter_mut().enumerate().filter(|(_, masks)| !masks.is_empty()) {
            write!(out, "#{color}")?;
            for run in masks.chunk_by(u8::eq) {
                match run.len() {
                    ..4 => out.extend(run.iter().map(|mask| b'?' + mask)),
                    length => write!(out, "!{length}{}", char::from(b'?' + run[0]))?,
                }
            }
            out.push(b'$');
            masks.clear();
        }
        out.push(b'-');
    }
    out.write_all(b"\x1b\\")
}

fn half_blocks(pixels: &[[u8; 4]], width: usize, out: &mut Vec<u8>) -> io::Result<()> {
    let mut colors = [None; 2];
    for (row, pair) in (1..).zip(pixels.chunks_exact(2 * width)) {
        write!(out, "\x1b[{row};1H")?;
        for x in 0..width {
            for ((set, pixel @ [red, green, blue, _]), layer) in
                colors.iter_mut().zip([pair[x], pair[width + x]]).zip([38, 48])
            {
                if set.replace(pixel) != Some(pixel) {
                    write!(out, "\x1b[{layer};2;{red};{green};{blue}m")?;
                }
            }
            out.extend("▀".as_bytes());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Red over blue, five pixels wide.
    fn encoded(graphics: Graphics) -> String {
        let mut out = Vec::new();
        graphics.encode(&[[[255, 0, 0, 255]; 5], [[0, 0, 255, 255]; 5]].concat(), 5, [5, 1], &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn each_encoding_holds_the_picture() {
        assert!(encoded(Graphics::HalfBlocks).ends_with("\x1b[38;2;255;0;0m\x1b[48;2;0;0;255m▀▀▀▀▀"));
        assert!(encoded(Graphics::Kitty).ends_with(&format!(
            "s=5,v=2,c=5,r=1,m=0;{}{}\x1b\\",
            "/wAA".repeat(5),
            "AAD/".repeat(5)
        )));
        let sixel = encoded(Graphics::Sixel);
        assert!(sixel.contains("#5;2;0;0;100#") && sixel.contains("#210;2;100;0;0#"));
        assert!(sixel.ends_with("#5!5A$#210!5@$-\x1b\\"));
    }
}
