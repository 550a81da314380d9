//! The timing of an imaginary CRT. Programs pace themselves by its refresh, and some poll its beam.

use std::time::{Duration, Instant};

/// The fraction of a refresh in which the picture is scanned. The rest is the vertical retrace.
const SCANNED_FRACTION: f64 = 0.92;
/// The most refreshes that a swap waits for.
const MAX_SWAP_INTERVAL: u32 = 255;

/// The refreshes between recent swaps, the latest first.
pub type SwapHistory = [u8; 8];
/// The board has four bits for each entry of the history.
const MAX_HISTORY_ENTRY: u32 = 15;

pub struct RefreshClock {
    period: Duration,
    started: Instant,
    /// The number of the refresh at which the last swap was due.
    last_swap: u32,
    /// The number of the refresh in which the last swap happened.
    last_noted: u32,
    history: SwapHistory,
}

impl RefreshClock {
    pub fn start(hertz: u32) -> Self {
        Self {
            period: Duration::from_secs(1) / hertz,
            started: Instant::now(),
            last_swap: 0,
            last_noted: 0,
            history: [0; _],
        }
    }

    pub fn is_in_retrace(&self) -> bool {
        self.phase() >= SCANNED_FRACTION
    }

    /// The line that the beam is on, for a screen of `height` lines. In the retrace it is beyond the last.
    pub fn scanline(&self, height: u32) -> u32 {
        (self.phase() / SCANNED_FRACTION * f64::from(height)) as u32
    }

    /// Sleeps until `interval` refreshes after the last swap was due.
    ///
    /// A late frame goes at once: there is no tearing to avoid, only a pace to keep.
    pub fn wait_for_swap(&mut self, interval: u32) {
        let now = self.started.elapsed();
        let current_refresh = now.div_duration_f64(self.period) as u32;
        self.last_swap = (self.last_swap + interval.min(MAX_SWAP_INTERVAL)).max(current_refresh);
        std::thread::sleep((self.period * self.last_swap).saturating_sub(now));
    }

    /// Adds a swap to the history.
    pub fn note_swap(&mut self) {
        let refresh = self.started.elapsed().div_duration_f64(self.period) as u32;
        self.history.rotate_right(1);
        self.history[0] = (refresh - self.last_noted).min(MAX_HISTORY_ENTRY) as u8;
        self.last_noted = refresh;
    }

    pub fn swap_history(&self) -> SwapHistory {
        self.history
    }

    /// How far through a refresh the beam is, from 0 to 1.
    fn phase(&self) -> f64 {
        self.started.elapsed().div_duration_f64(self.period).fract()
    }
}
