//! The codes, flags and small records that reading and writing world.dat share.

use std::ops::{Index, IndexMut};

use glam::{UVec2, Vec2};

pub(super) const PALETTE_BYTES: usize = 768;
/// A palette with no channel above this has six bits a channel.
pub(super) const MAX_VGA_LEVEL: u8 = 63;
/// The bytes from one row of a texture to the next, whatever its width.
pub(super) const BITMAP_STRIDE: usize = 256;
/// Vertices are named by their byte offsets, so an index is multiplied by this.
pub(super) const VERTEX_BYTES: u32 = 12;
/// The cube of an object that is in none.
pub(super) const NO_CUBE: i32 = -1;
/// The distance of every camera's near plane. There is no far one.
pub(super) const CAMERA_NEAR: f64 = 1.0;

/// The flags of a mesh.
pub(super) mod mesh_flag {
    /// It has texture coordinates. Without them, it has the colour of its texture's first texel.
    pub const MAPPING: u32 = 1;
    /// It and the next mesh in the engine's list cast no shadows on each other.
    pub const UNITE_NEXT: u32 = 2;
}

/// The flags of a cube's side.
pub(super) mod side_flag {
    /// It folds between its points 0 and 2.
    pub const TILE: u32 = 1;
    /// It does not fold.
    pub const PLANAR: u32 = 4;
    /// A texture and its coordinates follow.
    pub const BITMAP: u32 = 8;
    /// The index of a neighbouring cube follows.
    pub const NEXT_CUBE: u32 = 16;
}

/// A kind of object, by its code in the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Mesh = 0,
    Camera = 1,
    Light = 2,
    Target = 3,
    Bound = 4,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Mesh, Self::Camera, Self::Light, Self::Target, Self::Bound];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mesh => "mesh",
            Self::Camera => "camera",
            Self::Light => "light",
            Self::Target => "target",
            Self::Bound => "bound",
        }
    }
}

/// The file's header: how many objects of each [`Kind`] there are, and then how many cubes.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub objects: [u32; Kind::ALL.len()],
    pub cubes: u32,
}

impl Counts {
    /// The name and the count of each kind of record, in the header's order.
    pub fn iter(self) -> impl Iterator<Item = (&'static str, u32)> {
        Kind::ALL.map(Kind::name).into_iter().zip(self.objects).chain([("cube", self.cubes)])
    }
}

impl Index<Kind> for Counts {
    type Output = u32;

    fn index(&self, kind: Kind) -> &u32 {
        &self.objects[kind as usize]
    }
}

impl IndexMut<Kind> for Counts {
    fn index_mut(&mut self, kind: Kind) -> &mut u32 {
        &mut self.objects[kind as usize]
    }
}

/// A texture, as a region of the bitmap. Its texel (x, y) is the byte at `offset + ((y << 8 | x) & mask)`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Region {
    pub offset: u32,
    pub mask: u32,
}

impl Region {
    /// The region at `offset` for a texture whose sides are powers of two, up to 256.
    pub fn new(offset: u32, width: u32, height: u32) -> Self {
        Self { offset, mask: (height - 1) << 8 | (width - 1) }
    }

    /// Its width and height in texels.
    pub fn size(self) -> UVec2 {
        let side = |mask: u32| ((mask & 0xFF) + 1).next_power_of_two();
        UVec2::new(side(self.mask), side(self.mask >> 8))
    }

    /// Its width and height in the unit of the file's texture coordinates, which is a 256th of a texel.
    pub fn uv_scale(self) -> Vec2 {
        (self.size() * 256).as_vec2()
    }
}
