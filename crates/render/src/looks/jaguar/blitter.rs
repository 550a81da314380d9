//! Lines and triangles into CRY pixels and 16-bit Z, as the April 1995 release had the Jaguar's blitter fill them.

use rastrum_raster::MAX_SIDE;
use rastrum_raster::scanline::{Corner, EdgeRule};
use rastrum_scene::retro::jaguar::Texture;

use crate::looks::jaguar::method::Method;

/// The last row and the last pixel of each span are left out.
const EDGES: EdgeRule =
    EdgeRule { fills_last_row: false, step_bits: 32, columns: |left, right| left.floor() as i32..right.floor() as i32 };

const CHROMA: u16 = 0xFF00;
const INTENSITY: u16 = 0x00FF;

/// A vertex on the screen. Its values are Z, the shade, and u and v in texels, all affine.
pub(super) type ScreenVertex = Corner<4>;

/// The indices of the first two of a [`ScreenVertex`]'s values.
const Z: usize = 0;
const SHADE: usize = 1;

/// What a face is filled with.
#[derive(Clone, Copy)]
pub(super) struct Fill<'a> {
    pub method: Method,
    pub color: u16,
    pub texture: Option<&'a Texture>,
    /// Whether the texture repeats, which only other formats' textures do. If not, it is clamped.
    pub repeats: bool,
}

/// A picture's colour and Z buffers, row by row.
#[derive(Clone, Debug, Default)]
pub(super) struct Blitter {
    pub size: [u32; 2],
    pub pixels: Vec<u16>,
    pub depths: Vec<u16>,
}

impl Blitter {
    /// Takes as many steps as the line goes across and down together, and leaves out its last point.
    pub fn line(&mut self, from: ScreenVertex, to: ScreenVertex, color: u16) {
        const FRACTION_BITS: u32 = 16;
        let pixel = |end: ScreenVertex| [end.x as i64, end.y.into()].map(|value: i64| value.clamp(-1, MAX_SIDE.into()));
        let [x0, y0] = pixel(from);
        let [x1, y1] = pixel(to);
        let steps = (x1 - x0).abs() + (y1 - y0).abs();
        let [width, height] = self.size;
        for step in 0..steps {
            let along = |from: i64, to: i64| from + ((((to - from) << FRACTION_BITS) / steps * step) >> FRACTION_BITS);
            // A negative coordinate wraps to one that is out of range.
            let x = along(x0, x1) as u32;
            let y = along(y0, y1) as u32;
            if x < width && y < height {
                self.pixels[(y * width + x) as usize] = color;
            }
        }
    }

    pub fn triangle(&mut self, mut vertices: [ScreenVertex; 3], fill: Fill) {
        vertices.sort_unstable_by_key(|vertex| vertex.y);
        let mut gradients = span_gradients(vertices);
        if fill.texture.is_some() && fill.method != Method::PlainTextures {
            // The release's fault: the blitter pass that adds the shade cannot also step Z.
            gradients[Z] = 0.0;
            if fill.method == Method::FlatTextures {
                gradients[SHADE] = 0.0;
            }
        }
        for span in EDGES.spans(&vertices, self.size) {
            for (pixel, step) in span.pixels.zip(span.skipped..) {
                let [z, shade, u, v] =
                    std::array::from_fn(|value| span.left.values[value] + gradients[value] * step as f64);
                if z as u16 <= self.depths[pixel] {
                    self.depths[pixel] = z as u16;
                    self.pixels[pixel] = fill.pixel(shade as u8, u, v);
                }
            }
        }
    }
}

/// How each value changes from one pixel of a span to the next. The widest row's gradient serves the whole triangle.
fn span_gradients([top, middle, bottom]: [ScreenVertex; 3]) -> [f64; 4] {
    let t = (f64::from(middle.y) - f64::from(top.y)) / (f64::from(bottom.y) - f64::from(top.y));
    let across_middle_row = |top: f64, middle: f64, bottom: f64| middle - (top + (bottom - top) * t);
    let width = across_middle_row(top.x, middle.x, bottom.x);
    if width == 0.0 {
        return [0.0; 4];
    }
    std::array::from_fn(|value| {
        across_middle_row(top.values[value], middle.values[value], bottom.values[value]) / width
    })
}

impl Fill<'_> {
    fn pixel(&self, shade: u8, u: f64, v: f64) -> u16 {
        let Some(texture) = self.texture else { return self.color & CHROMA | u16::from(shade) };
        let [width, height] = texture.size().map(i64::from);
        let texel = texture.pixels()[(self.wrap(v, height) * width + self.wrap(u, width)) as usize];
        if self.method == Method::PlainTextures {
            return texel;
        }
        // A shade is an offset from 128.
        let intensity = ((texel & INTENSITY) + u16::from(shade)).saturating_sub(128).min(INTENSITY);
        texel & CHROMA | intensity
    }

    fn wrap(&self, coordinate: f64, size: i64) -> i64 {
        if self.repeats { (coordinate.floor() as i64).rem_euclid(size) } else { (coordinate as i64).clamp(0, size - 1) }
    }
}
