//! The rasteriser against its reference. Every picture is drawn at each SIMD level, on 1, 2 or 7 threads.

mod support;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rastrum_raster::simd::{InstructionSet, Simd};
use rastrum_raster::texture::{Filter, Wrap};
use rastrum_raster::{AlphaMode, DrawState, MAX_SIDE};
use support::{PLAIN, Picture, Primitive, Sampler, Vertex, reference};

const WIDTH: u32 = 141;
const HEIGHT: u32 = 75;

/// Checks that no channel is more than `tolerance` from the reference, and that it had an answer for most pixels.
fn assert_matches_reference(picture: &Picture, tolerance: f64) {
    let (drawn, expected) = (picture.draw(), reference::draw(picture));
    for (at, (drawn, expected)) in drawn.iter().zip(&expected).enumerate() {
        let close = expected.is_none_or(|color| (0..4).all(|i| (f64::from(drawn[i]) - color[i]).abs() <= tolerance));
        let width = picture.viewport.width as usize;
        assert!(close, "pixel ({}, {}) is {drawn:?}, not {expected:?}", at % width, at / width);
    }
    assert!(expected.iter().flatten().count() * 2 > expected.len());
}

/// Triangles from a fraction of a pixel to the whole guard band, often with corners exactly on samples.
fn triangle() -> impl Strategy<Value = [[f32; 2]; 3]> {
    let reach = select(&[0.7_f32, 2.0, 6.0, 30.0, 120.0, 7900.0][..]);
    let grid = select(&[0.5_f32, 0.125, 1e-4][..]);
    ([0.0..WIDTH as f32, 0.0..HEIGHT as f32], reach, grid, any::<[[i16; 2]; 3]>()).prop_map(
        |(middle, reach, grid, ways)| {
            ways.map(|way| {
                [0, 1].map(|axis| ((middle[axis] + f32::from(way[axis]) / 32768.0 * reach) / grid).round() * grid)
            })
        },
    )
}

fn color() -> impl Strategy<Value = [f32; 4]> {
    any::<[u8; 4]>().prop_map(|color| color.map(f32::from))
}

fn shaded(corners: [[f32; 2]; 3], depths: [f32; 3], values: [[f32; 4]; 3], state: DrawState) -> Primitive {
    let vertex = |i: usize| Vertex { x: corners[i][0], y: corners[i][1], depth: depths[i], values: values[i] };
    Primitive { corners: (0..3).map(vertex).collect(), state }
}

fn depths() -> impl Strategy<Value = [f32; 3]> {
    [0.2_f32..1.0, 0.2..1.0, 0.2..1.0]
}

/// Two triangles that cover the picture, with texture coordinates from a random view of a plane.
fn textured_wall(texels_a_pixel: std::ops::Range<f32>, side: f32) -> impl Strategy<Value = Vec<Primitive>> {
    (texels_a_pixel, 0.0_f32..6.3, -0.3_f32..0.3, any::<bool>()).prop_map(move |(scale, angle, lean, perspective)| {
        let vertex = |[x, y]: [f32; 2]| {
            let depth = 1.0 + lean * x / WIDTH as f32;
            let ([sin, cos], scale) = ([angle.sin(), angle.cos()], scale / side / depth);
            Vertex { x, y, depth, values: [(x * cos - y * sin) * scale - 0.2, (x * sin + y * cos) * scale, 0.0, 0.0] }
        };
        let (right, bottom, state) = (WIDTH as f32, HEIGHT as f32, DrawState { perspective, ..PLAIN });
        [[[0.0, 0.0], [right, 0.0], [right, bottom]], [[0.0, 0.0], [right, bottom], [0.0, bottom]]]
            .map(|corners| Primitive { corners: corners.map(vertex).to_vec(), state })
            .to_vec()
    })
}

