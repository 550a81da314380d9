//! Welding vertices by exact position, with a hash that is quick for vectors.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};

use glam::Vec3;

/// Numbers the distinct positions of a mesh, its *sites*, in the order in which they first occur.
pub(super) struct Sites {
    of_vertex: Vec<u32>,
    count: usize,
}

impl Sites {
    pub fn find(positions: &[Vec3]) -> Self {
        const VACANT: u32 = u32::MAX;
        // An open-addressed table of each site's first vertex takes a sixth of a map's memory, and so stays in cache.
        let mut table = vec![VACANT; (positions.len() * 3 / 2 + 1).next_power_of_two()];
        let slot_mask = table.len() - 1;
        let mut of_vertex: Vec<u32> = Vec::with_capacity(positions.len());
        let mut count = 0;
        for (vertex, &position) in positions.iter().enumerate() {
            let key = VectorKey::new(position);
            let mut slot = BuildQuickHasher::default().hash_one(key) as usize & slot_mask;
            while table[slot] != VACANT && VectorKey::new(positions[table[slot] as usize]) != key {
                slot = (slot + 1) & slot_mask;
            }
            if table[slot] == VACANT {
                table[slot] = vertex as u32;
                of_vertex.push(count as u32);
                count += 1;
            } else {
                of_vertex.push(of_vertex[table[slot] as usize]);
            }
        }
        Self { of_vertex, count }
    }

    /// The site at which `vertex` lies.
    #[inline]
    pub fn of(&self, vertex: u32) -> usize {
        self.of_vertex[vertex as usize] as usize
    }

    pub fn count(&self) -> usize {
        self.count
    }
}

/// The bits of a vector, packed into two words for [`QuickHasher`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct VectorKey {
    xy: u64,
    z: u32,
}

impl VectorKey {
    #[inline]
    pub fn new(vector: Vec3) -> Self {
        // Adding zero turns -0 into +0.
        let [x, y, z] = (vector + Vec3::ZERO).to_array().map(f32::to_bits);
        Self { xy: u64::from(x) << 32 | u64::from(y), z }
    }
}

pub(super) type QuickMap<K, V> = HashMap<K, V, BuildQuickHasher>;
type BuildQuickHasher = BuildHasherDefault<QuickHasher>;

/// One folded multiplication a word. The standard hasher would take longer than the rest of normal generation.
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
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
