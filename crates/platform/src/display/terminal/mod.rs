//! A terminal as a display.
//!
//! Opening it begins a session, and asks which protocols the terminal speaks for graphics and for keys. Signals that
//! would end the program become [`Event::Closed`], so that it is dropped and the terminal restored.

mod caption;
mod graphics;
mod keyboard;
mod reports;
mod session;
mod sixel;

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::tcgetwinsize;

use super::backend::Display;
use super::input::Event;
use caption::Caption;
use graphics::{Grid, Protocol};
use keyboard::Keyboard;
use reports::Report;
use session::{Session, write_to_terminal};

const KITTY_GRAPHICS_QUERY: &str = "\x1b_Gi=1,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";
const QUERIES: &str = concat!(
    "\x1b[?u",      // Kitty's keyboard.
    "\x1b[16t",     // The size of a cell.
    "\x1b[?2;4;0S", // The largest sixel picture.
    "\x1b[c",       // Device attributes: last, since every terminal answers it.
);
/// Some terminals have as few as 16 colours for sixel until they are asked for more.
const REQUEST_SIXEL_COLORS: &str = "\x1b[?1;3;256S";
const CLEAR_SCREEN: &str = "\x1b[0m\x1b[2J";
/// A terminal that knows these shows all that comes between them at once.
const BEGIN_FRAME: &str = "\x1b[?2026h";
const END_FRAME: &str = "\x1b[?2026l";

/// How long to wait for the answers to `QUERIES`.
const QUERY_TIMEOUT: Duration = Duration::from_millis(250);
/// How long the rest of an escape sequence may take. After that, a lone escape byte is the Escape key.
const SEQUENCE_TIMEOUT: Duration = Duration::from_millis(30);
/// How often to look for a signal or a new size.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
const FRAMES_PER_SECOND: u32 = 30;

/// The longest side of a picture for kitty, in pixels. They all go down a pipe, so kitty is left to stretch them.
const MAX_KITTY_SIDE: u32 = 1000;
/// The longest side of a sixel picture, in pixels, unless the terminal names a smaller limit.
const MAX_SIXEL_SIDE: u32 = 4096;
/// The longest side of a cell that a terminal is believed about, in pixels.
const MAX_CELL_SIDE: u32 = 100;
const DEFAULT_GRID: Grid = Grid { columns: 80, rows: 24 };
const DEFAULT_CELL_SIZE: [u32; 2] = [8, 16];

pub struct Terminal {
    session: Session,
    input: File,
    has_input_ended: bool,
    protocol: Protocol,
    grid: Grid,
    /// A cell's width and height in pixels.
    cell_size: [u32; 2],
    max_sixel_size: [u32; 2],
    has_answered_queries: bool,
    /// The start of an escape sequence whose rest has not arrived.
    unparsed: Vec<u8>,
    /// Events that the caller has not yet collected.
    events: Vec<Event>,
    keyboard: Keyboard,
    /// How many lines of text lie over the last picture; `None` if the screen needs clearing.
    lines_shown: Option<usize>,
    /// A frame's bytes, kept for their allocation.
    output: Vec<u8>,
}

impl Terminal {
    /// Whether standard output is a terminal that takes escape sequences.
    pub fn is_available() -> bool {
        io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
    }

    pub fn open() -> io::Result<Self> {
        let input = open_input()?;
        let mut terminal = Self {
            session: Session::begin(&input)?,
            input,
            has_input_ended: false,
            protocol: Protocol::HalfBlocks,
            grid: Grid { columns: 0, rows: 0 },
            cell_size: DEFAULT_CELL_SIZE,
            max_sixel_size: [MAX_SIXEL_SIDE; 2],
            has_answered_queries: false,
            unparsed: Vec::new(),
            events: Vec::new(),
            keyboard: Keyboard::default(),
            lines_shown: None,
            output: Vec::new(),
        };
        // A multiplexer would take kitty's query for the pane's new title.
        let graphics_query = if is_in_multiplexer() { "" } else { KITTY_GRAPHICS_QUERY };
        write_to_terminal([graphics_query, QUERIES].concat().as_bytes())?;
        terminal.update_size();
        let deadline = Instant::now() + QUERY_TIMEOUT;
        while !terminal.has_answered_queries && Instant::now() < deadline {
            terminal.read_input(SEQUENCE_TIMEOUT);
        }
        if terminal.protocol == Protocol::Sixel {
            write_to_terminal(REQUEST_SIXEL_COLORS.as_bytes())?;
        }
        Ok(terminal)
    }

    /// Asks the kernel for the terminal's size, and has the picture redrawn if the grid has changed.
    fn update_size(&mut self) {
        let mut grid = DEFAULT_GRID;
        if let Ok(size) = tcgetwinsize(io::stdout())
            && size.ws_col > 0
            && size.ws_row > 1
        {
            grid = Grid { columns: size.ws_col.into(), rows: size.ws_row.into() };
            // Many terminals leave the size in pixels at zero.
            if size.ws_xpixel >= size.ws_col && size.ws_ypixel >= size.ws_row {
                self.cell_size = [(size.ws_xpixel / size.ws_col).into(), (size.ws_ypixel / size.ws_row).into()];
            }
        }
        if grid != self.grid {
            self.grid = grid;
            self.request_redraw();
        }
    }

    fn request_redraw(&mut self) {
        self.lines_shown = None;
        self.events.push(Event::Exposed);
    }

