//! The show, in a real window, in a terminal and through a real sound server.

use std::collections::HashSet;
use std::io::Read;
use std::process::{Command, Stdio};

use glam::DVec2;
use image::RgbaImage;

use crate::support::desktop::Desktop;
use crate::support::pictures::count_differences;
use crate::support::process::{Running, eventually};
use crate::support::terminal::Terminal;
use crate::support::test_dir::TestDir;

/// In the order of the menu's buttons.
const SCENES: [&str; 5] = ["flythrough", "irobot", "jaguar", "spotlight", "voodoo"];

/// The rate at which the sound server is recorded.
const SAMPLE_RATE: usize = 8000;

/// The middle of a button's row, in the window's pixels.
fn button_row(number: u32) -> u32 {
    3 * (71 + 22 * number + if number < 5 { 0 } else { 8 })
}

fn is_lit(picture: &RgbaImage, number: u32) -> bool {
    let [red, _, blue, _] = picture[(360, button_row(number))].0;
    red > 200 && blue < 90
}

fn count_colors(picture: &RgbaImage) -> usize {
    picture.pixels().collect::<HashSet<_>>().len()
}

/// How many pixels in these rows are the gold of burning text.
fn count_gold(picture: &RgbaImage, rows: std::ops::Range<u32>) -> usize {
    picture
        .enumerate_pixels()
        .filter(|(_, y, pixel)| rows.contains(y) && pixel[0] > 240 && pixel[1] > 170 && pixel[2] < 130)
        .count()
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn the_mouse_goes_through_every_page_and_scene() {
    let dir = TestDir::new();
    let mut desktop = Desktop::run(dir.command("--mute"));
    desktop.screenshot_when("the intro or the title", |picture| count_gold(picture, 0..300) > 2000);
    for number in (1..6).chain([0]) {
        // Any key skips to the menu, where this one does nothing.
        let pointer =
            format!("key x mousemove --window WINDOW 200 {0} mousemove --window WINDOW 210 {0}", button_row(number));
        let menu = desktop.screenshot_when("a lit button", |picture| {
            if !is_lit(picture, number) {
                desktop.xdotool(&pointer);
            }
            is_lit(picture, number)
        });
        assert!(count_colors(&menu) <= 256 && !is_lit(&menu, (number + 1) % 6));
        desktop.xdotool("click 1");
        if let Some(name) = SCENES.get(number as usize) {
            eventually(name, || desktop.xdotool("getwindowname WINDOW").contains(name).then_some(()));
            let first = desktop.screenshot_when(name, |picture| {
                count_colors(picture) > 12 && count_differences(picture, &menu, 0) > 400_000
            });
            desktop.screenshot_when("motion", |picture| count_differences(picture, &first, 8) > 20_000);
        } else {
            desktop.screenshot_when("the credits", |picture| {
                !is_lit(picture, number) && count_gold(picture, 130..220) > 2000
            });
        }
        desktop.xdotool("key Escape");
        desktop.screenshot_when("the menu again", |picture| is_lit(picture, number) && count_colors(picture) <= 256);
    }
    desktop.xdotool("key Escape");
    desktop.program.assert_exits_cleanly();
}

#[test]
fn it_runs_in_a_terminal_in_words() {
    let mut terminal = Terminal::run("--mute");
    terminal.expect("", "FIVE ENGINES");
    terminal.expect("x", "press any key");
    terminal.expect("x", "[FLYTHROUGH]");
    // Each button has a row of its own, which the mouse can point at.
    terminal.expect("\x1b[<35;3;5M", "\x1b[5;1H\x1b[97;40m[JAGUAR]");
    assert!(!terminal.expect("\r", "Esc: menu").contains("fps"));
    terminal.expect("i", "fps");
    terminal.expect("q", "[JAGUAR]");
    terminal.expect("6", "INSPIRED BY");
}

#[test]
fn with_nowhere_to_show_it_says_how_to_render() {
    TestDir::new().run("").assert_fails(1, &["rastrum render"]);
}

/// Starts a PulseAudio server that plays into nothing, and returns it with its address.
fn start_sound_server(dir: &TestDir) -> (Running, String) {
    let socket = dir.path("socket");
    let mut command = Command::new("pulseaudio");
    command.args(["-n", "--daemonize=no", "--exit-idle-time=-1"]);
    command.args(["-L", "module-null-sink sink_name=null"]);
    command.args(["-L", &format!("module-native-protocol-unix auth-anonymous=1 socket={}", socket.display())]);
    command.env("HOME", dir.root()).env("XDG_RUNTIME_DIR", dir.root()).stderr(Stdio::null());
    let server = Running(command.spawn().unwrap());
    eventually("the sound server", || socket.exists().then_some(()));
    (server, format!("unix:{}", socket.display()))
}

/// The amplitude of one frequency in little-endian 16-bit samples, by a single bin of the Fourier transform.
fn amplitude_at(hertz: f64, bytes: &[u8]) -> f64 {
    let (samples, _) = bytes.as_chunks();
    let mut sum = DVec2::ZERO;
    for (index, &sample) in samples.iter().enumerate() {
        let phase = index as f64 * hertz * std::f64::consts::TAU / SAMPLE_RATE as f64;
        sum += DVec2::from_angle(phase) * f64::from(i16::from_le_bytes(sample));
    }
    2.0 * sum.length() / samples.len() as f64
}

#[test]
#[ignore = "needs Xvfb, xdotool and PulseAudio"]
fn a_sound_server_gets_the_music() {
    let dir = TestDir::new();
    let (_server, address) = start_sound_server(&dir);

    let mut parec = Command::new("parec");
    parec.args(["-d", "null.monitor", "--format=s16le", "--channels=1", "--latency-msec=50"]);
    parec.arg(format!("--rate={SAMPLE_RATE}"));
    parec.env("PULSE_SERVER", &address).env("HOME", dir.root()).stdout(Stdio::piped());
    let mut recorder = Running(parec.spawn().unwrap());
    let mut recording = recorder.0.stdout.take().unwrap();

    let mut show = dir.command("");
    show.env("PULSE_SERVER", &address);
    let _desktop = Desktop::run(show);
    // Somewhere in the tune a half second has more of the A below middle C than of the notes on either side.
    eventually("the tune's A", || {
        let mut half_second = [0; SAMPLE_RATE];
        recording.read_exact(&mut half_second).unwrap();
        let [g_sharp, a, a_sharp] = [207.7, 220.0, 233.1].map(|hertz| amplitude_at(hertz, &half_second));
        (a > 200.0 && a > 4.0 * g_sharp.max(a_sharp)).then_some(())
    });
}

#[test]
fn every_scene_moves_and_takes_every_look() {
    let dir = TestDir::new();
    for demo in SCENES {
        let picture = |flags: &str| dir.render(&format!("demo:{demo} --size 120x90 {flags}"));
        assert!(count_differences(&picture(""), &picture("--time 2"), 8) > 300, "{demo}");
        for look in rastrum::Look::ALL {
            let flags = format!("--look {}", look.name());
            assert!(count_colors(&picture(&flags)) > 4, "{demo} {flags}");
        }
    }
}

#[test]
fn sounds_convert() {
    let dir = TestDir::new();
    dir.write("a.xmi", b"FORM\0\0\0\x14XMIDEVNT\0\0\0\x08\x90\x45\x7F\x78\x78\xFF\x2F\0");
    dir.run("convert a.xmi a.mid").quiet_success();
    dir.run("convert a.xmi a.mid {name}-{ext}.wav").quiet_success();
    // A header, and a second and a half of 16-bit stereo, to within a frame.
    for name in ["a-xmi.wav", "a-mid.wav"] {
        assert!(dir.read(name).len().abs_diff(44 + 6 * 44_100) <= 4, "{name}");
    }
    dir.run("convert a.mid a.png").assert_fails(2, &[".wav"]);
    dir.run("convert a.xmi b.mid --object 2").assert_fails(1, &["from 1 to 1"]);
}
