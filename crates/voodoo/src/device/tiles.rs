//! Sharing out the tiles of a draw among the threads.

use std::sync::Mutex;

use rastrum_pool::{ThreadPool, lock};
use rastrum_raster::bin::Bins;
use rastrum_raster::cover::Triangle;

use crate::device::board::Device;
use crate::device::queue::Queue;
use crate::framebuffer::area::Area;
use crate::framebuffer::buffers::Destination;
use crate::framebuffer::target::Target;
use crate::setup::planes::Planes;
use crate::state::drawing::State;
use crate::state::modes::Buffer;
use crate::tile::lfb::LfbPixels;
use crate::tile::program::{Program, Source};
use crate::tile::worker::Worker;

/// The caller draws up to this many pixels alone, in less time than another thread would take to join in.
const MAX_PIXELS_ALONE: usize = 8192;

/// The buffer and the origin with which a state draws.
pub(super) fn destination(state: &State) -> Destination {
    let buffer = if state.target == Buffer::Front { Buffer::Front } else { Buffer::Back };
    Destination { buffer, origin: state.origin }
}

impl Device {
    /// Draws the finished bins.
    pub(super) fn draw_tiles(&mut self) {
        let Queue { bins, programs, planes, .. } = &self.queue;
        let copy_planes = |_draw, triangle: &Triangle<'_>, out: &mut Planes| {
            let index = triangle.varying(0, 0) as usize;
            *out = planes[index];
        };
        let source = Source { bins: std::slice::from_ref(bins), programs, planes: &copy_planes };
        let area = self.queue.area();
        let is_listed = |place| bins.listed(place).next().is_some();
        let touched = |place| is_listed(place).then(|| touched_pixels(bins, place));
        let tiles =
            self.framebuffer.begin_draw(self.queue_destination, area, touched).filter(|tile| is_listed(tile.place));
        share_out(&self.pool, &self.workers, self.queue.pixels(), tiles, |worker, tile| {
            worker.draw(self.instructions, &source, tile);
        });
        self.end_draw(self.queue_destination, area);
    }

    /// Sends `pixels` through a [`Program::for_lfb_writes`] whose clip window is `area`.
    pub(super) fn paint_tiles(&mut self, to: Destination, area: Area, program: &Program, pixels: LfbPixels<'_>) {
        let tiles = self.framebuffer.begin_draw(to, area, |_| Some(area));
        share_out(&self.pool, &self.workers, area.count(), tiles, |worker, tile| {
            worker.write_lfb(self.instructions, program, pixels, tile);
        });
        self.end_draw(to, area);
    }

    /// The program's pixels, counted from the top, over an area that is drawn to `destination`.
    pub(super) fn program_area(&self, destination: Destination, drawn: Area) -> Area {
        let [_, height] = self.size();
        drawn.in_cells(self.config.magnification).counted_from(destination.origin, height)
    }

    fn end_draw(&mut self, destination: Destination, drawn: Area) {
        self.framebuffer.end_draw(destination);
        let changed = self.program_area(destination, drawn);
        self.note_change(destination.buffer, changed);
        self.note_change(Buffer::Aux, changed);
    }
}

/// Has a worker `draw` each tile, on all threads if there are enough `pixels`.
fn share_out<'a>(
    pool: &ThreadPool,
    workers: &[Mutex<Worker>],
    pixels: usize,
    tiles: impl DoubleEndedIterator<Item = Target<'a>> + Send,
    draw: impl Fn(&mut Worker, &mut Target<'a>) + Sync,
) {
    if pixels > MAX_PIXELS_ALONE {
        return pool.for_each(tiles, |thread, mut tile| draw(&mut lock(&workers[thread]), &mut tile));
    }
    let mut worker = lock(&workers[0]);
    tiles.for_each(|mut tile| draw(&mut worker, &mut tile));
}

/// An area around the triangles that are listed for a tile.
fn touched_pixels(bins: &Bins, place: [usize; 2]) -> Area {
    /// Beyond this many packets, finding the area costs more than moving the whole tile does.
    const MAX_PACKETS: usize = 8;

    let mut packets = bins.listed(place);
    let mut touched = Area::default();
    for packet in packets.by_ref().take(MAX_PACKETS) {
        for (_, triangle) in packet.triangles() {
            let corners = [0, 1, 2].map(|corner| triangle.position(corner)).map(|[x, y, _]| [x, y]);
            touched = touched.union(Area::around(corners));
        }
    }
    if packets.next().is_some() { Area::of_tile(place) } else { touched }
}
