//! Rectangles of pixels.

use std::ops::Range;

use rastrum_raster::TILE;

use crate::state::modes::Origin;

/// A rectangle of pixels, or of tiles. Its two maxima are outside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    /// The least x and y.
    pub min: [u32; 2],
    /// The x and y after the greatest.
    pub max: [u32; 2],
}

impl Area {
    /// The area of a width and a height, from a `corner`.
    #[inline]
    pub fn new(corner: [u32; 2], [width, height]: [u32; 2]) -> Self {
        let [x, y] = corner;
        Self { min: corner, max: [x.saturating_add(width), y.saturating_add(height)] }
    }

    /// The whole of a screen of this width and height.
    #[inline]
    pub fn whole(size: [u32; 2]) -> Self {
        Self { min: [0; 2], max: size }
    }

    /// The pixels of the tile at a column and row.
    pub(crate) fn of_tile(place: [usize; 2]) -> Self {
        Self::new(place.map(|tiles| (tiles * TILE) as u32), [TILE as u32; 2])
    }

    /// The pixels of a [clip window](crate::State::clip).
    pub(crate) fn of_clip(clip: [u16; 4]) -> Self {
        let [min_x, min_y, max_x, max_y] = clip.map(u32::from);
        Self { min: [min_x, min_y], max: [max_x, max_y] }
    }

    /// An area that holds every pixel that a triangle can cover, given its corners' x and y.
    pub(crate) fn around([a, b, c]: [[f32; 2]; 3]) -> Self {
        Self {
            min: [0, 1].map(|axis| a[axis].min(b[axis]).min(c[axis]) as u32),
            max: [0, 1].map(|axis| (a[axis].max(b[axis]).max(c[axis]) + 0.5) as u32),
        }
    }

    /// The area, which must be on a screen, as a [clip window](crate::State::clip).
    pub(crate) fn to_clip(self) -> [u16; 4] {
        [self.min[0], self.min[1], self.max[0], self.max[1]].map(|side| side as u16)
    }

    /// Every x.
    #[inline]
    pub fn columns(self) -> Range<usize> {
        self.min[0] as usize..self.max[0] as usize
    }

    /// Every y.
    #[inline]
    pub fn rows(self) -> Range<usize> {
        self.min[1] as usize..self.max[1] as usize
    }

    /// How many pixels it has.
    #[inline]
    pub fn count(self) -> usize {
        self.columns().len() * self.rows().len()
    }

    /// Whether it has no pixel.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.columns().is_empty() || self.rows().is_empty()
    }

    /// The least area that holds both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        if self.is_empty() {
            return other;
        }
        if other.is_empty() {
            return self;
        }
        Self {
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    /// The pixels that are in both. If there are none, it is the default area.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        let common = Self {
            min: [0, 1].map(|axis| self.min[axis].max(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].min(other.max[axis])),
        };
        if common.is_empty() { Self::default() } else { common }
    }

    /// From rows that count from the top to rows that count from `origin`, or back. The area must be on a screen of
    /// this `height`.
    pub fn counted_from(self, origin: Origin, height: u32) -> Self {
        match origin {
            Origin::UpperLeft => self,
            Origin::LowerLeft => {
                Self { min: [self.min[0], height - self.max[1]], max: [self.max[0], height - self.min[1]] }
            }
        }
    }

    /// The area in pixels that are `factor` times smaller.
    pub fn magnified(self, factor: u32) -> Self {
        Self { min: self.min.map(|side| side * factor), max: self.max.map(|side| side * factor) }
    }

    /// The cells of `side` by `side` pixels that the area touches.
    pub fn in_cells(self, side: u32) -> Self {
        Self { min: self.min.map(|min| min / side), max: self.max.map(|max| max.div_ceil(side)) }
    }
}

/// From a row that counts from the top to one that counts from `origin`, or back, on a screen of this `height`.
#[inline]
pub fn row_from(origin: Origin, height: u32, y: usize) -> usize {
    match origin {
        Origin::UpperLeft => y,
        Origin::LowerLeft => height as usize - 1 - y,
    }
}
