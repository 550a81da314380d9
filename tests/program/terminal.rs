//! The viewer in a pseudo-terminal.

use rustix::process::Signal;
use rustix::termios::LocalModes;

use crate::support::terminal::Terminal;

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
    terminal.expect("", "flythrough  orbit  6 polygons");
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
