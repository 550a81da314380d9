//! The sizes of a texture's mipmaps, and their layout in a program's memory and in a TMU's.
//!
//! Glide names a mipmap by its level of detail (LOD), whatever the texture: level 0 has 256 texels along its longer
//! side, and each next level half as many. A smaller texture is a chain that starts at a later level.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::format::Format;

/// The level of detail whose longer side is one texel. Level 0 has 256, and each next one half as many.
pub const SMALLEST_LOD: u8 = 8;

/// A TMU pads each side of a mipmap to this many texels.
const MIN_TMU_SIDE: usize = 2;
/// A chain's size in a TMU is a multiple of this many bytes.
const TMU_ALIGNMENT: usize = 8;

/// The ratio of a texture's width to its height. Each discriminant is Glide's constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
#[expect(missing_docs, reason = "the names give the ratio")]
pub enum Aspect {
    Wide8,
    Wide4,
    Wide2,
    Square,
    Tall2,
    Tall4,
    Tall8,
}

impl Aspect {
    /// The aspect whose height is 2 to this power times its width, or else the nearest that there is.
    pub(crate) fn nearest(log2_ratio: i32) -> Self {
        match log2_ratio {
            ..=-3 => Self::Wide8,
            -2 => Self::Wide4,
            -1 => Self::Wide2,
            0 => Self::Square,
            1 => Self::Tall2,
            2 => Self::Tall4,
            3.. => Self::Tall8,
        }
    }

    /// The base-2 logarithm of the height over the width.
    pub(crate) fn log2_ratio(self) -> i32 {
        self as i32 - Self::Square as i32
    }
}

/// Which levels of a chain one TMU holds. Trilinear filtering splits a chain between two TMUs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Levels {
    /// The mipmaps of 256, 64, 16, 4 and 1 texels.
    Even = 1,
    /// The mipmaps of 128, 32, 8 and 2 texels.
    Odd,
    /// Every mipmap.
    Both,
}

/// The shape of a texture: a run of mipmaps, each half as large as the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
pub struct Chain {
    /// The format of the texels.
    pub format: Format,
    /// The ratio of the width to the height.
    pub aspect: Aspect,
    /// The level of detail of the largest mipmap, whose longer side is `256 >> largest`.
    pub largest: u8,
    /// The level of detail of the smallest mipmap, at most 8.
    pub smallest: u8,
    /// Which of the mipmaps from the largest to the smallest a TMU holds.
    pub levels: Levels,
}

impl Chain {
    /// The whole chain whose largest mipmap is nearest in size to a picture's.
    pub fn nearest(format: Format, width: u32, height: u32) -> Self {
        let log2_width = nearest_log2(width);
        let log2_height = nearest_log2(height);
        Self {
            format,
            aspect: Aspect::nearest(log2_height - log2_width),
            largest: SMALLEST_LOD.saturating_sub(log2_width.max(log2_height) as u8),
            smallest: SMALLEST_LOD,
            levels: Levels::Both,
        }
    }

    /// Every level of detail from the largest mipmap's to the smallest's, whether a TMU holds it or not.
    pub fn lods(self) -> impl Iterator<Item = u8> + Clone {
        self.largest..=self.smallest.min(SMALLEST_LOD)
    }

    /// Whether [`levels`](Self::levels) keeps `lod`.
    pub fn holds(self, lod: u8) -> bool {
        match self.levels {
            Levels::Even => lod.is_multiple_of(2),
            Levels::Odd => !lod.is_multiple_of(2),
            Levels::Both => true,
        }
    }

    /// The width and height of a level, in texels.
    pub fn size(self, lod: u8) -> [usize; 2] {
        let longer = 256 >> lod.min(SMALLEST_LOD);
        let log2_ratio = self.aspect.log2_ratio();
        let shorter = usize::max(longer >> log2_ratio.unsigned_abs(), 1);
        if log2_ratio > 0 { [shorter, longer] } else { [longer, shorter] }
    }

    /// The bytes of a level in a file, or in a program's own memory.
    pub fn host_bytes(self, lod: u8) -> usize {
        let [width, height] = self.size(lod);
        width * height * self.format.bytes()
    }

    /// The bytes of all levels in a file, or in a program's own memory.
    #[doc(hidden)]
    pub fn total_host_bytes(self) -> usize {
        self.lods().map(|lod| self.host_bytes(lod)).sum()
    }

    /// The bytes from one row of a level to the next in a TMU.
    #[doc(hidden)]
    pub fn stride(self, lod: u8) -> usize {
        let [width, _] = self.size(lod);
        width.max(MIN_TMU_SIDE) * self.format.bytes()
    }

    /// The bytes from the chain's start to a level in a TMU.
    #[doc(hidden)]
    pub fn offset(self, lod: u8) -> usize {
        let mut offset = 0;
        for larger in self.largest..lod.min(SMALLEST_LOD + 1) {
            if self.holds(larger) {
                let [_, height] = self.size(larger);
                offset += self.stride(larger) * height.max(MIN_TMU_SIDE);
            }
        }
        offset
    }

    /// The bytes that the chain takes in a TMU.
    pub fn tmu_bytes(self) -> usize {
        self.offset(self.smallest.saturating_add(1)).next_multiple_of(TMU_ALIGNMENT)
    }
}

/// The logarithm of the power of two that stands for `side`. A side rounds up from 4/3 of the power below it.
fn nearest_log2(side: u32) -> i32 {
    (side.max(1).saturating_mul(3) / 2).ilog2() as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_take_the_boards_memory() {
        let full = Chain::nearest(Format::Rgb565, 256, 256);
        assert_eq!(full.tmu_bytes(), 174_768);
        assert_eq!(Chain { levels: Levels::Even, ..full }.tmu_bytes(), 139_816);
        assert_eq!(Chain { levels: Levels::Odd, ..full }.tmu_bytes(), 34_952);
        assert_eq!(Chain { format: Format::Palette8, ..full }.tmu_bytes(), 87_384);
        assert_eq!(Chain::nearest(Format::Rgb565, 2000, 40).tmu_bytes(), 21_888);
        assert_eq!(Chain { smallest: 1, ..Chain::nearest(Format::Alpha8, 128, 64) }.tmu_bytes(), 8192);
    }

    #[test]
    fn the_shorter_side_stops_at_one_texel() {
        let tall = Chain::nearest(Format::Rgb565, 32, 256);
        assert_eq!([0, 5, 6, 8].map(|lod| tall.size(lod)), [[32, 256], [1, 8], [1, 4], [1, 1]]);
        let wide = Chain::nearest(Format::Rgb565, 256, 128);
        assert_eq!([0, 7, 8].map(|lod| wide.size(lod)), [[256, 128], [2, 1], [1, 1]]);
    }
}
