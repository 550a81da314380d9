//! Sound effects from VOC and WAV files, from samples, or from an oscillator.

use std::f64::consts::TAU;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rastrum_sound::{Clip, RATE, Sound};

use super::sound_file;
use crate::error::{Error, ErrorKind, Result};

/// The peak of a synthesised wave: a quarter of full scale, so that a few can be mixed with music and not clip.
const AMPLITUDE: f64 = 8192.0;
const MAX_SYNTHESIZED_SECONDS: f64 = 600.0;
/// The Nyquist frequency.
const MAX_HERTZ: f64 = RATE as f64 / 2.0;

/// A sampled sound, which a [`Speaker`](super::Speaker) plays over the music. Clones share its samples.
///
/// ```
/// use rastrum::game::{Effect, Wave};
///
/// let beep = Effect::tone(Wave::Sine, 880.0, 0.1)?;
/// let explosion = Effect::sweep(Wave::Noise, 3000.0, 200.0, 0.8)?;
/// assert_eq!([beep.seconds(), explosion.seconds()], [0.1, 0.8]);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone)]
pub struct Effect(pub(super) Arc<Clip>);

/// The waveform of a synthesised [`Effect`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wave {
    /// A pure tone.
    Sine,
    /// Soft, like a flute.
    Triangle,
    /// Hollow, like a PC's speaker.
    Square,
    /// Buzzing, like an engine.
    Sawtooth,
    /// A random level for each half of a cycle: a rumble at low frequencies and a hiss at high ones.
    Noise,
}

impl Wave {
    /// The level from -1 to 1 at a `phase` that counts cycles.
    fn level(self, phase: f64) -> f64 {
        match self {
            Self::Sine => libm::sin(TAU * phase.fract()),
            Self::Triangle => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            Self::Square => {
                if phase.fract() < 0.5 {
                    1.0
                } else {
                    -1.0
                }
            }
            Self::Sawtooth => 2.0 * (phase + 0.5).fract() - 1.0,
            Self::Noise => {
                let mixed = ((2.0 * phase) as u32).wrapping_add(1).wrapping_mul(0x9E37_79B1);
                let hash = (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B);
                2.0 * f64::from(hash) / f64::from(u32::MAX) - 1.0
            }
        }
    }
}

impl Effect {
    /// Reads a VOC or WAV file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        sound_file::open(path.as_ref(), Self::from_bytes)
    }

    /// Like [`open`](Self::open), for a file's contents.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match sound_file::parse(bytes)? {
            Sound::Clip(clip) => Ok(Self(clip.into())),
            Sound::Tune(_) | Sound::Sequences(_) => {
                Err(Error::new(ErrorKind::Input, "this is music, not sampled sound; open it as Music"))
            }
        }
    }

    /// 16-bit PCM at `rate` samples a second, in 1 or 2 `channels`. Stereo is interleaved, left first.
    pub fn from_samples(rate: u32, channels: u16, samples: impl Into<Vec<i16>>) -> Result<Self> {
        let samples = samples.into();
        if rate == 0 {
            return Err(Error::usage("an effect's sample rate must be above zero"));
        }
        if !matches!(channels, 1 | 2) {
            return Err(Error::usage(format_args!("an effect has 1 or 2 channels, not {channels}")));
        }
        if !samples.len().is_multiple_of(channels.into()) {
            return Err(Error::usage(format_args!("stereo needs an even number of samples, not {}", samples.len())));
        }
        Ok(Self(Clip { rate: rate.into(), channels, samples }.into()))
    }

    /// A steady tone of 1 to 22,050 `hertz`. Its length, of up to 600 `seconds`, is rounded to whole cycles, so that
    /// it loops without a click.
    pub fn tone(wave: Wave, hertz: f64, seconds: f64) -> Result<Self> {
        check_oscillator(hertz, seconds)?;
        let cycles = (hertz * seconds).round().max(1.0);
        Self::synthesize(cycles / hertz, |progress| wave.level(cycles * progress))
    }

    /// A tone that slides evenly from one frequency to another as it fades out: a shot, a jump or, in noise, a blast.
    /// The limits are those of [`tone`](Self::tone).
    pub fn sweep(wave: Wave, start_hertz: f64, end_hertz: f64, seconds: f64) -> Result<Self> {
        check_oscillator(start_hertz, seconds)?;
        check_oscillator(end_hertz, seconds)?;
        Self::synthesize(seconds, |progress| {
            let mean_hertz_so_far = start_hertz + (end_hertz - start_hertz) * progress / 2.0;
            wave.level(mean_hertz_so_far * progress * seconds) * (1.0 - progress)
        })
    }

    /// How long it lasts.
    pub fn seconds(&self) -> f64 {
        self.0.frame_count() as f64 / self.0.rate
    }

    /// The contents of a WAV file that holds it.
    pub fn to_wav(&self) -> Vec<u8> {
        self.0.to_wav()
    }

    /// A mono effect of `level(progress)`, where `progress` runs from 0 to 1.
    fn synthesize(seconds: f64, level: impl Fn(f64) -> f64) -> Result<Self> {
        let count = (seconds * f64::from(RATE)).round();
        let samples = (0..count as u32).map(|index| (level(f64::from(index) / count) * AMPLITUDE).round() as i16);
        Self::from_samples(RATE, 1, samples.collect::<Vec<_>>())
    }
}

impl fmt::Debug for Effect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Effect").field("seconds", &self.seconds()).finish_non_exhaustive()
    }
}

fn check_oscillator(hertz: f64, seconds: f64) -> Result<()> {
    if !(1.0..=MAX_HERTZ).contains(&hertz) {
        return Err(Error::usage(format_args!("a tone must be from 1 to {MAX_HERTZ} hertz, not {hertz}")));
    }
    if !(seconds > 0.0 && seconds <= MAX_SYNTHESIZED_SECONDS) {
        return Err(Error::usage(format_args!(
            "a tone must last above 0 and up to {MAX_SYNTHESIZED_SECONDS} seconds, not {seconds}"
        )));
    }
    Ok(())
}
