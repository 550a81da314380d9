//! Our General MIDI instruments, as two-operator FM patches: one for every four programs, and six drums.
//!
//! The modulator's output shifts the carrier's phase, and only the carrier is heard. So the carrier's envelope shapes
//! a note's loudness, and the modulator's envelope and attenuation shape its brightness.

use oplon::{ChannelPatch, OpPatch};

/// An oscillator with an ADSR envelope.
#[derive(Clone, Copy)]
struct Operator {
    /// The chip's waveform number.
    waveform: u8,
    /// The multiple of the note's frequency.
    multiplier: u8,
    /// Four hexadecimal digits: attack rate, decay rate, sustain level and release rate. A higher rate is faster, and a
    /// higher level quieter.
    envelope: u16,
}

const fn sine(multiplier: u8, envelope: u16) -> Operator {
    Operator { waveform: 0, multiplier, envelope }
}

const fn half_sine(multiplier: u8, envelope: u16) -> Operator {
    Operator { waveform: 1, multiplier, envelope }
}

const fn abs_sine(multiplier: u8, envelope: u16) -> Operator {
    Operator { waveform: 2, multiplier, envelope }
}

#[derive(Clone, Copy)]
struct Instrument {
    modulator: Operator,
    /// The modulator's attenuation, in steps of 0.75 dB.
    attenuation: u8,
    /// How strongly the modulator modulates itself, from 0 to 7.
    feedback: u8,
    carrier: Operator,
    /// Whether a note stays at its sustain level while its key is down, rather than dying away.
    is_sustained: bool,
    has_vibrato: bool,
}

/// An instrument that dies away, without vibrato.
const fn fm(modulator: Operator, attenuation: u8, feedback: u8, carrier: Operator) -> Instrument {
    Instrument { modulator, attenuation, feedback, carrier, is_sustained: false, has_vibrato: false }
}

impl Instrument {
    const fn sustained(self) -> Self {
        Self { is_sustained: true, ..self }
    }

    const fn with_vibrato(self) -> Self {
        Self { has_vibrato: true, ..self }
    }

    fn patch(self) -> ChannelPatch {
        ChannelPatch {
            modulator: self.operator_patch(self.modulator, self.attenuation),
            carrier: self.operator_patch(self.carrier, 0),
            feedback: self.feedback,
            additive: false,
        }
    }

    fn operator_patch(self, operator: Operator, attenuation: u8) -> OpPatch {
        let digit = |shift: u32| ((operator.envelope >> shift) & 0xF) as u8;
        OpPatch {
            mul: operator.multiplier,
            waveform: operator.waveform,
            tl: attenuation,
            attack: digit(12),
            decay: digit(8),
            sustain: digit(4),
            release: digit(0),
            sustaining: self.is_sustained,
            vib: self.has_vibrato,
            ..OpPatch::default()
        }
    }
}

const PROGRAMS_PER_INSTRUMENT: usize = 4;

