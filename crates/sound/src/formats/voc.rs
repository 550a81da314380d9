//! Creative Voice (VOC) files: a header, then blocks of samples, silences and repeats, which are joined into one clip.
//!
//! A block is a type byte, a length of three bytes, and a body. Numbers are little-endian.

use super::codecs;
use crate::clip::Clip;

pub const SIGNATURE: &[u8] = b"Creative Voice File";

/// Where the header holds the offset of the first block.
const FIRST_BLOCK_FIELD: usize = 20;
const BLOCK_HEADER_BYTES: usize = 4;

// Block types. Markers, text and unknown types are skipped.
const TERMINATOR: u8 = 0;
const SOUND: u8 = 1;
const CONTINUATION: u8 = 2;
const SILENCE: u8 = 3;
const REPEAT_START: u8 = 6;
const REPEAT_END: u8 = 7;
const EXTENDED_FORMAT: u8 = 8;
const NEW_SOUND: u8 = 9;

/// The repeat count that means for ever. Such a passage is played once.
const ENDLESS: u16 = 0xFFFF;

/// How the samples of a block are stored.
#[derive(Clone, Copy)]
struct Format {
    rate: f64,
    channels: u16,
    codec: u16,
}

/// A repeated passage whose end has not been reached.
struct Repeat {
    first_sample: usize,
    extra_plays: u16,
}

/// The state that one block leaves for the next.
#[derive(Default)]
struct Decoder {
    /// The sound so far. The first block of sound or silence fixes its rate and channels.
    clip: Option<Clip>,
    /// The format of the last block of sound, which a continuation shares.
    format: Option<Format>,
    /// Overrides the format of the next `SOUND` block.
    extended_format: Option<Format>,
    repeat: Option<Repeat>,
    max_samples: u64,
}

/// Decodes a file whose samples take at most `max_bytes`. It may lack its terminator, or stop within a block.
pub fn read(bytes: &[u8], max_bytes: u64) -> Result<Clip, String> {
    let first_block = bytes.get(FIRST_BLOCK_FIELD..).and_then(<[u8]>::first_chunk);
    let mut offset = usize::from(u16::from_le_bytes(*first_block.ok_or("the VOC header is cut short")?));
    let mut decoder = Decoder { max_samples: max_bytes / size_of::<i16>() as u64, ..Decoder::default() };
    while let Some((kind, body)) = bytes.get(offset..).and_then(block) {
        decoder.decode_block(kind, body).map_err(|cause| format!("byte {offset}: {cause}"))?;
        offset += BLOCK_HEADER_BYTES + body.len();
    }
    decoder.clip.filter(|clip| !clip.samples.is_empty()).ok_or_else(|| "the VOC file holds no samples".into())
}

/// The type and the body of the block at the start of `bytes`, unless the file ends there.
fn block(bytes: &[u8]) -> Option<(u8, &[u8])> {
    let (&[kind, low, middle, high], rest) = bytes.split_first_chunk()?;
    let length = u32::from_le_bytes([low, middle, high, 0]) as usize;
    match kind {
        TERMINATOR => None,
        // Sound with no length runs to the end of the file.
        SOUND | NEW_SOUND if length == 0 => Some((kind, rest)),
        _ => Some((kind, &rest[..length.min(rest.len())])),
    }
}

/// The sample rate that a Sound Blaster's time constant stands for.
fn rate_of(time_constant: u8) -> f64 {
    1e6 / (256.0 - f64::from(time_constant))
}

