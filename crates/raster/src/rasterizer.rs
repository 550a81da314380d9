//! The crate's entry point: draws binned primitives into a picture, on all threads.

use std::sync::Mutex;

use rastrum_pool::ThreadPool;

use crate::bin::bins::Bins;
use crate::dispatch;
use crate::screen::{MSAA_SAMPLES, Viewport};
use crate::shade::shader::{DynShader, Shader};
use crate::simd::dispatch::InstructionSet;
use crate::simd::lanes::Lanes;
use crate::tile::aov::Aovs;
use crate::tile::depth_only::{DepthPrepass, DepthTile};
use crate::tile::linear::{LinearColor, LinearRgba};
use crate::tile::pipeline::{ColorPass, Tiles};
use crate::tile::rgba8::Rgba8;
use crate::tile::schedule::{Attachments, Scheduler};
use crate::tile::target::ColorTarget;

/// A thread pool, and the working memory of its threads. Once that has grown, drawing allocates nothing.
pub struct Rasterizer {
    instructions: InstructionSet,
    scheduler: Scheduler,
    pool: ThreadPool,
    single_sample_tiles: Tiles<Rgba8<1>, 1>,
    multisample_tiles: Tiles<Rgba8<MSAA_SAMPLES>, MSAA_SAMPLES>,
    single_sample_linear_tiles: Tiles<LinearRgba<1>, 1>,
    multisample_linear_tiles: Tiles<LinearRgba<MSAA_SAMPLES>, MSAA_SAMPLES>,
    depth_tiles: Vec<Mutex<DepthTile>>,
}

impl Rasterizer {
    /// A rasteriser with `threads` threads, the caller included.
    pub fn new(threads: usize, instructions: InstructionSet) -> Self {
        Self {
            instructions,
            scheduler: Scheduler::default(),
            pool: ThreadPool::new(threads),
            single_sample_tiles: Tiles::default(),
            multisample_tiles: Tiles::default(),
            single_sample_linear_tiles: Tiles::default(),
            multisample_linear_tiles: Tiles::default(),
            depth_tiles: Vec::new(),
        }
    }

    /// The instruction set that it draws with.
    pub fn instructions(&self) -> InstructionSet {
        self.instructions
    }

    /// The number of threads, the caller included.
    pub fn threads(&self) -> usize {
        self.pool.threads()
    }

    /// The thread pool, for filling [`Bins`].
    pub fn pool(&self) -> &ThreadPool {
        &self.pool
    }

    /// Draws `bins`, one after another, into RGBA8 `pixels`, and returns whether any sample passed the depth test.
    /// They are drawn over `background`, or with none over what `pixels` holds.
    ///
    /// # Panics
    /// Unless `pixels` and all of `bins` match `viewport`, whose sides are from 1 to [`MAX_SIDE`](crate::MAX_SIDE).
    pub fn draw(
        &mut self,
        viewport: Viewport,
        background: Option<[u8; 4]>,
        bins: &[Bins],
        shader: &impl Shader,
        pixels: &mut [[u8; 4]],
    ) -> bool {
        self.draw_with_aovs(viewport, background, bins, shader, pixels, Aovs::default())
    }

    /// Like [`draw`](Self::draw), and fills the depths, ids and normals of `aovs` in the same pass over the tiles. The
    /// colours are the same with them as without.
    ///
    /// # Panics
    /// As `draw` does, and unless each slice of `aovs` is as long as `pixels`.
    pub fn draw_with_aovs(
        &mut self,
        viewport: Viewport,
        background: Option<[u8; 4]>,
        bins: &[Bins],
        shader: &impl Shader,
        pixels: &mut [[u8; 4]],
        aovs: Aovs<'_>,
    ) -> bool {
        self.draw_rgba8(viewport, bins, shader, Attachments { pixels, background, aovs })
    }

    /// Like [`draw_with_aovs`](Self::draw_with_aovs), with no picture. Only the alpha of the shader's colours matters.
    ///
    /// # Panics
    /// As `draw_with_aovs` does, and if `aovs` has no buffer.
    pub fn draw_aovs(&mut self, viewport: Viewport, bins: &[Bins], shader: &impl Shader, aovs: Aovs<'_>) -> bool {
        self.draw_rgba8(viewport, bins, shader, Attachments { pixels: &mut [], background: None, aovs })
    }

    /// Like [`draw_with_aovs`](Self::draw_with_aovs), but samples are blended and resolved in linear light, as floats.
    /// The picture is still sRGB, and what it holds need not be opaque.
    ///
    /// # Panics
    /// As `draw_with_aovs` does.
    pub fn draw_linear(
        &mut self,
        viewport: Viewport,
        bins: &[Bins],
        shader: &impl Shader<LinearColor>,
        attachments: Attachments<'_, [u8; 4]>,
    ) -> bool {
        self.draw_linear_pass(ColorPass { instructions: self.instructions, viewport, bins, shader }, attachments)
    }

