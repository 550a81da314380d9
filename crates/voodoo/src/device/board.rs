//! The board: its state, its memories, and when queued primitives are drawn.

use std::fmt;
use std::sync::Mutex;

use rastrum_pool::{ThreadPool, lock};
use rastrum_raster::Viewport;
use rastrum_raster::cover::Triangle;
use rastrum_raster::simd::{InstructionSet, Simd};

use crate::device::queue::Queue;
use crate::framebuffer::buffers::FrameBuffer;
use crate::setup::planes::Planes;
use crate::state::drawing::State;
use crate::state::modes::Buffer;
use crate::statistics::Statistics;
use crate::tile::program::{Program, Source};
use crate::tile::worker::Worker;
use crate::tmu::memory::TmuMemory;

/// The longest side of a screen: the board's 12.4 coordinates end here.
const MAX_SIDE: u32 = 2048;

// A queue that reaches one of these limits is drawn without waiting to be asked, which bounds its memory.
const MAX_QUEUED_TRIANGLES: usize = 1 << 14;
const MAX_QUEUED_PROGRAMS: usize = 1 << 12;
/// Texels decoded since the queue was last drawn. Its programs keep them alive.
const MAX_QUEUED_TEXELS: usize = 1 << 24;

/// A Voodoo board with two texture mapping units, two colour buffers and an aux buffer.
///
/// Primitives are queued, and are drawn by all cores when their pixels are needed.
pub struct Device {
    state: State,
    fog_table: [u8; 64],
    tmu_memories: [TmuMemory; 2],
    /// Whether the queue's last program was compiled from the current state, fog table and texture memory.
    is_program_current: bool,

    pub(super) queue: Queue,
    /// The colour buffer that the queued primitives draw into.
    pub(super) queue_target: Buffer,
    /// The count of decoded texels when the queue was last drawn.
    texels_decoded_before_queue: usize,

    pub(super) framebuffer: FrameBuffer,
    viewport: Viewport,
    /// The triangle counts, and the pixel counts that have been collected from the workers.
    pub(super) statistics: Statistics,

    pub(super) instructions: InstructionSet,
    pub(super) pool: ThreadPool,
    /// One for each thread of the pool.
    pub(super) workers: Vec<Mutex<Worker>>,
}

impl Device {
    /// A board with a black screen of this size, unless a side is not from 1 to 2,048.
    pub fn new(width: u32, height: u32) -> Option<Self> {
        Self::on_processor(width, height, 0, Simd::Auto)
    }

    /// A board like that of [`new`](Self::new), which draws with `threads` threads (0 is one a core) and with an
    /// instruction set. There is none if the processor lacks the set.
    pub fn on_processor(width: u32, height: u32, threads: usize, simd: Simd) -> Option<Self> {
        let sides = 1..=MAX_SIDE;
        if !sides.contains(&width) || !sides.contains(&height) {
            return None;
        }
        let instructions = InstructionSet::new(simd)?;
        let viewport = Viewport { width, height, multisample: false };
        let pool = ThreadPool::new(threads);
        Some(Self {
            state: State::default(),
            fog_table: [0; 64],
            tmu_memories: [TmuMemory::new(), TmuMemory::new()],
            is_program_current: false,
            queue: Queue::new(viewport, instructions),
            queue_target: Buffer::Back,
            texels_decoded_before_queue: 0,
            framebuffer: FrameBuffer::new(viewport),
            viewport,
            statistics: Statistics::default(),
            instructions,
            workers: (0..pool.threads()).map(|_| Mutex::default()).collect(),
            pool,
        })
    }

    /// The screen's width and height.
    pub fn size(&self) -> [u32; 2] {
        [self.viewport.width, self.viewport.height]
    }

    /// The drawing state.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The drawing state, to change for what is drawn next.
    pub fn state_mut(&mut self) -> &mut State {
        self.is_program_current = false;
        &mut self.state
    }

    /// Sets the amount of fog at each [`fog_distance`](crate::fog_distance). It should rise by less than 64 a step.
    pub fn set_fog_table(&mut self, table: [u8; 64]) {
        self.is_program_current = false;
        self.fog_table = table;
    }

