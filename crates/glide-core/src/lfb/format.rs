//! The formats in which a program writes pixels.

use rastrum_voodoo::Format;
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::ffi::constants::ColorFormat;

/// A `GrLfbWriteMode_t`. A mode with depth has it in the top 16 bits, above the colour.
#[derive(Clone, Copy, PartialEq, TryFromBytes)]
#[repr(u8)]
pub enum WriteMode {
    Rgb565,
    Rgb555,
    Argb1555,
    /// Padded to 32 bits.
    Rgb888 = 4,
    Argb8888,
    Depth565 = 12,
    Depth555,
    Depth1555,
    /// Depth or alpha alone, for the aux buffer.
    Aux,
}

impl WriteMode {
    /// The size of a pixel: 2 or 4.
    pub fn bytes(self) -> usize {
        if matches!(self, Self::Rgb565 | Self::Rgb555 | Self::Argb1555 | Self::Aux) { 2 } else { 4 }
    }

    pub fn has_depth(self) -> bool {
        matches!(self, Self::Depth565 | Self::Depth555 | Self::Depth1555 | Self::Aux)
    }

    pub fn has_alpha(self) -> bool {
        matches!(self, Self::Argb1555 | Self::Argb8888 | Self::Depth1555)
    }
}

/// The part of Glide's state that concerns LFB writes. It is packed, so that a `GrState` can hold it as bytes.
#[derive(Clone, Copy, Immutable, IntoBytes, TryFromBytes)]
#[repr(C, packed)]
pub struct WriteSettings {
    /// The depth of pixels whose mode has none.
    pub constant_depth: u16,
    /// The alpha of pixels whose mode has none.
    pub constant_alpha: u8,
    pub color_format: ColorFormat,
    /// Whether the four bytes of each 32-bit word are reversed.
    pub reverses_bytes: bool,
    /// Whether the two halves of each 32-bit word are exchanged.
    pub swaps_halves: bool,
}

impl Default for WriteSettings {
    fn default() -> Self {
        Self {
            constant_depth: 0,
            constant_alpha: u8::MAX,
            color_format: ColorFormat::Argb,
            reverses_bytes: false,
            swaps_halves: false,
        }
    }
}

impl WriteSettings {
    /// The value of pixel `x` in a `row` of written bytes, after the swizzle.
    pub fn read_value(self, mode: WriteMode, row: &[u8], x: usize) -> u32 {
        // Both swizzles permute the bytes of a word, by flipping bits of their addresses.
        let reversal = if self.reverses_bytes { 0b11 } else { 0 };
        let exchange = if self.swaps_halves { 0b10 } else { 0 };
        let start = x * mode.bytes();
        let mut value = 0;
        for address in (start..start + mode.bytes()).rev() {
            value = value << 8 | u32::from(row[address ^ reversal ^ exchange]);
        }
        value
    }

    /// The RGBA colour and the depth of a pixel's `value`.
    pub fn decode(self, mode: WriteMode, value: u32) -> ([u8; 4], u16) {
        let low = value as u16;
        let [red, green, blue, alpha] = match mode {
            WriteMode::Aux => return ([0, 0, 0, low as u8], low),
            WriteMode::Rgb888 | WriteMode::Argb8888 => self.color_format.rgba(value),
            WriteMode::Rgb565 | WriteMode::Depth565 => self.widen(Format::Rgb565, low),
            WriteMode::Rgb555 | WriteMode::Argb1555 | WriteMode::Depth555 | WriteMode::Depth1555 => {
                let alpha_first = if self.color_format.is_alpha_last() { low.rotate_right(1) } else { low };
                self.widen(Format::Argb1555, alpha_first)
            }
        };
        let alpha = if mode.has_alpha() { alpha } else { self.constant_alpha };
        let depth = if mode.has_depth() { (value >> 16) as u16 } else { self.constant_depth };
        ([red, green, blue, alpha], depth)
    }

    /// The RGBA of a 16-bit colour, whose red and blue change places if the colour format says so.
    fn widen(self, format: Format, color: u16) -> [u8; 4] {
        let [first, green, last, alpha] = format.decode_word(color);
        if self.color_format.is_blue_first() { [last, green, first, alpha] } else { [first, green, last, alpha] }
    }
}
