//! Many threads, and a rasteriser that is used again.

use rastrum_raster::simd::{InstructionSet, Simd};
use rastrum_raster::{AlphaMode, DrawState, Rasterizer};

use crate::aovs::Buffers;
use crate::picture::{PLAIN, Picture, Primitive};

/// Blended triangles that overlap their neighbours, so that the order of the pieces shows, with blank tiles beside
/// them.
fn overlapping_triangles(width: u32, height: u32) -> Picture {
    let state = DrawState { alpha_mode: AlphaMode::Blend, ..PLAIN };
    let mut picture = Picture::new(width, height, true, Vec::new());
    for id in 0..384 {
        let x = (id * 37 % width) as f32;
        let y = (id * height / 384) as f32;
        let color = [(id % 256) as f32, (id * 7 % 256) as f32, 200.0, 150.0];
        let triangle = Primitive::flat(&[[x, y], [x + 150.0, y + 20.0], [x + 30.0, y + 90.0]], color, state);
        picture.primitives.push(Primitive { id, ..triangle });
    }
    picture
}

#[test]
fn sixty_four_threads_draw_what_one_does_as_the_size_changes() {
    let instructions = InstructionSet::new(Simd::Auto).unwrap();
    let mut many = Rasterizer::new(64, instructions);
    for [width, height] in [[1300, 900], [130, 200], [1290, 1000]] {
        let picture = overlapping_triangles(width, height);
        let expected = Buffers::draw(&picture, 0, &mut Rasterizer::new(1, instructions));
        assert!(Buffers::draw(&picture, 0, &mut many) == expected, "{width}x{height} differs");
        assert!(picture.draw_with(&mut many) == expected.pixels, "{width}x{height} differs without AOVs");
    }
}
