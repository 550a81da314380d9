//! A plain scanline filler, for the exact edge rules of the old engines at their own small sizes.
//!
//! They all snapped corners to whole rows and stepped each edge from its upper end; they differ in an [`EdgeRule`].

use std::ops::Range;

/// A polygon's corner, with `N` values that run linearly along its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner<const N: usize> {
    /// In pixels from the left.
    pub x: f64,
    /// The row, from the top.
    pub y: i32,
    /// Whatever the caller wants at the ends of each span.
    pub values: [f64; N],
}

/// Which pixels a polygon covers.
#[derive(Clone, Copy)]
pub struct EdgeRule {
    /// Whether the row of the lowest corner is filled.
    pub fills_last_row: bool,
    /// The fraction bits of an edge's step in x, which is cut towards zero.
    pub step_bits: u32,
    /// The columns that lie between a left and a right edge.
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
        let rows = corners.iter().map(|corner| corner.y);
        let (top, bottom) = (rows.clone().min().unwrap_or(0), rows.max().unwrap_or(-1));
        (top.max(0)..bottom.saturating_add(self.fills_last_row.into()).min(height as i32)).filter_map(move |y| {
            let edges = corners.iter().zip(corners.iter().cycle().skip(1));
            let crossings = edges.filter_map(|(from, to)| self.crossing(from, to, y));
            let by_x = |a: &Corner<N>, b: &Corner<N>| a.x.total_cmp(&b.x);
            let (left, right) = (crossings.clone().min_by(by_x)?, crossings.max_by(by_x)?);
            let columns = (self.columns)(left.x, right.x);
            let (start, end) = (columns.start.max(0), columns.end.min(width as i32));
            let row = y as usize * width as usize;
            (start < end).then(|| Span {
                pixels: row + start as usize..row + end as usize,
                skipped: start.abs_diff(columns.start) as usize,
                left,
                right,
            })
        })
    }

    fn crossing<const N: usize>(&self, from: &Corner<N>, to: &Corner<N>, y: i32) -> Option<Corner<N>> {
        let (upper, lower) = if from.y <= to.y { (from, to) } else { (to, from) };
        if y < upper.y || y > lower.y || (y == lower.y && !self.fills_last_row) {
            return None;
        }
        let (rows, down) = (f64::from(lower.y.abs_diff(upper.y).max(1)), f64::from(y.abs_diff(upper.y)));
        let unit = (1_u64 << self.step_bits) as f64;
        let x = upper.x + ((lower.x - upper.x) / rows * unit).trunc() / unit * down;
        let values = std::array::from_fn(|at| upper.values[at] + (lower.values[at] - upper.values[at]) / rows * down);
        Some(Corner { x, y, values })
    }
}

/// The pixels of a line one pixel wide, both ends included, as indices into a picture of this size.
pub fn line_pixels(from: [i32; 2], to: [i32; 2], size: [u32; 2]) -> impl Iterator<Item = usize> {
    let [from, to] = [from, to].map(|point| point.map(i64::from));
    let size = size.map(i64::from);
    let long = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
    let (from, to) = if from[long] <= to[long] { (from, to) } else { (to, from) };
    let slope = (to[1 - long] - from[1 - long]) as f64 / (to[long] - from[long]).max(1) as f64;
    (from[long].max(0)..=to[long].min(size[long] - 1)).filter_map(move |along| {
        let across = from[1 - long] + (slope * (along - from[long]) as f64).round() as i64;
        let [x, y] = if long == 0 { [along, across] } else { [across, along] };
        (0..size[1 - long]).contains(&across).then_some((y * size[0] + x) as usize)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picture(pixels: impl Iterator<Item = usize>) -> Vec<String> {
        let mut picture = [b'.'; 6 * 4];
        pixels.for_each(|pixel| picture[pixel] = b'#');
        picture.chunks(6).map(|row| String::from_utf8_lossy(row).into()).collect()
    }

    #[test]
    fn the_rule_decides_the_last_row_and_the_ends_of_a_span() {
        let corners = [(-1.0, 0), (5.0, 0), (2.0, 3)].map(|(x, y)| Corner { x, y, values: [] });
        let fill = |rule: EdgeRule| picture(rule.spans(&corners, [6, 4]).flat_map(|span| span.pixels));
        let open = EdgeRule { fills_last_row: false, step_bits: 16, columns: |left, right| left as i32..right as i32 };
        assert_eq!(fill(open), ["#####.", "####..", ".##...", "......"]);
        let closed = EdgeRule { fills_last_row: true, columns: |left, right| left as i32..right as i32 + 1, ..open };
        assert_eq!(fill(closed), ["######", "#####.", ".###..", "..#..."]);
    }

    #[test]
    fn lines_are_cut_to_the_picture_however_long() {
        assert_eq!(picture(line_pixels([5, 0], [0, 2], [6, 4])), ["....##", "..##..", "##....", "......"]);
        assert_eq!(picture(line_pixels([1, i32::MIN], [1, i32::MAX], [6, 4])), [".#...."; 4]);
    }
}
