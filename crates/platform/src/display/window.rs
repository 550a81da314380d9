//! A window, through winit and softbuffer.

use std::io;
use std::num::NonZero;
use std::rc::Rc;
use std::time::Duration;

use softbuffer::{Context, Surface};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{self, KeyCode, NamedKey, PhysicalKey};
use winit::platform::pump_events::{EventLoopExtPumpEvents, PumpStatus};
use winit::window::{self, WindowAttributes, WindowId};

use super::{Button, Display, Event, Key};

const PIXELS_A_NOTCH: f64 = 40.0;

pub(super) struct Window {
    surface: Surface<Rc<window::Window>, Rc<window::Window>>,
    interval: Duration,
    handler: Handler,
    event_loop: EventLoop<()>,
}

#[derive(Default)]
struct Handler {
    /// A window can be made only from inside the event loop.
    wanted: Option<WindowAttributes>,
    made: Option<io::Result<window::Window>>,
    events: Vec<Event>,
    /// What each key that is down meant when it was pressed, since Shift may change that before it is released.
    meanings: Vec<(PhysicalKey, Key)>,
}

fn failure(error: impl ToString) -> io::Error {
    // The libraries' messages begin with a place in their own source.
    let message = error.to_string();
    io::Error::other(
        message.rsplit_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&*message, |it| it.1),
    )
}

impl Window {
    pub fn open(title: &str, [width, height]: [u32; 2]) -> io::Result<Self> {
        let mut event_loop = EventLoop::new().map_err(failure)?;
        let wanted = WindowAttributes::default().with_title(title).with_inner_size(LogicalSize::new(width, height));
        let mut handler = Handler { wanted: Some(wanted), ..Handler::default() };
        event_loop.pump_app_events(Some(Duration::ZERO), &mut handler);
        let window = Rc::new(handler.made.take().ok_or_else(|| failure("the window system did not start"))??);

        let monitor = window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        let interval = Duration::from_secs(1000) / monitor.filter(|&rate| rate >= 20_000).unwrap_or(60_000);
        let context = Context::new(Rc::clone(&window)).map_err(failure)?;
        Ok(Self { surface: Surface::new(&context, window).map_err(failure)?, interval, handler, event_loop })
    }
}

impl Display for Window {
    fn size(&self) -> [u32; 2] {
        let size = self.surface.window().inner_size();
        [size.width.max(1), size.height.max(1)]
    }

    fn frame_interval(&self) -> Duration {
        self.interval
    }

    fn wait(&mut self, timeout: Duration, events: &mut Vec<Event>) -> io::Result<()> {
        if let PumpStatus::Exit(_) = self.event_loop.pump_app_events(Some(timeout), &mut self.handler) {
            events.push(Event::Closed);
        }
        events.append(&mut self.handler.events);
        Ok(())
    }

    fn present(&mut self, pixels: &[[u8; 4]], width: u32, _: &[String]) -> io::Result<()> {
        let Some((width, height)) = NonZero::new(width).zip(NonZero::new(pixels.len() as u32 / width.max(1))) else {
            return Ok(());
        };
        self.surface.resize(width, height).map_err(failure)?;
        let mut buffer = self.surface.buffer_mut().map_err(failure)?;
        buffer.iter_mut().zip(pixels).for_each(|(shown, &pixel)| *shown = u32::from_be_bytes(pixel) >> 8);
        buffer.present().map_err(failure)
    }

    fn set_title(&mut self, title: &str) {
        self.surface.window().set_title(title);
    }
}

impl ApplicationHandler for Handler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.made = self.wanted.take().map(|wanted| event_loop.create_window(wanted).map_err(failure));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let event = match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => Event::Closed,
            WindowEvent::Resized(_) | WindowEvent::RedrawRequested => Event::Exposed,
            WindowEvent::Focused(false) => Event::FocusLost,
            WindowEvent::DroppedFile(path) => Event::Dropped(path),
            WindowEvent::CursorMoved { position, .. } => Event::Pointer([position.x, position.y]),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, notches), .. } => {
                Event::Wheel(notches.into())
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(way), .. } => {
                Event::Wheel(way.y / PIXELS_A_NOTCH)
            }
            WindowEvent::MouseInput { button, state, .. } => match button {
                MouseButton::Left => Event::Button(Button::Left, state.is_pressed()),
                MouseButton::Middle => Event::Button(Button::Middle, state.is_pressed()),
                MouseButton::Right => Event::Button(Button::Right, state.is_pressed()),
                _ => return,
            },
            WindowEvent::KeyboardInput { event, .. } if !event.repeat => self.key_event(&event),
            _ => return,
        };
        self.events.push(event);
    }
}

impl Handler {
    fn key_event(&mut self, event: &KeyEvent) -> Event {
        let pressed_as = self.meanings.iter().position(|(physical, _)| *physical == event.physical_key);
        let pressed_as = pressed_as.map(|at| self.meanings.swap_remove(at).1);
        if !event.state.is_pressed() {
            return Event::Released(pressed_as.unwrap_or_else(|| meaning(event)));
        }
        self.meanings.push((event.physical_key, meaning(event)));
        Event::Pressed(meaning(event))
    }
}

fn meaning(event: &KeyEvent) -> Key {
    use KeyCode::{Numpad0, Numpad1, Numpad2, Numpad3, Numpad4, Numpad5, Numpad6, Numpad7, Numpad8, Numpad9};
    // The number pad gives digits whatever Num Lock says.
    let pad = [Numpad0, Numpad1, Numpad2, Numpad3, Numpad4, Numpad5, Numpad6, Numpad7, Numpad8, Numpad9];
    if let Some((_, digit)) = pad.into_iter().zip('0'..).find(|(code, _)| event.physical_key == *code) {
        return Key::Character(digit);
    }
    let is_right = event.location == keyboard::KeyLocation::Right;
    match &event.logical_key {
        keyboard::Key::Character(text) => {
            text.chars().next().map_or(Key::Unknown, |c| Key::Character(c.to_ascii_lowercase()))
        }
        keyboard::Key::Named(name) => match name {
            NamedKey::Space => Key::Character(' '),
            NamedKey::ArrowLeft => Key::Left,
            NamedKey::ArrowRight => Key::Right,
            NamedKey::ArrowUp => Key::Up,
            NamedKey::ArrowDown => Key::Down,
            NamedKey::PageUp => Key::PageUp,
            NamedKey::PageDown => Key::PageDown,
            NamedKey::Enter => Key::Enter,
            NamedKey::Tab => Key::Tab,
            NamedKey::Escape => Key::Escape,
            NamedKey::Control if !is_right => Key::LeftControl,
            NamedKey::Shift if is_right => Key::RightShift,
            NamedKey::Shift => Key::LeftShift,
            _ => Key::Unknown,
        },
        _ => Key::Unknown,
    }
}
