//! Sampled sound at its own rate, and the interpolation that resamples it.

use crate::frame::Frame;

/// Sampled sound, as 16-bit PCM.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// The sample rate, in frames a second; at least 1.
    pub rate: f64,
    /// Samples in a frame; at least 1.
    pub channels: u16,
    /// Interleaved samples, left first.
    pub samples: Vec<i16>,
}

impl Clip {
    /// How many whole frames it has.
    pub fn frame_count(&self) -> usize {
        self.samples.len() / usize::from(self.channels.max(1))
    }

    /// The sound at a fractional frame `position`, by linear interpolation, or `None` beyond the end.
    ///
    /// Mono plays on both sides, and channels after the second are dropped. The last frame fades to silence, or to
    /// the first if the clip `loops`.
    pub(crate) fn interpolate(&self, position: f64, loops: bool) -> Option<Frame> {
        let before = self.frame(position as usize)?;
        let after = self.frame(position as usize + 1).or_else(|| self.frame(0).filter(|_| loops)).unwrap_or_default();
        Some(std::array::from_fn(|side| {
            let from = f64::from(before[side]);
            let to = f64::from(after[side]);
            (from + (to - from) * position.fract()) as i16
        }))
    }

    fn frame(&self, index: usize) -> Option<Frame> {
        let channels = usize::from(self.channels);
        match *self.samples.get(index * channels..(index + 1) * channels)? {
            [] => None,
            [mono] => Some([mono, mono]),
            [left, right, ..] => Some([left, right]),
        }
    }
}
