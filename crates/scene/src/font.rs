//! Our own small font, for overlays, labels and titles.

/// The printable ASCII characters in rows of 16, and then a box for all others.
const SHEET: &str = include_str!("font.txt");

/// The width and height of a character, with the gap to the next.
pub const CELL: [usize; 2] = [6, 8];

/// The column and row of each pixel that `text` inks.
pub fn ink(text: &str) -> impl Iterator<Item = [usize; 2]> {
    let [width, height] = CELL;
    text.chars().enumerate().flat_map(move |(place, character)| {
        let glyph = if (' '..='~').contains(&character) { character as usize - 32 } else { 95 };
        SHEET.lines().skip(glyph / 16 * height).take(height).enumerate().flat_map(move |(y, line)| {
            let pixels = line.bytes().skip(glyph % 16 * width).take(width).enumerate();
            pixels.filter(|&(_, pixel)| pixel == b'#').map(move |(x, _)| [place * width + x, y])
        })
    })
}

/// Writes `text`, `scale` times enlarged, from the top left corner `at` into rows of `width` pixels.
pub fn write<T: Copy>(pixels: &mut [T], width: usize, at: [usize; 2], scale: usize, text: &str, color: T) {
    for [x, y] in ink(text).map(|[x, y]| [at[0] + x * scale, at[1] + y * scale]) {
        for row in pixels.chunks_mut(width).skip(y).take(scale) {
            row[x.min(width)..(x + scale).min(width)].fill(color);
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
