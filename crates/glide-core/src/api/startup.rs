//! Starting and stopping: the library, the board and the screen.

use std::ops::RangeInclusive;

use rastrum_platform::bare_window::Window;
use rastrum_raster::simd::Simd;
use rastrum_voodoo::Device;
use rastrum_voodoo::lfb::BufferConfig;

use crate::config;
use crate::display::monitor::Monitor;
use crate::entry::exports;
use crate::error::{Error, Result, warn};
use crate::ffi::constants::{ANY, decode, decode_origin};
use crate::ffi::types::{ErrorCallback, VideoMode};
use crate::session::{Screen, Session};

/// The width and height of each `GrScreenResolution_t`.
pub const RESOLUTIONS: [[u32; 2]; 24] = [
    [320, 200],
    [320, 240],
    [400, 256],
    [512, 384],
    [640, 200],
    [640, 350],
    [640, 400],
    [640, 480],
    [800, 600],
    [960, 720],
    [856, 480],
    [512, 256],
    [1024, 768],
    [1280, 1024],
    [1600, 1200],
    [400, 300],
    [1152, 864],
    [1280, 960],
    [1600, 1024],
    [1792, 1344],
    [1856, 1392],
    [1920, 1440],
    [2048, 1536],
    [2048, 2048],
];
const DEFAULT_RESOLUTION: [u32; 2] = [640, 480];

/// The hertz of each `GrScreenRefresh_t`.
pub const REFRESH_RATES: [u32; 9] = [60, 70, 72, 75, 80, 90, 100, 85, 120];
const DEFAULT_REFRESH_RATE: u32 = 60;

/// How many times the screen's size a window may be.
const WINDOW_SCALES: RangeInclusive<f64> = 0.1..=8.0;
/// The X11 id that asks for a window of our own.
const NO_HOST_WINDOW: u32 = 0;

exports! {
    fn grGlideInit(session) {
        session.screen()?.reset_triangle_counts();
    }

    fn grErrorSetCallback(session, callback: Option<ErrorCallback>) {
        session.error_callback = callback;
    }

    fn grSstSelect(_, board: i32) {
        if board != 0 {
            return Err(Error::Fatal("there is no such board"));
        }
    }

    // These drove the board's registers, its FIFO or its maker's logo, and mean nothing in software.
    fn grSplash(_, _x: f32, _y: f32, _width: f32, _height: f32, _frame: u32) {}
    fn grCheckForRoom(_, _bytes: i32) {}
    fn grSstConfigPipeline(_, _chip: i32, _register: i32, _value: u32) {}
    fn grSstVidMode(_, _board: u32, _timings: usize) {}
}

/// `grSstWinOpen`, for a version of Glide that has these `resolutions`. Closes any screen that is open, once the
/// arguments are known to be good.
pub fn open_screen(
    session: &mut Session,
    host_window: u32,
    mode: VideoMode,
    resolutions: &[[u32; 2]],
    color_format: u32,
    origin: u32,
) -> Result {
    let VideoMode { resolution, refresh, color_buffers, aux_buffers } = mode;
    if !(1..=3).contains(&color_buffers) || !(0..=1).contains(&aux_buffers) {
        return Err(Error::Invalid("there may be up to three colour buffers and one aux buffer"));
    }
    let color_format = decode(color_format)?;
    let origin = decode_origin(origin)?;
    let resolution = decode_resolution(resolutions, resolution)?;
    let hertz = REFRESH_RATES.get(refresh as usize).copied().unwrap_or(DEFAULT_REFRESH_RATE);

    session.close_screen();
    let window = open_window(session, host_window, resolution.unwrap_or(DEFAULT_RESOLUTION));
    let size = match (resolution, &window) {
        (Some(size), _) => size,
        (None, Some(window)) if host_window != NO_HOST_WINDOW => window.size().map(u32::from),
        (None, _) => DEFAULT_RESOLUTION,
    };
    // A program that asks for one colour buffer may still name the other.
    let buffers =
        BufferConfig { size, magnification: config::magnification(), color_buffers: color_buffers.max(2) as usize };
    let mut device = Device::with_buffers(buffers, config::threads(), Simd::Auto)
        .ok_or(Error::Invalid("the window is over 2,048 pixels a side"))?;
    device.state_mut().origin = origin;
    let monitor = Monitor::new(window, hertz, session.allows_vsync, session.frames_dumped);
    session.screen = Some(Box::new(Screen::new(device, monitor, color_format, aux_buffers == 1)));
    Ok(())
}

/// The width and height of a `GrScreenResolution_t`, or none if it is left to the window.
fn decode_resolution(resolutions: &[[u32; 2]], constant: u32) -> Result<Option<[u32; 2]>> {
    match resolutions.get(constant as usize) {
        Some(&size) => Ok(Some(size)),
        None if constant == ANY => Ok(None),
        None => Err(Error::Invalid("there is no such resolution")),
    }
}

/// The window for a screen of this size: in `host_window` if that is one, or else our own. None means headless.
fn open_window(session: &Session, host_window: u32, screen_size: [u32; 2]) -> Option<Window> {
    if !Window::has_display() {
        return None;
    }
    let [screen_width, _] = screen_size;
    let emulator_scale = session.window_width.map(|width| f64::from(width.get()) / f64::from(screen_width));
    let chosen_scale = config::window_scale().or(emulator_scale).filter(|scale| WINDOW_SCALES.contains(scale));
    let scale = chosen_scale.unwrap_or_else(|| config::magnification().into());
    let size = screen_size.map(|side| (f64::from(side) * scale).round() as u16);

    // Programs ported from Windows pass any number for the window.
    let window = Window::open(host_window, "Glide", size).or_else(|_| Window::open(NO_HOST_WINDOW, "Glide", size));
    window.inspect_err(|error| warn(&format!("running without a window: {error}"))).ok()
}
