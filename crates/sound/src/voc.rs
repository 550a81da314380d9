//! Creative Voice files: blocks of samples, silences and repeats.

use crate::Clip;

pub(crate) const SIGNATURE: &[u8] = b"Creative Voice File";

#[derive(Clone, Copy)]
struct Format {
    rate: f64,
    channels: u16,
    codec: u16,
}

pub(crate) fn read(bytes: &[u8], most_bytes: u64) -> Result<Clip, String> {
    let word = |low: u8, high: u8| u16::from_le_bytes([low, high]);
    let mut at =
        usize::from(bytes.get(20..22).map(|start| word(start[0], start[1])).ok_or("the VOC header is cut short")?);
    let (mut clip, mut format, mut extended, mut repeat) = (None::<Clip>, None::<Format>, None, None);
    while let Some(&[kind @ 1..=255, a, b, c, ref rest @ ..]) = bytes.get(at..) {
        let length = u32::from_le_bytes([a, b, c, 0]) as usize;
        let body = if length == 0 && matches!(kind, 1 | 9) { rest } else { &rest[..length.min(rest.len())] };
        let (fault, own_rate) =
            (|cause: &str| format!("byte {at}: {cause}"), |constant: u8| 1e6 / (256.0 - f64::from(constant)));
        let mut samples = None;
        match (kind, body) {
            (1, &[constant, codec, ref data @ ..]) => {
                format =
                    extended.take().or(Some(Format { rate: own_rate(constant), channels: 1, codec: codec.into() }));
                samples = Some(data);
            }
            (2, data) => samples = Some(data),
            (3, &[low, high, constant]) => {
                let clip = clip.get_or_insert(Clip { rate: own_rate(constant), channels: 1, samples: Vec::new() });
                let frames = (f64::from(word(low, high)) + 1.0) * clip.rate / own_rate(constant);
                grow(clip, frames as usize * usize::from(clip.channels), most_bytes, |_| 0).map_err(fault)?;
            }
            (6, &[low, high]) => repeat = Some((clip.as_ref().map_or(0, |clip| clip.samples.len()), word(low, high))),
            // A repeat for ever is played once.
            (7, _) if let (Some((start, times @ ..=0xFFFE)), Some(clip)) = (repeat.take(), &mut clip) => {
                let once = clip.samples[start..].to_vec();
                grow(clip, once.len() * usize::from(times), most_bytes, |at| once[at % once.len()]).map_err(fault)?;
            }
            (8, &[low, high, codec, mode]) => {
                let channels = u16::from(mode.min(1)) + 1;
                extended = Some(Format {
                    rate: 256e6 / (f64::from(channels) * (65_536.0 - f64::from(word(low, high)))),
                    channels,
                    codec: codec.into(),
                });
            }
            (9, &[r0, r1, r2, r3, _, channels, low, high, _, _, _, _, ref data @ ..]) => {
                format = Some(Format {
                    rate: u32::from_le_bytes([r0, r1, r2, r3]).max(1).into(),
                    channels: channels.max(1).into(),
                    codec: word(low, high),
                });
                samples = Some(data);
            }
            _ => {}
        }
        if let Some((data, Format { rate, channels, codec })) = samples.zip(format) {
            let part = Clip {
                rate,
                channels,
                samples: decode(codec, data).ok_or_else(|| fault(&format!("codec {codec} cannot be decoded")))?,
            };
            let clip = clip.get_or_insert(Clip { rate, channels, samples: Vec::new() });
            // A later block may have another rate or width than the first.
            let (width, step) = (usize::from(clip.channels), rate / clip.rate);
            let frames = ((part.samples.len() / usize::from(channels)) as f64 / step) as usize;
            let sample = |at: usize| part.at((at / width) as f64 * step).unwrap_or_default()[at % width % 2];
            grow(clip, frames.saturating_mul(width), most_bytes, sample).map_err(fault)?;
        }
        at += 4 + body.len();
    }
    clip.filter(|clip| !clip.samples.is_empty()).ok_or("the VOC file holds no samples".into())
}

fn grow(clip: &mut Clip, count: usize, most_bytes: u64, sample: impl Fn(usize) -> i16) -> Result<(), &'static str> {
    if clip.samples.len().saturating_add(count) as u64 > most_bytes / 2 {
        return Err("the sound unpacks to over the limit; raise it with --max-file-size");
    }
    clip.samples.extend((0..count).map(sample));
    Ok(())
}

fn decode(codec: u16, data: &[u8]) -> Option<Vec<i16>> {
    let each = |widen: fn(u8) -> i16| data.iter().copied().map(widen).collect();
    Some(match codec {
        0 => each(unsigned),
        1 => adpcm(data, &[4, 4]),
        2 => adpcm(data, &[3, 3, 2]),
        3 => adpcm(data, &[2; 4]),
        4 => data.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect(),
        6 => each(|byte| {
            let (exponent, mantissa) = ((byte ^ 0x55) >> 4 & 7, i16::from((byte ^ 0x55) & 15) * 16 + 8);
            (if exponent == 0 { mantissa } else { (mantissa + 256) << (exponent - 1) })
                * if byte < 128 { -1 } else { 1 }
        }),
        7 => each(|byte| {
            (((i16::from(!byte & 15) * 8 + 132) << (!byte >> 4 & 7)) - 132) * if byte < 128 { -1 } else { 1 }
        }),
        _ => return None,
    })
}

fn unsigned(byte: u8) -> i16 {
    (i16::from(byte) - 128) << 8
}

/// Each byte after the first holds codes of these widths: a sign, and the size of a change.
fn adpcm(data: &[u8], widths: &[u32]) -> Vec<i16> {
    let Some((&(mut value), codes)) = data.split_first() else { return Vec::new() };
    let (mut samples, mut step) = (vec![unsigned(value)], 0_u32);
    for &(mut byte) in codes {
        for &width in widths {
            let (is_negative, size) = (byte >= 128, byte << 1 >> (9 - width));
            let change = size << step << if widths.len() == 4 { 2 } else { 0 };
            value = if is_negative { value.saturating_sub(change) } else { value.saturating_add(change) };
            step = if u32::from(size) >= 2 * width - 3 {
                (step + 1).min(3)
            } else {
                step.saturating_sub((size == 0).into())
            };
            samples.push(unsigned(value));
            byte <<= width;
        }
    }
    samples
}
