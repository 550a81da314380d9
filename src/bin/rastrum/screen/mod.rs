//! Puts a picture and some lines of text on a display, which is a window or a terminal.

mod caption;

use rastrum_platform::display::{self, Display};

use crate::failure::Failure;

pub const DEFAULT_WINDOW_SIZE: [u32; 2] = [960, 720];
const BLACK: [u8; 4] = [0, 0, 0, 255];

pub struct Screen {
    pub display: Box<dyn Display>,
    /// The picture as it is presented: fitted to the display, and with its caption.
    pixels: Vec<[u8; 4]>,
}

/// How a picture is laid on the display.
#[derive(Clone, Copy)]
pub enum Fit {
    /// It was drawn at the display's size.
    Exact,
    /// It is stretched to 4:3 between black bars, as an old monitor showed any resolution.
    FourByThree,
}

/// A rectangle of the display, in its pixels.
pub struct Viewport {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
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

    /// The largest 4:3 rectangle in the middle of the display.
    pub fn four_by_three(&self) -> Viewport {
        let [display_width, display_height] = self.display_size();
        let width = display_width.min(display_height * 4 / 3).max(1);
        let height = display_height.min(display_width * 3 / 4).max(1);
        Viewport { left: (display_width - width) / 2, top: (display_height - height) / 2, width, height }
    }

    /// Shows a picture whose rows are `width` pixels long, with `lines` of text over it.
    pub fn present(&mut self, picture: &[[u8; 4]], width: usize, fit: Fit, lines: &[String]) -> Result<(), Failure> {
        self.pixels.clear();
        let presented_width = match fit {
            Fit::Exact => {
                self.pixels.extend(picture);
                width
            }
            Fit::FourByThree => self.stretch(picture, width),
        };
        if !self.display.has_text() {
            caption::draw(&mut self.pixels, presented_width, lines);
        }
        Ok(self.display.present(&self.pixels, presented_width as u32, lines)?)
    }

    /// Scales `picture` into the 4:3 viewport by nearest neighbour, and returns the width of the result.
    fn stretch(&mut self, picture: &[[u8; 4]], width: usize) -> usize {
        let [display_width, display_height] = self.display_size();
        self.pixels.resize(display_width * display_height, BLACK);

        let viewport = self.four_by_three();
        let height = picture.len() / width;
        let source_columns: Vec<_> = (0..viewport.width).map(|x| nearest_source(x, viewport.width, width)).collect();
        let rows = self.pixels.chunks_mut(display_width).skip(viewport.top).take(viewport.height);
        for (y, row) in rows.enumerate() {
            let source_row = &picture[nearest_source(y, viewport.height, height) * width..];
            for (pixel, &source_x) in row[viewport.left..].iter_mut().zip(&source_columns) {
                *pixel = source_row[source_x];
            }
        }
        display_width
    }

    fn display_size(&self) -> [usize; 2] {
        self.display.size().map(|side| side as usize)
    }
}

/// The source pixel under the centre of pixel `index`, along an axis scaled from `source_length` to `length`.
fn nearest_source(index: usize, length: usize, source_length: usize) -> usize {
    (2 * index + 1) * source_length / (2 * length)
}
