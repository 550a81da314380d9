//! C programs, built against an installed copy of the library with warnings as errors.

#![cfg(target_os = "linux")]

mod support;

use std::fs;
use std::io::BufReader;
use std::path::Path;
use std::process::Command;

use support::{HERE, build_for, check_on_display, comes_to_show, declared_functions, succeed};
use tempfile::TempDir;

fn build(source: &str) -> (TempDir, Command) {
    build_for(2, source)
}

/// The width and the RGBA pixels of a frame that was dumped to `frames` in `folder`.
fn dumped_frame(folder: &TempDir, number: u32) -> (usize, Vec<[u8; 4]>) {
    let file = fs::File::open(folder.path().join(format!("frames/frame-{number:06}.png"))).unwrap();
    let mut reader = png::Decoder::new(BufReader::new(file)).read_info().unwrap();
    let (width, height) = reader.info().size();
    let mut pixels = vec![[0; 4]; (width * height) as usize];
    reader.next_frame(pixels.as_flattened_mut()).unwrap();
    (width as usize, pixels)
}

#[test]
fn structures_have_glides_layouts() {
    succeed(&mut build("tests/c/layout.c").1);
}

#[test]
fn primitives_and_the_pipeline_give_the_right_pixels() {
    succeed(&mut build("tests/c/pixels.c").1);
}

#[test]
fn textures_give_the_right_pixels() {
    succeed(&mut build("tests/c/textures.c").1);
}

#[test]
fn each_triangle_gets_the_downloads_before_it() {
    succeed(&mut build("tests/c/downloads.c").1);
}

#[test]
fn the_frame_buffer_behaves_as_memory_at_every_resolution() {
    let (_folder, mut program) = build("tests/c/lfb.c");
    for resolution in ["1", "2", "3", "4"] {
        succeed(program.env("RASTRUM_GLIDE_RESOLUTION", resolution));
    }
}

#[test]
fn buffers_clear_rotate_and_follow_the_origin_at_every_resolution() {
    let (_folder, mut program) = build("tests/c/buffers.c");
    for resolution in ["1", "2", "3", "4"] {
        succeed(program.env("RASTRUM_GLIDE_RESOLUTION", resolution));
    }
}

#[test]
fn dumped_frames_keep_counting_across_a_reopened_screen() {
    let (folder, mut program) = build("tests/c/reopen.c");
    succeed(program.env("RASTRUM_GLIDE_DUMP", "frames"));
    let first_pixels = [0, 1, 2].map(|number| dumped_frame(&folder, number).1[0]);
    assert_eq!(first_pixels, [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]]);
}

#[test]
fn a_higher_resolution_has_finer_edges_and_locks_do_not_blur_them() {
    const WHITE: [u8; 4] = [255; 4];
    const BLACK: [u8; 4] = [0, 0, 0, 255];
    const RED: [u8; 4] = [255, 0, 0, 255];
    let (folder, mut program) = build("tests/c/resolution.c");
    for factor in 1..=4 {
        succeed(program.env("RASTRUM_GLIDE_DUMP", "frames").env("RASTRUM_GLIDE_RESOLUTION", factor.to_string()));
        for frame in 0..5 {
            let (width, pixels) = dumped_frame(&folder, frame);
            assert_eq!([width, pixels.len() / width], [320 * factor, 200 * factor]);
            for (index, &found) in pixels.iter().enumerate() {
                let [x, y] = [index % width, index / width];
                let expected = match (frame, [x / factor, y / factor]) {
                    (4, _) => BLACK,
                    (2 | 3, [49, 50]) => RED,
                    (_, [200, 100]) => WHITE,
                    _ if x + y + 1 < 100 * factor => WHITE,
                    _ => BLACK,
                };
                assert_eq!(found, expected, "{factor} times, frame {frame}, at {x}, {y}");
            }
        }
    }
}

#[test]
fn a_host_finds_all_that_the_headers_declare_and_is_left_no_threads() {
    let names = declared_functions(&Path::new(HERE).join("include"));
    assert_eq!(names.len(), 129);
    succeed(build("tests/c/host.c").1.args(["libglide.so.2", "setConfig", "setConfigRes"]).args(names));
}

#[test]
#[ignore = "needs the corpus, at RASTRUM_CORPUS"]
fn a_host_finds_all_that_emulators_ask_for() {
    let names =
        fs::read_to_string(Path::new(&std::env::var_os("RASTRUM_CORPUS").unwrap()).join("glide/exports.txt")).unwrap();
    assert_eq!(names.split_whitespace().count(), 130);
    succeed(build("tests/c/host.c").1.arg("libglide2x.so").args(names.split_whitespace()));
}

#[test]
fn the_example_dumps_a_ring_that_turns() {
    let (folder, mut spin) = build("examples/spin.c");
    succeed(spin.arg("2").env("RASTRUM_GLIDE_DUMP", "frames"));
    let [first, second] = [0, 1].map(|number| dumped_frame(&folder, number).1);
    // The fog is blue, and the ring is not.
    let ring = first.iter().filter(|pixel| pixel[0] > pixel[2]).count();
    assert!((40_000..200_000).contains(&ring) && first != second, "{ring}");
}

/// Runs `front.c` at twice its size on a display of its own, and gives `check` the display's name.
fn check_window(check: impl Fn(&str) -> bool) {
    let (_folder, mut front) = build("tests/c/front.c");
    check_on_display(front.env("RASTRUM_GLIDE_SCALE", "2"), check);
}

/// The square of `front.c`, after gamma.
const VIOLET: [u8; 3] = [115, 0, 255];

#[test]
#[ignore = "needs Xvfb and ImageMagick"]
fn the_front_buffer_shows_in_a_scaled_window_with_gamma() {
    check_window(|display| comes_to_show(display, "2x1+199+199", &[VIOLET, [0; 3]]));
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn a_resized_window_keeps_the_pictures_shape() {
    check_window(|display| {
        let resize = |width, height| {
            let arguments = ["search", "--sync", "--name", "^Glide$", "windowsize", width, height];
            Command::new("xdotool").args(arguments).env("DISPLAY", display).status().unwrap().success()
        };
        // At 320x200 the square has 100 pixels a side, and the picture is in the middle of the window.
        comes_to_show(display, "1x1+0+0", &[VIOLET])
            && resize("720", "200")
            && comes_to_show(display, "2x1+299+99", &[VIOLET, [0; 3]])
            && comes_to_show(display, "2x1+199+0", &[[0; 3], VIOLET])
            && resize("320", "500")
            && comes_to_show(display, "1x2+99+249", &[VIOLET, [0; 3]])
            && comes_to_show(display, "1x2+0+149", &[[0; 3], VIOLET])
    });
}
