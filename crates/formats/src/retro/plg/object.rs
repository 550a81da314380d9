//! Grouping a PLG's shapes into objects with levels of detail.
//!
//! All the shapes after a `#MULTI` comment are levels of one object. A name such as `chair_40` gives a level's
//! threshold: the least size on screen, in pixels, at which it is shown.

use super::syntax::Shape;

/// A shape by itself, or all those after `#MULTI`.
pub(super) struct Object<'a> {
    pub name: &'a str,
    /// At least one, by rising threshold.
    pub levels: Vec<&'a Shape>,
}

impl Object<'_> {
    /// Keeps only the last of the levels that share a threshold, since no other is ever shown.
    pub fn drop_unreachable_levels(&mut self) {
        self.levels.reverse();
        self.levels.dedup_by_key(|shape| threshold(shape));
        self.levels.reverse();
    }
}

/// The objects that a file's shapes make up.
pub(super) fn group_shapes(shapes: &[Shape]) -> Vec<Object<'_>> {
    let mut objects = Vec::new();
    let mut levels = Vec::new();
    for shape in shapes {
        if shape.is_detail_level {
            levels.push(shape);
        } else {
            objects.push(Object { name: &shape.name, levels: vec![shape] });
        }
    }
    // The sort must be stable, since REND386 shows the last of the levels with equal thresholds.
    levels.sort_by_key(|shape| threshold(shape));
    if let Some(&finest) = levels.last() {
        let name = split_name(&finest.name).map_or(finest.name.as_str(), |(stem, _)| stem);
        objects.push(Object { name, levels });
    }
    objects
}

/// The least size in pixels at which a level is shown: 0 unless its name gives one.
pub(super) fn threshold(shape: &Shape) -> u32 {
    split_name(&shape.name).map_or(0, |(_, pixels)| pixels)
}

/// Splits `chair_40` into `chair` and 40.
fn split_name(name: &str) -> Option<(&str, u32)> {
    let (stem, digits) = name.rsplit_once('_')?;
    Some((stem, digits.parse().ok()?))
}
