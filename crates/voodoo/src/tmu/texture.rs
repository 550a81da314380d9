//! A texture decoded for sampling.
//!
//! Each mipmap has a margin of extra columns and rows, copied from its first ones. The texels under a block are then a
//! rectangle in memory, even where the coordinates wrap.

use rastrum_raster::simd::{Grid, Lanes};
use rastrum_texels::{Chain, File, Lookup, SMALLEST_LOD};

/// The extra columns to the right of each mipmap, and the extra rows below it.
pub(super) const MARGIN: usize = 8;

const LOD_COUNT: usize = SMALLEST_LOD as usize + 1;
/// 256 texels of 16 bits.
const MAX_ROW_BYTES: usize = 512;

/// A chain's mipmaps as packed colours.
pub struct Texture {
    /// Every mipmap with its margin, one after another.
    pub(super) texels: Vec<i32>,
    chain: Chain,
    /// For each level of detail in the chain, the mipmap that is sampled there.
    levels: [Level; LOD_COUNT],
    pub(super) level_table: LevelTable,
}

/// One mipmap of a [`Texture`].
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

impl Texture {
    /// Decodes `chain`. `read_row` gets a level of detail and a y, and fills a buffer with the bytes of that row.
    pub(super) fn decode(chain: Chain, lookup: &Lookup, mut read_row: impl FnMut(u8, usize, &mut [u8])) -> Self {
        let mut texels = Vec::new();
        let mut levels = [Level::default(); LOD_COUNT];
        let mut previous: Option<Level> = None;
        for lod in chain.lods() {
            // A TMU that holds only the even or the odd mipmaps samples the next smaller in place of a missing one.
            let stored_lod = if chain.holds(lod) { lod } else { (lod + 1).min(SMALLEST_LOD) };
            let level = match previous {
                Some(level) if level.lod == stored_lod.into() => level,
                _ => append_level(&mut texels, chain, stored_lod, lookup, &mut read_row),
            };
            levels[usize::from(lod)] = level;
            previous = Some(level);
        }
        Self { texels, chain, levels, level_table: LevelTable::new(&levels) }
    }

    /// The texture in a file whose format needs no palette or NCC table.
    pub fn of(file: &File) -> Self {
        let chain = file.chain;
        Self::decode(chain, &[[0; 3]; 256], |lod, y, row| {
            let level_start: usize = (chain.largest..lod).map(|larger| chain.host_bytes(larger)).sum();
            row.copy_from_slice(&file.texels[level_start + y * row.len()..][..row.len()]);
        })
    }

    /// The texture's format and mipmaps.
    pub fn chain(&self) -> Chain {
        self.chain
    }

    /// The mipmap that is sampled at a whole level of detail, and its texels.
    #[inline(always)]
    pub(super) fn level(&self, lod: i32) -> (&Level, Grid<'_>) {
        let level = &self.levels[lod as usize];
        let stride = level.size[0] as u32 + MARGIN as u32;
        (level, Grid { cells: &self.texels[level.start..], stride })
    }
}

/// Decodes one mipmap, with its margin, onto the end of `texels`.
fn append_level(
    texels: &mut Vec<i32>,
    chain: Chain,
    lod: u8,
    lookup: &Lookup,
    read_row: &mut impl FnMut(u8, usize, &mut [u8]),
) -> Level {
    let format = chain.format;
    let [width, height] = chain.size(lod);
    let start = texels.len();

    let mut buffer = [0; MAX_ROW_BYTES];
    let row = &mut buffer[..width * format.bytes()];
    for y in 0..height {
        read_row(lod, y, row);
        texels.extend(row.chunks(format.bytes()).map(|texel| i32::from_le_bytes(format.decode(texel, lookup))));
        for _ in 0..MARGIN {
            texels.push(texels[texels.len() - width]);
        }
    }

    let stride = width + MARGIN;
    for y in 0..MARGIN {
        let row_start = start + y * stride;
        texels.extend_from_within(row_start..row_start + stride);
    }
    Level { start, lod: lod.into(), size: [width as i32, height as i32] }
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
