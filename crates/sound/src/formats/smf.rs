//! Standard MIDI files. `midly` parses them; this module merges their tracks and turns ticks into seconds.

use midly::{Format, MetaMessage, Smf, Timing, TrackEventKind};

use crate::midi::Message;
use crate::tune::Tune;

pub const SIGNATURE: &[u8] = b"MThd";

/// The tempo until a file sets one, in microseconds a beat: 120 beats a minute.
const DEFAULT_TEMPO: u32 = 500_000;
/// Where the header chunk holds its negated SMPTE frame rate.
const FRAME_RATE_OFFSET: usize = 12;
/// How far into a file to look for the header chunk, which a RIFF wrapper may precede.
const HEADER_SEARCH_BYTES: usize = 64;

/// An event, and its tick from the start of the tune.
struct Event<'a> {
    tick: u64,
    kind: TrackEventKind<'a>,
}

pub fn read(bytes: &[u8]) -> Result<Tune, String> {
    if has_overflowing_frame_rate(bytes) {
        return Err("the MIDI file has no such frame rate".into());
    }
    let file = Smf::parse(bytes).map_err(|error| format!("the MIDI file cannot be read: {error}"))?;

    let mut messages = Vec::new();
    let mut seconds = 0.0;
    let mut previous_tick = 0;
    let mut tempo = DEFAULT_TEMPO;
    for event in merge_tracks(&file) {
        seconds += (event.tick - previous_tick) as f64 * seconds_per_tick(file.header.timing, tempo);
        previous_tick = event.tick;
        match event.kind {
            TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) => tempo = microseconds.as_int(),
            TrackEventKind::Midi { .. } => {
                if let Some(message) = encode(event.kind) {
                    messages.push((seconds, message));
                }
            }
            _ => {}
        }
    }
    Ok(Tune::new(messages, seconds))
}

/// Whether the frame rate's byte is -128, which `midly` would overflow by negating.
fn has_overflowing_frame_rate(bytes: &[u8]) -> bool {
    let mut candidates = bytes.windows(FRAME_RATE_OFFSET + 1).take(HEADER_SEARCH_BYTES);
    candidates.any(|header| header.starts_with(SIGNATURE) && header[FRAME_RATE_OFFSET] == 0x80)
}

/// The events of all tracks in order of time. Tracks play together, except in format 2, where they follow each other.
fn merge_tracks<'a>(file: &Smf<'a>) -> Vec<Event<'a>> {
    let mut events = Vec::new();
    let mut tick = 0;
    for track in &file.tracks {
        if file.header.format != Format::Sequential {
            tick = 0;
        }
        for event in track {
            tick += u64::from(event.delta.as_int());
            events.push(Event { tick, kind: event.kind });
        }
    }
    events.sort_by_key(|event| event.tick);
    events
}

/// `tempo` is in microseconds a beat, and does not affect SMPTE timing.
fn seconds_per_tick(timing: Timing, tempo: u32) -> f64 {
    match timing {
        Timing::Metrical(ticks_per_beat) => f64::from(tempo) / 1e6 / f64::from(ticks_per_beat.as_int().max(1)),
        Timing::Timecode(frame_rate, ticks_per_frame) => {
            1.0 / f64::from(frame_rate.as_f32()) / f64::from(ticks_per_frame.max(1))
        }
    }
}

/// The bytes of a channel message.
fn encode(kind: TrackEventKind) -> Option<Message> {
    let mut message = [0; 3];
    kind.as_live_event()?.write_std(&mut message[..]).ok()?;
    Some(message)
}
