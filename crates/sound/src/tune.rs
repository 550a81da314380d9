//! Music as MIDI messages at moments, and standard MIDI files.

use midly::{Format, MetaMessage, Smf, Timing, TrackEventKind};

/// MIDI's channel messages, each at its second.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tune {
    pub(crate) events: Vec<(f64, [u8; 3])>,
    seconds: f64,
}

impl Tune {
    /// A tune that lasts `seconds`. Messages at one moment keep their order.
    pub fn new(mut events: Vec<(f64, [u8; 3])>, seconds: f64) -> Self {
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { events, seconds }
    }

    /// How long it lasts.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// How many notes it has.
    pub fn notes(&self) -> usize {
        self.events.iter().filter(|(_, message)| matches!(message, [0x90..0xA0, _, 1..=127])).count()
    }

    pub(crate) fn from_midi(bytes: &[u8]) -> Result<Self, String> {
        // The crate negates the frame rate as a byte, and so cannot be shown -128.
        if bytes.windows(13).take(64).any(|header| header.starts_with(b"MThd") && header[12] == 0x80) {
            return Err("the MIDI file has no such frame rate".into());
        }
        let file = Smf::parse(bytes).map_err(|error| format!("the MIDI file cannot be read: {error}"))?;
        let (mut timed, mut tick) = (Vec::new(), 0);
        for track in &file.tracks {
            tick = if file.header.format == Format::Sequential { tick } else { 0 };
            for event in track {
                tick += u64::from(event.delta.as_int());
                timed.push((tick, event.kind));
            }
        }
        timed.sort_by_key(|event| event.0);

        let per_tick = |microseconds: u32| match file.header.timing {
            Timing::Metrical(ticks) => f64::from(microseconds) / 1e6 / f64::from(ticks.as_int().max(1)),
            Timing::Timecode(rate, parts) => 1.0 / f64::from(rate.as_f32()) / f64::from(parts.max(1)),
        };
        let (mut tune, mut last, mut pace) = (Self::default(), 0, per_tick(500_000));
        for (tick, kind) in timed {
            tune.seconds += (tick - std::mem::replace(&mut last, tick)) as f64 * pace;
            let mut message = [0; 3];
            match kind {
                TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) => pace = per_tick(microseconds.as_int()),
                TrackEventKind::Midi { .. }
                    if kind.as_live_event().is_some_and(|live| live.write_std(&mut message[..]).is_ok()) =>
                {
                    tune.events.push((tune.seconds, message));
                }
                _ => {}
            }
        }
        Ok(tune)
    }
}
