//! Writes to the linear frame buffer (LFB): ready-made pixels, which enter the pipeline after the colour combine.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use rastrum_raster::cover::Stamp;
use rastrum_raster::simd::set_bits;
use rastrum_raster::{BLOCK, TILE, block_pixels};

use crate::framebuffer::area::Area;
use crate::framebuffer::target::Target;
use crate::statistics::Statistics;
use crate::tile::program::Program;
use crate::tile::shade::{Fragments, write_fragments};

/// Gives the RGBA colour and the depth that are written at an x and a y of the screen, if any are.
pub type LfbPixels<'a> = &'a (dyn Fn(u32, u32) -> Option<([u8; 4], u16)> + Sync);

/// Sends a tile's `pixels` through the scissor, the tests, fog and blending of a [`Program::for_lfb_writes`].
#[simd]
pub(super) fn write_lfb_tile<S: Simd>(
    simd: S,
    program: &Program,
    pixels: LfbPixels<'_>,
    fragments: &mut Fragments,
    target: &mut Target<'_>,
    statistics: &mut Statistics,
) {
    let [tile_x, tile_y] = target.corner();
    let scissor = target.scissor(program.clip);
    // Each block goes on as a batch of its own, in the first of the fragments.
    for block in blocks_in_window(program.clip, target.place) {
        let [x, y] = block_pixels(simd, block);
        let in_window = match scissor {
            Some(scissor) => scissor.test(simd, block).to_bitmask(),
            None => u16::MAX.into(),
        };
        let mut mask: u64 = 0;
        for lane in set_bits(in_window) {
            if let Some((color, depth)) = pixels((x[lane] + tile_x) as u32, (y[lane] + tile_y) as u32) {
                fragments.colors[0][lane] = i32::from_le_bytes(color);
                fragments.depths[0][lane] = depth.into();
                mask |= 1 << lane;
            }
        }
        statistics.covered += u64::from(mask.count_ones());

        let colors = fragments.colors[0].load(simd);
        fragments.unkeyed[0] = program.chroma_key.test(colors);
        fragments.fog[0] = program.fog.direct_input(colors, fragments.depths[0].load(simd)).into();
        let stamp = Stamp { mask, triangle: 0, block: block as u8 };
        write_fragments(simd, program, &[stamp], fragments, target, statistics);
    }
}

/// The blocks of the tile at a column and row that a clip window touches.
fn blocks_in_window(clip: [u16; 4], place: [usize; 2]) -> impl Iterator<Item = usize> {
    const ACROSS: usize = TILE / BLOCK;
    let blocks = Area::of_clip(clip).intersection(Area::of_tile(place)).in_cells(BLOCK as u32);
    blocks.rows().flat_map(move |row| blocks.columns().map(move |column| row % ACROSS * ACROSS + column % ACROSS))
}
