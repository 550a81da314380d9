//! The linear frame buffer (LFB): reading and writing pixels directly. Whatever is queued is drawn first.

use rastrum_pool::lock;
use rastrum_texels::Format;

use crate::device::board::Device;
use crate::state::combine::Combine;
use crate::state::modes::Buffer;
use crate::tile::lfb::LfbPixels;

impl Device {
    /// Copies the start of row `y`, counted from the top, as RGB 565 or as the aux buffer has it.
    pub fn read_row(&mut self, buffer: Buffer, y: u32, row: &mut [u16]) {
        self.finish_if_busy();
        self.framebuffer.read_row(buffer, y, row);
    }

    /// Overwrites the start of row `y`, counted from the top, whatever the state.
    pub fn write_row(&mut self, buffer: Buffer, y: u32, row: &[u16]) {
        self.finish_if_busy();
        self.framebuffer.write_row(buffer, y, row);
    }

    /// A colour buffer as rows of red, green, blue and alpha, top row first.
    pub fn pixels(&mut self, buffer: Buffer) -> Vec<[u8; 4]> {
        let [width, height] = self.size();
        let mut row = vec![0; width as usize];
        let mut pixels = Vec::with_capacity(row.len() * height as usize);
        for y in 0..height {
            self.read_row(buffer, y, &mut row);
            pixels.extend(row.iter().map(|&pixel| Format::Rgb565.decode_word(pixel)));
        }
        pixels
    }

    /// Sends ready-made pixels through the clip window, the tests, fog, blending and the write masks. `pixel` gives the
    /// colour and the depth, if any, at an x and a y from the state's origin.
    pub fn paint(&mut self, pixel: impl Fn(u32, u32) -> Option<([u8; 4], u16)> + Sync) {
        self.write_through_pipeline(&pixel);
    }

    /// Not generic, so that other crates do not compile it again.
    fn write_through_pipeline(&mut self, pixels: LfbPixels<'_>) {
        // The pixels bypass the colour combine, so no texture need be decoded. They take no depth bias either.
        let mut state = *self.state();
        state.color_combine = Combine::LOCAL;
        state.alpha_combine = Combine::LOCAL;
        state.alpha_picks_local = false;
        state.depth_bias = 0;
        let program = self.compile(state).for_lfb_writes();
        self.finish();
        self.pool.for_each(self.framebuffer.tiles(self.queue_target), |thread, mut tile| {
            lock(&self.workers[thread]).write_lfb(self.instructions, &program, pixels, &mut tile);
        });
    }

    fn finish_if_busy(&mut self) {
        if self.is_busy() {
            self.finish();
        }
    }
}
