//! The frame loop and the showing of pictures, the same for a window, a terminal and a script.

use std::time::Duration;
use std::{fmt, io};

use rastrum_platform::display::{self, Display, Event};

use super::caption;
use super::fit::{Fit, Placement};
use super::headless::Headless;
use super::input::Input;
use super::pacer::Pacer;
use super::script::Script;
use crate::error::{Error, ErrorKind, Result};
use crate::picture::{Picture, check_pixel_count, check_size};

/// Holds the text of a [`Script`], which makes every screen headless.
const SCRIPT_VARIABLE: &str = "RASTRUM_SCRIPT";
/// The longest idle wait, which keeps deadlines within what the clock can hold.
const MAX_IDLE_SECONDS: f64 = 86_400.0;

/// Where a game is shown and played: a window, the terminal, or nowhere, following a [`Script`].
///
/// Dropping it closes the window, or restores the terminal. A program has one window or terminal open at a time, and
/// opens every window on the same thread, which on macOS is the main one.
///
/// ```
/// use rastrum::game::{Screen, Script};
/// use rastrum::{Model, Renderer, Settings};
///
/// let model = Model::open("samples/rastrum.obj")?;
/// let mut renderer = Renderer::new()?;
/// // Without `headless`, this opens a window.
/// let mut screen = Screen::options().title("Logo").size(640, 400).headless(Script::new(3)).open()?;
/// while screen.next_frame()?.is_some() {
///     screen.show(&renderer.render(&model, &Settings::new().size(320, 200))?)?;
/// }
/// assert_eq!(screen.screenshot()?.width(), 640);
/// # Ok::<(), rastrum::Error>(())
/// ```
pub struct Screen {
    backend: Backend,
    is_closed: bool,
    input: Input,
    /// The coming frame's events, kept for their allocation.
    events: Vec<Event>,
    fit: Fit,
    caption: Vec<String>,
    /// Where the latest picture lies.
    placement: Placement,
    /// The latest picture as it was presented: fitted to the screen, and with its caption. Empty before the first.
    pixels: Vec<[u8; 4]>,
}

enum Backend {
    Live { display: Box<dyn Display>, pacer: Pacer },
    Headless(Headless),
}

/// How to open a [`Screen`], from [`Screen::options`].
#[derive(Clone, Debug)]
pub struct ScreenOptions {
    title: String,
    size: [u32; 2],
    wants_terminal: bool,
    script: Option<Script>,
}

impl Default for ScreenOptions {
    fn default() -> Self {
        Self { title: "rastrum".into(), size: [960, 720], wants_terminal: false, script: None }
    }
}

impl ScreenOptions {
    /// The window's title.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// The size of a window or of a headless screen; 960x720 by default. A desktop that enlarges its windows enlarges
    /// this one, and a terminal keeps its own size, so see [`Screen::size`].
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: [width, height], ..self }
    }

    /// Whether to use the terminal even where there could be a window.
    pub fn terminal(self, wants_terminal: bool) -> Self {
        Self { wants_terminal, ..self }
    }

    /// Opens nothing, and follows `script` instead of a user and a clock.
    pub fn headless(self, script: Script) -> Self {
        Self { script: Some(script), ..self }
    }

    /// Opens the screen. It is headless if it was given a script, or else if `RASTRUM_SCRIPT` holds [one](Script).
    ///
    /// With no script, no display and no terminal, the error is of [`ErrorKind::Output`].
    pub fn open(&self) -> Result<Screen> {
        let [width, height] = self.size;
        check_size(width, height)?;
        let script = match &self.script {
            Some(script) => Some(script.clone()),
            None => script_from_environment()?,
        };
        let backend = match script {
            Some(script) => Backend::Headless(Headless::new(script, self.size)?),
            None => Backend::Live { display: self.open_display()?, pacer: Pacer::default() },
        };
        let size = backend.size().map(|side| side as usize);
        Ok(Screen {
            backend,
            is_closed: false,
            input: Input::default(),
            events: Vec::new(),
            fit: Fit::default(),
            caption: Vec::new(),
            placement: Placement::new(Fit::Stretch, size, size),
            pixels: Vec::new(),
        })
    }

    fn open_display(&self) -> Result<Box<dyn Display>> {
        let opened = if self.wants_terminal { display::open_terminal() } else { display::open(&self.title, self.size) };
        opened.map_err(|error| Error::new(ErrorKind::Output, error))
    }
}

fn script_from_environment() -> Result<Option<Script>> {
    let Some(text) = std::env::var_os(SCRIPT_VARIABLE).filter(|text| !text.is_empty()) else { return Ok(None) };
    let explain = |error| Error::usage(format_args!("{SCRIPT_VARIABLE}: {error}"));
    text.to_string_lossy().parse().map(Some).map_err(explain)
}

impl Backend {
    fn size(&self) -> [u32; 2] {
        match self {
            Self::Live { display, .. } => display.size(),
            Self::Headless(headless) => headless.size,
        }
    }
}

impl Screen {
    /// Opens a window of this size, or takes over the terminal where there is no display. See [`ScreenOptions::open`].
    pub fn open(title: &str, width: u32, height: u32) -> Result<Self> {
        Self::options().title(title).size(width, height).open()
    }

    /// For asking for the terminal, or for a headless screen.
    pub fn options() -> ScreenOptions {
        ScreenOptions::default()
    }

    /// The width and height in pixels, which the user may change at any time. Neither is zero.
    pub fn size(&self) -> [u32; 2] {
        self.backend.size()
    }

