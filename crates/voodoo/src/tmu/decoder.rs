//! From a texel's bytes to a packed colour, by table.
//!
//! In every format, each bit of the colour depends on only one of the texel's bytes. Two tables of 256 colours
//! therefore decode any texel, with the palette or the NCC table folded in.

use rastrum_texels::{Format, Lookup};

/// The lookup for a format that needs none.
pub(super) const BLACK: Lookup = [[0; 3]; 256];

/// The bits of a packed colour that each value of a texel's low and of its high byte sets.
pub(super) struct Decoder {
    low: [i32; 256],
    /// None for an 8-bit format.
    high: Option<[i32; 256]>,
}

impl Decoder {
    pub fn new(format: Format, lookup: &Lookup) -> Self {
        let low = |byte| i32::from_le_bytes(format.decode(&[byte as u8, 0], lookup));
        let high = |byte| i32::from_le_bytes(format.decode(&[0, byte as u8], &BLACK));
        Self { low: std::array::from_fn(low), high: (format.bytes() == 2).then(|| std::array::from_fn(high)) }
    }

    /// The colour of one texel. `byte` gives its first or its second byte.
    #[inline(always)]
    pub fn texel(&self, byte: impl Fn(usize) -> u8) -> i32 {
        let low = self.low[usize::from(byte(0))];
        self.high.as_ref().map_or(low, |high| low | high[usize::from(byte(1))])
    }

    /// Appends the colours of the texels in `bytes`.
    pub fn extend(&self, colors: &mut Vec<i32>, bytes: &[u8]) {
        if self.high.is_some() {
            colors.extend(bytes.as_chunks::<2>().0.iter().map(|texel| self.texel(|index| texel[index])));
        } else {
            colors.extend(bytes.iter().map(|&texel| self.texel(|_| texel)));
        }
    }
}
