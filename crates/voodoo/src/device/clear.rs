//! Clearing the buffers. A clear is queued as a triangle, so it happens in each tile while that is in the cache.

use crate::device::board::Device;
use crate::setup::planes::Planes;
use crate::setup::vertex::Vertex;
use crate::state::combine::{Combine, Local};
use crate::state::drawing::State;
use crate::state::modes::{Compare, DepthMode};

impl Device {
    /// Fills the clip window with a colour, and with a depth or the colour's alpha, as far as the write masks allow.
    pub fn clear(&mut self, color: [u8; 4], depth: u16) {
        let state = clearing_state(self.state(), color);
        let program = self.compile_for_queue(state).for_clear();
        let vertex = Vertex { ooz: depth.into(), ..Vertex::default() };
        self.begin_primitive_with(program, Planes::new([&vertex; 3], [0.0; 2]));

        // Unlike two triangles, one around the window has no diagonal along which blocks are visited twice.
        let [left, top, right, bottom] = self.clip_window(&state).to_clip().map(f32::from);
        self.queue.push_triangle([[left, top], [2.0 * right - left, top], [left, 2.0 * bottom - top]]);
    }
}

/// The state that writes `color` and the iterated z wherever `current` would let a pixel be written.
fn clearing_state(current: &State, color: [u8; 4]) -> State {
    let mut state = State::default();
    state.clip = current.clip;
    state.origin = current.origin;
    state.target = current.target;
    state.dither = current.dither;
    state.writes_color = current.writes_color;
    state.writes_aux = current.writes_aux;
    state.has_alpha_buffer = current.has_alpha_buffer && current.depth_mode == DepthMode::Off;

    let constant = Combine { local: Local::Constant, ..Combine::LOCAL };
    state.constant_color = color;
    state.color_combine = constant;
    state.alpha_combine = constant;
    // The mask alone decides whether depth is cleared: programs clear before they turn depth buffering on.
    let clears_depth = state.writes_aux && !state.has_alpha_buffer;
    // Z stores the depth as it is given, which suits a W buffer too.
    state.depth_mode = if clears_depth { DepthMode::Z } else { DepthMode::Off };
    state.depth_test = Compare::Always;
    state
}
