//! Vertex welding: giving equal keys one index. It serves as well for materials and palette entries.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

/// Numbers keys from zero, in the order in which they are first seen.
pub(crate) struct Welder<K> {
    indices: HashMap<K, u32, foldhash::fast::RandomState>,
}

impl<K> Default for Welder<K> {
    fn default() -> Self {
        Self { indices: HashMap::default() }
    }
}

impl<K: Hash + Eq> Welder<K> {
    /// The index of `key`. If the key is new, `add` is called, to append its item to the list that the indices are for.
    pub fn index(&mut self, key: K, add: impl FnOnce()) -> u32 {
        let next = self.indices.len() as u32;
        match self.indices.entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                add();
                *new.insert(next)
            }
        }
    }
}