    /// Whether it is a terminal, which may have as few as 80x48 pixels. A [caption](Self::set_caption) is legible there.
    pub fn is_terminal(&self) -> bool {
        matches!(&self.backend, Backend::Live { display, .. } if display.has_text())
    }

    /// The seconds between frames when the game keeps up: the monitor's, a thirtieth in a terminal, or a script's step.
    pub fn frame_interval(&self) -> f64 {
        match &self.backend {
            Backend::Live { display, .. } => display.frame_interval().as_secs_f64(),
            Backend::Headless(headless) => headless.step(),
        }
    }

    /// Sleeps until the next frame is due, updates the [`input`](Self::input), and returns the seconds since the last
    /// frame: 0 for the first, but always the step of a script.
    ///
    /// It returns `None` from the moment that the screen is closed: by its window's button, by Ctrl-C or a signal in a
    /// terminal, by the end of its script, or by [`close`](Self::close). Escape is a key like any other.
    pub fn next_frame(&mut self) -> Result<Option<f64>> {
        self.next_frame_on_event(0.0)
    }

    /// Like [`next_frame`](Self::next_frame), but sleeps on until something happens, for at most `max_seconds`. A
    /// program whose picture is still saves power this way.
    pub fn next_frame_on_event(&mut self, max_seconds: f64) -> Result<Option<f64>> {
        if max_seconds.is_nan() || max_seconds < 0.0 {
            return Err(Error::usage(format_args!("cannot wait for {max_seconds} seconds")));
        }
        self.end_frame()?;
        if self.is_closed {
            return Ok(None);
        }
        let seconds = match &mut self.backend {
            Backend::Live { display, pacer } => {
                let max_idle = Duration::from_secs_f64(max_seconds.min(MAX_IDLE_SECONDS));
                pacer.wait(display.as_mut(), max_idle, &mut self.events).map_err(display_failure)?
            }
            Backend::Headless(headless) => {
                headless.begin_frame(&mut self.events);
                headless.step()
            }
        };
        self.is_closed = self.events.contains(&Event::Closed);
        self.input.start_frame(&mut self.events, self.placement);
        Ok((!self.is_closed).then_some(seconds))
    }

    /// The keys and the mouse in this frame.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// Shows a picture of any size, scaled with sharp pixels as [`set_fit`](Self::set_fit) says. Alpha is ignored.
    pub fn show(&mut self, picture: &Picture) -> Result<()> {
        self.show_pixels(picture.width(), picture.height(), picture.pixels())
    }

    /// Like [`show`](Self::show), for `width` times `height` pixels in a buffer, top row first.
    pub fn show_pixels(&mut self, width: u32, height: u32, pixels: &[[u8; 4]]) -> Result<()> {
        check_pixel_count(width, height, pixels.len())?;
        let screen_size = self.size().map(|side| side as usize);
        let [screen_width, _] = screen_size;
        self.placement = Placement::new(self.fit, [width as usize, height as usize], screen_size);
        self.placement.scale(pixels, &mut self.pixels);
        if !self.is_terminal() {
            caption::draw(&mut self.pixels, screen_width, &self.caption);
        }
        if let Backend::Live { display, .. } = &mut self.backend {
            display.present(&self.pixels, screen_width as u32, &self.caption).map_err(display_failure)?;
        }
        Ok(())
    }

    /// Sets how the following pictures are scaled. At first they keep their shape.
    pub fn set_fit(&mut self, fit: Fit) {
        self.fit = fit;
    }

    /// Sets lines of text to lie over the top left of the following pictures; `""` removes them.
    ///
    /// A terminal writes them in its own letters, so they can be read where text drawn into the picture cannot.
    pub fn set_caption(&mut self, text: &str) {
        self.caption.clear();
        self.caption.extend(text.lines().map(String::from));
    }

    /// Sets the window's title, if there is a window.
    pub fn set_title(&mut self, title: &str) {
        if let Backend::Live { display, .. } = &mut self.backend {
            display.set_title(title);
        }
    }

    /// Converts a position in the screen's pixels, as in [`Event::Pointer`], to those of the picture last shown.
    pub fn to_picture(&self, position: [f64; 2]) -> [f64; 2] {
        self.placement.to_picture(position)
    }

    /// What was last shown, at the screen's size. It is black before the first picture.
    pub fn screenshot(&self) -> Result<Picture> {
        let [width, height] = self.placement.screen_size();
        Picture::from_fn(width as u32, height as u32, |x, y| {
            let shown = self.pixels.get(y as usize * width + x as usize);
            let [red, green, blue, _] = shown.copied().unwrap_or_default();
            [red, green, blue, u8::MAX]
        })
    }

    /// Ends the frame loop: [`next_frame`](Self::next_frame) returns `None` from now on.
    pub fn close(&mut self) {
        self.is_closed = true;
    }

    /// Saves the frame that is over, if a script asks for that.
    fn end_frame(&mut self) -> Result<()> {
        if let Backend::Headless(headless) = &mut self.backend
            && let Some(path) = headless.end_frame(self.is_closed)
        {
            self.screenshot()?.save(path)?;
        }
        Ok(())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // A game that breaks out of its loop has its last frame saved here, where no error can be returned.
        self.close();
        if let Err(error) = self.end_frame() {
            eprintln!("warning: {error}");
        }
    }
}

impl fmt::Debug for Screen {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Screen").field("size", &self.size()).field("is_closed", &self.is_closed).finish_non_exhaustive()
    }
}

fn display_failure(error: io::Error) -> Error {
    Error::new(ErrorKind::Output, format_args!("the screen has failed: {error}"))
}
