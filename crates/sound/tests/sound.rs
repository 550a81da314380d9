//! Sound files, and what the synthesiser makes of them.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use midly::{MidiMessage, Smf, TrackEvent, TrackEventKind};
use rastrum_sound::{Clip, Frame, Mixer, RATE, Sequence, Sound, Tune};
use sha2::{Digest, Sha256};

const MAX_BYTES: u64 = 1 << 24;
const PIANO: u8 = 0;
const ORGAN: u8 = 16;

fn read(bytes: &[u8]) -> Sound {
    Sound::read(bytes, MAX_BYTES).unwrap()
}

/// An XMI sequence that holds the A above middle C for 120 ticks, on the instrument `program`.
fn one_note(program: u8) -> Sequence {
    let file: &[&[u8]] = &[
        b"FORM\0\0\0\x1EXMIDEVNT\0\0\0\x11",
        &[0xFF, 0x51, 3, 0x7F, 0, 0], // A very slow tempo, which must be ignored.
        &[0xC0, program],
        &[0x90, 69, 127, 120], // The note and its duration.
        &[100, 20],            // Two delays, which add up.
        &[0xFF, 0x2F, 0],      // The end of the track.
    ];
    let Sound::Sequences(sequences) = read(&file.concat()) else { panic!("not read as XMI") };
    sequences[0].clone()
}

fn voc_file(blocks: &[&[u8]]) -> Vec<u8> {
    [b"Creative Voice File\x1A\x1A\0\x0A\x01\x29\x11", &blocks.concat()[..]].concat()
}

fn read_voc(blocks: &[&[u8]]) -> Clip {
    let Sound::Clip(clip) = read(&voc_file(blocks)) else { panic!("not read as a clip") };
    clip
}

fn playing(tune: Tune, loops: bool) -> Mixer {
    let mut mixer = Mixer::default();
    mixer.play(tune, loops);
    mixer
}

fn record(mixer: &mut Mixer, seconds: f64) -> Vec<Frame> {
    let mut frames = vec![[0; 2]; (seconds * f64::from(RATE)) as usize];
    mixer.fill(&mut frames);
    frames
}

/// The largest amplitude on the left.
fn peak(frames: &[Frame]) -> i16 {
    frames.iter().map(|frame| frame[0].saturating_abs()).max().unwrap()
}

/// The strongest frequency on the left from 80 to 2,000 Hz, by a Fourier transform in steps of 4 Hz.
fn strongest_hertz(frames: &[Frame]) -> u32 {
    let magnitude = |hertz: u32| {
        let mut real = 0.0;
        let mut imaginary = 0.0;
        for (index, frame) in frames.iter().enumerate() {
            let phase = TAU * f64::from(hertz) * index as f64 / f64::from(RATE);
            real += f64::from(frame[0]) * phase.cos();
            imaginary += f64::from(frame[0]) * phase.sin();
        }
        f64::hypot(real, imaginary) as u64
    };
    (80..2000).step_by(4).max_by_key(|&hertz| magnitude(hertz)).unwrap()
}

#[test]
fn an_xmi_note_of_120_ticks_lasts_a_second_also_as_midi() {
    assert_eq!(one_note(ORGAN).tune().seconds(), 1.0);
    let Sound::Tune(tune) = read(&one_note(ORGAN).to_midi()) else { panic!("not read as MIDI") };
    assert!((tune.seconds() - 1.0).abs() < 1e-9);

    let frames = record(&mut playing(tune, false), 1.5);
    assert!(peak(&frames[43_000..44_000]) > 2000);
    assert!(peak(&frames[55_000..]) < 50);
}

#[test]
fn the_a_above_middle_c_peaks_at_440_hertz() {
    let mut mixer = playing(one_note(PIANO).tune(), false);
    assert_eq!(strongest_hertz(&record(&mut mixer, 0.25)), 440);
}

#[test]
fn every_instrument_and_drum_sounds() {
    let loudness = |events| peak(&record(&mut playing(Tune::new(events, 1.0), false), 0.3));
    for program in (0..128).step_by(4) {
        assert!(loudness(vec![(0.0, [0xC0, program, 0]), (0.0, [0x90, 60, 127])]) > 1000, "program {program}");
    }
    for key in 35..82 {
        assert!(loudness(vec![(0.0, [0x99, key, 127])]) > 1000, "drum {key}");
    }
}

