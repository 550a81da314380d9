//! Plays music and effects. The mixer lives on the audio thread and is sent messages, so no frame ever waits for it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use rastrum_formats::Limits;
use rastrum_platform::audio;
use rastrum_platform::display::{Event, Key};
use rastrum_sound::{Clip, Mixer, RATE, Sound, Tune};

use crate::failure::Failure;
use crate::sound_file::read_sound;

/// Stops and resumes the music.
const PAUSE_KEY: Key = Key::Character('u');

#[derive(clap::Args)]
#[command(next_help_heading = "Sound")]
pub struct SoundFlags {
    /// A MIDI or XMI tune to play over and over, or a VOC or WAV sound to play once
    #[arg(long, value_name = "FILE")]
    music: Option<PathBuf>,
    /// Make no sound
    #[arg(long)]
    mute: bool,
}

enum Message {
    PlayEffect(Arc<Clip>),
    SetPlaying(bool),
}

pub struct Speaker {
    messages: Sender<Message>,
    is_playing: bool,
}

impl Speaker {
    /// Starts the music that the flags ask for, or else `default_tune`. With neither, the speaker is silent.
    pub fn start(flags: &SoundFlags, default_tune: Option<Tune>) -> Result<Self, Failure> {
        let sound = match &flags.music {
            Some(file) => Some(read_sound(file, &Limits::default())?),
            None => default_tune.map(Sound::Tune),
        };
        let (messages, receiver) = mpsc::channel();
        if let Some(sound) = sound
            && !flags.mute
        {
            start_mixer(sound, receiver);
        }
        Ok(Self { messages, is_playing: true })
    }

    /// Plays `clip` once, over the music.
    pub fn play_effect(&self, clip: &Arc<Clip>) {
        self.send(Message::PlayEffect(Arc::clone(clip)));
    }

    /// Pauses or resumes the music if `event` is the key for that.
    pub fn handle(&mut self, event: &Event) {
        if *event == Event::Pressed(PAUSE_KEY) {
            self.is_playing = !self.is_playing;
            self.send(Message::SetPlaying(self.is_playing));
        }
    }

    fn send(&self, message: Message) {
        // There is no receiver if the speaker is silent, or the machine has no sound server.
        _ = self.messages.send(message);
    }
}

fn start_mixer(sound: Sound, messages: Receiver<Message>) {
    let mut mixer = Mixer::default();
    match sound {
        Sound::Clip(clip) => mixer.effect(Arc::new(clip)),
        Sound::Tune(tune) => mixer.play(tune, true),
        Sound::Sequences(sequences) => mixer.play(sequences[0].tune(), true),
    }
    audio::play(RATE, move |frames| {
        for message in messages.try_iter() {
            match message {
                Message::PlayEffect(clip) => mixer.effect(clip),
                Message::SetPlaying(is_playing) => mixer.set_playing(is_playing),
            }
        }
        mixer.fill(frames);
    });
}
