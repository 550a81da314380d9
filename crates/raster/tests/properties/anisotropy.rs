//! What anisotropic filtering is for: sharpness across a slant, no aliasing along it, and no jumps as it changes.

use rastrum_raster::texture::{AlphaUse, Filter, Sampler, Wrap};

use crate::picture::{PLAIN, TextureMap, Vertex};
use crate::textures::{quad, rotated, textured_picture};

const SIDE: usize = 64;

/// A texture of the greys that `grey` gives each texel's x and y.
fn greys(filter: Filter, grey: impl Fn(usize, usize) -> u8) -> TextureMap {
    let pixels = (0..SIDE * SIDE).map(|index| grey(index % SIDE, index / SIDE)).map(|grey| [grey, grey, grey, 255]);
    let sampler = Sampler { filter, magnifies_nearest: false, wrap: [Wrap::Repeat; 2] };
    TextureMap { width: SIDE, pixels: pixels.collect(), sampler, alpha_use: AlphaUse::Data, is_srgb: false }
}

/// Black and white stripes, each two texels wide.
fn stripe(position: usize) -> u8 {
    if position % 4 < 2 { 0 } else { 255 }
}

fn speckles(x: usize, y: usize) -> u8 {
    ((x * x * 7 + y * y * 13 + x * y * 5) % 11 * 25) as u8
}

/// The greys of a picture with this many texels to a pixel along u and along v, turned by `angle` on the screen.
fn draw(map: TextureMap, [along_u, along_v]: [f32; 2], angle: f32) -> Vec<u8> {
    let vertex = |[x, y]: [f32; 2]| {
        let [u, v] = rotated([x, y], angle);
        Vertex { x, y, depth: 1.0, varyings: [u * along_u / SIDE as f32, v * along_v / SIDE as f32, 0.0, 0.0] }
    };
    textured_picture(quad(PLAIN, vertex), map).draw().into_iter().map(|[grey, ..]| grey).collect()
}

fn contrast(greys: &[u8]) -> u8 {
    greys.iter().max().unwrap() - greys.iter().min().unwrap()
}

#[test]
fn stripes_that_run_into_the_distance_stay_sharp() {
    for angle in [0.0, 0.3, 1.4, 3.0] {
        let contrast_with = |filter| contrast(&draw(greys(filter, |x, _| stripe(x)), [0.4, 4.0], angle));
        assert!(contrast_with(Filter::Trilinear) < 30, "at {angle}");
        assert!(contrast_with(Filter::Anisotropic) > 240, "at {angle}");
    }
}

#[test]
fn stripes_that_are_finer_than_pixels_do_not_alias() {
    // At these scales a pixel holds a whole number of stripes, so it is grey.
    for along_v in [4.0, 8.0, 16.0, 40.0] {
        let greys = draw(greys(Filter::Anisotropic, |_, y| stripe(y)), [0.7, along_v], 0.0);
        assert!(greys.iter().all(|grey| grey.abs_diff(128) <= 2), "at {along_v}");
    }
}

#[test]
fn a_texture_that_is_hardly_slanted_is_filtered_trilinearly() {
    for scale in [[0.1, 0.9], [1.3, 1.3], [1.3, 2.5], [5.0, 2.6]] {
        let [trilinear, anisotropic] =
            [Filter::Trilinear, Filter::Anisotropic].map(|filter| draw(greys(filter, speckles), scale, 0.0));
        assert!(trilinear == anisotropic, "at {scale:?}");
    }
}

#[test]
fn only_texels_that_are_larger_than_pixels_are_magnified_by_the_nearest() {
    let mut map = greys(Filter::Anisotropic, |x, y| stripe(x + y));
    map.sampler.magnifies_nearest = true;
    let is_unfiltered = |scale| draw(map.clone(), scale, 0.3).iter().all(|&grey| grey == 0 || grey == 255);
    assert!(is_unfiltered([0.1, 0.9]));
    assert!(!is_unfiltered([0.1, 3.0]));
}

#[test]
fn colours_do_not_jump_where_the_number_of_probes_changes() {
    // With 1.5 texels to a pixel along u, these are the scales at which either mipmap gains a probe.
    let eased = [1.0_f32, 2.0, 3.0].map(|probes| 3.0 * probes.sqrt());
    for along_v in eased.into_iter().chain([4.0, 6.0, 8.0, 12.0]) {
        let [before, after] =
            [-1e-4, 1e-4].map(|step| draw(greys(Filter::Anisotropic, speckles), [1.5, along_v + step], 0.0));
        let jump = before.iter().zip(&after).map(|(before, after)| before.abs_diff(*after)).max().unwrap();
        assert!(jump <= 3, "by {jump} at {along_v}");
    }
}
