//! Miles's Extended MIDI (XMI), and its conversion to a standard MIDI file.
//!
//! The file is IFF, with an `EVNT` chunk for each tune. That chunk is a MIDI track with three differences:
//!
//! - A delay is a run of bytes under 0x80, which are added up. There is thus no running status.
//! - A note-on is followed by the note's duration, and there are no note-offs.
//! - Time runs at a fixed 120 ticks a second. Tempo events are already worked into the delays.

use std::ops::RangeInclusive;

use crate::midi::{self, Message};
use crate::tune::Tune;

const TICKS_PER_SECOND: f64 = 120.0;
/// Controllers that are orders to the Miles driver, such as loops, and mean nothing to a synthesiser.
const DRIVER_CONTROLLERS: RangeInclusive<u8> = 110..=120;

const META_EVENT: u8 = 0xFF;
const END_OF_TRACK: u8 = 0x2F;
const SET_TEMPO: u8 = 0x51;

/// A standard MIDI file's header chunk: six bytes, for format 0, one track and 60 ticks a beat.
const MIDI_HEADER: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\x3C";
/// At no delay, a tempo of 500,000 microseconds a beat, which makes 60 ticks a beat 120 a second.
const MIDI_TEMPO_EVENT: [u8; 7] = [0, META_EVENT, SET_TEMPO, 3, 0x07, 0xA1, 0x20];
/// A variable-length quantity has up to four bytes of seven bits.
const MAX_VARIABLE_LENGTH: u64 = 0x0FFF_FFFF;

/// One of an XMI file's tunes. Its loops are not taken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sequence {
    /// In order of time.
    events: Vec<Event>,
    /// The tick of the end-of-track event, which notes may outlast.
    pub end: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Event {
    tick: u64,
    message: Message,
}

/// Reads every tune in a file. A chunk that overruns the file ends with it.
pub fn read(bytes: &[u8]) -> Result<Vec<Sequence>, String> {
    let mut sequences = Vec::new();
    let mut offset = 0;
    while let Some((tag, body)) = bytes.get(offset..).and_then(chunk) {
        if tag == b"EVNT" {
            let sequence = Sequence::parse(body);
            sequences.push(sequence.ok_or_else(|| format!("byte {offset}: the sequence's events are cut short"))?);
        }
        // A group's chunks follow its four-byte type, so stepping into it needs no recursion.
        let is_group = tag == b"FORM" || tag == b"CAT ";
        offset += 8 + if is_group { 4 } else { body.len().next_multiple_of(2) };
    }
    if sequences.is_empty() {
        return Err("the XMI file holds no sequence".into());
    }
    Ok(sequences)
}

/// The tag and the body of the IFF chunk at the start of `bytes`.
fn chunk(bytes: &[u8]) -> Option<(&[u8; 4], &[u8])> {
    let (tag, rest) = bytes.split_first_chunk()?;
    let (length, rest) = rest.split_first_chunk()?;
    let length = u32::from_be_bytes(*length) as usize;
    Some((tag, &rest[..length.min(rest.len())]))
}

impl Sequence {
    /// Parses the body of an `EVNT` chunk. Returns `None` if it stops within an event.
    fn parse(mut track: &[u8]) -> Option<Self> {
        let mut sequence = Self::default();
        while let Some(&byte) = track.split_off_first() {
            match byte {
                ..0x80 => sequence.end += u64::from(byte),
                0x80..0xF0 => sequence.parse_channel_message(byte, &mut track)?,
                // Meta and system-exclusive events are skipped by their length.
                0xF0.. => {
                    if byte == META_EVENT && read_data_byte(&mut track)? == END_OF_TRACK {
                        break;
                    }
                    let length = read_variable_length(&mut track)?;
                    track = track.get(length as usize..)?;
                }
            }
        }
        // The sort is stable, so the end of an earlier note comes before the start of a later one at the same tick.
        sequence.events.sort_by_key(|event| event.tick);
        Some(sequence)
    }

    /// Reads what follows a channel message's `status`, and adds the message at the current tick, `self.end`.
    fn parse_channel_message(&mut self, status: u8, track: &mut &[u8]) -> Option<()> {
        let first = read_data_byte(track)?;
        let second = if midi::has_one_data_byte(status) { 0 } else { read_data_byte(track)? };
        let command = midi::command(status);
        if command == midi::CONTROL_CHANGE && DRIVER_CONTROLLERS.contains(&first) {
            return Some(());
        }
        self.events.push(Event { tick: self.end, message: [status, first, second] });
        if command == midi::NOTE_ON {
            let duration = read_variable_length(track)?;
            let note_off = [midi::NOTE_OFF | midi::channel(status), first, 0];
            self.events.push(Event { tick: self.end + duration, message: note_off });
        }
        Some(())
    }

    /// The tick at which both the track and its last note have ended.
    fn last_tick(&self) -> u64 {
        self.events.last().map_or(0, |event| event.tick).max(self.end)
    }

    /// The sequence as a tune that a mixer can play.
    pub fn tune(&self) -> Tune {
        let seconds = |tick: u64| tick as f64 / TICKS_PER_SECOND;
        let events = self.events.iter().map(|event| (seconds(event.tick), event.message));
        Tune::new(events.collect(), seconds(self.last_tick()))
    }

    /// The sequence as a standard MIDI file of one track, with the same ticks.
    pub fn to_midi(&self) -> Vec<u8> {
        let mut track = MIDI_TEMPO_EVENT.to_vec();
        let mut previous_tick = 0;
        for event in &self.events {
            write_variable_length(event.tick - previous_tick, &mut track);
            previous_tick = event.tick;
            let length = if midi::has_one_data_byte(event.message[0]) { 2 } else { 3 };
            track.extend(&event.message[..length]);
        }
        write_variable_length(self.last_tick() - previous_tick, &mut track);
        track.extend([META_EVENT, END_OF_TRACK, 0]);

        [MIDI_HEADER, b"MTrk", &(track.len() as u32).to_be_bytes(), &track].concat()
    }
}

fn read_data_byte(track: &mut &[u8]) -> Option<u8> {
    Some(track.split_off_first()? & 0x7F)
}

/// Reads MIDI's variable-length quantity: seven bits a byte, highest first, with the top bit set on all but the last.
fn read_variable_length(track: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..4 {
        let byte = *track.split_off_first()?;
        value = (value << 7) | u64::from(byte & 0x7F);
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

/// Appends a variable-length quantity, clamped to the largest that there is.
fn write_variable_length(value: u64, track: &mut Vec<u8>) {
    let value = value.min(MAX_VARIABLE_LENGTH);
    for shift in [21, 14, 7] {
        if value >> shift > 0 {
            track.push((value >> shift) as u8 | 0x80);
        }
    }
    track.push(value as u8 & 0x7F);
}
