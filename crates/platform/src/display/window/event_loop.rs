//! Lends out winit's event loop, which a process may try to create only once, so that a second window can follow the
//! first.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::OnceLock;
use std::time::Duration;

use winit::application::ApplicationHandler;
use winit::error::EventLoopError;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::{EventLoopExtPumpEvents, PumpStatus};
use winit::window::WindowId;

thread_local! {
    /// The loop between two windows. It is never dropped, since the window system may be gone when the thread ends.
    static SPARE: Cell<Option<ManuallyDrop<EventLoop<()>>>> = const { Cell::new(None) };
}

/// Why the one attempt to create the loop failed.
static FAILURE: OnceLock<String> = OnceLock::new();

/// The event loop, until this is dropped.
pub struct Lease(Option<EventLoop<()>>);

impl Lease {
    /// Takes the loop, or says why there is none to take.
    pub fn take() -> Result<Self, String> {
        if let Some(event_loop) = SPARE.take() {
            return Ok(Self(Some(ManuallyDrop::into_inner(event_loop))));
        }
        match create() {
            Ok(event_loop) => Ok(Self(Some(event_loop))),
            Err(EventLoopError::RecreationAttempt) => Err(FAILURE
                .get()
                .map_or("a program has one window at a time, all on one thread", String::as_str)
                .into()),
            Err(error) => Err(FAILURE.get_or_init(|| error.to_string()).clone()),
        }
    }

    /// Runs the loop until it has had events or `timeout` has passed. Returns false if it has ended for good.
    pub fn pump(&mut self, timeout: Duration, handler: &mut impl ApplicationHandler) -> bool {
        let status = self.0.as_mut().map(|event_loop| event_loop.pump_app_events(Some(timeout), handler));
        if !matches!(status, Some(PumpStatus::Continue)) {
            // A broken connection is of no use to a later window, and cannot be closed cleanly.
            std::mem::forget(self.0.take());
        }
        self.0.is_some()
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // A window that has been dropped stays on the desktop until the loop has run once more.
        self.pump(Duration::ZERO, &mut IgnoreEvents);
        SPARE.set(self.0.take().map(ManuallyDrop::new));
    }
}

/// Creates the loop on this thread. Unless told otherwise, winit panics on any but the main one.
fn create() -> Result<EventLoop<()>, EventLoopError> {
    let mut builder = EventLoop::builder();
    // Wayland shares X11's setting.
    #[cfg(all(unix, not(target_vendor = "apple"), not(target_os = "android")))]
    winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(&mut builder, true);
    #[cfg(windows)]
    winit::platform::windows::EventLoopBuilderExtWindows::with_any_thread(&mut builder, true);
    builder.build()
}

struct IgnoreEvents;

impl ApplicationHandler for IgnoreEvents {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
}
