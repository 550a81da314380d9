//! Chroma ranges, which widen a chroma key from one colour to a box of colours.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

/// The rest of a range of colours whose low end is a chroma key. Both ends are inside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
pub struct ChromaRange {
    /// Whether the range is tested.
    pub is_enabled: bool,
    /// The greatest red, green and blue.
    pub high: [u8; 3],
    /// Glide's match mode. At 0, a colour matches if all its channels lie in the range. Bits 0, 1 and 2 make blue,
    /// green and red match outside the range instead, and with bit 3 one matching channel is enough.
    pub mode: u8,
}
