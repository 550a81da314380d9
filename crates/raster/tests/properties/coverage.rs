//! Which samples a triangle, a line or a point covers.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rastrum_raster::{AlphaMode, DrawState, MAX_SIDE};

use crate::picture::{PLAIN, Picture, Primitive};
use crate::reference;
use crate::strategies::{HEIGHT, WIDTH, color, config, depths, positions};

/// Vertices along a side of the jittered mesh.
const MESH_SIDE: usize = 24;

proptest! {
    #![proptest_config(config())]

    #[test]
    fn coverage_is_exact(
        triangles in vec((positions(), color()), 1..90),
        [multisample, cull_back, mirrored]: [bool; 3],
    ) {
        let state = DrawState { cull_back, mirrored, ..PLAIN };
        let primitives = triangles.iter().map(|(positions, color)| Primitive::flat(positions, *color, state)).collect();
        reference::assert_matches(&Picture::new(WIDTH, HEIGHT, multisample, primitives), 0.5);
    }

    #[test]
    fn shared_edges_leave_no_gap_and_no_double_hit(
        jitter in vec([-3..=3_i8, -3..=3], MESH_SIDE * MESH_SIDE),
        cell_size in select(&[8.0_f32, 11.3, 40.0, 600.0][..]),
        multisample: bool,
    ) {
        let vertex = |column: usize, row: usize| {
            let [jitter_x, jitter_y] = jitter[row * MESH_SIDE + column].map(|step| f32::from(step) / 16.0);
            let x = (column as f32 - 11.5 + jitter_x) * cell_size + WIDTH as f32 / 2.0;
            let y = (row as f32 - 11.5 + jitter_y) * cell_size + HEIGHT as f32 / 2.0;
            [x, y]
        };
        // One hit of this half-transparent white gives 128, and two would give 192.
        let white = [255.0, 255.0, 255.0, 128.0];
        let state = DrawState { alpha_mode: AlphaMode::Blend, ..PLAIN };
        let mut primitives = Vec::new();
        for y in 0..MESH_SIDE - 1 {
            for x in 0..MESH_SIDE - 1 {
                primitives.push(Primitive::flat(&[vertex(x, y), vertex(x + 1, y), vertex(x + 1, y + 1)], white, state));
                primitives.push(Primitive::flat(&[vertex(x, y), vertex(x, y + 1), vertex(x + 1, y + 1)], white, state));
            }
        }
        let pixels = Picture::new(WIDTH, HEIGHT, multisample, primitives).draw();
        prop_assert_eq!(pixels.iter().position(|pixel| *pixel != [128, 128, 128, 255]), None);
    }

    #[test]
    fn broken_triangles_draw_nothing_and_disturb_nothing(
        triangles in vec((positions(), depths(), color(), 0..12_usize, 0..3_usize), 1..80),
        multisample: bool,
    ) {
        let state = DrawState { depth_test: true, perspective: true, ..PLAIN };
        let mut all = Vec::new();
        let mut sound = Vec::new();
        for (positions, depths, color, fault, corner) in triangles {
            let mut primitive = Primitive::triangle(positions, depths, [color; 3], state);
            let next_vertex = primitive.vertices[(corner + 1) % 3];
            let vertex = &mut primitive.vertices[corner];
            match fault {
                0 => vertex.x = f32::NAN,
                1 => vertex.y = f32::NEG_INFINITY,
                2 => vertex.x = f32::MAX,
                3 => vertex.y = 3e9,
                4 => vertex.depth = f32::NAN,
                5 => vertex.depth = f32::INFINITY,
                6 => *vertex = next_vertex,
                _ => sound.push(primitive.clone()),
            }
            all.push(primitive);
        }
        let draw = |primitives| Picture::new(WIDTH, HEIGHT, multisample, primitives).draw();
        prop_assert!(draw(all) == draw(sound));
    }
}

/// Rows of text in which each shape's pixels are its number from 1, and the others a dot.
fn draw_as_digits(width: u32, height: u32, shapes: &[&[[f32; 2]]], line_width: f32) -> Vec<String> {
    let state = DrawState { line_width, ..PLAIN };
    let mut primitives = Vec::new();
    for (index, positions) in shapes.iter().enumerate() {
        primitives.push(Primitive::flat(positions, [index as f32 + 1.0; 4], state));
    }
    let pixels = Picture::new(width, height, false, primitives).draw();
    let digit = |&[red, ..]: &[u8; 4]| if red == 0 { '.' } else { char::from(b'0' + red) };
    pixels.chunks(width as usize).map(|row| row.iter().map(digit).collect()).collect()
}

#[test]
fn centres_on_top_and_left_edges_are_inside() {
    let upper = [[0.5, 0.5], [4.5, 0.5], [4.5, 4.5]];
    let lower = [[0.5, 0.5], [4.5, 4.5], [0.5, 4.5]];
    assert_eq!(draw_as_digits(5, 5, &[&upper, &lower], 1.0), ["1111.", "2111.", "2211.", "2221.", "....."]);
}

#[test]
fn a_line_has_one_pixel_for_each_step_along_its_major_axis() {
    let shallow = [[0.0, 0.0], [6.0, 3.0]];
    let steep = [[7.5, 4.0], [7.5, 0.0]];
    assert_eq!(draw_as_digits(8, 4, &[&shallow, &steep], 1.0), ["11.....2", "..11...2", "....11.2", ".......2"]);
}

#[test]
fn a_point_is_a_square_of_the_line_width() {
    assert_eq!(draw_as_digits(4, 2, &[&[[0.3, 0.9]], &[[2.6, 1.2]]], 1.0), ["1...", "..2."]);
    assert_eq!(draw_as_digits(4, 3, &[&[[2.0, 1.0]]], 2.0), [".11.", ".11.", "...."]);
}

#[test]
fn edges_are_exact_across_the_largest_pictures() {
    let far = MAX_SIDE as f32 + 7990.3;
    let sliver = [[-7990.7, -3.3], [far, 9.1], [far, 2.2]];
    let diagonal = [[-7999.0, -7999.0], [far, far], [far, -7000.1]];
    for positions in [sliver, diagonal] {
        let wide = Primitive::flat(&positions, [200.0; 4], PLAIN);
        reference::assert_matches(&Picture::new(MAX_SIDE, 6, true, vec![wide]), 0.5);
        let tall = Primitive::flat(&positions.map(|[x, y]| [y, x]), [200.0; 4], PLAIN);
        reference::assert_matches(&Picture::new(6, MAX_SIDE, true, vec![tall]), 0.5);
    }
}
