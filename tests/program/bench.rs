//! `rastrum bench`.

use crate::support::fixtures::HEAD_ON;
use crate::support::pictures::{count_drawn, decode};
use crate::support::test_dir::TestDir;

#[test]
fn the_result_is_json() {
    let dir = TestDir::new();
    let quiet = dir.run("bench square.obj --size=48x32 --frames=3 --threads=2 --simd=scalar --json");
    quiet.quiet_success();
    let timing = quiet.json();
    let [fastest, mean, slowest] =
        ["ms_fastest", "ms_per_frame", "ms_slowest"].map(|key| timing[key].as_f64().unwrap());
    assert!(0.0 < fastest && fastest <= mean && mean <= slowest, "{timing}");
    for (key, value) in [("frames", 3), ("width", 48), ("height", 32), ("triangles", 2), ("threads", 2)] {
        assert_eq!(timing[key], value, "{key}");
    }
    assert_eq!(timing["simd"], "scalar");

    let summarised = dir.run("bench square.obj --size 48x32 --frames 1");
    summarised.assert_says(&["ms a frame"]);
    assert!(summarised.json()["ms_per_frame"].is_f64());
}

#[test]
fn the_first_frame_is_the_picture_that_render_draws() {
    let dir = TestDir::new();
    dir.run("bench demo:rastrum --size 160x120 --frames 1 --json -o frame.png").quiet_success();
    assert!(decode(&dir.read("frame.png")) == dir.render("demo:rastrum --size 160x120"));
}

#[test]
fn the_model_turns_right_handed_while_the_light_stays() {
    // The last of four frames has turned 270 degrees, which takes +x to +z and -z to +x.
    let dir = TestDir::new();
    dir.write("side.obj", "v 0 0 0\nv 0 0 -1\nv 0 1 -1\nv 0 1 0\nf 1 2 3 4\n");
    dir.write("front.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
    let view = format!("{HEAD_ON} --light 0,0,1 --ambient 0 --cull back");
    dir.run(&format!("bench side.obj {view} --frames 4 --json -o last.png")).success();
    let last = decode(&dir.read("last.png"));
    assert_eq!(count_drawn(&last), 16 * 16);
    assert!(last == dir.render(&format!("front.obj {view}")));
}

#[test]
fn it_needs_a_frame_and_its_own_standard_output() {
    let dir = TestDir::new();
    dir.run("bench square.obj --frames 0").assert_fails(2, &["--frames"]);
    dir.run("bench square.obj -o -").assert_fails(2, &["give -o a file"]);
}
