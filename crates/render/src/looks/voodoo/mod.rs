//! The `voodoo` look: light at the vertices, then the same pixel pipeline that Glide programs get.

mod depth;
mod setup;
mod textures;
mod tile;

use std::sync::Mutex;

use rastrum_raster::cover::Triangle;
use rastrum_raster::tile::for_each_tile;
use rastrum_raster::{Viewport, dispatch};
use rastrum_voodoo::pipeline::{Planes, Program, Source};

use crate::camera::lens::NativeLens;
use crate::frame::snapshot::Frame;
use crate::frame::target::{Pass, RenderTarget};
use crate::geometry::frustum::Frustum;
use crate::looks::interface::LookRenderer;
use crate::looks::modern::SLATE;
use crate::passes::backdrop::{draw_background, draw_foreground};
use crate::passes::forward::{ForwardPipeline, draw_shadow_maps, list_draws};
use crate::shading::style::Output;
use depth::DepthMapping;
use setup::{FrameState, TriangleSetup};
use tile::{BoardTile, TileInputs};

/// The board's vertices had four bits of subpixel precision.
const SUBPIXEL_STEPS: f32 = 16.0;

#[derive(Default)]
pub(super) struct Voodoo {
    forward: ForwardPipeline,
    /// One for each shader variant.
    programs: Vec<Program>,
    /// One for each shader variant.
    setups: Vec<TriangleSetup>,
    /// One for each thread.
    tiles: Vec<Mutex<BoardTile>>,
}

impl LookRenderer for Voodoo {
    const NATIVE_LENS: Option<NativeLens> = None;
    const PASSES: &[Pass<Self>] =
        &[Self::set_up_lights, list_draws, draw_shadow_maps, draw_background, Self::draw_on_board, draw_foreground];

    /// Fog fades into the background, so the file's fog sets its colour.
    fn clear_color(frame: &Frame) -> [u8; 4] {
        let Some(fog) = frame.environment().fog else { return SLATE };
        let [red, green, blue] = fog.color;
        [red, green, blue, u8::MAX]
    }
}

impl Voodoo {
    fn set_up_lights(&mut self, frame: &Frame, _: &mut RenderTarget) {
        self.forward.style.output = Output::LitVertices;
        self.forward.set_up_default_lighting(frame);
    }

    fn draw_on_board(&mut self, frame: &Frame, target: &mut RenderTarget) {
        let viewport = Viewport { multisample: false, ..frame.viewport(false) };
        let mut frustum = Frustum::new(frame.view);
        if frame.settings.native {
            frustum = frustum.with_subpixel_steps(SUBPIXEL_STEPS);
        }
        self.forward.bin(frame, target, viewport, frustum);

        let clear_color = target.clear_color.take();
        let depths = DepthMapping::new(frame);
        let frame_state = FrameState::new(frame, &depths, clear_color.unwrap_or_else(|| Self::clear_color(frame)));
        self.programs.clear();
        self.setups.clear();
        for variant in self.forward.variants() {
            let (program, setup) = frame_state.compile(variant, frame.pool);
            self.programs.push(program);
            self.setups.push(setup);
        }

        let setups = &self.setups;
        let planes = &|variant: usize, triangle: &Triangle<'_>, planes: &mut Planes| {
            *planes = setups[variant].planes(triangle, &depths);
        };
        let bins = target.binner.bins();
        let instructions = target.rasterizer.instructions();
        let source = &Source { bins, programs: &self.programs, planes };
        let inputs = &TileInputs { instructions, source, clear_color, clear_depth: depths.farthest() };
        target.visibility.any_drawn = for_each_tile(
            frame.pool,
            &mut self.tiles,
            viewport,
            bins,
            clear_color,
            target.pixels,
            |tile, position, rows| dispatch!(instructions, simd => tile.draw(simd, inputs, position, rows)),
        );
    }
}

impl AsMut<ForwardPipeline> for Voodoo {
    fn as_mut(&mut self) -> &mut ForwardPipeline {
        &mut self.forward
    }
}
