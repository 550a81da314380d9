//! Playing music and effects, and converting their files.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use rastrum_formats::{Limits, read_file, replace_file};
use rastrum_platform::audio;
use rastrum_platform::display::{Event, Key};
use rastrum_sound::{Clip, Mixer, RATE, Sequence, Sound, Tune, wav_header};

use crate::batch::extension;
use crate::failure::Failure;

/// Stops and resumes the music.
const PAUSE_KEY: Key = Key::Character('u');
/// For the last notes to die away in a file.
const TAIL_SECONDS: f64 = 0.5;
/// A sound may be this share of the largest file: 25 minutes of music, unless that is raised.
const SHARE_OF_LIMIT: u64 = 8;

#[derive(Default, clap::Args)]
#[command(next_help_heading = "Sound")]
pub struct Listening {
    /// A MIDI or XMI tune to play over and over, or a VOC or WAV sound to play once
    #[arg(long, value_name = "FILE")]
    music: Option<PathBuf>,
    /// Make no sound
    #[arg(long)]
    mute: bool,
}

type Order = Box<dyn FnOnce(&mut Mixer) + Send>;

/// The mixer is on the sound's own thread, and takes orders, so no frame ever waits for it.
pub struct Speaker {
    orders: Sender<Order>,
    is_playing: bool,
}

impl Listening {
    /// Plays the music asked for, or else `own`.
    pub fn start(&self, own: Option<Tune>) -> Result<Speaker, Failure> {
        let sound =
            self.music.as_ref().map(|file| read(file, &Limits::default())).transpose()?.or(own.map(Sound::Tune));
        let (orders, received) = mpsc::channel::<Order>();
        let speaker = Speaker { orders, is_playing: true };
        if let Some(sound) = sound.filter(|_| !self.mute) {
            let mut mixer = Mixer::default();
            match sound {
                Sound::Clip(clip) => mixer.effect(Arc::new(clip)),
                Sound::Tune(tune) => mixer.play(tune, true),
                Sound::Sequences(sequences) => mixer.play(sequences[0].tune(), true),
            }
            audio::play(RATE, move |frames| {
                received.try_iter().for_each(|order| order(&mut mixer));
                mixer.fill(frames);
            });
        }
        Ok(speaker)
    }
}

impl Speaker {
    pub fn effect(&self, clip: &Arc<Clip>) {
        let clip = Arc::clone(clip);
        self.order(move |mixer| mixer.effect(clip));
    }

    pub fn handle(&mut self, event: &Event) {
        if *event == Event::Pressed(PAUSE_KEY) {
            let is_playing = !self.is_playing;
            self.is_playing = is_playing;
            self.order(move |mixer| mixer.set_playing(is_playing));
        }
    }

    fn order(&self, order: impl FnOnce(&mut Mixer) + Send + 'static) {
        // With no sound server, nobody is there to take it.
        let _ = self.orders.send(Box::new(order));
    }
}

fn read(file: &Path, limits: &Limits) -> Result<Sound, Failure> {
    let sound = Sound::read(&read_file(file, limits)?, limits.file_bytes / SHARE_OF_LIMIT);
    sound.map_err(|cause| Failure::Run(format!("{}: {cause}", file.display())))
}

pub fn is_sound(path: &Path) -> bool {
    matches!(&*extension(path), "mid" | "midi" | "xmi" | "voc" | "wav")
}

/// Writes WAV, or MIDI from XMI. `choice` is one of an XMI file's tunes, counted from 1. Gives a warning if others are lost.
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
