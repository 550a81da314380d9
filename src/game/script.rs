//! A run of a game that is decided beforehand: its length, its time step and its input.

use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;

use rastrum_platform::display::{Event, Key};

use super::input::lowercase;
use crate::error::{Error, Result};

const DEFAULT_FRAMES: u32 = 60;
const DEFAULT_STEP: f64 = 1.0 / 60.0;

const KEY_NAMES: [(&str, Key); 16] = [
    ("space", Key::Character(' ')),
    ("left", Key::Left),
    ("right", Key::Right),
    ("up", Key::Up),
    ("down", Key::Down),
    ("pageup", Key::PageUp),
    ("pagedown", Key::PageDown),
    ("enter", Key::Enter),
    ("tab", Key::Tab),
    ("escape", Key::Escape),
    ("backspace", Key::Backspace),
    ("control", Key::LeftControl),
    ("rightcontrol", Key::RightControl),
    ("shift", Key::LeftShift),
    ("rightshift", Key::RightShift),
    ("equals", Key::Character('=')),
];

/// Plays a game with no display: a fixed number of frames, a fixed time step, and input at given frames.
///
/// Nothing waits, and every run is the same. Frames count from 0.
///
/// ```
/// use rastrum::game::{Key, Screen, Script};
///
/// let script = Script::new(100).step(0.25).hold(Key::Right, 10..18);
/// let mut screen = Screen::options().headless(script).open()?;
/// let mut x = 0.0;
/// while let Some(seconds) = screen.next_frame()? {
///     x += screen.input().axis(Key::Left, Key::Right) * seconds;
/// }
/// assert_eq!(x, 2.0);
/// # Ok::<(), rastrum::Error>(())
/// ```
///
/// A script can also be parsed from text. Text in the environment variable `RASTRUM_SCRIPT` runs any game headless,
/// unchanged:
///
/// ```sh
/// RASTRUM_SCRIPT='frames=90 up=0..30 space=45 save=shot-{frame}.png' cargo run
/// ```
///
/// | Word | Meaning |
/// | --- | --- |
/// | `frames=N` | The length of the run; 60 by default |
/// | `step=SECONDS` | [`step`](Self::step) |
/// | `save=PATH` | [`save`](Self::save) |
/// | `KEY=N` | [`press`](Self::press) |
/// | `KEY=A..B` | [`hold`](Self::hold) |
///
/// A `KEY` is one character, or `space`, `left`, `right`, `up`, `down`, `pageup`, `pagedown`, `enter`, `tab`, `escape`,
/// `backspace`, `control`, `rightcontrol`, `shift`, `rightshift` or `equals`.
#[derive(Clone, Debug)]
pub struct Script {
    pub(super) frames: u32,
    pub(super) step: f64,
    pub(super) destination: Option<PathBuf>,
    holds: Vec<(Key, Range<u32>)>,
    events: Vec<(u32, Event)>,
}

impl Script {
    /// A run in which nothing is touched, and the screen closes after `frames` frames.
    pub fn new(frames: u32) -> Self {
        Self { frames, step: DEFAULT_STEP, destination: None, holds: Vec::new(), events: Vec::new() }
    }

    /// The seconds that every frame takes, above zero. The default is a sixtieth.
    pub fn step(self, seconds: f64) -> Self {
        Self { step: seconds, ..self }
    }

    /// Holds a key down during `frames`.
    pub fn hold(mut self, key: impl Into<Key>, frames: Range<u32>) -> Self {
        self.holds.push((lowercase(key.into()), frames));
        self
    }

    /// Holds a key down for one frame.
    pub fn press(self, key: impl Into<Key>, frame: u32) -> Self {
        self.hold(key, frame..frame.saturating_add(1))
    }

    /// Sends any event, such as one of the mouse, at a frame.
    pub fn event(mut self, event: Event, frame: u32) -> Self {
        self.events.push((frame, event));
        self
    }

    /// Saves what the screen shows as the run ends. If `path` has `{frame}` in it, every frame is saved instead, with
    /// its number there in four digits or more.
    pub fn save(self, path: impl Into<PathBuf>) -> Self {
        Self { destination: Some(path.into()), ..self }
    }

    /// Appends the events of one frame. Releases come first, so that a key can be pressed in consecutive frames.
    pub(super) fn events_at(&self, frame: u32, events: &mut Vec<Event>) {
        for (key, frames) in &self.holds {
            let is_overlapped =
                || self.holds.iter().any(|(other, during)| other == key && during.start < frame && frame < during.end);
            if frames.end == frame && !frames.is_empty() && !is_overlapped() {
                events.push(Event::Released(*key));
            }
        }
        for (key, frames) in &self.holds {
            if frames.start == frame && !frames.is_empty() {
                events.push(Event::Pressed(*key));
            }
        }
        events.extend(self.events.iter().filter(|(at, _)| *at == frame).map(|(_, event)| event.clone()));
    }

    /// Applies one `name=value`, or says what is wrong with it.
    fn with_word(self, word: &str) -> Result<Self, &'static str> {
        let (name, value) = word.split_once('=').ok_or("expected NAME=VALUE, such as frames=60 or up=0..30")?;
        let frame = |text: &str| text.parse::<u32>().map_err(|_| "expected a whole number of frames");
        Ok(match name {
            "frames" => Self { frames: frame(value)?, ..self },
            "step" => self.step(value.parse().map_err(|_| "expected a number of seconds")?),
            "save" => self.save(value),
            _ => {
                let key = parse_key(name).ok_or("expected frames, step, save, a character or a key's name")?;
                let Some((start, end)) = value.split_once("..") else { return Ok(self.press(key, frame(value)?)) };
                let frames = frame(start)?..frame(end)?;
                if frames.is_empty() {
                    return Err("the range must end after it starts");
                }
                self.hold(key, frames)
            }
        })
    }
}

impl FromStr for Script {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.split_whitespace().try_fold(Self::new(DEFAULT_FRAMES), |script, word| {
            let explain = |mistake| Error::usage(format_args!("`{word}` in the script: {mistake}"));
            script.with_word(word).map_err(explain)
        })
    }
}

fn parse_key(name: &str) -> Option<Key> {
    if let Ok(character) = name.parse::<char>() {
        return Some(character.into());
    }
    KEY_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, key)| key)
}
