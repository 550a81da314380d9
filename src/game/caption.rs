//! Draws text into a picture, for a display that has no letters of its own.

use rastrum_scene::font;

/// The font is enlarged by the number of times that a picture of this size fits across and down.
const UNSCALED_WIDTH: usize = 450;
const UNSCALED_HEIGHT: usize = 300;

/// The space around a line, in the font's pixels.
const SIDE_MARGIN: usize = 3;
const TOP_MARGIN: usize = 2;
const BOTTOM_MARGIN: usize = 1;

const WHITE: [u8; 4] = [u8::MAX; 4];

/// Writes `lines` at the top left of rows of `width` pixels, on a darkened background. The letters are made smaller
/// if the lines would not fit, and lines that are still too long are wrapped.
pub(super) fn draw(pixels: &mut [[u8; 4]], width: usize, lines: &[String]) {
    let height = pixels.len() / width;
    let [cell_width, cell_height] = font::CELL;
    let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let needed_width = longest * cell_width + 2 * SIDE_MARGIN;
    let needed_height = lines.len() * (TOP_MARGIN + cell_height + BOTTOM_MARGIN);
    let scale = (width / needed_width.max(UNSCALED_WIDTH)).min(height / needed_height.max(UNSCALED_HEIGHT)).max(1);
    let advance = cell_width * scale;
    let line_height = (TOP_MARGIN + cell_height + BOTTOM_MARGIN) * scale;
    let margin = SIDE_MARGIN * scale;
    let columns = (width.saturating_sub(2 * margin) / advance).max(1);

    for (index, line) in lines.iter().flat_map(|line| wrap(line, columns)).enumerate() {
        let top = index * line_height;
        let background_width = line.chars().count() * advance + 2 * margin;
        for row in pixels.chunks_mut(width).skip(top).take(line_height) {
            for pixel in row.iter_mut().take(background_width) {
                *pixel = darken(*pixel);
            }
        }
        font::write(pixels, width, [margin, top + TOP_MARGIN * scale], scale, &line, WHITE);
    }
}

fn darken([red, green, blue, _]: [u8; 4]) -> [u8; 4] {
    [red / 3, green / 3, blue / 3, u8::MAX]
}

/// Cuts `line` into pieces of at most `columns` characters, at spaces where it has any.
fn wrap(line: &str, columns: usize) -> Vec<String> {
    let characters: Vec<char> = line.chars().collect();
    let mut rest = &characters[..];
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let length = if rest.len() <= columns {
            rest.len()
        } else {
            (1..=columns).rfind(|&index| rest[index] == ' ').unwrap_or(columns)
        };
        pieces.push(rest[..length].iter().collect());
        rest = &rest[length..];
        while let [' ', after_space @ ..] = rest {
            rest = after_space;
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_line_gets_smaller_letters_instead_of_wrapping() {
        let mut pixels = vec![[9; 4]; 960 * 720];
        super::draw(&mut pixels, 960, &["word ".repeat(30)]);
        let last_touched = pixels.iter().rposition(|&pixel| pixel != [9; 4]).unwrap();
        assert_eq!(last_touched / 960, 10);
    }

    #[test]
    fn lines_break_at_spaces_unless_a_word_is_too_long() {
        assert_eq!(super::wrap("2.7 ms  H: keys unbreakable", 7), ["2.7 ms ", "H: keys", "unbreak", "able"]);
    }
}
