//! Glide's vertex, and its view as an array of parameters.

use zerocopy::{FromBytes, Immutable, IntoBytes, transmute};

/// A vertex on the screen, laid out as Glide's `GrVertex`. Only the fields that the state needs affect the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub struct Vertex {
    /// Pixels from the left. Like the board, a device keeps sixteenths from -2048 to 2048, and wraps the rest.
    pub x: f32,
    /// Pixels from the origin's row.
    pub y: f32,
    /// Read by a [`Camera`](crate::Camera). On the screen, only Glide 3 uses it, for the fog coordinate.
    pub z: f32,
    /// Red, from 0 to 255.
    pub r: f32,
    /// Green, from 0 to 255.
    pub g: f32,
    /// Blue, from 0 to 255.
    pub b: f32,
    /// "One over z": the depth for a Z buffer, from 0 to 65,535.
    pub ooz: f32,
    /// Alpha, from 0 to 255.
    pub a: f32,
    /// "One over w", for a W buffer, table fog and perspective-correct textures.
    pub oow: f32,
    /// The texture coordinates for each TMU.
    pub tmus: [TmuVertex; 2],
}

/// A vertex's texture coordinates. A texture's longer side runs from 0 to 256, whatever its size in texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub struct TmuVertex {
    /// s/w.
    pub sow: f32,
    /// t/w.
    pub tow: f32,
    /// 1/w, for a TMU that [has its own](crate::Tmu::has_own_w).
    pub oow: f32,
}

/// Indices into [`Vertex::parameters`].
pub(crate) mod parameter {
    /// The fog coordinate, which is kept in `z`.
    pub const FOG: usize = 2;
    pub const RED: usize = 3;
    pub const GREEN: usize = 4;
    pub const BLUE: usize = 5;
    pub const OOZ: usize = 6;
    pub const ALPHA: usize = 7;
    pub const OOW: usize = 8;
    /// For each TMU.
    pub const SOW: [usize; 2] = [9, 12];
    /// For each TMU.
    pub const TOW: [usize; 2] = [10, 13];
    /// For each TMU.
    pub const TMU_OOW: [usize; 2] = [11, 14];

    pub const COUNT: usize = 15;
}

impl Vertex {
    /// Every field, in the order of declaration.
    #[inline]
    pub(crate) fn parameters(self) -> [f32; parameter::COUNT] {
        transmute!(self)
    }

    /// Interpolates every field, from `self` at a `t` of 0 to `other` at 1.
    pub(crate) fn lerp(self, other: Self, t: f32) -> Self {
        let mut parameters = self.parameters();
        for (value, end) in parameters.iter_mut().zip(other.parameters()) {
            *value += (end - *value) * t;
        }
        transmute!(parameters)
    }
}

/// Twice the signed area of a triangle, positive if it runs clockwise with y down.
#[inline]
pub(crate) fn doubled_area([a, b, c]: [&Vertex; 3]) -> f32 {
    (b.x - a.x) * (c.y - b.y) - (c.x - b.x) * (b.y - a.y)
}
