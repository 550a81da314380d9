//! A cache of one value.

use std::sync::{Arc, Mutex};

use rastrum_pool::lock;

/// The value that was last made, with the key that it was made for. Unlike a map, it cannot grow with a key that
/// changes every frame.
pub(crate) struct Memo<K, V>(Mutex<Option<(K, Arc<V>)>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<K: PartialEq + Clone, V> Memo<K, V> {
    /// The value for `key`. `make` runs without the lock, so threads that want different keys do not wait.
    pub fn get(&self, key: &K, make: impl FnOnce() -> V) -> Arc<V> {
        if let Some((last_key, value)) = &*lock(&self.0)
            && last_key == key
        {
            return Arc::clone(value);
        }
        let value = Arc::new(make());
        *lock(&self.0) = Some((key.clone(), Arc::clone(&value)));
        value
    }
}
