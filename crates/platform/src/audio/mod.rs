//! Audio output: the system's own on Windows and macOS, and elsewhere a PulseAudio server or PipeWire's stand-in for one.

#[cfg(not(any(windows, target_os = "macos")))]
mod pulse;
#[cfg(any(windows, target_os = "macos", test))]
mod resample;
#[cfg(any(windows, target_os = "macos"))]
mod system;

#[cfg(not(any(windows, target_os = "macos")))]
use pulse as backend;
#[cfg(any(windows, target_os = "macos"))]
use system as backend;

/// Starts a thread that plays stereo frames at `rate` a second, and calls `fill` for more until it returns false.
///
/// With no server or device there is silence, and no message.
pub fn play(rate: u32, fill: impl FnMut(&mut [[i16; 2]]) -> bool + Send + 'static) {
    let _ = std::thread::Builder::new().name("rastrum-sound".into()).spawn(move || backend::play(rate, fill));
}
