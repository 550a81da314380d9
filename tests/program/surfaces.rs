//! Colours, against the documented formula: material x texture x (A + (1 - A) max(0, n.l)).

use image::{Rgba, RgbaImage};

use crate::support::fixtures::{HEAD_ON, TEXTURED_SQUARE};
use crate::support::pictures::{count_drawn, is_close};
use crate::support::test_dir::TestDir;

/// `card.obj`: a square of colour (1, 0.5, 0.25), whose texture is (200, 100, 240) above and white below.
fn dir_with_card() -> TestDir {
    let dir = TestDir::new();
    let texture = RgbaImage::from_fn(8, 8, |_, y| Rgba(if y < 4 { [200, 100, 240, 255] } else { [255; 4] }));
    texture.save(dir.path("card.png")).unwrap();
    dir.write("card.mtl", "newmtl card\nKd 1 0.5 0.25\nKs 1 1 1\nNs 10\nmap_Kd card.png\n");
    dir.write("card.obj", format!("mtllib card.mtl\nusemtl card\n{TEXTURED_SQUARE}"));
    dir
}

#[track_caller]
fn assert_upper_half_is(dir: &TestDir, flags: &str, [red, green, blue]: [u8; 3]) {
    let found = dir.render(&format!("card.obj {HEAD_ON} {flags}"))[(32, 24)].0;
    assert!(is_close(found, [red, green, blue, 255], 1), "{flags}: {found:?}");
}

#[test]
fn one_light_follows_the_formula() {
    let dir = dir_with_card();
    // Material times texture is (200, 50, 60).
    for (light, expected) in [
        ("--light 0,0,7 --ambient 0", [200, 50, 60]), // n.l = 1, and no highlight
        ("--light 0,4,3 --ambient 0", [120, 30, 36]), // 0.6
        ("--light -4,0,3 --ambient 0.25", [140, 35, 42]), // 0.25 + 0.75 x 0.6 = 0.7
        ("--light 0,0,-1 --ambient 0.2", [40, 10, 12]), // lit from behind: 0.2
    ] {
        for shading in ["flat", "gouraud", "smooth"] {
            assert_upper_half_is(&dir, &format!("{light} --shading {shading}"), expected);
        }
    }
}

#[test]
fn light_and_textures_can_be_switched_off() {
    let dir = dir_with_card();
    assert_upper_half_is(&dir, "--shading unlit", [200, 50, 60]);
    assert_upper_half_is(&dir, "--shading unlit --textures off", [255, 128, 64]);
    assert_upper_half_is(&dir, "--light 0,4,3 --ambient 0 --textures off", [153, 77, 38]);
}

#[test]
fn only_the_nearest_filter_keeps_texels_apart() {
    let dir = dir_with_card();
    for (filter, blends) in [("nearest", false), ("bilinear", true), ("trilinear", true)] {
        let picture = dir.render(&format!("card.obj {HEAD_ON} --shading unlit --filter {filter}"));
        assert_eq!(picture[(32, 31)] != picture[(32, 24)], blends, "{filter}");
    }
}

#[test]
fn wire_draws_a_polygon_s_edges_and_not_its_diagonal() {
    let picture = TestDir::new().render(&format!("square.obj {HEAD_ON} --shading wire"));
    assert!(count_drawn(&picture) >= 4 * 30);
    assert_eq!(count_drawn(&image::imageops::crop_imm(&picture, 20, 20, 24, 24).to_image()), 0);
}

#[test]
fn the_background_is_the_colour_asked_for() {
    let dir = TestDir::new();
    for (background, expected) in [("#10ff80", [16, 255, 128, 255]), ("transparent", [0; 4])] {
        assert_eq!(dir.render(&format!("square.obj --size 32x32 --background {background}"))[(0, 0)].0, expected);
    }
}