const MELODIC: [Instrument; 32] = [
    // Pianos
    fm(sine(1, 0xF353), 36, 3, sine(1, 0xF244)),
    // Electric pianos, harpsichord
    fm(sine(3, 0xF564), 30, 4, sine(1, 0xF345)),
    // Celesta to vibraphone
    fm(sine(7, 0xF674), 34, 0, sine(1, 0xF444)),
    // Marimba to dulcimer
    fm(sine(4, 0xF9A6), 26, 0, sine(1, 0xF655)),
    // Organs
    fm(sine(2, 0xE017), 36, 2, half_sine(1, 0xE018)).sustained(),
    // Reed organs, accordions
    fm(sine(3, 0x8017), 34, 4, sine(1, 0x8018)).sustained(),
    // Acoustic guitars
    fm(sine(1, 0xF454), 26, 5, sine(1, 0xF355)),
    // Driven guitars
    fm(sine(1, 0xF226), 18, 6, abs_sine(1, 0xF227)).sustained(),
    // Basses
    fm(sine(1, 0xF566), 26, 3, sine(1, 0xF247)).sustained(),
    // Slap and synthetic basses
    fm(sine(1, 0xF747), 20, 6, sine(1, 0xF338)).sustained(),
    // Solo strings
    fm(sine(1, 0x7116), 28, 6, sine(1, 0x6116)).sustained().with_vibrato(),
    // Pizzicato, harp, timpani
    fm(sine(2, 0xF785), 32, 2, sine(1, 0xF455)),
    // String sections
    fm(sine(1, 0x6114), 30, 6, sine(1, 0x5115)).sustained().with_vibrato(),
    // Voices
    fm(sine(1, 0x5114), 38, 3, sine(1, 0x5015)).sustained().with_vibrato(),
    // Trumpets to tuba
    fm(sine(1, 0x7427), 24, 6, sine(1, 0x8117)).sustained(),
    // Horns, brass sections
    fm(sine(1, 0x6326), 26, 6, sine(1, 0x7117)).sustained(),
    // Saxophones
    fm(sine(1, 0x8227), 25, 5, half_sine(1, 0x8117)).sustained().with_vibrato(),
    // Oboe to clarinet
    fm(sine(2, 0x8117), 32, 4, sine(1, 0x8018)).sustained(),
    // Flutes
    fm(sine(2, 0x7546), 42, 6, sine(1, 0x7017)).sustained().with_vibrato(),
    // Bottle, whistle
    fm(sine(1, 0x7866), 48, 7, sine(1, 0x7017)).sustained().with_vibrato(),
    // Square and saw leads
    fm(sine(2, 0xF117), 29, 5, sine(1, 0xE116)).sustained().with_vibrato(),
    // Other leads
    fm(sine(1, 0xF227), 24, 6, sine(1, 0xE117)).sustained(),
    // Warm pads
    fm(sine(1, 0x4123), 33, 4, sine(1, 0x5114)).sustained().with_vibrato(),
    // Bright pads
    fm(sine(2, 0x3123), 32, 5, sine(1, 0x4114)).sustained().with_vibrato(),
    // Rain to atmosphere
    fm(sine(5, 0xF443), 34, 2, sine(1, 0xF334)).with_vibrato(),
    // Brightness to science fiction
    fm(sine(3, 0x4333), 30, 5, half_sine(1, 0x6224)).sustained().with_vibrato(),
    // Sitar to koto
    fm(half_sine(3, 0xF454), 22, 4, sine(1, 0xF445)),
    // Kalimba to shanai
    fm(sine(3, 0x9227), 28, 5, sine(1, 0x9117)).sustained(),
    // Bells, wood block
    fm(sine(5, 0xF866), 24, 3, sine(1, 0xF666)),
    // Drums with a pitch
    fm(sine(1, 0xF997), 20, 6, sine(1, 0xF666)),
    // Breath, sea
    fm(sine(9, 0x8004), 4, 7, sine(1, 0x6555)),
    // Applause, gunshot
    fm(sine(13, 0xF004), 0, 7, sine(2, 0xF556)),
];

// Full feedback on a loud modulator is the chip's noise.
const KICK: Instrument = fm(sine(1, 0xFAF8), 12, 4, sine(1, 0xF777));
const SNARE: Instrument = fm(sine(12, 0xF000), 6, 7, sine(1, 0xF778));
const TOM: Instrument = fm(sine(1, 0xF9F7), 22, 5, sine(1, 0xF666));
const HI_HAT: Instrument = fm(sine(15, 0xF000), 0, 7, abs_sine(12, 0xF99A));
const CYMBAL: Instrument = fm(sine(15, 0xF000), 0, 7, abs_sine(10, 0xF555));
const WOOD_BLOCK: Instrument = fm(sine(5, 0xFAF9), 22, 2, sine(1, 0xF888));

/// The patch for a General MIDI program, counted from 0.
pub fn melodic(program: u8) -> ChannelPatch {
    MELODIC[usize::from(program) / PROGRAMS_PER_INSTRUMENT % MELODIC.len()].patch()
}

/// The patch for a key of the percussion channel, and the MIDI note at which to play it.
pub fn drum(key: u8) -> (ChannelPatch, u8) {
    let (instrument, note) = match key {
        ..=36 => (KICK, 33),
        38..=40 => (SNARE, 55),
        41 | 43 | 45 | 47 | 48 | 50 | 60..=66 => (TOM, key),
        42 | 44 | 54 | 69 | 70 => (HI_HAT, 84),
        46 | 49 | 51..=53 | 55 | 57 | 59 => (CYMBAL, 84),
        _ => (WOOD_BLOCK, key.max(68)),
    };
    (instrument.patch(), note)
}
