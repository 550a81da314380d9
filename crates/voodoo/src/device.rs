//! The board.

use std::fmt;
use std::sync::Mutex;

use rastrum_pool::{ThreadPool, lock};
use rastrum_raster::cover::Triangle;
use rastrum_raster::simd::{InstructionSet, Simd};
use rastrum_raster::{Viewport, dispatch};
use rastrum_texels::{Chain, ncc_lookup};

use crate::planes::Planes;
use crate::program::Program;
use crate::queue::Queue;
use crate::screen::Screen;
use crate::state::codes;
use crate::tile::{Source, Target, Worker};
use crate::tmu_memory::{PALETTE, TmuMemory};
use crate::{Combine, Compare, DepthMode, Format, Function, Local, Origin, State, Vertex};

/// The board's coordinates end here.
const MOST_PIXELS: u32 = 2048;
/// More triangles, states or newly decoded texels than these are drawn without waiting to be asked.
const MOST_TRIANGLES: usize = 1 << 14;
const MOST_PROGRAMS: usize = 1 << 12;
const MOST_NEW_TEXELS: usize = 1 << 24;

codes! {
    /// One of the frame buffers. `Aux` holds depth or alpha.
    Buffer { Front, Back, Aux }
}

/// What a device has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Triangles given.
    pub triangles: u64,
    /// Those that were neither culled nor empty.
    pub triangles_drawn: u64,
    /// Pixels that primitives covered within the scissor.
    pub covered: u64,
    /// Those that failed the depth test.
    pub depth_failed: u64,
    /// Those that the chroma key then dropped.
    pub keyed: u64,
    /// Those that then failed the alpha test.
    pub alpha_failed: u64,
    /// Pixels that were cleared.
    pub cleared: u64,
}

/// A Voodoo board with two texture units, two colour buffers and an aux buffer.
///
/// Primitives wait, and are drawn by all cores when their pixels are needed.
pub struct Device {
    pub(crate) state: State,
    /// Whether the last program in the queue is that of the state.
    is_compiled: bool,
    pub(crate) queue: Queue,
    pub(crate) counts: Statistics,
    fog_table: [u8; 64],
    memories: [TmuMemory; 2],
    texels_drawn: usize,
    /// For each [`Buffer`]. Their rows count from `origin`, so that the fill rule needs no second form.
    screens: [Screen; 3],
    origin: Origin,
    /// What the queue is for.
    target: Buffer,
    viewport: Viewport,
    instructions: InstructionSet,
    pool: ThreadPool,
    workers: Vec<Mutex<Worker>>,
}

impl Device {
    /// A board with a black screen of this size, unless a side is not from 1 to 2,048.
    pub fn new(width: u32, height: u32) -> Option<Self> {
        Self::on_processor(width, height, 0, Simd::Auto)
    }

