//! Making one outline of a polygon with holes, by joining each hole to it with a bridge that is walked both ways.

use glam::{DVec2, Vec3};
use rastrum_scene::polygon_normal;

use super::document::Document;
use crate::base::error::Error;

/// What looking at one corner counts as, against the document's budget.
const CORNER_BYTES: usize = 4;

/// Splices `holes`, which may be wound either way, into `outline`.
pub(super) fn bridge(
    document: &Document,
    positions: &[Vec3],
    outline: &mut Vec<u32>,
    mut holes: Vec<Vec<u32>>,
) -> Result<(), Error> {
    let Some(normal) = polygon_normal(positions, outline).as_dvec3().try_normalize() else { return Ok(()) };
    let right = normal.any_orthonormal_vector();
    let up = normal.cross(right);
    // In this plane the outline runs counter-clockwise.
    let flat = |vertex: u32| {
        let position = positions[vertex as usize].as_dvec3();
        DVec2::new(position.dot(right), position.dot(up))
    };

    holes.retain(|hole| hole.len() >= 3);
    for hole in &mut holes {
        if polygon_normal(positions, hole).as_dvec3().dot(normal) > 0.0 {
            hole.reverse();
        }
        let rightmost = (0..hole.len()).max_by(|&a, &b| flat(hole[a]).x.total_cmp(&flat(hole[b]).x));
        hole.rotate_left(rightmost.unwrap_or(0));
    }
    // Bridges lead to the right, so in this order none can cross a hole that is still to come.
    holes.sort_by(|a, b| flat(b[0]).x.total_cmp(&flat(a[0]).x));

    for hole in holes {
        let corners: Vec<DVec2> = outline.iter().copied().map(flat).collect();
        let corner = bridge_end(document, &corners, flat(hole[0]))?;
        let way_back = [hole[0], outline[corner]];
        outline.splice(corner + 1..corner + 1, hole.into_iter().chain(way_back));
    }
    Ok(())
}

/// The nearest of `corners` that is in sight to the right of `start`; the first, if `start` lies outside them.
fn bridge_end(document: &Document, corners: &[DVec2], start: DVec2) -> Result<usize, Error> {
    let count = corners.len();
    document.spend(size_of_val(corners))?;
    let mut candidates: Vec<usize> = (0..count).filter(|&corner| corners[corner].x >= start.x).collect();
    candidates.sort_by(|&a, &b| corners[a].distance_squared(start).total_cmp(&corners[b].distance_squared(start)));
    for corner in candidates {
        let end = corners[corner];
        if !opens_towards(corners[(corner + count - 1) % count], end, corners[(corner + 1) % count], start) {
            continue;
        }
        document.spend(count * CORNER_BYTES)?;
        if !(0..count).any(|edge| crosses([start, end], [corners[edge], corners[(edge + 1) % count]])) {
            return Ok(corner);
        }
    }
    Ok(0)
}

/// Positive if `point` is to the left of the line from `from` to `to`.
fn side(from: DVec2, to: DVec2, point: DVec2) -> f64 {
    (to - from).perp_dot(point - from)
}

/// Whether `point` is within the interior angle at `corner`. This tells apart the two ends of an earlier bridge.
fn opens_towards(before: DVec2, corner: DVec2, after: DVec2, point: DVec2) -> bool {
    let is_inside_first = side(before, corner, point) >= 0.0;
    let is_inside_second = side(corner, after, point) >= 0.0;
    let is_convex = side(before, corner, after) >= 0.0;
    if is_convex { is_inside_first && is_inside_second } else { is_inside_first || is_inside_second }
}

/// Whether two segments cross, other than at an end.
fn crosses([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> bool {
    side(a, b, c) * side(a, b, d) < 0.0 && side(c, d, a) * side(c, d, b) < 0.0
}
