//! The viewer in a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::sync::{Arc, Mutex};

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};

use crate::flythrough::CUBE;
use crate::workshop::*;

pub struct Terminal {
    program: Running,
    keyboard: File,
    /// The program's end, whose settings it must restore.
    line: File,
    output: Arc<Mutex<Vec<u8>>>,
    _workshop: Workshop,
}

impl Terminal {
    pub fn run(arguments: &str) -> Self {
        let keyboard = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap());
        grantpt(&keyboard).and_then(|()| unlockpt(&keyboard)).unwrap();
        tcsetwinsize(&keyboard, Winsize { ws_row: 30, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        let line =
            File::options().read(true).write(true).open(ptsname(&keyboard, []).unwrap().to_str().unwrap()).unwrap();
        let workshop = Workshop::new();
        workshop.write("cube.plg", CUBE);
        let mut command = workshop.command(arguments);
        command.env("TERM", "xterm").stdin(line.try_clone().unwrap()).stdout(line.try_clone().unwrap());

        let (output, mut screen) = (Arc::<Mutex<Vec<u8>>>::default(), keyboard.try_clone().unwrap());
        let (shown, mut buffer) = (Arc::clone(&output), [0; 4096]);
        std::thread::spawn(move || {
            while let Ok(length @ 1..) = screen.read(&mut buffer) {
                shown.lock().unwrap().extend(&buffer[..length]);
            }
        });
        Self { program: Running(command.spawn().unwrap()), keyboard, line, output, _workshop: workshop }
    }

    /// Types `keys`, then waits for `expected` and forgets all output up to there.
    #[track_caller]
    pub fn expect(&mut self, keys: &str, expected: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        eventually(&format!("{expected:?}"), || {
            let mut output = self.output.lock().unwrap();
            let at = output.windows(expected.len()).position(|part| part == expected.as_bytes())?;
            output.drain(..at + expected.len());
            Some(())
        });
    }

    #[track_caller]
    pub fn assert_restored_after(&mut self, keys: &str) {
        self.expect(keys, "\x1b[?25h\x1b[?1049l");
        self.program.assert_ends_well();
        assert!(tcgetattr(&self.line).unwrap().local_modes.contains(LocalModes::ECHO | LocalModes::ICANON));
    }
}

#[test]
fn half_blocks_show_the_model_and_keys_turn_it() {
    let mut terminal = Terminal::run("cube.plg --eye 0,0,400");
    terminal.expect("", "38;2;0;0;154m");
    terminal.expect("", "flythrough  orbit  6 polygons");
    assert!(!tcgetattr(&terminal.line).unwrap().local_modes.contains(LocalModes::ECHO));
    // The left face is the brightest.
    terminal.expect("\x1b[C", "2;0;0;255m");
    terminal.expect("\th", "speed up, slow down");
    terminal.assert_restored_after("\x1b");
}

#[test]
fn graphics_are_used_where_offered_and_any_end_restores_the_terminal() {
    let mut terminal = Terminal::run("cube.plg");
    terminal.expect("", "\x1b[c");
    terminal.expect("\x1b[6;4;2t\x1b[?62;4c", "\x1bP0;1q\"1;1;160;116");
    terminal.assert_restored_after("\x03");

    let mut terminal = Terminal::run("cube.plg");
    terminal.expect("", "\x1b[c");
    terminal.expect("\x1b_Gi=1;OK\x1b\\\x1b[6;4;2t\x1b[?62;4c", "s=160,v=120,c=80,r=30");
    kill_process(Pid::from_child(&terminal.program.0), Signal::TERM).unwrap();
    terminal.assert_restored_after("");
}
