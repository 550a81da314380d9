//! The texels of mipmaps, and the colours of sRGB textures, against values worked out by hand or in `f64`.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rastrum_raster::texture::{AlphaUse, Filter, Sampler, Wrap};
use rastrum_raster::{AlphaMode, DrawState};

use crate::picture::{PLAIN, Picture, TextureMap, Vertex};
use crate::srgb;
use crate::strategies::{WIDTH, config};
use crate::textures::{quad, textured_picture};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];

fn map(width: usize, pixels: &[[u8; 4]], alpha_use: AlphaUse, is_srgb: bool) -> TextureMap {
    let sampler = Sampler { filter: Filter::Bilinear, magnifies_nearest: false, wrap: [Wrap::Repeat; 2] };
    TextureMap { width, pixels: pixels.to_vec(), sampler, alpha_use, is_srgb }
}

/// A picture in which the whole texture is `size` pixels wide and high, from the top left.
fn tiled(map: TextureMap, size: [f32; 2], state: DrawState) -> Picture {
    let vertex = |[x, y]: [f32; 2]| Vertex { x, y, depth: 1.0, varyings: [x / size[0], y / size[1], 0.0, 0.0] };
    textured_picture(quad(state, vertex), map)
}

/// The texture from so far that it is one texel.
fn from_afar(map: TextureMap) -> [u8; 4] {
    tiled(map, [0.25; 2], PLAIN).draw()[0]
}

#[test]
fn only_coverage_weighs_colours_by_alpha() {
    let pixels = [[255, 0, 0, 0], [0, 0, 255, 255]];
    assert_eq!(from_afar(map(2, &pixels, AlphaUse::Coverage, false)), [1, 0, 254, 255]);
    assert_eq!(from_afar(map(2, &pixels, AlphaUse::Data, false)), [128, 0, 128, 255]);
}

#[test]
fn between_black_and_white_is_half_the_light() {
    let ramp = map(2, &[BLACK, WHITE], AlphaUse::Data, true);
    // The centre of pixel 2 is half way between the texels.
    assert_eq!(tiled(ramp.clone(), [5.0; 2], PLAIN).draw()[2], [188, 188, 188, 255]);
    // Half the light is 187.5 in sRGB, and a mipmap's texel rounds it.
    assert!(matches!(from_afar(ramp), [187..=188, 187..=188, 187..=188, 255]));
}

#[test]
fn every_srgb_byte_comes_back_within_one() {
    let pixels: Vec<_> = (0..=255).map(|byte| [byte, 255 - byte, byte / 2, 255]).collect();
    for filter in [Filter::Nearest, Filter::Bilinear] {
        let mut map = map(16, &pixels, AlphaUse::Data, true);
        map.sampler.filter = filter;
        let drawn = tiled(map, [16.0; 2], PLAIN).draw();
        for (index, pixel) in pixels.iter().enumerate() {
            let drawn = drawn[index / 16 * WIDTH as usize + index % 16];
            assert!((0..4).all(|channel| drawn[channel].abs_diff(pixel[channel]) <= 1), "{pixel:?} is {drawn:?}");
        }
    }
}

#[test]
fn the_alpha_of_an_srgb_texture_is_linear() {
    let blended = DrawState { alpha_mode: AlphaMode::Blend, ..PLAIN };
    for filter in [Filter::Nearest, Filter::Bilinear, Filter::Trilinear, Filter::Anisotropic] {
        for size in [[90.0, 90.0], [11.0, 11.0], [11.0, 2.0]] {
            let mut veil = map(16, &[[255, 255, 255, 100]; 256], AlphaUse::Coverage, true);
            veil.sampler.filter = filter;
            let drawn = tiled(veil, size, blended).draw();
            assert!(drawn.iter().all(|&pixel| pixel == [100, 100, 100, 255]), "{filter:?} at {size:?}");
        }
    }
}

/// The mean colour of the pixels under a texel of the second mipmap, whose last column and row take all that remain.
/// For an sRGB texture it is linear.
fn box_mean(map: &TextureMap, x: usize, y: usize) -> [f64; 4] {
    let under = |index: usize, side: usize| 2 * index..if index + 1 == side / 2 { side } else { 2 * index + 2 };
    let mut sum = [0.0; 4];
    let mut total_weight = 0.0;
    for row in under(y, map.pixels.len() / map.width) {
        for &pixel @ [.., alpha] in &map.pixels[row * map.width..][under(x, map.width)] {
            let color = if map.is_srgb { srgb::decode(pixel) } else { pixel.map(f64::from) };
            let weight = if map.alpha_use == AlphaUse::Coverage { f64::from(alpha.max(1)) } else { 1.0 };
            for (sum, channel) in sum.iter_mut().zip(color) {
                *sum += channel * weight;
            }
            total_weight += weight;
        }
    }
    sum.map(|sum| sum / total_weight)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_mipmap_of_any_size_holds_the_means_of_its_boxes(
        (width, pixels) in (4_usize..70, 4_usize..12)
            .prop_flat_map(|(width, height)| (Just(width), vec(any::<[u8; 4]>(), width * height))),
        alpha_use in select(&[AlphaUse::Coverage, AlphaUse::Data][..]),
        is_srgb: bool,
    ) {
        let map = map(width, &pixels, alpha_use, is_srgb);
        let columns = width / 2;
        let rows = pixels.len() / width / 2;
        let drawn = tiled(map.clone(), [columns as f32, rows as f32], PLAIN).draw();
        // The mean is rounded, and a position may fall a 256th of a texel short along each axis. Near white, the three
        // roundings of an sRGB texture are each worth 1.
        let tolerance = if is_srgb { 5.0 } else { 2.5 };
        for y in 0..rows {
            for x in 0..columns {
                let pixel = drawn[y * WIDTH as usize + x];
                let color = if is_srgb { srgb::decode(pixel) } else { pixel.map(f64::from) };
                let expected = box_mean(&map, x, y);
                let is_close = (0..3).all(|channel| (color[channel] - expected[channel]).abs() <= tolerance);
                prop_assert!(is_close, "texel ({x}, {y}) is {color:?}, not {expected:?}");
            }
        }
    }
}
