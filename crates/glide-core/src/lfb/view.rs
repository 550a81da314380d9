//! The memory that a lock lends when the device's own will not do: for another pixel format, for the pipeline, or
//! under magnification.
//!
//! A library cannot see stores. So a view shows the buffer's pixels, remembers what it showed, and takes whatever
//! differs for a store. It misses only a store of the very value that it showed, and so its [`Appearance`] is chosen
//! for that to change nothing, or to be unlikely.

use std::ops::Range;

use rastrum_voodoo::lfb::{Area, Lfb, lock_stride, row_from};
use rastrum_voodoo::{Buffer, Origin, State};
use zerocopy::IntoBytes;

use crate::lfb::access::{Access, CHUNK};
use crate::lfb::appearance::Appearance;
use crate::lfb::format::WriteMode;
use crate::lfb::mirror::{Mirror, Sides};

/// Stores go through the pipeline in bands of this many rows, so that two far apart do not cost all between them.
const BAND_ROWS: usize = 64;

/// How a view's stores reach the device.
#[derive(Clone, Copy)]
pub struct Route {
    pub access: Access,
    pub state: State,
}

#[derive(Default)]
pub struct View {
    /// None if stores are not looked for.
    pub route: Option<Route>,
    /// None until it is first shown.
    appearance: Option<Appearance>,
    /// Made when it is first shown, and kept until the screen closes, since programs store after unlocking.
    mirror: Option<Mirror>,
    /// Around the pixels that have changed in the device since they were shown.
    stale: Area,
}

impl View {
    pub fn address(&mut self) -> usize {
        self.mirror.as_mut().map_or(0, Mirror::address)
    }

    /// Records that an `area` of one of the device's buffers has changed.
    pub fn note_change(&mut self, buffer: Buffer, area: Area) {
        if self.appearance.is_some_and(|appearance| appearance.shows(buffer)) {
            self.stale = self.stale.union(area);
        }
    }

    /// Passes on what the program has stored in an `area`, if the view has a route.
    pub fn take_stores(&mut self, lfb: &mut Lfb<'_>, area: Area) {
        let (Some(route), Some(mirror)) = (&self.route, &mut self.mirror) else { return };
        let grid = Grid::new(lfb.size(), route.access.mode, route.access.origin);
        let area = grid.in_whole_words(area);
        if area.is_empty() {
            return;
        }
        mirror.survey(grid.span(area));
        if route.access.uses_pipeline {
            // A store that the clip window has dropped changes nothing in the device, and yet must leave the view.
            self.stale = self.stale.union(paint_stores(mirror, lfb, route, grid, area));
        } else {
            copy_stores(mirror, lfb, route, grid, area);
        }
    }

    /// Shows the device's pixels, wherever they have changed.
    pub fn show(&mut self, lfb: &mut Lfb<'_>, appearance: Appearance) {
        if self.appearance != Some(appearance) {
            self.stale = Area::whole(lfb.size());
            self.appearance = Some(appearance);
        }
        let grid = Grid::new(lfb.size(), appearance.mode, appearance.origin);
        let area = grid.in_whole_words(std::mem::take(&mut self.stale));
        if area.is_empty() {
            return;
        }
        self.take_stores(lfb, area);

        // With room for the widest mode, the memory never has to move.
        let [width, height] = lfb.size();
        let mirror = self.mirror.get_or_insert_with(|| Mirror::new(2 * lock_stride(width) * height as usize));
        mirror.survey(grid.span(area));
        for y in area.rows() {
            mirror.show(grid.words(y, area.columns()), |row| {
                for (chunk, x) in row.chunks_mut(CHUNK * grid.pixel_words).zip(area.columns().step_by(CHUNK)) {
                    appearance.show(lfb, [x, y], chunk.as_mut_bytes());
                }
            });
        }
    }
}

/// Stores each run of changed pixels, past the pipeline.
fn copy_stores(mirror: &mut Mirror, lfb: &mut Lfb<'_>, Route { access, state }: &Route, grid: Grid, area: Area) {
    let chunk_words = CHUNK * grid.pixel_words;
    for y in area.rows() {
        let words = grid.words(y, area.columns());
        if !mirror.has_stores(words.clone()) {
            continue;
        }
        let Sides { lent, shown } = mirror.sides();
        let chunks = lent[words.clone()].chunks(chunk_words).zip(shown[words.clone()].chunks(chunk_words));
        for ((lent, shown), left) in chunks.zip(area.columns().step_by(CHUNK)) {
            if lent == shown {
                continue;
            }
            let length = lent.len() / grid.pixel_words;
            let new = &mut [0; CHUNK][..length];
            let old = &mut [0; CHUNK][..length];
            access.settings.read_values(access.mode, lent.as_bytes(), new);
            access.settings.read_values(access.mode, shown.as_bytes(), old);
            for run in differing_runs(new, old) {
                access.store(lfb, state, [left + run.start, y], &new[run]);
            }
        }
        mirror.accept_stores(words);
    }
}

