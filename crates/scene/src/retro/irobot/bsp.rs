//! Binary space partitioning: polygons in a tree that gives a far-to-near order from anywhere.

use glam::{DVec3, DVec4};

/// How many polygons are tried as each node's plane.
const CANDIDATES: usize = 6;
/// A polygon that is cut costs as much as this many on the fuller side.
const CUT_COST: usize = 12;

/// A convex face, a line or a point.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Counter-clockwise from the front.
    pub points: Vec<DVec3>,
    /// A face's unit normal, and the offset that gives its points a height of 0.
    pub plane: Option<DVec4>,
    /// The caller's number for what it is, or was cut from.
    pub source: u32,
}

/// A plane, what lies in it, and the subtrees on either side.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    /// That of the first face among `pieces` to face its way; zero if only lines and points were left.
    pub plane: DVec4,
    /// In the order in which they were given.
    pub pieces: Vec<Piece>,
    /// Indices into the tree: behind the plane, then in front of it.
    pub sides: [Option<usize>; 2],
}

/// The branches of a tree, root first, unless making it takes over `effort` looks at a corner. Corners within
/// `thickness` of a plane are in it.
pub fn build(pieces: Vec<Piece>, thickness: f64, mut effort: usize) -> Option<Vec<Branch>> {
    let (mut tree, mut waiting) = (vec![Branch::default()], vec![(0, pieces)]);
    while let Some((branch, pieces)) = waiting.pop() {
        effort = effort.checked_sub(pieces.iter().map(|piece| (CANDIDATES + 2) * piece.points.len()).sum())?;
        let plane = best_plane(&pieces, thickness).unwrap_or_default();
        let mut sides = [Vec::new(), Vec::new()];
        for piece in pieces {
            match piece.reaches(plane, thickness) {
                // A bent face must go no further than its own plane.
                reaches if reaches == [false; 2] || piece.plane == Some(plane) => tree[branch].pieces.push(piece),
                [true, true] => sides
                    .iter_mut()
                    .zip([-plane, plane])
                    .for_each(|(side, plane)| side.push(piece.part_before(plane, thickness))),
                [_, is_in_front] => sides[usize::from(is_in_front)].push(piece),
            }
        }
        tree[branch].plane = plane;
        for (side, pieces) in sides.into_iter().enumerate().filter(|(_, pieces)| !pieces.is_empty()) {
            tree[branch].sides[side] = Some(tree.len());
            waiting.push((tree.len(), pieces));
            tree.push(Branch::default());
        }
    }
    Some(tree)
}

fn best_plane(pieces: &[Piece], thickness: f64) -> Option<DVec4> {
    let cost = |&plane: &DVec4| {
        let mut counts = [0_usize; 4];
        for [behind, before] in pieces.iter().map(|piece| piece.reaches(plane, thickness)) {
            counts[usize::from(behind) + 2 * usize::from(before)] += 1;
        }
        counts[3] * CUT_COST + counts[1].max(counts[2])
    };
    let planes = pieces.iter().filter_map(|piece| piece.plane);
    planes.clone().step_by(planes.count().div_ceil(CANDIDATES).max(1)).min_by_key(cost)
}

impl Piece {
    /// Whether it has a corner behind `plane`, and whether it has one in front.
    fn reaches(&self, plane: DVec4, thickness: f64) -> [bool; 2] {
        let heights = self.points.iter().map(|point| plane.dot(point.extend(1.0)));
        heights
            .fold([false; 2], |[behind, before], height| [behind || height < -thickness, before || height > thickness])
    }

    fn part_before(&self, plane: DVec4, thickness: f64) -> Self {
        let mut points = Vec::new();
        for (at, (&from, &to)) in self.points.iter().zip(self.points.iter().cycle().skip(1)).enumerate() {
            let [here, there] = [from, to].map(|point| plane.dot(point.extend(1.0)));
            points.extend((here >= -thickness).then_some(from));
            let is_crossed =
                here.min(there) < -thickness && here.max(there) > thickness && (self.points.len() > 2 || at == 0);
            points.extend(is_crossed.then(|| from.lerp(to, here / (here - there))));
        }
        Self { points, ..*self }
    }
}
