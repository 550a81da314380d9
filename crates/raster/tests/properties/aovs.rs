//! Depths, ids and normals from the same pass as colour.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rastrum_raster::tile::{Aovs, NO_DRAW};
use rastrum_raster::{AlphaMode, DrawState, Rasterizer};

use crate::picture::{PLAIN, Picture, Primitive, on_every_rasterizer};
use crate::reference;
use crate::strategies::{HEIGHT, WIDTH, colors, config, depths, mixed_state, positions};

/// The reference's own limit for telling depths apart.
const DEPTH_TOLERANCE: f64 = 1e-4;
/// Of varyings from 0 to 255: what interpolated colours are allowed, less their rounding to a byte.
const NORMAL_TOLERANCE: f64 = 0.6;

const TESTED: DrawState = DrawState { depth_test: true, ..PLAIN };

#[derive(Debug, PartialEq)]
pub struct Buffers {
    pub pixels: Vec<[u8; 4]>,
    pub depths: Vec<f32>,
    pub ids: Vec<u32>,
    pub normals: Vec<[f32; 3]>,
}

impl Buffers {
    /// Buffers of values that no test expects.
    fn unwritten(picture: &Picture) -> Self {
        let count = picture.pixel_count();
        Self {
            pixels: vec![[1, 2, 3, 4]; count],
            depths: vec![-7.0; count],
            ids: vec![7777; count],
            normals: vec![[-7.0; 3]; count],
        }
    }

    pub fn draw(picture: &Picture, blend_cutoff: u8, rasterizer: &mut Rasterizer) -> Self {
        let mut buffers = Self::unwritten(picture);
        let Self { pixels, depths, ids, normals } = &mut buffers;
        let aovs =
            Aovs { depths: Some(depths), ids: Some(ids), normals: Some(normals), blend_cutoff, ..Aovs::default() };
        draw_into(picture, rasterizer, pixels, aovs);
        buffers
    }
}

fn draw_into(picture: &Picture, rasterizer: &mut Rasterizer, pixels: &mut [[u8; 4]], aovs: Aovs<'_>) {
    let bins = picture.bin(rasterizer);
    rasterizer.draw_with_aovs(picture.viewport, Some(picture.background), &bins, &picture.shader(), pixels, aovs);
}

/// Draws the primitives with and without MSAA. Checks that the AOVs are the same, and that they change no colour.
fn draw_both_ways(mut picture: Picture, blend_cutoff: u8) -> Buffers {
    let [single, multisampled] = [false, true].map(|multisample| {
        picture.viewport.multisample = multisample;
        let buffers = on_every_rasterizer(|rasterizer| Buffers::draw(&picture, blend_cutoff, rasterizer));
        assert!(buffers.pixels == picture.draw(), "AOVs change the colours");
        buffers
    });
    assert!(single.depths == multisampled.depths, "MSAA changes the depths");
    assert!(single.ids == multisampled.ids, "MSAA changes the ids");
    assert!(single.normals == multisampled.normals, "MSAA changes the normals");
    single
}

fn assert_aovs_match_reference(picture: &Picture, blend_cutoff: u8) {
    let buffers = draw_both_ways(picture.clone(), blend_cutoff);
    let mut answers = 0;
    for (index, centre) in reference::pixel_centres(picture).enumerate() {
        let Some(expected) = reference::surface_at(picture, centre, blend_cutoff) else { continue };
        answers += 1;
        let id = buffers.ids[index];
        let depth = buffers.depths[index];
        let normal = buffers.normals[index];
        let matches = match expected {
            None => id == NO_DRAW && depth == 0.0 && normal == [0.0; 3],
            Some(surface) => {
                let is_close =
                    |axis: usize| (f64::from(normal[axis]) - surface.varyings[axis]).abs() <= NORMAL_TOLERANCE;
                id == surface.id && (f64::from(depth) - surface.depth).abs() <= DEPTH_TOLERANCE && (0..3).all(is_close)
            }
        };
        assert!(matches, "pixel {index} has id {id}, depth {depth} and normal {normal:?}, not {expected:?}");
    }
    assert!(answers * 2 > picture.pixel_count());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, ..config() })]

    #[test]
    fn aovs_describe_the_surface_at_each_centre(
        triangles in vec((positions(), depths(), colors(), mixed_state()), 1..50),
        blend_cutoff in select(&[0_u8, 64][..]),
        perspective: bool,
    ) {
        let mut picture = Picture::new(WIDTH, HEIGHT, false, Vec::new());
        for (id, (positions, depths, colors, state)) in (0..).zip(triangles) {
            let triangle = Primitive::triangle(positions, depths, colors, DrawState { perspective, ..state });
            picture.primitives.push(Primitive { id, ..triangle });
        }
        assert_aovs_match_reference(&picture, blend_cutoff);
    }

    #[test]
    fn aovs_are_right_for_the_triangles_of_one_draw(
        triangles in vec((positions(), depths(), colors()), 1..60),
        state in mixed_state(),
    ) {
        let mut picture = Picture::new(WIDTH, HEIGHT, false, Vec::new());
        for (positions, depths, colors) in triangles {
            picture.primitives.push(Primitive::triangle(positions, depths, colors, state));
        }
        assert_aovs_match_reference(&picture, 0);
    }
}

