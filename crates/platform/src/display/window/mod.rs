//! A window as a display: winit opens it and reports input, and softbuffer shows the pixels.
//!
//! The caller keeps its own loop, so winit's is pumped rather than run.

mod event_loop;
mod keyboard;

use std::io;
use std::num::NonZero;
use std::rc::Rc;
use std::time::Duration;

use softbuffer::{Context, Surface};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window as WinitWindow, WindowAttributes, WindowId};

use super::backend::Display;
use super::input::{Button, Event};
use event_loop::Lease;
use keyboard::Keyboard;

/// How far a touchpad scrolls for one notch of a wheel.
const PIXELS_PER_NOTCH: f64 = 40.0;
/// The refresh rate to assume if the monitor reports none, or one under `MIN_REFRESH_MILLIHERTZ`.
const DEFAULT_REFRESH_MILLIHERTZ: u32 = 60_000;
const MIN_REFRESH_MILLIHERTZ: u32 = 20_000;
/// The longest side that a picture can have. A larger window is left partly bare.
const MAX_SIDE: u32 = 16_384;

pub struct Window {
    surface: Surface<Rc<WinitWindow>, Rc<WinitWindow>>,
    frame_interval: Duration,
    handler: Handler,
    /// Last, so that it is dropped after the window.
    event_loop: Lease,
}

impl Window {
    /// Opens a window whose `size` is in logical pixels.
    pub fn open(title: &str, size: [u32; 2]) -> io::Result<Self> {
        let [width, height] = size;
        let attributes = WindowAttributes::default().with_title(title).with_inner_size(LogicalSize::new(width, height));
        let mut handler = Handler { window_request: Some(attributes), ..Handler::default() };
        let mut event_loop = Lease::take().map_err(io_error)?;
        event_loop.pump(Duration::ZERO, &mut handler);
        let created = handler.created_window.take().ok_or_else(|| io_error("the window system did not start"))?;
        let window = Rc::new(created?);
        handler.window_id = Some(window.id());

        let frame_interval = refresh_interval(&window);
        let context = Context::new(Rc::clone(&window)).map_err(io_error)?;
        let surface = Surface::new(&context, window).map_err(io_error)?;
        Ok(Self { surface, frame_interval, handler, event_loop })
    }
}

fn refresh_interval(window: &WinitWindow) -> Duration {
    let reported = window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
    let millihertz = reported.filter(|&rate| rate >= MIN_REFRESH_MILLIHERTZ).unwrap_or(DEFAULT_REFRESH_MILLIHERTZ);
    Duration::from_secs(1000) / millihertz
}

/// Wraps an error of winit or softbuffer, without the `file.rs:line: ` of their own source that it may begin with.
fn io_error(error: impl ToString) -> io::Error {
    let message = error.to_string();
    if let Some((_file, rest)) = message.rsplit_once(".rs:")
        && let Some((_line, cause)) = rest.split_once(": ")
    {
        return io::Error::other(cause);
    }
    io::Error::other(message)
}

impl Display for Window {
    fn size(&self) -> [u32; 2] {
        let size = self.surface.window().inner_size();
        [size.width, size.height].map(|side| side.clamp(1, MAX_SIDE))
    }

    fn frame_interval(&self) -> Duration {
        self.frame_interval
    }

    fn wait(&mut self, timeout: Duration, events: &mut Vec<Event>) -> io::Result<()> {
        if !self.event_loop.pump(timeout, &mut self.handler) {
            return Err(io::Error::other("the display has gone away"));
        }
        events.append(&mut self.handler.events);
        Ok(())
    }

    fn present(&mut self, pixels: &[[u8; 4]], width: u32, _lines: &[String]) -> io::Result<()> {
        let Some(width) = NonZero::new(width) else { return Ok(()) };
        let Some(height) = NonZero::new(pixels.len() as u32 / width) else { return Ok(()) };
        self.surface.resize(width, height).map_err(io_error)?;
        let mut buffer = self.surface.buffer_mut().map_err(io_error)?;
        for (target, &rgba) in buffer.iter_mut().zip(pixels) {
            // softbuffer takes 0x00RRGGBB.
            *target = u32::from_be_bytes(rgba) >> 8;
        }
        buffer.present().map_err(io_error)
    }

    fn set_title(&mut self, title: &str) {
        self.surface.window().set_title(title);
    }
}

/// Receives winit's callbacks while its loop is pumped.
#[derive(Default)]
struct Handler {
    /// winit creates windows only inside its loop, so the request waits here, and the result in `created_window`.
    window_request: Option<WindowAttributes>,
    created_window: Option<io::Result<WinitWindow>>,
    /// Tells this window's events from the last ones of an earlier window.
    window_id: Option<WindowId>,
    keyboard: Keyboard,
    /// Events that the caller has not yet collected.
    events: Vec<Event>,
}

impl ApplicationHandler for Handler {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    // This ends every run of the loop, whereas only the first resumes it.
    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(attributes) = self.window_request.take() {
            self.created_window = Some(event_loop.create_window(attributes).map_err(io_error));
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        if self.window_id == Some(id)
            && let Some(event) = self.translate(event)
        {
            self.events.push(event);
        }
    }
}

impl Handler {
    /// Our event for one of winit's, if we have a use for it.
    fn translate(&mut self, event: WindowEvent) -> Option<Event> {
        Some(match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => Event::Closed,
            WindowEvent::Resized(_) | WindowEvent::RedrawRequested => Event::Exposed,
            WindowEvent::Focused(false) => Event::FocusLost,
            WindowEvent::DroppedFile(path) => Event::Dropped(path),
            WindowEvent::CursorMoved { position, .. } => Event::Pointer([position.x, position.y]),
            WindowEvent::MouseWheel { delta, .. } => Event::Wheel(wheel_notches(delta)),
            WindowEvent::MouseInput { button, state, .. } => {
                Event::Button(translate_button(button)?, state.is_pressed())
            }
            WindowEvent::KeyboardInput { event, .. } if !event.repeat => self.keyboard.translate(&event),
            _ => return None,
        })
    }
}

fn wheel_notches(delta: MouseScrollDelta) -> f64 {
    match delta {
        MouseScrollDelta::LineDelta(_, notches) => notches.into(),
        MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
    }
}

fn translate_button(button: MouseButton) -> Option<Button> {
    match button {
        MouseButton::Left => Some(Button::Left),
        MouseButton::Middle => Some(Button::Middle),
        MouseButton::Right => Some(Button::Right),
        _ => None,
    }
}
