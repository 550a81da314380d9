//! The fixed step by which machines run. REND386 ran them once a frame, at whatever rate the computer reached.

pub(super) const TICKS_PER_SECOND: u32 = 60;

/// How long a group of machines that never repeats itself is run, at most.
pub(super) const MAX_TICKS: u32 = 20 * 60 * TICKS_PER_SECOND;

pub(super) fn seconds(ticks: u32) -> f64 {
    f64::from(ticks) / f64::from(TICKS_PER_SECOND)
}

/// The fewest ticks that last `seconds`, give or take rounding.
pub(super) fn ticks(seconds: f64) -> u32 {
    (seconds * f64::from(TICKS_PER_SECOND) - 1e-9).ceil() as u32
}
