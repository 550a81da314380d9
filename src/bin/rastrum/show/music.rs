//! The show's tune, written for General MIDI instruments.
//!
//! Parts are strings with one mark for each note length. A digit, in base 20, starts a note; a dash holds it; a dot
//! rests; and spaces only part the bars.

use rastrum::game::{Music, Note};

const BEATS_PER_MINUTE: f64 = 122.0;
/// A step is a sixteenth note.
const STEP_SECONDS: f64 = 60.0 / BEATS_PER_MINUTE / 4.0;
const STEPS_PER_BAR: usize = 16;
/// The steps by which a note ends early, so that repeated notes are distinct.
const NOTE_GAP: f64 = 0.15;

/// The tune opens with this many bars from the end of the progression, and each verse then takes all of it.
const LEAD_IN_BARS: usize = 4;
const FIRST_DRUM_BAR: usize = 2;

/// The MIDI key of the A below middle C.
const TONIC: u8 = 57;
const OCTAVE: u8 = 12;
const FIFTH: u8 = 7;

/// General MIDI programs.
const CELESTA: u8 = 8;
const SYNTH_BASS: u8 = 38;
const STRING_ENSEMBLE: u8 = 48;
const SQUARE_LEAD: u8 = 80;

/// General MIDI percussion keys.
const KICK: u8 = 36;
const SNARE: u8 = 38;
const HI_HAT: u8 = 42;
const CRASH: u8 = 49;

#[derive(Clone, Copy)]
struct Chord {
    /// Semitones above the tonic.
    root: u8,
    /// Semitones above the root.
    third: u8,
}

const fn minor(root: u8) -> Chord {
    Chord { root, third: 3 }
}

const fn major(root: u8) -> Chord {
    Chord { root, third: 4 }
}

/// A chord for each bar of a verse: Am, F, C, G, Am, F, Dm, E.
const PROGRESSION: [Chord; 8] = [minor(0), major(8), major(3), major(10), minor(0), major(8), minor(5), major(7)];
/// The verses, in eighth notes. A digit is the semitones above the tonic's octave.
const VERSES: [&str; 2] = [
    "7--.3-57 8--.7-3- a--7-.37 5---2-.. 7--.3-57 c--.a-8- 8-7-5-3- 2---b-7-",
    "c-ce-fc- f--e-c8- f-ea-7a- e---a-5- c-ce-fj- h--f-c-. h-f-c-8- b---e-b-",
];
/// The steps by which the echo follows the lead.
const ECHO_DELAY: usize = 3;
/// A bar in sixteenth notes. A digit is the semitones above the chord's root.
const BASS_LINE: &str = "0-.0c.0-.0c.0.7c";
/// A bar for each drum, in sixteenth notes. A digit is the stroke's force.
const DRUM_PATTERNS: [(u8, &str); 3] =
    [(KICK, "9...9...9...9.5."), (SNARE, "....8.......8..3"), (HI_HAT, "3.5.3.523.5.3.52")];

/// A note of a part, timed in that part's marks.
struct Mark {
    start: usize,
    length: usize,
    digit: u8,
}

fn parse(part: &str) -> Vec<Mark> {
    let symbols: Vec<_> = part.chars().filter(|&symbol| symbol != ' ').collect();
    let mut marks = Vec::new();
    for (start, symbol) in symbols.iter().enumerate() {
        if let Some(digit) = symbol.to_digit(20) {
            let holds = symbols[start + 1..].iter().take_while(|&&next| next == '-').count();
            marks.push(Mark { start, length: 1 + holds, digit: digit as u8 });
        }
    }
    marks
}

/// A piano's note, from a `start` and a `length` in steps.
fn note(key: u8, start: usize, length: usize) -> Note {
    Note::new(key, start as f64 * STEP_SECONDS, (length as f64 - NOTE_GAP) * STEP_SECONDS)
}

#[derive(Default)]
struct Score(Vec<Note>);

impl Score {
    fn add_harmony(&mut self, bar: usize, chord: Chord) {
        let bar_start = bar * STEPS_PER_BAR;
        // The octave that is nearest the tonic.
        let root = if chord.root > OCTAVE / 2 { TONIC + chord.root - OCTAVE } else { TONIC + chord.root };

        let arpeggio = [0, chord.third, FIFTH, OCTAVE, FIFTH, chord.third];
        for step in 0..STEPS_PER_BAR {
            let key = root + OCTAVE + arpeggio[step % arpeggio.len()];
            self.0.push(note(key, bar_start + step, 1).instrument(CELESTA).velocity(78).pan(-1.0));
        }
        for interval in [0, chord.third, FIFTH] {
            let key = root + interval;
            self.0.push(note(key, bar_start, STEPS_PER_BAR).instrument(STRING_ENSEMBLE).velocity(70));
        }
        for mark in parse(BASS_LINE) {
            let key = root - 2 * OCTAVE + mark.digit;
            self.0.push(note(key, bar_start + mark.start, mark.length).instrument(SYNTH_BASS).velocity(120));
        }
    }

    fn add_drums(&mut self, bar: usize) {
        let bar_start = bar * STEPS_PER_BAR;
        for (key, pattern) in DRUM_PATTERNS {
            for mark in parse(pattern) {
                let velocity = 46 + 9 * mark.digit;
                self.0.push(note(key, bar_start + mark.start, 1).drum().velocity(velocity));
            }
        }
        let starts_verse = bar % PROGRESSION.len() == LEAD_IN_BARS;
        if starts_verse {
            self.0.push(note(CRASH, bar_start, 8).drum().velocity(90));
        }
    }

    fn add_melody(&mut self) {
        for mark in parse(&VERSES.concat()) {
            let start = LEAD_IN_BARS * STEPS_PER_BAR + 2 * mark.start;
            let length = 2 * mark.length;
            let key = TONIC + OCTAVE + mark.digit;
            self.0.push(note(key, start, length).instrument(SQUARE_LEAD).velocity(112));
            self.0.push(note(key, start + ECHO_DELAY, length).instrument(SQUARE_LEAD).velocity(64).pan(1.0));
        }
    }
}

pub fn tune() -> rastrum::Result<Music> {
    let lead_in = &PROGRESSION[PROGRESSION.len() - LEAD_IN_BARS..];
    let bars = [lead_in, &PROGRESSION.repeat(VERSES.len())].concat();
    let mut score = Score::default();
    for (bar, &chord) in bars.iter().enumerate() {
        score.add_harmony(bar, chord);
        if bar >= FIRST_DRUM_BAR {
            score.add_drums(bar);
        }
    }
    score.add_melody();
    Music::from_notes(&score.0, (bars.len() * STEPS_PER_BAR) as f64 * STEP_SECONDS)
}
