//! Shared, immutable meshes and images.
//!
//! Scenes are copied to be frozen, deformed or edited, and most of a copy never changes. Sharing makes the copy cheap,
//! and keeping derived data (clusters, mipmaps) with the asset lets every copy reuse it.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use crate::cache::Cache;

/// An immutable value that is cheap to clone. Clones share the value and its [`Cache`].
#[derive(Default)]
pub struct Asset<T>(Arc<Shared<T>>);

#[derive(Default)]
struct Shared<T> {
    value: T,
    cache: Cache,
}

impl<T> Asset<T> {
    /// Wraps `value`, with an empty cache.
    pub fn new(value: T) -> Self {
        Self(Arc::new(Shared { value, cache: Cache::default() }))
    }

    /// What has been derived from the value so far.
    pub fn cache(&self) -> &Cache {
        &self.0.cache
    }

    /// Whether `other` is a clone of this asset, as opposed to merely equal.
    pub fn ptr_eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: Clone> Asset<T> {
    /// The value, for editing: it is copied first if it is shared. This asset's cache is emptied; clones keep theirs.
    pub fn make_mut(&mut self) -> &mut T {
        let shared = Arc::make_mut(&mut self.0);
        shared.cache = Cache::default();
        &mut shared.value
    }

    /// The value, copied if it is shared.
    pub fn into_inner(self) -> T {
        Arc::unwrap_or_clone(self.0).value
    }
}

impl<T: Clone> Clone for Shared<T> {
    /// A value is copied only to be edited, so the copy starts with an empty cache.
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), cache: Cache::default() }
    }
}

impl<T> Clone for Asset<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Deref for Asset<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0.value
    }
}

impl<T> From<T> for Asset<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: PartialEq> PartialEq for Asset<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.value == other.0.value
    }
}

impl<T: fmt::Debug> fmt::Debug for Asset<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.value.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clones_share_a_cache_until_one_is_edited() {
        let original = Asset::new(vec![1, 2]);
        let mut clone = original.clone();
        original.cache().get_or_init(|| original.len());
        assert!(clone.ptr_eq(&original));
        assert_eq!(clone.cache().get::<usize>(), Some(&2));

        clone.make_mut().push(3);
        assert_eq!(clone.cache().get::<usize>(), None);
        assert_eq!(original.cache().get::<usize>(), Some(&2));
        assert_eq!(original.into_inner(), [1, 2]);
    }

    #[test]
    fn editing_an_unshared_asset_empties_its_cache() {
        let mut asset = Asset::new(1);
        asset.cache().get_or_init(|| "derived");
        *asset.make_mut() = 2;
        assert_eq!(asset.cache().get::<&str>(), None);
    }
}
