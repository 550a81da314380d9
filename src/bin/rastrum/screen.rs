//! Putting a picture and some lines of text on a display.

use rastrum_platform::display::{self, Display};
use rastrum_scene::font;

use crate::failure::Failure;

pub const WINDOW_SIZE: [u32; 2] = [960, 720];
const BLACK: [u8; 4] = [0, 0, 0, 255];

pub struct Screen {
    pub display: Box<dyn Display>,
    pixels: Vec<[u8; 4]>,
}

/// Where a picture lies on a display, in its pixels.
pub struct Area {
    pub corner: [usize; 2],
    pub size: [usize; 2],
}

impl Screen {
    pub fn open(title: &str, size: [u32; 2]) -> Result<Self, Failure> {
        let display = display::open(title, size).map_err(|error| {
            Failure::Run(format!(
                "there is no display ({error}) and no terminal; to draw a picture, use `rastrum render FILE -o OUT.png`"
            ))
        })?;
        Ok(Self { display, pixels: Vec::new() })
    }

    /// The largest part of the display that has the shape of an old monitor.
    pub fn four_by_three(&self) -> Area {
        let whole = self.display.size().map(|side| side as usize);
        let size = [whole[0].min(whole[1] * 4 / 3).max(1), whole[1].min(whole[0] * 3 / 4).max(1)];
        Area { corner: [0, 1].map(|axis| (whole[axis] - size[axis]) / 2), size }
    }

    /// Shows rows of `width` pixels, stretched to 4:3 if `is_native`, under `lines`.
    pub fn show(
        &mut self,
        picture: &[[u8; 4]],
        width: usize,
        is_native: bool,
        lines: &[String],
    ) -> Result<(), Failure> {
        self.pixels.clear();
        let width = if is_native {
            self.stretch(picture, width)
        } else {
            self.pixels.extend(picture);
            width
        };
        if !self.display.has_text() {
            caption(&mut self.pixels, width, lines);
        }
        Ok(self.display.present(&self.pixels, width as u32, lines)?)
    }

    /// Gives the width of the result.
    fn stretch(&mut self, picture: &[[u8; 4]], width: usize) -> usize {
        let (Area { corner, size }, whole) = (self.four_by_three(), self.display.size().map(|side| side as usize));
        self.pixels.resize(whole[0] * whole[1], BLACK);
        let source = |at: usize, axis: usize, side: usize| (2 * at + 1) * side / (2 * size[axis]);
        let columns: Vec<_> = (0..size[0]).map(|x| source(x, 0, width)).collect();
        for (y, row) in self.pixels.chunks_mut(whole[0]).skip(corner[1]).take(size[1]).enumerate() {
            let from = &picture[source(y, 1, picture.len() / width) * width..];
            row[corner[0]..].iter_mut().zip(&columns).for_each(|(pixel, &x)| *pixel = from[x]);
        }
        whole[0]
    }
}

/// Writes lines at the top left, on a darkened ground, wrapping those that are too long.
fn caption(pixels: &mut [[u8; 4]], width: usize, lines: &[String]) {
    let scale = (width / 450).min(pixels.len() / width / 300).max(1);
    let (advance, leading, margin) = (font::CELL[0] * scale, (font::CELL[1] + 3) * scale, 3 * scale);
    let room = (width.saturating_sub(2 * margin) / advance).max(1);
    let lines: Vec<Vec<char>> = lines.iter().map(|line| line.chars().collect()).collect();
    for (number, line) in lines.iter().flat_map(|line| wrapped(line, room)).enumerate() {
        for row in pixels.chunks_mut(width).skip(number * leading).take(leading) {
            for pixel in row.iter_mut().take(line.len() * advance + 2 * margin) {
                *pixel = [pixel[0] / 3, pixel[1] / 3, pixel[2] / 3, u8::MAX];
            }
        }
        font::write(
            pixels,
            width,
            [margin, number * leading + 2 * scale],
            scale,
            &String::from_iter(line),
            [u8::MAX; 4],
        );
    }
}

/// `line` in pieces of at most `room` characters, broken at spaces where it has any.
fn wrapped(mut line: &[char], room: usize) -> impl Iterator<Item = &[char]> {
    std::iter::from_fn(move || {
        let space = line.get(1..=room).map(|start| start.iter().rposition(|&it| it == ' ').map_or(room, |at| at + 1));
        let piece = line.split_off(..space.unwrap_or(line.len())).filter(|piece| !piece.is_empty())?;
        line = &line[line.iter().take_while(|&&it| it == ' ').count()..];
        Some(piece)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn lines_break_at_spaces_unless_a_word_is_too_long() {
        let line: Vec<_> = "2.7 ms  H: keys unbreakable".chars().collect();
        let pieces: Vec<_> = super::wrapped(&line, 7).map(String::from_iter).collect();
        assert_eq!(pieces, ["2.7 ms ", "H: keys", "unbreak", "able"]);
    }
}
