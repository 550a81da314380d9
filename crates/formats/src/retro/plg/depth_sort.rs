//! The number by which a world or a figure tells REND386's painter's algorithm how to sort an object.

use rastrum_scene::Node;
use rastrum_scene::retro::flythrough::{PaintKey, PaintOrder};

use super::words::Words;

/// Draw the object behind everything else.
const BEHIND: u32 = 1;
/// Sort each polygon by its mean depth, rather than by its farthest corner.
const BY_MEAN_DEPTH: u32 = 2;
/// Sort the object as a unit.
const AS_UNIT: u32 = 256;

/// A sum of the flags above.
#[derive(Clone, Copy, Default)]
pub(super) struct DepthSort(u32);

impl DepthSort {
    /// Takes the number from a statement.
    pub fn read(words: &mut Words) -> Self {
        Self(words.number().unwrap_or(0.0) as u32)
    }

    pub fn apply_to(self, node: &mut Node) {
        let key = if self.has(BY_MEAN_DEPTH) { PaintKey::Mean } else { PaintKey::Farthest };
        node.extensions.insert(PaintOrder { key, as_unit: self.has(AS_UNIT) });
        node.sorts_behind = self.has(BEHIND);
    }

    fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }
}
