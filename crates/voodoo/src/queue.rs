//! The triangles that have been given and not yet drawn.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::bin::{Bins, IndexPacket, ScreenCluster, Topology};
use rastrum_raster::simd::{InstructionSet, LANES, Lanes};
use rastrum_raster::{DrawState, Viewport, dispatch};

use crate::planes::Planes;
use crate::program::Program;

/// The rasteriser only covers. Its one varying is a triangle's place in [`Queue::planes`].
const COVERAGE_ONLY: DrawState = DrawState { depth_test: false, varyings: 1, ..DrawState::SOLID };

pub(crate) struct Queue {
    pub bins: Bins,
    pub programs: Vec<Program>,
    pub planes: Vec<Planes>,
    instructions: InstructionSet,
    viewport: Viewport,
    /// The x and y of each corner of the triangles that are not binned yet, and the planes of each.
    corners: [[Lanes<f32>; 2]; 3],
    numbers: Lanes<f32>,
    open: usize,
    /// For each count of them, the group that draws that many.
    groups: Vec<IndexPacket>,
    patch: ScreenCluster,
}

impl Queue {
    pub fn new(viewport: Viewport, instructions: InstructionSet) -> Self {
        let group_of = |count: u8| {
            let mut group = vec![IndexPacket::default()];
            (0..count).for_each(|lane| IndexPacket::append(&mut group, 0, &[lane, lane + 16, lane + 32]));
            group[0]
        };
        let mut queue = Self {
            bins: Bins::default(),
            programs: Vec::new(),
            planes: Vec::new(),
            instructions,
            viewport,
            corners: Default::default(),
            numbers: Lanes::default(),
            open: 0,
            groups: (0..=LANES as u8).map(group_of).collect(),
            patch: ScreenCluster::default(),
        };
        queue.clear();
        queue
    }

    /// Gives the triangles that follow a program.
    pub fn begin(&mut self, program: Program) {
        self.bin(false);
        self.programs.push(program);
    }

    /// Adds a triangle that has the last of the planes.
    #[inline]
    pub fn add(&mut self, corners: [[f32; 2]; 3]) {
        let lane = self.open % LANES;
        for ([x, y], corner) in self.corners.iter_mut().zip(corners) {
            [x[lane], y[lane]] = corner;
        }
        self.numbers[lane] = (self.planes.len() - 1) as f32;
        self.open += 1;
        if self.open == LANES {
            self.bin(false);
        }
    }

    /// Bins what is open. If it `is_last`, the bins are then ready to be drawn.
    pub fn bin(&mut self, is_last: bool) {
        dispatch!(self.instructions, simd => self.bin_with(simd, is_last));
    }

    #[simd]
    fn bin_with<S: Simd>(&mut self, simd: S, is_last: bool) {
        if self.open > 0 {
            for (corner, [x, y]) in self.corners.iter().enumerate() {
                self.patch.set_positions(corner, x.load(simd), y.load(simd), f32x16::splat(simd, 0.0));
            }
            self.bins.begin(simd, self.programs.len() as u32 - 1, COVERAGE_ONLY);
            let group = self.groups[std::mem::take(&mut self.open)];
            if let Some(rows) = self.bins.add(simd, &self.patch, Topology::Triangle, &[group]) {
                rows[0].store(0, self.numbers.load(simd));
            }
        }
        if is_last {
            self.bins.finish(simd);
        }
    }

    /// # Panics
    /// If triangles were dropped. A full queue takes a few megabytes, so that is like any small allocation failing.
    pub fn clear(&mut self) {
        self.bins.reset(self.viewport);
        self.programs.clear();
        self.planes.clear();
        assert!(!std::mem::take(&mut self.bins.out_of_memory), "triangles were dropped for want of memory");
    }
}
