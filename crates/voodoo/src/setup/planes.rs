//! A triangle's plane equations, and the iterators that evaluate them.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::setup::vertex::{Vertex, doubled_area, parameter};

/// A value for each parameter, and one to spare, which makes whole vectors.
type Parameters = [f32; parameter::COUNT + 1];

/// The bound on every term of a plane. It is small enough that no iterator overflows.
const MAX_TERM: f32 = 1e30;

/// Each parameter of a triangle as a plane over the screen. All terms are finite, and too small for a sum to overflow.
#[derive(Clone, Copy, Default)]
pub struct Planes {
    start: Parameters,
    /// The gradients, per pixel.
    ddx: Parameters,
    ddy: Parameters,
    /// The x and y of the pixel whose centre has the `start` values.
    anchor: [f32; 2],
    /// For each set of texture coordinates, the longer of the gradients of (s/w, t/w) along x and along y. Times w, it
    /// is a pixel's footprint in texels of level 0.
    pub(crate) texture_gradient: [f32; 2],
}

impl Planes {
    /// The planes through three vertices, shifted so that they have the first vertex's values at `anchor`.
    #[inline]
    pub fn new(corners: [&Vertex; 3], anchor: [f32; 2]) -> Self {
        let [a, b, c] = corners;
        // The gradients of the barycentric coordinates of b and c.
        let per_area = doubled_area(corners).recip();
        let b_ddx = (c.y - a.y) * per_area;
        let c_ddx = (a.y - b.y) * per_area;
        let b_ddy = (a.x - c.x) * per_area;
        let c_ddy = (b.x - a.x) * per_area;

        let at_a = padded(a);
        let at_b = padded(b);
        let at_c = padded(c);
        let mut planes = Self { anchor: [anchor[0] - 0.5, anchor[1] - 0.5], ..Self::default() };
        for index in 0..at_a.len() {
            let to_b = at_b[index] - at_a[index];
            let to_c = at_c[index] - at_a[index];
            planes.start[index] = bounded(at_a[index]);
            planes.ddx[index] = bounded(to_b * b_ddx + to_c * c_ddx);
            planes.ddy[index] = bounded(to_b * b_ddy + to_c * c_ddy);
        }
        planes.measure_from(0, [0.0; 2]);
        planes.measure_from(1, [0.0; 2]);
        planes
    }

    /// Measures the texture gradient of one `set` of coordinates about this (s, t), instead of about (0, 0).
    ///
    /// The board's level of detail ignores that w changes too. That blurs a texture more with every repeat, so
    /// programs kept their coordinates near zero.
    #[inline]
    pub fn measure_from(&mut self, set: usize, [s, t]: [f32; 2]) {
        let length_squared = |gradient: &Parameters| {
            let ds = gradient[parameter::SOW[set]] - s * gradient[parameter::OOW];
            let dt = gradient[parameter::TOW[set]] - t * gradient[parameter::OOW];
            ds * ds + dt * dt
        };
        let longest = length_squared(&self.ddx).max(length_squared(&self.ddy)).sqrt();
        self.texture_gradient[set] = longest.min(MAX_TERM);
    }

    /// Gives the whole triangle one red, green and blue.
    #[inline]
    pub(crate) fn set_flat_color(&mut self, color: [u8; 3]) {
        for (index, value) in [parameter::RED, parameter::GREEN, parameter::BLUE].into_iter().zip(color) {
            self.start[index] = value.into();
            self.ddx[index] = 0.0;
            self.ddy[index] = 0.0;
        }
    }

    /// Restates the planes for pixels that are `factor` times smaller.
    pub(crate) fn magnify(&mut self, factor: f32) {
        for gradient in self.ddx.iter_mut().chain(&mut self.ddy).chain(&mut self.texture_gradient) {
            *gradient /= factor;
        }
        self.anchor = self.anchor.map(|pixel| (pixel + 0.5) * factor - 0.5);
    }

    /// Makes [`iterators`](Self::iterators) count pixels from this x and y.
    #[inline]
    pub(crate) fn move_origin(&mut self, [x, y]: [f32; 2]) {
        self.anchor[0] -= x;
        self.anchor[1] -= y;
    }

    /// The iterators at sixteen pixels' x and y.
    #[inline(always)]
    pub(crate) fn iterators<S: Simd>(&self, [x, y]: [f32x16<S>; 2]) -> Iterators<'_, S> {
        Iterators { planes: self, dx: x - self.anchor[0], dy: y - self.anchor[1] }
    }
}

#[inline]
fn padded(vertex: &Vertex) -> Parameters {
    let mut padded = Parameters::default();
    padded[..parameter::COUNT].copy_from_slice(&vertex.parameters());
    padded
}

/// Zero in place of a huge value or a NaN. Fields that the state does not need may hold anything.
#[inline]
fn bounded(term: f32) -> f32 {
    if term.abs() < MAX_TERM { term } else { 0.0 }
}

/// A triangle's planes over the pixels of one block.
#[derive(Clone, Copy)]
pub(crate) struct Iterators<'a, S: Simd> {
    planes: &'a Planes,
    /// Each pixel's offset from the planes' anchor.
    dx: f32x16<S>,
    dy: f32x16<S>,
}

impl<S: Simd> Iterators<'_, S> {
    /// The value of a [`parameter`] at each pixel.
    #[inline(always)]
    pub fn value(self, parameter: usize) -> f32x16<S> {
        let Planes { start, ddx, ddy, .. } = self.planes;
        self.dx * ddx[parameter] + (self.dy * ddy[parameter] + start[parameter])
    }

    /// The integer part of a colour or alpha [`parameter`], clamped to 8 bits.
    #[inline(always)]
    pub fn channel(self, parameter: usize) -> i32x16<S> {
        self.value(parameter).max(0.0).min(255.0).to_int()
    }

    /// The integer part of `ooz`, clamped to 16 bits.
    #[inline(always)]
    pub fn z(self) -> i32x16<S> {
        self.value(parameter::OOZ).max(0.0).min(65_535.0).to_int()
    }
}