    /// Like [`draw_with_aovs`](Self::draw_with_aovs), for any colour target. Keep `tiles` from frame to frame.
    ///
    /// # Panics
    /// As `draw_with_aovs` does, and unless `SAMPLES` is 4 for a multisampled `viewport` and 1 for any other.
    pub fn draw_to_target<T: ColorTarget<SAMPLES>, const SAMPLES: usize>(
        &mut self,
        tiles: &mut Tiles<T, SAMPLES>,
        viewport: Viewport,
        bins: &[Bins],
        shader: &impl Shader<T::Color>,
        attachments: Attachments<'_, T::Pixel>,
    ) -> bool {
        let pass = ColorPass { instructions: self.instructions, viewport, bins, shader };
        tiles.draw(&self.pool, &mut self.scheduler, pass, attachments)
    }

    /// Sets each of `depths` to the bits of the nearest positive depth in `bins`, or to zero. The low byte of the
    /// draw's id replaces the [`DEPTH_TAG`](crate::cover::DEPTH_TAG) bits. Every primitive counts as opaque.
    ///
    /// # Panics
    /// As [`draw`](Self::draw) does, and if `viewport` is multisampled.
    pub fn draw_depth(&mut self, viewport: Viewport, bins: &[Bins], depths: &mut [i32]) {
        self.draw_depth_tiles(viewport, bins, None, depths);
    }

    /// Like [`draw_depth`](Self::draw_depth), but a cut-out counts only where the alpha that `shader` gives it passes its
    /// alpha test. No other draw is shaded.
    ///
    /// # Panics
    /// As `draw_depth` does.
    pub fn draw_depth_with_cutouts(
        &mut self,
        viewport: Viewport,
        bins: &[Bins],
        shader: &impl Shader,
        depths: &mut [i32],
    ) {
        self.draw_depth_tiles(viewport, bins, Some(shader), depths);
    }

    #[inline(never)]
    fn draw_depth_tiles(
        &mut self,
        viewport: Viewport,
        bins: &[Bins],
        shader: Option<&dyn DynShader<Lanes<i32>>>,
        depths: &mut [i32],
    ) {
        assert!(!viewport.multisample, "a depth pass has one sample a pixel");
        let instructions = self.instructions;
        let pixels = bytemuck::cast_slice_mut(depths);
        let attachments = Attachments { pixels, background: Some([0; 4]), aovs: Aovs::default() };
        self.scheduler.run(&self.pool, &mut self.depth_tiles, viewport, bins, attachments, |tile, job| {
            dispatch!(instructions, simd => tile.draw_tagged(simd, job.bins, shader, job.rows));
            false
        });
    }

    /// Sets each of `depths` to the nearest depth at its pixel's centre, even if `viewport` is multisampled. The same
    /// `bins` can then be drawn in colour.
    ///
    /// # Panics
    /// As [`draw`](Self::draw) does.
    pub fn draw_depth_prepass(
        &mut self,
        viewport: Viewport,
        bins: &[Bins],
        prepass: DepthPrepass<'_>,
        depths: &mut [f32],
    ) {
        let instructions = self.instructions;
        let pixels = bytemuck::cast_slice_mut(depths);
        let background = Some(prepass.clear_depth.to_le_bytes());
        let attachments = Attachments { pixels, background, aovs: Aovs::default() };
        self.scheduler.run(&self.pool, &mut self.depth_tiles, viewport, bins, attachments, |tile, job| {
            dispatch!(instructions, simd => tile.draw_prepass(simd, job.bins, prepass, job.rows));
            false
        });
    }

    /// Not generic, so that the RGBA8 tile pipeline is compiled in this crate alone, whatever shaders callers have.
    #[inline(never)]
    fn draw_rgba8(
        &mut self,
        viewport: Viewport,
        bins: &[Bins],
        shader: &dyn DynShader<Lanes<i32>>,
        attachments: Attachments<'_, [u8; 4]>,
    ) -> bool {
        let pass = ColorPass { instructions: self.instructions, viewport, bins, shader };
        if viewport.multisample {
            self.multisample_tiles.draw(&self.pool, &mut self.scheduler, pass, attachments)
        } else {
            self.single_sample_tiles.draw(&self.pool, &mut self.scheduler, pass, attachments)
        }
    }

    /// Not generic, for the same reason as [`draw_rgba8`](Self::draw_rgba8).
    #[inline(never)]
    fn draw_linear_pass(&mut self, pass: ColorPass<'_, LinearColor>, attachments: Attachments<'_, [u8; 4]>) -> bool {
        if pass.viewport.multisample {
            self.multisample_linear_tiles.draw(&self.pool, &mut self.scheduler, pass, attachments)
        } else {
            self.single_sample_linear_tiles.draw(&self.pool, &mut self.scheduler, pass, attachments)
        }
    }
}
