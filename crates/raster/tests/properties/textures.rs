//! Texture sampling: every filter and wrap mode, magnified and minified.

use std::ops::{Range, RangeInclusive};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rastrum_raster::DrawState;
use rastrum_raster::texture::{AlphaUse, Filter, Sampler, Wrap};

use crate::picture::{PLAIN, Picture, Primitive, TextureMap, Vertex};
use crate::strategies::{HEIGHT, WIDTH, config};
use crate::{reference, srgb};

/// Two triangles that cover the picture, with the depth and varyings that `vertex` gives their corners.
pub fn quad(state: DrawState, vertex: impl Fn([f32; 2]) -> Vertex) -> Vec<Primitive> {
    let triangle = |corners: [[f32; 2]; 3]| Primitive { vertices: corners.map(&vertex).to_vec(), state, id: 0 };
    let right = WIDTH as f32;
    let bottom = HEIGHT as f32;
    vec![triangle([[0.0, 0.0], [right, 0.0], [right, bottom]]), triangle([[0.0, 0.0], [right, bottom], [0.0, bottom]])]
}

/// A [`quad`] with the texture coordinates of a random view of a plane. The scale is that of a texture with `side`
/// texels, and along one direction it is `slant` times as great.
fn wall(texels_per_pixel: Range<f32>, slant: RangeInclusive<f32>, side: f32) -> impl Strategy<Value = Vec<Primitive>> {
    let view = (texels_per_pixel, slant, [0.0_f32..6.3, 0.0..6.3], -0.3_f32..0.3, any::<bool>());
    view.prop_map(move |(texels_per_pixel, slant, [screen_angle, texture_angle], lean, perspective)| {
        let vertex = |[x, y]: [f32; 2]| {
            let depth = 1.0 + lean * x / WIDTH as f32;
            let scale = texels_per_pixel / side / depth;
            let [across, along] = rotated([x, y], screen_angle);
            let [u, v] = rotated([across, along * slant], texture_angle);
            Vertex { x, y, depth, varyings: [u * scale - 0.2, v * scale, 0.0, 0.0] }
        };
        quad(DrawState { perspective, ..PLAIN }, vertex)
    })
}

pub fn rotated([x, y]: [f32; 2], angle: f32) -> [f32; 2] {
    let (sin, cos) = angle.sin_cos();
    [x * cos - y * sin, x * sin + y * cos]
}

/// Opaque noise whose width and height are among `sides`, of either kind and with any sampler.
pub fn texture(sides: &'static [usize]) -> impl Strategy<Value = TextureMap> {
    let filter = select(&[Filter::Nearest, Filter::Bilinear, Filter::Trilinear, Filter::Anisotropic][..]);
    let wrap = || select(&[Wrap::Repeat, Wrap::Clamp, Wrap::Mirror][..]);
    let choices = (select(sides), select(sides), filter, [wrap(), wrap()], any::<bool>());
    choices.prop_flat_map(|(width, height, filter, wrap, is_srgb)| {
        let pixel = any::<[u8; 3]>().prop_map(|[red, green, blue]| [red, green, blue, 255]);
        let sampler = Sampler { filter, magnifies_nearest: false, wrap };
        vec(pixel, width * height).prop_map(move |pixels| TextureMap {
            width,
            pixels,
            sampler,
            alpha_use: AlphaUse::Coverage,
            is_srgb,
        })
    })
}

pub fn textured_picture(primitives: Vec<Primitive>, texture: TextureMap) -> Picture {
    Picture { texture: Some(texture), ..Picture::new(WIDTH, HEIGHT, false, primitives) }
}

/// Checks a picture against the reference. An sRGB texture is compared in linear light, where it is allowed more: the
/// roundings of its stored texel, of a mipmap's and of the picture's pixel are each worth up to 1 near white.
fn assert_matches(wall: Vec<Primitive>, texture: TextureMap, tolerance: f64) {
    let is_srgb = texture.is_srgb;
    let picture = textured_picture(wall, texture);
    if is_srgb {
        let drawn: Vec<_> = picture.draw().into_iter().map(srgb::decode).collect();
        reference::assert_colors_match(&picture, &drawn, tolerance + 1.5);
    } else {
        reference::assert_matches(&picture, tolerance);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, ..config() })]

    #[test]
    fn textures_of_any_size_are_magnified(
        wall in wall(0.05..0.5, 1.0..=1.0, 37.0),
        texture in texture(&[1, 2, 3, 7, 20, 37]),
    ) {
        // Positions have 8 bits of fraction on each axis, and there are two rounds of interpolation.
        assert_matches(wall, texture, 3.0);
    }

    #[test]
    fn distant_textures_use_their_mipmaps(wall in wall(0.8..9.0, 1.0..=1.0, 64.0), texture in texture(&[16, 64])) {
        // The logarithm that chooses between mipmaps is linear between powers of two: up to 0.05 of a level off.
        let mixes_mipmaps = matches!(texture.sampler.filter, Filter::Trilinear | Filter::Anisotropic);
        assert_matches(wall, texture, if mixes_mipmaps { 10.0 } else { 3.0 });
    }

    #[test]
    fn slanted_textures_are_filtered_along_the_slant(
        wall in wall(0.3..3.0, 1.5..=12.0, 64.0),
        mut texture in texture(&[32, 64]),
    ) {
        texture.sampler.filter = Filter::Anisotropic;
        assert_matches(wall, texture, 10.0);
    }

    #[test]
    fn any_texture_coordinates_give_a_texel(
        bits in [any::<[u32; 4]>(), any::<[u32; 4]>(), any::<[u32; 4]>()],
        mut texture in texture(&[1, 5, 16]),
        is_nan: bool,
    ) {
        // An sRGB texture keeps this byte exactly.
        const RED: u8 = 177;
        for [red, ..] in &mut texture.pixels {
            *red = RED;
        }
        let varyings = if is_nan { [[f32::NAN; 4]; 3] } else { bits.map(|corner| corner.map(f32::from_bits)) };
        let wall = Primitive::triangle([[-9.0, -9.0], [500.0, 0.0], [0.0, 500.0]], [1.0; 3], varyings, PLAIN);
        let pixels = textured_picture(vec![wall], texture).draw();
        prop_assert!(pixels.iter().all(|&[red, ..]| red == RED));
    }
}
