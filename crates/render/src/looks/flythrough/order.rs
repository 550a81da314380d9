//! The painter's sort: far to near, and in the order given among equals.

use crate::radix;

/// A polygon in the list.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// Rises as the distance falls.
    key: u32,
    pub object: u32,
    pub facet: u32,
}

#[derive(Default)]
pub(super) struct Order {
    entries: Vec<Entry>,
    spare: Vec<Entry>,
}

impl Order {
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn push(&mut self, distance: f32, object: u32, facet: u32) {
        self.entries.push(Entry { key: key(distance), object, facet });
    }

    /// Sorts the entries from `first` on among themselves, and keeps them together at `distance`.
    pub fn unite(&mut self, first: usize, distance: f32) {
        self.entries[first..].sort_unstable_by_key(|entry| (entry.key, entry.facet));
        self.entries[first..].iter_mut().for_each(|entry| entry.key = key(distance));
    }

    pub fn sorted(&mut self) -> &[Entry] {
        radix::sort_by_key(&mut self.entries, &mut self.spare, |entry| entry.key);
        &self.entries
    }
}

/// A float's bits rise with its size, so those of a positive one are turned over.
fn key(distance: f32) -> u32 {
    distance.to_bits() ^ if distance.is_sign_negative() { 0 } else { u32::MAX >> 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn far_comes_first_and_a_unit_stays_together() {
        let mut order = Order::default();
        for (facet, distance) in (0..).zip([2.0, -1.0, f32::INFINITY, 2.0, -3.0, 0.5, 9.0]) {
            order.push(distance, 0, facet);
        }
        order.unite(5, 1.0);
        assert_eq!(order.sorted().iter().map(|entry| entry.facet).collect::<Vec<_>>(), [2, 0, 3, 6, 5, 1, 4]);
    }
}
