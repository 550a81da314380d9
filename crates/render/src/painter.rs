//! Painting polygons of one colour each, in a given order: by the rasteriser, or natively by the scanline filler.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{DVec3, Vec3, Vec4};
use rastrum_raster::bin::Bins;
use rastrum_raster::scanline::{Corner, EdgeRule, line_pixels};
use rastrum_raster::shade::{Batch, Shader};
use rastrum_raster::simd::Lanes;
use rastrum_raster::{AlphaMode, DrawState, dispatch};

use crate::Sort;
use crate::clip::{Clipper, Cutter};
use crate::draw::LINE_LIFT;
use crate::frame::{Canvas, Frame};
use crate::frustum::Frustum;

/// Fewer polygons than this are not worth another thread's attention.
const LEAST_POLYGONS: usize = 400;

/// What a polygon is filled with.
#[derive(Clone, Copy)]
pub(crate) struct Paint {
    pub color: [u8; 3],
    /// Whether every other pixel is left out, as for glass.
    pub stippled: bool,
}

/// Polygons in the order in which they are painted.
pub(crate) trait PaintList: Sync {
    fn len(&self) -> usize;

    /// Hands `paint` the points, lines and triangles of one polygon, in screen space before division. A native
    /// picture also takes convex polygons.
    fn primitives(&self, index: usize, paint: impl FnMut(&[Vec3], Paint));
}

/// How an original engine turned a triangle into pixels.
pub(crate) struct NativeRule {
    pub edges: EdgeRule,
    /// The whole pixel of a point on the screen.
    pub snap: fn(f64, f64) -> [i32; 2],
    /// Whether a triangle is first cut in two at its middle corner's row.
    pub splits: bool,
    /// Whether a polygon across the near or far plane is kept whole, instead of being cut there.
    pub keeps_whole: bool,
}

#[derive(Default)]
pub(crate) struct Painter {
    cutter: Cutter,
    corners: Vec<Corner<1>>,
    /// 1/w at each pixel, for a native picture that is sorted by depth.
    depths: Vec<f64>,
}

impl Painter {
    /// Paints `list` over the frame's background, and tells whether any of it shows. `by_depth` is the default for
    /// whether a depth buffer overrules the order.
    pub fn paint(
        &mut self,
        frame: &Frame,
        canvas: &mut Canvas,
        list: &impl PaintList,
        (background, rule): ([u8; 4], &NativeRule),
        by_depth: bool,
    ) -> bool {
        let by_depth = by_depth || frame.settings.sort == Some(Sort::Depth);
        if frame.settings.native {
            canvas.clear(frame, background);
            self.depths.clear();
            self.depths.resize(if by_depth { canvas.pixels.len() } else { 0 }, 0.0);
            let mut any_drawn = false;
            for index in 0..list.len() {
                list.primitives(index, |corners, paint| {
                    any_drawn |= self.fill(frame, rule, corners, paint, canvas.pixels)
                });
            }
            return any_drawn;
        }

        let state = DrawState { depth_test: by_depth, line_width: frame.pen(), varyings: 1, ..DrawState::SOLID };
        let (viewport, frustum, instructions) =
            (frame.viewport(false), frame.view.frustum(), canvas.rasterizer.instructions());
        let line_scale = (1.0 - LINE_LIFT * frame.view.closeness) as f32;
        canvas.binner.share(canvas.rasterizer, viewport, (list.len(), LEAST_POLYGONS), |piece, workspace, bins| {
            let clipper = &mut workspace.clipper;
            dispatch!(instructions, simd => bin(simd, list, piece, (&frustum, state, line_scale), clipper, bins));
        });
        canvas.draw(frame, viewport, background, &FlatColor)
    }

