//! Plays music and effects. The mixer lives on the audio thread and is sent commands, so no frame ever waits for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};

use rastrum_platform::audio;
use rastrum_sound::{Clip, Frame, Mixer, RATE, Tune};

use super::effect::Effect;
use super::music::Music;

/// Four octaves up; its inverse is as far down.
const MAX_SPEED: f64 = 16.0;

/// Plays one piece of [`Music`] and up to eight [`Effect`]s at once, until it is dropped.
///
/// Sound goes to a PulseAudio or PipeWire server. Where there is none the speaker is silent, so nothing here fails.
/// A volume multiplies the amplitude. It is clamped to the range from 0 to 1, and starts at 1.
///
/// ```
/// use rastrum::game::{Effect, Speaker, Wave};
///
/// # let mut speaker = Speaker::silent();
/// let engine = speaker.play_looped(&Effect::tone(Wave::Sawtooth, 55.0, 1.0)?);
/// speaker.set_volume(engine, 0.3);
/// speaker.set_speed(engine, 1.5);
/// speaker.stop(engine);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Debug)]
pub struct Speaker {
    commands: Sender<Command>,
}

/// One playing of an [`Effect`]. Once that has ended, whatever is asked of it does nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Voice(u64);

enum Command {
    PlayMusic { tune: Arc<Tune>, loops: bool },
    SetMusicPaused(bool),
    SetMusicVolume(f64),
    PlayEffect { voice: Voice, clip: Arc<Clip>, loops: bool },
    SetVolume(Voice, f64),
    SetSpeed(Voice, f64),
    Stop(Voice),
    SetEffectsVolume(f64),
    StopEffects,
}

impl Speaker {
    /// Connects to the sound server in the background.
    pub fn new() -> Self {
        let (commands, receiver) = mpsc::channel();
        let mut mixer = Mixer::default();
        audio::play(RATE, move |frames| mix(&mut mixer, &receiver, frames));
        Self { commands }
    }

    /// A speaker that connects to nothing, for a game that is muted or under test.
    pub fn silent() -> Self {
        Self { commands: mpsc::channel().0 }
    }

    /// Plays `music` once from its start, in place of any other.
    pub fn play_music(&mut self, music: &Music) {
        self.send(Command::PlayMusic { tune: Arc::clone(&music.0), loops: false });
    }

    /// Plays `music` over and over, in place of any other.
    pub fn loop_music(&mut self, music: &Music) {
        self.send(Command::PlayMusic { tune: Arc::clone(&music.0), loops: true });
    }

    /// Pauses or resumes the music. Effects play on, and starting other music ends the pause.
    pub fn set_music_paused(&mut self, is_paused: bool) {
        self.send(Command::SetMusicPaused(is_paused));
    }

    /// Ends the music. Its last notes die away.
    pub fn stop_music(&mut self) {
        self.send(Command::PlayMusic { tune: Arc::default(), loops: false });
    }

    /// Sets the volume of this and all later music.
    pub fn set_music_volume(&mut self, volume: f64) {
        self.send(Command::SetMusicVolume(clamp_volume(volume)));
    }

    /// Plays `effect` once. A ninth effect cuts off the oldest, sparing those that loop if it can.
    pub fn play(&mut self, effect: &Effect) -> Voice {
        self.start(effect, false)
    }

    /// Plays `effect` over and over, until it is [stopped](Self::stop).
    pub fn play_looped(&mut self, effect: &Effect) -> Voice {
        self.start(effect, true)
    }

    /// Sets the volume of one playing effect.
    pub fn set_volume(&mut self, voice: Voice, volume: f64) {
        self.send(Command::SetVolume(voice, clamp_volume(volume)));
    }

    /// Plays an effect faster and higher, or slower and lower: 2 is an octave up. It is clamped to four octaves.
    pub fn set_speed(&mut self, voice: Voice, speed: f64) {
        let speed = if speed.is_nan() { 1.0 } else { speed.clamp(1.0 / MAX_SPEED, MAX_SPEED) };
        self.send(Command::SetSpeed(voice, speed));
    }

    /// Ends one playing effect.
    pub fn stop(&mut self, voice: Voice) {
        self.send(Command::Stop(voice));
    }

    /// Sets the volume of all effects, now and later, which multiplies that of each.
    pub fn set_effects_volume(&mut self, volume: f64) {
        self.send(Command::SetEffectsVolume(clamp_volume(volume)));
    }

    /// Ends every effect.
    pub fn stop_effects(&mut self) {
        self.send(Command::StopEffects);
    }

    fn start(&mut self, effect: &Effect, loops: bool) -> Voice {
        // One count for all speakers, so that one speaker's voice is never another's.
        static VOICE_COUNT: AtomicU64 = AtomicU64::new(0);
        let voice = Voice(VOICE_COUNT.fetch_add(1, Ordering::Relaxed));
        self.send(Command::PlayEffect { voice, clip: Arc::clone(&effect.0), loops });
        voice
    }

    fn send(&self, command: Command) {
        // There is no receiver if the speaker is silent, or the machine has no sound server.
        _ = self.commands.send(command);
    }
}

impl Default for Speaker {
    fn default() -> Self {
        Self::new()
    }
}

fn clamp_volume(volume: f64) -> f64 {
    if volume.is_nan() { 0.0 } else { volume.clamp(0.0, 1.0) }
}

