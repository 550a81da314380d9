//! The triangles that have been submitted and not yet drawn.
//!
//! Glide submits one triangle at a time, and the rasteriser bins sixteen. Triangles are therefore staged, a lane each,
//! until there are sixteen or the state changes.
//!
//! Triangles arrive in the program's pixels, and are magnified here to those that are drawn.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::bin::{Bins, IndexPacket, ScreenCluster, Topology, clip_polygon};
use rastrum_raster::simd::{InstructionSet, LANES, Lanes};
use rastrum_raster::{DrawState, GUARD_BAND, Viewport, dispatch};

use crate::device::config::BufferConfig;
use crate::framebuffer::area::Area;
use crate::setup::planes::Planes;
use crate::tile::program::Program;

/// The rasteriser only finds coverage. Its one varying is a triangle's index in [`Queue::planes`].
const COVERAGE_ONLY: DrawState = DrawState { depth_test: false, varyings: 1, ..DrawState::SOLID };

/// A queue of more triangles than this is taken to cover the screen, which spares most triangles the measuring.
const MAX_MEASURED_TRIANGLES: usize = 64;

pub(super) struct Queue {
    pub bins: Bins,
    /// Indexed by the id of a draw in the bins.
    pub programs: Vec<Program>,
    /// The triangles of a planar polygon share one entry; any other triangle has its own.
    pub planes: Vec<Planes>,
    instructions: InstructionSet,
    viewport: Viewport,
    magnification: u32,
    extent: Extent,
    staged: StagedTriangles,
    /// For each count of staged triangles, the indices that draw that many from `cluster`.
    index_packets: Vec<IndexPacket>,
    /// The staged triangles as vertices: all first corners, then all second ones, then all third ones.
    cluster: ScreenCluster,
}

/// How much of the screen a queue's triangles take, so that drawing a few costs little.
#[derive(Default)]
struct Extent {
    triangles: usize,
    /// Around the measured triangles.
    area: Area,
    /// The sum of their bounding boxes.
    pixels: usize,
}

/// Triangles that are not binned yet, a lane each.
#[derive(Default)]
struct StagedTriangles {
    /// For each of the three corners.
    x: [Lanes<f32>; 3],
    y: [Lanes<f32>; 3],
    /// Indices in [`Queue::planes`], as floats because varyings are.
    planes_index: Lanes<f32>,
    count: usize,
}

impl Queue {
    pub fn new(config: BufferConfig, instructions: InstructionSet) -> Self {
        let [width, height] = config.drawn_size();
        let mut queue = Self {
            bins: Bins::default(),
            programs: Vec::new(),
            planes: Vec::new(),
            instructions,
            viewport: Viewport { width, height, multisample: false },
            magnification: config.magnification,
            extent: Extent::default(),
            staged: StagedTriangles::default(),
            index_packets: (0..=LANES as u8).map(index_packet).collect(),
            cluster: ScreenCluster::default(),
        };
        queue.clear();
        queue
    }

    /// Starts a draw: the triangles that follow use `program`.
    pub fn begin_draw(&mut self, program: Program) {
        self.bin_staged();
        self.programs.push(program);
    }

    /// Adds the planes of the triangles that follow.
    #[inline]
    pub fn push_planes(&mut self, planes: &Planes) {
        self.planes.push(*planes);
        if self.magnification > 1
            && let Some(planes) = self.planes.last_mut()
        {
            planes.magnify(self.magnification as f32);
        }
    }

    /// Adds a triangle, by the x and y of its corners. It uses the last of the [`planes`](Self::planes).
    #[inline]
    pub fn push_triangle(&mut self, corners: [[f32; 2]; 3]) {
        if self.magnification == 1 { self.stage(corners) } else { self.stage_magnified(corners) }
    }

    /// An area around the drawn pixels that the triangles may cover.
    pub fn area(&self) -> Area {
        if self.extent.triangles > MAX_MEASURED_TRIANGLES { self.screen() } else { self.extent.area }
    }

    /// A rough count of the drawn pixels that the triangles cover.
    pub fn pixels(&self) -> usize {
        if self.extent.triangles > MAX_MEASURED_TRIANGLES { self.screen().count() } else { self.extent.pixels }
    }

