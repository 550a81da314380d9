//! The program in a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Command;
use std::sync::{Arc, Mutex};

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};

use super::fixtures::CUBE;
use super::process::{Running, eventually};
use super::test_dir::TestDir;

const SHOW_CURSOR_AND_LEAVE_ALTERNATE_SCREEN: &str = "\x1b[?25h\x1b[?1049l";

pub struct Terminal {
    pub program: Running,
    /// The test's end, where it types and reads the screen.
    master: File,
    /// The program's end, whose settings it must restore.
    slave: File,
    /// What the program has written that no call of [`expect`](Self::expect) has consumed.
    output: Arc<Mutex<Vec<u8>>>,
    _dir: TestDir,
}

impl Terminal {
    /// Starts the program on 80 columns and 30 rows, in a folder that holds `cube.plg`.
    pub fn run(arguments: &str) -> Self {
        let dir = TestDir::new();
        dir.write("cube.plg", CUBE);
        Self::start(dir.command(arguments), dir)
    }

    /// Starts any program on 80 columns and 30 rows.
    pub fn start(mut command: Command, dir: TestDir) -> Self {
        let master = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap());
        grantpt(&master).unwrap();
        unlockpt(&master).unwrap();
        tcsetwinsize(&master, Winsize { ws_row: 30, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        let slave_path = ptsname(&master, []).unwrap();
        let slave = File::options().read(true).write(true).open(slave_path.to_str().unwrap()).unwrap();

        if command.get_envs().all(|(name, _)| name != "TERM") {
            command.env("TERM", "xterm");
        }
        command
            .env_remove("TMUX")
            .env_remove("STY")
            .stdin(slave.try_clone().unwrap())
            .stdout(slave.try_clone().unwrap());
        command.stderr(slave.try_clone().unwrap());
        let output = collect_in_background(master.try_clone().unwrap());
        Self { program: Running(command.spawn().unwrap()), master, slave, output, _dir: dir }
    }

    /// Types `keys`, then waits for `expected`, and takes all output up to there.
    #[track_caller]
    pub fn expect(&mut self, keys: &str, expected: &str) -> String {
        self.master.write_all(keys.as_bytes()).unwrap();
        eventually(&format!("{expected:?}"), || {
            let mut output = self.output.lock().unwrap();
            let at = output.windows(expected.len()).position(|part| part == expected.as_bytes())?;
            Some(String::from_utf8_lossy(output.drain(..at + expected.len()).as_slice()).into_owned())
        })
    }

    pub fn local_modes(&self) -> LocalModes {
        tcgetattr(&self.slave).unwrap().local_modes
    }

    pub fn send_signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.program.0), signal).unwrap();
    }

    /// Types `keys`, and asserts that the program then exits and leaves the terminal as it found it.
    #[track_caller]
    pub fn assert_restored_after(&mut self, keys: &str) {
        self.expect(keys, SHOW_CURSOR_AND_LEAVE_ALTERNATE_SCREEN);
        self.program.assert_exits_cleanly();
        assert!(self.local_modes().contains(LocalModes::ECHO | LocalModes::ICANON));
    }
}

/// Reads all that comes from `master`, so that the program never blocks on a full terminal.
fn collect_in_background(mut master: File) -> Arc<Mutex<Vec<u8>>> {
    let output = Arc::<Mutex<Vec<u8>>>::default();
    let sink = Arc::clone(&output);
    std::thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(length @ 1..) = master.read(&mut buffer) {
            sink.lock().unwrap().extend(&buffer[..length]);
        }
    });
    output
}
