//! A terminal as a display.

mod graphics;
mod reports;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcgetwinsize, tcsetattr};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::{Display, Event, Key};
use graphics::Graphics;
use reports::Report;

/// The other screen, no cursor, no wrapping, and every motion of the mouse in its decimal form.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?1003h\x1b[?1006h";
/// It begins by ending any picture that was cut short.
const LEAVE: &str = "\x1b\\\x1b[0m\x1b[?1006l\x1b[?1003l\x1b[?7h\x1b[?25h\x1b[?1049l";
/// Asks for kitty graphics and the size of a cell, then for what every terminal answers: its attributes.
const QUESTIONS: &str = "\x1b_Gi=1,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\\x1b[16t\x1b[c";
const ANSWER_TIME: Duration = Duration::from_millis(250);

/// A terminal reports no releases, so a key counts as held for this long after each repeat.
const HOLD: Duration = Duration::from_millis(140);
/// How long the rest of a sequence may take, after which an escape byte is the key.
const SEQUENCE_TIME: Duration = Duration::from_millis(30);
/// How often to look for a signal or a new size.
const POLL: Duration = Duration::from_millis(50);
/// The most pixels along a side. They all go down a pipe, so kitty is left to stretch them.
const MOST_PIXELS: u32 = 1000;

pub(super) struct Terminal {
    input: File,
    original: Termios,
    signalled: Arc<AtomicBool>,
    graphics: Graphics,
    /// Columns and rows.
    cells: [u32; 2],
    /// The pixels in a cell.
    cell: [u32; 2],
    has_answered: bool,
    unparsed: Vec<u8>,
    events: Vec<Event>,
    /// Each with the time of its release.
    held: Vec<(Key, Instant)>,
    /// How many lines of text the last picture had; `None` if the screen needs clearing.
    lines_shown: Option<usize>,
    output: Vec<u8>,
}

impl Terminal {
    pub fn is_there() -> bool {
        io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
    }

    pub fn open() -> io::Result<Self> {
        // Standard input may have been the model.
        let input = if io::stdin().is_terminal() {
            io::stdin().as_fd().try_clone_to_owned()?.into()
        } else {
            File::open("/dev/tty")?
        };
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&signalled))?;
        }
        let mut terminal = Self {
            original: tcgetattr(&input)?,
            input,
            signalled,
            graphics: Graphics::HalfBlocks,
            cells: [0; 2],
            cell: [8, 16],
            has_answered: false,
            unparsed: Vec::new(),
            events: Vec::new(),
            held: Vec::new(),
            lines_shown: None,
            output: Vec::new(),
        };
        let mut raw = terminal.original.clone();
        raw.make_raw();
        tcsetattr(&terminal.input, OptionalActions::Now, &raw)?;
        write(&[ENTER, QUESTIONS].concat().into_bytes())?;
        terminal.measure();
        let deadline = Instant::now() + ANSWER_TIME;
        while !terminal.has_answered && Instant::now() < deadline {
            terminal.listen(SEQUENCE_TIME);
        }
        Ok(terminal)
    }

    fn measure(&mut self) {
        let size = tcgetwinsize(io::stdout()).ok().filter(|size| size.ws_col > 0 && size.ws_row > 1);
        let cells = size.map_or([80, 24], |size| [size.ws_col.into(), size.ws_row.into()]);
        if let Some(size) = size.filter(|size| size.ws_xpixel >= size.ws_col && size.ws_ypixel >= size.ws_row) {
            self.cell = [(size.ws_xpixel / size.ws_col).into(), (size.ws_ypixel / size.ws_row).into()];
        }
        if std::mem::replace(&mut self.cells, cells) != cells {
            self.events.push(Event::Exposed);
            self.lines_shown = None;
        }
    }

    /// Takes in whatever arrives within `timeout`.
    fn listen(&mut self, timeout: Duration) {
        let timeout = if self.unparsed.is_empty() { timeout } else { SEQUENCE_TIME };
        let timeout = Timespec::try_from(timeout).ok();
        let is_ready =
            poll(&mut [PollFd::new(&self.input, PollFlags::IN)], timeout.as_ref()).is_ok_and(|ready| ready > 0);
        if is_ready {
            let mut buffer = [0; 1024];
            match self.input.read(&mut buffer) {
                Ok(length @ 1..) => self.unparsed.extend(&buffer[..length]),
                _ => self.signalled.store(true, Ordering::Relaxed),
            }
        }
        while let Some((report, length)) = reports::parse(&self.unparsed, !is_ready) {
            self.unparsed.drain(..length);
            self.take(report);
        }
    }

    fn take(&mut self, report: Report) {
        match report {
            Report::Key(key) => {
                self.held.retain(|(held, _)| *held != key);
                self.held.push((key, Instant::now() + HOLD));
                self.events.push(Event::Pressed(key));
            }
            Report::Mouse(cell, event) => {
                let [width, height] = self.size().map(f64::from);
                let [x, y] = [0, 1].map(|axis| (f64::from(cell[axis]) - 0.5) / f64::from(self.cells[axis]));
                self.events.push(Event::Pointer([x * width, y * height]));
                self.events.extend(event);
            }
            Report::Interrupt => self.events.push(Event::Closed),
            Report::Kitty => self.set_graphics(Graphics::Kitty),
            Report::Attributes { has_sixel } => {
                self.has_answered = true;
                if has_sixel && self.graphics != Graphics::Kitty {
                    self.set_graphics(Graphics::Sixel);
                }
            }
            Report::CellSize(size) => self.cell = size.map(|side| side.clamp(1, 100)),
            Report::Other => {}
        }
    }

    fn set_graphics(&mut self, graphics: Graphics) {
        (self.graphics, self.lines_shown) = (graphics, None);
        self.events.push(Event::Exposed);
    }
}

