//! The handle to a prefiltered environment, through which shaders look its light up.

use std::fmt;
use std::sync::Arc;

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_pool::ThreadPool;
use rastrum_scene::HdrImage;

use crate::environment::prefilter::{Prefiltered, prefilter};
use crate::environment::radiance::Layout;
use crate::environment::studio::STUDIO;
use crate::math::vector::Vec3x16;

/// The levels of a map that is made from a picture, in 1.6 MB. A mirror shows detail of about half a degree.
const PICTURE_LAYOUT: Layout = Layout::new([512, 256, 128, 64, 48, 32, 32, 32, 32]);

/// The light that arrives from every direction. Clones share it, and only clones are equal.
#[derive(Clone)]
pub struct EnvironmentMap(Source);

#[derive(Clone)]
enum Source {
    Studio,
    Picture(Arc<Prefiltered>),
}

impl EnvironmentMap {
    /// The built-in studio, which follows the camera.
    pub const fn studio() -> Self {
        Self(Source::Studio)
    }

    /// Prefilters an equirectangular picture, which then stands in world space.
    pub fn new(image: &HdrImage, pool: &ThreadPool) -> Self {
        Self(Source::Picture(Arc::new(prefilter(image, PICTURE_LAYOUT, pool))))
    }

    /// Whether the map's own space is view space, with x right, y up and z towards the eye. If not, it is world space.
    pub(crate) fn follows_camera(&self) -> bool {
        matches!(self.0, Source::Studio)
    }

    /// The cosine-weighted mean radiance about a unit `normal` in the map's own space, which is the irradiance over π.
    /// It is never negative.
    #[inline(always)]
    pub(crate) fn irradiance<S: Simd>(&self, normal: Vec3x16<S>) -> Vec3x16<S> {
        self.prefiltered().irradiance.at(normal)
    }

    /// The mean radiance under a GGX lobe of perceptual `roughness`, from 0 to 1, about a `direction` of any length in
    /// the map's own space. It is finite whatever a lane holds.
    #[inline(never)]
    #[simd]
    pub(crate) fn radiance<S: Simd>(&self, simd: S, direction: Vec3x16<S>, roughness: f32x16<S>) -> Vec3x16<S> {
        self.prefiltered().radiance.at(simd, direction, roughness)
    }

    #[inline(always)]
    fn prefiltered(&self) -> &Prefiltered {
        match &self.0 {
            Source::Studio => &STUDIO,
            Source::Picture(prefiltered) => prefiltered,
        }
    }
}

impl PartialEq for EnvironmentMap {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.prefiltered(), other.prefiltered())
    }
}

impl fmt::Debug for EnvironmentMap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.0 {
            Source::Studio => "EnvironmentMap::studio()",
            Source::Picture(_) => "EnvironmentMap { .. }",
        })
    }
}
