//! Finding equal vertices among millions, without a hash table that outgrows the cache.
//!
//! Hashes are seeded at random, so that no file can be made to collide. No result depends on them.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::quality::RandomState;
use glam::Vec3;
use rastrum_pool::ThreadPool;

use crate::buckets::{Buckets, Keyed};

/// About how many items [`first_occurrences`] compares in one table, which then takes 128 KiB.
const BUCKET_ITEMS: usize = 1 << 12;
/// With more buckets, a block's run of each would be shorter than a few cache lines.
const MAX_BUCKET_BITS: u32 = 11;

/// A position as a key: two are equal if their bits are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PositionBits {
    x: u32,
    y: u32,
    z: u32,
}

impl From<Vec3> for PositionBits {
    #[inline]
    fn from(position: Vec3) -> Self {
        let [x, y, z] = position.to_array().map(f32::to_bits);
        Self { x, y, z }
    }
}

impl From<PositionBits> for Vec3 {
    #[inline]
    fn from(PositionBits { x, y, z }: PositionBits) -> Self {
        Self::from_array([x, y, z].map(f32::from_bits))
    }
}

impl Hash for PositionBits {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.x) | u64::from(self.y) << 32);
        hasher.write_u32(self.z);
    }
}

/// For each of `items`, the index of the first that has an equal `key`. `None` if all keys differ.
pub fn first_occurrences<T: Sync, K: Hash + Eq>(
    pool: &ThreadPool,
    items: &[T],
    key: impl Fn(&T) -> K + Sync,
) -> Option<Vec<u32>> {
    let hasher = RandomState::default();
    let bucket_bits = (items.len() / BUCKET_ITEMS).max(1).ilog2().min(MAX_BUCKET_BITS);
    // Hashes have 31 bits, so that the shift for a single bucket is in range.
    let buckets = Buckets::sort(pool, items.len(), 1 << bucket_bits, 31 - bucket_bits, &|range, entries| {
        let entry = |(item, index)| Keyed { key: (hasher.hash_one(key(item)) >> 33) as u32, index };
        entries.extend(items[range.clone()].iter().zip(range.start as u32..).map(entry));
    });
    let are_equal = |a: u32, b: u32| key(&items[a as usize]) == key(&items[b as usize]);
    let numbers: Vec<usize> = (0..1 << bucket_bits).collect();
    let repeats = pool.map(&numbers, |&bucket| {
        // Items are far apart in memory. They are compared in a loop of their own, in which the cache's misses overlap.
        let mut repeats = repeats_among(&buckets.entries_of(bucket), &|_, _| true);
        let collisions = repeats.extract_if(.., |repeat| !are_equal(repeat.first, repeat.entry.index));
        let collisions: Vec<Keyed> = collisions.map(|repeat| repeat.entry).collect();
        repeats.extend(repeats_among(&collisions, &are_equal));
        repeats
    });
    drop(buckets);

    if repeats.iter().all(Vec::is_empty) {
        return None;
    }
    let mut firsts: Vec<u32> = (0..items.len() as u32).collect();
    for repeat in repeats.iter().flatten() {
        firsts[repeat.entry.index as usize] = repeat.first;
    }
    Some(firsts)
}

/// An item that equals an earlier one.
struct Repeat {
    entry: Keyed,
    first: u32,
}

/// The `entries` that have the hash of an earlier one, where their items `are_equal` too.
fn repeats_among(entries: &[Keyed], are_equal: &dyn Fn(u32, u32) -> bool) -> Vec<Repeat> {
    const VACANT: u32 = u32::MAX;
    // Indices into `entries`. A sparse table makes collisions, which are mispredicted, rare.
    let mut table = vec![VACANT; (4 * entries.len()).next_power_of_two()];
    let slot_mask = table.len() - 1;
    let mut repeats = Vec::new();
    for (entry, number) in entries.iter().zip(0..) {
        let mut slot = entry.key as usize & slot_mask;
        loop {
            let Some(earlier) = entries.get(table[slot] as usize) else {
                table[slot] = number;
                break;
            };
            if earlier.key == entry.key && are_equal(earlier.index, entry.index) {
                repeats.push(Repeat { entry: *entry, first: earlier.index });
                break;
            }
            slot = (slot + 1) & slot_mask;
        }
    }
    repeats
}

