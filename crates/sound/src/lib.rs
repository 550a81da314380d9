//! Music and effects, as a DOS machine played them. It knows nothing of files or of sound cards.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]

mod clip;
mod mixer;
mod patches;
mod synth;
mod tune;
mod voc;
mod xmi;

pub use clip::{Clip, wav_header};
pub use mixer::Mixer;
pub use tune::Tune;
pub use xmi::Sequence;

/// Frames a second, of all that is played.
pub const RATE: u32 = 44_100;

/// The left and the right sample.
pub type Frame = [i16; 2];

/// What a file holds.
#[derive(Clone, Debug)]
pub enum Sound {
    /// A VOC or WAV file.
    Clip(Clip),
    /// A MIDI file.
    Tune(Tune),
    /// An XMI file: one or more tunes.
    Sequences(Vec<Sequence>),
}

impl Sound {
    /// Whether a file that begins with these bytes is one that [`read`](Self::read) takes.
    pub fn sniff(head: &[u8]) -> bool {
        let kind = head.get(8..12).unwrap_or_default();
        head.starts_with(voc::SIGNATURE)
            || head.starts_with(b"MThd")
            || [&b"WAVE"[..], b"RMID", b"XDIR", b"XMID"].contains(&kind)
    }

    /// Reads a file by its content, or says what is wrong with it. A clip may not unpack to over `most_bytes`.
    pub fn read(bytes: &[u8], most_bytes: u64) -> Result<Self, String> {
        match bytes.get(8..12).unwrap_or_default() {
            _ if !Self::sniff(bytes) => Err("not a MIDI, XMI, VOC or WAV file".into()),
            _ if bytes.starts_with(voc::SIGNATURE) => voc::read(bytes, most_bytes).map(Self::Clip),
            b"WAVE" => Clip::from_wav(bytes).map(Self::Clip),
            b"XDIR" | b"XMID" => xmi::read(bytes).map(Self::Sequences),
            _ => Tune::from_midi(bytes).map(Self::Tune),
        }
    }
}
