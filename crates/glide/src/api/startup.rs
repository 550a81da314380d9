//! Starting and stopping: the library, the board and the screen.

use std::num::NonZero;
use std::ops::RangeInclusive;

use rastrum_platform::x11::Window;
use rastrum_raster::simd::Simd;
use rastrum_voodoo::Device;

use crate::config;
use crate::display::monitor::Monitor;
use crate::entry::exports;
use crate::error::{Error, Result, warn};
use crate::ffi::constants::{ANY, decode, decode_origin};
use crate::ffi::pointers::{CArray, non_null};
use crate::ffi::types::{ErrorCallback, GrBoardConfig, GrHwConfiguration, GrTmuConfig};
use crate::session::{Screen, Session};

const VERSION: &[u8] = b"2.46\0";

/// The width and height of each `GrScreenResolution_t`.
const RESOLUTIONS: [[u32; 2]; 16] = [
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
];
const DEFAULT_RESOLUTION: [u32; 2] = [640, 480];

/// The hertz of each `GrScreenRefresh_t`.
const REFRESH_RATES: [u32; 9] = [60, 70, 72, 75, 80, 90, 100, 85, 120];
const DEFAULT_REFRESH_RATE: u32 = 60;

/// How many times the screen's size a window may be.
const WINDOW_SCALES: RangeInclusive<f64> = 0.1..=8.0;
/// The X11 id that asks for a window of our own.
const NO_HOST_WINDOW: u32 = 0;

const GR_CONTROL_ACTIVATE: u32 = 1;
const GR_CONTROL_DEACTIVATE: u32 = 2;
/// The flag of `setConfig` by which an emulator asks that swaps never wait.
const CONFIG_NO_VSYNC: u32 = 0x40;

exports! {
    fn grGlideInit(session) {
        let screen = session.screen()?;
        screen.triangle_baseline = screen.device.statistics();
    }

    fn grGlideShutdown(session) {
        session.close_screen();
    }

    fn grGlideGetVersion(_, out: CArray<u8>) {
        out.slice_mut(VERSION.len())?.copy_from_slice(VERSION);
    }

    fn grErrorSetCallback(session, callback: Option<ErrorCallback>) {
        session.error_callback = callback;
    }

    /// Sets only the first field of a [`GrHwConfiguration`].
    fn grSstQueryBoards(_, board_count: Option<&mut u32>) -> i32 {
        *non_null(board_count)? = 1;
        1
    }

    fn grSstQueryHardware(_, out: Option<&mut GrHwConfiguration>) -> i32 {
        let out = non_null(out)?;
        *out = GrHwConfiguration { board_count: 1, ..GrHwConfiguration::default() };
        out.boards[0] = board_config();
        1
    }

    fn grSstSelect(_, board: i32) {
        if board != 0 {
            return Err(Error::Fatal("there is no such board"));
        }
    }

    /// Closes any screen that is open, once the arguments are known to be good.
    fn grSstWinOpen(
        session, host_window: u32, resolution: u32, refresh: u32, color_format: u32, origin: u32, color_buffers: i32,
        aux_buffers: i32,
    ) -> i32 {
        if !(1..=3).contains(&color_buffers) || !(0..=1).contains(&aux_buffers) {
            return Err(Error::Invalid("there may be up to three colour buffers and one aux buffer"));
        }
        let color_format = decode(color_format)?;
        let origin = decode_origin(origin)?;
        let resolution = decode_resolution(resolution)?;
        let hertz = REFRESH_RATES.get(refresh as usize).copied().unwrap_or(DEFAULT_REFRESH_RATE);

        session.close_screen();
        let window = open_window(session, host_window, resolution.unwrap_or(DEFAULT_RESOLUTION));
        let [width, height] = match (resolution, &window) {
            (Some(size), _) => size,
            (None, Some(window)) if host_window != NO_HOST_WINDOW => window.size().map(u32::from),
            (None, _) => DEFAULT_RESOLUTION,
        };
        let mut device = Device::on_processor(width, height, config::threads(), Simd::Auto)
            .ok_or(Error::Invalid("the window is over 2,048 pixels a side"))?;
        device.state_mut().origin = origin;
        let monitor = Monitor::new(window, hertz, session.allows_vsync);
        session.screen = Some(Box::new(Screen::new(device, monitor, color_format, aux_buffers == 1)));
        1
    }

    fn grSstWinClose(session) {
        session.close_screen();
    }

    fn grSstControl(session, request: u32) -> i32 {
        if let Ok(screen) = session.screen()
            && let Some(window) = screen.monitor.window()
            && matches!(request, GR_CONTROL_ACTIVATE | GR_CONTROL_DEACTIVATE)
        {
            // A lost window is reported at the next swap.
            let _ = window.set_visible(request == GR_CONTROL_ACTIVATE);
        }
        1
    }

    /// Not Glide's: emulators look for it in a Glide wrapper.
    fn setConfig(session, flags: u32, _magic: usize) {
        session.allows_vsync = flags & CONFIG_NO_VSYNC == 0;
    }

    /// Not Glide's: emulators look for it in a Glide wrapper.
    fn setConfigRes(session, width: i32, _unused: usize) {
        session.window_width = u32::try_from(width).ok().and_then(NonZero::new);
    }

    // These drove the board's registers, its FIFO or its maker's logo, and mean nothing in software.
    fn grGlideShamelessPlug(_, _on: i32) {}
    fn grSplash(_, _x: f32, _y: f32, _width: f32, _height: f32, _frame: u32) {}
    fn grCheckForRoom(_, _bytes: i32) {}
    fn grSstConfigPipeline(_, _chip: i32, _register: i32, _value: u32) {}
    fn grSstVidMode(_, _board: u32, _timings: usize) {}
}

/// A first Voodoo, without SLI.
fn board_config() -> GrBoardConfig {
    let tmu_count = config::tmu_count();
    let mut board = GrBoardConfig { frame_buffer_megabytes: 4, fbi_revision: 2, tmu_count, ..GrBoardConfig::default() };
    for tmu in &mut board.tmus[..tmu_count as usize] {
        *tmu = GrTmuConfig { revision: 1, megabytes: config::tmu_bytes() >> 20 };
    }
    board
}

/// The width and height of a `GrScreenResolution_t`, or none if it is left to the window.
fn decode_resolution(constant: u32) -> Result<Option<[u32; 2]>> {
    match RESOLUTIONS.get(constant as usize) {
        Some(&size) => Ok(Some(size)),
        None if constant == ANY => Ok(None),
        None => Err(Error::Invalid("there is no such resolution")),
    }
}

/// The window for a screen of this size: in `host_window` if that is one, or else our own. None means headless.
fn open_window(session: &Session, host_window: u32, screen_size: [u32; 2]) -> Option<Window> {
    if !config::has_display() {
        return None;
    }
    let [screen_width, _] = screen_size;
    let emulator_scale = session.window_width.map(|width| f64::from(width.get()) / f64::from(screen_width));
    let scale = config::window_scale().or(emulator_scale).filter(|scale| WINDOW_SCALES.contains(scale)).unwrap_or(1.0);
    let size = screen_size.map(|side| (f64::from(side) * scale).round() as u16);

    // Programs ported from Windows pass any number for the window.
    let window = Window::open(host_window, "Glide", size).or_else(|_| Window::open(NO_HOST_WINDOW, "Glide", size));
    window.inspect_err(|error| warn(&format!("running without a window: {error}"))).ok()
}
