//! The board as its manual describes it: one pixel at a time, through every stage in turn, in plain integers.

mod chroma;
mod combine;
mod fbi;
mod raster;
mod tmu;

use rastrum_voodoo::{DepthMode, State, Vertex};

use raster::Pixel;
pub use tmu::TextureMemory;

/// The screen is two tiles wide, and neither side is a whole number of blocks.
pub const WIDTH: usize = 70;
pub const HEIGHT: usize = 21;

pub struct Model {
    /// Rows count from the origin.
    pub color: Vec<u16>,
    pub aux: Vec<u16>,
    /// What both TMUs hold.
    pub memory: TextureMemory,
    pub fog_table: [u8; 64],
}

impl Model {
    pub fn triangle(&mut self, state: &State, mut corners: [Vertex; 3]) {
        if raster::is_culled(state.cull, &corners) {
            return;
        }
        corners.sort_by(|a, b| (a.y, a.x).partial_cmp(&(b.y, b.x)).unwrap());
        let [min_x, min_y, max_x, max_y] = state.clip.map(usize::from);
        for y in min_y..max_y.min(HEIGHT) {
            for x in min_x..max_x.min(WIDTH) {
                let pixel = Pixel { corners, x, y };
                if pixel.is_covered() && fbi::passes_stipple(state, &pixel) {
                    self.draw_pixel(state, &pixel);
                }
            }
        }
    }

    fn draw_pixel(&mut self, state: &State, pixel: &Pixel) {
        let index = pixel.y * WIDTH + pixel.x;
        let has_depth_buffer = state.depth_mode != DepthMode::Off;
        let has_alpha_buffer = state.has_alpha_buffer && !has_depth_buffer;

        let depth = fbi::depth(state, pixel);
        if has_depth_buffer && !fbi::passes(state.depth_test, depth.compared, self.aux[index].into()) {
            return;
        }

        let upstream = self.memory.run_tmu(state, 1, [0; 4], pixel);
        let texture = self.memory.run_tmu(state, 0, upstream, pixel);
        let inputs = fbi::combine_inputs(state, pixel, texture);
        if fbi::is_keyed_out(state, inputs.other) {
            return;
        }
        let unfogged = combine::combine(state.color_combine, state.alpha_combine, &inputs);
        if !fbi::passes(state.alpha_test, unfogged[3], state.alpha_reference.into()) {
            return;
        }

        let source = fbi::fog(state, &self.fog_table, pixel, unfogged);
        let [red, green, blue] = fbi::undither(state.dither, pixel, self.color[index]);
        let stored_alpha = if has_alpha_buffer { i32::from(self.aux[index] & 0xFF) } else { 255 };
        let color = fbi::blend(state, source, unfogged, [red, green, blue, stored_alpha]);

        if state.writes_color {
            self.color[index] = fbi::dither(state.dither, pixel, color);
        }
        if state.writes_aux && has_depth_buffer {
            self.aux[index] = depth.written as u16;
        }
        if state.writes_aux && has_alpha_buffer {
            self.aux[index] = color[3] as u16;
        }
    }
}
