//! Clipping a polygon against one plane: a step of the Sutherland-Hodgman algorithm, for any kind of vertex.

/// Keeps the part of a point, a line or a convex polygon where `distance`, which must be linear, is not negative.
///
/// `lerp(inner, outer, t)` makes a new vertex. An edge is always cut from its inner end, so that two polygons cut the
/// edge between them at the same point. `scratch` is working memory.
#[inline]
pub fn clip_polygon<V: Copy>(
    vertices: &mut Vec<V>,
    scratch: &mut Vec<V>,
    distance: impl Fn(&V) -> f64,
    lerp: impl Fn(&V, &V, f64) -> V,
) {
    if vertices.iter().all(|vertex| distance(vertex) >= 0.0) {
        return;
    }
    std::mem::swap(vertices, scratch);
    vertices.clear();
    let unclipped = &*scratch;

    for (index, start) in unclipped.iter().enumerate() {
        let end = &unclipped[(index + 1) % unclipped.len()];
        let start_distance = distance(start);
        let end_distance = distance(end);
        let start_is_inside = start_distance >= 0.0;
        let end_is_inside = end_distance >= 0.0;
        if start_is_inside {
            vertices.push(*start);
        }

        // A line has no edge back to its start.
        let closes_a_line = unclipped.len() == 2 && index == 1;
        if closes_a_line || start_is_inside == end_is_inside {
            continue;
        }
        if start_is_inside {
            vertices.push(lerp(start, end, start_distance / (start_distance - end_distance)));
        } else {
            vertices.push(lerp(end, start, end_distance / (end_distance - start_distance)));
        }
    }
    // A convex polygon gains one vertex at most; NaNs could make more.
    vertices.truncate(unclipped.len() + 1);
}

#[cfg(test)]
mod tests {
    use super::clip_polygon;

    type Point = [f64; 2];

    fn clip_to_positive_x(polygon: &[Point]) -> Vec<Point> {
        let mut polygon = polygon.to_vec();
        let lerp = |a: &Point, b: &Point, t: f64| [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t];
        clip_polygon(&mut polygon, &mut Vec::new(), |&[x, _]| x, lerp);
        polygon
    }

    #[test]
    fn a_triangle_gains_a_vertex_and_a_line_does_not() {
        let triangle = [[-1.0, 0.0], [1.0, -2.0], [3.0, 4.0]];
        assert_eq!(clip_to_positive_x(&triangle), [[0.0, -1.0], [1.0, -2.0], [3.0, 4.0], [0.0, 1.0]]);
        assert_eq!(clip_to_positive_x(&triangle[..2]), [[0.0, -1.0], [1.0, -2.0]]);
        assert!(clip_to_positive_x(&triangle[..1]).is_empty());
    }
}
