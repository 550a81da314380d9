//! A tune with effects over it.

use std::sync::Arc;

use crate::synth::Synth;
use crate::{Clip, Frame, RATE, Tune};

/// A voice reaches an eighth of full scale, and a tune seldom has more than four at their loudest.
const MUSIC_GAIN: i32 = 2;
const MOST_EFFECTS: usize = 8;

/// Makes the frames that a speaker plays.
pub struct Mixer {
    synth: Synth,
    tune: Tune,
    loops: bool,
    is_playing: bool,
    /// Frames since the tune began, and its first event that is still to come.
    frame: u64,
    next: usize,
    /// Each with the frames of it that have been played.
    effects: Vec<(Arc<Clip>, f64)>,
}

impl Default for Mixer {
    fn default() -> Self {
        Self {
            synth: Synth::new(),
            tune: Tune::default(),
            loops: false,
            is_playing: true,
            frame: 0,
            next: 0,
            effects: Vec::new(),
        }
    }
}

impl Mixer {
    /// Starts a tune from its beginning.
    pub fn play(&mut self, tune: Tune, loops: bool) {
        (self.tune, self.loops, self.is_playing) = (tune, loops, true);
        self.rewind();
    }

    /// Stops the tune where it is, or resumes it.
    pub fn set_playing(&mut self, is_playing: bool) {
        self.is_playing = is_playing;
    }

    /// Plays a clip once, over whatever else there is.
    pub fn effect(&mut self, clip: Arc<Clip>) {
        self.effects.drain(..self.effects.len().saturating_sub(MOST_EFFECTS - 1));
        self.effects.push((clip, 0.0));
    }

    /// Makes the next frames.
    pub fn fill(&mut self, frames: &mut [Frame]) {
        for frame in frames {
            let mut sum = if self.is_playing { self.music().map(|side| side * MUSIC_GAIN) } else { [0; 2] };
            self.effects.retain_mut(|(clip, place)| {
                let sound = clip.at(*place);
                *place += clip.rate / f64::from(RATE);
                sound.inspect(|sound| sum = [0, 1].map(|side| sum[side] + i32::from(sound[side]))).is_some()
            });
            *frame = sum.map(|side| side.clamp(i16::MIN.into(), i16::MAX.into()) as i16);
        }
    }

    fn music(&mut self) -> [i32; 2] {
        let now = self.frame as f64 / f64::from(RATE);
        while let Some(&(_, message)) = self.tune.events.get(self.next).filter(|event| event.0 <= now) {
            self.synth.send(message);
            self.next += 1;
        }
        self.frame += 1;
        // A tune of no length must not be gone through for every frame.
        if self.loops && now >= self.tune.seconds().max(0.1) {
            self.rewind();
        }
        self.synth.next_frame()
    }

    fn rewind(&mut self) {
        (self.frame, self.next) = (0, 0);
        self.synth.reset();
    }
}
