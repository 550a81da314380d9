//! Where faces are neighbours, and how those places are shared among threads.
//!
//! A *site* is a position, whichever vertices are there, and has the number of the first of them. A *band* is a range of
//! sites. One thread finds all the normals of a band, from its faces in the mesh's order, so that no sum depends on the
//! number of threads. A face that reaches into several bands is measured in each.

use std::ops::Range;

use glam::Vec3;
use rastrum_pool::ThreadPool;

use crate::buckets::{Buckets, Keyed};
use crate::geometry::polygons::Polygons;
use crate::geometry::weld::{PositionBits, first_occurrences};

/// A band has two to this power sites or more. Its corners then take about as much as an L2 cache.
const MIN_BAND_BITS: u32 = 13;
/// Bands are widened until a corner is measured at most this often in the mean, which keeps vast polygons linear.
const MAX_MEASUREMENTS: usize = 8;

/// The site of each vertex. By default each has one of its own.
#[derive(Default)]
pub(super) struct Sites {
    /// Empty if no two vertices share a site.
    of_vertex: Vec<u32>,
}

impl Sites {
    /// Gives one site to the vertices that have exactly the same position.
    pub fn find(positions: &[Vec3], pool: &ThreadPool) -> Self {
        // Adding zero turns -0 into +0.
        let firsts = first_occurrences(pool, positions, |&position| PositionBits::from(position + Vec3::ZERO));
        Self { of_vertex: firsts.unwrap_or_default() }
    }

    /// The site at which `vertex` lies.
    #[inline]
    pub fn of(&self, vertex: u32) -> u32 {
        self.of_vertex.get(vertex as usize).copied().unwrap_or(vertex)
    }

    /// Gives each vertex the normal that its site has among `normals`.
    pub fn spread(&self, normals: &mut [Vec3]) {
        for (vertex, &site) in self.of_vertex.iter().enumerate() {
            normals[vertex] = normals[site as usize];
        }
    }
}

/// The faces that have a corner in each band.
pub(super) struct Bands {
    bits: u32,
    faces: Buckets,
}

impl Bands {
    pub fn new(polygons: &Polygons, vertex_count: usize, sites: &Sites, pool: &ThreadPool) -> Self {
        let bits = band_bits(polygons, vertex_count);
        let list = |range: Range<usize>, entries: &mut Vec<Keyed>| {
            // Some faces are in two bands.
            entries.reserve(range.len() * 3 / 2);
            for index in range {
                let vertices = polygons.get(index).corners;
                if vertices.len() < 3 {
                    continue;
                }
                let mut last_band = None;
                for &vertex in vertices {
                    let band = sites.of(vertex) >> bits;
                    if last_band.replace(band) != Some(band) {
                        entries.push(Keyed { key: band, index: index as u32 });
                    }
                }
            }
        };
        Self { bits, faces: Buckets::sort(pool, polygons.len(), vertex_count.div_ceil(1 << bits), 0, &list) }
    }

    /// How many sites each band but the last has.
    pub fn width(&self) -> usize {
        1 << self.bits
    }

    /// The indices of a band's faces among the mesh's polygons, in rising order.
    pub fn faces_of(&self, band: usize) -> Vec<u32> {
        let mut entries = self.faces.entries_of(band);
        entries.dedup();
        entries.into_iter().map(|entry| entry.index).collect()
    }
}

fn band_bits(polygons: &Polygons, vertex_count: usize) -> u32 {
    if polygons.shared_size().is_some_and(|size| size <= MAX_MEASUREMENTS) {
        return MIN_BAND_BITS;
    }
    let is_wide_enough = |bits: &u32| {
        let band_count = vertex_count.div_ceil(1 << bits) as u64;
        let sizes = polygons.iter().map(|polygon| polygon.corners.len() as u64);
        let measurements: u64 = sizes.map(|size| size * size.min(band_count)).sum();
        measurements <= MAX_MEASUREMENTS as u64 * polygons.corners().len() as u64
    };
    (MIN_BAND_BITS..u32::BITS).find(is_wide_enough).expect("a few bands are always wide enough")
}