impl Decoder {
    /// Acts on one block. A body of the wrong size for its type is skipped.
    fn decode_block(&mut self, kind: u8, body: &[u8]) -> Result<(), String> {
        match (kind, body) {
            (SOUND, &[time_constant, codec, ref data @ ..]) => {
                let own_format = Format { rate: rate_of(time_constant), channels: 1, codec: codec.into() };
                self.format = Some(self.extended_format.take().unwrap_or(own_format));
                self.append_sound(data)?;
            }
            // Four reserved bytes follow the codec.
            (NEW_SOUND, &[r0, r1, r2, r3, _bits, channels, codec_low, codec_high, _, _, _, _, ref data @ ..]) => {
                self.format = Some(Format {
                    rate: u32::from_le_bytes([r0, r1, r2, r3]).max(1).into(),
                    channels: channels.max(1).into(),
                    codec: u16::from_le_bytes([codec_low, codec_high]),
                });
                self.append_sound(data)?;
            }
            (CONTINUATION, data) => self.append_sound(data)?,
            (SILENCE, &[low, high, time_constant]) => {
                let frames = f64::from(u16::from_le_bytes([low, high])) + 1.0;
                self.append_silence(frames, rate_of(time_constant))?;
            }
            (REPEAT_START, &[low, high]) => {
                let first_sample = self.clip.as_ref().map_or(0, |clip| clip.samples.len());
                self.repeat = Some(Repeat { first_sample, extra_plays: u16::from_le_bytes([low, high]) });
            }
            (REPEAT_END, _) => self.append_repeats()?,
            (EXTENDED_FORMAT, &[low, high, codec, mode]) => {
                let channels = if mode == 0 { 1 } else { 2 };
                let time_constant = u16::from_le_bytes([low, high]);
                let rate = 256e6 / (f64::from(channels) * (65_536.0 - f64::from(time_constant)));
                self.extended_format = Some(Format { rate, channels, codec: codec.into() });
            }
            _ => {}
        }
        Ok(())
    }

    /// Decodes `data` in the current format, and resamples it to the clip's rate and channels, which may differ.
    fn append_sound(&mut self, data: &[u8]) -> Result<(), String> {
        let Some(Format { rate, channels, codec }) = self.format else { return Ok(()) };
        let samples = codecs::decode(codec, data).ok_or_else(|| format!("codec {codec} cannot be decoded"))?;
        let source_frames = samples.len() / usize::from(channels);
        let source = Clip { rate, channels, samples };

        let clip = self.clip.get_or_insert(Clip { rate, channels, samples: Vec::new() });
        let clip_channels = usize::from(clip.channels);
        let step = rate / clip.rate;
        let frames = (source_frames as f64 / step) as usize;
        check_room(clip, frames.saturating_mul(clip_channels), self.max_samples)?;
        for index in 0..frames {
            let frame = source.interpolate(index as f64 * step, false).unwrap_or_default();
            clip.samples.extend(frame.iter().cycle().take(clip_channels));
        }
        Ok(())
    }

    /// Appends a silence as long as `frames` at `rate`.
    fn append_silence(&mut self, frames: f64, rate: f64) -> Result<(), String> {
        let clip = self.clip.get_or_insert(Clip { rate, channels: 1, samples: Vec::new() });
        let count = (frames * clip.rate / rate) as usize * usize::from(clip.channels);
        check_room(clip, count, self.max_samples)?;
        clip.samples.resize(clip.samples.len() + count, 0);
        Ok(())
    }

    /// Ends the open repeat, if there is one, by appending its extra plays.
    fn append_repeats(&mut self) -> Result<(), String> {
        let Some(repeat) = self.repeat.take() else { return Ok(()) };
        let Some(clip) = &mut self.clip else { return Ok(()) };
        let passage = repeat.first_sample..clip.samples.len();
        if repeat.extra_plays == ENDLESS || passage.is_empty() {
            return Ok(());
        }
        check_room(clip, passage.len() * usize::from(repeat.extra_plays), self.max_samples)?;
        for _ in 0..repeat.extra_plays {
            clip.samples.extend_from_within(passage.clone());
        }
        Ok(())
    }
}

/// Fails if `count` more samples would take the clip over the limit. A few bytes of silence or repeats can ask for
/// gigabytes, so this comes before every allocation.
fn check_room(clip: &Clip, count: usize, max_samples: u64) -> Result<(), String> {
    if clip.samples.len().saturating_add(count) as u64 > max_samples {
        return Err("the sound unpacks to over the limit; raise it with --max-file-size".into());
    }
    Ok(())
}
