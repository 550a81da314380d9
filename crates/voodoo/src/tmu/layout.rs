//! Where a texture's mipmaps lie once they are decoded.
//!
//! Each mipmap has a margin of extra columns and rows, copied from its first ones. The texels under a block are then a
//! rectangle in memory, even where the coordinates wrap.

use rastrum_raster::simd::{Grid, LANES, Lanes};
use rastrum_texels::{Chain, SMALLEST_LOD};

use crate::tmu::decoder::Decoder;

/// The extra columns to the right of each mipmap, and the extra rows below it.
pub(super) const MARGIN: usize = 8;

pub(super) const LOD_COUNT: usize = SMALLEST_LOD as usize + 1;
/// 256 texels of 16 bits.
const MAX_ROW_BYTES: usize = 512;

/// A chain's mipmaps with their margins, one after another.
pub(super) struct Layout {
    pub chain: Chain,
    /// For each level of detail in the chain, the mipmap that is sampled there.
    pub levels: [Level; LOD_COUNT],
    pub level_table: LevelTable,
    /// The texels of all mipmaps and margins, rounded up to whole vectors.
    pub texel_count: usize,
}

/// One mipmap of a [`Layout`].
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    /// The index of its first texel.
    start: usize,
    /// Its own level of detail: how far a position in level 0 is shifted right to address it.
    pub lod: u32,
    /// The width and height, without the margin.
    pub size: [i32; 2],
}

/// The fields of every [`Level`], a level of detail to a lane, to be looked up for sixteen blocks at once.
#[derive(Default)]
pub(super) struct LevelTable {
    pub start: Lanes<i32>,
    pub lod: Lanes<i32>,
    pub size: [Lanes<i32>; 2],
}

impl Layout {
    pub fn new(chain: Chain) -> Self {
        let mut levels = [Level::default(); LOD_COUNT];
        let mut end = 0;
        for mipmap in mipmaps(chain) {
            let [width, height] = chain.size(mipmap);
            for lod in chain.lods().filter(|&lod| mipmap_at(chain, lod) == mipmap) {
                levels[usize::from(lod)] =
                    Level { start: end, lod: mipmap.into(), size: [width as i32, height as i32] };
            }
            end += (width + MARGIN) * (height + MARGIN);
        }
        Self { chain, levels, level_table: LevelTable::new(&levels), texel_count: end.next_multiple_of(LANES) }
    }

    /// Decodes all mipmaps. `read_row` gets a level of detail and a y, and fills a buffer with the bytes of that row.
    pub fn decode(&self, decoder: &Decoder, mut read_row: impl FnMut(u8, usize, &mut [u8])) -> Vec<i32> {
        let mut texels = Vec::with_capacity(self.texel_count);
        let mut buffer = [0; MAX_ROW_BYTES];
        for lod in mipmaps(self.chain) {
            let [width, height] = self.chain.size(lod);
            let start = texels.len();
            let row = &mut buffer[..width * self.chain.format.bytes()];
            for y in 0..height {
                read_row(lod, y, row);
                decoder.extend(&mut texels, row);
                for _ in 0..MARGIN {
                    texels.push(texels[texels.len() - width]);
                }
            }

            let stride = width + MARGIN;
            for y in 0..MARGIN {
                let row_start = start + y * stride;
                texels.extend_from_within(row_start..row_start + stride);
            }
        }
        texels.resize(self.texel_count, 0);
        texels
    }
}

/// The level of detail of each mipmap that can be sampled, largest first.
pub(super) fn mipmaps(chain: Chain) -> impl Iterator<Item = u8> {
    let mut previous = None;
    chain.lods().map(move |lod| mipmap_at(chain, lod)).filter(move |&mipmap| previous.replace(mipmap) != Some(mipmap))
}

/// A TMU that holds only the even or the odd mipmaps samples the next smaller in place of a missing one.
fn mipmap_at(chain: Chain, lod: u8) -> u8 {
    if chain.holds(lod) { lod } else { (lod + 1).min(SMALLEST_LOD) }
}

impl Level {
    /// The mipmap among a texture's decoded `texels`.
    #[inline(always)]
    pub fn grid<'a>(&self, texels: &'a [i32]) -> Grid<'a> {
        Grid { cells: &texels[self.start..], stride: self.size[0] as u32 + MARGIN as u32 }
    }
}

impl LevelTable {
    fn new(levels: &[Level; LOD_COUNT]) -> Self {
        let mut table = Self::default();
        for (lane, level) in levels.iter().enumerate() {
            table.start[lane] = level.start as i32;
            table.lod[lane] = level.lod as i32;
            table.size[0][lane] = level.size[0];
            table.size[1][lane] = level.size[1];
        }
        table
    }
}
