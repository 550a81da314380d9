//! A packet's edges and planes, sixteen triangles at once, measured from the centre of a tile's first pixel.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::bin::bins::Packet;
use crate::screen::{
    BLOCK, HALF_PIXEL, SAFELY_32_BITS, SUBPIXEL_BITS, SUBPIXELS, TILE, Viewport, doubled_area, float, sample_offset,
};
use crate::simd::lanes::Lanes;

/// Where sixteen triangles are. Sample `s` of pixel (x, y) is inside when, for all three edges,
/// `step_x * x + step_y * y > threshold[s]`.
pub(crate) struct Edges<const SAMPLES: usize> {
    pub step_x: [Lanes<i32>; 3],
    pub step_y: [Lanes<i32>; 3],
    pub threshold: [[Lanes<i32>; 3]; SAMPLES],
    /// The first and last column of blocks, then the first and last row.
    pub blocks: [Lanes<i32>; 4],
}

/// A value that is linear on screen, for each of sixteen triangles.
#[derive(Clone, Copy, Default)]
pub(crate) struct Planes {
    step_x: Lanes<f32>,
    step_y: Lanes<f32>,
    start: Lanes<f32>,
}

/// One triangle's plane, in every lane.
#[derive(Clone, Copy)]
pub(crate) struct Plane<S: Simd>([f32x16<S>; 3]);

impl Planes {
    #[inline(always)]
    fn new<S: Simd>([step_x, step_y, start]: [f32x16<S>; 3]) -> Self {
        Self { step_x: step_x.into(), step_y: step_y.into(), start: start.into() }
    }

    #[inline(always)]
    pub fn of<S: Simd>(&self, simd: S, lane: usize) -> Plane<S> {
        Plane([self.step_x.splat(simd, lane), self.step_y.splat(simd, lane), self.start.splat(simd, lane)])
    }
}

impl<S: Simd> Plane<S> {
    #[inline(always)]
    pub fn simd(self) -> S {
        self.0[0].simd
    }

    /// The value at pixel centres.
    #[inline(always)]
    pub fn at(self, [x, y]: [f32x16<S>; 2]) -> f32x16<S> {
        self.0[0] * x + (self.0[1] * y + self.0[2])
    }

    /// The value at one of `N` samples, given that at the pixel centres.
    #[inline(always)]
    pub fn at_sample<const N: usize>(self, centre: f32x16<S>, sample: usize) -> f32x16<S> {
        let [x, y] = sample_offset::<N>(sample);
        let (x, y) = (x as f32 / SUBPIXELS as f32, y as f32 / SUBPIXELS as f32);
        if N == 1 { centre } else { centre + (self.0[0] * x + self.0[1] * y) }
    }
}

/// What shading needs to know of sixteen triangles.
#[derive(Clone, Copy, Default)]
pub(crate) struct Surfaces {
    pub depth: Planes,
    /// The weights of corners 1 and 2; under perspective, times depth.
    pub weights: [Planes; 2],
    pub corners: Lanes<i32>,
    pub first_row: Lanes<i32>,
}

impl<const SAMPLES: usize> Edges<SAMPLES> {
    /// Sets up `packet` for the tile whose first pixel is `origin`.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, packet: &Packet, viewport: &Viewport, origin: [i32; 2]) -> Self {
        let (x, y) = (packet.coordinates(simd, 0), packet.coordinates(simd, 1));
        let blank = [Lanes::default(); 3];
        let mut edges = Self { step_x: blank, step_y: blank, threshold: [blank; SAMPLES], blocks: Default::default() };
        for corner in 0..3 {
            let edge = Edge::opposite(corner, x, y, origin);
            (edges.step_x[corner], edges.step_y[corner]) = (edge.a.into(), edge.b.into());
            for sample in 0..SAMPLES {
                edges.threshold[sample][corner] = edge.threshold(sample_offset::<SAMPLES>(sample)).into();
            }
        }
        for (axis, corners) in [(0, x), (1, y)] {
            let [first, last] = viewport.pixel_span(axis, corners);
            edges.blocks[2 * axis] = ((first - origin[axis]).max(0) >> BLOCK.ilog2()).into();
            edges.blocks[2 * axis + 1] = ((last - origin[axis]).min(TILE as i32 - 1) >> BLOCK.ilog2()).into();
        }
        edges
    }
}

