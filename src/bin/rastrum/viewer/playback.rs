//! The animation's clock, which plays, pauses and scrubs.

use rastrum::Model;
use rastrum_platform::display::{Held, Key};

/// How many times as fast as it plays an animation is scrubbed.
const SCRUB_RATE: f64 = 4.0;

pub struct Playback {
    /// In seconds.
    pub time: f64,
    pub is_playing: bool,
}

impl Playback {
    /// Plays from the start, if the model is animated.
    pub fn from_start(model: &Model) -> Self {
        Self { time: 0.0, is_playing: model.duration() > 0.0 }
    }

    pub fn paused_at(time: f64) -> Self {
        Self { time, is_playing: false }
    }

    pub fn is_running(&self, held: &Held) -> bool {
        self.rate(held) != 0.0
    }

    /// Moves on by `seconds` of real time, and loops at the end of the model's animation.
    pub fn advance(&mut self, model: &Model, held: &Held, seconds: f64) {
        self.time += self.rate(held) * seconds;
        // A model whose tracks only loop has no duration, and no end.
        if model.duration() > 0.0 {
            self.time = self.time.rem_euclid(model.duration());
        }
    }

    /// Seconds of animation in a second of real time.
    fn rate(&self, held: &Held) -> f64 {
        let scrub = held.axis(Key::Character(','), Key::Character('.'));
        if scrub == 0.0 { self.is_playing.into() } else { scrub * SCRUB_RATE }
    }
}