/// Sends the changed pixels through the pipeline, and returns an area around them.
fn paint_stores(mirror: &mut Mirror, lfb: &mut Lfb<'_>, route: &Route, grid: Grid, area: Area) -> Area {
    let Route { access, state } = route;
    let mut painted = Area::default();
    for top in area.rows().step_by(BAND_ROWS) {
        let band = (top..area.rows().end).take(BAND_ROWS);
        let stored = band.map(|y| stored_in_row(mirror, grid, y, area)).fold(Area::default(), Area::union);
        if stored.is_empty() {
            continue;
        }
        let Sides { lent, shown } = mirror.sides();
        access.paint(lfb, state, stored, |x, y| {
            let value =
                |words: &[u16]| access.settings.read_value(access.mode, words.as_bytes(), grid.row_start(y) + x);
            Some(value(lent)).filter(|&new| new != value(shown))
        });
        for y in stored.rows() {
            mirror.accept_stores(grid.words(y, stored.columns()));
        }
        painted = painted.union(stored);
    }
    painted
}

/// The part of an `area` that runs from the first store in its row `y` to the last.
fn stored_in_row(mirror: &mut Mirror, grid: Grid, y: usize, area: Area) -> Area {
    let words = grid.words(y, area.columns());
    if !mirror.has_stores(words.clone()) {
        return Area::default();
    }
    let Sides { lent, shown } = mirror.sides();
    let differences = || lent[words.clone()].iter().zip(&shown[words.clone()]).map(|(new, old)| new != old);
    let column = |word: Option<usize>| area.min[0] + (word.unwrap_or(0) / grid.pixel_words) as u32;
    let first = column(differences().position(|differs| differs));
    let last = column(differences().rposition(|differs| differs));
    grid.in_whole_words(Area { min: [first, y as u32], max: [last + 1, y as u32 + 1] })
}

/// Where a view has each pixel of the screen.
#[derive(Clone, Copy)]
struct Grid {
    size: [u32; 2],
    origin: Origin,
    /// The 16-bit words of a pixel.
    pixel_words: usize,
    /// In pixels.
    stride: usize,
}

impl Grid {
    fn new(size: [u32; 2], mode: WriteMode, origin: Origin) -> Self {
        let [width, _] = size;
        Self { size, origin, pixel_words: mode.bytes() / size_of::<u16>(), stride: lock_stride(width) }
    }

    /// How many pixels come before row `y`, counted from the top.
    #[inline]
    fn row_start(self, y: usize) -> usize {
        let [_, height] = self.size;
        row_from(self.origin, height, y) * self.stride
    }

    /// The words of some `columns` of row `y`.
    #[inline]
    fn words(self, y: usize, columns: Range<usize>) -> Range<usize> {
        let row = self.row_start(y);
        (row + columns.start) * self.pixel_words..(row + columns.end) * self.pixel_words
    }

    /// The words from the first of an `area`, which is not empty, to its last.
    fn span(self, area: Area) -> Range<usize> {
        let top = self.words(area.rows().start, area.columns());
        let bottom = self.words(area.rows().end - 1, area.columns());
        top.start.min(bottom.start)..top.end.max(bottom.end)
    }

    /// Widens an area to even columns, since a swizzle moves bytes between the two pixels of a 32-bit word.
    fn in_whole_words(self, area: Area) -> Area {
        let Area { min: [left, top], max: [right, bottom] } = area.intersection(Area::whole(self.size));
        Area { min: [left & !1, top], max: [right.next_multiple_of(2), bottom] }
    }
}

/// The runs of indices at which two slices differ.
fn differing_runs(new: &[u32], old: &[u32]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = (end..new.len()).find(|&index| new[index] != old[index])?;
        end = (start..new.len()).find(|&index| new[index] == old[index]).unwrap_or(new.len());
        Some(start..end)
    })
}
