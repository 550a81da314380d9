//! Polygons to triangles.
//!
//! Nearly every polygon is a fan from its first corner. The rest are cut by ear clipping: an *ear* is a convex corner
//! whose triangle holds no other corner, so that it can be cut off. All sums are `f64` and relative to the first
//! corner, where no `f32` input overflows or vanishes, and there is no tolerance that would tie them to a scale.

use std::collections::VecDeque;

use glam::{DVec2, DVec3, Vec3};

/// Search steps allowed for each corner. This is enough for spirals, combs and stars of 100,000 corners; a tangle
/// that needs more is finished as a fan.
const STEPS_PER_CORNER: usize = 2048;

/// The unit normal of a polygon by Newell's method, or zero if it has no area or a corner is not finite.
pub fn polygon_normal(positions: &[Vec3], corners: &[u32]) -> Vec3 {
    fan_normals(positions, corners).sum::<DVec3>().normalize_or_zero().as_vec3()
}

/// The normal of each triangle of the fan from the first corner, as long as twice its area.
fn fan_normals(positions: &[Vec3], corners: &[u32]) -> impl Iterator<Item = DVec3> {
    let spoke = move |i: usize| positions[corners[i] as usize].as_dvec3() - positions[corners[0] as usize].as_dvec3();
    (2..corners.len()).map(move |i| spoke(i - 1).cross(spoke(i)))
}

/// Cuts polygons into triangles, keeping its memory from one to the next.
#[derive(Clone, Debug, Default)]
pub struct Triangulator {
    triangles: Vec<[u32; 3]>,
    /// The outline that is left, running counter-clockwise in the polygon's plane.
    ring: Vec<Corner>,
    /// Indices into `ring` as a k-d tree: the middle of a slice divides the rest, by x and y in turn.
    tree: Vec<u32>,
    /// Corners that may be ears.
    queue: VecDeque<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Corner {
    at: DVec2,
    previous: u32,
    next: u32,
    /// How often it is in the queue. Only its last turn counts, so cuts go round the outline and stay short.
    queued: u32,
    clipped: bool,
}

impl Triangulator {
    /// The triangles of a polygon, as indices into `corners`, wound as it is.
    ///
    /// There are always two fewer than corners. Those of an outline that crosses itself may overlap.
    pub fn triangulate(&mut self, positions: &[Vec3], corners: &[u32]) -> &[[u32; 3]] {
        self.triangles.clear();
        if corners.len() > 3 {
            let normal: DVec3 = fan_normals(positions, corners).sum();
            if normal.is_finite() && fan_normals(positions, corners).any(|part| part.dot(normal) < 0.0) {
                self.flatten(positions, corners, normal);
                self.clip_ears();
                return &self.triangles;
            }
        }
        self.triangles.extend((2..corners.len() as u32).map(|i| [0, i - 1, i]));
        &self.triangles
    }

    /// Fills the ring by dropping the axis nearest to `normal`, which, unlike a rotation, rounds nothing.
    fn flatten(&mut self, positions: &[Vec3], corners: &[u32], normal: DVec3) {
        let axis = normal.abs().max_position();
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let origin = positions[corners[0] as usize].as_dvec3();
        let count = corners.len() as u32;
        self.ring.clear();
        self.ring.extend(corners.iter().zip(0..).map(|(&vertex, i)| {
            let offset = positions[vertex as usize].as_dvec3() - origin;
            let at = DVec2::new(offset[u], offset[v] * normal[axis].signum());
            Corner { at, previous: (i + count - 1) % count, next: (i + 1) % count, queued: 1, clipped: false }
        }));
        self.queue.clear();
        self.queue.extend(0..count);
        self.tree.clear();
        self.tree.extend(0..count);
        build_tree(&mut self.tree, &self.ring, 0);
    }

    fn clip_ears(&mut self) {
        let wanted = self.ring.len() - 2;
        let mut steps = self.ring.len() * STEPS_PER_CORNER;
        let everything = self.ring.iter().fold([DVec2::ZERO; 2], |[min, max], c| [min.min(c.at), max.max(c.at)]);
        let mut survivor = 0;
        while let Some(index) = self.queue.pop_front().filter(|_| steps > 0 && self.triangles.len() < wanted) {
            self.ring[index as usize].queued -= 1;
            if self.ring[index as usize].queued == 0 && self.is_ear(index, everything, &mut steps) {
                survivor = self.clip(index);
            }
        }
        // Only an outline that crosses itself runs out of ears.
        while self.triangles.len() < wanted {
            survivor = self.clip(survivor);
        }
    }