fn sampler(sides: &'static [usize], filters: &'static [Filter]) -> impl Strategy<Value = Sampler> {
    let wrap = || select(&[Wrap::Repeat, Wrap::Clamp, Wrap::Mirror][..]);
    (select(sides), select(sides), select(filters), [wrap(), wrap()]).prop_flat_map(|(width, height, filter, wrap)| {
        let pixel = any::<[u8; 3]>().prop_map(|[red, green, blue]| [red, green, blue, 255]);
        vec(pixel, width * height).prop_map(move |pixels| Sampler { width, pixels, filter, wrap })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1995),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    })]

    #[test]
    fn coverage_is_exact(
        triangles in vec((triangle(), color()), 1..90),
        [multisample, cull_back, mirrored]: [bool; 3],
    ) {
        let state = DrawState { cull_back, mirrored, ..PLAIN };
        let primitives = triangles.iter().map(|(corners, color)| Primitive::flat(corners, *color, state)).collect();
        assert_matches_reference(&Picture::new(WIDTH, HEIGHT, multisample, primitives), 0.5);
    }

    #[test]
    fn the_nearest_triangle_shows_its_interpolated_colours(
        triangles in vec((triangle(), depths(), [color(), color(), color()]), 1..60),
        [multisample, perspective]: [bool; 2],
    ) {
        let state = DrawState { depth_test: true, perspective, ..PLAIN };
        let primitives =
            triangles.iter().map(|&(corners, depths, colors)| shaded(corners, depths, colors, state)).collect();
        assert_matches_reference(&Picture::new(WIDTH, HEIGHT, multisample, primitives), 1.1);
    }

    #[test]
    fn solid_cut_and_blended_triangles_mix_in_any_order(
        triangles in vec((triangle(), depths(), color(), 0..3_usize, prop::bool::weighted(0.9)), 1..60),
        multisample: bool,
    ) {
        let primitives = triangles.iter().map(|&(corners, depths, color, alpha_mode, depth_test)| {
            let alpha_mode = [AlphaMode::Opaque, AlphaMode::Mask(128), AlphaMode::Blend][alpha_mode];
            shaded(corners, depths, [color; 3], DrawState { alpha_mode, depth_test, ..PLAIN })
        });
        // Each layer rounds to a byte.
        assert_matches_reference(&Picture::new(WIDTH, HEIGHT, multisample, primitives.collect()), 2.0);
    }

    #[test]
    fn cutouts_hide_only_with_their_solid_parts(
        triangles in vec((triangle(), depths(), [color(), color(), color()]), 1..40),
    ) {
        let state = DrawState { alpha_mode: AlphaMode::Mask(128), depth_test: true, ..PLAIN };
        let primitives =
            triangles.iter().map(|&(corners, depths, colors)| shaded(corners, depths, colors, state)).collect();
        assert_matches_reference(&Picture::new(WIDTH, HEIGHT, false, primitives), 1.1);
    }

    #[test]
    fn textures_of_any_size_are_magnified(
        primitives in textured_wall(0.05..0.5, 37.0),
        sampler in sampler(&[1, 2, 3, 7, 20, 37], &[Filter::Nearest, Filter::Bilinear, Filter::Trilinear]),
    ) {
        // Positions have 8 bits of fraction on each axis, and there are two rounds of mixing.
        let picture = Picture { sampler: Some(sampler), ..Picture::new(WIDTH, HEIGHT, false, primitives) };
        assert_matches_reference(&picture, 3.0);
    }

    #[test]
    fn distant_textures_use_their_mipmaps(
        primitives in textured_wall(0.8..9.0, 64.0),
        sampler in sampler(&[16, 64], &[Filter::Nearest, Filter::Bilinear, Filter::Trilinear]),
    ) {
        // The logarithm that picks between mipmaps is straight between powers of two: up to 0.05 of a level off.
        let tolerance = if sampler.filter == Filter::Trilinear { 10.0 } else { 3.0 };
        let picture = Picture { sampler: Some(sampler), ..Picture::new(WIDTH, HEIGHT, false, primitives) };
        assert_matches_reference(&picture, tolerance);
    }

    #[test]
    fn shared_edges_leave_no_gap_and_no_double_hit(
        jitter in vec([-3..=3_i8, -3..=3], 24 * 24),
        cell in select(&[8.0_f32, 11.3, 40.0, 600.0][..]),
        multisample: bool,
    ) {
        let point = |column: usize, row: usize| {
            let [across, down] = jitter[row * 24 + column].map(|step| f32::from(step) / 16.0);
            [(column as f32 - 11.5 + across) * cell + 70.5, (row as f32 - 11.5 + down) * cell + 37.5]
        };
        // One hit of this half-transparent white gives 128, and two would give 192.
        let (white, state) = ([255.0, 255.0, 255.0, 128.0], DrawState { alpha_mode: AlphaMode::Blend, ..PLAIN });
        let primitives = (0..23 * 23).map(|at| (at % 23, at / 23)).flat_map(|(x, y)| {
            let [a, b, c, d] = [point(x, y), point(x + 1, y), point(x + 1, y + 1), point(x, y + 1)];
            [Primitive::flat(&[a, b, c], white, state), Primitive::flat(&[a, d, c], white, state)]
        });
        let pixels = Picture::new(WIDTH, HEIGHT, multisample, primitives.collect()).draw();
        prop_assert_eq!(pixels.iter().position(|pixel| *pixel != [128, 128, 128, 255]), None);
    }

    #[test]
    fn broken_triangles_draw_nothing_and_disturb_nothing(
        triangles in vec((triangle(), depths(), color(), 0..12_usize, 0..3_usize), 1..80),
        multisample: bool,
    ) {
        let state = DrawState { depth_test: true, perspective: true, ..PLAIN };
        let (mut all, mut sound) = (Vec::new(), Vec::new());
        for (corners, depths, color, fault, corner) in triangles {
            let mut primitive = shaded(corners, depths, [color; 3], state);
            let (other, vertex) = (primitive.corners[(corner + 1) % 3], &mut primitive.corners[corner]);
            match fault {
                0 => vertex.x = f32::NAN,
                1 => vertex.y = f32::NEG_INFINITY,
                2 => vertex.x = f32::MAX,
                3 => vertex.y = 3e9,
                4 => vertex.depth = f32::NAN,
                5 => vertex.depth = f32::INFINITY,
                6 => *vertex = other,
                _ => sound.push(primitive.clone()),
            }
            all.push(primitive);
        }
        let draw = |primitives| Picture::new(WIDTH, HEIGHT, multisample, primitives).draw();
        prop_assert!(draw(all) == draw(sound));
    }

    #[test]
    fn any_texture_coordinates_give_a_texel(
        values in [any::<[u32; 4]>(), any::<[u32; 4]>(), any::<[u32; 4]>()],
        mut sampler in sampler(&[1, 5, 16], &[Filter::Nearest, Filter::Bilinear, Filter::Trilinear]),
        is_nan: bool,
    ) {
        sampler.pixels.iter_mut().for_each(|pixel| pixel[0] = 77);
        let values = values.map(|bits| bits.map(|bits| if is_nan { f32::NAN } else { f32::from_bits(bits) }));
        let wall = shaded([[-9.0, -9.0], [500.0, 0.0], [0.0, 500.0]], [1.0; 3], values, PLAIN);
        let pixels = Picture { sampler: Some(sampler), ..Picture::new(WIDTH, HEIGHT, false, vec![wall]) }.draw();
        prop_assert!(pixels.iter().all(|pixel| pixel[0] == 77));
    }
}

