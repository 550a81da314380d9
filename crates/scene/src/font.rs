//! Our own small bitmap font, for overlays, labels and titles.

/// The glyphs, drawn with `#`: the printable ASCII characters in order, and then a box for all others.
const SHEET: &str = include_str!("font.txt");
const GLYPHS_PER_ROW: usize = 16;
const FALLBACK_GLYPH: usize = 95;

const CELL_WIDTH: usize = 6;
const CELL_HEIGHT: usize = 8;

/// The width and height of a character in pixels, with the gap to the next.
pub const CELL: [usize; 2] = [CELL_WIDTH, CELL_HEIGHT];

/// The column and row of each pixel that one line of `text` covers.
pub fn ink(text: &str) -> impl Iterator<Item = [usize; 2]> {
    text.chars().enumerate().flat_map(|(index, character)| {
        let left = index * CELL_WIDTH;
        glyph_pixels(character).map(move |[x, y]| [left + x, y])
    })
}

/// The column and row, within its cell, of each pixel that `character` covers.
fn glyph_pixels(character: char) -> impl Iterator<Item = [usize; 2]> {
    let glyph = match character {
        ' '..='~' => character as usize - ' ' as usize,
        _ => FALLBACK_GLYPH,
    };
    let top = glyph / GLYPHS_PER_ROW * CELL_HEIGHT;
    let left = glyph % GLYPHS_PER_ROW * CELL_WIDTH;
    let rows = SHEET.lines().skip(top).take(CELL_HEIGHT);
    rows.enumerate().flat_map(move |(y, row)| {
        let is_covered = move |&x: &usize| row.as_bytes().get(left + x) == Some(&b'#');
        (0..CELL_WIDTH).filter(is_covered).map(move |x| [x, y])
    })
}

/// Draws `text`, enlarged `scale` times, into rows of `width` pixels. Whatever falls outside them is clipped.
pub fn write<T: Copy>(pixels: &mut [T], width: usize, top_left: [usize; 2], scale: usize, text: &str, color: T) {
    let [left, top] = top_left;
    for [x, y] in ink(text) {
        let start = (left + x * scale).min(width);
        let end = (start + scale).min(width);
        for row in pixels.chunks_mut(width).skip(top + y * scale).take(scale) {
            row[start..end].fill(color);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_is_cut_off_at_the_edges() {
        let mut pixels = [b'.'; 9 * 3];
        super::write(&mut pixels, 9, [0, 1], 1, "Té", b'#');
        assert_eq!(pixels.as_chunks::<9>().0, [*b".........", *b"#####.###", *b"..#...#.."]);
    }
}
