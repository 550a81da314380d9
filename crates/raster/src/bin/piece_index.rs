//! For each tile, the pieces of a frame that have anything in it.
//!
//! Without this index every tile would look into every piece: at 64 threads and 4K, 384 x 2,040 probes, nearly all of
//! them of empty lists. Building it is a counting sort of the (piece, tile) pairs that exist.

use crate::bin::bins::Bins;
use crate::screen::TileOrigin;

/// The pieces of every tile, in one array.
#[derive(Default)]
pub(crate) struct PieceIndex {
    /// Where each tile's part of `pieces` starts, and then where the last ends.
    starts: Vec<u32>,
    /// Indices into the frame's [`Bins`], ascending within each tile.
    pieces: Vec<u32>,
}

impl PieceIndex {
    /// Indexes the pieces of a picture of `tile_count` tiles.
    pub fn rebuild(&mut self, tile_count: usize, all_bins: &[Bins]) {
        self.starts.clear();
        self.starts.resize(tile_count + 1, 0);
        for bins in all_bins {
            for &tile in bins.lists.touched_tiles() {
                self.starts[tile as usize] += 1;
            }
        }

        // Each count becomes the end of its tile's part, which is then filled backwards down to its start.
        let mut total = 0;
        for count in &mut self.starts {
            total += *count;
            *count = total;
        }
        self.pieces.resize(total as usize, 0);
        for (piece, bins) in all_bins.iter().enumerate().rev() {
            for &tile in bins.lists.touched_tiles() {
                let start = &mut self.starts[tile as usize];
                *start -= 1;
                self.pieces[*start as usize] = piece as u32;
            }
        }
    }

    /// The pieces that touch a tile, in submission order.
    #[inline]
    pub fn pieces(&self, tile: usize) -> &[u32] {
        &self.pieces[self.starts[tile] as usize..self.starts[tile + 1] as usize]
    }
}

/// All that a frame has binned for one tile.
#[derive(Clone, Copy)]
pub(crate) struct TileBins<'a> {
    pub column: usize,
    pub row: usize,
    /// The tile's [index](crate::Viewport::tile_index).
    pub index: usize,
    /// The bins of every piece of the frame.
    pub all: &'a [Bins],
    /// The indices of the pieces that touch the tile, ascending.
    pub pieces: &'a [u32],
}

impl TileBins<'_> {
    #[inline]
    pub fn origin(&self) -> TileOrigin {
        TileOrigin::new(self.column, self.row)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::screen::Viewport;

    const UHD: Viewport = Viewport { width: 3840, height: 2160, multisample: false };
    const PIECES_PER_THREAD: usize = 6;

    /// A frame that covers every tile, in pieces that each overlap the next by one tile.
    fn frame(threads: usize) -> Vec<Bins> {
        let tile_count = UHD.tile_count();
        let piece_count = threads * PIECES_PER_THREAD;
        let first_tile = |piece: usize| piece * (tile_count - 1) / piece_count;
        let mut all_bins = Vec::new();
        for piece in 0..piece_count {
            let mut bins = Bins::default();
            bins.reset(UHD);
            for tile in first_tile(piece)..=first_tile(piece + 1) {
                bins.lists.push(tile, 0, 0, 1).unwrap();
            }
            all_bins.push(bins);
        }
        all_bins
    }

    #[test]
    fn lists_cleared_and_probed_are_tiles_plus_pieces_and_not_their_product() {
        let tile_count = UHD.tile_count();
        let mut index = PieceIndex::default();
        for threads in [64, 1, 8] {
            let all_bins = frame(threads);
            index.rebuild(tile_count, &all_bins);

            let cleared: usize = all_bins.iter().map(|bins| bins.lists.touched_tiles().len()).sum();
            let probed: usize = (0..tile_count).map(|tile| index.pieces(tile).len()).sum();
            assert_eq!(cleared, tile_count + all_bins.len() - 1);
            assert_eq!(probed, cleared);

            for tile in 0..tile_count {
                let touches = |&piece: &u32| all_bins[piece as usize].lists.entries(tile).next().is_some();
                let expected: Vec<u32> = (0..all_bins.len() as u32).filter(touches).collect();
                assert_eq!(index.pieces(tile), expected);
            }
        }
    }
}
