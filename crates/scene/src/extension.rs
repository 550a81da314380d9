//! Engine-specific data on scenes, nodes, meshes and materials.
//!
//! A period engine knows things that no other does: a display list, a palette ramp, a dungeon's cells. It attaches them
//! to the shared types as extensions, and finds them again by type. Shared code never names an engine: when an edit or
//! a query may concern one, it goes through the hooks of [`Extension`].

use std::any::Any;
use std::fmt::Debug;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::bounds::Bounds;

/// Data that can be stored in [`Extensions`]. The default hooks suit data that no edit of the scene affects.
pub trait Extension: Any + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Multiplies the lengths that it holds, as [`Scene::scale`](crate::Scene::scale) does for the rest.
    fn scale(&mut self, _factor: f64) {}

    /// Whether it stays through [`Scene::paint`](crate::Scene::paint). False for data that holds colours of its own.
    fn survives_repaint(&self) -> bool {
        true
    }

    /// Replaces each index into the scene's materials that it holds with `new_indices[index]`.
    fn renumber_materials(&mut self, _new_indices: &[u32]) {}

    /// For a node's extension: whether it stays through [`Scene::freeze`](crate::Scene::freeze).
    fn survives_freeze(&self) -> bool {
        true
    }

    /// For a scene's extension: the world-space box that it occupies.
    fn bounds(&self) -> Option<Bounds> {
        None
    }

    /// For a scene's extension: the scene's meshes that it places in world space, without nodes. At most one of a
    /// scene's extensions may have any.
    fn world_meshes(&self) -> Option<Range<usize>> {
        None
    }
}

/// The object-safe forms of `Clone` and `PartialEq`.
trait Stored: Extension {
    fn duplicate(&self) -> Arc<dyn Stored>;
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Extension + Clone + PartialEq> Stored for T {
    fn duplicate(&self) -> Arc<dyn Stored> {
        Arc::new(self.clone())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// At most one value of each [`Extension`] type. It allocates nothing while empty, and clones are copy-on-write.
#[derive(Clone, Debug, Default)]
pub struct Extensions(Vec<Arc<dyn Stored>>);

impl Extensions {
    /// A set that holds only `extension`.
    pub fn of<T: Extension + Clone + PartialEq>(extension: T) -> Self {
        Self(vec![Arc::new(extension)])
    }

    /// The `T`, if there is one.
    pub fn get<T: Extension>(&self) -> Option<&T> {
        self.0.iter().find_map(|stored| as_any(stored).downcast_ref())
    }

    /// The `T` for editing, if there is one.
    pub fn get_mut<T: Extension>(&mut self) -> Option<&mut T> {
        let index = self.position::<T>()?;
        let extension: &mut dyn Any = unshare(&mut self.0[index]);
        extension.downcast_mut()
    }

    /// Whether there is a `T`.
    pub fn contains<T: Extension>(&self) -> bool {
        self.position::<T>().is_some()
    }

    /// Stores `extension`, replacing any other of its type.
    pub fn insert<T: Extension + Clone + PartialEq>(&mut self, extension: T) {
        match self.position::<T>() {
            Some(index) => self.0[index] = Arc::new(extension),
            None => self.0.push(Arc::new(extension)),
        }
    }

    /// Takes out the `T`, if there is one.
    pub fn remove<T: Extension + Clone>(&mut self) -> Option<T> {
        let index = self.position::<T>()?;
        let stored: Arc<dyn Any + Send + Sync> = self.0.remove(index);
        stored.downcast().ok().map(Arc::unwrap_or_clone)
    }

    /// Each extension, for its hooks.
    pub fn iter(&self) -> impl Iterator<Item = &dyn Extension> {
        self.0.iter().map(|stored| &**stored as &dyn Extension)
    }

    /// Drops the extensions for which `keep` is false.
    pub fn retain(&mut self, keep: impl Fn(&(dyn Extension + 'static)) -> bool) {
        self.0.retain(|stored| keep(&**stored));
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        for stored in &mut self.0 {
            unshare(stored).scale(factor);
        }
    }

    pub(crate) fn renumber_materials(&mut self, new_indices: &[u32]) {
        for stored in &mut self.0 {
            unshare(stored).renumber_materials(new_indices);
        }
    }

    fn position<T: Extension>(&self) -> Option<usize> {
        self.0.iter().position(|stored| as_any(stored).is::<T>())
    }
}

impl PartialEq for Extensions {
    /// The order of insertion does not matter.
    fn eq(&self, other: &Self) -> bool {
        let is_in_other = |ours: &Arc<dyn Stored>| other.0.iter().any(|theirs| ours.equals(as_any(theirs)));
        self.0.len() == other.0.len() && self.0.iter().all(is_in_other)
    }
}

#[inline]
fn as_any(stored: &Arc<dyn Stored>) -> &dyn Any {
    &**stored
}

/// `Arc::make_mut` for a trait object.
fn unshare(stored: &mut Arc<dyn Stored>) -> &mut dyn Stored {
    if Arc::get_mut(stored).is_none() {
        *stored = stored.duplicate();
    }
    Arc::get_mut(stored).expect("a fresh copy is not shared")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Debug, PartialEq)]
    struct Length(f64);

    impl Extension for Length {
        fn scale(&mut self, factor: f64) {
            self.0 *= factor;
        }
    }

    #[derive(Clone, Debug, PartialEq)]
    struct Marker;

    impl Extension for Marker {}

    #[test]
    fn there_is_one_value_of_each_type() {
        let mut extensions = Extensions::of(Length(1.0));
        assert!(!extensions.contains::<Marker>());
        extensions.insert(Marker);
        extensions.insert(Length(2.0));
        assert_eq!(extensions.remove(), Some(Length(2.0)));
        assert_eq!(extensions, Extensions::of(Marker));
    }

    #[test]
    fn editing_a_clone_leaves_the_original() {
        let original = Extensions::of(Length(1.0));
        let mut clone = original.clone();
        clone.scale(3.0);
        clone.get_mut::<Length>().unwrap().0 += 1.0;
        assert_eq!(clone.get(), Some(&Length(4.0)));
        assert_eq!(original.get(), Some(&Length(1.0)));
        assert_ne!(clone, original);
    }
}
