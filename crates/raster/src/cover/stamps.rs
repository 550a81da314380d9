//! Stamps: the samples that have passed the depth test in a tile, and wait to be shaded.
//!
//! A stamp that passed the depth test later than another is in front of it. Walking the list backwards, with one mask
//! a block of the samples already taken, therefore leaves each opaque sample in one stamp. Every pixel is shaded once
//! whatever the order of drawing, without a visibility buffer or gathers from it.

use std::ops::Range;

use fearless_simd::{mask32x16, prelude::*};

use crate::screen::TILE_BLOCKS;
use crate::simd::lanes::LANES;
use crate::simd::memory::boxed_array;

/// The most stamps that may wait. It is a power of two, so that `% CAPACITY` is a cheap substitute for a bounds check.
const CAPACITY: usize = 1 << 14;

/// The samples of one block at which one triangle passed the depth test.
#[derive(Clone, Copy, Default)]
pub struct Stamp {
    /// Sixteen bits for each sample position, one a pixel.
    pub mask: u64,
    /// The triangle's index among those that wait to be shaded.
    pub triangle: u16,
    /// The block's index in the tile.
    pub block: u8,
}

impl Stamp {
    /// The pixels at which the stamp has this sample.
    #[inline(always)]
    pub fn sample_mask<S: Simd>(&self, simd: S, sample: usize) -> mask32x16<S> {
        mask32x16::from_bitmask(simd, self.mask >> (sample * LANES))
    }

    /// A bit for each pixel at which the stamp has any sample.
    #[inline(always)]
    pub(crate) fn pixels(&self) -> u16 {
        let halves = self.mask | self.mask >> (2 * LANES);
        (halves | halves >> LANES) as u16
    }

    /// Whether it has all four samples of each pixel at which it has any.
    #[inline(always)]
    pub(crate) fn covers_whole_pixels(&self) -> bool {
        self.mask == self.mask.rotate_left(LANES as u32)
    }

    /// Whether it has all `SAMPLES` samples of every pixel.
    #[inline(always)]
    pub(crate) fn covers_block<const SAMPLES: usize>(&self) -> bool {
        self.mask == u64::MAX >> (u64::BITS as usize - SAMPLES * LANES)
    }

    /// The part of the stamp that lies in `pixels`.
    #[inline(always)]
    pub(crate) fn within(&self, pixels: u16) -> Self {
        const EVERY_SAMPLE: u64 = 0x0001_0001_0001_0001;
        Self { mask: self.mask & (u64::from(pixels) * EVERY_SAMPLE), ..*self }
    }
}

/// Consecutive stamps of one draw.
pub struct Run {
    /// The index of the piece's [`Bins`](crate::bin::Bins), and that of the draw within them.
    pub source: (usize, usize),
    is_opaque: bool,
    stamps: Range<usize>,
}

/// The stamps of one tile, in the order in which they passed the depth test.
pub struct Stamps {
    list: Box<[Stamp; CAPACITY]>,
    /// For each stamp, the pixel centres that passed too. Only AOVs under MSAA use these: no MSAA sample is at the
    /// centre, and a [`Stamp::mask`] has no room for a fifth.
    centres: Box<[u16; CAPACITY]>,
    len: usize,
    runs: Vec<Run>,
}

/// Appends to [`Stamps`], holding their count in a register.
pub struct StampWriter<'a> {
    list: &'a mut [Stamp; CAPACITY],
    centres: &'a mut [u16; CAPACITY],
    len: usize,
}

impl StampWriter<'_> {
    /// Appends `stamp` unless it is empty. Small triangles make that unpredictable, so there is no branch.
    #[inline(always)]
    pub fn push(&mut self, stamp: Stamp) {
        self.list[self.len % CAPACITY] = stamp;
        self.len += usize::from(stamp.mask != 0);
    }

    /// Appends `stamp` and its pixel `centres`, unless both are empty.
    #[inline(always)]
    pub(crate) fn push_with_centres(&mut self, stamp: Stamp, centres: u16) {
        self.list[self.len % CAPACITY] = stamp;
        self.centres[self.len % CAPACITY] = centres;
        self.len += usize::from(stamp.mask | u64::from(centres) != 0);
    }

    /// Returns the new number of stamps, for [`Stamps::commit`].
    #[inline(always)]
    pub fn finish(self) -> usize {
        self.len
    }
}

