//! Sound files, and what the synthesiser makes of them.

use std::f64::consts::TAU;
use std::sync::Arc;

use midly::{MidiMessage, Smf, TrackEventKind};
use rastrum_sound::*;
use sha2::{Digest, Sha256};

fn read(bytes: &[u8]) -> Sound {
    Sound::read(bytes, 1 << 24).unwrap()
}

/// A very slow tempo, then an A above middle C for 120 ticks on the instrument `program`.
fn one_note(program: u8) -> Sequence {
    let events = [0xFF, 0x51, 3, 0x7F, 0, 0, 0xC0, program, 0x90, 69, 127, 120, 100, 20, 0xFF, 0x2F, 0];
    let Sound::Sequences(sequences) = read(&[&b"FORM\0\0\0\x1EXMIDEVNT\0\0\0\x11"[..], &events].concat()) else {
        panic!()
    };
    sequences[0].clone()
}

fn next(mixer: &mut Mixer, seconds: f64) -> Vec<Frame> {
    let mut frames = vec![[0; 2]; (seconds * f64::from(RATE)) as usize];
    mixer.fill(&mut frames);
    frames
}

fn peak(frames: &[Frame]) -> i16 {
    frames.iter().map(|frame| frame[0].saturating_abs()).max().unwrap()
}

fn strongest_hertz(frames: &[Frame]) -> u32 {
    let power = |hertz: u32| {
        let turns = frames
            .iter()
            .zip(0..)
            .map(|(frame, at)| (f64::from(frame[0]), TAU * f64::from(hertz) * f64::from(at) / f64::from(RATE)));
        let (real, imaginary) =
            turns.fold((0.0, 0.0), |sum, (value, angle)| (sum.0 + value * angle.cos(), sum.1 + value * angle.sin()));
        f64::hypot(real, imaginary) as u64
    };
    (20..500).map(|step| step * 4).max_by_key(|&hertz| power(hertz)).unwrap()
}

#[test]
fn an_xmi_note_of_120_ticks_lasts_a_second_also_as_midi() {
    let Sound::Tune(tune) = read(&one_note(16).to_midi()) else { panic!() };
    assert!((tune.seconds() - 1.0).abs() < 1e-9 && one_note(16).tune().seconds() == 1.0);
    let mut mixer = Mixer::default();
    mixer.play(tune, false);
    let frames = next(&mut mixer, 1.5);
    assert!(peak(&frames[43_000..44_000]) > 2000 && peak(&frames[55_000..]) < 50);
}

#[test]
fn a_above_middle_c_peaks_at_440_hertz_and_every_instrument_sounds() {
    let mut mixer = Mixer::default();
    mixer.play(one_note(0).tune(), false);
    assert_eq!(strongest_hertz(&next(&mut mixer, 0.25)), 440);
    for message in (0..32).map(|family| [0xC0, family * 4, 0]).chain((35..82).map(|drum| [0x99, drum, 127])) {
        let mut mixer = Mixer::default();
        mixer.play(Tune::new(vec![(0.0, message), (0.0, [0x90, 60, 127 * u8::from(message[0] == 0xC0)])], 1.0), false);
        assert!(peak(&next(&mut mixer, 0.3)) > 1000, "{message:?}");
    }
}

#[test]
fn a_tune_stops_resumes_and_loops_under_resampled_effects() {
    let mut mixer = Mixer::default();
    mixer.play(one_note(16).tune(), true);
    next(&mut mixer, 0.9);
    mixer.set_playing(false);
    mixer.effect(Arc::new(Clip {
        rate: 5000.0,
        channels: 1,
        samples: (0..1250).map(|at| [0, 9000, 0, -9000][at % 4]).collect(),
    }));
    assert_eq!((strongest_hertz(&next(&mut mixer, 0.25)).abs_diff(1250), peak(&next(&mut mixer, 0.5)[9..])), (2, 0));
    mixer.set_playing(true);
    assert!(peak(&next(&mut mixer, 0.7)[29_000..]) > 2000);
}

#[test]
fn a_voc_has_silences_repeats_and_packed_samples() {
    let file = |blocks: &[u8]| [&b"Creative Voice File\x1A\x1A\0\x0A\x01\x29\x11"[..], blocks].concat();
    let blocks = [6, 2, 0, 0, 1, 0, 1, 4, 0, 0, 156, 1, 128, 0x5A, 7, 0, 0, 0, 3, 3, 0, 0, 0, 0, 156];
    let Sound::Clip(clip) = read(&file(&blocks)) else { panic!() };
    assert_eq!((clip.rate, &clip.samples[..]), (10_000.0, &[0, 1280, 256, 0, 1280, 256, 0][..]));
    assert!(matches!(read(&clip.to_wav()), Sound::Clip(again) if again == clip));
    let endless = [6, 2, 0, 0, 0xFE, 0xFF, 3, 3, 0, 0, 0xFF, 0xFF, 156, 7, 0, 0, 0];
    assert!(Sound::read(&file(&endless), 1 << 24).unwrap_err().contains("limit"));
}

#[test]
#[ignore = "needs the corpus, at RASTRUM_CORPUS"]
fn real_files_hold_what_the_table_says() {
    let folder = std::path::Path::new(&std::env::var_os("RASTRUM_CORPUS").unwrap()).join("plg");
    let (table, mut checked) = (std::fs::read_to_string(folder.join("expected-media.tsv")).unwrap(), 0);
    let list = |numbers: Vec<u64>| numbers.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()).filter(|row| row[1] != "pcx") {
        let bytes = std::fs::read(folder.join(row[0])).unwrap();
        let facts = match read(&bytes) {
            Sound::Clip(clip) => {
                let sum = Sha256::digest(&clip.to_wav()[44..][..clip.samples.len()]);
                format!("rate={} samples={} pcm_sha256={sum:x}", clip.rate as u32, clip.samples.len())
            }
            Sound::Sequences(all) => {
                let notes = list(all.iter().map(|it| it.tune().notes() as u64).collect());
                format!(
                    "sequences={} notes={notes} end_ticks={}",
                    all.len(),
                    list(all.iter().map(|it| it.end).collect())
                )
            }
            Sound::Tune(tune) => {
                let tracks = Smf::parse(&bytes).unwrap().tracks;
                let is_note = |event: &&midly::TrackEvent| {
                    let TrackEventKind::Midi { message, .. } = event.kind else { return false };
                    matches!(message, MidiMessage::NoteOn { vel, .. } if vel > 0)
                };
                let notes: Vec<_> = tracks.iter().map(|track| track.iter().filter(is_note).count() as u64).collect();
                assert_eq!(tune.notes() as u64, notes.iter().sum());
                let ends = list(
                    tracks
                        .iter()
                        .map(|track| track.iter().map(|event| u64::from(event.delta.as_int())).sum())
                        .collect(),
                );
                format!("tracks={} notes={} end_ticks={ends}", tracks.len(), list(notes))
            }
        };
        assert_eq!(facts, row[2], "{}", row[0]);
        checked += 1;
    }
    assert_eq!(checked, 12);
}
