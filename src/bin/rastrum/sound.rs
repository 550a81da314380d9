//! Playing music and effects.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use rastrum_formats::{Limits, read_file};
use rastrum_platform::audio;
use rastrum_platform::display::{Event, Key};
use rastrum_sound::{Clip, Mixer, RATE, Sound, Tune};

use crate::failure::Failure;

/// Stops and resumes the music.
const PAUSE_KEY: Key = Key::Character('u');
/// A sound may be this share of the largest file: 25 minutes of music, unless that is raised.
pub const SHARE_OF_LIMIT: u64 = 8;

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

pub fn read(file: &Path, limits: &Limits) -> Result<Sound, Failure> {
    let sound = Sound::read(&read_file(file, limits)?, limits.file_bytes / SHARE_OF_LIMIT);
    sound.map_err(|cause| Failure::Run(format!("{}: {cause}", file.display())))
}