/// Obeys the waiting commands and fills `frames`. Returns false once the speaker has been dropped.
fn mix(mixer: &mut Mixer, commands: &Receiver<Command>, frames: &mut [Frame]) -> bool {
    loop {
        match commands.try_recv() {
            Ok(command) => obey(mixer, command),
            Err(TryRecvError::Empty) => break,
            Err(TryRecvError::Disconnected) => return false,
        }
    }
    mixer.fill(frames);
    true
}

fn obey(mixer: &mut Mixer, command: Command) {
    match command {
        Command::PlayMusic { tune, loops } => mixer.play(tune, loops),
        Command::SetMusicPaused(is_paused) => mixer.set_playing(!is_paused),
        Command::SetMusicVolume(volume) => mixer.music_volume = volume,
        Command::PlayEffect { voice, clip, loops } => mixer.start_effect(voice.0, clip, loops),
        Command::SetVolume(voice, volume) => {
            if let Some(effect) = mixer.effect_mut(voice.0) {
                effect.volume = volume;
            }
        }
        Command::SetSpeed(voice, speed) => {
            if let Some(effect) = mixer.effect_mut(voice.0) {
                effect.speed = speed;
            }
        }
        Command::Stop(voice) => mixer.stop_effect(voice.0),
        Command::SetEffectsVolume(volume) => mixer.effects_volume = volume,
        Command::StopEffects => mixer.stop_effects(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::music::Note;

    /// A speaker, and a function that returns the next so many frames of its sound.
    fn recorded_speaker() -> (Speaker, impl FnMut(usize) -> Vec<Frame>) {
        let (commands, receiver) = mpsc::channel();
        let mut mixer = Mixer::default();
        let record = move |count| {
            let mut frames = vec![[0; 2]; count];
            assert!(mix(&mut mixer, &receiver, &mut frames));
            frames
        };
        (Speaker { commands }, record)
    }

    fn left(frames: Vec<Frame>) -> Vec<i16> {
        frames.iter().map(|&[left, _]| left).collect()
    }

    fn peak(frames: Vec<Frame>) -> i16 {
        left(frames).into_iter().map(i16::abs).max().unwrap()
    }

    #[test]
    fn effects_loop_and_follow_their_volume_and_speed_until_stopped() {
        let (mut speaker, mut record) = recorded_speaker();
        let effect = Effect::from_samples(RATE, 1, [400, 800]).unwrap();
        speaker.play(&effect);
        assert_eq!(left(record(4)), [400, 800, 0, 0]);
        let voice = speaker.play_looped(&effect);
        assert_eq!(left(record(4)), [400, 800, 400, 800]);
        speaker.set_speed(voice, 0.5);
        assert_eq!(left(record(4)), [400, 600, 800, 600]);
        speaker.set_volume(voice, 0.5);
        speaker.set_effects_volume(0.5);
        assert_eq!(left(record(4)), [100, 150, 200, 150]);
        speaker.set_volume(voice, 7.0);
        assert_eq!(left(record(1)), [200]);
        speaker.stop(voice);
        speaker.set_volume(voice, 1.0);
        assert_eq!(left(record(1)), [0]);
    }

    #[test]
    fn a_crowd_of_effects_spares_the_one_that_loops() {
        let (mut speaker, mut record) = recorded_speaker();
        speaker.play_looped(&Effect::from_samples(RATE, 1, [1000]).unwrap());
        speaker.play_looped(&Effect::from_samples(RATE, 1, []).unwrap());
        for _ in 0..20 {
            speaker.play(&Effect::from_samples(RATE, 1, [1]).unwrap());
        }
        assert_eq!(left(record(2)), [1006, 1000]);
        speaker.stop_effects();
        assert_eq!(left(record(1)), [0]);
    }

    #[test]
    fn notes_have_their_pitch_and_side_and_music_loops_fades_pauses_and_stops() {
        const ORGAN: u8 = 16;
        let second = RATE as usize;
        let music = Music::from_notes(&[Note::new(69, 0.0, 0.4).instrument(ORGAN).pan(-1.0)], 0.5).unwrap();
        let (mut speaker, mut record) = recorded_speaker();
        speaker.loop_music(&music);
        let frames = record(second / 4);
        assert!(frames.iter().all(|&[_, right]| right == 0));
        let strength = |hertz: f64| {
            let phasor =
                |index: usize| glam::DVec2::from_angle(index as f64 * hertz * std::f64::consts::TAU / 44_100.0);
            frames
                .iter()
                .enumerate()
                .map(|(index, frame)| phasor(index) * f64::from(frame[0]))
                .sum::<glam::DVec2>()
                .length()
        };
        assert!(strength(440.0) > 10.0 * strength(415.3).max(strength(466.2)));

        record(second * 3 / 4);
        let full = peak(record(second / 2));
        speaker.set_music_volume(0.5);
        let half = peak(record(second / 2));
        assert!(full > 1000 && (full - 2 * half).abs() < full / 10, "{full} {half}");
        speaker.set_music_paused(true);
        assert_eq!(peak(record(second / 2)), 0);
        speaker.set_music_paused(false);
        assert!(peak(record(second / 4)) > full / 4);
        speaker.stop_music();
        record(second);
        assert!(peak(record(second / 2)) < full / 100);
    }
}
