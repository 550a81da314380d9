//! The board: its state, its memories, and when queued primitives are drawn.

use std::fmt;
use std::sync::Mutex;

use rastrum_pool::{ThreadPool, lock};
use rastrum_raster::simd::{InstructionSet, Simd};

use crate::device::config::BufferConfig;
use crate::device::queue::Queue;
use crate::device::tiles::destination;
use crate::framebuffer::area::Area;
use crate::framebuffer::buffers::{Destination, FrameBuffer};
use crate::setup::planes::Planes;
use crate::state::drawing::State;
use crate::state::modes::Buffer;
use crate::statistics::Statistics;
use crate::tile::program::Program;
use crate::tile::worker::Worker;
use crate::tmu::memory::TmuMemory;

// A queue that reaches one of these limits is drawn without waiting to be asked, which bounds its memory.
const MAX_QUEUED_TRIANGLES: usize = 1 << 14;
const MAX_QUEUED_PROGRAMS: usize = 1 << 12;
/// Texels of the textures made since the queue was last drawn. Its programs keep them alive.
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
    pub(super) queue_destination: Destination,
    /// The texels of all textures that had been made when the queue was last drawn.
    texels_made_before_queue: usize,

    pub(super) framebuffer: FrameBuffer,
    pub(super) config: BufferConfig,
    /// For each [`Buffer`], an area around the program's pixels that have changed since they were last asked for.
    pub(super) changes: [Area; 3],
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
        Self::with_buffers(BufferConfig { size: [width, height], magnification: 1, color_buffers: 2 }, threads, simd)
    }

    /// A board like that of [`on_processor`](Self::on_processor), with any valid size and number of buffers.
    #[doc(hidden)]
    pub fn with_buffers(config: BufferConfig, threads: usize, simd: Simd) -> Option<Self> {
        if !config.is_valid() {
            return None;
        }
        let instructions = InstructionSet::new(simd)?;
        let pool = ThreadPool::new(threads);
        Some(Self {
            state: State::default(),
            fog_table: [0; 64],
            tmu_memories: [TmuMemory::new(), TmuMemory::new()],
            is_program_current: false,
            queue: Queue::new(config, instructions),
            queue_destination: destination(&State::default()),
            texels_made_before_queue: 0,
            framebuffer: FrameBuffer::new(config.drawn_size(), config.color_buffers),
            config,
            changes: Default::default(),
            statistics: Statistics::default(),
            instructions,
            workers: (0..pool.threads()).map(|_| Mutex::default()).collect(),
            pool,
        })
    }

    /// The screen's width and height.
    pub fn size(&self) -> [u32; 2] {
        self.config.size
    }

    /// The size and the number of the buffers.
    #[doc(hidden)]
    pub fn buffer_config(&self) -> BufferConfig {
        self.config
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
        for buffer in [Buffer::Front, Buffer::Back] {
            self.note_change(buffer, Area::whole(self.size()));
        }
    }

    /// Draws all that is queued.
    pub fn finish(&mut self) {
        self.queue.finish();
        if !self.queue.bins.is_empty() {
            self.draw_tiles();
        }
        self.queue.clear();
        self.is_program_current = false;
        self.texels_made_before_queue = self.texels_made();
    }

    /// Whether any primitive is queued.
    pub fn is_busy(&self) -> bool {
        !self.queue.planes.is_empty()
    }

    /// An area, counted from the top, around all that the queued primitives may change.
    #[doc(hidden)]
    pub fn queued_area(&self) -> Area {
        self.program_area(self.queue_destination, self.queue.area())
    }

    /// Draws all that is queued, and returns the counts so far.
    pub fn statistics(&mut self) -> Statistics {
        self.finish();
        for worker in &self.workers {
            self.statistics.add_pixels(std::mem::take(&mut lock(worker).statistics));
        }
        self.statistics.reduced(self.config.magnification)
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
            let program = self.compile_for_queue(self.state);
            self.queue.begin_draw(program);
            self.is_program_current = true;
        }
        self.queue.push_planes(&planes);
    }

    /// Starts a primitive that has a `program` of its own, in place of the current state's.
    pub(super) fn begin_primitive_with(&mut self, program: Program, planes: Planes) {
        self.queue.begin_draw(program);
        self.is_program_current = false;
        self.queue.push_planes(&planes);
    }

    /// Compiles `state` for the primitives that follow. The queue is drawn first if it is full, or is for another
    /// buffer or origin.
    pub(super) fn compile_for_queue(&mut self, state: State) -> Program {
        if self.is_queue_full() || destination(&state) != self.queue_destination {
            self.finish();
        }
        self.queue_destination = destination(&state);
        self.compile(state)
    }

    pub(super) fn compile(&mut self, mut state: State) -> Program {
        state.clip = self.clip_window(&state).magnified(self.config.magnification).to_clip();
        Program::new(&state, &self.fog_table, |tmu| self.tmu_memories[tmu].texture(&state.tmus[tmu]))
    }

    /// The part of a state's clip window that is on the screen.
    pub(super) fn clip_window(&self, state: &State) -> Area {
        Area::of_clip(state.clip).intersection(Area::whole(self.size()))
    }

    #[inline]
    pub(super) fn note_change(&mut self, buffer: Buffer, area: Area) {
        let changes = &mut self.changes[buffer as usize];
        *changes = changes.union(area);
    }

    fn is_queue_full(&self) -> bool {
        self.queue.planes.len() >= MAX_QUEUED_TRIANGLES
            || self.queue.programs.len() >= MAX_QUEUED_PROGRAMS
            || self.texels_made() - self.texels_made_before_queue > MAX_QUEUED_TEXELS
    }

    fn texels_made(&self) -> usize {
        self.tmu_memories.iter().map(TmuMemory::texels_made).sum()
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Device").field("size", &self.size()).finish_non_exhaustive()
    }
}
