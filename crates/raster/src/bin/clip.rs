//! Cutting a polygon at a plane: one step of Sutherland and Hodgman's algorithm, for any kind of corner.

/// Keeps the part of a point, a line or a convex polygon where `inside`, which must be linear, is not negative.
///
/// `between(inner, outer, share)` makes a new corner. An edge is always cut from its inner end, so that neighbours cut
/// a shared edge alike. `spare` is working memory.
#[inline]
pub fn clip_polygon<C: Copy>(
    corners: &mut Vec<C>,
    spare: &mut Vec<C>,
    inside: impl Fn(&C) -> f64,
    between: impl Fn(&C, &C, f64) -> C,
) {
    if corners.iter().all(|corner| inside(corner) >= 0.0) {
        return;
    }
    std::mem::swap(corners, spare);
    corners.clear();
    for (at, from) in spare.iter().enumerate() {
        let to = &spare[(at + 1) % spare.len()];
        let (here, there) = (inside(from), inside(to));
        if here >= 0.0 {
            corners.push(*from);
        }
        match (here >= 0.0, there >= 0.0) {
            // A line has no edge back to its start.
            _ if spare.len() == 2 && at == 1 => {}
            (true, false) => corners.push(between(from, to, here / (here - there))),
            (false, true) => corners.push(between(to, from, there / (there - here))),
            _ => {}
        }
    }
    // A convex polygon gains one corner at most; NaNs could make more.
    corners.truncate(spare.len() + 1);
}

#[cfg(test)]
mod tests {
    fn right_of_zero(corners: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mut corners = corners.to_vec();
        let between = |a: &[f64; 2], b: &[f64; 2], share| [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * share);
        super::clip_polygon(&mut corners, &mut Vec::new(), |corner| corner[0], between);
        corners
    }

    #[test]
    fn a_triangle_gains_a_corner_and_a_line_does_not() {
        let triangle = [[-1.0, 0.0], [1.0, -2.0], [3.0, 4.0]];
        assert_eq!(right_of_zero(&triangle), [[0.0, -1.0], [1.0, -2.0], [3.0, 4.0], [0.0, 1.0]]);
        assert_eq!(right_of_zero(&triangle[..2]), [[0.0, -1.0], [1.0, -2.0]]);
        assert!(right_of_zero(&triangle[..1]).is_empty());
    }
}
