//! All that Glide remembers between calls. Its functions take no context, so there is one session, behind one lock.

use std::any::Any;
use std::num::NonZero;
use std::sync::Mutex;

use rastrum_voodoo::lfb::Area;
use rastrum_voodoo::{Camera, Device, State, Statistics, Tmu};

use crate::config;
use crate::display::monitor::Monitor;
use crate::display::ticker::Ticker;
use crate::error::{Error, Result};
use crate::ffi::constants::ColorFormat;
use crate::ffi::system::interrupt_program;
use crate::ffi::types::ErrorCallback;
use crate::lfb::format::WriteSettings;
use crate::lfb::locks::{LockKind, Locks};

/// Glide has names for three TMUs, whatever the board has.
const NAMED_TMUS: u32 = 3;

pub static SESSION: Mutex<Session> = Mutex::new(Session {
    error_callback: None,
    screen: None,
    camera: None,
    allows_vsync: true,
    window_width: None,
    frames_dumped: 0,
});

pub struct Session {
    pub error_callback: Option<ErrorCallback>,
    pub screen: Option<Box<Screen>>,
    /// The camera of the `Grl` helpers. None stands for the default.
    pub camera: Option<Camera>,
    /// False if an emulator has asked that swaps never wait.
    pub allows_vsync: bool,
    /// The width that an emulator has asked the window to have.
    pub window_width: Option<NonZero<u32>>,
    /// How many frames were dumped from the screens that have been closed.
    pub frames_dumped: u64,
}

/// What lasts from `grSstWinOpen` to `grSstWinClose`.
pub struct Screen {
    pub device: Device,
    pub monitor: Monitor,
    /// None without a window.
    ticker: Option<Ticker>,

    /// How the program packs the colours that it passes as arguments.
    pub color_format: ColorFormat,
    /// Whether the program asked for an aux buffer. The device always has one.
    pub has_aux: bool,
    pub tmu_count: u32,

    pub lfb_settings: WriteSettings,
    pub lfb_locks: Locks,
    /// What one library alone keeps for as long as the screen is open.
    attachment: Option<Box<dyn Any + Send>>,

    /// The device's counts when the pixel statistics were last reset.
    pub pixel_baseline: Statistics,
    /// The device's counts when the triangle statistics were last reset.
    pub triangle_baseline: Statistics,
}

impl Screen {
    pub fn new(device: Device, monitor: Monitor, color_format: ColorFormat, has_aux: bool) -> Self {
        Self {
            device,
            ticker: monitor.window().and_then(|_| Ticker::start(tend_window)),
            monitor,
            color_format,
            has_aux,
            tmu_count: config::tmu_count(),
            lfb_settings: WriteSettings::default(),
            lfb_locks: Locks::default(),
            attachment: None,
            pixel_baseline: Statistics::default(),
            triangle_baseline: Statistics::default(),
        }
    }

    /// What the library has attached to this screen, which starts as the default. A library attaches only one type.
    pub fn attachment<T: Any + Default + Send>(&mut self) -> &mut T {
        let attachment = self.attachment.get_or_insert_with(|| Box::new(T::default()));
        attachment.downcast_mut().expect("a library attaches only one type")
    }

    /// Finishes all that the program has asked for: its stores under a lock, and its primitives.
    pub fn finish(&mut self) {
        self.take_stores();
        self.device.finish();
    }

    /// Passes on all that the program has stored under a lock.
    pub fn take_stores(&mut self) {
        let screen = Area::whole(self.device.size());
        self.lfb_locks.take_stores(&mut self.device, screen);
        self.note_stores();
    }

    /// Tells the monitor that a buffer under a write lock may have changed.
    fn note_stores(&mut self) {
        if let Some(buffer) = self.lfb_locks.locked_buffer(LockKind::Write) {
            self.monitor.note_drawing(buffer);
        }
    }
}

/// Each accessor fails with [`Error::Ignored`] while no screen is open.
impl Session {
    pub fn screen(&mut self) -> Result<&mut Screen> {
        self.screen.as_deref_mut().ok_or(Error::Ignored)
    }

    pub fn device(&mut self) -> Result<&mut Device> {
        Ok(&mut self.screen()?.device)
    }

    /// The device, for a call that draws: the monitor learns if the front buffer is about to change.
    #[inline]
    pub fn device_for_drawing(&mut self) -> Result<&mut Device> {
        let screen = self.screen()?;
        screen.monitor.note_drawing(screen.device.state().target);
        Ok(&mut screen.device)
    }

    /// The drawing state, to change.
    pub fn state(&mut self) -> Result<&mut State> {
        Ok(self.device()?.state_mut())
    }

    /// The index of the TMU that a `GrChipID_t` names, if the board has it.
    pub fn tmu_index(&mut self, chip: u32) -> Result<usize> {
        if chip < self.screen()?.tmu_count {
            Ok(chip as usize)
        } else if chip < NAMED_TMUS {
            // Programs set up more TMUs than the board may have, and 3dfx's library lets them.
            Err(Error::Ignored)
        } else {
            Err(Error::Invalid("there is no such TMU"))
        }
    }

    /// The state of the TMU that a `GrChipID_t` names, to change.
    pub fn tmu(&mut self, chip: u32) -> Result<&mut Tmu> {
        let index = self.tmu_index(chip)?;
        Ok(&mut self.state()?.tmus[index])
    }

    /// Ends any call. Under a lock, the program may touch the frame buffer as soon as it returns.
    #[inline]
    pub fn end_call(&mut self) {
        if let Some(screen) = &mut self.screen
            && screen.lfb_locks.is_any_held()
        {
            screen.lfb_locks.settle(&mut screen.device);
        }
    }

    /// Closes the screen, if one is open, and ends all the library's threads.
    pub fn close_screen(&mut self) {
        let Some(mut screen) = self.screen.take() else { return };
        screen.finish();
        screen.monitor.dump_last_frame(&mut screen.device);
        self.frames_dumped = screen.monitor.frames_dumped();
        if let Some(ticker) = screen.ticker.take() {
            ticker.stop();
        }
    }
}

/// One tick of the window's thread. It never waits for the lock, so whoever holds that can join the thread.
fn tend_window() {
    let Ok(mut session) = SESSION.try_lock() else { return };
    let Ok(screen) = session.screen() else { return };
    screen.note_stores();
    let is_closed = screen.monitor.poll(&mut screen.device);
    // The program's signal handler may well call Glide.
    drop(session);
    if is_closed {
        interrupt_program();
    }
}
