//! Music from MIDI and XMI files, or from notes.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rastrum_sound::midi::{self, Message};
use rastrum_sound::{Sound, Tune};

use super::sound_file;
use crate::error::{Error, ErrorKind, Result};

/// The largest key, program, velocity or pan that MIDI can carry.
const MAX_DATA: u8 = 127;

/// A tune, which a [`Speaker`](super::Speaker) plays on an emulated OPL3 chip. Clones share its notes.
///
/// ```
/// use rastrum::game::{Music, Note, Speaker};
///
/// const MARIMBA: u8 = 12;
/// let mut notes = vec![Note::new(36, 0.0, 0.1).drum()];
/// for (beat, key) in [60, 64, 67, 72].into_iter().enumerate() {
///     notes.push(Note::new(key, beat as f64 * 0.25, 0.2).instrument(MARIMBA));
/// }
/// let music = Music::from_notes(&notes, 1.0)?;
/// # let mut speaker = Speaker::silent();
/// speaker.loop_music(&music);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone)]
pub struct Music(pub(super) Arc<Tune>);

impl Music {
    /// Reads a MIDI file, or the first tune of an XMI file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        sound_file::open(path.as_ref(), Self::from_bytes)
    }

    /// Like [`open`](Self::open), for a file's contents.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self::all_from_bytes(bytes)?.swap_remove(0))
    }

    /// Every tune in the contents of an XMI or MIDI file. There is at least one.
    pub fn all_from_bytes(bytes: &[u8]) -> Result<Vec<Self>> {
        match sound_file::parse(bytes)? {
            Sound::Tune(tune) => Ok(vec![Self(tune.into())]),
            Sound::Sequences(sequences) => Ok(sequences.iter().map(|sequence| Self(sequence.tune().into())).collect()),
            Sound::Clip(_) => {
                Err(Error::new(ErrorKind::Input, "this is sampled sound, not music; open it as an Effect"))
            }
        }
    }

    /// A tune of `notes`, in any order. It lasts `seconds`, after which a loop starts again; no note may start later.
    ///
    /// The chip sounds 18 notes at once. MIDI's channels allow 15 pairs of instrument and pan, and one pan for drums.
    pub fn from_notes(notes: &[Note], seconds: f64) -> Result<Self> {
        if !(seconds > 0.0 && seconds.is_finite()) {
            return Err(Error::usage(format_args!("a tune cannot last {seconds} seconds")));
        }
        let mut score = Score::default();
        for (index, note) in notes.iter().enumerate() {
            let explain = |mistake| Error::usage(format_args!("note {index}: {mistake}"));
            note.check(seconds).and_then(|()| score.add(note)).map_err(explain)?;
        }
        Ok(Self(Tune::new(score.messages, seconds).into()))
    }

    /// How long it lasts.
    pub fn seconds(&self) -> f64 {
        self.0.seconds()
    }
}

impl fmt::Debug for Music {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Music").field("seconds", &self.seconds()).field("notes", &self.0.notes()).finish()
    }
}

/// A note for [`Music::from_notes`], which checks its values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    key: u8,
    start: f64,
    seconds: f64,
    /// `None` for a drum.
    program: Option<u8>,
    velocity: u8,
    pan: f64,
}

impl Note {
    /// A piano's note that begins `start` seconds into the tune. `key` counts semitones up to 127; middle C is 60.
    pub fn new(key: u8, start: f64, seconds: f64) -> Self {
        Self { key, start, seconds, program: Some(0), velocity: 100, pan: 0.0 }
    }

    /// The General MIDI program, from 0 to 127: for example 16 is an organ, 38 a bass, 48 strings and 80 a square lead.
    pub fn instrument(self, program: u8) -> Self {
        Self { program: Some(program), ..self }
    }

    /// Makes it the General MIDI drum of its key: for example 36 is a kick, 38 a snare, 42 a hi-hat and 49 a crash.
    pub fn drum(self) -> Self {
        Self { program: None, ..self }
    }

    /// How hard it is struck, from 1 to 127. The default is 100.
    pub fn velocity(self, velocity: u8) -> Self {
        Self { velocity, ..self }
    }

    /// Its side, from -1 for the left to 1 for the right. The chip knows only left, right and both.
    pub fn pan(self, pan: f64) -> Self {
        Self { pan, ..self }
    }

    fn check(&self, tune_seconds: f64) -> Result<(), &'static str> {
        let rules = [
            (self.key <= MAX_DATA, "its key must be from 0 to 127"),
            (self.program.unwrap_or(0) <= MAX_DATA, "its instrument must be from 0 to 127"),
            ((1..=MAX_DATA).contains(&self.velocity), "its velocity must be from 1 to 127"),
            ((-1.0..=1.0).contains(&self.pan), "its pan must be from -1 to 1"),
            ((0.0..tune_seconds).contains(&self.start), "it must start within the tune"),
            (self.seconds > 0.0 && self.seconds.is_finite(), "it must last a number of seconds above zero"),
        ];
        rules.into_iter().try_for_each(|(holds, mistake)| if holds { Ok(()) } else { Err(mistake) })
    }
}

/// What all the notes of a MIDI channel share.
#[derive(Clone, Copy, PartialEq)]
struct Part {
    program: Option<u8>,
    pan: u8,
}

/// Turns notes into MIDI messages, and gives each part a channel as it first appears.
#[derive(Default)]
struct Score {
    parts: [Option<Part>; midi::CHANNEL_COUNT],
    /// Each with its time in seconds.
    messages: Vec<(f64, Message)>,
}

impl Score {
    fn add(&mut self, note: &Note) -> Result<(), &'static str> {
        let pan = ((note.pan + 1.0) / 2.0 * f64::from(MAX_DATA)).round() as u8;
        let channel = self.channel_for(Part { program: note.program, pan })?;
        self.messages.push((note.start, [midi::NOTE_ON | channel, note.key, note.velocity]));
        self.messages.push((note.start + note.seconds, [midi::NOTE_OFF | channel, note.key, 0]));
        Ok(())
    }

    fn channel_for(&mut self, part: Part) -> Result<u8, &'static str> {
        if let Some(channel) = self.parts.iter().position(|&taken| taken == Some(part)) {
            return Ok(channel as u8);
        }
        let is_drum = part.program.is_none();
        let suits =
            |&channel: &usize| self.parts[channel].is_none() && (channel == midi::PERCUSSION_CHANNEL) == is_drum;
        let Some(index) = (0..midi::CHANNEL_COUNT).find(suits) else {
            return Err(if is_drum {
                "all drums must have the same pan"
            } else {
                "a tune has at most 15 pairs of instrument and pan"
            });
        };
        self.parts[index] = Some(part);
        let channel = index as u8;
        self.messages.push((0.0, [midi::PROGRAM_CHANGE | channel, part.program.unwrap_or(0), 0]));
        self.messages.push((0.0, [midi::CONTROL_CHANGE | channel, midi::PAN, part.pan]));
        Ok(channel)
    }
}
