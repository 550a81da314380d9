//! The painter's sort: far to near, and in the order given among equals.

/// Three passes of this many bits sort a key. The standard library's stable sort is slower, and allocates.
const DIGIT_BITS: u32 = 11;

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
        self.spare.resize(self.entries.len(), Entry::default());
        for shift in (0..u32::BITS).step_by(DIGIT_BITS as usize) {
            let digit = |entry: &Entry| (entry.key >> shift) as usize % (1 << DIGIT_BITS);
            let mut places = [0_u32; 1 << DIGIT_BITS];
            self.entries.iter().for_each(|entry| places[digit(entry)] += 1);
            places.iter_mut().fold(0, |total, place| total + std::mem::replace(place, total));
            for entry in &self.entries {
                self.spare[places[digit(entry)] as usize] = *entry;
                places[digit(entry)] += 1;
            }
            std::mem::swap(&mut self.entries, &mut self.spare);
        }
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
