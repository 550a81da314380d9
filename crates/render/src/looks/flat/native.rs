//! Painting at an original engine's own resolution, with the scanline filler and that engine's fill rule.

use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use rastrum_raster::scanline::{Corner, EdgeRule, line_pixels};

use crate::camera::view::View;
use crate::cull::draw_list::LINE_DEPTH_BIAS;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::clip::ClipPolygon;
use crate::geometry::frustum::Frustum;
use crate::looks::flat::paint_list::{Paint, PaintList};

/// Keeps the coordinates of an unclipped polygon far within `i32`, in pixels.
const MAX_COORDINATE: f64 = 1e6;

/// A corner on the screen, whose one value is its depth.
type ScreenCorner = Corner<1>;

/// How an original engine turned a polygon into pixels.
#[derive(Clone, Copy)]
pub(crate) struct FillRule {
    pub edges: EdgeRule,
    /// The whole pixel of a point on the screen.
    pub snap: fn(DVec2) -> [i32; 2],
    /// Whether a triangle is first split in two at its middle corner's row.
    pub splits_triangles: bool,
    /// Whether polygons are clipped. If not, one that crosses the near or the far plane is drawn whole.
    pub clips: bool,
}

/// Working memory for native pictures.
#[derive(Default)]
pub(super) struct NativePainter {
    polygon: ClipPolygon,
    corners: Vec<ScreenCorner>,
    /// The depth at each pixel; empty without a depth test.
    depths: Vec<f64>,
}

impl NativePainter {
    pub fn paint(
        &mut self,
        frame: &Frame,
        target: &mut RenderTarget,
        list: &impl PaintList,
        rule: &FillRule,
        depth_test: bool,
    ) {
        target.clear_now();
        self.depths.clear();
        self.depths.resize(if depth_test { target.pixels.len() } else { 0 }, f64::NEG_INFINITY);
        let frustum = Frustum::new(frame.view);
        for polygon in 0..list.len() {
            list.for_each_primitive(polygon, |corners, paint| {
                self.project(&frustum, rule, corners);
                target.visibility.any_drawn |= self.fill(frame, rule, paint, target.pixels);
            });
        }
    }

    /// Sets `self.corners` from a primitive in clip space.
    fn project(&mut self, frustum: &Frustum, rule: &FillRule, clip: &[Vec3]) {
        let to_screen = |clip: DVec3| {
            let screen = frustum.project_point(clip);
            let [x, y] = (rule.snap)(screen.xy().map(|value| value.clamp(-MAX_COORDINATE, MAX_COORDINATE)));
            Corner { x: x.into(), y, values: [screen.z] }
        };
        self.corners.clear();
        if rule.clips {
            self.polygon.load_with_one_varying(clip.iter().map(|corner| corner.extend(0.0)));
            self.polygon.clip(frustum);
            self.corners.extend(self.polygon.positions().map(to_screen));
            return;
        }
        let is_beyond_near = clip.iter().any(|corner| corner.z >= frustum.near);
        let is_before_far = clip.iter().any(|corner| corner.z <= frustum.far);
        if is_beyond_near && is_before_far {
            self.corners.extend(clip.iter().map(|corner| to_screen(corner.as_dvec3())));
        }
    }

    /// Draws `self.corners`, and returns whether that set any pixel.
    fn fill(&mut self, frame: &Frame, rule: &FillRule, paint: Paint, pixels: &mut [[u8; 4]]) -> bool {
        let mut brush = Brush { size: frame.size(), paint, pixels, depths: &mut self.depths, any_drawn: false };
        match self.corners[..] {
            [] => {}
            [from, to] | [from @ to] => brush.line(from, to, frame.view),
            [a, b, c] if rule.splits_triangles => {
                for half in split_at_middle_row([a, b, c]) {
                    brush.polygon(rule.edges, &half);
                }
            }
            _ => brush.polygon(rule.edges, &self.corners),
        }
        brush.any_drawn
    }
}

/// One primitive's paint, and the buffers that it goes into.
struct Brush<'a> {
    size: [u32; 2],
    paint: Paint,
    pixels: &'a mut [[u8; 4]],
    /// Empty without a depth test.
    depths: &'a mut [f64],
    any_drawn: bool,
}

impl Brush<'_> {
    fn polygon(&mut self, edges: EdgeRule, corners: &[ScreenCorner]) {
        for span in edges.spans(corners, self.size) {
            let [left_depth] = span.left.values;
            let [right_depth] = span.right.values;
            let width = (span.right.x - span.left.x).max(1.0);
            for (pixel, step) in span.pixels.zip(span.skipped..) {
                let t = (step as f64 / width).min(1.0);
                self.plot(pixel, left_depth + (right_depth - left_depth) * t);
            }
        }
    }

    /// The whole line has the depth of its nearer end, with a bias.
    fn line(&mut self, from: ScreenCorner, to: ScreenCorner, view: &View) {
        let nearer = from.values[0].max(to.values[0]);
        let depth = if view.is_orthographic() {
            nearer + view.parallel_bias(LINE_DEPTH_BIAS)
        } else {
            nearer * (1.0 + LINE_DEPTH_BIAS)
        };
        for pixel in line_pixels([from.x as i32, from.y], [to.x as i32, to.y], self.size) {
            self.plot(pixel, depth);
        }
    }

    #[inline]
    fn plot(&mut self, pixel: usize, depth: f64) {
        let width = self.size[0] as usize;
        if self.paint.is_stippled && (pixel % width + pixel / width) % 2 == 1 {
            return;
        }
        if let Some(stored) = self.depths.get_mut(pixel) {
            let is_nearer = depth > *stored;
            if !is_nearer {
                return;
            }
            *stored = depth;
        }
        let [red, green, blue] = self.paint.color;
        self.pixels[pixel] = [red, green, blue, u8::MAX];
        self.any_drawn = true;
    }
}

/// A triangle as one with a flat bottom and one with a flat top. Their new corner is on a whole pixel.
fn split_at_middle_row(mut corners: [ScreenCorner; 3]) -> [[ScreenCorner; 3]; 2] {
    corners.sort_unstable_by_key(|corner| corner.y);
    let [top, middle, bottom] = corners;
    let upper_rows = f64::from(middle.y - top.y);
    let rows = f64::from(bottom.y - top.y).max(1.0);
    let split = Corner {
        x: top.x + (upper_rows * (bottom.x - top.x) / rows).trunc(),
        y: middle.y,
        values: [top.values[0] + (bottom.values[0] - top.values[0]) * upper_rows / rows],
    };
    [[top, middle, split], [middle, split, bottom]]
}
