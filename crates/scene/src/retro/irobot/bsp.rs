//! Binary space partitioning: polygons in a tree that gives a far-to-near order from any viewpoint.
//!
//! A plane is a `DVec4` of a unit normal and an offset, whose dot product with `(point, 1)` is a signed distance.

use glam::{DVec3, DVec4};

/// How many polygons' planes are tried for each branch.
const CANDIDATES: usize = 6;
/// Splitting a polygon costs as much as this many more polygons on the fuller side.
const SPLIT_COST: usize = 12;

/// A convex face, a line or a point.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Its corners, counter-clockwise from the front.
    pub points: Vec<DVec3>,
    /// The plane of a face; lines and points have none.
    pub plane: Option<DVec4>,
    /// The caller's number for it, which its parts keep if it is split.
    pub source: u32,
}

/// A node of the tree: a plane, what lies in it, and the subtrees on either side.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    /// The plane of one of the faces among `pieces`; zero if only lines and points were left.
    pub plane: DVec4,
    /// What lies in the plane, in the order in which it was given.
    pub pieces: Vec<Piece>,
    /// Indices into the tree: the subtree behind the plane, then the one in front of it.
    pub sides: [Option<usize>; 2],
}

/// Where a piece lies with respect to a plane.
#[derive(Clone, Copy)]
enum Classification {
    Coplanar,
    Behind,
    InFront,
    Spanning,
}

/// Builds a tree, as its branches with the root first. Corners within `thickness` of a plane are in it.
///
/// Returns `None` if that would take more than `budget` tests of a corner against a plane.
pub fn build(pieces: Vec<Piece>, thickness: f64, mut budget: usize) -> Option<Vec<Branch>> {
    let mut tree = vec![Branch::default()];
    let mut unbuilt = vec![(0, pieces)];
    while let Some((branch, pieces)) = unbuilt.pop() {
        let corner_count: usize = pieces.iter().map(|piece| piece.points.len()).sum();
        budget = budget.checked_sub((CANDIDATES + 2) * corner_count)?;

        let plane = best_plane(&pieces, thickness).unwrap_or_default();
        tree[branch].plane = plane;
        let mut behind = Vec::new();
        let mut in_front = Vec::new();
        for piece in pieces {
            // A face that is not quite flat stays in its own plane, or it would be split for ever.
            let is_splitter = piece.plane == Some(plane);
            match if is_splitter { Classification::Coplanar } else { piece.classify(plane, thickness) } {
                Classification::Coplanar => tree[branch].pieces.push(piece),
                Classification::Behind => behind.push(piece),
                Classification::InFront => in_front.push(piece),
                Classification::Spanning => {
                    behind.push(piece.part_in_front(-plane, thickness));
                    in_front.push(piece.part_in_front(plane, thickness));
                }
            }
        }

        for (side, pieces) in [behind, in_front].into_iter().enumerate() {
            if !pieces.is_empty() {
                tree[branch].sides[side] = Some(tree.len());
                unbuilt.push((tree.len(), pieces));
                tree.push(Branch::default());
            }
        }
    }
    Some(tree)
}

/// The cheapest of an even sample of the faces' planes.
fn best_plane(pieces: &[Piece], thickness: f64) -> Option<DVec4> {
    let planes = pieces.iter().filter_map(|piece| piece.plane);
    let stride = planes.clone().count().div_ceil(CANDIDATES).max(1);
    planes.step_by(stride).min_by_key(|&plane| cost(pieces, plane, thickness))
}

/// Lower for a plane that splits few pieces and divides the rest evenly.
fn cost(pieces: &[Piece], plane: DVec4, thickness: f64) -> usize {
    let mut behind = 0;
    let mut in_front = 0;
    let mut spanning = 0;
    for piece in pieces {
        match piece.classify(plane, thickness) {
            Classification::Coplanar => {}
            Classification::Behind => behind += 1,
            Classification::InFront => in_front += 1,
            Classification::Spanning => spanning += 1,
        }
    }
    spanning * SPLIT_COST + usize::max(behind, in_front)
}

fn signed_distance(plane: DVec4, point: DVec3) -> f64 {
    plane.dot(point.extend(1.0))
}

impl Piece {
    fn classify(&self, plane: DVec4, thickness: f64) -> Classification {
        let mut any_behind = false;
        let mut any_in_front = false;
        for &point in &self.points {
            let distance = signed_distance(plane, point);
            any_behind |= distance < -thickness;
            any_in_front |= distance > thickness;
        }
        match (any_behind, any_in_front) {
            (false, false) => Classification::Coplanar,
            (true, false) => Classification::Behind,
            (false, true) => Classification::InFront,
            (true, true) => Classification::Spanning,
        }
    }

    /// Clips the piece to the front of `plane`, by Sutherland and Hodgman's algorithm.
    fn part_in_front(&self, plane: DVec4, thickness: f64) -> Self {
        let count = self.points.len();
        let mut points = Vec::new();
        for (index, &from) in self.points.iter().enumerate() {
            let to = self.points[(index + 1) % count];
            let from_distance = signed_distance(plane, from);
            let to_distance = signed_distance(plane, to);
            if from_distance >= -thickness {
                points.push(from);
            }
            // A line has one edge, not two.
            let is_edge = count > 2 || index == 0;
            let crosses = from_distance.min(to_distance) < -thickness && from_distance.max(to_distance) > thickness;
            if is_edge && crosses {
                points.push(from.lerp(to, from_distance / (from_distance - to_distance)));
            }
        }
        Self { points, ..*self }
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    /// Two triangles that pass through each other: one in the plane z = 0, and one in x = 0.
    fn crossed_triangles() -> Vec<Piece> {
        let in_z = vec![dvec3(-1.0, 0.0, 0.0), dvec3(1.0, 0.0, 0.0), dvec3(0.0, 1.0, 0.0)];
        let in_x = vec![dvec3(0.0, 0.0, 1.0), dvec3(0.0, 0.0, -1.0), dvec3(0.0, 1.0, 0.0)];
        vec![
            Piece { points: in_z, plane: Some(DVec4::Z), source: 0 },
            Piece { points: in_x, plane: Some(DVec4::X), source: 1 },
        ]
    }

    #[test]
    fn a_face_that_spans_a_plane_is_split_between_its_sides() {
        let tree = build(crossed_triangles(), 1e-9, usize::MAX).unwrap();
        let [behind, in_front] = tree[0].sides.map(|side| &tree[side.unwrap()].pieces[0]);
        assert_eq!(behind.points, [DVec3::ZERO, DVec3::NEG_Z, DVec3::Y]);
        assert_eq!(in_front.points, [DVec3::Z, DVec3::ZERO, DVec3::Y]);
        assert_eq!([behind.source, in_front.source], [1, 1]);
    }

    #[test]
    fn building_stops_when_the_budget_runs_out() {
        assert!(build(crossed_triangles(), 1e-9, 50).is_none());
    }
}
