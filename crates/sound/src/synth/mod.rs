//! A General MIDI synthesiser on the eighteen two-operator FM voices of an emulated OPL3.
//!
//! MIDI has channels, each with an instrument and controllers, and any number of notes. The chip has voices, each of
//! which plays one note. This module gives notes to voices, and turns pitch and loudness into the chip's units.

mod patches;

use oplon::Opl2;

use crate::frame::RATE;
use crate::midi::{self, CHANNEL_COUNT, Message, PAN, PERCUSSION_CHANNEL};

const VOICE_COUNT: usize = 18;

// Controller numbers.
const VOLUME: u8 = 7;
const EXPRESSION: u8 = 11;
const SUSTAIN_PEDAL: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
/// The mode changes above this number also end all notes.
const ALL_NOTES_OFF: u8 = 123;

/// The chip's F-number has ten bits.
const MAX_F_NUMBER: f64 = 1023.0;
const MAX_BLOCK: f64 = 7.0;
/// The chip's total level is an attenuation of six bits.
const MAX_TOTAL_LEVEL: f64 = 63.0;
const DECIBELS_PER_LEVEL: f64 = 0.75;

pub struct Synth {
    chip: Box<Opl2>,
    channels: [Channel; CHANNEL_COUNT],
    voices: [Voice; VOICE_COUNT],
    /// Counts the starts and ends of notes, to order voices by age.
    clock: u64,
}

/// A MIDI channel's instrument and controllers, each from 0 to 127.
#[derive(Clone, Copy)]
struct Channel {
    program: u8,
    volume: u8,
    expression: u8,
    pan: u8,
    is_pedal_down: bool,
    bend_semitones: f64,
}

impl Channel {
    const INITIAL: Self =
        Self { program: 0, volume: 100, expression: 127, pan: 64, is_pedal_down: false, bend_semitones: 0.0 };
}

/// The note that one of the chip's voices plays, or played last.
#[derive(Clone, Copy, Default)]
struct Voice {
    channel: usize,
    key: u8,
    /// The pitch as a MIDI note number. It is the key, except for drums.
    note: u8,
    velocity: u8,
    is_key_down: bool,
    /// True while the key or the sustain pedal holds the note.
    is_sounding: bool,
    /// The clock when `is_sounding` last changed.
    changed_at: u64,
}

impl Synth {
    pub fn new() -> Self {
        let mut chip = Box::new(Opl2::new(RATE));
        chip.set_opl3_enabled(true);
        Self { chip, channels: [Channel::INITIAL; CHANNEL_COUNT], voices: [Voice::default(); VOICE_COUNT], clock: 0 }
    }

    /// Runs the chip for one frame, and returns its left and right output.
    pub fn next_frame(&mut self) -> [i32; 2] {
        self.chip.render_frame().into()
    }

    /// Lets every note die away, and forgets the channels' settings.
    pub fn reset(&mut self) {
        self.channels = [Channel::INITIAL; CHANNEL_COUNT];
        for channel in 0..CHANNEL_COUNT as u8 {
            self.send([midi::CONTROL_CHANGE | channel, ALL_NOTES_OFF, 0]);
        }
    }

    /// Acts on a message at once. Unknown commands and controllers are ignored.
    pub fn send(&mut self, message: Message) {
        let [status, first, second] = message;
        let channel = usize::from(midi::channel(status));
        match midi::command(status) {
            midi::NOTE_ON if second > 0 => return self.note_on(channel, first, second),
            midi::NOTE_ON | midi::NOTE_OFF => self.note_off(channel, first),
            midi::CONTROL_CHANGE => self.control_change(channel, first, second),
            midi::PROGRAM_CHANGE => self.channels[channel].program = first,
            midi::PITCH_BEND => {
                // Fourteen bits span two semitones down and two up.
                let bend = f64::from(second) * 128.0 + f64::from(first);
                self.channels[channel].bend_semitones = bend / 4096.0 - 2.0;
            }
            _ => {}
        }
        for index in 0..VOICE_COUNT {
            if self.voices[index].channel == channel && self.voices[index].is_sounding {
                self.update_voice(index);
            }
        }
    }

