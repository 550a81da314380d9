//! The C boundary: exports, the program's pointers, and its error callback.

#![expect(unsafe_code, reason = "C hands over bare pointers")]

use std::ffi::{CStr, CString, OsStr, c_char};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Mutex;

use rastrum_pool::lock;

use crate::session::Session;

pub static SESSION: Mutex<Session> = Mutex::new(Session::new());

pub type Callback = extern "C" fn(*const c_char, i32);
pub type Outcome<T = ()> = Result<T, Fault>;

/// Why a call did nothing.
pub enum Fault {
    /// The real library lets it pass: no screen is open, or the board lacks the unit.
    Ignored,
    Wrong(&'static str),
    Fatal(&'static str),
}

/// Defines C functions. A body gets the session, and may fail with `?`; the function then returns zero.
macro_rules! exports {
    ($(fn $name:ident($session:pat $(, $argument:ident: $type:ty)* $(,)?) $(-> $result:ty)? $body:block)+) => {$(
        #[expect(unsafe_code, reason = "C finds the function by this name")]
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: $type),*) $(-> $result)? {
            $crate::boundary::call(stringify!($name), |$session| {
                let result = $body;
                Ok(result)
            })
        }
    )+};
}
pub(crate) use exports;

pub fn call<T: Default>(name: &str, body: impl FnOnce(&mut Session) -> Outcome<T>) -> T {
    let outcome = catch_unwind(AssertUnwindSafe(|| body(&mut lock(&SESSION))));
    match outcome.unwrap_or(Err(Fault::Wrong("the library has a fault; please report it"))) {
        Ok(result) => return result,
        Err(Fault::Ignored) => {}
        Err(Fault::Wrong(cause)) => report(name, cause, false),
        Err(Fault::Fatal(cause)) => report(name, cause, true),
    }
    T::default()
}

/// Runs without the lock, since a callback may well shut Glide down.
#[cold]
fn report(name: &str, cause: &str, is_fatal: bool) {
    let (message, callback) = (format!("{name}: {cause}"), lock(&SESSION).callback);
    if let Some(callback) = callback {
        return callback(CString::new(message).unwrap_or_default().as_ptr(), is_fatal.into());
    }
    tell(&message);
    if is_fatal {
        std::process::exit(1);
    }
}

pub fn tell(message: &str) {
    let _ = writeln!(std::io::stderr(), "glide: {message}");
}

pub fn need<T>(pointer: Option<T>) -> Outcome<T> {
    pointer.ok_or(Fault::Wrong("a pointer is null or misaligned"))
}

/// A pointer to as many `T` as Glide's rules for the call say. Only the program can make one, which is its promise
/// that they are there until the call returns; the methods rely on that.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Array<T>(*mut T);

impl<T> Array<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    fn checked(&self) -> Outcome<*mut T> {
        need((!self.0.is_null() && self.0.is_aligned()).then_some(self.0))
    }

    pub fn skip(&self, count: isize) -> Outcome<Self> {
        Ok(Self(self.checked()?.wrapping_offset(count)))
    }

    pub fn get<'a>(&self, count: usize) -> Outcome<&'a [T]> {
        // SAFETY: the program's promise, above.
        Ok(unsafe { std::slice::from_raw_parts(self.checked()?, count) })
    }

    pub fn get_mut<'a>(&self, count: usize) -> Outcome<&'a mut [T]> {
        // SAFETY: the program's promise, above; no call is given the same memory to read and to fill.
        Ok(unsafe { std::slice::from_raw_parts_mut(self.checked()?, count) })
    }
}

impl Array<c_char> {
    pub fn path(&self) -> Outcome<&Path> {
        // SAFETY: the program promises a string that ends in a zero.
        Ok(Path::new(OsStr::from_bytes(unsafe { CStr::from_ptr(self.checked()?) }.to_bytes())))
    }
}

/// A copy that the program will `free`; null if there is no memory.
pub fn allocated(values: &[u16]) -> usize {
    // SAFETY: `malloc` has no conditions.
    let copy = Array(unsafe { libc::malloc(size_of_val(values)) }.cast::<u16>());
    if let Ok(place) = copy.checked() {
        // SAFETY: the new memory is as large as `values`, and apart from it.
        unsafe { place.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    }
    copy.0.expose_provenance()
}

/// Glide has no events, so closing its window is told to the program as Ctrl-C would be.
pub fn interrupt_program() {
    // SAFETY: neither call has conditions.
    unsafe { libc::kill(libc::getpid(), libc::SIGINT) };
}

/// Takes the place, in this library alone, of the call that registers a thread-local destructor; see `build.rs`. While
/// a thread has one, `dlclose` does nothing, and so would leave our threads running. Those of the standard library,
/// which are all there are, only free a few bytes.
#[cfg(target_os = "linux")]
#[unsafe(no_mangle)]
extern "C" fn __wrap___cxa_thread_atexit_impl(_destructor: usize, _object: usize, _library: usize) -> i32 {
    0
}

/// Joins the threads before `dlclose` takes their code away.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".fini_array")]
static UNLOAD: extern "C" fn() = {
    extern "C" fn unload() {
        // The lock is free within a frame's time, unless the program is exiting from inside a call.
        for _ in 0..50 {
            if let Ok(mut session) = SESSION.try_lock() {
                return session.close();
            }
            std::thread::sleep(std::time::Duration::from_millis(4));
        }
    }
    unload
};