impl Surfaces {
    /// One triangle's depth and weights.
    #[inline(always)]
    pub fn planes<S: Simd>(&self, simd: S, lane: usize) -> [Plane<S>; 3] {
        [self.depth.of(simd, lane), self.weights[0].of(simd, lane), self.weights[1].of(simd, lane)]
    }

    /// Sets up `packet` for the tile whose first pixel is `origin`.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, packet: &Packet, perspective: bool, origin: [i32; 2]) -> Self {
        let (x, y) = (packet.coordinates(simd, 0), packet.coordinates(simd, 1));
        let depth = packet.coordinates(simd, 2);
        let per_area = f32x16::splat(simd, 1.0) / doubled_area(x, y);
        let mut weights = [[per_area; 3]; 3];
        let mut weighted = weights;
        for corner in 0..3 {
            let edge = Edge::opposite(corner, x, y, origin);
            let (a, b) = (float(edge.a), float(edge.b));
            let plane = [a * SUBPIXELS as f32, b * SUBPIXELS as f32, a * float(edge.dx) + b * float(edge.dy)];
            for term in 0..3 {
                weights[corner][term] = plane[term] * per_area;
                weighted[corner][term] = weights[corner][term] * depth[corner].bitcast::<f32x16<S>>();
            }
        }

        // Depth is measured from the least of the three. No term is then negative inside the triangle, so a floor
        // that reaches the near plane keeps its precision far away, and a small or level triangle keeps all of it.
        let depth = [depth[0].bitcast::<f32x16<S>>(), depth[1].bitcast(), depth[2].bitcast()];
        let least = depth[0].min(depth[1]).min(depth[2]);
        let rise = [depth[0] - least, depth[1] - least, depth[2] - least];
        let mut plane = weights[0];
        for term in 0..3 {
            plane[term] = weights[0][term] * rise[0] + weights[1][term] * rise[1] + weights[2][term] * rise[2];
        }
        plane[2] += least;

        let weights = if perspective { weighted } else { weights };
        Self {
            depth: Planes::new(plane),
            weights: [Planes::new(weights[1]), Planes::new(weights[2])],
            corners: *packet.corners(),
            first_row: *packet.first_row(),
        }
    }
}

/// The function `a * dx + b * dy` of the way (dx, dy) from an edge's start, positive on the triangle's side.
/// All are in subpixels, and the way leads to the centre of the tile's first pixel.
struct Edge<S: Simd> {
    a: i32x16<S>,
    b: i32x16<S>,
    dx: i32x16<S>,
    dy: i32x16<S>,
}

impl<S: Simd> Edge<S> {
    #[inline(always)]
    fn opposite(corner: usize, x: [i32x16<S>; 3], y: [i32x16<S>; 3], origin: [i32; 2]) -> Self {
        let (from, to) = ((corner + 1) % 3, (corner + 2) % 3);
        let (centre_x, centre_y) = (origin[0] * SUBPIXELS + HALF_PIXEL, origin[1] * SUBPIXELS + HALF_PIXEL);
        Self { a: y[from] - y[to], b: x[to] - x[from], dx: -x[from] + centre_x, dy: -y[from] + centre_y }
    }

    /// See [`Edges`]. From pixel to pixel the function changes by multiples of 256, so dropping its low 8 bits leaves
    /// the test exact; and a value beyond 2^30 means that the edge misses the tile, so it may be clamped.
    #[inline(always)]
    fn threshold(&self, [offset_x, offset_y]: [i32; 2]) -> i32x16<S> {
        let Self { a, b, .. } = *self;
        let (dx, dy) = (self.dx + offset_x, self.dy + offset_y);
        let (pixels_x, pixels_y) = ((dx + HALF_PIXEL) >> SUBPIXEL_BITS, (dy + HALF_PIXEL) >> SUBPIXEL_BITS);
        let fraction = a * (dx - (pixels_x << SUBPIXEL_BITS)) + b * (dy - (pixels_y << SUBPIXEL_BITS));
        let top_or_left = a.simd_gt(0) | (a.simd_eq(0) & b.simd_gt(0));
        let wrapped = a * pixels_x + b * pixels_y + (top_or_left.select(fraction, fraction - 1) >> SUBPIXEL_BITS);

        let estimate = float(a) * float(pixels_x) + float(b) * float(pixels_y);
        let clamped = f32x16::splat(a.simd, SAFELY_32_BITS).copysign(estimate).to_int();
        !estimate.abs().simd_lt(SAFELY_32_BITS).select(wrapped, clamped)
    }
}
