//! Plane set-up: the equations of depth and of the barycentrics of a packet's triangles within one tile.

use fearless_simd::{f32x16, prelude::*};

use crate::bin::packet::{Packet, load_corners};
use crate::cover::edges::EdgeFunction;
use crate::cover::stamps::Stamp;
use crate::screen::{SUBPIXELS, TileOrigin, doubled_area, sample_offset};
use crate::simd::lanes::{LANES, Lanes, to_float};

/// In each lane, a value that is linear on screen: `step_x * x + step_y * y + start` at the tile's pixel (x, y).
#[derive(Clone, Copy)]
pub(crate) struct Plane<S: Simd> {
    step_x: f32x16<S>,
    step_y: f32x16<S>,
    start: f32x16<S>,
}

impl<S: Simd> Plane<S> {
    /// The value at the centres of these pixels.
    #[inline(always)]
    pub fn at(self, [x, y]: [f32x16<S>; 2]) -> f32x16<S> {
        self.step_x * x + (self.step_y * y + self.start)
    }

    /// The value at one of the pixels' `SAMPLES` samples, given that at their centres.
    #[inline(always)]
    pub fn at_sample<const SAMPLES: usize>(self, at_centre: f32x16<S>, sample: usize) -> f32x16<S> {
        if SAMPLES == 1 {
            return at_centre;
        }
        let [offset_x, offset_y] = sample_offset::<SAMPLES>(sample);
        let x = offset_x as f32 / SUBPIXELS as f32;
        let y = offset_y as f32 / SUBPIXELS as f32;
        at_centre + (self.step_x * x + self.step_y * y)
    }

    /// The screen-space barycentric of the corner opposite `edge`.
    #[inline(always)]
    fn barycentric(edge: EdgeFunction<S>, inverse_doubled_area: f32x16<S>) -> Self {
        let a = to_float(edge.a);
        let b = to_float(edge.b);
        let start = a * to_float(edge.dx) + b * to_float(edge.dy);
        Self { step_x: a * SUBPIXELS as f32, step_y: b * SUBPIXELS as f32, start }.times(inverse_doubled_area)
    }

    #[inline(always)]
    fn times(self, factor: f32x16<S>) -> Self {
        Self { step_x: self.step_x * factor, step_y: self.step_y * factor, start: self.start * factor }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self { step_x: self.step_x + other.step_x, step_y: self.step_y + other.step_y, start: self.start + other.start }
    }

    #[inline(always)]
    fn store(self) -> StoredPlanes {
        StoredPlanes { step_x: self.step_x.into(), step_y: self.step_y.into(), start: self.start.into() }
    }
}

/// A [`Plane`] for each of sixteen triangles, in memory.
#[derive(Clone, Copy, Default)]
pub(crate) struct StoredPlanes {
    step_x: Lanes<f32>,
    step_y: Lanes<f32>,
    start: Lanes<f32>,
}

impl StoredPlanes {
    /// Each triangle's plane, in its own lane.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Plane<S> {
        Plane { step_x: self.step_x.load(simd), step_y: self.step_y.load(simd), start: self.start.load(simd) }
    }

    /// One triangle's plane, in every lane.
    #[inline(always)]
    pub fn splat<S: Simd>(&self, simd: S, lane: usize) -> Plane<S> {
        Plane {
            step_x: self.step_x.splat(simd, lane),
            step_y: self.step_y.splat(simd, lane),
            start: self.start.splat(simd, lane),
        }
    }
}

/// What the depth test and shading need to know of a packet's triangles.
#[derive(Clone, Copy, Default)]
pub(crate) struct PacketPlanes {
    pub depth: StoredPlanes,
    /// The barycentrics of corners 1 and 2; under perspective, divided by w.
    pub barycentrics: [StoredPlanes; 2],
    /// A copy of [`Packet::index_words`].
    pub index_words: Lanes<i32>,
    /// A copy of [`Packet::first_rows`].
    pub first_rows: Lanes<i32>,
}

impl PacketPlanes {
    /// Sets up `packet` for the tile at `origin`.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, packet: &Packet, perspective: bool, origin: TileOrigin) -> Self {
        let x = load_corners(simd, &packet.x);
        let y = load_corners(simd, &packet.y);
        let [z0, z1, z2] = load_corners(simd, &packet.depth);
        let [z0, z1, z2]: [f32x16<S>; 3] = [z0.bitcast(), z1.bitcast(), z2.bitcast()];

        let inverse_doubled_area = f32x16::splat(simd, 1.0) / doubled_area(x, y);
        let b0 = Plane::barycentric(EdgeFunction::opposite(0, x, y, origin), inverse_doubled_area);
        let b1 = Plane::barycentric(EdgeFunction::opposite(1, x, y, origin), inverse_doubled_area);
        let b2 = Plane::barycentric(EdgeFunction::opposite(2, x, y, origin), inverse_doubled_area);

        // Depth is measured from the least of the three. No term is then negative inside the triangle, so a floor
        // that reaches the near plane keeps its precision far away, and a small or level triangle keeps all of it.
        let least = z0.min(z1).min(z2);
        let mut depth = b0.times(z0 - least).plus(b1.times(z1 - least)).plus(b2.times(z2 - least));
        depth.start += least;

        let [b1, b2] = if perspective { [b1.times(z1), b2.times(z2)] } else { [b1, b2] };
        Self {
            depth: depth.store(),
            barycentrics: [b1.store(), b2.store()],
            index_words: packet.index_words,
            first_rows: packet.first_rows,
        }
    }
}

/// Finds a stamp's triangle among the packets that wait to be shaded: returns its packet and its lane.
#[inline(always)]
pub(crate) fn triangle_of<'a>(packets: &'a [PacketPlanes], stamp: &Stamp) -> (&'a PacketPlanes, usize) {
    let triangle = usize::from(stamp.triangle);
    (&packets[triangle / LANES], triangle % LANES)
}

/// The depth plane of a stamp's triangle, in every lane.
#[inline(always)]
pub(crate) fn depth_plane_of<S: Simd>(simd: S, packets: &[PacketPlanes], stamp: &Stamp) -> Plane<S> {
    let (packet, lane) = triangle_of(packets, stamp);
    packet.depth.splat(simd, lane)
}