#[test]
fn a_tune_stops_resumes_and_loops_under_resampled_effects() {
    let mut mixer = playing(one_note(ORGAN).tune(), true);
    record(&mut mixer, 0.9);
    mixer.set_playing(false);

    // A quarter of a second at 1,250 Hz, which lies midway between two steps of the search.
    let samples = [0, 9000, 0, -9000].into_iter().cycle().take(1250).collect();
    mixer.start_effect(0, Arc::new(Clip { rate: 5000.0, channels: 1, samples }), false);
    assert_eq!(strongest_hertz(&record(&mut mixer, 0.25)).abs_diff(1250), 2);
    assert_eq!(peak(&record(&mut mixer, 0.5)[9..]), 0);

    mixer.set_playing(true);
    assert!(peak(&record(&mut mixer, 0.7)[29_000..]) > 2000);
}

#[test]
fn a_voc_has_silences_repeats_and_packed_samples() {
    let clip = read_voc(&[
        &[6, 2, 0, 0, 1, 0],              // Repeat once:
        &[1, 4, 0, 0, 156, 1, 128, 0x5A], // 4-bit ADPCM at 10,000 Hz.
        &[7, 0, 0, 0],                    // The end of the repeat.
        &[3, 3, 0, 0, 0, 0, 156],         // One sample of silence.
    ]);
    assert_eq!(clip.rate, 10_000.0);
    assert_eq!(clip.samples, [0, 1280, 256, 0, 1280, 256, 0]);
    assert!(matches!(read(&clip.to_wav()), Sound::Clip(again) if again == clip));
}

#[test]
fn a_voc_in_a_law_or_mu_law_spans_the_range_of_g711() {
    assert_eq!(read_voc(&[&[1, 6, 0, 0, 156, 6, 0xD5, 0x55, 0xAA, 0x2A]]).samples, [8, -8, 32_256, -32_256]);
    assert_eq!(read_voc(&[&[1, 6, 0, 0, 156, 7, 0xFF, 0x7E, 0x80, 0x00]]).samples, [0, -8, 32_124, -32_124]);
}

#[test]
fn a_voc_that_unpacks_to_gigabytes_is_refused() {
    let file = voc_file(&[
        &[6, 2, 0, 0, 0xFE, 0xFF],      // Repeat 65,534 times:
        &[3, 3, 0, 0, 0xFF, 0xFF, 156], // 65,536 samples of silence.
        &[7, 0, 0, 0],
    ]);
    assert!(Sound::read(&file, MAX_BYTES).unwrap_err().contains("limit"));
}

fn comma_separated<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

fn clip_facts(clip: &Clip) -> String {
    let wav = clip.to_wav();
    let digest = Sha256::digest(&wav[44..][..clip.samples.len()]);
    format!("rate={} samples={} pcm_sha256={digest:x}", clip.rate as u32, clip.samples.len())
}

fn xmi_facts(sequences: &[Sequence]) -> String {
    let notes = comma_separated(sequences.iter().map(|sequence| sequence.tune().notes()));
    let ends = comma_separated(sequences.iter().map(|sequence| sequence.end));
    format!("sequences={} notes={notes} end_ticks={ends}", sequences.len())
}

/// A tune has no tracks, so `midly` counts each track's notes, and the tune must have them all.
fn midi_facts(tune: &Tune, file: &[u8]) -> String {
    let starts_note = |event: &&TrackEvent| {
        let TrackEventKind::Midi { message, .. } = event.kind else { return false };
        matches!(message, MidiMessage::NoteOn { vel, .. } if vel > 0)
    };
    let mut notes = Vec::new();
    let mut ends = Vec::new();
    for track in Smf::parse(file).unwrap().tracks {
        notes.push(track.iter().filter(starts_note).count());
        ends.push(track.iter().map(|event| u64::from(event.delta.as_int())).sum::<u64>());
    }
    assert_eq!(tune.notes(), notes.iter().sum());
    format!("tracks={} notes={} end_ticks={}", notes.len(), comma_separated(&notes), comma_separated(&ends))
}

#[test]
#[ignore = "needs the corpus, at RASTRUM_CORPUS"]
fn real_files_hold_what_the_table_says() {
    let folder = Path::new(&std::env::var_os("RASTRUM_CORPUS").unwrap()).join("plg");
    let table = fs::read_to_string(folder.join("expected-media.tsv")).unwrap();
    let mut checked = 0;
    for line in table.lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        let [name, format, expected, ..] = fields[..] else { panic!("a short row: {line}") };
        if format == "pcx" {
            continue;
        }
        let bytes = fs::read(folder.join(name)).unwrap();
        let facts = match read(&bytes) {
            Sound::Clip(clip) => clip_facts(&clip),
            Sound::Sequences(sequences) => xmi_facts(&sequences),
            Sound::Tune(tune) => midi_facts(&tune, &bytes),
        };
        assert_eq!(facts, expected, "{name}");
        checked += 1;
    }
    assert_eq!(checked, 12);
}
