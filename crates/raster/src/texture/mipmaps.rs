//! Textures in the form that sampling wants.
//!
//! Each mipmap has a border copied from its opposite side: one texel before it, and a window's worth after it. The
//! texels under a block are then a rectangle in memory, at any size and with no wrapping of indices.

use crate::simd::lanes::{LANES, Lanes};

/// Texels after the end of each row and column.
pub(crate) const MARGIN: usize = 8;

/// What lies beyond the edge of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// The texture again.
    Repeat,
    /// Its outermost texels.
    Clamp,
    /// The texture again, mirrored each time.
    Mirror,
}

/// A picture and its mipmaps.
pub struct Texture {
    /// Packed RGBA8, red lowest.
    pub(crate) texels: Vec<i32>,
    pub(crate) mipmaps: Vec<Mipmap>,
    /// The start, the width and the height of each of those, to be looked up for sixteen blocks at once.
    pub(crate) table: [Lanes<i32>; 3],
}

#[derive(Clone, Copy)]
pub(crate) struct Mipmap {
    /// Where its border's first texel is.
    pub start: usize,
    /// Texels across and down, without the border.
    pub size: [usize; 2],
}

impl Mipmap {
    #[inline(always)]
    pub fn stride(&self) -> usize {
        1 + self.size[0] + MARGIN
    }

    fn end(&self) -> usize {
        self.start + self.stride() * (1 + self.size[1] + MARGIN)
    }

    /// Where its texel (0, y) is.
    fn row(&self, y: usize) -> usize {
        self.start + (y + 1) * self.stride() + 1
    }
}

impl Texture {
    /// A texture of `pixels`, in rows of `width`.
    ///
    /// # Panics
    /// Unless `pixels` is one or more whole rows.
    pub fn new(width: usize, pixels: &[[u8; 4]]) -> Self {
        assert!(!pixels.is_empty() && pixels.len().is_multiple_of(width));
        let largest = Mipmap { start: 0, size: [width, pixels.len() / width] };
        let halved = |mipmap: &Mipmap| Mipmap { start: mipmap.end(), size: mipmap.size.map(|side| (side / 2).max(1)) };
        let mipmaps: Vec<_> = std::iter::successors(Some(largest), |last| (last.size != [1, 1]).then(|| halved(last)))
            .take(LANES)
            .collect();

        let mut texels = vec![0; mipmaps[mipmaps.len() - 1].end()];
        for (y, row) in pixels.chunks(width).enumerate() {
            for (texel, pixel) in texels[largest.row(y)..].iter_mut().zip(row) {
                *texel = i32::from_le_bytes(*pixel);
            }
        }
        for pair in mipmaps.windows(2) {
            shrink(&mut texels, &pair[0], &pair[1]);
        }
        for mipmap in &mipmaps {
            add_border(&mut texels, mipmap);
        }
        let column =
            |of: fn(&Mipmap) -> usize| Lanes(std::array::from_fn(|level| mipmaps.get(level).map_or(0, of) as i32));
        let table = [column(|it| it.start), column(|it| it.size[0]), column(|it| it.size[1])];
        Self { texels, mipmaps, table }
    }
}

/// Makes each texel of `to` the mean of the two by two under it, or up to three by three where a side is odd.
fn shrink(texels: &mut [i32], from: &Mipmap, to: &Mipmap) {
    let under = |axis: usize, at: usize| 2 * at..if at + 1 == to.size[axis] { from.size[axis] } else { 2 * at + 2 };
    for y in 0..to.size[1] {
        for x in 0..to.size[0] {
            let (rows, columns) = (under(1, y), under(0, x));
            let (first, second) = (from.row(rows.start) + columns.start, from.row(rows.end - 1) + columns.start);
            let square = (rows.len() == 2 && columns.len() == 2)
                .then(|| [texels[first], texels[first + 1], texels[second], texels[second + 1]]);
            texels[to.row(y) + x] = match square {
                Some(square) if square.iter().all(|texel| texel >> 24 == square[0] >> 24) => plain_mean(square),
                _ => weighted_mean(rows.flat_map(|y| &texels[from.row(y)..][columns.clone()])),
            };
        }
    }
}

fn plain_mean(texels: [i32; 4]) -> i32 {
    const ALTERNATE: u32 = 0x00FF_00FF;
    let mean = |shift: u32| {
        let sum: u32 = texels.iter().map(|&texel| texel as u32 >> shift & ALTERNATE).sum();
        ((sum + 0x0002_0002) >> 2 & ALTERNATE) << shift
    };
    (mean(0) | mean(8)) as i32
}

/// Weighs colours by alpha, so that what is invisible does not tint its neighbours.
fn weighted_mean<'a>(texels: impl Iterator<Item = &'a i32>) -> i32 {
    let (mut sums, mut weights, mut alphas, mut count) = ([0; 3], 0, 0, 0);
    for texel in texels {
        let channels = texel.to_le_bytes().map(u32::from);
        let weight = channels[3].max(1);
        sums = [0, 1, 2].map(|channel| sums[channel] + channels[channel] * weight);
        (weights, alphas, count) = (weights + weight, alphas + channels[3], count + 1);
    }
    let [red, green, blue] = sums.map(|sum| ((sum + weights / 2) / weights) as u8);
    i32::from_le_bytes([red, green, blue, ((alphas + count / 2) / count) as u8])
}

fn add_border(texels: &mut [i32], mipmap: &Mipmap) {
    let ([width, height], stride) = (mipmap.size, mipmap.stride());
    for row in (0..height).map(|y| mipmap.row(y)) {
        texels[row - 1] = texels[row + width - 1];
        (row..row + MARGIN).for_each(|at| texels[at + width] = texels[at]);
    }
    let mut copy_row = |y: usize, to: usize| texels.copy_within(mipmap.row(y) - 1..mipmap.row(y + 1) - 1, to);
    copy_row(height - 1, mipmap.start);
    (0..MARGIN).for_each(|y| copy_row(y, mipmap.start + (1 + height + y) * stride));
}
