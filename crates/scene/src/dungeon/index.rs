//! Finding the boxes near a place without looking at the rest.

use std::ops::Range;

use glam::Vec3;

/// The least and the greatest corner.
pub(super) type Extent = [Vec3; 2];

/// A tree of boxes, laid out in a list: the middle item of each range is its root.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Index(Vec<Item>);

#[derive(Clone, Debug, PartialEq)]
struct Item {
    number: u32,
    own: Extent,
    /// Around all of the range that it is the middle of.
    whole: Extent,
}

impl Index {
    pub fn new(extents: impl Iterator<Item = Extent>) -> Self {
        let mut items: Vec<_> = extents.zip(0..).map(|(own, number)| Item { number, own, whole: own }).collect();
        arrange(&mut items);
        Self(items)
    }

    pub fn whole(&self) -> Option<Extent> {
        self.0.get(self.0.len() / 2).map(|item| item.whole)
    }

    /// Whether `test` holds for any box that touches `extent`. It stops at the first.
    pub fn any(&self, extent: Extent, mut test: impl FnMut(u32) -> bool) -> bool {
        self.any_in(0..self.0.len(), extent, &mut test)
    }

    fn any_in(&self, range: Range<usize>, extent: Extent, test: &mut impl FnMut(u32) -> bool) -> bool {
        let touches = |[min, max]: Extent| (min.cmple(extent[1]) & max.cmpge(extent[0])).all();
        let middle = range.start + range.len() / 2;
        !range.is_empty()
            && touches(self.0[middle].whole)
            && (touches(self.0[middle].own) && test(self.0[middle].number)
                || self.any_in(range.start..middle, extent, test)
                || self.any_in(middle + 1..range.end, extent, test))
    }
}

fn arrange(items: &mut [Item]) {
    let Some(whole) = items.iter().map(|item| item.own).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]) else { return };
    let axis = (whole[1] - whole[0]).max_position();
    let (before, middle, after) =
        items.select_nth_unstable_by(items.len() / 2, |a, b| a.own[0][axis].total_cmp(&b.own[0][axis]));
    middle.whole = whole;
    arrange(before);
    arrange(after);
}
