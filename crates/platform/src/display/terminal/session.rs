//! Takes over the terminal, and gives it back however the program ends.
//!
//! Signals that would end the program only set a flag, so that the session is dropped. A panic ends the session before
//! its message is printed, which would otherwise vanish with the alternate screen.

use std::fs::File;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};
use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU};

const ENTER: &str = concat!(
    "\x1b[?1049h", // Switch to the alternate screen.
    "\x1b[?25l",   // Hide the cursor.
    "\x1b[?7l",    // Do not wrap lines.
    "\x1b[?1003h", // Report every motion of the mouse,
    "\x1b[?1006h", // in the decimal (SGR) form.
    "\x1b[?1004h", // Report the loss of focus.
    "\x1b[>15u",   // Kitty's keyboard: every key as a sequence, with its release and its shifted form.
);
/// Ends any picture that was cut short.
const STRING_TERMINATOR: &str = "\x1b\\";
const DELETE_KITTY_IMAGES: &str = "\x1b_Ga=d,d=A,q=2\x1b\\";
/// Resets the colours, and undoes `ENTER`.
const LEAVE: &str = "\x1b[0m\x1b[<u\x1b[?1004l\x1b[?1006l\x1b[?1003l\x1b[?7h\x1b[?25h\x1b[?1049l";

/// What there is to undo, while a session lasts.
static ACTIVE: Mutex<Option<Takeover>> = Mutex::new(None);
/// Handlers cannot be removed, so they are installed once, and do what the signal would while there is no session.
static HANDLERS: LazyLock<io::Result<Handlers>> = LazyLock::new(install_handlers);

struct Takeover {
    input: File,
    original_mode: Termios,
    owner: ThreadId,
    has_kitty_images: bool,
}

struct Handlers {
    is_idle: Arc<AtomicBool>,
    was_signalled: Arc<AtomicBool>,
}

/// Raw mode and the alternate screen, until it is dropped.
pub struct Session {
    handlers: &'static Handlers,
}

impl Session {
    pub fn begin(input: &File) -> io::Result<Self> {
        let handlers = HANDLERS.as_ref().map_err(|error| io::Error::other(error.to_string()))?;
        let original_mode = tcgetattr(input)?;
        let mut raw_mode = original_mode.clone();
        raw_mode.make_raw();
        let owner = thread::current().id();
        let takeover = Takeover { input: input.try_clone()?, original_mode, owner, has_kitty_images: false };
        match &mut *active() {
            Some(_) => return Err(io::Error::other("it is already open as a screen")),
            vacancy => *vacancy = Some(takeover),
        }

        // The session exists before the mode changes, so that an error below restores the terminal by dropping it.
        let session = Self { handlers };
        handlers.was_signalled.store(false, Ordering::SeqCst);
        handlers.is_idle.store(false, Ordering::SeqCst);
        tcsetattr(input, OptionalActions::Now, &raw_mode)?;
        write_to_terminal(ENTER.as_bytes())?;
        Ok(session)
    }

    /// Whether a signal has asked the program to end, or a panic that was caught has given the terminal back.
    pub fn should_close(&self) -> bool {
        self.handlers.was_signalled.load(Ordering::SeqCst) || self.handlers.is_idle.load(Ordering::SeqCst)
    }

    /// Has kitty's pictures deleted at the end, since they outlast the alternate screen.
    pub fn use_kitty_images(&self) {
        if let Some(takeover) = &mut *active() {
            takeover.has_kitty_images = true;
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        end();
    }
}

fn active() -> MutexGuard<'static, Option<Takeover>> {
    ACTIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn install_handlers() -> io::Result<Handlers> {
    let handlers = Handlers { is_idle: Arc::new(true.into()), was_signalled: Arc::default() };
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGXCPU] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&handlers.is_idle))?;
        signal_hook::flag::register(signal, Arc::clone(&handlers.was_signalled))?;
    }
    let print_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        end();
        print_panic(panic);
    }));
    Ok(handlers)
}

/// Restores the terminal, if this thread has taken it over.
fn end() {
    let Some(takeover) = active().take_if(|takeover| takeover.owner == thread::current().id()) else { return };
    let delete_pictures = if takeover.has_kitty_images { DELETE_KITTY_IMAGES } else { "" };
    // These fail if the terminal has gone, and then it needs no restoring.
    let _ = write_to_terminal([STRING_TERMINATOR, delete_pictures, LEAVE].concat().as_bytes());
    let _ = tcsetattr(&takeover.input, OptionalActions::Flush, &takeover.original_mode);
    if let Ok(handlers) = &*HANDLERS {
        handlers.is_idle.store(true, Ordering::SeqCst);
    }
}

pub fn write_to_terminal(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}