    /// Makes the bins complete, so that they can be drawn.
    pub fn finish(&mut self) {
        self.bin_staged();
        dispatch!(self.instructions, simd => self.bins.finish(simd));
    }

    /// Forgets everything that has been binned.
    ///
    /// # Panics
    /// If triangles were dropped. A full queue takes a few megabytes, so that is like any small allocation failing.
    pub fn clear(&mut self) {
        self.bins.reset(self.viewport);
        self.programs.clear();
        self.planes.clear();
        self.extent = Extent::default();
        assert!(!std::mem::take(&mut self.bins.out_of_memory), "triangles were dropped for want of memory");
    }

    fn screen(&self) -> Area {
        Area::whole([self.viewport.width, self.viewport.height])
    }

    #[inline(never)]
    fn stage_magnified(&mut self, corners: [[f32; 2]; 3]) {
        const LEAST: f32 = -(GUARD_BAND as f32);
        let corners = corners.map(|corner| corner.map(|coordinate| coordinate * self.magnification as f32));
        if corners.as_flattened().iter().all(|&coordinate| coordinate >= LEAST) {
            return self.stage(corners);
        }
        // Magnified, the board's least coordinates are just beyond the rasteriser's.
        let mut polygon = corners.to_vec();
        for axis in 0..2 {
            let distance = |corner: &[f32; 2]| f64::from(corner[axis] - (LEAST + 1.0));
            let lerp = |from: &[f32; 2], to: &[f32; 2], t: f64| [0, 1].map(|i| from[i] + (to[i] - from[i]) * t as f32);
            clip_polygon(&mut polygon, &mut Vec::new(), distance, lerp);
        }
        for edge in polygon.windows(2).skip(1) {
            self.stage([polygon[0], edge[0], edge[1]]);
        }
    }

    #[inline(never)]
    fn measure(&mut self, corners: [[f32; 2]; 3]) {
        let area = Area::around(corners).intersection(self.screen());
        self.extent.area = self.extent.area.union(area);
        self.extent.pixels += area.count();
    }

    #[inline]
    fn stage(&mut self, corners: [[f32; 2]; 3]) {
        self.extent.triangles += 1;
        if self.extent.triangles <= MAX_MEASURED_TRIANGLES {
            self.measure(corners);
        }
        let staged = &mut self.staged;
        let lane = staged.count % LANES;
        for (corner, [x, y]) in corners.into_iter().enumerate() {
            staged.x[corner][lane] = x;
            staged.y[corner][lane] = y;
        }
        staged.planes_index[lane] = (self.planes.len() - 1) as f32;
        staged.count += 1;
        if staged.count == LANES {
            self.bin_staged();
        }
    }

    fn bin_staged(&mut self) {
        if self.staged.count > 0 {
            dispatch!(self.instructions, simd => self.bin_staged_with(simd));
        }
    }

    #[simd]
    fn bin_staged_with<S: Simd>(&mut self, simd: S) {
        let staged = &mut self.staged;
        let depth = f32x16::splat(simd, 0.0);
        for corner in 0..3 {
            self.cluster.set_positions(corner, staged.x[corner].load(simd), staged.y[corner].load(simd), depth);
        }
        let indices = self.index_packets[std::mem::take(&mut staged.count)];
        self.bins.begin(simd, self.programs.len() as u32 - 1, COVERAGE_ONLY);
        if let Some(varyings) = self.bins.add(simd, &self.cluster, Topology::Triangle, &[indices]) {
            // Binning keeps a triangle's first corner first, so only that corner needs the index.
            varyings[0].store(0, staged.planes_index.load(simd));
        }
    }
}

/// The indices of the first `count` staged triangles.
fn index_packet(count: u8) -> IndexPacket {
    const CORNER_STRIDE: u8 = LANES as u8;
    let mut packets = vec![IndexPacket::default()];
    for lane in 0..count {
        IndexPacket::append(&mut packets, 0, &[lane, lane + CORNER_STRIDE, lane + 2 * CORNER_STRIDE]);
    }
    packets[0]
}
