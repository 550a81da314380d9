//! Converting a tune or a sound.

use std::io;
use std::path::Path;

use rastrum_formats::{Limits, replace_file};
use rastrum_sound::{Mixer, RATE, Sequence, Sound, Tune, wav_header};

use crate::failure::Failure;
use crate::kinds::extension;
use crate::sound::{SHARE_OF_LIMIT, read};

/// For the last notes to die away in a file.
const TAIL_SECONDS: f64 = 0.5;

/// Writes WAV, or MIDI from XMI. `choice` is one of an XMI file's tunes, counted from 1. Warns if others are lost.
pub fn convert(input: &Path, output: &Path, choice: Option<&str>, limits: &Limits) -> Result<Option<String>, Failure> {
    let sound = read(input, limits)?;
    let count = if let Sound::Sequences(all) = &sound { all.len() } else { 1 };
    let place =
        choice.map_or(Some(0), |number| number.parse::<usize>().ok()?.checked_sub(1)).filter(|&place| place < count);
    let place =
        place.ok_or_else(|| Failure::Run(format!("{}: --object takes a number from 1 to {count}", input.display())))?;
    let save = |bytes: Vec<u8>| {
        replace_file(output, |out| out.write_all(&bytes)).map_err(|error| Failure::unwritable(output, &error))
    };
    match (&*extension(output), &sound) {
        ("wav", Sound::Clip(clip)) => save(clip.to_wav())?,
        ("wav", Sound::Tune(tune)) => record(tune.clone(), input, output, limits)?,
        ("wav", Sound::Sequences(all)) => record(all[place].tune(), input, output, limits)?,
        ("mid" | "midi", Sound::Sequences(all)) => save(Sequence::to_midi(&all[place]))?,
        _ => {
            return Err(Failure::Usage(format!(
                "{}: a sound converts to .wav, and XMI also to .mid",
                output.display()
            )));
        }
    }
    Ok((count > 1 && choice.is_none())
        .then(|| format!("{}: this is the first of {count} tunes; --object N picks another", input.display())))
}

fn record(tune: Tune, input: &Path, output: &Path, limits: &Limits) -> Result<(), Failure> {
    let frames = ((tune.seconds() + TAIL_SECONDS) * f64::from(RATE)) as u64;
    if frames > (limits.file_bytes / SHARE_OF_LIMIT).min(u32::MAX.into()) / 4 {
        let cause = format!("{:.0} seconds of music are over the limit; raise it with --max-file-size", tune.seconds());
        return Err(Failure::Run(format!("{}: {cause}", input.display())));
    }
    let mut mixer = Mixer::default();
    mixer.play(tune, false);
    let write = |out: &mut dyn io::Write| {
        out.write_all(&wav_header(RATE, 2, 2, 4 * frames as u32))?;
        (0..frames).step_by(1024).try_for_each(|done| {
            let part = &mut [[0; 2]; 1024][..(frames - done).min(1024) as usize];
            mixer.fill(part);
            part.as_flattened().iter().try_for_each(|sample| out.write_all(&sample.to_le_bytes()))
        })
    };
    replace_file(output, write).map_err(|error| Failure::unwritable(output, &error))
}
