//! The picture of a directional or a point light. A spot's picture is the cookie of its shadow map instead.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Affine3A;
use rastrum_scene::{Asset, Image};

use crate::lighting::cookie::brightness;
use crate::lighting::cube::face_coordinates;
use crate::math::vector::Vec3x16;

/// How a picture covers a light's rays.
#[derive(Clone, Copy)]
pub(crate) enum ProjectorMapping {
    /// It fills each unit square of the light's x and y.
    Tiled,
    /// It fills each face of a cube about the light.
    Cube,
}

/// A picture whose brightness multiplies a light.
pub(crate) struct Projector {
    pub image: Asset<Image>,
    pub view_to_light: Affine3A,
    pub mapping: ProjectorMapping,
}

impl Projector {
    /// The fraction of the light that goes towards points of view space.
    #[inline(never)]
    #[simd]
    pub fn strength<S: Simd>(&self, simd: S, position: Vec3x16<S>) -> f32x16<S> {
        let local = position.transform_point(&self.view_to_light);
        let [x, y] = match self.mapping {
            ProjectorMapping::Tiled => [within_tile(local.x), within_tile(-local.y)],
            ProjectorMapping::Cube => face_coordinates(local),
        };
        brightness(simd, &self.image, x, y)
    }
}

/// From -1 to 1 across each tile. One tile is centred on the light's origin.
#[inline(always)]
fn within_tile<S: Simd>(coordinate: f32x16<S>) -> f32x16<S> {
    (coordinate - (coordinate + 0.5).floor()) * 2.0
}
