//! The period looks on models that were made for other engines.

use std::collections::HashSet;

use image::RgbaImage;

use crate::support::corpus::corpus;
use crate::support::fixtures::{HEAD_ON, SQUARE};
use crate::support::measures::picture_of;
use crate::support::pictures::count_differences;
use crate::support::test_dir::TestDir;

#[test]
fn flythrough_keeps_dark_colours_visible_and_muted_ones_coloured() {
    let dir = TestDir::new();
    let shade =
        |color: &str| dir.render(&format!("square.obj {HEAD_ON} --look flythrough --color {color}"))[(32, 32)].0;
    for dark in ["000000", "141414", "201408"] {
        assert!(shade(dark)[0] >= 32, "{dark}: {:?}", shade(dark));
    }
    let [red, _, blue, _] = shade("5a5a8c");
    assert!(blue > red + 60);
    let [red, green, ..] = shade("4c734c");
    assert!(green > red + 60);
}

/// A hard shadow goes from light to dark between two pixels, and so shows its texels as stairs.
#[test]
fn spotlights_shadows_are_filtered_unless_native() {
    let dir = TestDir::new();
    let floor = "v -4 -1 4\nv 4 -1 4\nv 4 -1 -4\nv -4 -1 -4\nf 5 6 7 8\n";
    dir.write("a.obj", [SQUARE, floor].concat());
    let count_sharp_steps = |flags: &str| {
        let picture =
            dir.render(&format!("a.obj --look spotlight --eye 0.9,4,-1.2 --target 0.9,-1,-1.21 --fov 20 {flags}"));
        let reds: Vec<_> = picture.pixels().map(|pixel| pixel[0]).collect();
        let rows = reds.chunks(picture.width() as usize);
        assert!(reds.iter().max().unwrap() - reds.iter().min().unwrap() > 100, "both light and shadow are in view");
        rows.flat_map(|row| row.windows(2)).filter(|pair| pair[0].abs_diff(pair[1]) > 60).count()
    };
    assert!(count_sharp_steps("--native") > 50);
    assert_eq!(count_sharp_steps("--size 320x240"), 0);
}

#[test]
fn a_cockpit_without_alpha_has_black_windows_and_keeps_its_instruments() {
    let dir = TestDir::new();
    let is_black = |x: u32, y: u32| y < 48 || (x, y) == (9, 56);
    let cockpit =
        RgbaImage::from_fn(64, 64, |x, y| if is_black(x, y) { [0, 0, 0, 255] } else { [90, 90, 90, 255] }.into());
    cockpit.save(dir.path("cockpit.png")).unwrap();
    let [plain, flown] =
        ["", "--foreground cockpit.png"].map(|flag| dir.render(&format!("square.obj {HEAD_ON} {flag}")));
    let expected = RgbaImage::from_fn(64, 64, |x, y| if y < 48 { plain[(x, y)] } else { cockpit[(x, y)] });
    assert_eq!(count_differences(&flown, &expected, 0), 0);

    RgbaImage::from_pixel(2, 2, [90, 90, 90, 255].into()).save(dir.path("wall.png")).unwrap();
    dir.run("render square.obj --foreground wall.png -o a.png --size 8").assert_says(&["wall.png", "hides the model"]);
}

#[test]
#[ignore = "needs the corpus"]
fn a_world_keeps_its_colours_and_its_sky_behind_a_cockpit() {
    let (world, cockpit) = (corpus("plg/dzzyland/DZZYLAND.WLD"), corpus("plg/media/BLZ3DCOC.PCX"));
    let with = |flag: &str| picture_of(&world, &format!("--native {flag} {}", cockpit.display()));
    let (plain, flown, backed) = (picture_of(&world, "--native"), with("--foreground"), with("--backdrop"));
    let window = || (20..140).flat_map(|y| (0..320).map(move |x| (x, y)));
    assert!(window().all(|at| flown[at] == plain[at]));
    assert_eq!(flown[(4, 195)].0, [183, 183, 183, 255]);

    let own_colors: HashSet<_> = plain.pixels().collect();
    assert!(window().all(|at| own_colors.contains(&backed[at]) || backed[at].0 == [0, 0, 0, 255]));
}
