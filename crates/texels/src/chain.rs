//! The sizes and places of a texture's mipmaps.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::Format;

/// The level of detail whose longer side is one texel. Level 0 has 256, and each next one half as many.
pub const SMALLEST_LOD: u8 = 8;

/// A texture's width to its height.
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

/// Which levels of a chain one TMU holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Levels {
    /// Those of 256, 64, 16, 4 and 1 texels.
    Even = 1,
    /// The others.
    Odd,
    /// All.
    Both,
}

/// The shape of a texture: a run of mipmaps, each half as large as the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
pub struct Chain {
    /// What its texels are.
    pub format: Format,
    /// Its width to its height.
    pub aspect: Aspect,
    /// The level of detail of its largest mipmap, whose longer side is `256 >> largest`.
    pub largest: u8,
    /// That of its smallest, at most 8.
    pub smallest: u8,
    /// Which of them are there.
    pub levels: Levels,
}

impl Chain {
    /// The whole chain whose largest mipmap is nearest in size to a picture's.
    pub fn nearest(format: Format, width: u32, height: u32) -> Self {
        use Aspect::{Square, Tall2, Tall4, Tall8, Wide2, Wide4, Wide8};
        let [across, down] = [width, height].map(|side| (side.max(1).saturating_mul(3) / 2).ilog2() as i32);
        let aspect = [Wide8, Wide4, Wide2, Square, Tall2, Tall4, Tall8][((down - across).clamp(-3, 3) + 3) as usize];
        let largest = SMALLEST_LOD.saturating_sub(across.max(down) as u8);
        Self { format, aspect, largest, smallest: SMALLEST_LOD, levels: Levels::Both }
    }

    /// Every level of detail from the largest to the smallest, whether it is there or not.
    pub fn lods(self) -> impl Iterator<Item = u8> + Clone {
        self.largest..=self.smallest.min(SMALLEST_LOD)
    }

    /// Whether [`levels`](Self::levels) keeps `lod`.
    pub fn holds(self, lod: u8) -> bool {
        self.levels as u8 >> (lod % 2) & 1 == 1
    }

    /// The width and height of a level.
    pub fn size(self, lod: u8) -> [usize; 2] {
        let (long, aspect) = (256 >> lod.min(SMALLEST_LOD), self.aspect as u8);
        [aspect.saturating_sub(3), 3_u8.saturating_sub(aspect)].map(|shift| (long >> shift).max(1))
    }

    /// The bytes of a level in a file, or in a program's own memory.
    pub fn host_bytes(self, lod: u8) -> usize {
        self.size(lod).iter().product::<usize>() * self.format.bytes()
    }

    /// The bytes of a level's row in a TMU, where no side is shorter than two texels.
    #[doc(hidden)]
    pub fn stride(self, lod: u8) -> usize {
        self.size(lod)[0].max(2) * self.format.bytes()
    }

    /// How far from the chain's start a level lies in a TMU.
    #[doc(hidden)]
    pub fn offset(self, lod: u8) -> usize {
        let before = (self.largest..lod.min(SMALLEST_LOD + 1)).filter(|&lod| self.holds(lod));
        before.map(|lod| self.stride(lod) * self.size(lod)[1].max(2)).sum()
    }

    /// The bytes that the chain takes in a TMU.
    pub fn tmu_bytes(self) -> usize {
        self.offset(self.smallest.saturating_add(1)).next_multiple_of(8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_take_the_boards_memory() {
        let full = Chain::nearest(Format::Rgb565, 256, 256);
        let chains = [
            full,
            Chain { levels: Levels::Even, ..full },
            Chain { levels: Levels::Odd, ..full },
            Chain { format: Format::Palette8, ..full },
            Chain::nearest(Format::Rgb565, 2000, 40),
            Chain { smallest: 1, ..Chain::nearest(Format::Alpha8, 128, 64) },
        ];
        assert_eq!(chains.map(Chain::tmu_bytes), [174_768, 139_816, 34_952, 87_384, 21_888, 8192]);
    }
}
