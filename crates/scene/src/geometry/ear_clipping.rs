//! Triangulating a concave outline in the plane.
//!
//! An *ear* is a convex corner whose triangle holds no other corner, so that it can be cut off. Ears are cut until one
//! triangle is left. A k-d tree of the corners keeps each test far below linear time.

use std::collections::VecDeque;

use glam::DVec2;

/// Nodes of the k-d tree that may be visited for each corner. This is enough for spirals, combs and stars of 100,000
/// corners; a tangle that needs more is finished as a fan.
const VISITS_PER_CORNER: usize = 2048;

/// The working memory of ear clipping, reused from one outline to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct EarClipper {
    /// The outline, of which the corners that are left form a doubly linked ring.
    ring: Vec<Corner>,
    /// Indices into `ring` as a k-d tree: the middle of a slice divides the rest, by x and y in turn.
    tree: Vec<u32>,
    /// Corners that may be ears.
    candidates: VecDeque<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Corner {
    position: DVec2,
    previous: u32,
    next: u32,
    /// How often it is among the candidates. Only its last turn counts, so cuts go round the outline and stay short.
    times_queued: u32,
    is_clipped: bool,
}

/// A part of the k-d tree.
#[derive(Clone, Copy)]
struct Subtree<'a> {
    corners: &'a [u32],
    /// Holds all of `corners`.
    region: Rect,
    /// The axis along which the middle corner divides the others.
    axis: usize,
}

#[derive(Clone, Copy)]
struct Rect {
    min: DVec2,
    max: DVec2,
}

impl EarClipper {
    /// Fills the empty `triangles` with those of a counter-clockwise `outline`, as indices into it.
    pub fn triangulate(&mut self, outline: impl ExactSizeIterator<Item = DVec2>, triangles: &mut Vec<[u32; 3]>) {
        self.reset(outline);
        let triangle_count = self.ring.len() - 2;
        let bounds = self.bounds();
        let mut visits_left = self.ring.len() * VISITS_PER_CORNER;
        let mut unclipped = 0;
        while visits_left > 0
            && triangles.len() < triangle_count
            && let Some(index) = self.candidates.pop_front()
        {
            let corner = &mut self.ring[index as usize];
            corner.times_queued -= 1;
            if corner.times_queued == 0 && self.is_ear(index, bounds, &mut visits_left) {
                unclipped = self.clip(index, triangles);
            }
        }
        // Only an outline that crosses itself runs out of ears.
        while triangles.len() < triangle_count {
            unclipped = self.clip(unclipped, triangles);
        }
    }

    fn reset(&mut self, outline: impl ExactSizeIterator<Item = DVec2>) {
        let count = outline.len() as u32;
        self.ring.clear();
        for (position, index) in outline.zip(0..) {
            let previous = (index + count - 1) % count;
            let next = (index + 1) % count;
            self.ring.push(Corner { position, previous, next, times_queued: 1, is_clipped: false });
        }
        self.candidates.clear();
        self.candidates.extend(0..count);
        self.tree.clear();
        self.tree.extend(0..count);
        build_tree(&mut self.tree, &self.ring, 0);
    }

    fn bounds(&self) -> Rect {
        let mut bounds = Rect::point(self.ring[0].position);
        for corner in &self.ring {
            bounds.min = bounds.min.min(corner.position);
            bounds.max = bounds.max.max(corner.position);
        }
        bounds
    }

    /// Cuts off a corner, queues its neighbours, which may have become ears, and returns the next corner.
    fn clip(&mut self, index: u32, triangles: &mut Vec<[u32; 3]>) -> u32 {
        let Corner { previous, next, .. } = self.ring[index as usize];
        triangles.push([previous, index, next]);
        self.ring[index as usize].is_clipped = true;
        self.ring[previous as usize].next = next;
        self.ring[next as usize].previous = previous;
        for neighbour in [previous, next] {
            self.ring[neighbour as usize].times_queued += 1;
            self.candidates.push_back(neighbour);
        }
        next
    }

    /// The triangle of a corner and its two neighbours.
    fn triangle_at(&self, index: u32) -> [DVec2; 3] {
        let Corner { previous, next, .. } = self.ring[index as usize];
        [previous, index, next].map(|corner| self.ring[corner as usize].position)
    }

    fn is_ear(&self, index: u32, bounds: Rect, visits_left: &mut usize) -> bool {
        let triangle = self.triangle_at(index);
        let area = orient2d(triangle);
        if area == 0.0 {
            // A repeated corner or a spike can go. One along a straight edge stays, or it would be a T-junction.
            let [a, b, c] = triangle;
            return (b - a).dot(c - b) <= 0.0;
        }
        let whole_tree = Subtree { corners: &self.tree, region: bounds, axis: 0 };
        area > 0.0 && !self.is_blocked(&triangle, whole_tree, visits_left)
    }

    /// Whether a reflex corner of `subtree` lies in `triangle`.
    fn is_blocked(&self, triangle: &[DVec2; 3], subtree: Subtree, visits_left: &mut usize) -> bool {
        let Subtree { corners, region, axis } = subtree;
        if corners.is_empty() || !region.overlaps(triangle) {
            return false;
        }
        *visits_left = visits_left.saturating_sub(1);

        let middle = corners.len() / 2;
        let Corner { position, is_clipped, .. } = self.ring[corners[middle] as usize];
        // Corners that coincide with the triangle's own are where the outline touches itself, as round a hole.
        let is_inside = !is_clipped && !triangle.contains(&position) && Rect::point(position).overlaps(triangle);
        if is_inside && orient2d(self.triangle_at(corners[middle])) <= 0.0 {
            return true;
        }

        let mut below = Subtree { corners: &corners[..middle], region, axis: axis ^ 1 };
        let mut above = Subtree { corners: &corners[middle + 1..], region, axis: axis ^ 1 };
        below.region.max[axis] = position[axis];
        above.region.min[axis] = position[axis];
        self.is_blocked(triangle, below, visits_left) || self.is_blocked(triangle, above, visits_left)
    }
}

fn build_tree(tree: &mut [u32], ring: &[Corner], axis: usize) {
    if tree.len() > 1 {
        let key = |index: &u32| ring[*index as usize].position[axis];
        let (below, _, above) = tree.select_nth_unstable_by(tree.len() / 2, |a, b| key(a).total_cmp(&key(b)));
        build_tree(below, ring, axis ^ 1);
        build_tree(above, ring, axis ^ 1);
    }
}

/// Twice a triangle's signed area: positive if it is counter-clockwise.
fn orient2d([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a)
}

impl Rect {
    fn point(point: DVec2) -> Self {
        Self { min: point, max: point }
    }

    /// The separating axis test against a counter-clockwise triangle. Touching counts as overlap.
    fn overlaps(self, &[a, b, c]: &[DVec2; 3]) -> bool {
        let reaches_inside_edge = |from: DVec2, to: DVec2| {
            let innermost = DVec2::select((to - from).perp().cmpgt(DVec2::ZERO), self.max, self.min);
            orient2d([from, to, innermost]) >= 0.0
        };
        a.min(b).min(c).cmple(self.max).all()
            && a.max(b).max(c).cmpge(self.min).all()
            && reaches_inside_edge(a, b)
            && reaches_inside_edge(b, c)
            && reaches_inside_edge(c, a)
    }
}
