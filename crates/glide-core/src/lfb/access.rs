//! The terms of one lock or one region, and the routes of its writes into the device.

use rastrum_voodoo::lfb::{Area, Lfb, RowLayout, row_from};
use rastrum_voodoo::{Buffer, DepthMode, Origin, State};

use crate::lfb::format::{WriteMode, WriteSettings};

/// How many pixels are converted at a time, on the stack.
pub const CHUNK: usize = 64;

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
    /// Whether writes can be stored as they are, in the device's own memory with this access's
    /// [`layout`](Self::layout).
    pub fn is_native(&self) -> bool {
        self.mode.is_native() && !self.uses_pipeline && !self.settings.is_swizzled()
    }

    /// The order of the rows, and of the channels of a native pixel.
    pub fn layout(&self) -> RowLayout {
        let is_blue_first = self.buffer != Buffer::Aux && self.settings.color_format.is_blue_first();
        RowLayout { origin: self.origin, is_blue_first }
    }

    /// Whether the pixels have something for the aux buffer in `state`, besides their colour.
    pub fn has_aux_beside_color(&self, state: &State) -> bool {
        let has_alpha_buffer = state.has_alpha_buffer && state.depth_mode == DepthMode::Off;
        self.buffer != Buffer::Aux && (self.mode.has_depth() || (self.mode.has_alpha() && has_alpha_buffer))
    }

    /// Stores the pixels of `values`, from an x and a y counted from the top, past the pipeline.
    #[inline]
    pub fn store(&self, lfb: &mut Lfb<'_>, state: &State, [left, y]: [usize; 2], values: &[u32]) {
        for (values, x) in values.chunks(CHUNK).zip((left..).step_by(CHUNK)) {
            if self.mode.is_native() {
                self.store_native(lfb, [x, y], values);
            } else {
                self.store_converted(lfb, state, [x, y], values);
            }
        }
    }

    /// Sends the values that `value_at` gives in an `area` through the pipeline. All rows count from the top.
    pub fn paint(
        &self,
        lfb: &mut Lfb<'_>,
        state: &State,
        area: Area,
        value_at: impl Fn(usize, usize) -> Option<u32> + Sync,
    ) {
        let [_, height] = lfb.size();
        let mut state = *state;
        state.target = self.buffer;
        state.writes_color &= self.mode != WriteMode::Aux;
        lfb.paint(&state, area.counted_from(state.origin, height), &|x, y| {
            let value = value_at(x as usize, row_from(state.origin, height, y as usize))?;
            Some(self.settings.decode(self.mode, value))
        });
    }

    #[inline]
    fn store_native(&self, lfb: &mut Lfb<'_>, start: [usize; 2], values: &[u32]) {
        let words = &mut [0; CHUNK][..values.len()];
        for (word, &value) in words.iter_mut().zip(values) {
            *word = value as u16;
        }
        self.layout().reorder(words);
        lfb.write(self.buffer, start, words);
    }

    fn store_converted(&self, lfb: &mut Lfb<'_>, state: &State, start: [usize; 2], values: &[u32]) {
        let words = &mut [0; CHUNK][..values.len()];
        let colors = &mut [[0; 4]; CHUNK][..values.len()];
        self.settings.decode_colors(self.mode, values, colors);
        if self.mode == WriteMode::Depth565 {
            self.store_native(lfb, start, values);
        } else {
            lfb.dither(state, start, colors, words);
            lfb.write(self.buffer, start, words);
        }

        if self.has_aux_beside_color(state) {
            for (word, (value, [.., alpha])) in words.iter_mut().zip(values.iter().zip(colors)) {
                *word = if self.mode.has_depth() { (value >> 16) as u16 } else { (*alpha).into() };
            }
            lfb.write(Buffer::Aux, start, words);
        }
    }
}
