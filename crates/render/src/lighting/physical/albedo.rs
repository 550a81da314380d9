//! Directional albedo: the fraction of uniform light that a lobe reflects towards the eye.
//!
//! It is the second half of the split-sum approximation (Karis, 2013), whose first half is the prefiltered environment.

use std::f32::consts::PI;
use std::sync::LazyLock;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use rastrum_raster::simd::Grid;

use crate::lighting::physical::brdf::{d_charlie, v_ashikhmin};
use crate::math::vector::{Vec3x16, lerp, one_minus, reciprocal, saturate};

/// The albedo of the GGX lobe under Schlick's Fresnel term, which is `f0` × scale + `f90` × bias.
#[derive(Clone, Copy)]
pub(super) struct GgxAlbedo<S: Simd> {
    scale: f32x16<S>,
    bias: f32x16<S>,
    /// What a white metal loses by single scattering, as a fraction of what it keeps.
    loss: f32x16<S>,
}

impl<S: Simd> GgxAlbedo<S> {
    /// From least-squares polynomials, which need no table and so no gather.
    #[inline(always)]
    pub fn new(n_dot_v: f32x16<S>, roughness: f32x16<S>) -> Self {
        let r = roughness;
        let constant = (r * 3.277 - 5.6981) * r + 2.6303;
        let linear = (r * -11.932 + 19.6226) * r - 6.8593;
        let quadratic = (r * 6.8683 - 10.574) * r + 3.3586;
        let white = one_minus(saturate(((quadratic * n_dot_v + linear) * n_dot_v + constant) * r * r));

        let grazing = one_minus(n_dot_v);
        let squared = grazing * grazing;
        let broad = ((r * 1.3111 - 2.3889) * r + 1.1236) * r - 0.0284;
        let narrow = ((r * -1.094 + 3.4819) * r - 3.4565) * r + 1.125;
        let bias = saturate((narrow * squared * grazing + broad) * squared).min(white);
        Self { scale: white - bias, bias, loss: reciprocal(white) - 1.0 }
    }

    /// The albedo of a lobe that has these reflectances at normal and at grazing incidence.
    #[inline(always)]
    pub fn of(&self, f0: f32x16<S>, f90: f32x16<S>) -> f32x16<S> {
        (f0 * self.scale + f90 * self.bias) * self.multiple_scattering(f0)
    }

    /// [`of`](Self::of) for red, green and blue.
    #[inline(always)]
    pub fn of_rgb(&self, f0: Vec3x16<S>, f90: f32x16<S>) -> Vec3x16<S> {
        Vec3x16::new([self.of(f0.x, f90), self.of(f0.y, f90), self.of(f0.z, f90)])
    }

    /// The factor that gives back the light which bounces between microfacets (Turquin, 2019). Without it a rough white
    /// metal would lose two thirds of its light.
    #[inline(always)]
    pub fn multiple_scattering(&self, f0: f32x16<S>) -> f32x16<S> {
        f0 * self.loss + 1.0
    }
}

/// The least roughness of sheen, whose lobe would otherwise shrink to nothing.
pub(super) const MIN_SHEEN_ROUGHNESS: f32 = 0.07;

/// Entries along each side of the table of sheen's albedo.
const SHEEN_STEPS: usize = 16;

/// By roughness, and then by the square root of N·V, since the albedo rises steeply towards the silhouette.
/// The entries are the bits of floats.
static SHEEN_ALBEDO: LazyLock<[i32; SHEEN_STEPS * SHEEN_STEPS]> = LazyLock::new(|| {
    let fraction = |step: usize| step as f32 / (SHEEN_STEPS - 1) as f32;
    std::array::from_fn(|index| {
        let root = fraction(index % SHEEN_STEPS);
        let roughness = fraction(index / SHEEN_STEPS).max(MIN_SHEEN_ROUGHNESS);
        let albedo = dispatch!(Level::baseline(), simd => integrate_sheen(simd, root * root, roughness));
        albedo.min(1.0).to_bits() as i32
    })
});

/// The albedo of the Charlie lobe, for a white sheen. Both arguments are from 0 to 1.
#[inline(always)]
pub(super) fn sheen_albedo<S: Simd>(n_dot_v: f32x16<S>, roughness: f32x16<S>) -> f32x16<S> {
    // Leaves room for the second entry of each pair.
    const LAST: f32 = (SHEEN_STEPS - 1) as f32 - 1e-3;
    let x = saturate(n_dot_v).sqrt() * LAST;
    let y = saturate(roughness) * LAST;
    let table = Grid { cells: &*SHEEN_ALBEDO, stride: SHEEN_STEPS as u32 };
    let [a, b, c, d] = table.squares(x.to_int(), y.to_int());
    let top = lerp(a.bitcast(), b.bitcast(), x - x.floor());
    let bottom = lerp(c.bitcast(), d.bitcast(), x - x.floor());
    lerp(top, bottom, y - y.floor())
}

/// Integrates the sheen BRDF over half of the hemisphere, which mirrors the other half. A lane has one N·L.
#[inline(always)]
fn integrate_sheen<S: Simd>(simd: S, n_dot_v: f32, roughness: f32) -> f32 {
    const AZIMUTHS: u8 = 8;
    let n_dot_l = f32x16::from_fn(simd, |lane| (lane as f32 + 0.5) / 16.0);
    let sin_l = one_minus(n_dot_l * n_dot_l).sqrt();
    let to_eye = Vec3x16::splat(simd, glam::Vec3::new((1.0 - n_dot_v * n_dot_v).sqrt(), 0.0, n_dot_v));
    let alpha = f32x16::splat(simd, roughness * roughness);

    let mut sum = f32x16::splat(simd, 0.0);
    for azimuth in 0..AZIMUTHS {
        let (sin, cos) = libm::sincosf(PI * (f32::from(azimuth) + 0.5) / f32::from(AZIMUTHS));
        let half = (Vec3x16::new([sin_l * cos, sin_l * sin, n_dot_l]) + to_eye).normalized();
        sum += d_charlie(alpha, half.z) * v_ashikhmin(to_eye.z, n_dot_l) * n_dot_l;
    }
    // The hemisphere's 2π, over the π that the distribution leaves out.
    2.0 * sum.to_array().iter().sum::<f32>() / (16.0 * f32::from(AZIMUTHS))
}
