//! The texel formats: what the bits of a texel mean.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

/// The red, green and blue for each value of a texel's low byte: a palette, or an expanded NCC table.
pub type Lookup = [[u8; 3]; 256];

/// The lookup to pass for a format that needs none.
pub(crate) const NO_LOOKUP: &Lookup = &[[0; 3]; 256];

/// A texel's fields, named from the top bit down. Sixteen-bit texels are little-endian.
///
/// Each discriminant is Glide's constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names give the fields")]
pub enum Format {
    Rgb332 = 0,
    /// Indices into an NCC table.
    Yiq422,
    /// The byte goes to all four channels.
    Alpha8,
    Intensity8,
    AlphaIntensity44,
    Palette8,
    /// An index into a palette whose 24 bits are six each of alpha, red, green and blue.
    #[doc(hidden)]
    Palette6666,
    Argb8332 = 8,
    /// Alpha, and indices into an NCC table.
    Ayiq8422,
    Rgb565,
    Argb1555,
    Argb4444,
    AlphaIntensity88,
    AlphaPalette88,
}

impl Format {
    /// The size of a texel: 1 or 2.
    pub fn bytes(self) -> usize {
        if self as u8 >= Self::Argb8332 as u8 { 2 } else { 1 }
    }

    /// Whether the colours come from a palette.
    pub fn has_palette(self) -> bool {
        matches!(self, Self::Palette8 | Self::Palette6666 | Self::AlphaPalette88)
    }

    /// Whether the colours come from an NCC (narrow channel compression) table.
    pub fn has_ncc_table(self) -> bool {
        matches!(self, Self::Yiq422 | Self::Ayiq8422)
    }

    /// The red, green, blue and alpha of the texel at the start of `bytes`.
    #[inline]
    #[doc(hidden)]
    pub fn decode(self, bytes: &[u8], lookup: &Lookup) -> [u8; 4] {
        let low = bytes[0];
        // Several 16-bit formats are an 8-bit one under a byte of alpha, so an 8-bit texel gets an opaque one.
        let high = if self.bytes() == 2 { bytes[1] } else { u8::MAX };
        let field = |shift: u32, bits: u32| widen(u16::from_le_bytes([low, high]) >> shift, bits);
        match self {
            Self::Rgb332 | Self::Argb8332 => [field(5, 3), field(2, 3), field(0, 2), high],
            Self::Yiq422 | Self::Ayiq8422 | Self::Palette8 | Self::AlphaPalette88 => {
                let [red, green, blue] = lookup[usize::from(low)];
                [red, green, blue, high]
            }
            Self::Palette6666 => {
                let [top, middle, bottom] = lookup[usize::from(low)];
                let entry = u32::from_be_bytes([0, top, middle, bottom]);
                [12, 6, 0, 18].map(|shift| widen((entry >> shift) as u16, 6))
            }
            Self::Alpha8 => [low; 4],
            Self::Intensity8 | Self::AlphaIntensity88 => [low, low, low, high],
            Self::AlphaIntensity44 => [field(0, 4), field(0, 4), field(0, 4), field(4, 4)],
            Self::Rgb565 => [field(11, 5), field(5, 6), field(0, 5), u8::MAX],
            Self::Argb1555 => [field(10, 5), field(5, 5), field(0, 5), field(15, 1)],
            Self::Argb4444 => [field(8, 4), field(4, 4), field(0, 4), field(12, 4)],
        }
    }

    /// The red, green, blue and alpha of a texel in a format that needs no palette or NCC table.
    #[inline]
    #[doc(hidden)]
    pub fn decode_word(self, texel: u16) -> [u8; 4] {
        self.decode(&texel.to_le_bytes(), NO_LOOKUP)
    }

    /// Encodes RGBA `pixels` as 565 if they are opaque, as 1555 if they are a cutout, and otherwise as 4444.
    #[doc(hidden)]
    pub fn encode(pixels: &[[u8; 4]]) -> (Self, Vec<u8>) {
        let (format, field_bits) = if pixels.iter().all(|&[.., alpha]| alpha == u8::MAX) {
            (Self::Rgb565, [0, 5, 6, 5])
        } else if is_cutout(pixels) {
            (Self::Argb1555, [1, 5, 5, 5])
        } else {
            (Self::Argb4444, [4; 4])
        };
        let mut texels = Vec::with_capacity(2 * pixels.len());
        for &[red, green, blue, alpha] in pixels {
            let mut texel = 0;
            for (value, bits) in [alpha, red, green, blue].into_iter().zip(field_bits) {
                texel = texel << bits | narrow(value, bits);
            }
            texels.extend(texel.to_le_bytes());
        }
        (format, texels)
    }
}

/// The palette entry from which the 6666 format reads the top six bits of this red, green, blue and alpha.
pub fn pack_6666(color: [u8; 4]) -> [u8; 3] {
    let [red, green, blue, alpha] = color.map(|channel| u32::from(channel >> 2));
    let [_, entry @ ..] = (alpha << 18 | red << 12 | green << 6 | blue).to_be_bytes();
    entry
}

/// Whether every pixel is either opaque or wholly transparent.
pub(crate) fn is_cutout(pixels: &[[u8; 4]]) -> bool {
    pixels.iter().all(|&[.., alpha]| alpha == 0 || alpha == u8::MAX)
}

/// The low `bits` of `value`, repeated to fill a byte.
#[inline]
fn widen(value: u16, bits: u32) -> u8 {
    let top = (value << (8 - bits)) as u8;
    let mut byte = 0;
    for shift in (0..8).step_by(bits as usize) {
        byte |= top >> shift;
    }
    byte
}

/// The nearest value to a byte that has only `bits` bits.
fn narrow(byte: u8, bits: u32) -> u16 {
    let max = (1 << bits) - 1;
    (u16::from(byte) * max + 127) / 255
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_widen_by_repeating_their_bits() {
        assert_eq!(Format::Rgb332.decode_word(0x69), [0x6D, 0x49, 0x55, 0xFF]);
        assert_eq!(Format::Rgb565.decode_word(0x628C), [0x63, 0x51, 0x63, 0xFF]);
        assert_eq!(Format::Argb1555.decode_word(0xB14C), [0x63, 0x52, 0x63, 0xFF]);
        assert_eq!(Format::AlphaIntensity44.decode_word(0x3C), [0xCC, 0xCC, 0xCC, 0x33]);
    }

    #[test]
    fn every_565_colour_is_encoded_as_itself() {
        let texels: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
        let pixels: Vec<_> = (0..=u16::MAX).map(|texel| Format::Rgb565.decode_word(texel)).collect();
        assert_eq!(Format::encode(&pixels), (Format::Rgb565, texels));
    }
}