impl Display for Terminal {
    fn size(&self) -> [u32; 2] {
        let [columns, rows] = self.cells;
        // A sixel picture that reaches the last row scrolls the screen.
        let pixels = [columns * self.cell[0], (rows - u32::from(self.graphics == Graphics::Sixel)) * self.cell[1]];
        match self.graphics {
            Graphics::HalfBlocks => [columns, 2 * rows],
            Graphics::Sixel => pixels.map(|side| side.min(MOST_PIXELS)),
            Graphics::Kitty => pixels.map(|side| side.div_ceil(pixels[0].max(pixels[1]).div_ceil(MOST_PIXELS))),
        }
    }

    fn frame_interval(&self) -> Duration {
        Duration::from_secs(1) / 30
    }

    fn wait(&mut self, timeout: Duration, events: &mut Vec<Event>) -> io::Result<()> {
        let deadline = Instant::now() + timeout;
        loop {
            let until = self.held.iter().map(|(_, release)| *release).fold(deadline, Instant::min);
            let patience =
                if self.events.is_empty() { until.saturating_duration_since(Instant::now()) } else { Duration::ZERO };
            self.listen(patience.min(POLL));
            self.measure();
            let now = Instant::now();
            self.events
                .extend(self.held.extract_if(.., |(_, release)| *release <= now).map(|(key, _)| Event::Released(key)));
            self.events.extend(self.signalled.load(Ordering::Relaxed).then_some(Event::Closed));
            if !self.events.is_empty() || now >= deadline {
                events.append(&mut self.events);
                return Ok(());
            }
        }
    }

    fn present(&mut self, pixels: &[[u8; 4]], width: u32, lines: &[String]) -> io::Result<()> {
        self.output.clear();
        if self.lines_shown.replace(lines.len()) != Some(lines.len()) {
            self.output.extend(b"\x1b[0m\x1b[2J");
        }
        self.graphics.encode(pixels, width as usize, self.cells, &mut self.output)?;
        for (row, line) in (1..=self.cells[1]).zip(lines) {
            let inert: String = line.chars().filter(|c| !c.is_control()).take(self.cells[0] as usize).collect();
            // Under kitty's pictures the cells keep their letters, so the rest of the line is erased.
            let erase = if self.graphics == Graphics::Kitty { "\x1b[K" } else { "" };
            write!(self.output, "\x1b[{row};1H\x1b[97;40m{inert}\x1b[0m{erase}")?;
        }
        write(&self.output)
    }

    fn has_text(&self) -> bool {
        true
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // A terminal that has gone needs no restoring.
        let remove_picture = if self.graphics == Graphics::Kitty { "\x1b_Ga=d,d=A,q=2\x1b\\" } else { "" };
        let _ = write([remove_picture, LEAVE].concat().as_bytes());
        let _ = tcsetattr(&self.input, OptionalActions::Flush, &self.original);
    }
}

fn write(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush())
}