/// Each primitive's pixels as its number from 1, and a dot elsewhere.
fn as_digits(width: u32, height: u32, shapes: &[&[[f32; 2]]], line_width: f32) -> Vec<String> {
    let state = DrawState { line_width, ..PLAIN };
    let primitives =
        shapes.iter().zip(1..).map(|(corners, number)| Primitive::flat(corners, [number as f32; 4], state));
    let pixels = Picture::new(width, height, false, primitives.collect()).draw();
    let digit = |pixel: &[u8; 4]| if pixel[0] == 0 { '.' } else { char::from(b'0' + pixel[0]) };
    pixels.chunks(width as usize).map(|row| row.iter().map(digit).collect()).collect()
}

#[test]
fn centres_on_top_and_left_edges_are_inside() {
    let (upper, lower) = ([[0.5, 0.5], [4.5, 0.5], [4.5, 4.5]], [[0.5, 0.5], [4.5, 4.5], [0.5, 4.5]]);
    assert_eq!(as_digits(5, 5, &[&upper, &lower], 1.0), ["1111.", "2111.", "2211.", "2221.", "....."]);
}

#[test]
fn a_line_has_one_pixel_for_each_step_along_its_longer_axis() {
    let (shallow, steep) = ([[0.0, 0.0], [6.0, 3.0]], [[7.5, 4.0], [7.5, 0.0]]);
    assert_eq!(as_digits(8, 4, &[&shallow, &steep], 1.0), ["11.....2", "..11...2", "....11.2", ".......2"]);
}

#[test]
fn a_point_is_a_square_as_wide_as_the_pen() {
    assert_eq!(as_digits(4, 2, &[&[[0.3, 0.9]], &[[2.6, 1.2]]], 1.0), ["1...", "..2."]);
    assert_eq!(as_digits(4, 3, &[&[[2.0, 1.0]]], 2.0), [".11.", ".11.", "...."]);
}

#[test]
fn edges_are_exact_across_the_largest_pictures() {
    let far = MAX_SIDE as f32 + 7990.3;
    let slivers = [[[-7990.7, -3.3], [far, 9.1], [far, 2.2]], [[-7999.0, -7999.0], [far, far], [far, -7000.1]]];
    for (axis, corners) in [0, 1].into_iter().flat_map(|axis| slivers.map(|corners| (axis, corners))) {
        let (corners, size) = (corners.map(|corner| [corner[axis], corner[1 - axis]]), [MAX_SIDE, 6]);
        let triangle = Primitive::flat(&corners, [200.0; 4], PLAIN);
        assert_matches_reference(&Picture::new(size[axis], size[1 - axis], true, vec![triangle]), 0.5);
    }
}

#[test]
fn more_layers_than_a_tile_holds_at_once_are_drawn_in_order() {
    let layer = |number: usize| {
        let corners = [[-70.0, 0.0], [64.0 - number as f32 / 100.0, 0.0], [64.0 - number as f32 / 100.0, 200.0]];
        Primitive::flat(&corners, [(number % 251) as f32; 4], PLAIN)
    };
    assert_matches_reference(&Picture::new(64, 20, false, (0..5000).map(layer).collect()), 0.5);
}

#[test]
fn smoothed_edges_over_a_transparent_background_keep_their_colour() {
    let half = Primitive::flat(&[[0.5, -9.0], [0.5, 9.0], [-9.0, 0.0]], [200.0, 100.0, 0.0, 255.0], PLAIN);
    let picture = Picture { background: [9, 9, 9, 0], ..Picture::new(2, 1, true, vec![half]) };
    let pixels = picture.draw_with(InstructionSet::new(Simd::Auto).unwrap(), 1);
    assert_eq!(pixels, [[199, 100, 0, 128], [9, 9, 9, 0]]);
}
