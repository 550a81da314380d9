//! The formats in which a program writes pixels.

use rastrum_voodoo::lfb::swap_red_and_blue;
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

    /// Whether a pixel is what the buffer holds, but for the order of its channels.
    pub fn is_native(self) -> bool {
        matches!(self, Self::Rgb565 | Self::Aux)
    }

    pub fn has_depth(self) -> bool {
        matches!(self, Self::Depth565 | Self::Depth555 | Self::Depth1555 | Self::Aux)
    }

    pub fn has_alpha(self) -> bool {
        matches!(self, Self::Argb1555 | Self::Argb8888 | Self::Depth1555)
    }
}

/// The part of Glide's state that concerns LFB writes. It is packed, so that a `GrState` can hold it as bytes.
#[derive(Clone, Copy, PartialEq, Immutable, IntoBytes, TryFromBytes)]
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
    pub fn unswizzled(self) -> Self {
        Self { reverses_bytes: false, swaps_halves: false, ..self }
    }

    pub fn is_swizzled(self) -> bool {
        self.reverses_bytes || self.swaps_halves
    }

    /// The value of pixel `x` in some written `bytes`, after the swizzle.
    #[inline]
    pub fn read_value(self, mode: WriteMode, bytes: &[u8], x: usize) -> u32 {
        let byte = |address| bytes[self.swizzled(address)];
        if mode.bytes() == 2 {
            u16::from_le_bytes([byte(2 * x), byte(2 * x + 1)]).into()
        } else {
            u32::from_le_bytes([byte(4 * x), byte(4 * x + 1), byte(4 * x + 2), byte(4 * x + 3)])
        }
    }

    /// The `values` of all the pixels in some written `bytes`, after the swizzle.
    #[inline]
    pub fn read_values(self, mode: WriteMode, bytes: &[u8], values: &mut [u32]) {
        if self.is_swizzled() {
            values.iter_mut().enumerate().for_each(|(x, value)| *value = self.read_value(mode, bytes, x));
        } else if mode.bytes() == 2 {
            convert(bytes.as_chunks().0, values, |pixel| u16::from_le_bytes(pixel).into());
        } else {
            convert(bytes.as_chunks().0, values, u32::from_le_bytes);
        }
    }

    /// The inverse of [`read_values`](Self::read_values). The pixels must fill whole 32-bit words.
    pub fn write_values(self, mode: WriteMode, values: &[u32], bytes: &mut [u8]) {
        if mode.bytes() == 2 {
            convert(values, bytes.as_chunks_mut().0, |value| (value as u16).to_le_bytes());
        } else {
            convert(values, bytes.as_chunks_mut().0, u32::to_le_bytes);
        }
        if self.is_swizzled() {
            for word in bytes.as_chunks_mut::<4>().0 {
                *word = std::array::from_fn(|address| word[self.swizzled(address)]);
            }
        }
    }

    /// The RGBA `colors` of many pixels' `values`. In a mode without alpha, theirs means nothing.
    pub fn decode_colors(self, mode: WriteMode, values: &[u32], colors: &mut [[u8; 4]]) {
        // The commonest conversion gets a loop of its own.
        if matches!(mode, WriteMode::Rgb888 | WriteMode::Argb8888) {
            convert(values, colors, |value| self.color_format.rgba(value));
        } else {
            convert(values, colors, |value| self.decode(mode, value).0);
        }
    }

    /// The `values` that would write what a buffer has `stored`, with the depths or alphas of `aux`.
    pub fn encode(self, mode: WriteMode, stored: &[u16], aux: &[u16], values: &mut [u32]) {
        let format = self.color_format;
        let pixels = stored.iter().zip(aux).zip(values);
        match mode {
            WriteMode::Aux => pixels.for_each(|((&stored, _), value)| *value = stored.into()),
            WriteMode::Rgb888 | WriteMode::Argb8888 => pixels.for_each(|((&color, &alpha), value)| {
                let [red, green, blue, _] = widen_565(color);
                *value = format.pack([red, green, blue, alpha as u8]);
            }),
            _ => pixels.for_each(|((&color, &aux), value)| {
                let alpha = if mode.has_depth() { u8::MAX } else { aux as u8 };
                *value = u32::from(aux) << 16 | u32::from(self.narrow(mode, color, alpha));
            }),
        }
    }

    /// The RGBA colour and the depth of a pixel's `value`.
    #[inline]
    pub fn decode(self, mode: WriteMode, value: u32) -> ([u8; 4], u16) {
        let low = value as u16;
        let [red, green, blue, alpha] = match mode {
            WriteMode::Aux => return ([0, 0, 0, low as u8], low),
            WriteMode::Rgb888 | WriteMode::Argb8888 => self.color_format.rgba(value),
            WriteMode::Rgb565 | WriteMode::Depth565 => self.reorder(widen_565(low)),
            WriteMode::Rgb555 | WriteMode::Argb1555 | WriteMode::Depth555 | WriteMode::Depth1555 => {
                let alpha_first = if self.color_format.is_alpha_last() { low.rotate_right(1) } else { low };
                self.reorder(widen_1555(alpha_first))
            }
        };
        let alpha = if mode.has_alpha() { alpha } else { self.constant_alpha };
        let depth = if mode.has_depth() { (value >> 16) as u16 } else { self.constant_depth };
        ([red, green, blue, alpha], depth)
    }

    /// Both swizzles permute the bytes of a 32-bit word, by flipping bits of their addresses.
    #[inline]
    fn swizzled(self, address: usize) -> usize {
        let reversal = if self.reverses_bytes { 0b11 } else { 0 };
        let exchange = if self.swaps_halves { 0b10 } else { 0 };
        address ^ reversal ^ exchange
    }

    /// An RGB 565 colour and an alpha in the 16 bits of a `mode`.
    #[inline]
    fn narrow(self, mode: WriteMode, color: u16, alpha: u8) -> u16 {
        let color = if self.color_format.is_blue_first() { swap_red_and_blue(color) } else { color };
        if matches!(mode, WriteMode::Rgb565 | WriteMode::Depth565) {
            return color;
        }
        let alpha_first = u16::from(alpha >> 7) << 15 | (color >> 1 & 0x7FE0) | (color & 0x1F);
        if self.color_format.is_alpha_last() { alpha_first.rotate_left(1) } else { alpha_first }
    }

    /// The RGBA of a 16-bit colour's channels, whose red and blue change places if the colour format says so.
    #[inline]
    fn reorder(self, [first, green, last, alpha]: [u8; 4]) -> [u8; 4] {
        if self.color_format.is_blue_first() { [last, green, first, alpha] } else { [first, green, last, alpha] }
    }
}

#[inline]
fn widen_565(color: u16) -> [u8; 4] {
    [widen::<5>(color >> 11), widen::<6>(color >> 5), widen::<5>(color), u8::MAX]
}

#[inline]
fn widen_1555(color: u16) -> [u8; 4] {
    [widen::<5>(color >> 10), widen::<5>(color >> 5), widen::<5>(color), u8::MAX * (color >> 15) as u8]
}

/// The low `BITS` of `field` as a byte, with their top bits repeated below them.
#[inline]
fn widen<const BITS: u32>(field: u16) -> u8 {
    let high = (field as u8) << (8 - BITS);
    high | high >> BITS
}

/// Converts each of some pixels.
#[inline]
fn convert<From: Copy, To>(from: &[From], to: &mut [To], convert_one: impl Fn(From) -> To) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = convert_one(from);
    }
}
