//! Channels that a mask picks out of a pixel, as in BMP and DDS.

use super::codec::widen_channel;

/// One channel of a packed pixel. Of a channel with more than eight bits, only the top eight are read.
pub(super) struct BitField {
    shift: u32,
    /// The 8-bit level for each value of the byte that starts at bit `shift`.
    levels: [u8; 256],
}

impl BitField {
    /// A channel that the pixel lacks.
    pub fn constant(level: u8) -> Self {
        Self { shift: 0, levels: [level; 256] }
    }

    /// `None` unless `mask` is one run of bits within the pixel.
    pub fn new(mask: u32, pixel_bits: u32) -> Option<Self> {
        let start = mask.trailing_zeros();
        let end = u32::BITS - mask.leading_zeros();
        if mask == 0 || end - start != mask.count_ones() || end > pixel_bits {
            return None;
        }
        let bits = (end - start).min(8);
        let levels = std::array::from_fn(|byte| widen_channel(byte as u32 % (1 << bits), bits));
        Some(Self { shift: end - bits, levels })
    }

    pub fn extract(&self, pixel: u32) -> u8 {
        self.levels[usize::from((pixel >> self.shift) as u8)]
    }
}
