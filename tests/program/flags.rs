//! The spellings that people try first, and the guides.

use crate::support::fixtures::{CUBE, HEAD_ON};
use crate::support::pictures::{count_differences, count_drawn, decode};
use crate::support::test_dir::TestDir;

#[test]
fn short_spellings_mean_the_long_ones() {
    let dir = TestDir::new();
    let expected = dir.render("square.obj --size 32x32 --background #ffffff --up z");
    for flags in ["--size 32 --background white --up Z", "--size 32 --background #fff --up +Z"] {
        assert!(dir.render(&format!("square.obj {flags}")) == expected, "{flags}");
    }
    for output in ["--output=a.png", "-ob.png"] {
        dir.run(&format!("square.obj --size 8 {output}")).quiet_success();
    }
    assert_eq!(dir.listing(), ["a.png", "b.png", "square.obj"]);
}

#[test]
fn a_format_overrules_the_name() {
    let dir = TestDir::new();
    dir.run("render square.obj --size 8 -o picture").assert_fails(2, &["--format"]);
    dir.run("render square.obj --size 8 -o picture --format PNG").quiet_success();
    assert!(dir.read("picture").starts_with(b"\x89PNG"));
    assert!(dir.run("render square.obj --size 8 -o - --format jpg").quiet_success().starts_with(b"\xFF\xD8"));
    assert!(
        dir.run("render square.obj --size 8 -o - --format gif --frames 0..1").quiet_success().starts_with(b"GIF89a")
    );
    dir.run("render square.obj -o a.png --format doc").assert_fails(2, &["y4m"]);
}

#[test]
fn info_describes_many_files_and_goes_past_a_bad_one() {
    let dir = TestDir::new();
    dir.write("cube.plg", CUBE);
    let outcome = dir.run("info square.obj absent.obj cube.plg --json");
    assert_eq!(outcome.status, Some(1));
    outcome.assert_says(&["absent.obj", "1 of 3"]);
    let lines = serde_json::Deserializer::from_slice(&outcome.stdout).into_iter::<serde_json::Value>();
    let facts: Vec<_> = lines.flatten().map(|facts| format!("{} {}", facts["file"], facts["polygons"])).collect();
    assert_eq!(facts, ["\"square.obj\" 1", "\"cube.plg\" 6"]);
    assert!(dir.run("info square.obj cube.plg").quiet_success().starts_with(b"file       square.obj\n"));
}

#[test]
fn a_flag_gets_a_warning_in_each_look_where_it_changes_nothing() {
    let dir = TestDir::new();
    for look in rastrum::Look::ALL {
        let command = format!("render demo:rastrum --size 96x64 -o - --look {}", look.name());
        let plain = dir.run(&command).stdout;
        for flag in ["--edges", "--exposure=3", "--ground=on", "--tone-map=none"] {
            let outcome = dir.run(&format!("{command} {flag}"));
            assert_eq!(outcome.stderr.contains("does nothing"), outcome.success() == plain, "{flag} in {look:?}");
        }
    }
}

#[test]
fn azimuth_elevation_and_zoom_frame_the_model() {
    let dir = TestDir::new();
    let picture = |flags: &str| dir.render(&format!("demo:rastrum --size 128 --background transparent {flags}"));
    assert_eq!(count_differences(&picture("--azimuth 90 --elevation 0"), &picture("--view right"), 0), 0);
    let ratio = count_drawn(&picture("--aa off")) as f64 / count_drawn(&picture("--aa off --zoom 0.5")) as f64;
    assert!((3.8..4.2).contains(&ratio), "{ratio}");
}

#[test]
fn the_grid_lies_under_the_model_at_whole_units() {
    let dir = TestDir::new();
    // A square of 6 units, lying flat. From above, 16 units fill 128 pixels, and each line lies between two pixels.
    dir.write("floor.obj", "v -3 0 -3\nv -3 0 3\nv 3 0 3\nv 3 0 -3\nf 1 2 3 4\n");
    let flags = "floor.obj --eye 0,8,0 --target 0,0,0 --fov 90 --size 128 --aa off --background transparent";
    for lens in ["", "--ortho"] {
        let [plain, gridded] = ["", "--grid"].map(|grid| dir.render(&format!("{flags} {lens} {grid}")));
        let columns: Vec<_> = (0..128).filter(|&x| gridded[(x, 60)] != plain[(x, 60)]).collect();
        assert_eq!(columns, [0, 7, 8, 15, 16, 23, 24, 31, 32, 39, 88, 95, 96, 103, 104, 111, 112, 119, 120, 127]);
    }
}

#[test]
fn the_axes_point_the_ways_of_world_space() {
    let command = format!("render square.obj {HEAD_ON} --size 200 --zoom 0.1 --axes -o -");
    let picture = decode(TestDir::new().run(&command).quiet_success());
    let [red, green, ..] = picture[(36 + 15, 164)].0;
    assert!(red > 200 && green < 100);
    let [red, green, ..] = picture[(36, 164 - 15)].0;
    assert!(green > 200 && red < 100);
}
