//! A picture with ever more blurred copies of itself, each half the size of the last, as frosted glass needs.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_pool::ThreadPool;
use rastrum_raster::dispatch;
use rastrum_raster::simd::{Grid, InstructionSet, LANES, Rgba8x16};

use crate::math::vector::{clamp_to, lerp, one_minus, saturate};

/// How many rows of a level a thread makes at a time.
const ROWS_PER_JOB: usize = 16;

/// The tent filter's weights along either axis. A box filter would show as squares in frosted glass.
const TENT: [f32; 4] = [1.0, 3.0, 3.0, 1.0];
const TENT_VOLUME: f32 = 64.0;

/// A picture and its blurred levels. Its memory is reused from frame to frame.
#[derive(Default)]
pub(super) struct BlurPyramid {
    /// Every level, largest first, as packed sRGB pixels with straight alpha.
    texels: Vec<i32>,
    levels: Vec<Level>,
    /// The level of detail of a blur of 1, which leaves one texel.
    full_blur: f32,
}

#[derive(Clone, Copy)]
struct Level {
    start: usize,
    width: usize,
    height: usize,
}

impl BlurPyramid {
    /// Starts a picture that will be sampled with at most `max_blur`, and returns the pixels to draw it into.
    pub fn begin(&mut self, width: usize, height: usize, max_blur: f32) -> &mut [[u8; 4]] {
        let largest = Level { start: 0, width, height };
        self.levels.clear();
        self.levels.extend(std::iter::successors(Some(largest), Level::next));
        self.full_blur = (self.levels.len() - 1) as f32;
        self.levels.truncate((max_blur.min(1.0) * self.full_blur).ceil() as usize + 1);
        // A bilinear tap at the last texel reads a row and a texel further, with no weight.
        let smallest = self.levels[self.levels.len() - 1];
        self.texels.resize(smallest.end() + largest.width + 1, 0);
        bytemuck::cast_slice_mut(&mut self.texels[..largest.end()])
    }

    /// Makes the blurred levels of the picture that has been drawn.
    pub fn build(&mut self, pool: &ThreadPool, instructions: InstructionSet) {
        for &[larger, smaller] in self.levels.array_windows() {
            let (source, rest) = self.texels.split_at_mut(smaller.start);
            let source = &source[larger.start..];
            let bands = rest[..smaller.width * smaller.height].chunks_mut(smaller.width * ROWS_PER_JOB);
            pool.for_each(bands.enumerate(), |_, (job, band)| {
                for (y, row) in (job * ROWS_PER_JOB..).zip(band.chunks_mut(smaller.width)) {
                    dispatch!(instructions, simd => halve_row(simd, larger.rows_under(source, y), row));
                }
            });
        }
    }

    /// The trilinear sample at `x` and `y` in pixels: the squares of red, green and blue, and alpha.
    #[inline(never)]
    #[simd]
    pub fn sample<S: Simd>(&self, simd: S, [x, y]: [f32x16<S>; 2], blur: f32x16<S>) -> [f32x16<S>; 4] {
        let lod = (saturate(blur) * self.full_blur).min((self.levels.len() - 1) as f32);
        let finest = lod.to_int::<i32x16<S>>().reduce_min() as usize;
        let coarsest = lod.ceil().to_int::<i32x16<S>>().reduce_max() as usize;

        let mut sum = [f32x16::splat(simd, 0.0); 4];
        for level in finest..coarsest + 1 {
            let weight = saturate(one_minus((lod - level as f32).abs()));
            let to_texels = 1.0 / (1 << level) as f32;
            let texel = self.levels[level].bilinear(&self.texels, x * to_texels, y * to_texels);
            for (sum, channel) in sum.iter_mut().zip(texel) {
                *sum += channel * weight;
            }
        }
        sum
    }
}

impl Level {
    fn end(&self) -> usize {
        self.start + self.width * self.height
    }

    /// The next smaller level, unless this is one texel.
    fn next(&self) -> Option<Self> {
        let halved = Self { start: self.end(), width: self.width.div_ceil(2), height: self.height.div_ceil(2) };
        (self.width > 1 || self.height > 1).then_some(halved)
    }

    /// The four rows of this level's `texels` that row `y` of the next smaller level is made from.
    fn rows_under<'a>(&self, texels: &'a [i32], y: usize) -> [&'a [i32]; 4] {
        std::array::from_fn(|down| {
            let row = (2 * y + down).saturating_sub(1).min(self.height - 1);
            &texels[row * self.width..][..self.width]
        })
    }

    /// The squares of red, green and blue, and alpha, at `x` and `y` in texels. Edges are clamped.
    #[inline(always)]
    fn bilinear<S: Simd>(&self, texels: &[i32], x: f32x16<S>, y: f32x16<S>) -> [f32x16<S>; 4] {
        let x = clamp_to(x - 0.5, (self.width - 1) as f32);
        let y = clamp_to(y - 0.5, (self.height - 1) as f32);
        let grid = Grid { cells: &texels[self.start..], stride: self.width as u32 };
        let [a, b, c, d] = grid.squares(x.to_int(), y.to_int());
        if are_alike(a, [b, c, d]) {
            return unpack_squares(a);
        }
        let [a, b, c, d] = [unpack_squares(a), unpack_squares(b), unpack_squares(c), unpack_squares(d)];
        let mut filtered = a;
        for (channel, value) in filtered.iter_mut().enumerate() {
            let top = lerp(a[channel], b[channel], x - x.floor());
            let bottom = lerp(c[channel], d[channel], x - x.floor());
            *value = lerp(top, bottom, y - y.floor());
        }
        filtered
    }
}

