//! Audio output, through a PulseAudio server or PipeWire's stand-in for one. Other systems are silent.

#[cfg(unix)]
mod pulse;

/// Starts a thread that plays stereo frames at `rate` a second, and calls `fill` for more until it returns false.
///
/// With no server there is silence, and no message.
pub fn play(rate: u32, fill: impl FnMut(&mut [[i16; 2]]) -> bool + Send + 'static) {
    #[cfg(unix)]
    let _ = std::thread::Builder::new().name("rastrum-sound".into()).spawn(move || pulse::play(rate, fill));
    #[cfg(not(unix))]
    let _ = (rate, fill);
}
