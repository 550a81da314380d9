//! A frame of palette indices, and the old tricks: ordered dither, palette fades, dissolves, and fire.

use glam::{IVec2, Vec3};
use rastrum_scene::font;

use super::palette::{self, Paint};

pub const WIDTH: i32 = 320;
pub const HEIGHT: i32 = 240;
pub const CENTER_X: i32 = WIDTH / 2;
const PIXEL_COUNT: usize = (WIDTH * HEIGHT) as usize;

const BAYER_MATRIX: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// The height of a capital letter, in the font's pixels.
const CAP_HEIGHT: i32 = 7;

/// Heat runs from 0 to 255. Fire that is no hotter than this is transparent.
const VISIBLE_HEAT: u8 = 24;
/// The heat that fire loses each time it rises.
const COOLING: u16 = 4;
/// How much cooler each row of a burning letter is than the one above, in the font's pixels.
const HEAT_FALLOFF: f32 = 9.0;

/// A rectangle of the canvas, in pixels.
#[derive(Clone, Copy)]
pub struct Rect {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    pub const CANVAS: Self = Self { left: 0, top: 0, width: WIDTH, height: HEIGHT };

    pub fn contains(self, point: IVec2) -> bool {
        (self.left..self.left + self.width).contains(&point.x) && (self.top..self.top + self.height).contains(&point.y)
    }

    pub fn center_x(self) -> i32 {
        self.left + self.width / 2
    }

    /// This rectangle with a `border` added on every side.
    pub fn grown(self, border: i32) -> Self {
        Self {
            left: self.left - border,
            top: self.top - border,
            width: self.width + 2 * border,
            height: self.height + 2 * border,
        }
    }
}

/// A centred line of text.
#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub text: &'a str,
    pub center_x: i32,
    pub top: i32,
    /// The side of one of the font's pixels.
    pub scale: i32,
}

impl Label<'_> {
    /// The pixels of the letters, with x from the canvas's left and y from the label's top.
    fn pixels(self) -> impl Iterator<Item = IVec2> {
        let Self { text, center_x, scale, .. } = self;
        let [cell_width, _] = font::CELL;
        let left = center_x - (text.len() * cell_width) as i32 * scale / 2;
        font::ink(text).flat_map(move |[column, row]| {
            let corner = IVec2::new(left + column as i32 * scale, row as i32 * scale);
            (0..scale * scale).map(move |index| corner + IVec2::new(index % scale, index / scale))
        })
    }
}

pub struct Canvas {
    indices: Vec<u8>,
    /// A layer of fire over the indices, which is kept from frame to frame.
    heat: Vec<u8>,
    palette: [Vec3; 256],
    rgba: Vec<[u8; 4]>,
}

impl Canvas {
    pub fn new() -> Self {
        Self {
            indices: vec![0; PIXEL_COUNT],
            heat: vec![0; PIXEL_COUNT],
            palette: palette::colors(),
            rgba: vec![[0; 4]; PIXEL_COUNT],
        }
    }

    /// Sets a pixel, with ordered dither. A pixel outside the canvas is ignored.
    pub fn plot(&mut self, x: i32, y: i32, paint: Paint) {
        let Some(offset) = offset_of(x, y) else { return };
        let threshold = (f32::from(BAYER_MATRIX[y as usize % 4][x as usize % 4]) + 0.5) / 16.0;
        self.indices[offset] = paint.index(threshold);
    }

    /// Sets each pixel of `rect` for which `paint(x, y)` has a colour. The coordinates are within the rectangle.
    pub fn fill(&mut self, rect: Rect, paint: impl Fn(i32, i32) -> Option<Paint>) {
        for y in 0..rect.height {
            for x in 0..rect.width {
                if let Some(paint) = paint(x, y) {
                    self.plot(rect.left + x, rect.top + y, paint);
                }
            }
        }
    }

    /// Writes in one colour, with a drop shadow.
    pub fn write(&mut self, label: Label, paint: Paint) {
        self.write_gradient(label, |_| paint);
    }

    /// Writes with a drop shadow. `paint` is given how far down a capital letter the pixel is, from 0 to 1.
    pub fn write_gradient(&mut self, label: Label, paint: impl Fn(f32) -> Paint) {
        let shadow_offset = (label.scale + 1) / 2;
        for IVec2 { x, y } in label.pixels() {
            self.plot(x + shadow_offset, label.top + y + shadow_offset, Paint::Night(0.0));
        }
        for IVec2 { x, y } in label.pixels() {
            self.plot(x, label.top + y, paint(y as f32 / (CAP_HEIGHT * label.scale) as f32));
        }
    }

    /// Writes into the layer of fire, with an `intensity` from 0 to 1.
    pub fn write_in_fire(&mut self, label: Label, intensity: f32) {
        for IVec2 { x, y } in label.pixels() {
            if let Some(offset) = offset_of(x, label.top + y) {
                self.heat[offset] = (intensity * (255.0 - HEAT_FALLOFF * y as f32 / label.scale as f32)) as u8;
            }
        }
    }

    /// Moves the fire up a row, blurred and cooled: each pixel averages itself and the three below it.
    pub fn raise_fire(&mut self) {
        // In place, since a pixel depends only on those that come later.
        for offset in 0..PIXEL_COUNT {
            let below = offset + WIDTH as usize;
            let mut sum = 0;
            for source in [offset, below - 1, below, below + 1] {
                sum += self.heat.get(source).copied().map_or(0, u16::from);
            }
            self.heat[offset] = (sum / 4).saturating_sub(COOLING) as u8;
        }
    }

    pub fn clear_fire(&mut self) {
        self.heat.fill(0);
    }

    /// The RGBA pixels, with the palette faded to `brightness` and a `dissolved` fraction of the pixels black.
    pub fn resolve(&mut self, brightness: f32, dissolved: f32) -> &[[u8; 4]] {
        let faded = self.palette.map(|color| {
            let color = color * brightness.clamp(0.0, 1.0);
            [color.x as u8, color.y as u8, color.z as u8, u8::MAX]
        });
        for (offset, pixel) in self.rgba.iter_mut().enumerate() {
            let index = if dissolve_threshold(offset as u32) < dissolved {
                palette::BLACK
            } else if self.heat[offset] > VISIBLE_HEAT {
                palette::fire_index(self.heat[offset])
            } else {
                self.indices[offset]
            };
            *pixel = faded[usize::from(index)];
        }
        &self.rgba
    }
}

fn offset_of(x: i32, y: i32) -> Option<usize> {
    Rect::CANVAS.contains(IVec2::new(x, y)).then(|| (y * WIDTH + x) as usize)
}

/// Hashes a pixel's offset to the point of a dissolve, from 0 to 1, at which the pixel turns black.
fn dissolve_threshold(offset: u32) -> f32 {
    let mixed = offset.wrapping_mul(0x9E37_79B1);
    let hash = (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B);
    (hash >> 24) as f32 / 256.0
}
