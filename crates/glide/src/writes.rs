//! The forms in which a program writes pixels, and their way into the device.

use rastrum_voodoo::{Buffer, Compare, DepthMode, Device, Dither, Format, Origin, State};
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::codes::Order;

#[derive(Clone, Copy, PartialEq, TryFromBytes)]
#[repr(u8)]
#[expect(dead_code, reason = "some are only ever made from their codes")]
pub enum Mode {
    Rgb565,
    Rgb555,
    Argb1555,
    Rgb888 = 4,
    Argb8888,
    Depth565 = 12,
    Depth555,
    Depth1555,
    Aux,
}

impl Mode {
    pub fn bytes(self) -> usize {
        if matches!(self, Self::Rgb565 | Self::Rgb555 | Self::Argb1555 | Self::Aux) { 2 } else { 4 }
    }

    fn has_depth(self) -> bool {
        self as u8 >= Self::Depth565 as u8
    }

    fn has_alpha(self) -> bool {
        matches!(self, Self::Argb1555 | Self::Argb8888 | Self::Depth1555)
    }
}

#[derive(Clone, Copy, Immutable, IntoBytes, TryFromBytes)]
#[repr(C, packed)]
pub struct WriteSettings {
    pub depth: u16,
    pub alpha: u8,
    pub order: Order,
    pub reverses_bytes: bool,
    pub swaps_halves: bool,
}

impl Default for WriteSettings {
    fn default() -> Self {
        Self { depth: 0, alpha: u8::MAX, order: Order::Argb, reverses_bytes: false, swaps_halves: false }
    }
}

/// How a lock or a region is written.
#[derive(Clone, Copy)]
pub struct Writing {
    pub buffer: Buffer,
    pub mode: Mode,
    pub origin: Origin,
    pub uses_pipeline: bool,
    pub settings: WriteSettings,
}

impl Writing {
    /// Whether written values go to the buffer in the order and the place that it has them in.
    pub fn is_plain(&self) -> bool {
        let WriteSettings { order, reverses_bytes, swaps_halves, .. } = self.settings;
        !self.uses_pipeline && order == Order::Argb && !reverses_bytes && !swaps_halves
    }

    /// The value of pixel `x` in a row of written bytes.
    pub fn value(&self, row: &[u8], x: usize) -> u32 {
        let swizzle = if self.settings.reverses_bytes { 3 } else { 0 } ^ if self.settings.swaps_halves { 2 } else { 0 };
        let bytes = x * self.mode.bytes()..(x + 1) * self.mode.bytes();
        bytes.rev().fold(0, |value, at| value << 8 | u32::from(row[at ^ swizzle]))
    }

    fn pixel(&self, value: u32) -> ([u8; 4], u16) {
        let (WriteSettings { order, alpha, depth, .. }, low) = (self.settings, value as u16);
        let widened = |format: Format, texel: u16| {
            let [red, green, blue, alpha] = format.decode_word(texel);
            if matches!(order, Order::Abgr | Order::Bgra) {
                [blue, green, red, alpha]
            } else {
                [red, green, blue, alpha]
            }
        };
        let mut color = match self.mode {
            Mode::Aux => return ([0, 0, 0, low as u8], low),
            Mode::Rgb888 | Mode::Argb8888 => order.unpack(value),
            Mode::Rgb565 | Mode::Depth565 => widened(Format::Rgb565, low),
            _ => widened(Format::Argb1555, low.rotate_right(matches!(order, Order::Rgba | Order::Bgra).into())),
        };
        if !self.mode.has_alpha() {
            color[3] = alpha;
        }
        (color, if self.mode.has_depth() { (value >> 16) as u16 } else { depth })
    }

    /// Writes the values that `written` gives for a column and a row from this writing's origin.
    pub fn write(&self, device: &mut Device, written: impl Fn(usize, usize) -> Option<u32> + Sync) {
        let (own, last_row) = (*device.state(), device.size()[1] - 1);
        let mut state = if self.uses_pipeline { own } else { State::default() };
        (state.origin, state.target) = (own.origin, self.buffer);
        if !self.uses_pipeline {
            state.dither = if matches!(self.mode, Mode::Rgb565 | Mode::Depth565) { Dither::Off } else { own.dither };
            state.has_alpha_buffer = own.has_alpha_buffer && own.depth_mode == DepthMode::Off && self.mode.has_alpha();
            state.depth_mode = if self.mode.has_depth() { DepthMode::Z } else { DepthMode::Off };
            (state.depth_test, state.writes_aux) = (Compare::Always, true);
        }
        state.writes_color &= self.mode != Mode::Aux;
        *device.state_mut() = state;
        device.paint(|x, y| {
            Some(self.pixel(written(x as usize, if own.origin == self.origin { y } else { last_row - y } as usize)?))
        });
        *device.state_mut() = own;
    }
}
