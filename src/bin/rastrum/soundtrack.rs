//! The sound of the viewer and the show: the flags that choose it, and the key that pauses it.

use std::path::PathBuf;

use rastrum::game::{Effect, Event, Key, Music, Speaker};
use rastrum_formats::{Limits, read_file};

use crate::failure::Failure;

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

pub struct Soundtrack {
    pub speaker: Speaker,
    is_paused: bool,
}

impl Soundtrack {
    /// Starts the sound that the flags ask for, or else `default_music`. With neither, the speaker is silent.
    pub fn start(flags: &SoundFlags, default_music: Option<Music>) -> Result<Self, Failure> {
        let has_sound = flags.music.is_some() || default_music.is_some();
        let mut speaker = if has_sound && !flags.mute { Speaker::new() } else { Speaker::silent() };
        if let Some(file) = &flags.music {
            let bytes = read_file(file, &Limits::default())?;
            // Both readers say the same of a malformed file.
            match Music::from_bytes(&bytes) {
                Ok(music) => speaker.loop_music(&music),
                Err(_) => {
                    speaker.play(&Effect::from_bytes(&bytes).map_err(|error| Failure::in_file(file, error))?);
                }
            }
        } else if let Some(music) = &default_music {
            speaker.loop_music(music);
        }
        Ok(Self { speaker, is_paused: false })
    }

    /// Pauses or resumes the music if `event` is the key for that.
    pub fn handle(&mut self, event: &Event) {
        if *event == Event::Pressed(PAUSE_KEY) {
            self.is_paused = !self.is_paused;
            self.speaker.set_music_paused(self.is_paused);
        }
    }
}
