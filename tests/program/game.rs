//! Games on the library's screen, in a real window and in a pseudo-terminal.
//!
//! A game needs a process of its own, so each test starts itself again, and there plays the game's part.

use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::Instant;

use rastrum::game::{Button, Key, Screen};
use rastrum::{ErrorKind, Picture};
use rustix::process::Signal;
use rustix::termios::LocalModes;

use crate::support::desktop::Desktop;
use crate::support::pictures::decode;
use crate::support::process::eventually;
use crate::support::terminal::Terminal;
use crate::support::test_dir::TestDir;

const GAME_VARIABLE: &str = "RASTRUM_TEST_IS_GAME";
const LEAVE_ALTERNATE_SCREEN: &str = "\x1b[?1049l";
const RED: [u8; 4] = [255, 0, 0, 255];

/// The command that runs `game` with no display, and its folder. In that process, this runs the game and exits.
fn start(game: fn()) -> (Command, TestDir) {
    if std::env::var_os(GAME_VARIABLE).is_some() {
        let outcome = std::panic::catch_unwind(game);
        std::process::exit(outcome.is_err().into());
    }
    let dir = TestDir::new();
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([std::thread::current().name().unwrap(), "--exact", "--include-ignored", "--nocapture"]);
    command.env(GAME_VARIABLE, "1").current_dir(dir.root());
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("RASTRUM_SCRIPT");
    (command, dir)
}

/// Checks of one pixel, with a red top left quarter if `is_lit`.
fn board(is_lit: bool) -> Picture {
    let mut picture = Picture::from_fn(320, 200, |x, y| [0, 0, 100 * ((x + y) % 2) as u8, 255]).unwrap();
    if is_lit {
        picture.draw_rect([0, 0], [160, 100], RED);
    }
    picture.draw_text("SCORE 0042\nHold Right", [170, 120], 2, [255; 4]);
    picture
}

/// Shows the state of the keys in the caption and in the title, until Escape.
fn report_keys(screen: &mut Screen) {
    let mut presses = 0;
    let mut click = None;
    while screen.next_frame().unwrap().is_some() && !screen.input().was_pressed(Key::Escape) {
        let input = screen.input();
        presses += u32::from(input.was_pressed(Key::Right));
        if input.was_clicked(Button::Left) {
            click = input.pointer();
        }
        let is_held = input.is_held(Key::Right);
        let state = format!("right={is_held} plus={} presses={presses} click={click:?}", input.is_held('+'));
        screen.set_title(&format!("rastrum {state}"));
        screen.set_caption(if screen.is_terminal() { &state } else { "" });
        screen.show(&board(is_held)).unwrap();
    }
}

