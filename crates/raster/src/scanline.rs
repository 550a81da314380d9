//! A plain scanline filler, for the exact edge rules of the period engines at their own small sizes.
//!
//! They all snapped corners to whole rows and stepped each edge from its upper end; they differ in an [`EdgeRule`].

use std::ops::Range;

/// A polygon's corner, with `N` values that are interpolated linearly along its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner<const N: usize> {
    /// In pixels from the left.
    pub x: f64,
    /// The row, from the top.
    pub y: i32,
    /// Whatever the caller wants at the ends of each span.
    pub values: [f64; N],
}

/// A fill rule: which pixels a polygon covers.
#[derive(Clone, Copy)]
pub struct EdgeRule {
    /// Whether the row of the lowest corner is filled.
    pub fills_last_row: bool,
    /// The fraction bits of an edge's step in x, which is truncated towards zero.
    pub step_bits: u32,
    /// The columns that lie between the x of a left edge and that of a right edge.
    pub columns: fn(f64, f64) -> Range<i32>,
}

/// One row of a polygon.
pub struct Span<const N: usize> {
    /// The part that is in the picture, as indices into its pixels.
    pub pixels: Range<usize>,
    /// How many pixels were cut off the left end.
    pub skipped: usize,
    /// The left edge at this row.
    pub left: Corner<N>,
    /// The right edge at this row.
    pub right: Corner<N>,
}

impl EdgeRule {
    /// The rows of a convex polygon in a picture of this size. A concave one is filled out to its outermost edges.
    pub fn spans<const N: usize>(
        self,
        corners: &[Corner<N>],
        [width, height]: [u32; 2],
    ) -> impl Iterator<Item = Span<N>> {
        let top = corners.iter().map(|corner| corner.y).min().unwrap_or(0);
        let bottom = corners.iter().map(|corner| corner.y).max().unwrap_or(-1);
        let end = bottom.saturating_add(self.fills_last_row.into());
        (top.max(0)..end.min(height as i32)).filter_map(move |y| self.span(corners, y, width))
    }

    /// The part of a polygon in row `y`, unless none of it is in the picture.
    fn span<const N: usize>(&self, corners: &[Corner<N>], y: i32, width: u32) -> Option<Span<N>> {
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let crossings = edges.filter_map(|(start, end)| self.crossing(start, end, y));
        let by_x = |a: &Corner<N>, b: &Corner<N>| a.x.total_cmp(&b.x);
        let left = crossings.clone().min_by(by_x)?;
        let right = crossings.max_by(by_x)?;

        let columns = (self.columns)(left.x, right.x);
        let start = columns.start.max(0);
        let end = columns.end.min(width as i32);
        if start >= end {
            return None;
        }
        let row_start = y as usize * width as usize;
        let pixels = row_start + start as usize..row_start + end as usize;
        Some(Span { pixels, skipped: start.abs_diff(columns.start) as usize, left, right })
    }

    /// Where an edge crosses row `y`, if it does.
    fn crossing<const N: usize>(&self, start: &Corner<N>, end: &Corner<N>, y: i32) -> Option<Corner<N>> {
        let (upper, lower) = if start.y <= end.y { (start, end) } else { (end, start) };
        if y < upper.y || y > lower.y || (y == lower.y && !self.fills_last_row) {
            return None;
        }
        let height = f64::from(lower.y.abs_diff(upper.y).max(1));
        let steps = f64::from(y.abs_diff(upper.y));
        let fixed_point_one = (1_u64 << self.step_bits) as f64;
        let step_x = ((lower.x - upper.x) / height * fixed_point_one).trunc() / fixed_point_one;

        let mut values = upper.values;
        for (value, lower_value) in values.iter_mut().zip(lower.values) {
            *value += (lower_value - *value) / height * steps;
        }
        Some(Corner { x: upper.x + step_x * steps, y, values })
    }
}

/// The pixels of a line one pixel wide, both ends included, as indices into a picture of this size.
pub fn line_pixels(from: [i32; 2], to: [i32; 2], size: [u32; 2]) -> impl Iterator<Item = usize> {
    const X: usize = 0;
    const Y: usize = 1;
    let from = from.map(i64::from);
    let to = to.map(i64::from);
    let size = size.map(i64::from);

    // There is one pixel for each step along the major axis.
    let is_steep = (to[Y] - from[Y]).abs() > (to[X] - from[X]).abs();
    let (major, minor) = if is_steep { (Y, X) } else { (X, Y) };
    let (start, end) = if from[major] <= to[major] { (from, to) } else { (to, from) };
    let slope = (end[minor] - start[minor]) as f64 / (end[major] - start[major]).max(1) as f64;
    (start[major].max(0)..=end[major].min(size[major] - 1)).filter_map(move |along| {
        let across = start[minor] + (slope * (along - start[major]) as f64).round() as i64;
        let [x, y] = if is_steep { [across, along] } else { [along, across] };
        (0..size[minor]).contains(&across).then_some((y * size[X] + x) as usize)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: [u32; 2] = [6, 4];

    fn as_text(pixels: impl Iterator<Item = usize>) -> Vec<String> {
        let mut picture = [b'.'; 6 * 4];
        for pixel in pixels {
            picture[pixel] = b'#';
        }
        picture.chunks(6).map(|row| String::from_utf8_lossy(row).into()).collect()
    }

    #[test]
    fn the_rule_decides_the_last_row_and_the_ends_of_a_span() {
        let corners = [(-1.0, 0), (5.0, 0), (2.0, 3)].map(|(x, y)| Corner { x, y, values: [] });
        let fill = |rule: EdgeRule| as_text(rule.spans(&corners, SIZE).flat_map(|span| span.pixels));
        let open = EdgeRule { fills_last_row: false, step_bits: 16, columns: |left, right| left as i32..right as i32 };
        assert_eq!(fill(open), ["#####.", "####..", ".##...", "......"]);
        let closed = EdgeRule { fills_last_row: true, columns: |left, right| left as i32..right as i32 + 1, ..open };
        assert_eq!(fill(closed), ["######", "#####.", ".###..", "..#..."]);
    }

    #[test]
    fn lines_are_cut_to_the_picture_however_long() {
        assert_eq!(as_text(line_pixels([5, 0], [0, 2], SIZE)), ["....##", "..##..", "##....", "......"]);
        assert_eq!(as_text(line_pixels([1, i32::MIN], [1, i32::MAX], SIZE)), [".#...."; 4]);
    }
}
