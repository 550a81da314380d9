//! The depth-only pass.

use proptest::collection::vec;
use proptest::prelude::*;
use rastrum_raster::DrawState;
use rastrum_raster::cover::DEPTH_TAG;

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
}
