//! A board's buffers, by their names.

use rastrum_raster::TILE;

use crate::framebuffer::area::Area;
use crate::framebuffer::surface::Surface;
use crate::framebuffer::target::Target;
use crate::state::modes::{Buffer, Origin};

/// Where some primitives are drawn.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Destination {
    /// The front or the back buffer.
    pub buffer: Buffer,
    pub origin: Origin,
}

/// The colour buffers and the aux buffer.
pub(crate) struct FrameBuffer {
    /// The front buffer, the back buffer and any third, in the order in which swaps display them.
    colors: Vec<Surface>,
    aux: Surface,
}

impl FrameBuffer {
    /// Buffers of zeroes.
    pub fn new(size: [u32; 2], color_buffers: usize) -> Self {
        Self { colors: (0..color_buffers).map(|_| Surface::new(size)).collect(), aux: Surface::new(size) }
    }

    #[inline]
    pub fn surface(&mut self, buffer: Buffer) -> &mut Surface {
        match buffer {
            Buffer::Front | Buffer::Back => &mut self.colors[buffer as usize],
            Buffer::Aux => &mut self.aux,
        }
    }

    /// Displays the back buffer. The front buffer goes to the end of the line.
    pub fn swap(&mut self) {
        for next in 1..self.colors.len() {
            let (earlier, later) = self.colors.split_at_mut(next);
            earlier[next - 1].exchange(&mut later[0]);
        }
    }

    /// Returns the tiles under an `area` of the destination, each with the aux buffer's. Drawing may change only the
    /// pixels that `touched` gives for a tile's column and row, and [`end_draw`](Self::end_draw) must follow it.
    pub fn begin_draw(
        &mut self,
        Destination { buffer, origin }: Destination,
        area: Area,
        touched: impl Fn([usize; 2]) -> Option<Area>,
    ) -> impl DoubleEndedIterator<Item = Target<'_>> + Send {
        let places = area.in_cells(TILE as u32);
        let color = &mut self.colors[buffer as usize];
        color.begin_draw(origin, places, &touched);
        self.aux.begin_draw(origin, places, &touched);

        let tile_rows = color.tiles.rows_mut(places.rows()).zip(self.aux.tiles.rows_mut(places.rows()));
        tile_rows.zip(places.rows()).flat_map(move |((color, aux), row)| {
            let tiles = color[places.columns()].iter_mut().zip(&mut aux[places.columns()]);
            tiles.zip(places.columns()).map(move |((color, aux), column)| Target::new([column, row], color, aux))
        })
    }

    pub fn end_draw(&mut self, destination: Destination) {
        self.surface(destination.buffer).end_draw();
        self.aux.end_draw();
    }
}
