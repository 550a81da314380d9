//! The viewer in a window.

use image::RgbaImage;
use rastrum_scene::Palette;

use crate::support::desktop::Desktop;
use crate::support::fixtures::CUBE;
use crate::support::pictures::decode;
use crate::support::process::eventually;
use crate::support::test_dir::TestDir;

fn shows(picture: &RgbaImage, entry: u8) -> bool {
    picture.pixels().any(|pixel| pixel.0 == Palette::LAMOTHE.pixel(entry))
}

#[test]
fn with_no_display_and_no_terminal_the_viewer_points_to_render() {
    TestDir::new().run("square.obj").assert_fails(1, &["no display", "rastrum render"]);
    TestDir::new().run("view absent.obj").assert_fails(1, &["absent.obj"]);
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn the_window_follows_keys_the_mouse_its_size_and_its_file() {
    let dir = TestDir::new();
    dir.write("cube.plg", CUBE);
    let mut desktop = Desktop::run(dir.command("cube.plg square.obj --size 400x300 --eye 0,0,400"));
    let is_render = |flags: &str| {
        let expected = dir.render(&format!("cube.plg --eye 0,0,400 {flags}"));
        move |shot: &RgbaImage| *shot == expected
    };
    assert_eq!(desktop.xdotool("getwindowname WINDOW"), "rastrum - cube.plg");
    desktop.screenshot_when("the overlay", |shot| shows(shot, 15) && shows(shot, 152));
    desktop.xdotool("key i");
    desktop.screenshot_when("the picture that render draws", is_render("--size 400x300"));

    // Only both keys together bring the left face and the top into view.
    desktop.xdotool("keydown Right keydown Up sleep 0.5 keyup Right keyup Up");
    desktop.screenshot_when("three faces", |shot| shows(shot, 144) && shows(shot, 148));
    desktop.xdotool(
        "key Return mousemove --window WINDOW 200 150 mousedown 1 mousemove --window WINDOW 130 150 mouseup 1",
    );
    desktop.screenshot_when("the right face", |shot| shows(shot, 153) && shows(shot, 152) && !shows(shot, 148));

    desktop.xdotool("key Return windowsize WINDOW 800 480");
    desktop.screenshot_when("the new size", is_render("--size 800x480"));
    desktop.xdotool("key n p");
    let shot = desktop.screenshot_when("a screenshot's message", |shot| shows(shot, 15));
    assert_eq!(decode(&dir.read("rastrum-001.png")).dimensions(), (320, 200));
    // The face is 58 native pixels wide, each of them two at 4:3.
    assert_eq!((0..800).filter(|&x| shot[(x, 240)].0 == Palette::LAMOTHE.pixel(152)).count(), 116);
    desktop.xdotool("key n i i l");
    let next_look = rastrum::Look::ALL.iter().cycle().skip_while(|look| look.name() != "flythrough").nth(1).unwrap();
    desktop.screenshot_when("the next look", is_render(&format!("--size 800x480 --look {}", next_look.name())));

    let before = desktop.screenshot_when("anything", |_| true);
    dir.write("cube.plg", "cube 8 6\n0 0 0");
    let after = desktop.screenshot_when("a message", |shot| *shot != before);
    assert_eq!(after[(400, 240)], before[(400, 240)]);
    dir.write("cube.plg", CUBE.replace("9f", "2f"));
    desktop.screenshot_when("a red cube", |shot| shot[(400, 240)][0] > shot[(400, 240)][2]);

    desktop.xdotool("key Next");
    eventually("the next file", || desktop.xdotool("getwindowname WINDOW").ends_with("square.obj").then_some(()));
    desktop.xdotool("key Escape");
    desktop.program.assert_exits_cleanly();
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn the_loss_of_the_x_server_is_reported_once() {
    let dir = TestDir::new();
    let mut command = dir.command("square.obj --background red");
    command.stderr(std::process::Stdio::piped());
    let mut desktop = Desktop::run(command);
    desktop.screenshot_when("the picture", |shot| shot[(5, 500)].0 == [255, 0, 0, 255]);
    desktop.server.0.kill().unwrap();
    desktop.program.assert_reports_lost_display();
}
