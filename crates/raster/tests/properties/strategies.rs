//! Random triangles, colours and states for the property tests.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rastrum_raster::{AlphaMode, DrawState};

use crate::picture::PLAIN;

/// The size of a random picture: more than a tile each way, and no multiple of a block.
pub const WIDTH: u32 = 141;
pub const HEIGHT: u32 = 75;

/// A proptest configuration that generates the same cases on every run.
pub fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1995),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    }
}

/// The corners of triangles from a fraction of a pixel to the whole guard band, often exactly on samples.
pub fn positions() -> impl Strategy<Value = [[f32; 2]; 3]> {
    let centre = [0.0..WIDTH as f32, 0.0..HEIGHT as f32];
    let radius = select(&[0.7_f32, 2.0, 6.0, 30.0, 120.0, 7900.0][..]);
    let grid = select(&[0.5_f32, 0.125, 1e-4][..]);
    (centre, radius, grid, any::<[[i16; 2]; 3]>()).prop_map(|([centre_x, centre_y], radius, grid, offsets)| {
        let snapped =
            |centre: f32, offset: i16| ((centre + f32::from(offset) / 32768.0 * radius) / grid).round() * grid;
        offsets.map(|[offset_x, offset_y]| [snapped(centre_x, offset_x), snapped(centre_y, offset_y)])
    })
}

/// A depth for each corner.
pub fn depths() -> impl Strategy<Value = [f32; 3]> {
    [0.2_f32..1.0, 0.2..1.0, 0.2..1.0]
}

/// Red, green, blue and alpha: whole numbers from 0 to 255.
pub fn color() -> impl Strategy<Value = [f32; 4]> {
    any::<[u8; 4]>().prop_map(|color| color.map(f32::from))
}

/// A colour for each corner.
pub fn colors() -> impl Strategy<Value = [[f32; 4]; 3]> {
    [color(), color(), color()]
}

/// Opaque, cut-out or blended, and nearly always depth-tested.
pub fn mixed_state() -> impl Strategy<Value = DrawState> {
    let alpha_mode = select(&[AlphaMode::Opaque, AlphaMode::Mask(128), AlphaMode::Blend][..]);
    let depth_test = prop::bool::weighted(0.9);
    (alpha_mode, depth_test).prop_map(|(alpha_mode, depth_test)| DrawState { alpha_mode, depth_test, ..PLAIN })
}
