//! Vertices, and the planes through their values.

use fearless_simd::{f32x16, prelude::*};
use zerocopy::{FromBytes, Immutable, IntoBytes, transmute};

/// A vertex on the screen, laid out as Glide's `GrVertex`. Only the fields that the state needs affect the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub struct Vertex {
    /// Pixels from the left. Like the board, a device keeps sixteenths from -2048 to 2048, and wraps the rest.
    pub x: f32,
    /// Pixels from the origin's row.
    pub y: f32,
    /// Read only by a [`Camera`](crate::Camera).
    pub z: f32,
    /// Red, from 0 to 255.
    pub r: f32,
    /// Green.
    pub g: f32,
    /// Blue.
    pub b: f32,
    /// Depth in Z mode, from 0 to 65,535.
    pub ooz: f32,
    /// Alpha.
    pub a: f32,
    /// 1/w.
    pub oow: f32,
    /// For each texture unit.
    pub tmus: [TmuVertex; 2],
}

/// A vertex's place in a texture, whose longer side runs from 0 to 256 whatever its size.
#[derive(Clone, Copy, Debug, Default, PartialEq, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub struct TmuVertex {
    /// s/w.
    pub sow: f32,
    /// t/w.
    pub tow: f32,
    /// 1/w, for a unit that has its own.
    pub oow: f32,
}

/// The places of a vertex's fields among its [`values`](Vertex::values).
pub(crate) mod field {
    pub const COLOR: [usize; 4] = [3, 4, 5, 7];
    pub const OOZ: usize = 6;
    pub const OOW: usize = 8;
    /// `tow` and the unit's own `oow` follow each.
    pub const SOW: [usize; 2] = [9, 12];
}

const FIELDS: usize = 15;

/// With one to spare, which makes whole vectors.
type Fields = [f32; FIELDS + 1];

impl Vertex {
    #[inline]
    pub(crate) fn values(self) -> [f32; FIELDS] {
        transmute!(self)
    }

    #[inline]
    fn padded(self) -> Fields {
        let mut fields = Fields::default();
        fields[..FIELDS].copy_from_slice(&self.values());
        fields
    }

    /// The vertex `share` of the way to `other`, in every field.
    pub(crate) fn lerp(self, other: Self, share: f32) -> Self {
        let (from, to) = (self.values(), other.values());
        let values: [f32; FIELDS] = std::array::from_fn(|at| from[at] + (to[at] - from[at]) * share);
        transmute!(values)
    }
}

/// Each field of a triangle as a plane over the screen. All terms are finite, and too small for a sum to overflow.
#[derive(Clone, Copy, Default)]
pub struct Planes {
    start: Fields,
    across: Fields,
    down: Fields,
    /// The pixel whose centre has the `start` values.
    anchor: [f32; 2],
    /// For each set of texture coordinates, the greater of their changes a pixel across and a pixel down.
    pub(crate) stretch: [f32; 2],
}

/// Twice the area of a triangle, positive if it runs clockwise with y down.
#[inline]
pub(crate) fn doubled_area([a, b, c]: [&Vertex; 3]) -> f32 {
    (b.x - a.x) * (c.y - b.y) - (c.x - b.x) * (b.y - a.y)
}

impl Planes {
    /// The planes through three vertices, which pass through the first one's values at `anchor`.
    #[inline]
    pub fn new(corners @ [a, b, c]: [&Vertex; 3], anchor: [f32; 2]) -> Self {
        // Fields that the state does not need may hold anything.
        let tame = |value: f32| if value.abs() < 1e30 { value } else { 0.0 };
        let (per_area, first, second, third) = (doubled_area(corners).recip(), a.padded(), b.padded(), c.padded());
        let ([x_second, x_third], [y_second, y_third]) = ([c.y - a.y, a.y - b.y], [a.x - c.x, b.x - a.x]);
        let mut planes = Self { anchor: [anchor[0] - 0.5, anchor[1] - 0.5], ..Self::default() };
        for at in 0..first.len() {
            let (to_second, to_third) = (second[at] - first[at], third[at] - first[at]);
            planes.start[at] = tame(first[at]);
            planes.across[at] = tame(to_second * (x_second * per_area) + to_third * (x_third * per_area));
            planes.down[at] = tame(to_second * (y_second * per_area) + to_third * (y_third * per_area));
        }
        planes.stretch = [planes.stretch_at(field::SOW[0], [0.0; 2]), planes.stretch_at(field::SOW[1], [0.0; 2])];
        planes
    }

    /// Measures how a texture is stretched from this (s, t) instead of from (0, 0). The board ignores that w changes
    /// too, which blurs a texture more with every repeat, so programs kept their coordinates near zero.
    #[inline]
    pub fn measure_from(&mut self, set: usize, place: [f32; 2]) {
        self.stretch[set] = self.stretch_at(field::SOW[set], place);
    }

    #[inline]
    fn stretch_at(&self, sow: usize, [s, t]: [f32; 2]) -> f32 {
        let squared = |step: &Fields| {
            let (along_s, along_t) = (step[sow] - s * step[field::OOW], step[sow + 1] - t * step[field::OOW]);
            along_s * along_s + along_t * along_t
        };
        squared(&self.across).max(squared(&self.down)).sqrt().min(1e30)
    }

    /// Gives the whole triangle one red, green and blue.
    #[inline]
    pub(crate) fn level_color(&mut self, color: [u8; 3]) {
        for (field, value) in field::COLOR.into_iter().zip(color) {
            (self.start[field], self.across[field], self.down[field]) = (value.into(), 0.0, 0.0);
        }
    }

    /// Has pixels counted from `corner`.
    #[inline]
    pub(crate) fn move_origin(&mut self, corner: [f32; 2]) {
        self.anchor = [self.anchor[0] - corner[0], self.anchor[1] - corner[1]];
    }

    /// The planes over the pixels at `x` and `y`.
    #[inline(always)]
    pub(crate) fn over<S: Simd>(&self, [x, y]: [f32x16<S>; 2]) -> Iterators<'_, S> {
        Iterators { planes: self, x: x - self.anchor[0], y: y - self.anchor[1] }
    }
}

/// A triangle's planes over one block.
#[derive(Clone, Copy)]
pub(crate) struct Iterators<'a, S: Simd> {
    pub planes: &'a Planes,
    x: f32x16<S>,
    y: f32x16<S>,
}

impl<S: Simd> Iterators<'_, S> {
    #[inline(always)]
    pub fn at(self, field: usize) -> f32x16<S> {
        self.x * self.planes.across[field] + (self.y * self.planes.down[field] + self.planes.start[field])
    }

    /// The whole part of a field, from 0 to `most`.
    #[inline(always)]
    pub fn whole(self, field: usize, most: u16) -> fearless_simd::i32x16<S> {
        self.at(field).max(0.0).min(f32::from(most)).to_int()
    }
}
