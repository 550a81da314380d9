//! The box filter that makes a mipmap's texels from those of the next larger, sixteen at a time.

use fearless_simd::{f32x16, i32x16, prelude::*, u16x32};

use crate::simd::color::{OPAQUE_ALPHA, Rgba8x16};

/// What a texture's alpha means, which decides how its mipmaps are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AlphaUse {
    /// How much of a texel is seen, as in cut-outs and blending. Colours are weighed by it, so that what is invisible
    /// does not tint its neighbours.
    Coverage,
    /// Nothing to the other channels, as in opaque materials and data maps. Each channel is averaged by itself.
    Data,
}

/// The power to which a texel's red, green and blue are raised to give the values that are averaged.
#[derive(Clone, Copy)]
pub(crate) enum Gamma {
    One,
    Two,
}

impl Gamma {
    /// What a [`BoxSum`] gives for four packed texels of [data](AlphaUse::Data), without its weights and divisions.
    #[inline(always)]
    pub fn mean_of_four<S: Simd>(self, texels: [i32x16<S>; 4]) -> i32x16<S> {
        let simd = texels[0].simd;
        let half = u16x32::splat(simd, 2);
        let (mut red_blue, mut green_alpha) = (half, half);
        for texel in texels {
            let halves: u16x32<S> = texel.bitcast();
            red_blue += halves & 0xFF;
            green_alpha += halves >> 8;
        }
        let plain_mean: i32x16<S> = (red_blue >> 2 | green_alpha >> 2 << 8).bitcast();
        if let Self::One = self {
            return plain_mean;
        }

        let zero = f32x16::splat(simd, 0.0);
        let mut color = [zero; 3];
        for texel in texels {
            for (sum, channel) in color.iter_mut().zip(Rgba8x16::unpack_floats(texel)) {
                *sum += channel * channel;
            }
        }
        for channel in &mut color {
            *channel = (*channel * 0.25).sqrt() + 0.5;
        }
        let [red, green, blue] = color;
        Rgba8x16::pack_floats([red, green, blue, zero]) | plain_mean & OPAQUE_ALPHA
    }
}

/// How a texture's texels are averaged.
#[derive(Clone, Copy)]
pub(crate) struct BoxFilter {
    pub alpha_use: AlphaUse,
    pub gamma: Gamma,
}

impl BoxFilter {
    #[inline(always)]
    pub fn empty_sum<S: Simd>(self, simd: S) -> BoxSum<S> {
        let zero = f32x16::splat(simd, 0.0);
        BoxSum { filter: self, weighted_color: [zero; 3], weight: zero, alpha: zero, count: 0.0 }
    }
}

/// The sums over sixteen boxes of texels, a box to a lane.
pub(crate) struct BoxSum<S: Simd> {
    filter: BoxFilter,
    weighted_color: [f32x16<S>; 3],
    weight: f32x16<S>,
    alpha: f32x16<S>,
    count: f32,
}

impl<S: Simd> BoxSum<S> {
    /// Adds a packed texel to each box.
    #[inline(always)]
    pub fn add(&mut self, texels: i32x16<S>) {
        let [color @ .., alpha] = Rgba8x16::unpack_floats(texels);
        let weight = match self.filter.alpha_use {
            // A box that is wholly invisible keeps its colour, which bilinear filtering may show.
            AlphaUse::Coverage => alpha.max(1.0),
            AlphaUse::Data => f32x16::splat(texels.simd, 1.0),
        };
        for (sum, channel) in self.weighted_color.iter_mut().zip(color) {
            *sum += match self.filter.gamma {
                Gamma::One => channel * weight,
                Gamma::Two => channel * channel * weight,
            };
        }
        self.weight += weight;
        self.alpha += alpha;
        self.count += 1.0;
    }

    /// The rounded mean of each box, as a packed texel.
    #[inline(always)]
    pub fn mean(&self) -> i32x16<S> {
        let mut color = self.weighted_color;
        for channel in &mut color {
            *channel = match self.filter.gamma {
                Gamma::One => *channel / self.weight,
                Gamma::Two => (*channel / self.weight).sqrt(),
            };
        }
        let [red, green, blue] = color;
        let alpha = self.alpha / self.count;
        Rgba8x16::pack_floats([red + 0.5, green + 0.5, blue + 0.5, alpha + 0.5])
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    fn compare_means<S: Simd>(simd: S, gamma: Gamma) {
        let mut state = 1_i32;
        let mut random = |_| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            state ^ state >> 15
        };
        for _ in 0..1000 {
            let texels = [(); 4].map(|()| i32x16::from_slice(simd, &std::array::from_fn::<_, 16, _>(&mut random)));
            let mut sum = BoxFilter { alpha_use: AlphaUse::Data, gamma }.empty_sum(simd);
            for texel in texels {
                sum.add(texel);
            }
            assert_eq!(gamma.mean_of_four(texels).as_slice(), sum.mean().as_slice());
        }
    }

    #[test]
    fn the_mean_of_four_is_that_of_a_box_sum() {
        for gamma in [Gamma::One, Gamma::Two] {
            dispatch!(Level::new(), simd => compare_means(simd, gamma));
        }
    }
}
