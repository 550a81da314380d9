//! `--environment`: which file it reads, and what it says of one that it cannot.

use image::{Rgb, RgbImage};

use crate::support::fixtures::HEAD_ON;
use crate::support::test_dir::TestDir;

#[test]
fn an_ordinary_picture_lights_the_model_and_the_studio_is_the_default() {
    let dir = TestDir::new();
    RgbImage::from_pixel(4, 2, Rgb([0, 255, 0])).save(dir.path("green.png")).unwrap();
    let draw = |flags: &str| dir.render(&format!("square.obj {HEAD_ON} {flags}"));

    let [red, green, blue, _] = draw("--environment green.png --tone-map none")[(32, 24)].0;
    assert!(red == 0 && green > 150 && blue == 0, "{red}, {green}, {blue}");
    assert!(draw("--environment studio") == draw(""));
}

#[test]
fn a_bad_environment_is_named_before_the_model_is_read() {
    let dir = TestDir::new();
    dir.write("notes.hdr", "not a picture");
    RgbImage::new(8, 4).save(dir.path("wide.png")).unwrap();
    for (flags, phrases) in [
        ("--environment absent.hdr", ["absent.hdr", "no such file"]),
        ("--environment notes.hdr", ["notes.hdr", "Radiance"]),
        ("--environment wide.png --max-texture-size 4", ["wide.png", "--max-texture-size"]),
    ] {
        dir.run(&format!("render absent.obj -o out.png {flags}")).assert_fails(1, &phrases);
    }
}
