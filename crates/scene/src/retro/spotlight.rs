//! The Spotlight demo engine. Its cells and portals are in [`dungeon`](crate::dungeon).

use crate::extension::Extension;

/// A node's extension: flag bits from the file that have no known meaning, kept to be written back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SpareFlags(pub u32);

impl Extension for SpareFlags {
    fn survives_freeze(&self) -> bool {
        false
    }
}