    /// Cuts off a corner, queues its neighbours, which may have become ears, and returns the next one.
    fn clip(&mut self, index: u32) -> u32 {
        let Corner { previous, next, .. } = self.ring[index as usize];
        self.triangles.push([previous, index, next]);
        self.ring[index as usize].clipped = true;
        self.ring[previous as usize].next = next;
        self.ring[next as usize].previous = previous;
        for neighbour in [previous, next] {
            self.ring[neighbour as usize].queued += 1;
            self.queue.push_back(neighbour);
        }
        next
    }

    fn triangle_at(&self, index: u32) -> [DVec2; 3] {
        let corner = &self.ring[index as usize];
        [self.ring[corner.previous as usize].at, corner.at, self.ring[corner.next as usize].at]
    }

    fn is_ear(&self, index: u32, everything: [DVec2; 2], steps: &mut usize) -> bool {
        let triangle @ [a, b, c] = self.triangle_at(index);
        if turn(triangle) == 0.0 {
            // A repeated corner or a spike can go. One along a straight edge stays, or it would be a T-junction.
            return (b - a).dot(c - b) <= 0.0;
        }
        turn(triangle) > 0.0 && !self.is_blocked(&triangle, &self.tree, everything, 0, steps)
    }

    /// Whether a corner in `subtree`, all of which lies in `region`, reaches into `triangle`.
    fn is_blocked(
        &self,
        triangle: &[DVec2; 3],
        subtree: &[u32],
        region: [DVec2; 2],
        axis: usize,
        steps: &mut usize,
    ) -> bool {
        if subtree.is_empty() || !overlaps(triangle, region) {
            return false;
        }
        *steps = steps.saturating_sub(1);
        let middle = subtree.len() / 2;
        let Corner { at, clipped, .. } = self.ring[subtree[middle] as usize];
        // Corners that coincide with the triangle's own are where the outline touches itself, as round a hole.
        let inside = !clipped && !triangle.contains(&at) && overlaps(triangle, [at, at]);
        if inside && turn(self.triangle_at(subtree[middle])) <= 0.0 {
            return true;
        }
        let (mut below, mut above) = (region, region);
        (below[1][axis], above[0][axis]) = (at[axis], at[axis]);
        self.is_blocked(triangle, &subtree[..middle], below, axis ^ 1, steps)
            || self.is_blocked(triangle, &subtree[middle + 1..], above, axis ^ 1, steps)
    }
}

fn build_tree(tree: &mut [u32], ring: &[Corner], axis: usize) {
    if tree.len() > 1 {
        let key = |index: &u32| ring[*index as usize].at[axis];
        let (below, _, above) = tree.select_nth_unstable_by(tree.len() / 2, |a, b| key(a).total_cmp(&key(b)));
        build_tree(below, ring, axis ^ 1);
        build_tree(above, ring, axis ^ 1);
    }
}

/// Positive where the way from `a` by `b` to `c` turns left.
fn turn([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a)
}

/// Whether a counter-clockwise triangle and a box meet, edges included.
fn overlaps(&[a, b, c]: &[DVec2; 3], [min, max]: [DVec2; 2]) -> bool {
    let reaches_past = |from: DVec2, to: DVec2| {
        let innermost = DVec2::select((to - from).perp().cmpgt(DVec2::ZERO), max, min);
        turn([from, to, innermost]) >= 0.0
    };
    a.min(b).min(c).cmple(max).all()
        && a.max(b).max(c).cmpge(min).all()
        && reaches_past(a, b)
        && reaches_past(b, c)
        && reaches_past(c, a)
}

#[cfg(test)]
mod tests {
    use super::*;

    const L_SHAPE: [[f32; 2]; 6] = [[0., 0.], [2., 0.], [2., 1.], [1., 1.], [1., 2.], [0., 2.]];

