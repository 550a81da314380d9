//! Miles's Extended MIDI: notes that carry their lengths, at a fixed 120 ticks a second.

use crate::Tune;

const TICKS_A_SECOND: f64 = 120.0;

/// One of an XMI file's tunes. Its loops are not taken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sequence {
    /// MIDI's channel messages with their ticks, in order. One of two bytes ends in a zero.
    pub events: Vec<(u64, [u8; 3])>,
    /// The tick of its end mark, which notes may outlast.
    pub end: u64,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Sequence>, String> {
    let (mut sequences, mut at) = (Vec::new(), 0);
    while let Some(&[t0, t1, t2, t3, l0, l1, l2, l3, ref rest @ ..]) = bytes.get(at..) {
        let (tag, length) = (&[t0, t1, t2, t3], (u32::from_be_bytes([l0, l1, l2, l3]) as usize).min(rest.len()));
        if tag == b"EVNT" {
            sequences.push(
                Sequence::parse(&rest[..length])
                    .ok_or_else(|| format!("byte {at}: the sequence's events are cut short"))?,
            );
        }
        // What a group holds follows its type, so it needs no walk of its own.
        at += if tag == b"FORM" || tag == b"CAT " { 12 } else { 8 + length.next_multiple_of(2) };
    }
    if sequences.is_empty() { Err("the XMI file holds no sequence".into()) } else { Ok(sequences) }
}

fn variable_length(rest: &mut &[u8]) -> Option<u64> {
    let digits = rest.split_off(..=rest.iter().take(4).position(|&byte| byte < 0x80)?)?;
    Some(digits.iter().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7F)))
}

impl Sequence {
    fn parse(mut rest: &[u8]) -> Option<Self> {
        let mut sequence = Self::default();
        while let Some(&status) = rest.split_off_first() {
            let (now, mut data) = (sequence.end, || Some(*rest.split_off_first()? & 0x7F));
            match status {
                ..0x80 => sequence.end += u64::from(status),
                0xC0..0xE0 => sequence.events.push((now, [status, data()?, 0])),
                0x80..0xF0 => match [status, data()?, data()?] {
                    // Orders to the driver.
                    [0xB0..0xC0, 110..=120, _] => {}
                    note @ [0x90..0xA0, key, _] => sequence
                        .events
                        .extend([(now, note), (now + variable_length(&mut rest)?, [status - 0x10, key, 0])]),
                    message => sequence.events.push((now, message)),
                },
                0xFF if data()? == 0x2F => break,
                _ => {
                    let length = variable_length(&mut rest)?;
                    rest = rest.get(length as usize..)?;
                }
            }
        }
        // Stable, so that the end of an earlier note comes before the start of a later one.
        sequence.events.sort_by_key(|event| event.0);
        Some(sequence)
    }

    fn last_tick(&self) -> u64 {
        self.events.last().map_or(0, |event| event.0).max(self.end)
    }

    /// The tune, in seconds.
    pub fn tune(&self) -> Tune {
        let events = self.events.iter().map(|&(tick, message)| (tick as f64 / TICKS_A_SECOND, message));
        Tune::new(events.collect(), self.last_tick() as f64 / TICKS_A_SECOND)
    }

    /// A MIDI file of one track, at 60 ticks a beat and two beats a second.
    pub fn to_midi(&self) -> Vec<u8> {
        let (mut track, mut last) = (vec![0, 0xFF, 0x51, 3, 0x07, 0xA1, 0x20], 0);
        for (tick, message) in self.events.iter().copied().chain([(self.last_tick(), [0xFF, 0x2F, 0])]) {
            let delay = (tick - std::mem::replace(&mut last, tick)).min(0x0FFF_FFFF);
            track.extend(
                [21, 14, 7].into_iter().filter(|shift| delay >> shift > 0).map(|shift| (delay >> shift) as u8 | 0x80),
            );
            track.push(delay as u8 & 0x7F);
            track.extend(&message[..if matches!(message[0], 0xC0..0xE0) { 2 } else { 3 }]);
        }
        [&b"MThd\0\0\0\x06\0\0\0\x01\0\x3CMTrk"[..], &(track.len() as u32).to_be_bytes(), &track].concat()
    }
}
