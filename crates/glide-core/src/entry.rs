//! How C enters and leaves the library: the lock, the barrier for panics, the error callback, and `dlclose`.

use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rastrum_pool::lock;

use crate::error::{Error, Result, warn};
use crate::session::{SESSION, Session};

/// Defines C functions.
///
/// The first parameter is not C's: it is a pattern for the locked [`Session`]. A body may fail with `?`; the error is
/// then reported, and the function returns zero.
///
/// On 32-bit Windows each is `stdcall`, and also has the name that period programs import, such as `_grFogMode@4`. The
/// number is the bytes of its arguments.
#[macro_export]
macro_rules! exports {
    ($(
        $(#[$doc:meta])*
        fn $name:ident($session:pat $(, $argument:ident: $type:ty)* $(,)?) $(-> $result:ty)? $body:block
    )+) => {$(
        $(#[$doc])*
        #[expect(unsafe_code, reason = "C finds the function by this name")]
        #[unsafe(no_mangle)]
        extern "system" fn $name($($argument: $type),*) $(-> $result)? {
            $crate::entry::call(stringify!($name), |$session| {
                let result = $body;
                Ok(result)
            })
        }

        #[cfg(all(windows, target_arch = "x86"))]
        $crate::export_decorated!($name, 0 $(+ size_of::<$type>().next_multiple_of(4))*);
    )+};
}
pub(crate) use exports;

/// Exports a `stdcall` function under its decorated name, which the compiler takes off.
///
/// Microsoft's linker finds that name's symbol as it is. GNU's looks for it after one more underscore.
#[macro_export]
macro_rules! export_decorated {
    ($name:ident, $argument_bytes:expr) => {
        #[expect(unsafe_code, reason = "only the assembler can give the linker a directive")]
        const _: () = {
            mod directive {
                #[allow(unused_imports, reason = "only some arguments have types that are imported")]
                use super::*;

                std::arch::global_asm!(
                    concat!(".globl \"__", stringify!($name), "@{bytes}\""),
                    concat!("\"__", stringify!($name), "@{bytes}\": jmp {function}"),
                    ".section .drectve",
                    concat!(".ascii \" -export:_", stringify!($name), "@{bytes}\""),
                    ".text",
                    bytes = const $argument_bytes,
                    function = sym super::$name,
                );
            }
        };
    };
}

/// Runs the `body` of the export `name` under the lock. No panic gets past it into C.
pub fn call<T: Default>(name: &str, body: impl FnOnce(&mut Session) -> Result<T>) -> T {
    let result = catch_unwind(AssertUnwindSafe(|| {
        let mut session = lock(&SESSION);
        let result = body(&mut session);
        session.end_call();
        result
    }));
    match result.unwrap_or(Err(Error::Invalid("the library has a fault; please report it"))) {
        Ok(value) => value,
        Err(error) => {
            report(name, error);
            T::default()
        }
    }
}

/// Gives an error to the program's callback, or else to standard error.
#[cold]
fn report(name: &str, error: Error) {
    let (cause, is_fatal) = match error {
        Error::Ignored => return,
        Error::Invalid(cause) => (cause, false),
        Error::Fatal(cause) => (cause, true),
    };
    let message = format!("{name}: {cause}");
    // The callback runs without the lock, since it may well shut Glide down.
    let callback = lock(&SESSION).error_callback;
    if let Some(callback) = callback {
        let message = CString::new(message).unwrap_or_default();
        callback(message.as_ptr(), is_fatal.into());
    } else {
        warn(&message);
        if is_fatal {
            std::process::exit(1);
        }
    }
}

/// Emulators load and unload the library again and again, so `dlclose` must work, and must leave no thread behind.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the linker and the loader find these by name and by section")]
mod unloading {
    use std::time::Duration;

    use crate::session::SESSION;

    const LOCK_ATTEMPTS: u32 = 50;
    const LOCK_RETRY: Duration = Duration::from_millis(4);

    /// Replaces, in this library alone, the call that registers a thread-local destructor; see `glide/build.rs`.
    ///
    /// While a thread has such a destructor, `dlclose` does nothing, and so would leave our threads running. Those of
    /// the standard library, which are all there are, only free a few bytes.
    #[unsafe(no_mangle)]
    extern "C" fn __wrap___cxa_thread_atexit_impl(_destructor: usize, _object: usize, _library: usize) -> i32 {
        0
    }

    #[used]
    #[unsafe(link_section = ".fini_array")]
    static ON_UNLOAD: extern "C" fn() = join_threads;

    /// Joins the threads before `dlclose` takes their code away.
    extern "C" fn join_threads() {
        // The lock is free within a frame's time, unless the program is exiting from inside a call.
        for _ in 0..LOCK_ATTEMPTS {
            if let Ok(mut session) = SESSION.try_lock() {
                return session.close_screen();
            }
            std::thread::sleep(LOCK_RETRY);
        }
    }
}