/// A level triangle that covers the columns of a small picture to the left of `right`.
fn layer(id: u32, right: f32, depth: f32, alpha: f32, alpha_mode: AlphaMode) -> Primitive {
    let positions = [[right, -500.0], [right, 500.0], [-500.0, 0.0]];
    let color = [1.0, 2.0, 3.0, alpha];
    Primitive { id, ..Primitive::triangle(positions, [depth; 3], [color; 3], DrawState { alpha_mode, ..TESTED }) }
}

#[test]
fn the_nearest_blended_surface_counts_and_a_hole_does_not() {
    let layers = vec![
        layer(1, 4.0, 0.123_456_79, 255.0, AlphaMode::Opaque),
        layer(2, 5.0, 0.9, 100.0, AlphaMode::Mask(128)),
        layer(3, 1.0, 0.7, 100.0, AlphaMode::Blend),
        layer(4, 2.0, 0.6, 100.0, AlphaMode::Blend),
        layer(5, 3.0, 0.5, 10.0, AlphaMode::Blend),
    ];
    let picture = Picture::new(5, 1, false, layers);
    let buffers = draw_both_ways(picture.clone(), 0);
    assert_eq!(buffers.ids, [3, 4, 5, 1, NO_DRAW]);
    assert_eq!(buffers.depths, [0.7, 0.6, 0.5, 0.123_456_79, 0.0]);
    assert_eq!(draw_both_ways(picture, 64).ids, [3, 4, 1, 1, NO_DRAW]);
}

#[test]
fn a_cutout_that_covers_a_centre_and_no_msaa_sample_counts() {
    let speck = [[1.4, 1.4], [1.7, 1.4], [1.4, 1.7]];
    let state = DrawState { alpha_mode: AlphaMode::Mask(128), ..TESTED };
    for (alpha, expected_id) in [(255.0, 0), (0.0, NO_DRAW)] {
        let picture = Picture::new(3, 3, true, vec![Primitive::flat(&speck, [alpha; 4], state)]);
        assert_eq!(picture.draw()[4], picture.background);
        assert_eq!(draw_both_ways(picture, 0).ids[4], expected_id);
    }
}

#[test]
fn each_aov_can_be_asked_for_alone() {
    // The tiles on the right are blank.
    let picture = Picture::new(300, 70, true, vec![layer(9, 90.0, 0.5, 255.0, AlphaMode::Opaque)]);
    on_every_rasterizer(|rasterizer| {
        let mut apart = Buffers::unwritten(&picture);
        let Buffers { pixels, depths, ids, normals } = &mut apart;
        draw_into(&picture, rasterizer, pixels, Aovs { depths: Some(depths), ..Aovs::default() });
        draw_into(&picture, rasterizer, pixels, Aovs { ids: Some(ids), ..Aovs::default() });
        draw_into(&picture, rasterizer, pixels, Aovs { normals: Some(normals), ..Aovs::default() });
        assert!(apart == Buffers::draw(&picture, 0, rasterizer));
    });
    assert_aovs_match_reference(&picture, 0);
}
