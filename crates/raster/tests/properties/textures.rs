//! Texture sampling: every filter and wrap mode, magnified and minified.

use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rastrum_raster::DrawState;
use rastrum_raster::texture::{Filter, Sampler, Wrap};

use crate::picture::{PLAIN, Picture, Primitive, TextureMap, Vertex};
use crate::reference;
use crate::strategies::{HEIGHT, WIDTH, config};

/// Two triangles that cover the picture, with the texture coordinates of a random view of a plane. The scale is that
/// of a texture with `side` texels.
fn wall(texels_per_pixel: Range<f32>, side: f32) -> impl Strategy<Value = Vec<Primitive>> {
    let view = (texels_per_pixel, 0.0_f32..6.3, -0.3_f32..0.3, any::<bool>());
    view.prop_map(move |(texels_per_pixel, angle, lean, perspective)| {
        let (sin, cos) = angle.sin_cos();
        let vertex = |[x, y]: [f32; 2]| {
            let depth = 1.0 + lean * x / WIDTH as f32;
            let scale = texels_per_pixel / side / depth;
            let u = (x * cos - y * sin) * scale - 0.2;
            let v = (x * sin + y * cos) * scale;
            Vertex { x, y, depth, varyings: [u, v, 0.0, 0.0] }
        };
        let state = DrawState { perspective, ..PLAIN };
        let triangle = |corners: [[f32; 2]; 3]| Primitive { vertices: corners.map(vertex).to_vec(), state, id: 0 };
        let right = WIDTH as f32;
        let bottom = HEIGHT as f32;
        vec![
            triangle([[0.0, 0.0], [right, 0.0], [right, bottom]]),
            triangle([[0.0, 0.0], [right, bottom], [0.0, bottom]]),
        ]
    })
}

/// Opaque noise whose width and height are among `sides`, with any sampler.
fn texture(sides: &'static [usize]) -> impl Strategy<Value = TextureMap> {
    let filter = select(&[Filter::Nearest, Filter::Bilinear, Filter::Trilinear][..]);
    let wrap = || select(&[Wrap::Repeat, Wrap::Clamp, Wrap::Mirror][..]);
    (select(sides), select(sides), filter, [wrap(), wrap()]).prop_flat_map(|(width, height, filter, wrap)| {
        let pixel = any::<[u8; 3]>().prop_map(|[red, green, blue]| [red, green, blue, 255]);
        let sampler = Sampler { filter, magnifies_nearest: false, wrap };
        vec(pixel, width * height).prop_map(move |pixels| TextureMap { width, pixels, sampler })
    })
}

fn textured_picture(primitives: Vec<Primitive>, texture: TextureMap) -> Picture {
    Picture { texture: Some(texture), ..Picture::new(WIDTH, HEIGHT, false, primitives) }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn textures_of_any_size_are_magnified(wall in wall(0.05..0.5, 37.0), texture in texture(&[1, 2, 3, 7, 20, 37])) {
        // Positions have 8 bits of fraction on each axis, and there are two rounds of interpolation.
        reference::assert_matches(&textured_picture(wall, texture), 3.0);
    }

    #[test]
    fn distant_textures_use_their_mipmaps(wall in wall(0.8..9.0, 64.0), texture in texture(&[16, 64])) {
        // The logarithm that chooses between mipmaps is linear between powers of two: up to 0.05 of a level off.
        let tolerance = if texture.sampler.filter == Filter::Trilinear { 10.0 } else { 3.0 };
        reference::assert_matches(&textured_picture(wall, texture), tolerance);
    }

    #[test]
    fn any_texture_coordinates_give_a_texel(
        bits in [any::<[u32; 4]>(), any::<[u32; 4]>(), any::<[u32; 4]>()],
        mut texture in texture(&[1, 5, 16]),
        is_nan: bool,
    ) {
        const RED: u8 = 77;
        for [red, ..] in &mut texture.pixels {
            *red = RED;
        }
        let varyings = if is_nan { [[f32::NAN; 4]; 3] } else { bits.map(|corner| corner.map(f32::from_bits)) };
        let wall = Primitive::triangle([[-9.0, -9.0], [500.0, 0.0], [0.0, 500.0]], [1.0; 3], varyings, PLAIN);
        let pixels = textured_picture(vec![wall], texture).draw();
        prop_assert!(pixels.iter().all(|&[red, ..]| red == RED));
    }
}
