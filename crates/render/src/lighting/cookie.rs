//! Cookies: how a light's strength varies across its beam.

use fearless_simd::{f32x16, i32x16, prelude::*};
use rastrum_scene::{Asset, Image};

use crate::math::vector::{clamp_to, one_minus, saturate};

/// A cookie, ready to be sampled over the square of its light's shadow map.
#[derive(Default)]
pub(crate) enum CookieSampler {
    /// Full strength all over the square and beyond it, for a light that has no beam, or shapes its own.
    #[default]
    Unbounded,
    /// Full strength within an inner circle, and a smoothstep to nothing at the circle that touches the square.
    Hotspot { inner_radius_squared: f32 },
    /// Half a wave of a cosine along each axis, as the Spotlight engine's files ask for.
    Round,
    /// Four [`Round`](Self::Round) spots, two by two.
    Fourfold,
    /// The mean of red, green and blue in the nearest texel.
    Image(Asset<Image>),
}

impl CookieSampler {
    /// The strength, from 0 to 1, at points whose `x` and `y` run from -1 to 1 across and down the square.
    #[inline(always)]
    pub fn sample<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
        match self {
            Self::Unbounded => f32x16::splat(x.simd, 1.0),
            Self::Hotspot { inner_radius_squared } => {
                smoothstep(saturate(one_minus(x * x + y * y) * (1.0 / (1.0 - inner_radius_squared))))
            }
            Self::Round => cos_quarter_turns(x) * cos_quarter_turns(y),
            Self::Fourfold => cos_quarter_turns(x.abs() * 2.0 - 1.0) * cos_quarter_turns(y.abs() * 2.0 - 1.0),
            Self::Image(image) => brightness(x.simd, image, x, y),
        }
    }
}

#[inline(always)]
fn smoothstep<S: Simd>(t: f32x16<S>) -> f32x16<S> {
    t * t * (t * -2.0 + 3.0)
}

/// cos(x π/2) for `x` from -1 to 1, within 0.0002.
#[inline(always)]
fn cos_quarter_turns<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let x2 = x * x;
    one_minus(x2) * ((x2 * 0.018_9 - 0.233_5) * x2 + 1.0)
}

/// The mean of red, green and blue in the texel nearest to `x` and `y`, which run from -1 to 1 across and down `image`.
#[inline(always)]
pub(super) fn brightness<S: Simd>(simd: S, image: &Image, x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
    let width = image.width() as f32;
    let height = image.height() as f32;
    let column: i32x16<S> = clamp_to((x + 1.0) * (width / 2.0), width - 1.0).to_int();
    let row: i32x16<S> = clamp_to((y + 1.0) * (height / 2.0), height - 1.0).to_int();
    let texels = (row * width as i32 + column).to_array();
    let pixels = image.pixels();
    let sums = f32x16::from_fn(simd, |lane| {
        let [red, green, blue, _] = pixels[texels[lane] as usize];
        f32::from(red) + f32::from(green) + f32::from(blue)
    });
    sums * (1.0 / (3.0 * 255.0))
}
