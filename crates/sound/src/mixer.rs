//! Mixes one tune and a few sound effects into the frames that a speaker plays.

use std::sync::Arc;

use crate::clip::Clip;
use crate::frame::{Frame, RATE};
use crate::synth::Synth;
use crate::tune::Tune;

/// A voice reaches an eighth of full scale, and a tune seldom has more than four at their loudest.
const MUSIC_GAIN: i32 = 2;
/// One effect more than this cuts off the oldest.
const MAX_EFFECTS: usize = 8;
/// Keeps a looping tune of no length from being replayed at every frame.
const MIN_LOOP_SECONDS: f64 = 0.1;

/// Plays a tune with effects over it, at [`RATE`].
pub struct Mixer {
    synth: Synth,
    tune: Tune,
    loops: bool,
    is_playing: bool,
    /// Frames since the tune began.
    elapsed_frames: u64,
    /// The index of the tune's first event that has not been sent.
    next_event: usize,
    /// Oldest first.
    effects: Vec<Effect>,
}

/// A clip that is being played.
struct Effect {
    clip: Arc<Clip>,
    /// In the clip's own frames.
    position: f64,
}

impl Effect {
    /// The next frame at the output's rate, or `None` once the clip has ended.
    fn next_frame(&mut self) -> Option<Frame> {
        let frame = self.clip.interpolate(self.position);
        self.position += self.clip.rate / f64::from(RATE);
        frame
    }
}

impl Default for Mixer {
    fn default() -> Self {
        Self {
            synth: Synth::new(),
            tune: Tune::default(),
            loops: false,
            is_playing: true,
            elapsed_frames: 0,
            next_event: 0,
            effects: Vec::new(),
        }
    }
}

impl Mixer {
    /// Starts a tune from its beginning.
    pub fn play(&mut self, tune: Tune, loops: bool) {
        self.tune = tune;
        self.loops = loops;
        self.is_playing = true;
        self.rewind();
    }

    /// Pauses or resumes the tune. Effects play on.
    pub fn set_playing(&mut self, is_playing: bool) {
        self.is_playing = is_playing;
    }

    /// Plays a clip once, over the tune and the other effects.
    pub fn effect(&mut self, clip: Arc<Clip>) {
        if self.effects.len() == MAX_EFFECTS {
            self.effects.remove(0);
        }
        self.effects.push(Effect { clip, position: 0.0 });
    }

    /// Overwrites `frames` with the next stretch of sound, clipped to 16 bits.
    pub fn fill(&mut self, frames: &mut [Frame]) {
        for frame in frames {
            let mut sum = if self.is_playing { self.next_music_frame() } else { [0; 2] };
            self.effects.retain_mut(|effect| {
                let Some([left, right]) = effect.next_frame() else { return false };
                sum[0] += i32::from(left);
                sum[1] += i32::from(right);
                true
            });
            *frame = sum.map(|sample| sample.clamp(i16::MIN.into(), i16::MAX.into()) as i16);
        }
    }

    /// Sends the messages that are due, and runs the synthesiser for one frame.
    fn next_music_frame(&mut self) -> [i32; 2] {
        let now = self.elapsed_frames as f64 / f64::from(RATE);
        while let Some(event) = self.tune.events().get(self.next_event)
            && event.seconds <= now
        {
            self.synth.send(event.message);
            self.next_event += 1;
        }
        self.elapsed_frames += 1;
        if self.loops && now >= self.tune.seconds().max(MIN_LOOP_SECONDS) {
            self.rewind();
        }
        self.synth.next_frame().map(|sample| sample * MUSIC_GAIN)
    }

    fn rewind(&mut self) {
        self.elapsed_frames = 0;
        self.next_event = 0;
        self.synth.reset();
    }
}
