//! Our General MIDI instruments: two operators each, and one for every four programs.

use oplon::{ChannelPatch, OpPatch};

/// The multiple of the note's frequency, the waveform, and the envelope as the hexadecimal digits of attack, decay,
/// sustain level and release. A higher rate is faster, and a higher level quieter.
type Operator = (u8, u8, u16);

const HELD: u8 = 1;
const VIBRATO: u8 = 2;

/// The modulator, its attenuation in steps of 0.75 dB and its feedback; the carrier; flags.
type Instrument = (Operator, u8, u8, Operator, u8);

const MELODIC: [Instrument; 32] = [
    ((1, 0, 0xF353), 36, 3, (1, 0, 0xF244), 0),              // pianos
    ((3, 0, 0xF564), 30, 4, (1, 0, 0xF345), 0),              // electric pianos, harpsichord
    ((7, 0, 0xF674), 34, 0, (1, 0, 0xF444), 0),              // celesta to vibraphone
    ((4, 0, 0xF9A6), 26, 0, (1, 0, 0xF655), 0),              // marimba to dulcimer
    ((2, 0, 0xE017), 36, 2, (1, 1, 0xE018), HELD),           // organs
    ((3, 0, 0x8017), 34, 4, (1, 0, 0x8018), HELD),           // reed organs, accordions
    ((1, 0, 0xF454), 26, 5, (1, 0, 0xF355), 0),              // acoustic guitars
    ((1, 0, 0xF226), 18, 6, (1, 2, 0xF227), HELD),           // driven guitars
    ((1, 0, 0xF566), 26, 3, (1, 0, 0xF247), HELD),           // basses
    ((1, 0, 0xF747), 20, 6, (1, 0, 0xF338), HELD),           // slap and synthetic basses
    ((1, 0, 0x7116), 28, 6, (1, 0, 0x6116), HELD | VIBRATO), // solo strings
    ((2, 0, 0xF785), 32, 2, (1, 0, 0xF455), 0),              // pizzicato, harp, timpani
    ((1, 0, 0x6114), 30, 6, (1, 0, 0x5115), HELD | VIBRATO), // string sections
    ((1, 0, 0x5114), 38, 3, (1, 0, 0x5015), HELD | VIBRATO), // voices
    ((1, 0, 0x7427), 24, 6, (1, 0, 0x8117), HELD),           // trumpets to tuba
    ((1, 0, 0x6326), 26, 6, (1, 0, 0x7117), HELD),           // horns, brass sections
    ((1, 0, 0x8227), 25, 5, (1, 1, 0x8117), HELD | VIBRATO), // saxophones
    ((2, 0, 0x8117), 32, 4, (1, 0, 0x8018), HELD),           // oboe to clarinet
    ((2, 0, 0x7546), 42, 6, (1, 0, 0x7017), HELD | VIBRATO), // flutes
    ((1, 0, 0x7866), 48, 7, (1, 0, 0x7017), HELD | VIBRATO), // bottle, whistle
    ((2, 0, 0xF117), 29, 5, (1, 0, 0xE116), HELD | VIBRATO), // square and saw leads
    ((1, 0, 0xF227), 24, 6, (1, 0, 0xE117), HELD),           // other leads
    ((1, 0, 0x4123), 33, 4, (1, 0, 0x5114), HELD | VIBRATO), // warm pads
    ((2, 0, 0x3123), 32, 5, (1, 0, 0x4114), HELD | VIBRATO), // bright pads
    ((5, 0, 0xF443), 34, 2, (1, 0, 0xF334), VIBRATO),        // rain to atmosphere
    ((3, 0, 0x4333), 30, 5, (1, 1, 0x6224), HELD | VIBRATO), // brightness to science fiction
    ((3, 1, 0xF454), 22, 4, (1, 0, 0xF445), 0),              // sitar to koto
    ((3, 0, 0x9227), 28, 5, (1, 0, 0x9117), HELD),           // kalimba to shanai
    ((5, 0, 0xF866), 24, 3, (1, 0, 0xF666), 0),              // bells, wood block
    ((1, 0, 0xF997), 20, 6, (1, 0, 0xF666), 0),              // drums with a pitch
    ((9, 0, 0x8004), 4, 7, (1, 0, 0x6555), 0),               // breath, sea
    ((13, 0, 0xF004), 0, 7, (2, 0, 0xF556), 0),              // applause, gunshot
];

// Full feedback on a loud modulator is the chip's noise.
const KICK: Instrument = ((1, 0, 0xFAF8), 12, 4, (1, 0, 0xF777), 0);
const SNARE: Instrument = ((12, 0, 0xF000), 6, 7, (1, 0, 0xF778), 0);
const TOM: Instrument = ((1, 0, 0xF9F7), 22, 5, (1, 0, 0xF666), 0);
const HAT: Instrument = ((15, 0, 0xF000), 0, 7, (12, 2, 0xF99A), 0);
const CYMBAL: Instrument = ((15, 0, 0xF000), 0, 7, (10, 2, 0xF555), 0);
const BLOCK: Instrument = ((5, 0, 0xFAF9), 22, 2, (1, 0, 0xF888), 0);

fn patch((modulator, level, feedback, carrier, flags): Instrument) -> ChannelPatch {
    let operator = |(mul, waveform, envelope): Operator, tl| {
        let [attack, decay, sustain, release] = [12, 8, 4, 0].map(|shift| (envelope >> shift & 15) as u8);
        OpPatch {
            mul,
            waveform,
            tl,
            attack,
            decay,
            sustain,
            release,
            sustaining: flags & HELD != 0,
            vib: flags & VIBRATO != 0,
            ..OpPatch::default()
        }
    };
    ChannelPatch { modulator: operator(modulator, level), carrier: operator(carrier, 0), feedback, additive: false }
}

pub(crate) fn melodic(program: u8) -> ChannelPatch {
    patch(MELODIC[usize::from(program / 4 % 32)])
}

/// The drum on a key of channel 10, and the note that it sounds.
pub(crate) fn drum(key: u8) -> (ChannelPatch, u8) {
    let (instrument, note) = match key {
        ..=36 => (KICK, 33),
        38..=40 => (SNARE, 55),
        41 | 43 | 45 | 47 | 48 | 50 | 60..=66 => (TOM, key),
        42 | 44 | 54 | 69 | 70 => (HAT, 84),
        46 | 49 | 51..=53 | 55 | 57 | 59 => (CYMBAL, 84),
        _ => (BLOCK, key.max(68)),
    };
    (patch(instrument), note)
}
