//! Converts a sound or a tune to WAV, or an XMI tune to MIDI.

use std::io::{self, Write};

use rastrum_sound::{Mixer, RATE, Sound, Tune, wav_header};

use crate::batch::Task;
use crate::failure::Failure;
use crate::file_kind::extension;
use crate::output::file::write_file;
use crate::sound_file::read_sound;

/// Recorded after a tune's end, for its last notes to die away.
const TAIL_SECONDS: f64 = 0.5;

const CHANNELS: u16 = 2;
const BYTES_PER_SAMPLE: u16 = 2;
/// An audio frame is one sample for each channel.
const BYTES_PER_FRAME: u64 = (CHANNELS * BYTES_PER_SAMPLE) as u64;
const FRAMES_PER_BLOCK: usize = 1024;

pub fn convert(task: &mut Task) -> Result<(), Failure> {
    let input = &task.item.input;
    let output = &task.item.output;
    let sound = read_sound(input, &task.reading.limits())?;
    let tune_count = if let Sound::Sequences(sequences) = &sound { sequences.len() } else { 1 };
    let index = chosen_tune(task, tune_count)?;

    let save = |bytes: Vec<u8>| write_file(output, |out| out.write_all(&bytes));
    match (extension(output).as_str(), sound) {
        ("wav", Sound::Clip(clip)) => save(clip.to_wav())?,
        ("wav", Sound::Tune(tune)) => record(task, tune)?,
        ("wav", Sound::Sequences(sequences)) => record(task, sequences[index].tune())?,
        ("mid" | "midi", Sound::Sequences(sequences)) => save(sequences[index].to_midi())?,
        _ => {
            let mistake = format!("{}: a sound converts to .wav, and XMI also to .mid", output.display());
            return Err(Failure::Usage(mistake));
        }
    }
    if tune_count > 1 && task.reading.object.is_none() {
        let warning = format!("{}: this is the first of {tune_count} tunes; --object N picks another", input.display());
        task.warnings.push(warning);
    }
    Ok(())
}

/// The index of the tune that `--object` names, counting from 1. By default it is the first.
fn chosen_tune(task: &Task, tune_count: usize) -> Result<usize, Failure> {
    match task.reading.object.as_deref().unwrap_or("1").parse::<usize>() {
        Ok(number) if (1..=tune_count).contains(&number) => Ok(number - 1),
        _ => Err(Failure::in_file(&task.item.input, format_args!("--object takes a number from 1 to {tune_count}"))),
    }
}

/// Synthesises `tune` into the task's output.
fn record(task: &Task, tune: Tune) -> Result<(), Failure> {
    let frame_count = ((tune.seconds() + TAIL_SECONDS) * f64::from(RATE)) as u64;
    // A WAV file holds its length in 32 bits.
    let max_bytes = task.reading.limits().sample_bytes().min(u32::MAX.into());
    if frame_count > max_bytes / BYTES_PER_FRAME {
        let cause = format!("{:.0} seconds of music are over the limit; raise it with --max-file-size", tune.seconds());
        return Err(Failure::in_file(&task.item.input, cause));
    }
    let mut mixer = Mixer::default();
    mixer.play(tune, false);
    write_file(&task.item.output, |out| write_wav(&mut mixer, frame_count, out))
}

fn write_wav(mixer: &mut Mixer, frame_count: u64, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&wav_header(RATE, CHANNELS, BYTES_PER_SAMPLE, (frame_count * BYTES_PER_FRAME) as u32))?;
    let mut frames_left = frame_count as usize;
    while frames_left > 0 {
        let mut buffer = [[0; CHANNELS as usize]; FRAMES_PER_BLOCK];
        let block = &mut buffer[..frames_left.min(FRAMES_PER_BLOCK)];
        mixer.fill(block);
        for sample in block.as_flattened() {
            out.write_all(&sample.to_le_bytes())?;
        }
        frames_left -= block.len();
    }
    Ok(())
}
