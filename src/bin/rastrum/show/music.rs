//! The show's tune and its two effects.

use std::f32::consts::TAU;
use std::sync::Arc;

use rastrum_sound::{Clip, Tune};

use crate::demos::random;

/// The length of a sixteenth note.
const STEP: f64 = 60.0 / 122.0 / 4.0;
const A: u8 = 57;

/// For each bar, its chord: the root's semitones above A, and the third's above the root.
const CHORDS: [(u8, u8); 8] = [(0, 3), (8, 4), (3, 4), (10, 4), (0, 3), (8, 4), (5, 3), (7, 4)];
/// Two verses in eighth notes. A digit, in base 20, is the semitones above A; a dash holds it, and a dot rests.
const MELODY: [&str; 2] = [
    "7--.3-57 8--.7-3- a--7-.37 5---2-.. 7--.3-57 c--.a-8- 8-7-5-3- 2---b-7-",
    "c-ce-fc- f--e-c8- f-ea-7a- e---a-5- c-ce-fj- h--f-c-. h-f-c-8- b---e-b-",
];
/// In sixteenth notes: the semitones above the chord's root.
const BASS: &str = "0-.0c.0-.0c.0.7c";
/// Each drum's key and its strokes, from 0 for the softest.
const DRUMS: [(u8, &str); 3] = [(36, "9...9...9...9.5."), (38, "....8.......8..3"), (42, "3.5.3.523.5.3.52")];

/// The notes of a line: the step at which each starts, its steps, and its digit.
fn notes(line: &str) -> impl Iterator<Item = (usize, usize, u8)> + use<> {
    let marks: Vec<_> = line.chars().filter(|mark| *mark != ' ').collect();
    (0..marks.len()).filter_map(move |at| {
        Some((at, 1 + marks[at + 1..].iter().take_while(|mark| **mark == '-').count(), marks[at].to_digit(20)? as u8))
    })
}

pub fn tune() -> Tune {
    let [lead, echo, bass, harp, strings, drums] = [0, 1, 2, 3, 4, 9];
    let programs = [(lead, 80), (echo, 80), (bass, 38), (harp, 8), (strings, 48)];
    let mut events: Vec<_> = programs.map(|(channel, program)| (0.0, [0xC0 | channel, program, 0])).into();
    events.extend([(0.0, [0xB0 | echo, 10, 127]), (0.0, [0xB0 | harp, 10, 0])]);
    let mut play = |channel: u8, start: usize, steps: usize, key: u8, velocity: u8| {
        events.push((start as f64 * STEP, [0x90 | channel, key, velocity]));
        events.push((((start + steps) as f64 - 0.15) * STEP, [0x80 | channel, key, 0]));
    };

    // Four bars lead in, and each verse takes eight.
    let bars = CHORDS[4..].iter().chain(&CHORDS).chain(&CHORDS);
    for (bar, &(root, third)) in bars.clone().enumerate() {
        let (start, root) = (16 * bar, A + root - if root > 6 { 12 } else { 0 });
        let chord = [0, third, 7, 12];
        (0..16).for_each(|step| play(harp, start + step, 1, root + 12 + chord[[0, 1, 2, 3, 2, 1][step % 6]], 78));
        chord[..3].iter().for_each(|note| play(strings, start, 16, root + note, 70));
        notes(BASS).for_each(|(at, steps, note)| play(bass, start + at, steps, root - 24 + note, 120));
        for (key, strokes) in DRUMS.into_iter().filter(|_| bar >= 2) {
            notes(strokes).for_each(|(at, _, force)| play(drums, start + at, 1, key, 46 + 9 * force));
        }
        if bar % 8 == 4 {
            play(drums, start, 8, 49, 90);
        }
    }
    for (at, steps, note) in notes(&MELODY.concat()) {
        play(lead, 64 + 2 * at, 2 * steps, A + 12 + note, 112);
        play(echo, 64 + 2 * at + 3, 2 * steps, A + 12 + note, 64);
    }
    Tune::new(events, 16.0 * bars.count() as f64 * STEP)
}

/// A blip for a choice, and a rush for a dissolve.
pub fn effects() -> [Arc<Clip>; 2] {
    const RATE: f32 = 11_025.0;
    let clip = |seconds: f32, wave: fn(f32, i32) -> f32| {
        let sample =
            |at: i32| (wave(at as f32 / RATE, at) * (1.0 - at as f32 / RATE / seconds).powi(2) * 6000.0) as i16;
        Arc::new(Clip { rate: RATE.into(), channels: 1, samples: (0..(seconds * RATE) as i32).map(sample).collect() })
    };
    let blip = clip(0.09, |time, _| (TAU * time * if time < 0.03 { 880.0 } else { 1320.0 }).sin());
    [
        blip,
        clip(0.5, |time, at| {
            random(at / (1 + (time * 24.0) as i32), 0) - 0.5 + 0.6 * (TAU * time * (700.0 - 600.0 * time)).sin()
        }),
    ]
}