    /// The same, drawing with `threads` threads (0 is one a core) and an instruction set that the processor must have.
    pub fn on_processor(width: u32, height: u32, threads: usize, simd: Simd) -> Option<Self> {
        let instructions = InstructionSet::new(simd)
            .filter(|_| [width, height].iter().all(|side| (1..=MOST_PIXELS).contains(side)))?;
        let (viewport, pool) = (Viewport { width, height, multisample: false }, ThreadPool::new(threads));
        Some(Self {
            state: State::default(),
            is_compiled: false,
            queue: Queue::new(viewport, instructions),
            counts: Statistics::default(),
            fog_table: [0; 64],
            memories: [(); 2].map(|()| TmuMemory::new()),
            texels_drawn: 0,
            screens: [(); 3].map(|()| Screen::new(viewport)),
            origin: Origin::UpperLeft,
            target: Buffer::Back,
            viewport,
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
        self.is_compiled = false;
        &mut self.state
    }

    /// Sets the amount of fog at each [`fog_distance`](crate::fog_distance). It should rise by less than 64 a step.
    pub fn set_fog_table(&mut self, table: [u8; 64]) {
        (self.fog_table, self.is_compiled) = (table, false);
    }

    /// Stores a whole chain at `start` in unit `tmu`, which must be 0 or 1. `texels` holds every level, largest first.
    pub fn download(&mut self, tmu: usize, start: u32, chain: Chain, mut texels: &[u8]) {
        for lod in chain.lods() {
            let level = texels.split_off(..chain.host_bytes(lod).min(texels.len())).unwrap_or_default();
            self.download_rows(tmu, start, chain, lod, 0, level);
        }
    }

    /// Stores some rows of one level, from `first_row` on, unless the chain leaves that level out.
    pub fn download_rows(&mut self, tmu: usize, start: u32, chain: Chain, lod: u8, first_row: usize, rows: &[u8]) {
        if chain.holds(lod) {
            self.memory(tmu).store(start, chain, lod, first_row, rows);
        }
    }

    /// Sets the entries of a unit's palette from `first` on.
    pub fn set_palette(&mut self, tmu: usize, first: u8, colors: &[[u8; 3]]) {
        self.memory(tmu).change_table(PALETTE, |palette| {
            palette[first.into()..].iter_mut().zip(colors).for_each(|(entry, color)| *entry = *color)
        });
    }

    /// Sets a unit's first or second NCC table, from Glide's packed form.
    pub fn set_ncc_table(&mut self, tmu: usize, is_second: bool, packed: &[u32; 12]) {
        self.memory(tmu).change_table(is_second.into(), |table| *table = ncc_lookup(packed));
    }

    fn memory(&mut self, tmu: usize) -> &mut TmuMemory {
        self.is_compiled = false;
        &mut self.memories[tmu]
    }

    /// Fills the scissor with a colour and a depth, or an alpha, as far as the masks allow.
    pub fn clear(&mut self, color: [u8; 4], depth: u16) {
        let (own, constant) = (self.state, Combine { local: Local::Constant, ..Combine::new(Function::Local) });
        let mut state = State::default();
        (state.clip, state.origin, state.target, state.dither) = (own.clip, own.origin, own.target, own.dither);
        (state.writes_color, state.writes_aux, state.has_alpha_buffer) =
            (own.writes_color, own.writes_aux, own.has_alpha_buffer);
        (state.constant_color, state.color_combine, state.alpha_combine) = (color, constant, constant);
        state.depth_mode = if own.depth_mode == DepthMode::Off { DepthMode::Off } else { DepthMode::Z };
        state.depth_test = Compare::Always;
        let program = Program { is_clear: true, ..self.compile(state) };
        self.queue.begin(program);

        let [left, top, right, bottom] = self.scissor(own.clip).map(f32::from);
        let level = Vertex { ooz: depth.into(), ..Vertex::default() };
        self.queue.planes.push(Planes::new([&level; 3], [0.0; 2]));
        // One triangle around the scissor has no diagonal along which blocks are visited twice.
        self.queue.add([[left, top], [2.0 * right - left, top], [left, 2.0 * bottom - top]]);
        self.is_compiled = false;
    }

    /// Exchanges the front and the back buffer.
    pub fn swap(&mut self) {
        self.finish();
        self.screens.swap(0, 1);
    }

    /// Draws all that waits.
    pub fn finish(&mut self) {
        self.queue.bin(true);
        if !self.queue.bins.is_empty() {
            let Queue { bins, programs, planes, .. } = &self.queue;
            let planes = &|_, triangle: &Triangle<'_>, own: &mut Planes| *own = planes[triangle.varying(0, 0) as usize];
            let (source, set) = (&Source { bins: std::slice::from_ref(bins), programs, planes }, self.instructions);
            let tiles = tiles(&mut self.screens, self.target, self.viewport)
                .filter(|tile| bins.listed(tile.place).next().is_some());
            self.pool.for_each(tiles, |thread, mut tile| _ = lock(&self.workers[thread]).draw(set, source, &mut tile));
        }
        self.queue.clear();
        (self.is_compiled, self.texels_drawn) = (false, self.texels_decoded());
    }

    /// Whether any primitive waits to be drawn.
    pub fn is_busy(&self) -> bool {
        !self.queue.planes.is_empty()
    }

    /// Copies the start of row `y`, counted from the top, as 565 or as the aux buffer has it.
    pub fn read_row(&mut self, buffer: Buffer, y: u32, row: &mut [u16]) {
        if let Some((y, length)) = self.settled_row(y, row.len()) {
            self.screens[buffer as usize].read_row(y, &mut row[..length]);
        }
    }

    /// Overwrites the start of row `y`, whatever the state.
    pub fn write_row(&mut self, buffer: Buffer, y: u32, row: &[u16]) {
        if let Some((y, length)) = self.settled_row(y, row.len()) {
            self.screens[buffer as usize].write_row(y, &row[..length]);
        }
    }

    fn settled_row(&mut self, y: u32, length: usize) -> Option<(usize, usize)> {
        if self.is_busy() {
            self.finish();
        }
        let from_bottom = (self.viewport.height - 1).checked_sub(y)?;
        Some((
            if self.origin == Origin::UpperLeft { y } else { from_bottom } as usize,
            length.min(self.viewport.width as usize),
        ))
    }

    /// A colour buffer as rows of red, green, blue and alpha, top row first.
    pub fn pixels(&mut self, buffer: Buffer) -> Vec<[u8; 4]> {
        let (mut row, mut pixels) = (vec![0; self.viewport.width as usize], Vec::new());
        for y in 0..self.viewport.height {
            self.read_row(buffer, y, &mut row);
            pixels.extend(row.iter().map(|&pixel| Format::Rgb565.decode_word(pixel)));
        }
        pixels
    }

    /// Sends ready-made pixels through the scissor, the tests, fog, blending and the masks. `pixel` gives the colour
    /// and the depth, if any, at an x and a y from the state's origin.
    pub fn paint(&mut self, pixel: impl Fn(u32, u32) -> Option<([u8; 4], u16)> + Sync) {
        let mut state = self.state;
        (state.color_combine, state.alpha_combine, state.alpha_picks_local, state.depth_bias) =
            (Combine::LOCAL, Combine::LOCAL, false, 0);
        let (program, set) = (&Program { is_late: true, ..self.compile(state) }, self.instructions);
        self.finish();
        self.pool.for_each(tiles(&mut self.screens, self.target, self.viewport), |thread, mut tile| {
            dispatch!(set, simd => lock(&self.workers[thread]).paint(simd, program, &mut tile, &pixel));
        });
    }

    /// The counts so far.
    pub fn statistics(&mut self) -> Statistics {
        self.finish();
        for worker in &self.workers {
            let (total, share) = (&mut self.counts, std::mem::take(&mut lock(worker).counts));
            total.covered += share.covered;
            total.depth_failed += share.depth_failed;
            total.keyed += share.keyed;
            total.alpha_failed += share.alpha_failed;
            total.cleared += share.cleared;
        }
        self.counts
    }

    /// Starts a primitive that has these planes.
    #[inline]
    pub(crate) fn begin(&mut self, planes: Planes) {
        if !self.is_compiled || self.queue.planes.len() >= MOST_TRIANGLES {
            let program = self.compile(self.state);
            self.queue.begin(program);
            self.is_compiled = true;
        }
        self.queue.planes.push(planes);
    }

    /// The program for `state`, with the queue ready to take it.
    fn compile(&mut self, mut state: State) -> Program {
        let target = if state.target == Buffer::Front { Buffer::Front } else { Buffer::Back };
        let is_full = self.queue.planes.len() >= MOST_TRIANGLES
            || self.queue.programs.len() >= MOST_PROGRAMS
            || self.texels_decoded() - self.texels_drawn > MOST_NEW_TEXELS;
        if is_full || (target, state.origin) != (self.target, self.origin) {
            self.finish();
        }
        if state.origin != self.origin {
            self.screens.iter_mut().for_each(Screen::turn_upside_down);
        }
        (self.target, self.origin, state.clip) = (target, state.origin, self.scissor(state.clip));
        Program::new(&state, &self.fog_table, |tmu| self.memories[tmu].texture(&state.tmus[tmu]))
    }

    fn scissor(&self, [left, top, right, bottom]: [u16; 4]) -> [u16; 4] {
        let (right, bottom) = (right.min(self.viewport.width as u16), bottom.min(self.viewport.height as u16));
        [left.min(right), top.min(bottom), right, bottom]
    }

    fn texels_decoded(&self) -> usize {
        self.memories.iter().map(|memory| memory.texels_decoded).sum()
    }
}

fn tiles(
    screens: &mut [Screen; 3],
    target: Buffer,
    viewport: Viewport,
) -> impl DoubleEndedIterator<Item = Target<'_>> + Send {
    let ([colors @ .., aux], [across, _]) = (screens, viewport.tiles());
    let tiles = colors[target as usize].tiles.iter_mut().zip(&mut aux.tiles).enumerate();
    tiles.map(move |(number, (color, aux))| Target::new([number % across, number / across], color, aux))
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Device").field("size", &self.size()).finish_non_exhaustive()
    }
}
