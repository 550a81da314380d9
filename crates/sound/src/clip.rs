//! Sampled sound, and WAV files.

use crate::Frame;

/// Sampled sound.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// Frames a second; at least 1.
    pub rate: f64,
    /// Samples in a frame; at least 1.
    pub channels: u16,
    /// Frame after frame, left first.
    pub samples: Vec<i16>,
}

impl Clip {
    pub(crate) fn from_wav(bytes: &[u8]) -> Result<Self, String> {
        let mut reader =
            hound::WavReader::new(bytes).map_err(|error| format!("the WAV file cannot be read: {error}"))?;
        let hound::WavSpec { channels, sample_rate, bits_per_sample, sample_format } = reader.spec();
        // A file that is cut short plays as far as it goes.
        let samples = match sample_format {
            hound::SampleFormat::Int => reader
                .samples::<i32>()
                .map_while(Result::ok)
                .map(|sample| (i64::from(sample) << 16 >> bits_per_sample.min(32)) as i16)
                .collect(),
            hound::SampleFormat::Float => {
                reader.samples::<f32>().map_while(Result::ok).map(|sample| (sample * 32_767.0) as i16).collect()
            }
        };
        Ok(Self { rate: sample_rate.max(1).into(), channels: channels.max(1), samples })
    }

    /// A WAV file, of 8 bits if that loses nothing. Its rate is rounded down.
    pub fn to_wav(&self) -> Vec<u8> {
        let is_narrow = self.samples.iter().all(|sample| sample & 0xFF == 0);
        let data: Vec<u8> = match is_narrow {
            true => self.samples.iter().map(|sample| (sample >> 8) as u8 ^ 0x80).collect(),
            false => self.samples.iter().flat_map(|sample| sample.to_le_bytes()).collect(),
        };
        let header = wav_header(self.rate as u32, self.channels, if is_narrow { 1 } else { 2 }, data.len() as u32);
        [&header, &data, &[0][..data.len() % 2]].concat()
    }

    /// The sound at a place between frames, unless that is beyond the end.
    pub(crate) fn at(&self, place: f64) -> Option<Frame> {
        let width = usize::from(self.channels);
        let frame = |number: usize| self.samples.get(number * width..(number + 1) * width);
        let (before, after) = (frame(place as usize)?, frame(place as usize + 1));
        Some([0, 1.min(width - 1)].map(|side| {
            let (from, to) = (f64::from(before[side]), after.map_or(0.0, |after| after[side].into()));
            (from + (to - from) * place.fract()) as i16
        }))
    }
}

/// What comes before `length` bytes of samples, each of `bytes`. Knowing the length, a writer need not seek.
pub fn wav_header(rate: u32, channels: u16, bytes: u16, length: u32) -> Vec<u8> {
    let (frame, words) = (channels.saturating_mul(bytes), |low: u16, high: u16| u32::from(low) | u32::from(high) << 16);
    let format = [16, words(1, channels), rate, rate.saturating_mul(frame.into()), words(frame, 8 * bytes)]
        .map(u32::to_le_bytes);
    [
        b"RIFF",
        &length.saturating_add(36 + length % 2).to_le_bytes()[..],
        b"WAVEfmt ",
        format.as_flattened(),
        b"data",
        &length.to_le_bytes(),
    ]
    .concat()
}
