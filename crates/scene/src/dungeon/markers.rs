//! Node extensions that tie objects to a dungeon's cells.

use crate::extension::Extension;

/// A node's extension: the cell in which it starts, which settles where it is when cells overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StartCell(pub u32);

impl Extension for StartCell {
    fn survives_freeze(&self) -> bool {
        false
    }
}

/// An empty node's extension: its origin is a point that its tree reaches, so the tree shows when that cell does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound;

impl Extension for Bound {
    fn survives_freeze(&self) -> bool {
        false
    }
}
