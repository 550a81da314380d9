//! A fill-once store for data derived from an asset.
//!
//! Entries form a digital search tree whose links are `OnceLock`s. Nothing is ever moved or removed, so a hit takes no
//! lock and can return a plain reference. An entry is linked in before its value is computed, so threads wait for each
//! other only when they want the same value.

use std::any::{Any, TypeId};
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

/// Values looked up by their type, and optionally by a number too. Each is computed once and then kept.
#[derive(Default)]
pub struct Cache {
    root: Link,
}

type Link = OnceLock<Box<Entry>>;

struct Entry {
    id: EntryId,
    value: OnceLock<Box<dyn Any + Send + Sync>>,
    /// Indexed by the next bit of a search path.
    children: [Link; 2],
}

#[derive(Clone, Copy, PartialEq)]
struct EntryId {
    value_type: TypeId,
    key: Option<u64>,
}

impl Cache {
    /// The cached `T`, computed by `make` on first use. `make` may use this cache for other entries.
    pub fn get_or_init<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        self.find_or_insert(EntryId::of::<T>(None)).value_or_init(make)
    }

    /// The cached `T` for `key`, computed by `make` on first use. `make` may use this cache for other entries.
    pub fn keyed<T: Any + Send + Sync>(&self, key: u64, make: impl FnOnce() -> T) -> &T {
        self.find_or_insert(EntryId::of::<T>(Some(key))).value_or_init(make)
    }

    /// The `T` that [`get_or_init`](Self::get_or_init) stored, if it is ready. Never waits.
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.find(EntryId::of::<T>(None))?.value.get()?.downcast_ref()
    }

    /// The `T` that [`keyed`](Self::keyed) stored for `key`, if it is ready. Never waits.
    pub fn get_keyed<T: Any>(&self, key: u64) -> Option<&T> {
        self.find(EntryId::of::<T>(Some(key)))?.value.get()?.downcast_ref()
    }

    #[inline]
    fn find(&self, id: EntryId) -> Option<&Entry> {
        let mut path = SearchPath::to(id);
        let mut entry = self.root.get()?;
        while entry.id != id {
            entry = entry.children[path.next_bit()].get()?;
        }
        Some(entry)
    }

    #[inline]
    fn find_or_insert(&self, id: EntryId) -> &Entry {
        let new_entry = || Box::new(Entry { id, value: OnceLock::new(), children: Default::default() });
        let mut path = SearchPath::to(id);
        let mut entry = self.root.get_or_init(new_entry);
        while entry.id != id {
            entry = entry.children[path.next_bit()].get_or_init(new_entry);
        }
        entry
    }
}

impl Entry {
    fn value_or_init<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let value = self.value.get_or_init(|| Box::new(make()));
        value.downcast_ref().expect("an entry's id includes the type of its value")
    }
}

impl EntryId {
    fn of<T: Any>(key: Option<u64>) -> Self {
        Self { value_type: TypeId::of::<T>(), key }
    }
}

/// The turns that lead from the root to an entry. They depend on its key alone, since types are few.
struct SearchPath(u64);

impl SearchPath {
    /// Fibonacci hashing, which keeps the tree balanced for consecutive keys.
    #[inline]
    fn to(id: EntryId) -> Self {
        Self(id.key.unwrap_or(0).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    #[inline]
    fn next_bit(&mut self) -> usize {
        self.0 = self.0.rotate_left(1);
        self.0 as usize & 1
    }
}

// A panic while a value is computed leaves its entry empty, so no half-made value can be observed.
impl UnwindSafe for Cache {}
impl RefUnwindSafe for Cache {}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn each_type_and_key_is_computed_once() {
        let cache = Cache::default();
        for key in 0..1000 {
            assert_eq!(cache.get_keyed::<u64>(key), None);
            cache.keyed(key, || key * 2);
        }
        assert_eq!(*cache.get_or_init(|| 7_u64), 7);
        assert_eq!(*cache.keyed(3, || "three"), "three");
        for key in 0..1000 {
            assert_eq!(*cache.keyed(key, || u64::MAX), key * 2);
        }
    }

    #[test]
    fn different_keys_are_computed_concurrently() {
        let cache = Cache::default();
        let both_computing = Barrier::new(2);
        let fill = |key| cache.keyed(key, || both_computing.wait().is_leader());
        std::thread::scope(|scope| {
            scope.spawn(|| fill(1));
            fill(2);
        });
        assert_ne!(cache.get_keyed::<bool>(1), cache.get_keyed::<bool>(2));
    }

    #[test]
    fn a_panic_leaves_the_entry_empty() {
        let cache = Cache::default();
        assert!(std::panic::catch_unwind(|| *cache.get_or_init::<u8>(|| panic!("on purpose"))).is_err());
        assert_eq!(*cache.get_or_init(|| 5_u8), 5);
    }
}