/// Numbers up to some thousands of keys from zero, in the order in which they are first seen.
#[derive(Default)]
pub struct Numbering<K> {
    hasher: RandomState,
    /// An open-addressed table of numbers. A vacant slot has one that is too high.
    table: Vec<u16>,
    /// The key of each number.
    keys: Vec<K>,
}

impl<K: Copy + Hash + Eq> Numbering<K> {
    /// The most keys that there can be room for.
    pub const MAX_KEYS: usize = 1 << 15;

    /// Forgets all keys, and makes room for `capacity`, which is at most [`MAX_KEYS`](Self::MAX_KEYS).
    pub fn reset(&mut self, capacity: usize) {
        assert!(capacity <= Self::MAX_KEYS);
        self.table.clear();
        self.table.resize((2 * capacity).next_power_of_two(), u16::MAX);
        self.keys.clear();
    }

    /// Whether there is no room for another key.
    #[inline]
    pub fn is_full(&self) -> bool {
        2 * self.keys.len() >= self.table.len()
    }

    /// The number of `key`. The numbering must not be [full](Self::is_full).
    #[inline(always)]
    pub fn number(&mut self, key: K) -> u16 {
        let mut slot = self.hasher.hash_one(key) as usize;
        loop {
            slot &= self.table.len() - 1;
            let number = &mut self.table[slot];
            match self.keys.get(usize::from(*number)) {
                Some(known) if *known == key => return *number,
                Some(_) => slot += 1,
                None => {
                    *number = self.keys.len() as u16;
                    self.keys.push(key);
                    return *number;
                }
            }
        }
    }

    /// The key of each number.
    #[inline]
    pub fn keys(&self) -> &[K] {
        &self.keys
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    fn keys_with_repeats(count: u64) -> Vec<u64> {
        (0..count).map(|index| index * index % 20_011).collect()
    }

    #[test]
    fn first_occurrences_are_those_that_a_map_finds() {
        let keys = keys_with_repeats(100_000);
        let mut map = HashMap::new();
        let expected: Vec<u32> = keys.iter().zip(0..).map(|(key, index)| *map.entry(key).or_insert(index)).collect();
        for threads in [1, 3] {
            let pool = ThreadPool::new(threads);
            assert_eq!(first_occurrences(&pool, &keys, |&key| key).as_ref(), Some(&expected));
            assert_eq!(first_occurrences(&pool, &keys[..10_000], |&key| key), None);
            assert_eq!(first_occurrences(&pool, &keys[..0], |&key| key), None);
        }
    }

    #[test]
    fn keys_that_share_a_hash_are_told_apart() {
        #[derive(PartialEq, Eq)]
        struct Colliding(u32);

        impl Hash for Colliding {
            fn hash<H: Hasher>(&self, _: &mut H) {}
        }

        let firsts = first_occurrences(&ThreadPool::new(1), &[5, 6, 5, 7, 6, 7], |&key| Colliding(key));
        assert_eq!(firsts, Some(vec![0, 1, 0, 3, 1, 3]));
    }

    #[test]
    fn keys_are_numbered_as_they_are_first_seen() {
        let mut numbering = Numbering::default();
        for count in [30_000, 4] {
            numbering.reset(count);
            let mut map = HashMap::new();
            for key in keys_with_repeats(count as u64) {
                let next = map.len() as u16;
                let number = numbering.number(key);
                assert_eq!(number, *map.entry(key).or_insert(next));
                assert_eq!(numbering.keys()[usize::from(number)], key);
            }
            assert_eq!(numbering.is_full(), count == 4);
        }
    }
}
