//! Where frames go: a window, numbered files, or nowhere.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rastrum_platform::x11::Window;
use rastrum_voodoo::{Buffer, Device, Format};

use crate::boundary::{SESSION, interrupt_program, tell};
use crate::session::{Screen, setting};

const DEFAULT_GAMMA: f32 = 1.7;

pub struct Output {
    pub window: Option<Window>,
    /// Whether the front buffer has changed since it was shown, and since it was dumped.
    pub is_stale: bool,
    is_undumped: bool,
    pub swaps: u64,
    refresh: Duration,
    waits: bool,
    opened: Instant,
    /// The refresh at which the last swap was due.
    last_swap: u32,
    /// What each 565 value looks like.
    colors: Vec<u32>,
    shown: Vec<u32>,
    dump: Option<PathBuf>,
    /// Dropping the sender ends the thread.
    watcher: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Output {
    pub fn new(window: Option<Window>, hertz: u32, is_hurried: bool) -> Self {
        let mut output = Self {
            is_stale: false,
            is_undumped: false,
            swaps: 0,
            refresh: Duration::from_secs(1) / hertz,
            waits: setting::<u8>("VSYNC").map_or(window.is_some() && !is_hurried, |on| on != 0),
            opened: Instant::now(),
            last_swap: 0,
            colors: Vec::new(),
            shown: Vec::new(),
            dump: std::env::var_os("RASTRUM_GLIDE_DUMP").map(PathBuf::from),
            watcher: window.as_ref().and_then(|_| watch()),
            window,
        };
        output.set_gamma(DEFAULT_GAMMA);
        output
    }

    pub fn set_gamma(&mut self, gamma: f32) {
        let named = |name: &str| std::env::var(name).ok()?.parse::<f32>().ok().filter(|gamma| *gamma > 0.0);
        let curves = ["SST_RGAMMA", "SST_GGAMMA", "SST_BGAMMA"].map(|name| -> [u8; 256] {
            let gamma = named(name).or_else(|| named("SST_GAMMA")).unwrap_or(gamma);
            std::array::from_fn(|level| (255.0 * (level as f32 / 255.0).powf(gamma.recip())).round() as u8)
        });
        let shown = |stored: u16| {
            let color = Format::Rgb565.decode_word(stored);
            (0..3).fold(0xFF, |shown, at| shown << 8 | u32::from(curves[at][usize::from(color[at])]))
        };
        self.colors = self.window.iter().flat_map(|_| 0..=u16::MAX).map(shown).collect();
        self.is_stale |= self.swaps > 0;
    }

    /// How far through a refresh the imaginary beam is, from 0 to 1.
    pub fn beam(&self) -> f64 {
        self.opened.elapsed().div_duration_f64(self.refresh).fract()
    }

    /// Shows the front buffer, `interval` refreshes after the last one.
    pub fn swapped(&mut self, device: &mut Device, interval: u32) {
        if self.waits && interval > 0 {
            // A late frame goes at once: there is no tearing to avoid, only a pace to keep.
            let now = self.opened.elapsed();
            self.last_swap = (self.last_swap + interval.min(255)).max(now.div_duration_f64(self.refresh) as u32);
            std::thread::sleep((self.refresh * self.last_swap).saturating_sub(now));
        }
        // The watcher may never find the lock free in a program that draws without a pause.
        if self.window.as_mut().is_some_and(|window| window.news().is_ok_and(|news| news.is_dismissed)) {
            interrupt_program();
        }
        self.show(device);
        self.dump(device);
        self.swaps += 1;
    }

    fn show(&mut self, device: &mut Device) {
        self.is_undumped |= std::mem::take(&mut self.is_stale);
        let Some(window) = &mut self.window else { return };
        let [width, height] = device.size();
        let mut row = vec![0; width as usize];
        self.shown.clear();
        for y in 0..height {
            device.read_row(Buffer::Front, y, &mut row);
            self.shown.extend(row.iter().map(|&stored| self.colors[usize::from(stored)]));
        }
        if let Err(error) = window.show(&self.shown, row.len()) {
            tell(&format!("the window is lost: {error}"));
            self.window = None;
        }
    }

    fn dump(&mut self, device: &mut Device) {
        self.is_undumped = false;
        let Some(folder) = &self.dump else { return };
        if let Err(error) = save(folder, self.swaps, device) {
            tell(&format!("{}: frames cannot be dumped: {error}", folder.display()));
            self.dump = None;
        }
    }

    /// Dumps what was drawn to the front since the last swap, and ends the thread.
    pub fn finish(&mut self, device: &mut Device) {
        if self.is_stale || self.is_undumped {
            self.dump(device);
        }
        if let Some((stop, thread)) = self.watcher.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

fn save(folder: &Path, number: u64, device: &mut Device) -> Result<(), Box<dyn Error>> {
    let ([width, height], mut file) = (device.size(), Vec::new());
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header()?.write_image_data(device.pixels(Buffer::Front).as_flattened())?;
    std::fs::create_dir_all(folder)?;
    let (partial, whole) = (folder.join(".frame.part"), folder.join(format!("frame-{number:06}.png")));
    std::fs::write(&partial, file)?;
    Ok(std::fs::rename(partial, whole)?)
}

/// Starts the thread that stands in for a monitor: a program may draw to the front and then only wait for a key.
fn watch() -> Option<(Sender<()>, JoinHandle<()>)> {
    let (stop, stopped) = mpsc::channel();
    let thread = std::thread::Builder::new().name("glide-window".into()).stack_size(8 << 20).spawn(move || {
        while stopped.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout) {
            // Never waiting for the lock lets whoever holds it join this thread.
            let Ok(mut session) = SESSION.try_lock() else { continue };
            let Ok(Screen { output, device, .. }) = session.screen() else { continue };
            let news = output.window.as_mut().and_then(|window| window.news().ok()).unwrap_or_default();
            if news.is_exposed || output.is_stale {
                output.show(device);
            }
            drop(session);
            if news.is_dismissed {
                interrupt_program();
            }
        }
    });
    Some((stop, thread.ok()?))
}
