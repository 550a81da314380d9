//! All that Glide remembers between calls.

use std::str::FromStr;

use rastrum_voodoo::{Buffer, Camera, Device, State, Statistics, TMU_BYTES, Tmu};

use crate::boundary::{Callback, Fault, Outcome};
use crate::codes::Order;
use crate::frame_buffer::FrameBuffer;
use crate::handles::Handles;
use crate::output::Output;

pub struct Session {
    pub callback: Option<Callback>,
    pub screen: Option<Box<Screen>>,
    pub camera: Option<Camera>,
    /// What a host has asked for: no wait for the refresh, and a width other than 0.
    pub is_hurried: bool,
    pub window_width: u32,
}

/// What lasts from opening a screen to closing it.
pub struct Screen {
    pub device: Device,
    pub output: Output,
    pub frame_buffer: FrameBuffer,
    pub handles: Handles,
    pub order: Order,
    pub has_aux: bool,
    pub tmus: u32,
    /// The counts when those of pixels, and those of triangles, were last reset.
    pub zeroes: [Statistics; 2],
}

impl Session {
    pub const fn new() -> Self {
        Self { callback: None, screen: None, camera: None, is_hurried: false, window_width: 0 }
    }

    pub fn screen(&mut self) -> Outcome<&mut Screen> {
        self.screen.as_deref_mut().ok_or(Fault::Ignored)
    }

    pub fn device(&mut self) -> Outcome<&mut Device> {
        Ok(&mut self.screen()?.device)
    }

    /// The device, for a call that draws.
    #[inline]
    pub fn canvas(&mut self) -> Outcome<&mut Device> {
        let screen = self.screen()?;
        screen.output.is_stale |= screen.device.state().target == Buffer::Front;
        Ok(&mut screen.device)
    }

    pub fn state(&mut self) -> Outcome<&mut State> {
        Ok(self.device()?.state_mut())
    }

    /// The number of a texture unit that the board has.
    pub fn unit(&mut self, tmu: u32) -> Outcome<usize> {
        // Programs set up both units whatever the board, and the real library lets them.
        if tmu < self.screen()?.tmus {
            Ok(tmu as usize)
        } else if tmu < 3 {
            Err(Fault::Ignored)
        } else {
            Err(Fault::Wrong("there is no such TMU"))
        }
    }

    pub fn tmu(&mut self, tmu: u32) -> Outcome<&mut Tmu> {
        let unit = self.unit(tmu)?;
        Ok(&mut self.state()?.tmus[unit])
    }

    pub fn close(&mut self) {
        if let Some(mut screen) = self.screen.take() {
            screen.output.finish(&mut screen.device);
        }
    }
}

/// The value of the environment variable `RASTRUM_GLIDE_` + `name`.
pub fn setting<T: FromStr>(name: &str) -> Option<T> {
    std::env::var(format!("RASTRUM_GLIDE_{name}")).ok()?.trim().parse().ok()
}

pub fn tmu_count() -> u32 {
    setting("TMUS").unwrap_or(2).clamp(1, 2)
}

/// The memory that each unit admits to.
pub fn tmu_bytes() -> u32 {
    if setting("TMU_MB") == Some(2) { TMU_BYTES / 2 } else { TMU_BYTES }
}
