//! Hands out the indices of a loop without a lock.
//!
//! The indices are cut into one contiguous range for each slot. A thread drains its own range first, so from frame to
//! frame it meets the same items, whose memory is still in its cache. It then steals from the other ranges.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Keeps the cursors small enough for the caller's stack. Slots beyond this number share ranges.
const MAX_RANGES: usize = 64;

/// The indices of one range that are not yet claimed. Aligned so that no two cursors share a cache line.
#[repr(align(64))]
struct Cursor {
    next: AtomicUsize,
    end: usize,
}

impl Cursor {
    fn claim(&self) -> Option<usize> {
        let advance = |index| (index < self.end).then(|| index + 1);
        self.next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, advance).ok()
    }
}

/// The indices `0..count`, each to be claimed by exactly one thread.
pub(crate) struct IndexRanges {
    cursors: [Cursor; MAX_RANGES],
    range_count: usize,
}

impl IndexRanges {
    /// Cuts `0..count` into ranges whose lengths differ by at most one. `slots` must not be zero.
    pub fn new(count: usize, slots: usize) -> Self {
        let range_count = slots.min(MAX_RANGES);
        let short_length = count / range_count;
        let long_ranges = count % range_count;
        let start = |range: usize| range.min(range_count) * short_length + range.min(long_ranges);
        let cursors = std::array::from_fn(|range| Cursor { next: start(range).into(), end: start(range + 1) });
        Self { cursors, range_count }
    }

    /// Calls `work` with each index that the thread in `slot` can claim, until none is left in any range.
    pub fn drain(&self, slot: usize, mut work: impl FnMut(usize)) {
        let (before, from_own) = self.cursors[..self.range_count].split_at(slot % self.range_count);
        for cursor in from_own.iter().chain(before) {
            while let Some(index) = cursor.claim() {
                work(index);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drained(count: usize, slots: usize, slot: usize) -> Vec<usize> {
        let mut indices = Vec::new();
        IndexRanges::new(count, slots).drain(slot, |index| indices.push(index));
        indices
    }

    #[test]
    fn a_thread_starts_with_its_own_range_and_then_steals() {
        assert_eq!(drained(8, 3, 0), [0, 1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(drained(8, 3, 1), [3, 4, 5, 6, 7, 0, 1, 2]);
        assert_eq!(drained(8, 3, 2), [6, 7, 0, 1, 2, 3, 4, 5]);
    }

    #[test]
    fn the_ranges_hold_every_index_once() {
        for count in [0, 1, 63, 64, 65, 1000] {
            for slots in [1, 2, 7, 64, 200] {
                let mut indices = drained(count, slots, slots - 1);
                indices.sort_unstable();
                assert!(indices.into_iter().eq(0..count), "{count} indices, {slots} slots");
            }
        }
    }
}
