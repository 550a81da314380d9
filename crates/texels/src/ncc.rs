//! Narrow channel compression (NCC), the scheme behind the two YIQ formats.
//!
//! A texel's byte holds three indices: four bits of Y, two of I and two of Q. Its colour is the sum of a grey from the
//! Y table and a signed RGB offset from each of the I and the Q table.

use crate::format::Lookup;

/// The bits of each signed channel of an I or a Q entry.
const CHANNEL_BITS: u32 = 9;
pub(crate) const CHANNEL_MASK: u16 = (1 << CHANNEL_BITS) - 1;

/// Where the I and the Q entries start in a packed table. The words before them hold four bytes of Y each.
const FIRST_I_WORD: usize = 4;
const FIRST_Q_WORD: usize = 8;

/// An NCC table, as a file has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NccTable {
    /// The sixteen greys.
    pub y: [u8; 16],
    /// Four entries of I, then four of Q: the low nine bits of signed red, green and blue.
    pub iq: [[u16; 3]; 8],
}

impl NccTable {
    /// The table as the board takes it, and as [`ncc_lookup`] does.
    pub fn packed(&self) -> [u32; 12] {
        let mut words = [0; 12];
        let (y_words, iq_words) = words.split_at_mut(FIRST_I_WORD);
        for (word, greys) in y_words.iter_mut().zip(self.y.as_chunks().0) {
            *word = u32::from_le_bytes(*greys);
        }
        for (word, entry) in iq_words.iter_mut().zip(self.iq) {
            let [red, green, blue] = entry.map(u32::from);
            *word = red << (2 * CHANNEL_BITS) | green << CHANNEL_BITS | blue;
        }
        words
    }
}

/// Expands a packed NCC table: sixteen bytes of Y, then four words of I and four of Q, each three signed 9-bit values.
pub fn ncc_lookup(packed: &[u32; 12]) -> Lookup {
    std::array::from_fn(|texel| {
        let y_index = texel >> 4;
        let y = i32::from(packed[y_index / 4].to_le_bytes()[y_index % 4]);
        let i = packed[FIRST_I_WORD + (texel >> 2 & 3)];
        let q = packed[FIRST_Q_WORD + (texel & 3)];
        let channel = |shift: u32| (y + signed_channel(i >> shift) + signed_channel(q >> shift)).clamp(0, 255) as u8;
        [channel(2 * CHANNEL_BITS), channel(CHANNEL_BITS), channel(0)]
    })
}

/// The low nine bits of `word`, sign-extended.
fn signed_channel(word: u32) -> i32 {
    let unused_bits = u32::BITS - CHANNEL_BITS;
    (word << unused_bits) as i32 >> unused_bits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_is_a_grey_plus_two_signed_offsets() {
        let mut table = NccTable { y: [0; 16], iq: [[0; 3]; 8] };
        table.y[9] = 100;
        table.iq[2] = [10, -20_i16 as u16 & CHANNEL_MASK, 200];
        table.iq[4 + 1] = [1, 2, 3];
        assert_eq!(ncc_lookup(&table.packed())[9 << 4 | 2 << 2 | 1], [111, 82, 255]);
    }
}