    /// Starts a note on the voice that has been quiet the longest, or else steals the oldest note's.
    fn note_on(&mut self, channel: usize, key: u8, velocity: u8) {
        let priority = |&index: &usize| (self.voices[index].is_sounding, self.voices[index].changed_at);
        let index = (0..VOICE_COUNT).min_by_key(priority).unwrap_or(0);
        let (patch, note) = match channel {
            PERCUSSION_CHANNEL => patches::drum(key),
            _ => (patches::melodic(self.channels[channel].program), key),
        };
        self.clock += 1;
        self.voices[index] =
            Voice { channel, key, note, velocity, is_key_down: true, is_sounding: true, changed_at: self.clock };
        self.chip.key_off(index);
        self.chip.set_patch(index, &patch);
        self.update_voice(index);
        self.chip.key_on(index);
    }

    /// Releases a key. If it was struck more than once, its oldest note is the one that ends.
    fn note_off(&mut self, channel: usize, key: u8) {
        let held =
            self.voices.iter_mut().filter(|voice| voice.channel == channel && voice.key == key && voice.is_key_down);
        if let Some(voice) = held.min_by_key(|voice| voice.changed_at) {
            voice.is_key_down = false;
        }
    }

    fn control_change(&mut self, channel: usize, controller: u8, value: u8) {
        let settings = &mut self.channels[channel];
        match controller {
            VOLUME => settings.volume = value,
            PAN => settings.pan = value,
            EXPRESSION => settings.expression = value,
            SUSTAIN_PEDAL => settings.is_pedal_down = value >= 64,
            RESET_CONTROLLERS => {
                *settings = Channel {
                    program: settings.program,
                    volume: settings.volume,
                    pan: settings.pan,
                    ..Channel::INITIAL
                };
            }
            ALL_SOUND_OFF | ALL_NOTES_OFF.. => {
                for voice in self.voices.iter_mut().filter(|voice| voice.channel == channel) {
                    voice.is_key_down = false;
                }
            }
            _ => {}
        }
    }

    /// Gives the chip a sounding voice's pitch, loudness and pan, or ends the note if nothing holds it any longer.
    fn update_voice(&mut self, index: usize) {
        let voice = &mut self.voices[index];
        let channel = &self.channels[voice.channel];
        if !voice.is_key_down && !channel.is_pedal_down {
            self.clock += 1;
            voice.is_sounding = false;
            voice.changed_at = self.clock;
            self.chip.key_off(index);
            return;
        }

        let note = f64::from(voice.note) + channel.bend_semitones;
        let frequency = Frequency::of_note(note, self.chip.native_rate().into());
        self.chip.set_frequency(index, frequency.f_number, frequency.block);

        let gain = normalize(voice.velocity) * normalize(channel.volume) * normalize(channel.expression);
        self.chip.set_carrier_tl(index, total_level(gain));

        // The chip can only switch each side on or off.
        let is_on_left = channel.pan < 104;
        let is_on_right = channel.pan > 24;
        self.chip.set_pan(index, is_on_left, is_on_right);
    }
}

/// A frequency as the chip takes it: `f_number * 2^block * native_rate / 2^20` hertz.
struct Frequency {
    f_number: u16,
    block: u8,
}

impl Frequency {
    /// The equal-tempered pitch of a MIDI note number, in the lowest block that holds it, which is the most precise.
    fn of_note(note: f64, native_rate: f64) -> Self {
        // Note 69 is the A above middle C.
        let hertz = 440.0 * libm::exp2((note - 69.0) / 12.0);
        let phase_step = hertz * f64::from(1 << 20) / native_rate;
        let block = libm::log2(phase_step / MAX_F_NUMBER).ceil().clamp(0.0, MAX_BLOCK);
        let f_number = (phase_step / libm::exp2(block)).round().min(MAX_F_NUMBER);
        Self { f_number: f_number as u16, block: block as u8 }
    }
}

/// Maps a MIDI value from 0..=127 to 0..=1.
fn normalize(value: u8) -> f64 {
    f64::from(value) / 127.0
}

/// The carrier's attenuation for a gain from 0 to 1, at 30 dB for each factor of ten.
fn total_level(gain: f64) -> u8 {
    (-30.0 * libm::log10(gain) / DECIBELS_PER_LEVEL).min(MAX_TOTAL_LEVEL) as u8
}
