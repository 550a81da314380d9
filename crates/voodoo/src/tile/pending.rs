//! The pixels of a tile that have been covered and wait to be shaded.

use rastrum_raster::cover::Stamps;
use rastrum_raster::simd::{LANES, boxed_array};

use crate::setup::batch::MAX_PENDING_TRIANGLES;
use crate::setup::planes::Planes;

/// Stamps in drawing order, and the planes of their triangles.
pub(super) struct Pending {
    pub stamps: Stamps,
    /// Indexed by a stamp's triangle, and measured from the tile's corner.
    pub planes: Box<[Planes; MAX_PENDING_TRIANGLES]>,
    /// How many of the planes are in use.
    pub triangles: usize,
}

impl Default for Pending {
    fn default() -> Self {
        Self { stamps: Stamps::new(MAX_PENDING_TRIANGLES + 1), planes: boxed_array(Planes::default()), triangles: 0 }
    }
}

impl Pending {
    pub fn is_empty(&self) -> bool {
        self.triangles == 0
    }

    /// Whether another packet of sixteen triangles is sure to fit.
    pub fn has_room_for_a_packet(&self) -> bool {
        self.triangles + LANES <= MAX_PENDING_TRIANGLES && self.stamps.has_room_for_a_packet()
    }

    pub fn clear(&mut self) {
        self.stamps.clear();
        self.triangles = 0;
    }
}
