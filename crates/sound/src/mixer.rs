//! Mixes one tune and a few sound effects into the frames that a speaker plays.

use std::sync::Arc;

use crate::clip::Clip;
use crate::frame::{Frame, RATE};
use crate::synth::Synth;
use crate::tune::Tune;

/// A voice reaches an eighth of full scale, and a tune seldom has more than four at their loudest.
const MUSIC_GAIN: i32 = 2;
/// One effect more than this cuts off the oldest, sparing those that loop if it can.
const MAX_EFFECTS: usize = 8;
/// Keeps a looping tune of no length from being replayed at every frame.
const MIN_LOOP_SECONDS: f64 = 0.1;

/// Plays a tune with effects over it, at [`RATE`].
pub struct Mixer {
    /// Multiplies the tune's amplitude.
    pub music_volume: f64,
    /// Multiplies every effect's amplitude.
    pub effects_volume: f64,
    synth: Synth,
    tune: Arc<Tune>,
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
pub struct Effect {
    /// Multiplies the amplitude.
    pub volume: f64,
    /// Multiplies the clip's rate; above zero.
    pub speed: f64,
    id: u64,
    clip: Arc<Clip>,
    loops: bool,
    /// In the clip's own frames.
    position: f64,
}

impl Effect {
    /// The next frame at the output's rate, or `None` once the clip has ended.
    fn next_frame(&mut self) -> Option<Frame> {
        let frame = self.clip.interpolate(self.position, self.loops)?;
        self.position += self.speed * self.clip.rate / f64::from(RATE);
        if self.loops {
            self.position %= self.clip.frame_count() as f64;
        }
        Some(frame)
    }
}

fn attenuate(sample: i32, volume: f64) -> i32 {
    (f64::from(sample) * volume) as i32
}

impl Default for Mixer {
    fn default() -> Self {
        Self {
            music_volume: 1.0,
            effects_volume: 1.0,
            synth: Synth::new(),
            tune: Arc::default(),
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
    pub fn play(&mut self, tune: impl Into<Arc<Tune>>, loops: bool) {
        self.tune = tune.into();
        self.loops = loops;
        self.is_playing = true;
        self.rewind();
    }

    /// Pauses or resumes the tune. Effects play on.
    pub fn set_playing(&mut self, is_playing: bool) {
        self.is_playing = is_playing;
    }

    /// Plays a clip over the tune and the other effects. The caller chooses an `id` to find it by.
    pub fn start_effect(&mut self, id: u64, clip: Arc<Clip>, loops: bool) {
        if self.effects.len() == MAX_EFFECTS {
            let oldest = self.effects.iter().position(|effect| !effect.loops).unwrap_or(0);
            self.effects.remove(oldest);
        }
        self.effects.push(Effect { volume: 1.0, speed: 1.0, id, clip, loops, position: 0.0 });
    }

    /// The effect with this `id`, unless it has ended.
    pub fn effect_mut(&mut self, id: u64) -> Option<&mut Effect> {
        self.effects.iter_mut().find(|effect| effect.id == id)
    }

    /// Ends the effect with this `id`.
    pub fn stop_effect(&mut self, id: u64) {
        self.effects.retain(|effect| effect.id != id);
    }

    /// Ends every effect.
    pub fn stop_effects(&mut self) {
        self.effects.clear();
    }

    /// Overwrites `frames` with the next stretch of sound, clipped to 16 bits.
    pub fn fill(&mut self, frames: &mut [Frame]) {
        for frame in frames {
            let mut sum = if self.is_playing { self.next_music_frame() } else { [0; 2] };
            self.effects.retain_mut(|effect| {
                let Some([left, right]) = effect.next_frame() else { return false };
                let volume = effect.volume * self.effects_volume;
                sum[0] += attenuate(left.into(), volume);
                sum[1] += attenuate(right.into(), volume);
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
        self.synth.next_frame().map(|sample| attenuate(sample * MUSIC_GAIN, self.music_volume))
    }

    fn rewind(&mut self) {
        self.elapsed_frames = 0;
        self.next_event = 0;
        self.synth.reset();
    }
}
