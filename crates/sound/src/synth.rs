//! General MIDI on the eighteen voices of an OPL3.

use oplon::Opl2;

use crate::{RATE, patches};

const DRUMS: usize = 9;

pub(crate) struct Synth {
    chip: Box<Opl2>,
    channels: [Channel; 16],
    voices: [Voice; 18],
    /// Counts notes' starts and ends.
    clock: u64,
}

#[derive(Clone, Copy)]
struct Channel {
    program: u8,
    volume: u8,
    expression: u8,
    pan: u8,
    has_pedal: bool,
    /// In semitones.
    bend: f64,
}

const FRESH: Channel = Channel { program: 0, volume: 100, expression: 127, pan: 64, has_pedal: false, bend: 0.0 };

#[derive(Clone, Copy, Default)]
struct Voice {
    channel: usize,
    key: u8,
    note: u8,
    velocity: u8,
    is_pressed: bool,
    /// Also while only the pedal holds it.
    is_sounding: bool,
    since: u64,
}

impl Synth {
    pub fn new() -> Self {
        let mut chip = Box::new(Opl2::new(RATE));
        chip.set_opl3_enabled(true);
        Self { chip, channels: [FRESH; 16], voices: [Voice::default(); 18], clock: 0 }
    }

    pub fn next_frame(&mut self) -> [i32; 2] {
        self.chip.render_frame().into()
    }

    /// Lets every note die away, and forgets the channels' settings.
    pub fn reset(&mut self) {
        self.channels = [FRESH; 16];
        (0..16).for_each(|channel| self.send([0xB0 | channel, 123, 0]));
    }

    pub fn send(&mut self, [status, first, second]: [u8; 3]) {
        let number = usize::from(status & 15);
        let (channel, voices) =
            (&mut self.channels[number], self.voices.iter_mut().filter(|voice| voice.channel == number));
        match (status >> 4, first) {
            (9, key) if second > 0 => return self.start(number, key, second),
            (8 | 9, key) => voices
                .filter(|voice| voice.key == key && voice.is_pressed)
                .min_by_key(|voice| voice.since)
                .into_iter()
                .for_each(|voice| voice.is_pressed = false),
            (11, 7) => channel.volume = second,
            (11, 10) => channel.pan = second,
            (11, 11) => channel.expression = second,
            (11, 64) => channel.has_pedal = second >= 64,
            (11, 121) => (channel.expression, channel.has_pedal, channel.bend) = (127, false, 0.0),
            (11, 120 | 123..) => voices.for_each(|voice| voice.is_pressed = false),
            (12, program) => channel.program = program,
            (14, low) => channel.bend = (f64::from(second) * 128.0 + f64::from(low)) / 4096.0 - 2.0,
            _ => {}
        }
        for voice in 0..self.voices.len() {
            if self.voices[voice].channel == number && self.voices[voice].is_sounding {
                self.update(voice);
            }
        }
    }

    /// Takes the voice that has been quiet the longest, or else the oldest.
    fn start(&mut self, channel: usize, key: u8, velocity: u8) {
        let voice =
            (0..self.voices.len()).min_by_key(|&at| (self.voices[at].is_sounding, self.voices[at].since)).unwrap_or(0);
        let (patch, note) =
            if channel == DRUMS { patches::drum(key) } else { (patches::melodic(self.channels[channel].program), key) };
        self.clock += 1;
        self.voices[voice] =
            Voice { channel, key, note, velocity, is_pressed: true, is_sounding: true, since: self.clock };
        self.chip.key_off(voice);
        self.chip.set_patch(voice, &patch);
        self.update(voice);
        self.chip.key_on(voice);
    }

    fn update(&mut self, number: usize) {
        let voice = &mut self.voices[number];
        let channel = &self.channels[voice.channel];
        if !voice.is_pressed && !channel.has_pedal {
            self.clock += 1;
            (voice.is_sounding, voice.since) = (false, self.clock);
            return self.chip.key_off(number);
        }
        // The chip's frequency is a 10-bit number, doubled for each block.
        let hertz = 440.0 * ((f64::from(voice.note) + channel.bend - 69.0) / 12.0).exp2();
        let steps = hertz * f64::from(1 << 20) / f64::from(self.chip.native_rate());
        let block = (steps / 1023.0).log2().ceil().clamp(0.0, 7.0);
        self.chip.set_frequency(number, (steps / block.exp2()).round().min(1023.0) as u16, block as u8);
        let gain: f64 =
            [voice.velocity, channel.volume, channel.expression].map(|level| f64::from(level) / 127.0).iter().product();
        self.chip.set_carrier_tl(number, (-30.0 * gain.log10() / 0.75).min(63.0) as u8);
        self.chip.set_pan(number, channel.pan < 104, channel.pan > 24);
    }
}
