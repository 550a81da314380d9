//! The pixels that triangles have won in a tile and that still wait for their colour.
//!
//! A stamp that passed the depth test later than another is in front of it. Walking the list backwards, with one mask
//! a block of the samples already spoken for, therefore leaves each opaque sample in one stamp. Every pixel is shaded
//! once whatever the order of drawing, without a buffer of triangle numbers or gathers from it.

use std::ops::Range;

use crate::screen::TILE_BLOCKS;
use crate::simd::lanes::LANES;

const CAPACITY: usize = 1 << 14;

/// The samples that one triangle won in one block.
#[derive(Clone, Copy, Default)]
pub struct Stamp {
    /// Sixteen bits for each sample position, one a pixel.
    pub mask: u64,
    /// The triangle's place among those that wait.
    pub triangle: u16,
    /// Its place in the tile, row by row.
    pub block: u8,
}

impl Stamp {
    /// A bit for each pixel of which it has any sample.
    #[inline(always)]
    pub(crate) fn pixels(&self) -> u16 {
        let halves = self.mask | self.mask >> (2 * LANES);
        (halves | halves >> LANES) as u16
    }
}

/// Consecutive stamps of one draw.
pub struct Run {
    /// Which [`Bins`](crate::Bins), and which of its draws.
    pub source: (usize, usize),
    opaque: bool,
    stamps: Range<usize>,
}

/// The stamps of one tile.
pub struct Stamps {
    list: Box<[Stamp; CAPACITY]>,
    len: usize,
    runs: Vec<Run>,
}

/// Appends stamps, holding the count in a register.
pub struct StampWriter<'a> {
    list: &'a mut [Stamp; CAPACITY],
    len: usize,
}

impl StampWriter<'_> {
    /// Appends `stamp` unless it is empty. Small triangles make that unpredictable, so there is no branch.
    #[inline(always)]
    pub fn push(&mut self, stamp: Stamp) {
        self.list[self.len % CAPACITY] = stamp;
        self.len += usize::from(stamp.mask != 0);
    }

    /// What [`Stamps::commit`] takes.
    #[inline(always)]
    pub fn finish(self) -> usize {
        self.len
    }
}

impl Stamps {
    /// An empty list that will hold up to `runs` runs.
    pub fn new(runs: usize) -> Self {
        Self { list: boxed_array(Stamp::default()), len: 0, runs: Vec::with_capacity(runs) }
    }

    /// Whether a packet of triangles that each cover the whole tile would still fit.
    pub fn has_room_for_a_packet(&self) -> bool {
        self.len + LANES * TILE_BLOCKS < CAPACITY
    }

    /// Starts or continues the run for `source`. Hand what the writer finishes with to [`commit`](Self::commit).
    #[inline(always)]
    pub fn writer(&mut self, source: (usize, usize), opaque: bool) -> StampWriter<'_> {
        if self.runs.last().is_none_or(|run| run.source != source) {
            self.runs.push(Run { source, opaque, stamps: self.len..self.len });
        }
        StampWriter { list: &mut self.list, len: self.len }
    }

    /// Keeps what a writer appended, and tells whether there was any.
    #[inline(always)]
    pub fn commit(&mut self, len: usize) -> bool {
        let grew = len > self.len;
        self.len = len;
        match self.runs.last_mut() {
            Some(run) if run.stamps.start < len => run.stamps.end = len,
            _ => drop(self.runs.pop()),
        }
        grew
    }

    /// Takes from each stamp the samples that a later opaque one won, and drops those left empty.
    pub fn remove_hidden(&mut self) {
        let mut taken = [0_u64; TILE_BLOCKS];
        let Some(last_opaque) = self.runs.iter().rposition(|run| run.opaque) else { return };
        for run in self.runs[..=last_opaque].iter_mut().rev() {
            let hides = if run.opaque { u64::MAX } else { 0 };
            let mut kept = run.stamps.end;
            for at in run.stamps.clone().rev() {
                let mut stamp = self.list[at % CAPACITY];
                let taken = &mut taken[usize::from(stamp.block)];
                stamp.mask &= !*taken;
                *taken |= stamp.mask & hides;
                self.list[(kept - 1) % CAPACITY] = stamp;
                kept -= usize::from(stamp.mask != 0);
            }
            run.stamps.start = kept;
        }
    }

    /// Each run, with its stamps.
    pub fn runs(&self) -> impl Iterator<Item = (&Run, &[Stamp])> {
        self.runs.iter().map(|run| (run, &self.list[run.stamps.clone()]))
    }

    /// Forgets them all.
    pub fn clear(&mut self) {
        self.len = 0;
        self.runs.clear();
    }
}

/// An array built on the heap, for those too large to pass through the stack.
pub fn boxed_array<T: Clone, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].into_boxed_slice().try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}
