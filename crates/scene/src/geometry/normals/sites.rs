//! Finding equal vectors quickly.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};

use glam::Vec3;

/// The site of each vertex, and the number of sites.
pub(super) fn find_sites(positions: &[Vec3]) -> (Vec<u32>, usize) {
    // Open addressing over the first vertex of each site takes a sixth of a map's memory, and so stays in the cache.
    let mut firsts = vec![u32::MAX; (positions.len() * 3 / 2 + 1).next_power_of_two()];
    let (hasher, mask, mut count) = (BuildHasherDefault::<QuickHasher>::default(), firsts.len() - 1, 0);
    let mut sites = Vec::with_capacity(positions.len());
    for (vertex, key) in positions.iter().copied().map(bits).enumerate() {
        let mut slot = hasher.hash_one(key) as usize & mask;
        while positions.get(firsts[slot] as usize).is_some_and(|&other| bits(other) != key) {
            slot = (slot + 1) & mask;
        }
        let known = sites.get(firsts[slot] as usize).copied();
        sites.push(known.unwrap_or(count));
        if known.is_none() {
            (firsts[slot], count) = (vertex as u32, count + 1);
        }
    }
    (sites, count as usize)
}

/// A vector as a key. Adding zero turns -0 into +0.
pub(super) fn bits(vector: Vec3) -> (u64, u32) {
    let [x, y, z] = (vector + Vec3::ZERO).to_array().map(f32::to_bits);
    (u64::from(x) << 32 | u64::from(y), z)
}

pub(super) type QuickMap<K, V> = HashMap<K, V, BuildHasherDefault<QuickHasher>>;

/// One folded multiplication a word, where the standard hasher would take longer than everything else here.
#[derive(Default)]
pub(super) struct QuickHasher(u64);

impl Hasher for QuickHasher {
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9E37_79B9_7F4A_7C15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
