//! Lines of the terminal's own text over the top left of the picture.

use std::io::{self, Write};

const ERASE_REST_OF_LINE: &str = "\x1b[K";
const WHITE_ON_BLACK: &str = "\x1b[97;40m";
const RESET_COLORS: &str = "\x1b[0m";

pub struct Caption {
    lines: Vec<String>,
    /// A cell's width and height in the picture's pixels.
    cell_size: [usize; 2],
}

impl Caption {
    /// Cuts `lines` to a screen of so many columns and rows, and strips them of control characters.
    pub fn new(lines: &[String], [columns, rows]: [usize; 2], cell_size: [usize; 2]) -> Self {
        let printable =
            |line: &String| line.chars().filter(|character| !character.is_control()).take(columns).collect();
        Self { lines: lines.iter().take(rows).map(printable).collect(), cell_size }
    }

    /// How many pixels it covers at the start of the picture's row `y`. Painting them would make the text flicker.
    pub fn covered_width(&self, y: usize) -> usize {
        let [cell_width, cell_height] = self.cell_size;
        self.lines.get(y / cell_height).map_or(0, |line| line.chars().count() * cell_width)
    }

    /// `erases` is for a picture that lies under the cells, and so does not overwrite their old letters.
    pub fn encode(&self, erases: bool, out: &mut Vec<u8>) -> io::Result<()> {
        let erase = if erases { ERASE_REST_OF_LINE } else { "" };
        for (row, text) in (1..).zip(&self.lines) {
            write!(out, "\x1b[{row};1H{WHITE_ON_BLACK}{text}{RESET_COLORS}{erase}")?;
        }
        Ok(())
    }
}