    fn flat(outline: &[[f32; 2]]) -> Vec<Vec3> {
        outline.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect()
    }

    /// The triangles cover the polygon exactly if none is wound against it.
    fn assert_covered(positions: &[Vec3]) {
        let corners: Vec<u32> = (0..positions.len() as u32).collect();
        let normal = polygon_normal(positions, &corners);
        assert!(normal.is_normalized());
        let triangles = Triangulator::default().triangulate(positions, &corners).to_vec();
        assert_eq!(triangles.len(), corners.len() - 2);
        for triangle in triangles {
            assert!(polygon_normal(positions, &triangle).dot(normal) >= 0.0, "{triangle:?} is turned over");
        }
    }

    fn assert_covered_from_every_corner(mut positions: Vec<Vec3>) {
        for _ in 0..2 {
            for _ in 0..positions.len() {
                assert_covered(&positions);
                positions.rotate_left(1);
            }
            positions.reverse();
        }
    }

    #[test]
    fn a_convex_polygon_is_a_fan() {
        let positions = flat(&[[0., 0.], [2., 0.], [3., 1.], [1., 2.], [-1., 1.]]);
        let mut triangulator = Triangulator::default();
        assert_eq!(triangulator.triangulate(&positions, &[4, 3, 2, 1, 0]), [[0, 1, 2], [0, 2, 3], [0, 3, 4]]);
        assert!(triangulator.triangulate(&positions, &[0, 1]).is_empty());
    }

    #[test]
    fn a_concave_polygon_is_covered_at_any_scale_and_in_any_plane() {
        for scale in [1e-30, 1.0, 1e30] {
            assert_covered_from_every_corner(L_SHAPE.map(|[x, y]| Vec3::new(x, y, 0.0) * scale).to_vec());
            assert_covered_from_every_corner(L_SHAPE.map(|[x, y]| Vec3::new(x, x - y, y) * scale).to_vec());
        }
    }

    #[test]
    fn repeated_corners_and_bridged_holes_are_covered() {
        assert_covered_from_every_corner(flat(&L_SHAPE).into_iter().flat_map(|at| [at, at]).collect());
        let outer = [[0., 0.], [3., 0.], [3., 3.], [0., 3.], [0., 0.]];
        let hole = [[1., 1.], [1., 2.], [2., 2.], [2., 1.], [1., 1.]];
        assert_covered_from_every_corner(flat(&[outer, hole].concat()));
    }

    #[test]
    fn outlines_of_100_000_corners_are_covered() {
        let polar = |angle: f32, radius: f32| Vec3::new(angle.cos(), angle.sin(), 0.0) * radius;
        let star = (0..100_000).map(|i| polar(i as f32 * 6.283e-5, 1.0 + (i % 2) as f32));
        assert_covered(&star.collect::<Vec<_>>());

        let arm = |offset: f32| (0..50_000).map(move |i| polar(i as f32 * 0.01, i as f32 * 0.01 + offset));
        assert_covered(&arm(4.0).chain(arm(1.0).rev()).collect::<Vec<_>>());

        let teeth = (0..100_000).map(|i| [(i / 2) as f32, [1., 9., 9., 1.][i % 4]]);
        assert_covered(&flat(&teeth.chain([[49_999., 0.], [0., 0.]]).collect::<Vec<_>>()));
    }

    #[test]
    fn tangled_and_degenerate_outlines_still_give_every_triangle() {
        let scatter = |i: u32| Vec3::new((i * 7919 % 1009) as f32, (i * i % 997) as f32, 0.0);
        let tangle: Vec<_> = (0..20_000).map(scatter).collect();
        for positions in [tangle, vec![Vec3::ONE; 9], vec![Vec3::NAN; 9], vec![Vec3::INFINITY; 9]] {
            let corners: Vec<u32> = (0..positions.len() as u32).collect();
            assert_eq!(Triangulator::default().triangulate(&positions, &corners).len(), corners.len() - 2);
        }
        assert_eq!(polygon_normal(&[Vec3::X, Vec3::Y, Vec3::NAN], &[0, 1, 2]), Vec3::ZERO);
        assert_eq!(polygon_normal(&[], &[]), Vec3::ZERO);
    }
}
