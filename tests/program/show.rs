//! The show, in a real window, in a terminal and through a real sound server.

use std::collections::HashSet;
use std::io::Read;
use std::process::{Command, Stdio};

use image::RgbaImage;

use crate::terminal::Terminal;
use crate::workshop::*;
use crate::xvfb::Desktop;

/// The middle of a button's row, in the window's pixels.
fn button_row(number: u32) -> u32 {
    3 * (71 + 22 * number + if number < 5 { 0 } else { 8 })
}

fn is_lit(picture: &RgbaImage, number: u32) -> bool {
    let [red, _, blue, _] = picture[(360, button_row(number))].0;
    red > 200 && blue < 90
}

fn colors(picture: &RgbaImage) -> usize {
    picture.pixels().collect::<HashSet<_>>().len()
}

/// How many pixels in these rows are the gold of burning text.
fn gold(picture: &RgbaImage, rows: std::ops::Range<u32>) -> usize {
    picture
        .enumerate_pixels()
        .filter(|(_, y, pixel)| rows.contains(y) && pixel[0] > 240 && pixel[1] > 170 && pixel[2] < 130)
        .count()
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn the_mouse_goes_through_every_page_and_scene() {
    let workshop = Workshop::new();
    let mut desktop = Desktop::run(workshop.command("--mute"));
    desktop.screenshot_when("the intro or the title", |picture| gold(picture, 0..300) > 2000);
    for number in (1..6).chain([0]) {
        // Any key skips to the menu, where this one does nothing.
        let pointer =
            format!("key x mousemove --window WINDOW 200 {0} mousemove --window WINDOW 210 {0}", button_row(number));
        let menu = desktop.screenshot_when("a lit button", |picture| {
            is_lit(picture, number) || !desktop.xdotool(&pointer).is_empty()
        });
        assert!(colors(&menu) <= 256 && !is_lit(&menu, (number + 1) % 6));
        desktop.xdotool("click 1");
        if let Some(name) = ["flythrough", "irobot", "jaguar", "spotlight", "voodoo"].get(number as usize) {
            eventually(name, || desktop.xdotool("getwindowname WINDOW").contains(name).then_some(()));
            let first = desktop
                .screenshot_when(name, |picture| colors(picture) > 12 && differences(picture, &menu, 0) > 400_000);
            desktop.screenshot_when("motion", |picture| differences(picture, &first, 8) > 20_000);
        } else {
            desktop
                .screenshot_when("the credits", |picture| !is_lit(picture, number) && gold(picture, 130..220) > 2000);
        }
        desktop.xdotool("key Escape");
        desktop.screenshot_when("the menu again", |picture| is_lit(picture, number) && colors(picture) <= 256);
    }
    desktop.xdotool("key Escape");
    desktop.program.assert_ends_well();
}

#[test]
fn it_runs_in_a_terminal_in_words() {
    let mut terminal = Terminal::run("--mute");
    terminal.expect("", "FIVE ENGINES");
    terminal.expect("x", "press any key");
    terminal.expect("x", "[FLYTHROUGH]");
    terminal.expect("6", "INSPIRED BY");
}

#[test]
fn with_nowhere_to_show_it_says_how_to_render() {
    Workshop::new().run("").assert_fails(1, &["rastrum render"]);
}

#[test]
#[ignore = "needs Xvfb, xdotool and PulseAudio"]
fn a_sound_server_gets_the_music() {
    let workshop = Workshop::new();
    let (socket, home) = (workshop.path("socket"), workshop.path(""));
    let listen = format!("module-native-protocol-unix auth-anonymous=1 socket={}", socket.display());
    let mut server = Command::new("pulseaudio");
    server.args([
        "-n",
        "--daemonize=no",
        "--exit-idle-time=-1",
        "-L",
        "module-null-sink sink_name=null",
        "-L",
        &listen,
    ]);
    let _server =
        Running(server.env("HOME", &home).env("XDG_RUNTIME_DIR", &home).stderr(Stdio::null()).spawn().unwrap());
    eventually("the sound server", || socket.exists().then_some(()));

    let (address, mut recorder, mut show) =
        (format!("unix:{}", socket.display()), Command::new("parec"), workshop.command(""));
    recorder.args(["-d", "null.monitor", "--format=s16le", "--rate=8000", "--channels=1", "--latency-msec=50"]);
    let mut recorder =
        Running(recorder.env("PULSE_SERVER", &address).env("HOME", &home).stdout(Stdio::piped()).spawn().unwrap());
    show.env("PULSE_SERVER", &address);
    let _desktop = Desktop::run(show);
    let mut recording = recorder.0.stdout.take().unwrap();
    // Somewhere in the tune a half second has more of the A below middle C than of the notes on either side.
    eventually("the tune's A", || {
        let mut bytes = [0; 8000];
        recording.read_exact(&mut bytes).unwrap();
        let [below, at, above] = [207.7, 220.0, 233.1].map(|hertz: f64| {
            let samples = bytes.as_chunks().0.iter().zip(0..).map(|(sample, at)| {
                (f64::from(i16::from_le_bytes(*sample)), f64::from(at) * hertz * std::f64::consts::TAU / 8000.0)
            });
            samples.map(|(sample, angle)| glam::DVec2::from_angle(angle) * sample).sum::<glam::DVec2>().length()
                / 2000.0
        });
        (at > 200.0 && at > 4.0 * below.max(above)).then_some(())
    });
}

#[test]
fn every_scene_moves_and_takes_every_look() {
    let workshop = Workshop::new();
    for demo in ["flythrough", "irobot", "jaguar", "spotlight", "voodoo"] {
        let picture = |flags: &str| workshop.render(&format!("demo:{demo} --size 120x90 {flags}"));
        assert!(differences(&picture(""), &picture("--time 2"), 8) > 300, "{demo}");
        rastrum::Look::ALL
            .iter()
            .for_each(|look| assert!(colors(&picture(&format!("--look {}", look.name()))) > 4, "{demo}"));
    }
}

#[test]
fn sounds_convert() {
    let workshop = Workshop::new();
    workshop.write("a.xmi", b"FORM\0\0\0\x14XMIDEVNT\0\0\0\x08\x90\x45\x7F\x78\x78\xFF\x2F\0");
    workshop.run("convert a.xmi a.mid").quiet_success();
    workshop.run("convert a.xmi a.mid {name}-{ext}.wav").quiet_success();
    assert_eq!(
        ["a-xmi.wav", "a-mid.wav"].map(|name| workshop.read(name).len().abs_diff(44 + 6 * 44_100) <= 4),
        [true; 2]
    );
    workshop.run("convert a.mid a.png").assert_fails(2, &[".wav"]);
    workshop.run("convert a.xmi b.mid --object 2").assert_fails(1, &["from 1 to 1"]);
}
