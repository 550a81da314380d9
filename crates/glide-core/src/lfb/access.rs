//! One lock's or one region's view of a buffer, and the route of its writes into the device.

use rastrum_voodoo::{Buffer, Compare, DepthMode, Device, Dither, Origin, State};

use crate::ffi::constants::ColorFormat;
use crate::lfb::format::{WriteMode, WriteSettings};

#[derive(Clone, Copy)]
pub struct Access {
    pub buffer: Buffer,
    pub mode: WriteMode,
    /// Where the access's first row is, whatever the state's origin.
    pub origin: Origin,
    /// Whether writes go through the state's tests, fog and blending.
    pub uses_pipeline: bool,
    pub settings: WriteSettings,
}

impl Access {
    /// Whether writes bypass the pipeline, and keep their bytes and channels in the buffer's own order.
    pub fn is_raw(&self) -> bool {
        let WriteSettings { color_format, reverses_bytes, swaps_halves, .. } = self.settings;
        !self.uses_pipeline && color_format == ColorFormat::Argb && !reverses_bytes && !swaps_halves
    }

    /// The value of pixel `x` in a `row` of written bytes.
    pub fn read_value(&self, row: &[u8], x: usize) -> u32 {
        self.settings.read_value(self.mode, row, x)
    }

    /// The number from the top of the screen of the access's row `y`.
    pub fn row_from_top(&self, device: &Device, y: usize) -> u32 {
        let [_, height] = device.size();
        if self.origin == Origin::UpperLeft { y as u32 } else { height - 1 - y as u32 }
    }

    /// Writes the values that `value_at` gives for an x and a y from the access's origin.
    pub fn write(&self, device: &mut Device, value_at: impl Fn(usize, usize) -> Option<u32> + Sync) {
        let saved = *device.state();
        let [_, height] = device.size();
        *device.state_mut() = self.writing_state(&saved);
        device.paint(|x, y| {
            let y = if saved.origin == self.origin { y } else { height - 1 - y };
            let value = value_at(x as usize, y as usize)?;
            Some(self.settings.decode(self.mode, value))
        });
        *device.state_mut() = saved;
    }

    /// The state under which pixels are written, given the program's.
    fn writing_state(&self, current: &State) -> State {
        let mut state = if self.uses_pipeline { *current } else { self.bypassing_state(current) };
        state.target = self.buffer;
        state.writes_color &= self.mode != WriteMode::Aux;
        state
    }

    /// A state that stores all that the write mode holds, and tests nothing.
    fn bypassing_state(&self, current: &State) -> State {
        let is_565 = matches!(self.mode, WriteMode::Rgb565 | WriteMode::Depth565);
        let has_alpha_buffer = current.has_alpha_buffer && current.depth_mode == DepthMode::Off;
        let mut state = State::default();
        state.origin = current.origin;
        state.dither = if is_565 { Dither::Off } else { current.dither };
        state.has_alpha_buffer = has_alpha_buffer && self.mode.has_alpha();
        state.depth_mode = if self.mode.has_depth() { DepthMode::Z } else { DepthMode::Off };
        state.depth_test = Compare::Always;
        state.writes_aux = true;
        state
    }
}
