//! The geometry-only pass, for arbitrary output variables (AOVs): each pixel's depth, normal and id.
//!
//! It defines their values. A look's forward pass draws them along with colour where it gives the same ones; this pass
//! runs for any other look, and when no colour is asked for.

use rastrum_raster::Viewport;

use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::frustum::Frustum;
use crate::passes::forward::ForwardPipeline;
use crate::shading::style::Output;

/// The pass's working memory.
#[derive(Default)]
pub(crate) struct AovPass(ForwardPipeline);

impl AovPass {
    /// Draws `target`'s pending AOVs, of which there must be some.
    pub fn draw(&mut self, frame: &Frame, target: &mut RenderTarget) {
        let pipeline = &mut self.0;
        pipeline.style.output = Output::Geometry;
        pipeline.list_draws(frame, target);
        let viewport = Viewport { multisample: false, ..frame.viewport(false) };
        pipeline.bin(frame, target, viewport, Frustum::new(frame.view));
        target.draw_aov_tiles(viewport, &pipeline.shader(target));
    }
}
