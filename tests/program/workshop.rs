//! A scratch folder to run the program in, and what tests ask of the outcome.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use image::RgbaImage;
use serde_json::Value;
use tempfile::TempDir;

/// A square two units wide about the origin, which faces +z.
pub const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";

/// Looks along -z at the origin, so that a unit of the plane z = 0 is 16 pixels.
pub const HEAD_ON: &str = "--eye 0,0,2 --target 0,0,0 --fov 90 --size 64x64 --aa off --background transparent";

pub struct Workshop(TempDir);

pub struct Outcome(pub Output);

impl Workshop {
    /// A folder that holds `square.obj`.
    pub fn new() -> Self {
        let workshop = Self(tempfile::tempdir().unwrap());
        workshop.write("square.obj", SQUARE);
        workshop
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, in order.
    pub fn listing(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The program with `arguments`, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(program());
        command.args(arguments.split_whitespace()).current_dir(&self.0).stdin(Stdio::null());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// The picture that `rastrum render` draws, which must come without a warning.
    #[track_caller]
    pub fn render(&self, arguments: &str) -> RgbaImage {
        decode(self.run(&format!("render {arguments} -o -")).quiet_success())
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        Self(command.output().unwrap())
    }

    pub fn stderr(&self) -> &str {
        str::from_utf8(&self.0.stderr).unwrap()
    }

    /// Standard output, from a run that succeeded.
    #[track_caller]
    pub fn success(&self) -> &[u8] {
        assert_eq!(self.0.status.code(), Some(0), "{}", self.stderr());
        &self.0.stdout
    }

    /// Standard output, from a run that succeeded and had nothing to say.
    #[track_caller]
    pub fn quiet_success(&self) -> &[u8] {
        assert_eq!(self.stderr(), "");
        self.success()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(self.success()).unwrap()
    }

    #[track_caller]
    pub fn assert_says(&self, phrases: &[&str]) {
        for phrase in phrases {
            assert!(self.stderr().contains(phrase), "no {phrase:?} in {:?}", self.stderr());
        }
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, phrases: &[&str]) {
        assert_eq!(self.0.status.code(), Some(status), "{}", self.stderr());
        assert_eq!(self.0.stdout, b"");
        self.assert_says(phrases);
    }
}

pub fn decode(file: &[u8]) -> RgbaImage {
    image::load_from_memory(file).unwrap().into_rgba8()
}

/// How many pixels were drawn on a transparent background.
pub fn drawn(picture: &RgbaImage) -> usize {
    picture.pixels().filter(|pixel| pixel[3] > 0).count()
}

/// How many pixels differ by more than `tolerance` in some channel.
pub fn differences(a: &RgbaImage, b: &RgbaImage, tolerance: u8) -> usize {
    assert_eq!(a.dimensions(), b.dimensions());
    a.pixels().zip(b.pixels()).filter(|(a, b)| !close(a.0, b.0, tolerance)).count()
}

pub fn close(a: [u8; 4], b: [u8; 4], tolerance: u8) -> bool {
    a.into_iter().zip(b).all(|(a, b)| a.abs_diff(b) <= tolerance)
}

/// Asks again and again until there is an answer, for what another process does in its own time.
#[track_caller]
pub fn eventually<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    while Instant::now() < deadline {
        if let Some(answer) = ask() {
            return answer;
        }
        std::thread::sleep(Duration::from_millis(30));
    }
    panic!("gave up waiting for {what}");
}

/// A process that is killed if a test ends before it does.
pub struct Running(pub Child);

impl Running {
    #[track_caller]
    pub fn assert_ends_well(&mut self) {
        assert_eq!(eventually("the program to end", || self.0.try_wait().unwrap()).code(), Some(0));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// A path in the folder of other people's files.
pub fn corpus(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("RASTRUM_CORPUS").expect("RASTRUM_CORPUS is not set"))
        .join(path)
        .canonicalize()
        .unwrap()
}

/// The rows of one of the corpus's tables, without its heading.
pub fn table(path: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(corpus(path)).unwrap();
    assert!(text.lines().count() > 1);
    text.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

/// The program under test: the one just built, unless `RASTRUM_PROGRAM` names an installed one.
pub fn program() -> std::path::PathBuf {
    std::env::var_os("RASTRUM_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_rastrum").into()).into()
}