    /// Draws all that is queued, and exchanges the front and the back buffer.
    pub fn swap(&mut self) {
        self.finish();
        self.framebuffer.swap();
    }

    /// Draws all that is queued.
    pub fn finish(&mut self) {
        self.queue.finish();
        if !self.queue.bins.is_empty() {
            self.draw_tiles();
        }
        self.queue.clear();
        self.is_program_current = false;
        self.texels_decoded_before_queue = self.texels_decoded();
    }

    /// Whether any primitive is queued.
    pub fn is_busy(&self) -> bool {
        !self.queue.planes.is_empty()
    }

    /// Draws all that is queued, and returns the counts so far.
    pub fn statistics(&mut self) -> Statistics {
        self.finish();
        for worker in &self.workers {
            self.statistics.add_pixels(std::mem::take(&mut lock(worker).statistics));
        }
        self.statistics
    }

    /// A TMU's memory and tables, to change for what is drawn next.
    pub(super) fn tmu_memory_mut(&mut self, tmu: usize) -> &mut TmuMemory {
        self.is_program_current = false;
        &mut self.tmu_memories[tmu]
    }

    /// Starts a primitive in the current state. Its triangles, which follow, all have these planes.
    #[inline]
    pub(super) fn begin_primitive(&mut self, planes: Planes) {
        if !self.is_program_current || self.queue.planes.len() >= MAX_QUEUED_TRIANGLES {
            let program = self.compile(self.state);
            self.queue.begin_draw(program);
            self.is_program_current = true;
        }
        self.queue.planes.push(planes);
    }

    /// Starts a primitive that has a `program` of its own, in place of the current state's.
    pub(super) fn begin_primitive_with(&mut self, program: Program, planes: Planes) {
        self.queue.begin_draw(program);
        self.is_program_current = false;
        self.queue.planes.push(planes);
    }

    /// Compiles `state`. The queue is drawn first if it is full, or is for another buffer or origin.
    pub(super) fn compile(&mut self, mut state: State) -> Program {
        let target = if state.target == Buffer::Front { Buffer::Front } else { Buffer::Back };
        if self.is_queue_full() || target != self.queue_target || state.origin != self.framebuffer.origin() {
            self.finish();
        }
        self.queue_target = target;
        self.framebuffer.set_origin(state.origin);
        state.clip = self.clamp_to_screen(state.clip);
        Program::new(&state, &self.fog_table, |tmu| self.tmu_memories[tmu].texture(&state.tmus[tmu]))
    }

    /// The part of a clip window that is on the screen.
    pub(super) fn clamp_to_screen(&self, [min_x, min_y, max_x, max_y]: [u16; 4]) -> [u16; 4] {
        let max_x = max_x.min(self.viewport.width as u16);
        let max_y = max_y.min(self.viewport.height as u16);
        [min_x.min(max_x), min_y.min(max_y), max_x, max_y]
    }

    /// Draws the finished bins, on all threads.
    fn draw_tiles(&mut self) {
        let Queue { bins, programs, planes, .. } = &self.queue;
        let copy_planes = |_draw, triangle: &Triangle<'_>, out: &mut Planes| {
            let index = triangle.varying(0, 0) as usize;
            *out = planes[index];
        };
        let source = Source { bins: std::slice::from_ref(bins), programs, planes: &copy_planes };
        let tiles = self.framebuffer.tiles(self.queue_target).filter(|tile| bins.listed(tile.place).next().is_some());
        self.pool.for_each(tiles, |thread, mut tile| {
            lock(&self.workers[thread]).draw(self.instructions, &source, &mut tile);
        });
    }

    fn is_queue_full(&self) -> bool {
        self.queue.planes.len() >= MAX_QUEUED_TRIANGLES
            || self.queue.programs.len() >= MAX_QUEUED_PROGRAMS
            || self.texels_decoded() - self.texels_decoded_before_queue > MAX_QUEUED_TEXELS
    }

    fn texels_decoded(&self) -> usize {
        self.tmu_memories.iter().map(TmuMemory::texels_decoded).sum()
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Device").field("size", &self.size()).finish_non_exhaustive()
    }
}