/// Sets each texel of `halved` to the tent mean of the 4x4 around it in `rows`, which are twice as long.
#[simd]
fn halve_row<S: Simd>(simd: S, rows: [&[i32]; 4], halved: &mut [i32]) {
    const RUN: isize = LANES as isize;
    for (run, stored) in halved.chunks_mut(LANES).enumerate() {
        let left = 2 * run as isize * RUN - 1;
        let mut taps = [[i32x16::splat(simd, 0); 4]; 4];
        for (taps, row) in taps.iter_mut().zip(rows) {
            (taps[0], taps[1]) = load_clamped(simd, row, left).deinterleave(load_clamped(simd, row, left + RUN));
            (taps[2], taps[3]) =
                load_clamped(simd, row, left + 2).deinterleave(load_clamped(simd, row, left + RUN + 2));
        }
        stored.copy_from_slice(&tent_mean(taps).as_slice()[..stored.len()]);
    }
}

/// Bytes are averaged as squares, which is near enough to linear light.
#[inline(always)]
fn tent_mean<S: Simd>(taps: [[i32x16<S>; 4]; 4]) -> i32x16<S> {
    let first = taps[0][0];
    if are_alike(first, taps[0]) && are_alike(first, taps[1]) && are_alike(first, taps[2]) && are_alike(first, taps[3])
    {
        return first;
    }
    let mut sums = [f32x16::splat(first.simd, 0.0); 4];
    for (row, row_weight) in taps.into_iter().zip(TENT) {
        for (texels, weight) in row.into_iter().zip(TENT) {
            for (sum, channel) in sums.iter_mut().zip(Rgba8x16::unpack_floats(texels)) {
                *sum += channel * channel * (weight * row_weight);
            }
        }
    }
    for sum in &mut sums {
        *sum = (*sum * TENT_VOLUME.recip()).sqrt() + 0.5;
    }
    Rgba8x16::pack_floats(sums)
}

/// Whether each of `others` equals `first` in every lane. Most of what glass shows is plain background.
#[inline(always)]
fn are_alike<S: Simd, const N: usize>(first: i32x16<S>, others: [i32x16<S>; N]) -> bool {
    let mut differences = i32x16::splat(first.simd, 0);
    for other in others {
        differences |= first ^ other;
    }
    differences.simd_eq(0).all_true()
}

/// The sixteen texels of `row` from `x` on. Those beyond either end repeat the last one there.
#[inline(always)]
fn load_clamped<S: Simd>(simd: S, row: &[i32], x: isize) -> i32x16<S> {
    match row.get(x as usize..).and_then(<[i32]>::first_chunk) {
        Some(texels) => i32x16::load_array_ref(simd, texels),
        None => i32x16::from_fn(simd, |lane| row[lane.saturating_add_signed(x).min(row.len() - 1)]),
    }
}

#[inline(always)]
fn unpack_squares<S: Simd>(texels: i32x16<S>) -> [f32x16<S>; 4] {
    const SCALE: f32 = 1.0 / 255.0;
    let [red, green, blue, alpha] = Rgba8x16::unpack_floats(texels);
    [red * red * (SCALE * SCALE), green * green * (SCALE * SCALE), blue * blue * (SCALE * SCALE), alpha * SCALE]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_level_is_the_tent_mean_of_the_squares_of_the_last() {
        let pool = ThreadPool::new(2);
        for instructions in InstructionSet::available() {
            let mut pyramid = BlurPyramid::default();
            for (index, pixel) in pyramid.begin(101, 37, 1.0).iter_mut().enumerate() {
                *pixel = if index % 101 < 40 { [9; 4] } else { (index as u32).wrapping_mul(0x9E37_79B9).to_le_bytes() };
            }
            pyramid.build(&pool, instructions);
            assert_eq!(pyramid.levels.len(), 8);

            for [larger, smaller] in pyramid.levels.array_windows() {
                for (index, texel) in pyramid.texels[smaller.start..smaller.end()].iter().enumerate() {
                    let mut sums = [0.0; 4];
                    for tap in 0..16 {
                        let x = (index % smaller.width * 2 + tap % 4).saturating_sub(1).min(larger.width - 1);
                        let y = (index / smaller.width * 2 + tap / 4).saturating_sub(1).min(larger.height - 1);
                        let bytes = pyramid.texels[larger.start + y * larger.width + x].to_le_bytes();
                        for (sum, byte) in sums.iter_mut().zip(bytes) {
                            *sum += f64::from(byte) * f64::from(byte) * f64::from(TENT[tap % 4] * TENT[tap / 4]);
                        }
                    }
                    assert_eq!(texel.to_le_bytes(), sums.map(|sum| (sum / 64.0).sqrt().round() as u8));
                }
            }
        }
    }

    #[test]
    fn smooth_glass_needs_few_levels() {
        let mut pyramid = BlurPyramid::default();
        for (max_blur, levels) in [(0.0, 1), (0.05, 2), (0.5, 6), (1.0, 11), (7.0, 11)] {
            pyramid.begin(1024, 768, max_blur);
            assert_eq!(pyramid.levels.len(), levels);
        }
    }
}
