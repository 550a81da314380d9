//! A bounding volume hierarchy, to find the cells near a point without visiting the rest.

use glam::Vec3;

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Aabb {
    pub min: Vec3,
    pub max: Vec3,
}

impl Aabb {
    pub const EMPTY: Self = Self { min: Vec3::MAX, max: Vec3::MIN };

    pub fn point(point: Vec3) -> Self {
        Self { min: point, max: point }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn size(self) -> Vec3 {
        self.max - self.min
    }

    fn touches(self, other: Self) -> bool {
        (self.min.cmple(other.max) & self.max.cmpge(other.min)).all()
    }
}

/// A balanced tree with one box in each node, laid out in a list: the middle of a slice is the root of the rest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Bvh {
    nodes: Vec<BvhNode>,
}

#[derive(Clone, Debug, PartialEq)]
struct BvhNode {
    /// The index that `own_box` was given at.
    item: u32,
    own_box: Aabb,
    /// Around this node and all below it.
    subtree_box: Aabb,
}

impl Bvh {
    pub fn new(boxes: &[Aabb]) -> Self {
        let node = |(&own_box, item)| BvhNode { item, own_box, subtree_box: own_box };
        let mut nodes: Vec<_> = boxes.iter().zip(0..).map(node).collect();
        arrange(&mut nodes);
        Self { nodes }
    }

    /// The box around all items, if there are any.
    pub fn bounds(&self) -> Option<Aabb> {
        self.nodes.get(self.nodes.len() / 2).map(|root| root.subtree_box)
    }

    /// Whether `test` holds for any item whose box touches `region`. It stops at the first that does.
    pub fn any(&self, region: Aabb, mut test: impl FnMut(u32) -> bool) -> bool {
        any_in(&self.nodes, region, &mut test)
    }
}

/// Splits `nodes` at the median along their longest axis, recursively.
fn arrange(nodes: &mut [BvhNode]) {
    let Some(subtree_box) = nodes.iter().map(|node| node.own_box).reduce(Aabb::union) else { return };
    let axis = subtree_box.size().max_position();
    let key = |node: &BvhNode| node.own_box.min[axis];
    let (below, root, above) = nodes.select_nth_unstable_by(nodes.len() / 2, |a, b| key(a).total_cmp(&key(b)));
    root.subtree_box = subtree_box;
    arrange(below);
    arrange(above);
}

fn any_in(nodes: &[BvhNode], region: Aabb, test: &mut impl FnMut(u32) -> bool) -> bool {
    let middle = nodes.len() / 2;
    let Some(root) = nodes.get(middle) else { return false };
    if !root.subtree_box.touches(region) {
        return false;
    }
    if root.own_box.touches(region) && test(root.item) {
        return true;
    }
    any_in(&nodes[..middle], region, test) || any_in(&nodes[middle + 1..], region, test)
}