impl Stamps {
    /// An empty list that holds up to `runs` runs without allocating.
    pub fn new(runs: usize) -> Self {
        Self { list: boxed_array(Stamp::default()), centres: boxed_array(0), len: 0, runs: Vec::with_capacity(runs) }
    }

    /// Whether a packet of triangles that each cover the whole tile would still fit.
    #[inline]
    pub fn has_room_for_a_packet(&self) -> bool {
        self.len + LANES * TILE_BLOCKS < CAPACITY
    }

    /// Starts or continues the run for a [`Run::source`]. Pass the writer's result to [`commit`](Self::commit).
    #[inline(always)]
    pub fn writer(&mut self, source: (usize, usize), is_opaque: bool) -> StampWriter<'_> {
        if self.runs.last().is_none_or(|run| run.source != source) {
            self.runs.push(Run { source, is_opaque, stamps: self.len..self.len });
        }
        StampWriter { list: &mut self.list, centres: &mut self.centres, len: self.len }
    }

    /// Keeps the stamps that a writer appended, and returns whether there were any.
    #[inline(always)]
    pub fn commit(&mut self, len: usize) -> bool {
        let has_grown = len > self.len;
        self.len = len;
        match self.runs.last_mut() {
            Some(run) if run.stamps.start < len => run.stamps.end = len,
            _ => drop(self.runs.pop()),
        }
        has_grown
    }

    /// Takes from each stamp the samples that a later opaque one has, and drops the stamps that are left empty.
    pub fn remove_hidden(&mut self) {
        self.remove_hidden_samples::<false>();
    }

    /// [`remove_hidden`](Self::remove_hidden) for stamps that were pushed with their pixel centres.
    pub(crate) fn remove_hidden_with_centres(&mut self) {
        self.remove_hidden_samples::<true>();
    }

    /// Each run, with its stamps.
    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = (&Run, &[Stamp])> {
        self.runs.iter().map(|run| (run, &self.list[run.stamps.clone()]))
    }

    /// The pixel centres of each stamp of a run, if they were pushed.
    #[inline]
    pub(crate) fn centres(&self, run: &Run) -> &[u16] {
        &self.centres[run.stamps.clone()]
    }

    /// Removes every stamp.
    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
        self.runs.clear();
    }

    #[inline(always)]
    fn remove_hidden_samples<const WITH_CENTRES: bool>(&mut self) {
        let Some(last_opaque) = self.runs.iter().rposition(|run| run.is_opaque) else { return };
        let mut taken_samples = [0_u64; TILE_BLOCKS];
        let mut taken_centres = [0_u16; TILE_BLOCKS];
        for run in self.runs[..=last_opaque].iter_mut().rev() {
            let hides = if run.is_opaque { u64::MAX } else { 0 };
            // The stamps that are kept move up to the run's end.
            let mut first_kept = run.stamps.end;
            for index in run.stamps.clone().rev() {
                let destination = (first_kept - 1) % CAPACITY;
                let mut stamp = self.list[index % CAPACITY];
                let block = usize::from(stamp.block);
                stamp.mask &= !taken_samples[block];
                taken_samples[block] |= stamp.mask & hides;
                self.list[destination] = stamp;

                let mut visible = stamp.mask;
                if WITH_CENTRES {
                    let centres = self.centres[index % CAPACITY] & !taken_centres[block];
                    taken_centres[block] |= centres & hides as u16;
                    self.centres[destination] = centres;
                    visible |= u64::from(centres);
                }
                first_kept -= usize::from(visible != 0);
            }
            run.stamps.start = first_kept;
        }
    }
}
