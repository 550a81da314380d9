//! The `voodoo` look.

use std::collections::HashSet;

use crate::support::fixtures::HEAD_ON;
use crate::support::pictures::{count_differences, count_drawn, is_close};
use crate::support::test_dir::TestDir;

#[test]
fn a_flat_colour_is_dithered_between_its_565_neighbours() {
    let picture = TestDir::new().render(&format!("square.obj {HEAD_ON} --look voodoo --shading unlit --color 848484"));
    let reds: HashSet<_> = picture.pixels().filter(|pixel| pixel[3] > 0).map(|pixel| pixel[0]).collect();
    assert_eq!(count_drawn(&picture), 32 * 32);
    assert_eq!(reds, HashSet::from([0x84, 0x8C]));
}

#[test]
fn fog_fades_to_the_background_by_distance() {
    let flags = "square.obj --eye 0,0,2 --size 64x64 --look voodoo --shading unlit --color ff0000 --background 0000ff";
    for (fog, expected) in [("off", [255, 0, 0, 255]), ("4", [128, 0, 128, 255]), ("8", [191, 0, 64, 255])] {
        let middle = TestDir::new().render(&format!("{flags} --fog {fog}"))[(32, 32)].0;
        assert!(is_close(middle, expected, 12), "{fog}: {middle:?}");
    }
}

#[test]
fn it_draws_much_as_the_modern_look_does_and_natively_at_640_by_480() {
    let dir = TestDir::new();
    let native = dir.render("demo:rastrum --look voodoo --native --light 1,2,3");
    let modern = dir.render("demo:rastrum --size 640x480 --aa off --shading gouraud --light 1,2,3");
    assert!(count_differences(&native, &modern, 40) < 640 * 480 / 100);
}