fn play_one_screen() {
    report_keys(&mut Screen::open("rastrum", 960, 600).unwrap());
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn a_window_shows_sharp_pixels_holds_keys_and_can_be_followed_by_another() {
    let (command, _dir) = start(|| {
        let mut screen = Screen::open("rastrum", 960, 600).unwrap();
        assert!(Screen::open("too many", 9, 9).is_err_and(|error| error.to_string().contains("one window at a time")));
        report_keys(&mut screen);
        drop(screen);
        let mut screen = Screen::open("second", 320, 200).unwrap();
        while screen.next_frame().unwrap().is_some() && !screen.input().was_pressed('q') {
            screen.show(&board(true)).unwrap();
        }
    });
    let mut desktop = Desktop::run(command);
    let expect_title = |desktop: &Desktop, part: &str| {
        eventually(part, || desktop.xdotool("getwindowname WINDOW").contains(part).then_some(()));
    };
    let shows = |is_lit: bool, scale: u32| {
        let board = board(is_lit);
        move |shot: &image::RgbaImage| {
            shot.dimensions() == (320 * scale, 200 * scale)
                && shot
                    .enumerate_pixels()
                    .all(|(x, y, pixel)| pixel.0 == board.pixels()[(y / scale * 320 + x / scale) as usize])
        }
    };
    desktop.screenshot_when("the board", shows(false, 3));
    // This is long enough for the server to repeat the key.
    desktop.xdotool("keydown Right sleep 1");
    desktop.screenshot_when("the lit board", shows(true, 3));
    desktop.xdotool("keyup Right");
    expect_title(&desktop, "right=false plus=false presses=1");
    desktop.xdotool("mousemove --window WINDOW 300 150 click 1");
    expect_title(&desktop, "click=Some([100.0, 50.0])");

    desktop.xdotool("key Escape");
    desktop.focus("second");
    desktop.screenshot_when("the second window", shows(true, 1));
    assert_eq!(desktop.xdotool("search --name rastrum"), "");
    desktop.xdotool("key q");
    desktop.program.assert_exits_cleanly();
}

#[test]
fn a_plain_terminal_holds_a_key_until_its_repeats_stop() {
    let (command, dir) = start(play_one_screen);
    let mut terminal = Terminal::start(command, dir);
    terminal.expect("", "right=false");
    terminal.expect("\x1b[C\x1b[C\x1b[C", "2;255;0;0m");
    terminal.expect("", "right=true plus=false presses=1");
    terminal.expect("", "right=false plus=false presses=1");
    // The picture covers 80x50 of the 80x60 pixels, and this cell's middle is at 20.5, 15.
    terminal.expect("\x1b[<0;21;8M", "click=Some([82.0, 40.0])");
    terminal.assert_restored_after("\x03");
}

#[test]
fn a_terminal_with_kittys_keyboard_holds_keys_until_they_are_released() {
    let (command, dir) = start(play_one_screen);
    let mut terminal = Terminal::start(command, dir);
    terminal.expect("", "\x1b[?u");
    terminal.expect("\x1b[?15u\x1b[?62c\x1b[C\x1b[61:43;2u", "right=true plus=true");
    // Each of these takes a frame, and together far longer than a plain terminal's key is held.
    for _ in 0..15 {
        terminal.expect("", "right=true plus=true presses=1");
    }
    // Shift came up first.
    terminal.expect("\x1b[1;1:2C\x1b[61;1:3u", "right=true plus=false presses=1");
    terminal.expect("\x1b[O", "right=false");
    terminal.expect("\x1b[27u", "\x1b[<u");
    terminal.assert_restored_after("");
}

#[test]
fn frames_are_paced_and_their_seconds_add_up() {
    let (command, dir) = start(|| {
        let mut screen = Screen::options().terminal(true).open().unwrap();
        assert!(Screen::options().terminal(true).open().is_err_and(|error| error.to_string().contains("already")));
        let start = Instant::now();
        assert_eq!(screen.next_frame().unwrap(), Some(0.0));
        let seconds: f64 = (0..10).map(|_| screen.next_frame().unwrap().unwrap()).sum();
        assert!((0.3..=start.elapsed().as_secs_f64()).contains(&seconds), "{seconds}");
        assert!(screen.next_frame_on_event(0.2).unwrap().unwrap() >= 0.2);
    });
    Terminal::start(command, dir).assert_restored_after("");
}

#[test]
fn a_panic_is_printed_after_the_terminal_is_restored() {
    let (command, dir) = start(|| {
        let _screen = Screen::open("", 320, 200).unwrap();
        panic!("the ship is lost");
    });
    let mut terminal = Terminal::start(command, dir);
    terminal.expect("", LEAVE_ALTERNATE_SCREEN);
    terminal.expect("", "the ship is lost");
    assert!(terminal.local_modes().contains(LocalModes::ECHO | LocalModes::ICANON));
}

#[test]
fn signals_end_the_program_again_once_the_screen_is_dropped() {
    let (command, dir) = start(|| {
        drop(Screen::open("", 320, 200).unwrap());
        println!("the screen is gone");
        std::thread::sleep(std::time::Duration::from_secs(100));
    });
    let mut terminal = Terminal::start(command, dir);
    terminal.expect("", "the screen is gone");
    terminal.send_signal(Signal::TERM);
    let status = eventually("the game to end", || terminal.program.0.try_wait().unwrap());
    assert_eq!(status.signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn with_no_display_and_no_terminal_opening_says_so_each_time() {
    let (mut command, _dir) = start(|| {
        let errors = [(); 2].map(|()| Screen::open("", 320, 200).unwrap_err());
        assert_eq!(errors[0].kind(), ErrorKind::Output);
        assert_eq!(errors[0].to_string(), errors[1].to_string());
        println!("{}\n{}", errors[0], Screen::options().terminal(true).open().unwrap_err());
    });
    let printed = String::from_utf8(command.output().unwrap().stdout).unwrap();
    for part in ["there is no display (", ") and no terminal", "standard output is not a terminal"] {
        assert!(printed.contains(part), "{printed}");
    }
}

#[test]
fn a_script_in_the_environment_plays_an_unchanged_game() {
    let (mut command, dir) = start(play_one_screen);
    let output = command.env("RASTRUM_SCRIPT", "frames=3 right=1 save=frame-{frame}.png").output().unwrap();
    assert!(output.status.success());
    let is_lit = |frame: u32| decode(&dir.read(&format!("frame-000{frame}.png")))[(0, 0)].0 == RED;
    assert_eq!([0, 1, 2].map(is_lit), [false, true, false]);

    let output = command.env("RASTRUM_SCRIPT", "sideways=1").output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("RASTRUM_SCRIPT: `sideways=1`"));
}
