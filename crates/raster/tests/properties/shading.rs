//! The depth test, interpolation, cut-outs and blending.

use proptest::collection::vec;
use proptest::prelude::*;
use rastrum_raster::{AlphaMode, DrawState};

use crate::picture::{PLAIN, Picture, Primitive};
use crate::reference;
use crate::strategies::{HEIGHT, WIDTH, color, colors, config, depths, mixed_state, positions};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_nearest_triangle_shows_its_interpolated_colours(
        triangles in vec((positions(), depths(), colors()), 1..60),
        [multisample, perspective]: [bool; 2],
    ) {
        let state = DrawState { depth_test: true, perspective, ..PLAIN };
        let mut picture = Picture::new(WIDTH, HEIGHT, multisample, Vec::new());
        for (positions, depths, colors) in triangles {
            picture.primitives.push(Primitive::triangle(positions, depths, colors, state));
        }
        reference::assert_matches(&picture, 1.1);
    }

    #[test]
    fn opaque_cut_out_and_blended_triangles_mix_in_any_order(
        triangles in vec((positions(), depths(), color(), mixed_state()), 1..60),
        multisample: bool,
    ) {
        let mut picture = Picture::new(WIDTH, HEIGHT, multisample, Vec::new());
        for (positions, depths, color, state) in triangles {
            picture.primitives.push(Primitive::triangle(positions, depths, [color; 3], state));
        }
        // Each layer rounds to a byte.
        reference::assert_matches(&picture, 2.0);
    }

    #[test]
    fn cutouts_hide_only_with_their_solid_parts(triangles in vec((positions(), depths(), colors()), 1..40)) {
        let state = DrawState { alpha_mode: AlphaMode::Mask(128), depth_test: true, ..PLAIN };
        let mut picture = Picture::new(WIDTH, HEIGHT, false, Vec::new());
        for (positions, depths, colors) in triangles {
            picture.primitives.push(Primitive::triangle(positions, depths, colors, state));
        }
        reference::assert_matches(&picture, 1.1);
    }
}

#[test]
fn more_layers_than_a_tile_holds_at_once_are_drawn_in_order() {
    let layer = |number: usize| {
        let right = 64.0 - number as f32 / 100.0;
        Primitive::flat(&[[-70.0, 0.0], [right, 0.0], [right, 200.0]], [(number % 251) as f32; 4], PLAIN)
    };
    reference::assert_matches(&Picture::new(64, 20, false, (0..5000).map(layer).collect()), 0.5);
}

#[test]
fn anti_aliased_edges_over_a_transparent_background_keep_their_colour() {
    let half_a_pixel = Primitive::flat(&[[0.5, -9.0], [0.5, 9.0], [-9.0, 0.0]], [200.0, 100.0, 0.0, 255.0], PLAIN);
    let picture = Picture { background: [9, 9, 9, 0], ..Picture::new(2, 1, true, vec![half_a_pixel]) };
    assert_eq!(picture.draw(), [[199, 100, 0, 128], [9, 9, 9, 0]]);
}
