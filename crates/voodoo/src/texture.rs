//! A texture decoded for sampling.
//!
//! Each mipmap has extra columns and rows, copied from its first, so the texels under a block are a rectangle in
//! memory.

use rastrum_raster::simd::{Grid, Lanes};
use rastrum_texels::{Chain, File, Lookup, SMALLEST_LOD};

const LODS: usize = SMALLEST_LOD as usize + 1;

pub(crate) const MARGIN: usize = 8;

/// A chain's mipmaps as packed pixels.
pub struct Texture {
    pub(crate) texels: Vec<i32>,
    chain: Chain,
    /// For each level of detail in the chain, the mipmap that stands for it.
    mipmaps: [Mipmap; LODS],
    /// Their starts, levels, widths and heights, to be looked up for sixteen blocks at once.
    pub(crate) table: [Lanes<i32>; 4],
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Mipmap {
    start: usize,
    pub lod: u32,
    pub size: [i32; 2],
}

impl Texture {
    /// Decodes `chain`. `row` fills a buffer with a level's row of bytes.
    pub(crate) fn new(chain: Chain, lookup: &Lookup, mut row: impl FnMut(u8, usize, &mut [u8])) -> Self {
        let (mut texels, mut mipmaps, format) = (Vec::new(), [Mipmap::default(); LODS], chain.format);
        let mut last: Option<Mipmap> = None;
        for wanted in chain.lods() {
            let lod = (wanted + u8::from(!chain.holds(wanted))).min(SMALLEST_LOD);
            if last.is_none_or(|last| last.lod != lod.into()) {
                let (start, [width, height], mut bytes) = (texels.len(), chain.size(lod), [0; 512]);
                for y in 0..height {
                    let bytes = &mut bytes[..width * format.bytes()];
                    row(lod, y, bytes);
                    texels.extend(
                        bytes.chunks(format.bytes()).map(|texel| i32::from_le_bytes(format.decode(texel, lookup))),
                    );
                    (0..MARGIN).for_each(|_| texels.push(texels[texels.len() - width]));
                }
                let stride = width + MARGIN;
                (0..MARGIN).for_each(|y| texels.extend_from_within(start + y * stride..start + (y + 1) * stride));
                last = Some(Mipmap { start, lod: lod.into(), size: [width as i32, height as i32] });
            }
            mipmaps[usize::from(wanted)] = last.unwrap_or_default();
        }
        let column = |of: fn(&Mipmap) -> i32| Lanes(std::array::from_fn(|lod| mipmaps.get(lod).map_or(0, of)));
        let table = [
            column(|it| it.start as i32),
            column(|it| it.lod as i32),
            column(|it| it.size[0]),
            column(|it| it.size[1]),
        ];
        Self { texels, chain, mipmaps, table }
    }

    /// The texture in a file that has no table.
    pub fn of(file: &File) -> Self {
        let chain = file.chain;
        Self::new(chain, &[[0; 3]; 256], |lod, y, row| {
            let before: usize = (chain.largest..lod).map(|lod| chain.host_bytes(lod)).sum();
            row.copy_from_slice(&file.texels[before + y * row.len()..][..row.len()]);
        })
    }

    /// Its shape.
    pub fn chain(&self) -> Chain {
        self.chain
    }

    pub(crate) fn texel_count(&self) -> usize {
        self.texels.len()
    }

    #[inline(always)]
    pub(crate) fn mipmap(&self, lod: i32) -> (&Mipmap, Grid<'_>) {
        let mipmap = &self.mipmaps[lod as usize];
        (mipmap, Grid { cells: &self.texels[mipmap.start..], stride: mipmap.size[0] as u32 + MARGIN as u32 })
    }
}