    /// Waits up to `timeout` for input, and handles every whole report in it.
    fn read_input(&mut self, timeout: Duration) {
        let timeout = if self.unparsed.is_empty() { timeout } else { SEQUENCE_TIMEOUT };
        let has_input = is_readable(&self.input, timeout);
        if has_input {
            let mut buffer = [0; 1024];
            match self.input.read(&mut buffer) {
                Ok(0) | Err(_) => self.has_input_ended = true,
                Ok(length) => self.unparsed.extend(&buffer[..length]),
            }
        }
        while let Some((report, length)) = reports::parse(&self.unparsed, !has_input) {
            self.unparsed.drain(..length);
            self.handle(report);
        }
    }

    fn handle(&mut self, report: Report) {
        match report {
            Report::Key(stroke) => self.events.extend(self.keyboard.translate(stroke)),
            Report::KittyKeyboard { reports_releases } => self.keyboard.reports_releases = reports_releases,
            Report::FocusLost => {
                self.keyboard.lose_focus();
                self.events.push(Event::FocusLost);
            }
            Report::Mouse { column, row, action } => {
                self.events.push(Event::Pointer(self.cell_center(column, row)));
                self.events.extend(action);
            }
            Report::Interrupt => self.events.push(Event::Closed),
            Report::KittyGraphics => {
                self.session.use_kitty_images();
                self.set_protocol(Protocol::Kitty);
            }
            Report::DeviceAttributes { has_sixel } => {
                self.has_answered_queries = true;
                if has_sixel && self.protocol != Protocol::Kitty {
                    self.set_protocol(Protocol::Sixel);
                }
            }
            Report::CellSize(size) => self.cell_size = size.map(|side| side.clamp(1, MAX_CELL_SIDE)),
            Report::MaxSixelSize(size) => self.max_sixel_size = size.map(|side| side.min(MAX_SIXEL_SIDE)),
            Report::Other => {}
        }
    }

    /// The middle of a cell in the picture's pixels. Columns and rows count from 1.
    fn cell_center(&self, column: u32, row: u32) -> [f64; 2] {
        let [width, height] = self.size().map(f64::from);
        let x = (f64::from(column) - 0.5) / f64::from(self.grid.columns);
        let y = (f64::from(row) - 0.5) / f64::from(self.grid.rows);
        [x * width, y * height]
    }

    fn set_protocol(&mut self, protocol: Protocol) {
        self.protocol = protocol;
        self.request_redraw();
    }
}

impl Display for Terminal {
    fn size(&self) -> [u32; 2] {
        let Grid { columns, rows } = self.grid;
        let [cell_width, cell_height] = self.cell_size;
        let width = columns * cell_width;
        match self.protocol {
            Protocol::HalfBlocks => [columns, 2 * rows],
            Protocol::Sixel => {
                // A sixel picture that reaches the last row scrolls the screen.
                let height = (rows - 1) * cell_height;
                let [max_width, max_height] = self.max_sixel_size;
                [width.min(max_width), height.min(max_height)]
            }
            Protocol::Kitty => {
                let height = rows * cell_height;
                let stretch = width.max(height).div_ceil(MAX_KITTY_SIDE);
                [width.div_ceil(stretch), height.div_ceil(stretch)]
            }
        }
    }

    fn frame_interval(&self) -> Duration {
        Duration::from_secs(1) / FRAMES_PER_SECOND
    }

    fn wait(&mut self, timeout: Duration, events: &mut Vec<Event>) -> io::Result<()> {
        let deadline = Instant::now() + timeout;
        loop {
            let wake_at = self.keyboard.next_release().map_or(deadline, |release| release.min(deadline));
            let idle_time =
                if self.events.is_empty() { wake_at.saturating_duration_since(Instant::now()) } else { Duration::ZERO };
            self.read_input(idle_time.min(POLL_INTERVAL));
            self.update_size();

            let now = Instant::now();
            self.keyboard.infer_releases(now, &mut self.events);
            if self.has_input_ended || self.session.should_close() {
                self.events.push(Event::Closed);
            }
            if !self.events.is_empty() || now >= deadline {
                events.append(&mut self.events);
                return Ok(());
            }
        }
    }

    fn present(&mut self, pixels: &[[u8; 4]], width: u32, lines: &[String]) -> io::Result<()> {
        self.output.clear();
        self.output.extend(BEGIN_FRAME.as_bytes());
        if self.lines_shown != Some(lines.len()) {
            self.lines_shown = Some(lines.len());
            self.output.extend(CLEAR_SCREEN.as_bytes());
        }
        let cell_size = if self.protocol == Protocol::HalfBlocks { [1, 2] } else { self.cell_size };
        let grid = [self.grid.columns, self.grid.rows];
        let caption = Caption::new(lines, grid.map(|count| count as usize), cell_size.map(|side| side as usize));
        self.protocol.encode(pixels, width as usize, self.grid, &caption, &mut self.output)?;
        self.output.extend(END_FRAME.as_bytes());
        write_to_terminal(&self.output)
    }

    fn has_text(&self) -> bool {
        true
    }
}

/// Whether the terminal is a pane of tmux or GNU screen, perhaps on another host.
fn is_in_multiplexer() -> bool {
    let term = std::env::var("TERM").unwrap_or_default();
    ["TMUX", "STY"].iter().any(|name| std::env::var_os(name).is_some())
        || ["tmux", "screen"].iter().any(|name| term.starts_with(name))
}

/// The keyboard: standard input, unless the model was piped in there.
fn open_input() -> io::Result<File> {
    let stdin = io::stdin();
    if stdin.is_terminal() { Ok(stdin.as_fd().try_clone_to_owned()?.into()) } else { File::open("/dev/tty") }
}

/// Waits up to `timeout` for `file` to have input, or to end.
fn is_readable(file: &File, timeout: Duration) -> bool {
    let timeout = Timespec::try_from(timeout).ok();
    poll(&mut [PollFd::new(file, PollFlags::IN)], timeout.as_ref()).is_ok_and(|ready| ready > 0)
}
