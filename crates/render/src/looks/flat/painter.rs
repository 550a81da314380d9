//! The painter's algorithm: polygons are drawn in a given order, each over those before it.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Vec3, Vec4};
use rastrum_raster::bin::Bins;
use rastrum_raster::shade::{Batch, Shader};
use rastrum_raster::simd::Lanes;
use rastrum_raster::{AlphaMode, BLOCK, DrawState, dispatch};

use crate::camera::view::View;
use crate::cull::draw_list::LINE_DEPTH_BIAS;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::clip::Clipper;
use crate::geometry::frustum::Frustum;
use crate::looks::flat::native::{FillRule, NativePainter};
use crate::looks::flat::paint_list::PaintList;
use crate::settings::options::Sort;

/// Fewer polygons than this are not worth waking another thread for.
const MIN_POLYGONS_PER_PIECE: usize = 400;

/// Working memory for painting.
#[derive(Default)]
pub(crate) struct Painter {
    native: NativePainter,
}

impl Painter {
    /// Paints `list` with the rasteriser, or for a native picture by `rule`. A depth buffer overrules the order if
    /// `sort` or the settings ask for one.
    pub fn paint(
        &mut self,
        frame: &Frame,
        target: &mut RenderTarget,
        list: &impl PaintList,
        rule: &FillRule,
        sort: Sort,
    ) {
        let depth_test = sort == Sort::Depth || frame.settings.sort == Some(Sort::Depth);
        if frame.settings.native {
            return self.native.paint(frame, target, list, rule, depth_test);
        }

        let binning = Binning {
            frustum: Frustum::new(frame.view),
            state: DrawState { depth_test, line_width: frame.line_width(), varyings: 1, ..DrawState::SOLID },
            line_bias: ClipBias::of_lines(frame.view),
        };
        let viewport = frame.viewport(false);
        let instructions = target.rasterizer.instructions();
        target.binner.bin_in_pieces(
            frame.pool,
            viewport,
            list.len(),
            MIN_POLYGONS_PER_PIECE,
            |piece, scratch, bins| {
                dispatch!(instructions, simd => binning.bin(simd, list, piece, &mut scratch.clipper, bins));
            },
        );
        target.shade_tiles(viewport, &FlatColor);
    }
}

struct Binning {
    frustum: Frustum,
    state: DrawState,
    /// For lines and points.
    line_bias: ClipBias,
}

/// A depth bias in clip space.
#[derive(Clone, Copy)]
struct ClipBias {
    scale: f32,
    offset: Vec3,
}

impl ClipBias {
    fn of_lines(view: &View) -> Self {
        if view.is_orthographic() {
            Self { scale: 1.0, offset: Vec3::NEG_Z * view.parallel_bias(LINE_DEPTH_BIAS) as f32 }
        } else {
            Self { scale: (1.0 - LINE_DEPTH_BIAS) as f32, offset: Vec3::ZERO }
        }
    }

    #[inline(always)]
    fn apply(self, clip: Vec3) -> Vec3 {
        clip * self.scale + self.offset
    }
}

impl Binning {
    #[simd]
    fn bin<S: Simd>(
        &self,
        simd: S,
        list: &impl PaintList,
        polygons: Range<usize>,
        clipper: &mut Clipper,
        bins: &mut Bins,
    ) {
        let mut draw_is_stippled = None;
        for polygon in polygons {
            list.for_each_primitive(
                polygon,
                #[inline(always)]
                |corners, paint| {
                    if draw_is_stippled != Some(paint.is_stippled) {
                        draw_is_stippled = Some(paint.is_stippled);
                        clipper.flush(simd, &self.frustum, bins);
                        let alpha_mode = if paint.is_stippled { AlphaMode::Mask(1) } else { AlphaMode::Opaque };
                        bins.begin(simd, paint.is_stippled.into(), DrawState { alpha_mode, ..self.state });
                    }
                    // The colour travels as one varying: twenty-four bits are exact in an `f32`.
                    let [red, green, blue] = paint.color;
                    let color = i32::from_le_bytes([red, green, blue, 0]) as f32;
                    let mut vertices = [Vec4::ZERO; 3];
                    for (vertex, &corner) in vertices.iter_mut().zip(corners) {
                        *vertex = if corners.len() < 3 { self.line_bias.apply(corner) } else { corner }.extend(color);
                    }
                    clipper.add_primitive(simd, &self.frustum, &vertices[..corners.len()], bins);
                },
            );
        }
        clipper.flush(simd, &self.frustum, bins);
        bins.finish(simd);
    }
}

/// Shows the colour in a primitive's one varying. Its alpha is a chequer of 1 and 0, which only stippled draws test.
struct FlatColor;

impl Shader for FlatColor {
    const INTERPOLATES: bool = false;

    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let chequer = i32x16::from_fn(simd, |lane| i32::from((lane + lane / BLOCK).is_multiple_of(2)) << 24);
        for (block, pixels) in colors.iter_mut().enumerate() {
            let [color, ..] = batch.corners(block).values(0);
            *pixels = (chequer | color as i32).into();
        }
    }
}
