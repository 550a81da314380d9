//! For each tile, the packets of one piece of a frame that may touch it.
//!
//! The lists are linked through one array, so that they share its memory. A frame has more pieces the more threads it
//! has, and each then touches fewer tiles. So nothing that is done for every frame walks all of a piece's tiles: only
//! the lists that were used are cleared and indexed.

use std::collections::TryReserveError;

/// The link at the end of a list. It is beyond any array of entries.
const END: u32 = u32::MAX;

/// A packet's entry in one tile's list.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// An index into [`Bins::packets`](crate::bin::Bins::packets).
    pub packet: u32,
    /// An index into [`Bins::draws`](crate::bin::Bins::draws).
    pub draw: u32,
    /// A bit for each of the packet's triangles whose bounding box touches the tile.
    pub lanes: u16,
    next: u32,
}

/// The first and the last entry of a list.
#[derive(Clone, Copy)]
struct ListEnds {
    first: u32,
    last: u32,
}

impl ListEnds {
    const EMPTY: Self = Self { first: END, last: END };
}

/// A list of entries for each tile.
#[derive(Default)]
pub(crate) struct TileLists {
    entries: Vec<Entry>,
    /// By tile, for the largest picture so far.
    ends: Vec<ListEnds>,
    /// The tiles whose lists are not empty.
    touched_tiles: Vec<u32>,
}

impl TileLists {
    /// Empties the lists, for a picture of `tile_count` tiles.
    pub fn reset(&mut self, tile_count: usize) {
        self.entries.clear();
        for tile in self.touched_tiles.drain(..) {
            self.ends[tile as usize] = ListEnds::EMPTY;
        }
        if self.ends.len() < tile_count {
            self.ends.resize(tile_count, ListEnds::EMPTY);
            self.touched_tiles.reserve(tile_count);
        }
    }

    /// Appends an [`Entry`] to a tile's list, unless memory has run out.
    #[inline(always)]
    pub fn push(&mut self, tile: usize, packet: u32, draw: u32, lanes: u16) -> Result<(), TryReserveError> {
        if self.entries.len() == self.entries.capacity() {
            self.grow()?;
        }
        let index = self.entries.len() as u32;
        self.entries.push(Entry { packet, draw, lanes, next: END });

        let ends = &mut self.ends[tile];
        if let Some(previous) = self.entries.get_mut(ends.last as usize) {
            previous.next = index;
        } else {
            ends.first = index;
            self.touched_tiles.push(tile as u32);
        }
        ends.last = index;
        Ok(())
    }

    /// A tile's entries, in the order in which they were pushed.
    #[inline]
    pub fn entries(&self, tile: usize) -> impl Iterator<Item = &Entry> {
        let first = self.entries.get(self.ends[tile].first as usize);
        std::iter::successors(first, |entry| self.next(entry))
    }

    /// The entry after `entry` in its list.
    #[inline(always)]
    pub fn next(&self, entry: &Entry) -> Option<&Entry> {
        self.entries.get(entry.next as usize)
    }

    /// The tiles that have entries, each once.
    pub fn touched_tiles(&self) -> &[u32] {
        &self.touched_tiles
    }

    /// Makes room for at least one more entry for each tile, doubling the array as usual once it is larger than that.
    #[cold]
    fn grow(&mut self) -> Result<(), TryReserveError> {
        self.entries.try_reserve(self.ends.len())
    }
}

#[cfg(test)]
mod tests {
    use super::TileLists;

    const TILES: usize = 2040;

    fn packets_in(lists: &TileLists, tile: usize) -> Vec<u32> {
        lists.entries(tile).map(|entry| entry.packet).collect()
    }

    #[test]
    fn lists_keep_their_order_and_a_reset_visits_only_those_in_use() {
        let mut lists = TileLists::default();
        lists.reset(TILES);
        for (packet, tile) in [7, 2000, 7, 7].into_iter().enumerate() {
            lists.push(tile, packet as u32, 0, 1).unwrap();
        }
        assert_eq!(packets_in(&lists, 7), [0, 2, 3]);
        assert_eq!(lists.touched_tiles(), [7, 2000]);

        // A smaller picture in between must not leave the larger one's lists behind.
        lists.reset(10);
        lists.reset(TILES);
        lists.push(3, 9, 0, 1).unwrap();
        let in_use: Vec<_> = (0..TILES).filter(|&tile| !packets_in(&lists, tile).is_empty()).collect();
        assert_eq!(in_use, [3]);
    }

    #[test]
    fn memory_follows_the_entries_and_not_packets_times_tiles() {
        const PACKETS: usize = 5000;
        let mut lists = TileLists::default();
        lists.reset(TILES);
        for packet in 0..PACKETS {
            lists.push(packet % TILES, packet as u32, 0, 1).unwrap();
        }
        assert!(lists.entries.capacity() <= 2 * PACKETS);
    }
}
