//! Giving equal vertices one index.

use std::collections::HashMap;
use std::hash::Hash;

/// Numbers keys in the order in which they are first seen.
pub(crate) struct Welder<K>(HashMap<K, u32, foldhash::fast::RandomState>);

impl<K> Default for Welder<K> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Hash + Eq> Welder<K> {
    /// The number of `key`. `add` is called if it is new.
    pub fn index(&mut self, key: K, add: impl FnOnce()) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert_with(|| {
            add();
            next
        })
    }
}
