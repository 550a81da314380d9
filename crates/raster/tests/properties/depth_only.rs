//! The depth-only pass.

use proptest::collection::vec;
use proptest::prelude::*;
use rastrum_raster::DrawState;
use rastrum_raster::cover::DEPTH_TAG;
use rastrum_raster::tile::DepthPrepass;

use crate::picture::{PLAIN, Picture, Primitive, on_every_rasterizer};
use crate::reference;
use crate::strategies::{HEIGHT, WIDTH, config, depths, positions};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn each_pixel_has_the_nearest_depth_tagged_with_its_draw(triangles in vec((positions(), depths()), 1..40)) {
        let state = DrawState { depth_test: true, ..PLAIN };
        let mut picture = Picture::new(WIDTH, HEIGHT, false, Vec::new());
        for (id, (positions, depths)) in (0..).zip(triangles) {
            picture.primitives.push(Primitive { id, ..Primitive::triangle(positions, depths, [[0.0; 4]; 3], state) });
        }
        let drawn = on_every_rasterizer(|rasterizer| {
            let bins = picture.bin(rasterizer);
            let mut depths = vec![-1; picture.pixel_count()];
            rasterizer.draw_depth(picture.viewport, &bins, &mut depths);
            depths
        });

        let mut answers = 0;
        for (centre, bits) in reference::pixel_centres(&picture).zip(drawn) {
            let Some(expected) = reference::surface_at(&picture, centre, 0) else { continue };
            answers += 1;
            let depth = f64::from(f32::from_bits(bits as u32));
            match expected {
                None => prop_assert_eq!(bits, 0),
                Some(surface) => {
                    prop_assert_eq!(bits & DEPTH_TAG, surface.id as i32);
                    prop_assert!((depth - surface.depth).abs() <= 1e-4, "{depth} is not {}", surface.depth);
                }
            }
        }
        prop_assert!(answers * 2 > picture.pixel_count());
    }

    #[test]
    fn a_prepass_has_the_included_draws_at_pixel_centres(
        triangles in vec((positions(), depths()), 1..40),
        multisample: bool,
    ) {
        const CLEAR_DEPTH: f32 = -7.0;
        let state = DrawState { depth_test: true, ..PLAIN };
        let includes = &|id: u32| id % 3 != 1;
        let mut picture = Picture::new(WIDTH, HEIGHT, multisample, Vec::new());
        let mut included = Picture::new(WIDTH, HEIGHT, false, Vec::new());
        for (id, (positions, depths)) in (0..).zip(triangles) {
            let triangle = || Primitive { id, ..Primitive::triangle(positions, depths, [[0.0; 4]; 3], state) };
            picture.primitives.push(triangle());
            included.primitives.extend(includes(id).then(triangle));
        }
        let drawn = on_every_rasterizer(|rasterizer| {
            let bins = picture.bin(rasterizer);
            let mut depths = vec![0.0; picture.pixel_count()];
            let prepass = DepthPrepass { includes, clear_depth: CLEAR_DEPTH };
            rasterizer.draw_depth_prepass(picture.viewport, &bins, prepass, &mut depths);
            depths
        });

        let mut answers = 0;
        for (centre, depth) in reference::pixel_centres(&included).zip(drawn) {
            let Some(surface) = reference::surface_at(&included, centre, 0) else { continue };
            answers += 1;
            let expected = surface.map_or(CLEAR_DEPTH.into(), |surface| surface.depth);
            prop_assert!((f64::from(depth) - expected).abs() <= 1e-4, "{depth} is not {expected}");
        }
        prop_assert!(answers * 2 > picture.pixel_count());
    }
}
