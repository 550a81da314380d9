//! The show's two sound effects, which are synthesised.

use std::f32::consts::TAU;

use libm::sinf;
use rastrum::game::Effect;

use super::state::Cue;
use crate::demos::random;

const SAMPLE_RATE: f32 = 11_025.0;
/// The sample value that a wave of 1 starts with.
const AMPLITUDE: f32 = 6000.0;

pub struct Effects {
    blip: Effect,
    whoosh: Effect,
}

impl Effects {
    pub fn new() -> rastrum::Result<Self> {
        Ok(Self { blip: synthesize(0.09, blip)?, whoosh: synthesize(0.5, whoosh)? })
    }

    pub fn for_cue(&self, cue: Cue) -> &Effect {
        match cue {
            Cue::Select => &self.blip,
            Cue::Dissolve => &self.whoosh,
        }
    }
}

/// A mono effect of `wave(sample_index, time)`, under an envelope that decays quadratically to silence.
fn synthesize(seconds: f32, wave: fn(i32, f32) -> f32) -> rastrum::Result<Effect> {
    let mut samples = Vec::new();
    for index in 0..(seconds * SAMPLE_RATE) as i32 {
        let time = index as f32 / SAMPLE_RATE;
        let remaining = 1.0 - time / seconds;
        samples.push((wave(index, time) * (remaining * remaining) * AMPLITUDE) as i16);
    }
    Effect::from_samples(SAMPLE_RATE as u32, 1, samples)
}

/// A tone that steps up by a fifth.
fn blip(_: i32, time: f32) -> f32 {
    let frequency = if time < 0.03 { 880.0 } else { 1320.0 };
    sinf(TAU * time * frequency)
}

/// A falling tone in noise, which darkens as each random value is held for longer.
fn whoosh(index: i32, time: f32) -> f32 {
    let hold_samples = 1 + (time * 24.0) as i32;
    let noise = random(index / hold_samples, 0) - 0.5;
    noise + 0.6 * sinf(TAU * time * (700.0 - 600.0 * time))
}
