//! Sound files, told apart by their content.

mod codecs;
mod smf;
mod voc;
pub mod wav;
pub mod xmi;

use crate::clip::Clip;
use crate::tune::Tune;
use xmi::Sequence;

/// What a sound file holds.
#[derive(Clone, Debug)]
pub enum Sound {
    /// A VOC or WAV file.
    Clip(Clip),
    /// A MIDI file.
    Tune(Tune),
    /// An XMI file: one or more tunes.
    Sequences(Vec<Sequence>),
}

enum Format {
    Voc,
    Wav,
    Xmi,
    Midi,
}

impl Format {
    fn detect(head: &[u8]) -> Option<Self> {
        if head.starts_with(voc::SIGNATURE) {
            return Some(Self::Voc);
        }
        // RIFF and IFF files name their type after a tag and a length.
        match head.get(8..12).unwrap_or_default() {
            b"WAVE" => Some(Self::Wav),
            b"XDIR" | b"XMID" => Some(Self::Xmi),
            b"RMID" => Some(Self::Midi),
            _ => head.starts_with(smf::SIGNATURE).then_some(Self::Midi),
        }
    }
}

impl Sound {
    /// The extensions of the files that [`read`](Self::read) takes, in lower case.
    pub const EXTENSIONS: [&str; 5] = ["mid", "midi", "xmi", "voc", "wav"];

    /// Whether a file that begins with these bytes is one that [`read`](Self::read) takes.
    pub fn sniff(head: &[u8]) -> bool {
        Format::detect(head).is_some()
    }

    /// Reads a file by its content, or says what is wrong with it. A clip may not unpack to over `max_bytes`.
    pub fn read(bytes: &[u8], max_bytes: u64) -> Result<Self, String> {
        match Format::detect(bytes).ok_or("not a MIDI, XMI, VOC or WAV file")? {
            Format::Voc => voc::read(bytes, max_bytes).map(Self::Clip),
            Format::Wav => wav::read(bytes).map(Self::Clip),
            Format::Xmi => xmi::read(bytes).map(Self::Sequences),
            Format::Midi => smf::read(bytes).map(Self::Tune),
        }
    }
}
