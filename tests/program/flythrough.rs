//! The `flythrough` look.

use std::collections::BTreeSet;

use image::RgbaImage;
use rastrum_scene::Palette;

use crate::support::fixtures::CUBE;
use crate::support::test_dir::TestDir;

fn dir_with_cube() -> TestDir {
    let dir = TestDir::new();
    dir.write("cube.plg", CUBE);
    dir
}

fn middle(picture: &RgbaImage) -> [u8; 4] {
    picture[(picture.width() / 2, picture.height() / 2)].0
}

#[test]
fn the_cube_shows_the_books_entries_on_each_face() {
    let faces =
        [("-400,0,0", 144), ("0,400,1", 148), ("0,0,400", 152), ("400,0,0", 153), ("0,-400,1", 153), ("0,0,-400", 153)];
    let dir = dir_with_cube();
    for (eye, entry) in faces {
        for size in ["--native", "--size 64x64"] {
            let picture = dir.render(&format!("cube.plg --eye {eye} {size}"));
            assert_eq!(middle(&picture), Palette::LAMOTHE.pixel(entry), "{eye} {size}");
        }
    }
}

#[test]
fn a_native_picture_has_the_books_projection_fill_and_planes() {
    let picture = dir_with_cube().render("cube.plg --eye 0,0,350 --native --background transparent");
    assert_eq!(picture.dimensions(), (320, 200));
    // 160 ± 33.3 and 100 ± 26.7, truncated, with both ends drawn.
    for (x, y, pixel) in picture.enumerate_pixels() {
        assert_eq!(pixel[3] > 0, (126..=193).contains(&x) && (73..=126).contains(&y), "{x}, {y}");
    }
    dir_with_cube().run("render cube.plg --eye 0,0,3200 --native -o a.png").assert_says(&["outside the view"]);
    dir_with_cube().run("render square.obj --native -o a.png").assert_fails(2, &["modern", "--look"]);
}

#[test]
fn the_painters_fault_is_mended_by_depth() {
    // A long ramp whose middle is far, and a small square behind its near end.
    let dir = dir_with_cube();
    dir.write("a.plg", "a 7 2\n-9 -1 0\n9 -1 0\n0 9 90\n-9 -1 20\n9 -1 20\n9 9 20\n-9 9 20\n4 3 0 1 2\n2 4 3 4 5 6");
    for size in ["--native", "--size 64x64"] {
        let entry = |sort| middle(&dir.render(&format!("a.plg --eye 0,0,30 --target 0,0,0 {size} --sort {sort}")));
        assert_eq!([entry("painter"), entry("depth")], [2, 4].map(|index| Palette::REND386.pixel(index)));
    }
}

#[test]
fn any_model_is_drawn_in_the_palettes_colours() {
    let picture = TestDir::new().render("demo:rastrum --look flythrough --size 200x150");
    let shown: BTreeSet<_> = picture.pixels().map(|pixel| pixel.0).collect();
    let palette: BTreeSet<_> = (0..=255).map(|index| Palette::LAMOTHE.pixel(index)).collect();
    assert!(shown.len() > 12);
    assert!(shown.is_subset(&palette));
}

/// A PCX picture of two pixels, with the indices 7 and 9, whose palette is a ramp of greens.
fn green_pcx() -> Vec<u8> {
    const PLANES_OFFSET: usize = 65;
    const ROW_BYTES_OFFSET: usize = 66;
    const PALETTE_MARKER: u8 = 12;
    let mut pcx = vec![0; 128];
    // The signature, version 5, run-length coding, 8 bits a pixel, and a window from (0, 0) to (1, 0).
    pcx[..10].copy_from_slice(&[10, 5, 1, 8, 0, 0, 0, 0, 1, 0]);
    pcx[PLANES_OFFSET] = 1;
    pcx[ROW_BYTES_OFFSET] = 2;
    pcx.extend([7, 9, PALETTE_MARKER]);
    pcx.extend((0..=255).flat_map(|index| [0, index, 0]));
    pcx
}

#[test]
fn a_palette_or_a_backdrop_recolours_the_indices() {
    let dir = dir_with_cube();
    dir.write("a.pal", (0..256).map(|index| format!("{index} 0 0\n")).collect::<String>());
    assert_eq!(middle(&dir.render("cube.plg --eye 0,0,400 --palette a.pal")), [152, 0, 0, 255]);

    dir.write("a.pcx", green_pcx());
    for size in ["--native", "--size 131x70", "--size 131x70 --aa on"] {
        let picture = dir.render(&format!("cube.plg --eye 0,0,400 --backdrop a.pcx {size}"));
        let row = [0, picture.width() / 2, picture.width() - 1].map(|x| picture[(x, picture.height() / 2)][1]);
        assert_eq!(row, [7, 152, 9]);
    }
}

#[test]
fn a_world_opens_at_its_camera_between_sky_and_ground() {
    let dir = dir_with_cube();
    dir.write("a.wld", "polyobj 3 4 -1,-1,0 0,1,0 1,-1,0\nstart 0,0,-9 0,0,0 1\nskycolor 11\ngroundcolor 2");
    for look in ["flythrough", "modern"] {
        let picture = dir.render(&format!("a.wld --size 80x60 --look {look}"));
        let entries = [(0, 29), (0, 30), (40, 30)].map(|at| picture[at].0);
        assert_eq!(entries, [11, 2, 4].map(|index| Palette::REND386.pixel(index)));
    }
}

#[test]
fn size_on_screen_chooses_the_detail_level() {
    let dir = dir_with_cube();
    let level = |name, color| format!("{name} 3 1\n-1 -1 0\n1 -1 0\n0 1 0\n{color} 3 0 1 2\n");
    dir.write("a.plg", format!("##MULTI\n{}{}", level("a_30", 4), level("a_0", 2)));
    let entry = |scale| middle(&dir.render(&format!("a.plg --eye 0,0,10 --fov 90 --size 100x100 --scale {scale}")));
    assert_eq!([entry(1), entry(3)], [2, 4].map(|index| Palette::REND386.pixel(index)));
}

/// A triangle 2 units wide, which slides along x at a unit a second.
const SLIDER: &str = "object a=a\nanimation 60\nstate s\ndo a=step(1,0,0)\n";

fn dir_with_slider() -> TestDir {
    let dir = TestDir::new();
    dir.write("a.plg", "a 3 1\n-1 -1 0\n1 -1 0\n0 1 0\n4 3 0 1 2\n");
    dir.write("slider.wld", SLIDER);
    dir
}

#[test]
fn an_animated_world_is_framed_as_it_starts() {
    let dir = dir_with_slider();
    dir.write("still.wld", "object a\n");
    assert!(dir.render("slider.wld --size 80x60") == dir.render("still.wld --size 80x60"));
}

#[test]
fn time_moves_a_world_and_its_conversion_to_gltf() {
    let dir = dir_with_slider();
    dir.run("convert slider.wld slider.glb").success();
    for file in ["slider.wld", "slider.glb"] {
        let view = "--eye 5,0,10 --target 5,0,0 --size 80x60 --look modern";
        let shows_triangle = |time| {
            let picture = dir.render(&format!("{file} {view} --time {time}"));
            picture[(40, 31)] != picture[(60, 31)]
        };
        assert_eq!([0, 5, 10].map(shows_triangle), [false, true, false], "{file}");
    }
}