    fn fill(
        &mut self,
        frame: &Frame,
        rule: &NativeRule,
        corners: &[Vec3],
        paint: Paint,
        pixels: &mut [[u8; 4]],
    ) -> bool {
        self.project(&frame.view.frustum(), rule, corners);
        let (size, [red, green, blue], mut any_drawn) = (frame.size(), paint.color, false);
        let mut plot = |at: usize, depth: f64| {
            let is_left_out = paint.stippled && (at % size[0] as usize + at / size[0] as usize) % 2 == 1;
            if !is_left_out && self.depths.get(at).is_none_or(|&stored| depth > stored) {
                if let Some(stored) = self.depths.get_mut(at) {
                    *stored = depth;
                }
                (pixels[at], any_drawn) = ([red, green, blue, u8::MAX], true);
            }
        };
        let mut fill = |corners: &[Corner<1>]| {
            for span in rule.edges.spans(corners, size) {
                let (start, end) = (span.left.values[0], span.right.values[0]);
                let along = |step: usize| (step as f64 / (span.right.x - span.left.x).max(1.0)).min(1.0);
                span.pixels.zip(span.skipped..).for_each(|(at, step)| plot(at, start + (end - start) * along(step)));
            }
        };
        match self.corners[..] {
            [a, b, c] if rule.splits => flat_halves([a, b, c]).iter().for_each(|half| fill(half)),
            [_, _, _, ..] => fill(&self.corners),
            [from, .., to] | [from @ to] => {
                let depth = from.values[0].max(to.values[0]) * (1.0 + LINE_LIFT * frame.view.closeness);
                line_pixels([from.x as i32, from.y], [to.x as i32, to.y], size).for_each(|at| plot(at, depth));
            }
            [] => {}
        }
        any_drawn
    }

    /// Sets `self.corners`.
    fn project(&mut self, frustum: &Frustum, rule: &NativeRule, corners: &[Vec3]) {
        let on_screen = |point: DVec3| {
            // The original divided by whatever it had; a corner at or behind the eye is only kept from turning over.
            let depth = point.z.max(f64::from(frustum.near) / 100.0).recip();
            let [x, y] = (rule.snap)((point.x * depth).clamp(-1e6, 1e6), (point.y * depth).clamp(-1e6, 1e6));
            Corner { x: x.into(), y, values: [depth] }
        };
        self.corners.clear();
        if !rule.keeps_whole {
            self.cutter.load_short(corners.iter().map(|corner| corner.extend(0.0)));
            self.cutter.cut(frustum);
            self.corners.extend(self.cutter.corners.iter().map(|vertex| on_screen(DVec3::from_slice(vertex))));
        } else if corners.iter().any(|corner| corner.z >= frustum.near)
            && corners.iter().any(|corner| corner.z <= frustum.far)
        {
            self.corners.extend(corners.iter().map(|corner| on_screen(corner.as_dvec3())));
        }
    }
}

/// A triangle as one with a flat bottom and one with a flat top, whose new corner is on a whole pixel.
fn flat_halves(mut corners: [Corner<1>; 3]) -> [[Corner<1>; 3]; 2] {
    corners.sort_unstable_by_key(|corner| corner.y);
    let [top, middle, bottom] = corners;
    let (down, rows) = (f64::from(middle.y - top.y), f64::from(bottom.y - top.y).max(1.0));
    let x = top.x + (down * (bottom.x - top.x) / rows).trunc();
    let cut = Corner { x, y: middle.y, values: [top.values[0] + (bottom.values[0] - top.values[0]) * down / rows] };
    [[top, middle, cut], [middle, cut, bottom]]
}

#[simd]
fn bin<S: Simd>(
    simd: S,
    list: &impl PaintList,
    piece: Range<usize>,
    (frustum, state, line_scale): (&Frustum, DrawState, f32),
    clipper: &mut Clipper,
    bins: &mut Bins,
) {
    let mut stippled = None;
    for index in piece {
        list.primitives(
            index,
            #[inline(always)]
            |corners, paint| {
                if stippled.replace(paint.stippled) != Some(paint.stippled) {
                    clipper.flush(simd, bins);
                    let opacity = if paint.stippled { AlphaMode::Mask(1) } else { AlphaMode::Opaque };
                    bins.begin(simd, paint.stippled.into(), DrawState { alpha_mode: opacity, ..state });
                }
                // Twenty-four bits are exact in an `f32`.
                let [red, green, blue] = paint.color;
                let color = i32::from_le_bytes([red, green, blue, 0]) as f32;
                let lift = if corners.len() < 3 { line_scale } else { 1.0 };
                let mut vertices = [Vec4::ZERO; 3];
                vertices.iter_mut().zip(corners).for_each(|(vertex, corner)| *vertex = (corner * lift).extend(color));
                clipper.add(simd, frustum, &vertices[..corners.len()], bins);
            },
        );
    }
    clipper.flush(simd, bins);
    bins.finish(simd);
}

/// Shows the colour in a primitive's one varying. Its alpha is a chequer, which only stippled draws heed.
struct FlatColor;

impl Shader for FlatColor {
    const INTERPOLATES: bool = false;

    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let chequer = i32x16::from_fn(simd, |lane| i32::from((lane + lane / 4) % 2 == 0) << 24);
        for (index, pixels) in colors.iter_mut().enumerate() {
            *pixels = (chequer | batch.corners(index).values(0)[0] as i32).into();
        }
    }
}
