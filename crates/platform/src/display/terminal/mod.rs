//! A terminal as a display.
//!
//! Opening it switches to raw mode and the alternate screen, and asks which graphics protocol the terminal speaks.
//! Dropping it restores everything. Signals that would end the program become [`Event::Closed`], so that it is dropped.

mod graphics;
mod reports;
mod sixel;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcgetwinsize, tcsetattr};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::backend::Display;
use super::input::{Event, Key};
use graphics::{Grid, Protocol};
use reports::Report;

const ENTER: &str = concat!(
    "\x1b[?1049h", // Switch to the alternate screen.
    "\x1b[?25l",   // Hide the cursor.
    "\x1b[?7l",    // Do not wrap lines.
    "\x1b[?1003h", // Report every motion of the mouse,
    "\x1b[?1006h", // in the decimal (SGR) form.
);
/// Ends any picture that was cut short, resets the colours, and undoes `ENTER`.
const LEAVE: &str = "\x1b\\\x1b[0m\x1b[?1006l\x1b[?1003l\x1b[?7h\x1b[?25h\x1b[?1049l";
const QUERIES: &str = concat!(
    "\x1b_Gi=1,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\", // Kitty graphics.
    "\x1b[16t",                                  // The size of a cell.
    "\x1b[c",                                    // Device attributes: last, since every terminal answers it.
);
const CLEAR_SCREEN: &str = "\x1b[0m\x1b[2J";
const ERASE_REST_OF_LINE: &str = "\x1b[K";
const WHITE_ON_BLACK: &str = "\x1b[97;40m";
const RESET_COLORS: &str = "\x1b[0m";
const DELETE_KITTY_IMAGES: &str = "\x1b_Ga=d,d=A,q=2\x1b\\";

/// How long to wait for the answers to `QUERIES`.
const QUERY_TIMEOUT: Duration = Duration::from_millis(250);
/// A terminal reports no releases, so a key counts as held for this long after each auto-repeat.
const KEY_HOLD_TIME: Duration = Duration::from_millis(140);
/// How long the rest of an escape sequence may take. After that, a lone escape byte is the Escape key.
const SEQUENCE_TIMEOUT: Duration = Duration::from_millis(30);
/// How often to look for a signal or a new size.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
const FRAMES_PER_SECOND: u32 = 30;

/// The longest side of a picture, in pixels. They all go down a pipe, so kitty is left to stretch them.
const MAX_PICTURE_SIDE: u32 = 1000;
/// The longest side of a cell that a terminal is believed about, in pixels.
const MAX_CELL_SIDE: u32 = 100;
const DEFAULT_GRID: Grid = Grid { columns: 80, rows: 24 };
const DEFAULT_CELL_SIZE: [u32; 2] = [8, 16];

pub struct Terminal {
    input: File,
    original_mode: Termios,
    /// Set by a signal, or when the input ends.
    should_close: Arc<AtomicBool>,
    protocol: Protocol,
    grid: Grid,
    /// A cell's width and height in pixels.
    cell_size: [u32; 2],
    has_answered_queries: bool,
    /// The start of an escape sequence whose rest has not arrived.
    unparsed: Vec<u8>,
    /// Events that the caller has not yet collected.
    events: Vec<Event>,
    held_keys: Vec<HeldKey>,
    /// How many lines of text lie over the last picture; `None` if the screen needs clearing.
    lines_shown: Option<usize>,
    /// A frame's bytes, kept for their allocation.
    output: Vec<u8>,
}

struct HeldKey {
    key: Key,
    release_at: Instant,
}

impl Terminal {
    /// Whether standard output is a terminal that takes escape sequences.
    pub fn is_available() -> bool {
        io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
    }

