//! WAV files. `hound` reads them. Its writer must seek back to fill in the lengths, so the header is written here.

use hound::{SampleFormat, WavReader};

use crate::clip::Clip;

const PCM_FORMAT_TAG: u16 = 1;
const FORMAT_CHUNK_BYTES: u32 = 16;
/// The bytes of the header that the RIFF chunk's length counts: all but that chunk's own tag and length.
const COUNTED_HEADER_BYTES: u32 = 36;

/// Reads integer or floating-point samples of any width as 16 bits. A file that is cut short plays as far as it goes.
pub fn read(bytes: &[u8]) -> Result<Clip, String> {
    let mut reader = WavReader::new(bytes).map_err(|error| format!("the WAV file cannot be read: {error}"))?;
    let spec = reader.spec();
    let samples = match spec.sample_format {
        SampleFormat::Int => {
            let bits = spec.bits_per_sample.min(32);
            let rescale = |sample: i32| ((i64::from(sample) << 16) >> bits) as i16;
            reader.samples().map_while(Result::ok).map(rescale).collect()
        }
        SampleFormat::Float => {
            let quantize = |sample: f32| (sample * f32::from(i16::MAX)) as i16;
            reader.samples().map_while(Result::ok).map(quantize).collect()
        }
    };
    Ok(Clip { rate: spec.sample_rate.max(1).into(), channels: spec.channels.max(1), samples })
}

impl Clip {
    /// The clip as a WAV file, of 8 bits if that loses nothing. Its rate is rounded down.
    pub fn to_wav(&self) -> Vec<u8> {
        let fits_8_bits = self.samples.iter().all(|sample| sample & 0xFF == 0);
        let sample_bytes = if fits_8_bits { 1 } else { 2 };
        let data_bytes = self.samples.len() * usize::from(sample_bytes);

        let mut file = wav_header(self.rate as u32, self.channels, sample_bytes, data_bytes as u32);
        if fits_8_bits {
            // 8-bit samples are unsigned.
            file.extend(self.samples.iter().map(|sample| (sample >> 8) as u8 ^ 0x80));
        } else {
            file.extend(self.samples.iter().flat_map(|sample| sample.to_le_bytes()));
        }
        // Chunks are padded to an even length.
        if data_bytes % 2 == 1 {
            file.push(0);
        }
        file
    }
}

/// The 44 bytes that come before `data_bytes` of PCM samples, each of `sample_bytes`.
pub fn wav_header(rate: u32, channels: u16, sample_bytes: u16, data_bytes: u32) -> Vec<u8> {
    let frame_bytes = channels.saturating_mul(sample_bytes);
    let bytes_per_second = rate.saturating_mul(frame_bytes.into());
    let padding = data_bytes % 2;

    let mut header = Vec::new();
    header.extend(b"RIFF");
    header.extend(data_bytes.saturating_add(COUNTED_HEADER_BYTES + padding).to_le_bytes());
    header.extend(b"WAVE");

    header.extend(b"fmt ");
    header.extend(FORMAT_CHUNK_BYTES.to_le_bytes());
    header.extend(PCM_FORMAT_TAG.to_le_bytes());
    header.extend(channels.to_le_bytes());
    header.extend(rate.to_le_bytes());
    header.extend(bytes_per_second.to_le_bytes());
    header.extend(frame_bytes.to_le_bytes());
    header.extend((8 * sample_bytes).to_le_bytes());

    header.extend(b"data");
    header.extend(data_bytes.to_le_bytes());
    header
}
