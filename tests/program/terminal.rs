//! The viewer in a pseudo-terminal.

use rustix::process::Signal;
use rustix::termios::LocalModes;

use crate::support::fixtures::{CUBE, SQUARE};
use crate::support::outcome::Outcome;
use crate::support::terminal::Terminal;
use crate::support::test_dir::TestDir;

const ESCAPE: &str = "\x1b";
const CONTROL_C: &str = "\x03";
const RIGHT_ARROW: &str = "\x1b[C";

/// The program's request for the terminal's primary device attributes.
const ATTRIBUTES_QUERY: &str = "\x1b[c";
/// The replies of a terminal that has cells of 2x4 pixels and sixel graphics.
const SIXEL_REPLIES: &str = "\x1b[6;4;2t\x1b[?62;4c";
/// The reply of a terminal that has kitty's graphics.
const KITTY_REPLY: &str = "\x1b_Gi=1;OK\x1b\\";

#[test]
fn half_blocks_show_the_model_and_keys_turn_it() {
    let mut terminal = Terminal::run("cube.plg --eye 0,0,400");
    terminal.expect("", "38;2;0;0;154m");
    terminal.expect("", "cube.plg  6 polygons");
    terminal.expect("", "flythrough  orbit");
    assert!(!terminal.local_modes().contains(LocalModes::ECHO));
    // The left face is the brightest.
    terminal.expect(RIGHT_ARROW, "2;0;0;255m");
    terminal.expect("\th", "speed up, slow down");
    terminal.assert_restored_after(ESCAPE);
}

#[test]
fn graphics_are_used_where_offered_and_any_end_restores_the_terminal() {
    let mut terminal = Terminal::run("cube.plg");
    terminal.expect("", ATTRIBUTES_QUERY);
    terminal.expect(SIXEL_REPLIES, "\x1bP0;1q\"1;1;160;116");
    terminal.assert_restored_after(CONTROL_C);

    let mut terminal = Terminal::run("cube.plg");
    terminal.expect("", ATTRIBUTES_QUERY);
    terminal.expect(&[KITTY_REPLY, SIXEL_REPLIES].concat(), "s=160,v=120,c=80,r=30");
    terminal.send_signal(Signal::TERM);
    terminal.assert_restored_after("");
}

#[test]
fn sixel_is_as_wide_as_the_terminal_allows() {
    for (limit, size) in [("", "1600;290"), ("\x1b[?2;0;1000;1000S", "1000;290")] {
        let mut terminal = Terminal::run("cube.plg");
        terminal.expect("", ATTRIBUTES_QUERY);
        terminal.expect(&format!("\x1b[6;10;20t{limit}\x1b[?62;4c"), &format!("q\"1;1;{size}"));
    }
}

#[test]
fn a_multiplexer_is_not_asked_about_kittys_graphics() {
    let dir = TestDir::new();
    let mut command = dir.command("square.obj");
    command.env("TERM", "tmux-256color");
    assert!(!Terminal::start(command, dir).expect("", ATTRIBUTES_QUERY).contains("\x1b_"));
}

#[test]
fn alt_with_a_letter_does_nothing_and_a_users_signal_restores_the_terminal() {
    let mut terminal = Terminal::run("cube.plg");
    terminal.expect("", "orbit");
    terminal.expect("\x1bq5", "ortho");
    terminal.send_signal(Signal::USR1);
    terminal.assert_restored_after("");
}

#[test]
fn the_viewer_answers_while_a_file_is_read() {
    let dir = TestDir::new();
    // Reading a pipe lasts until the test writes to it.
    let pipe = dir.path("slow.obj");
    Outcome::of(dir.tool("mkfifo").arg(&pipe)).success();
    let mut terminal = Terminal::start(dir.command("slow.obj"), dir);
    terminal.expect("", "reading slow.obj");
    std::fs::write(&pipe, SQUARE).unwrap();
    terminal.expect("", "slow.obj  1 polygons");
    terminal.expect("z", "reading slow.obj");
    terminal.expect("5", "ortho");
    terminal.assert_restored_after("q");
}

#[test]
fn keys_reach_the_next_clip_variant_axis_and_sibling() {
    let dir = TestDir::new();
    dir.write("choices.gltf", include_str!("../gltf/choices.gltf"));
    dir.write("cube.plg", CUBE);
    let facts = dir.run("info choices.gltf --json").json();
    let mut terminal = Terminal::start(dir.command("choices.gltf"), dir);
    terminal.expect("", "H: keys");
    terminal.expect("k", &format!("clip: {}", facts["animations"][1].as_str().unwrap()));
    terminal.expect("m", &format!("variant: {}", facts["variants"][0].as_str().unwrap()));
    terminal.expect("z", "up: z");
    terminal.expect("]", "cube.plg  6 polygons");
    terminal.expect("k", "no clips");
}
