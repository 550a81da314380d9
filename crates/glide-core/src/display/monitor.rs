//! When the front buffer is shown in the window, and when it is dumped.

use std::path::PathBuf;

use rastrum_platform::bare_window::Window;
use rastrum_voodoo::{Buffer, Device};

use crate::config;
use crate::display::dump::save_frame;
use crate::display::gamma::{DEFAULT_GAMMA, Ramp, display_colors, ramp};
use crate::display::refresh::RefreshClock;
use crate::error::warn;
use crate::ffi::system::interrupt_program;

pub struct Monitor {
    /// None when running headless, or once the window is lost.
    window: Option<Window>,
    /// The gamma correction of red, green and blue.
    ramps: [Ramp; 3],
    /// The gamma-corrected colour of each RGB 565 value. Empty without a window.
    colors: Vec<u32>,
    /// The last frame shown, kept for its allocation.
    frame: Vec<u32>,
    /// None unless frames are dumped, or once that has failed.
    dump_folder: Option<PathBuf>,
    frames_dumped: u64,

    pub clock: RefreshClock,
    waits_for_refresh: bool,
    swaps: u64,
    /// Whether the front buffer has changed since it was last shown.
    needs_showing: bool,
    /// Whether a change to the front buffer has been shown and not dumped.
    needs_dumping: bool,
}

impl Monitor {
    /// Unless the environment decides, swaps wait for the refresh only in a window, and only if `allows_vsync`. Dumps
    /// are numbered on from `frames_dumped`.
    pub fn new(window: Option<Window>, hertz: u32, allows_vsync: bool, frames_dumped: u64) -> Self {
        let mut monitor = Self {
            waits_for_refresh: config::vsync().unwrap_or(window.is_some() && allows_vsync),
            window,
            ramps: [ramp(DEFAULT_GAMMA); 3],
            colors: Vec::new(),
            frame: Vec::new(),
            dump_folder: config::dump_folder(),
            frames_dumped,
            clock: RefreshClock::start(hertz),
            swaps: 0,
            needs_showing: false,
            needs_dumping: false,
        };
        monitor.set_ramps(monitor.ramps);
        monitor
    }

    pub fn window(&self) -> Option<&Window> {
        self.window.as_ref()
    }

    /// How many frames have been dumped, from this screen and from those before it.
    pub fn frames_dumped(&self) -> u64 {
        self.frames_dumped
    }

    /// How many swaps there have been.
    pub fn swaps(&self) -> u64 {
        self.swaps
    }

    pub fn ramps(&self) -> [Ramp; 3] {
        self.ramps
    }

    pub fn set_ramps(&mut self, ramps: [Ramp; 3]) {
        self.ramps = ramps;
        if self.window.is_some() {
            self.colors = display_colors(&ramps);
        }
        self.needs_showing |= self.swaps > 0;
    }

    /// Records that `buffer` is being drawn into. A change to the front buffer is shown without a swap.
    #[inline]
    pub fn note_drawing(&mut self, buffer: Buffer) {
        self.needs_showing |= buffer == Buffer::Front;
    }

    /// Shows and dumps the front buffer after a swap, `interval` refreshes after the swap before.
    pub fn present(&mut self, device: &mut Device, interval: u32) {
        if self.waits_for_refresh && interval > 0 {
            self.clock.wait_for_swap(interval);
        }
        self.clock.note_swap();
        // The ticker may never find the lock free in a program that draws without a pause.
        if self.window.as_mut().is_some_and(|window| window.news().is_ok_and(|news| news.is_dismissed)) {
            interrupt_program();
        }
        self.show(device);
        self.dump(device);
        self.swaps += 1;
    }

    /// Takes the window's events, and repaints it if it is out of date. Returns whether the user has closed it.
    pub fn poll(&mut self, device: &mut Device) -> bool {
        let news = self.window.as_mut().and_then(|window| window.news().ok()).unwrap_or_default();
        if news.is_exposed || self.needs_showing {
            self.show(device);
        }
        news.is_dismissed
    }

    /// Dumps what has been drawn to the front buffer since the last swap, if anything has.
    pub fn dump_last_frame(&mut self, device: &mut Device) {
        if self.needs_showing || self.needs_dumping {
            self.dump(device);
        }
    }

    fn show(&mut self, device: &mut Device) {
        self.needs_dumping |= self.needs_showing;
        self.needs_showing = false;
        let Some(window) = &mut self.window else { return };

        let [width, _] = device.buffer_config().drawn_size();
        self.frame.clear();
        device.lfb().scan_out(Buffer::Front, |row| {
            self.frame.extend(row.iter().map(|&stored| self.colors[usize::from(stored)]));
        });
        if let Err(error) = window.show(&self.frame, width as usize) {
            warn(&format!("the window is lost: {error}"));
            self.window = None;
        }
    }

    fn dump(&mut self, device: &mut Device) {
        self.needs_dumping = false;
        let Some(folder) = &self.dump_folder else { return };
        if let Err(error) = save_frame(folder, self.frames_dumped, device) {
            warn(&format!("{}: frames cannot be dumped: {error}", folder.display()));
            self.dump_folder = None;
        }
        self.frames_dumped += 1;
    }
}
