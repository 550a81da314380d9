//! An image of one float a pixel, which kernels read sixteen at a time from anywhere, even beyond its edges.

use fearless_simd::{f32x16, mask32x16, prelude::*};
use rastrum_pool::ThreadPool;
use rastrum_raster::simd::LANES;

/// The value of a pixel that shows nothing, and of all beyond the image. As a depth it is farther than anything that
/// matters under either projection, and yet differences from it are finite.
pub(super) const NO_SURFACE: f32 = -1e9;

/// How many rows a thread takes at a time.
pub(super) const ROWS_PER_JOB: usize = 8;

/// The most pixels along a side of a texel.
pub(super) const MAX_STEP: usize = 4;

/// Depths or occlusions, row by row.
#[derive(Default)]
pub(super) struct FloatImage {
    values: Vec<f32>,
    width: usize,
    height: usize,
}

impl FloatImage {
    /// Sets the size, and leaves the values to be overwritten.
    pub fn resize(&mut self, width: usize, height: usize) {
        self.values.resize(width * height, NO_SURFACE);
        self.width = width;
        self.height = height;
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }

    /// Calls `fill` with each row's y and its values, on all threads.
    pub fn for_each_row(&mut self, pool: &ThreadPool, fill: &(dyn Fn(isize, &mut [f32]) + Sync)) {
        let width = self.width;
        pool.for_each(self.values.chunks_mut(width * ROWS_PER_JOB).enumerate(), |_, (job, rows)| {
            for (y, row) in (job * ROWS_PER_JOB..).zip(rows.chunks_mut(width)) {
                fill(y as isize, row);
            }
        });
    }

    /// The row at `y`, which is empty beyond the image.
    #[inline(always)]
    pub fn row(&self, y: isize) -> &[f32] {
        let y = y as usize;
        if y < self.height { &self.values[y * self.width..][..self.width] } else { &[] }
    }
}

/// Which of `values` belong to a surface.
#[inline(always)]
pub(super) fn is_surface<S: Simd>(values: f32x16<S>) -> mask32x16<S> {
    values.simd_gt(NO_SURFACE)
}

/// The sixteen values of `row` from `x` on.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, row: &[f32], x: isize) -> f32x16<S> {
    match row.get(x as usize..).and_then(<[f32]>::first_chunk) {
        Some(values) => f32x16::load_array_ref(simd, values),
        None if row.is_empty() => f32x16::splat(simd, NO_SURFACE),
        None => f32x16::load_array_ref(simd, &load_across_end(row, x)),
    }
}

#[cold]
fn load_across_end(row: &[f32], x: isize) -> [f32; LANES] {
    let mut values = [NO_SURFACE; LANES];
    let start = x.max(0);
    let end = (x + LANES as isize).min(row.len() as isize);
    if start < end {
        values[(start - x) as usize..(end - x) as usize].copy_from_slice(&row[start as usize..end as usize]);
    }
    values
}

/// Reads `step` runs of `row` from `x` on, and deals their values into as many *phases*: lane `i` of phase `p` is the
/// value at `x + i * step + p`. The step is 1, 2 or 4.
#[inline(always)]
pub(super) fn load_phases<S: Simd>(simd: S, row: &[f32], x: isize, step: usize) -> [f32x16<S>; MAX_STEP] {
    const RUN: isize = LANES as isize;
    let first = load(simd, row, x);
    if step == 1 {
        return [first; MAX_STEP];
    }
    let (even, odd) = first.deinterleave(load(simd, row, x + RUN));
    if step == 2 {
        return [even, odd, even, odd];
    }
    let (later_even, later_odd) = load(simd, row, x + 2 * RUN).deinterleave(load(simd, row, x + 3 * RUN));
    let (phase_0, phase_2) = even.deinterleave(later_even);
    let (phase_1, phase_3) = odd.deinterleave(later_odd);
    [phase_0, phase_1, phase_2, phase_3]
}

/// The inverse of [`load_phases`], to the start of `row`. What lies beyond its end is dropped.
#[inline(always)]
pub(super) fn store_phases<S: Simd>(phases: [f32x16<S>; MAX_STEP], step: usize, row: &mut [f32]) {
    let runs = match step {
        1 => phases,
        2 => {
            let (first, second) = phases[0].interleave(phases[1]);
            [first, second, first, second]
        }
        _ => {
            let (even, later_even) = phases[0].interleave(phases[2]);
            let (odd, later_odd) = phases[1].interleave(phases[3]);
            let (first, second) = even.interleave(odd);
            let (third, fourth) = later_even.interleave(later_odd);
            [first, second, third, fourth]
        }
    };
    for (stored, run) in row.chunks_mut(LANES).zip(&runs[..step]) {
        match stored.as_mut_array() {
            Some(whole) => *whole = run.to_array(),
            None => stored.copy_from_slice(&run.as_slice()[..stored.len()]),
        }
    }
}
