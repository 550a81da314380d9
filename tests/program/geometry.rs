//! Cameras, clipping and polygons, judged by the picture.

use crate::support::fixtures::HEAD_ON;
use crate::support::pictures::{count_differences, count_drawn};
use crate::support::test_dir::TestDir;

#[test]
fn the_field_of_view_is_vertical() {
    let picture = TestDir::new().render(&format!("square.obj {HEAD_ON} --size 128x64"));
    for (x, y, pixel) in picture.enumerate_pixels() {
        assert_eq!(pixel[3] > 0, (48..80).contains(&x) && (16..48).contains(&y), "{x},{y}");
    }
}

#[test]
fn negative_numbers_need_no_equals_sign() {
    let dir = TestDir::new();
    let rest = "--size 64x64 --background transparent";
    let spaced = dir.render(&format!("--eye -1,2,-3 --target -.5,0,0 --light -1,0,-1 square.obj {rest}"));
    let joined = dir.render(&format!("--eye=-1,2,-3 --target=-.5,0,0 --light=-1,0,-1 square.obj {rest}"));
    assert!(count_drawn(&spaced) > 100 && spaced == joined);
}

#[test]
fn a_floor_that_passes_behind_the_eye_reaches_the_bottom_of_the_picture() {
    let dir = TestDir::new();
    dir.write("floor.obj", "v -99 -1 50\nv 99 -1 50\nv 99 -1 -6\nv -99 -1 -6\nf 1 2 3 4\n");
    // The far edge is 1 below the eye and 8 ahead: an eighth of 32 pixels below the middle.
    for (x, y, pixel) in dir.render(&format!("floor.obj {HEAD_ON}")).enumerate_pixels() {
        assert_eq!(pixel[3] > 0, y >= 36, "{x},{y}");
    }
    // Distances of 2 and 4 are 16 and 8 pixels below the middle.
    for (x, y, pixel) in dir.render(&format!("floor.obj {HEAD_ON} --near 2 --far 4")).enumerate_pixels() {
        assert_eq!(pixel[3] > 0, (40..48).contains(&y), "{x},{y}");
    }
}

#[test]
fn a_concave_face_has_the_same_area_from_every_corner() {
    let dir = TestDir::new();
    for first in 0..6 {
        let face: String = (0..6).map(|corner| format!(" {}", (first + corner) % 6 + 1)).collect();
        dir.write("l.obj", format!("v -1 -1 0\nv 1 -1 0\nv 1 0 0\nv 0 0 0\nv 0 1 0\nv -1 1 0\nf{face}\n"));
        let picture = dir.render(&format!("l.obj {HEAD_ON} --cull back"));
        assert_eq!(count_drawn(&picture), 3 * 16 * 16, "from corner {first}");
        assert_eq!(picture[(40, 24)][3], 0, "the notch, from corner {first}");
    }
}

#[test]
fn a_model_of_any_size_in_any_place_is_framed_alike() {
    let dir = TestDir::new();
    let pyramid = |size: f64, offset: f64| {
        let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.0, 1.0], [0.0, 0.0, 1.0], [0.3, 0.9, 0.6]];
        let vertices =
            corners.map(|at| at.map(|value| value * size + offset)).map(|[x, y, z]| format!("v {x} {y} {z}\n"));
        dir.write("pyramid.obj", vertices.concat() + "f 1 2 3 4\nf 2 1 5\nf 3 2 5\nf 4 3 5\nf 1 4 5\n");
        dir.render("pyramid.obj --size 96x96 --background transparent")
    };
    let ordinary = pyramid(1.0, 0.0);
    assert!(count_drawn(&ordinary) > 96 * 96 / 8);
    let on_the_border = |x, y| matches!(x, 0 | 95) || matches!(y, 0 | 95);
    assert!(ordinary.enumerate_pixels().all(|(x, y, pixel)| pixel[3] == 0 || !on_the_border(x, y)));
    for (size, offset) in [(0.001, 0.0), (1e6, 0.0), (1.0, 1e5), (0.01, 1e5)] {
        // Rounding may move a few samples across an edge.
        let different = count_differences(&pyramid(size, offset), &ordinary, 2);
        assert!(different <= 8, "{different} pixels differ at size {size}, offset {offset}");
    }
}

#[test]
fn anti_aliasing_covers_edge_pixels_in_part() {
    let dir = TestDir::new();
    let partial = |aa| {
        let picture = dir.render(&format!("square.obj --size 64x64 --background transparent --aa {aa}"));
        picture.pixels().filter(|pixel| !matches!(pixel[3], 0 | 255)).count()
    };
    assert_eq!(partial("off"), 0);
    assert!(partial("on") > 20);
}