    pub fn open() -> io::Result<Self> {
        let input = open_input()?;
        let should_close = Arc::new(AtomicBool::new(false));
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&should_close))?;
        }
        // The value exists before the mode changes, so that an error below restores the terminal by dropping it.
        let mut terminal = Self {
            original_mode: tcgetattr(&input)?,
            input,
            should_close,
            protocol: Protocol::HalfBlocks,
            grid: Grid { columns: 0, rows: 0 },
            cell_size: DEFAULT_CELL_SIZE,
            has_answered_queries: false,
            unparsed: Vec::new(),
            events: Vec::new(),
            held_keys: Vec::new(),
            lines_shown: None,
            output: Vec::new(),
        };
        let mut raw_mode = terminal.original_mode.clone();
        raw_mode.make_raw();
        tcsetattr(&terminal.input, OptionalActions::Now, &raw_mode)?;

        write_to_terminal([ENTER, QUERIES].concat().as_bytes())?;
        terminal.update_size();
        let deadline = Instant::now() + QUERY_TIMEOUT;
        while !terminal.has_answered_queries && Instant::now() < deadline {
            terminal.read_input(SEQUENCE_TIMEOUT);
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
                Ok(0) | Err(_) => self.should_close.store(true, Ordering::Relaxed),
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
            Report::Key(key) => {
                self.held_keys.retain(|held| held.key != key);
                self.held_keys.push(HeldKey { key, release_at: Instant::now() + KEY_HOLD_TIME });
                self.events.push(Event::Pressed(key));
            }
            Report::Mouse { column, row, action } => {
                self.events.push(Event::Pointer(self.cell_center(column, row)));
                self.events.extend(action);
            }
            Report::Interrupt => self.events.push(Event::Closed),
            Report::KittyGraphics => self.set_protocol(Protocol::Kitty),
            Report::DeviceAttributes { has_sixel } => {
                self.has_answered_queries = true;
                if has_sixel && self.protocol != Protocol::Kitty {
                    self.set_protocol(Protocol::Sixel);
                }
            }
            Report::CellSize(size) => self.cell_size = size.map(|side| side.clamp(1, MAX_CELL_SIDE)),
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

    /// Appends `lines` to the frame, from the top left, cut to the screen and stripped of control characters.
    fn encode_text(&mut self, lines: &[String]) -> io::Result<()> {
        // Kitty's picture lies under the cells and does not overwrite their old letters.
        let erase = if self.protocol == Protocol::Kitty { ERASE_REST_OF_LINE } else { "" };
        for (row, line) in (1..=self.grid.rows).zip(lines) {
            let printable = line.chars().filter(|character| !character.is_control());
            let text: String = printable.take(self.grid.columns as usize).collect();
            write!(self.output, "\x1b[{row};1H{WHITE_ON_BLACK}{text}{RESET_COLORS}{erase}")?;
        }
        Ok(())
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
                [width.min(MAX_PICTURE_SIDE), height.min(MAX_PICTURE_SIDE)]
            }
            Protocol::Kitty => {
                let height = rows * cell_height;
                let stretch = width.max(height).div_ceil(MAX_PICTURE_SIDE);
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
            let wake_at = self.held_keys.iter().map(|held| held.release_at).fold(deadline, Instant::min);
            let idle_time =
                if self.events.is_empty() { wake_at.saturating_duration_since(Instant::now()) } else { Duration::ZERO };
            self.read_input(idle_time.min(POLL_INTERVAL));
            self.update_size();

            let now = Instant::now();
            for released in self.held_keys.extract_if(.., |held| held.release_at <= now) {
                self.events.push(Event::Released(released.key));
            }
            if self.should_close.load(Ordering::Relaxed) {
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
        if self.lines_shown != Some(lines.len()) {
            self.lines_shown = Some(lines.len());
            self.output.extend(CLEAR_SCREEN.as_bytes());
        }
        self.protocol.encode(pixels, width as usize, self.grid, &mut self.output)?;
        self.encode_text(lines)?;
        write_to_terminal(&self.output)
    }

    fn has_text(&self) -> bool {
        true
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let delete_picture = if self.protocol == Protocol::Kitty { DELETE_KITTY_IMAGES } else { "" };
        // These fail if the terminal has gone, and then it needs no restoring.
        let _ = write_to_terminal([delete_picture, LEAVE].concat().as_bytes());
        let _ = tcsetattr(&self.input, OptionalActions::Flush, &self.original_mode);
    }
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

fn write_to_terminal(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}
