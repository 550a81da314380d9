//! What the bits of a texel mean.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

/// The red, green and blue for each value of a texel's low byte: a palette, or an NCC table worked out.
pub type Lookup = [[u8; 3]; 256];

/// A texel's fields, named from the top bit down. Sixteen-bit texels are little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names give the fields")]
pub enum Format {
    Rgb332 = 0,
    Yiq422,
    /// The byte goes to all four channels.
    Alpha8,
    Intensity8,
    AlphaIntensity44,
    Palette8,
    Argb8332 = 8,
    Ayiq8422,
    Rgb565,
    Argb1555,
    Argb4444,
    AlphaIntensity88,
    AlphaPalette88,
}

impl Format {
    /// The size of a texel.
    pub fn bytes(self) -> usize {
        1 + self as usize / 8
    }

    /// Whether its colours come from a palette.
    pub fn has_palette(self) -> bool {
        matches!(self, Self::Palette8 | Self::AlphaPalette88)
    }

    /// Whether its colours come from an NCC table.
    pub fn has_ncc_table(self) -> bool {
        matches!(self, Self::Yiq422 | Self::Ayiq8422)
    }

    /// The red, green, blue and alpha of the texel at the start of `bytes`.
    #[inline]
    #[doc(hidden)]
    pub fn decode(self, bytes: &[u8], lookup: &Lookup) -> [u8; 4] {
        let (low, high) = (bytes[0], if self.bytes() == 2 { bytes[1] } else { u8::MAX });
        let field = |shift: u32, bits: u32| widen(u16::from_le_bytes([low, high]) >> shift, bits);
        let [red, green, blue] = lookup[usize::from(low)];
        match self {
            Self::Rgb332 | Self::Argb8332 => [field(5, 3), field(2, 3), field(0, 2), high],
            Self::Yiq422 | Self::Ayiq8422 | Self::Palette8 | Self::AlphaPalette88 => [red, green, blue, high],
            Self::Alpha8 => [low; 4],
            Self::Intensity8 | Self::AlphaIntensity88 => [low, low, low, high],
            Self::AlphaIntensity44 => [field(0, 4), field(0, 4), field(0, 4), field(4, 4)],
            Self::Rgb565 => [field(11, 5), field(5, 6), field(0, 5), u8::MAX],
            Self::Argb1555 => [field(10, 5), field(5, 5), field(0, 5), field(15, 1)],
            Self::Argb4444 => [field(8, 4), field(4, 4), field(0, 4), field(12, 4)],
        }
    }

    /// The same for a texel in a format that has no table.
    #[inline]
    #[doc(hidden)]
    pub fn decode_word(self, texel: u16) -> [u8; 4] {
        self.decode(&texel.to_le_bytes(), &[[0; 3]; 256])
    }

    /// The smallest of 565, 1555 and 4444 that keeps the kinds of alpha in `pixels`, and their nearest texels in it.
    #[doc(hidden)]
    pub fn encode(pixels: &[[u8; 4]]) -> (Self, Vec<u8>) {
        let has_only = |alphas: &[u8]| pixels.iter().all(|pixel| alphas.contains(&pixel[3]));
        let (format, widths) = match (has_only(&[u8::MAX]), has_only(&[0, u8::MAX])) {
            (true, _) => (Self::Rgb565, [0, 5, 6, 5]),
            (_, true) => (Self::Argb1555, [1, 5, 5, 5]),
            _ => (Self::Argb4444, [4; 4]),
        };
        let texel = |&[red, green, blue, alpha]: &[u8; 4]| {
            let fields = [alpha, red, green, blue].into_iter().zip(widths);
            fields.fold(0_u16, |texel, (value, bits)| {
                texel << bits | ((u16::from(value) * ((1 << bits) - 1) + 127) / 255)
            })
        };
        (format, pixels.iter().flat_map(|pixel| texel(pixel).to_le_bytes()).collect())
    }
}

/// The low `bits` of `value`, repeated to fill a byte.
#[inline]
fn widen(value: u16, bits: u32) -> u8 {
    let top = (value << (8 - bits)) as u8;
    (0..8).step_by(bits as usize).fold(0, |byte, shift| byte | top >> shift)
}

/// The colours of an NCC table: sixteen bytes of Y, then four I and four Q, each three signed 9-bit values.
pub fn ncc_lookup(packed: &[u32; 12]) -> Lookup {
    std::array::from_fn(|texel| {
        let (y, i, q) =
            (packed[texel >> 6].to_le_bytes()[texel >> 4 & 3], packed[4 + (texel >> 2 & 3)], packed[8 + (texel & 3)]);
        let signed = |word: u32, shift: u32| (word << (23 - shift)) as i32 >> 23;
        [18, 9, 0].map(|shift| (i32::from(y) + signed(i, shift) + signed(q, shift)).clamp(0, 255) as u8)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_widen_by_repeating_their_bits() {
        let decode = Format::decode_word;
        assert_eq!(decode(Format::Rgb332, 0x69), [0x6D, 0x49, 0x55, 0xFF]);
        assert_eq!(decode(Format::Rgb565, 0x628C), [0x63, 0x51, 0x63, 0xFF]);
        assert_eq!(decode(Format::Argb1555, 0xB14C), [0x63, 0x52, 0x63, 0xFF]);
        assert_eq!(decode(Format::AlphaIntensity44, 0x3C), [0xCC, 0xCC, 0xCC, 0x33]);
    }

    #[test]
    fn every_565_colour_is_encoded_as_itself() {
        let texels: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
        let pixels: Vec<_> = (0..=u16::MAX).map(|texel| Format::Rgb565.decode_word(texel)).collect();
        assert_eq!(Format::encode(&pixels), (Format::Rgb565, texels));
    }
}
