//! What needs the C library, or the system itself.

#![expect(unsafe_code, reason = "the C library's functions are foreign")]

use std::ffi::{CStr, OsString};
use std::path::PathBuf;

/// The address of a copy of `values` that the program will `free`; zero if there is no memory.
pub fn malloc_copy(values: &[u16]) -> usize {
    // SAFETY: `malloc` has no conditions.
    let copy = unsafe { libc::malloc(size_of_val(values)) }.cast::<u16>();
    if !copy.is_null() {
        // SAFETY: the new memory is aligned for any type, as large as `values`, and apart from it.
        unsafe { copy.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    }
    copy.expose_provenance()
}

/// Sends the program `SIGINT`, as Ctrl-C would. Glide has no events, so this is how it learns that its window closed.
pub fn interrupt_program() {
    // SAFETY: none of these calls has conditions.
    unsafe {
        #[cfg(unix)]
        libc::kill(libc::getpid(), libc::SIGINT);
        #[cfg(windows)]
        libc::raise(libc::SIGINT);
    }
}

/// The file that `fopen` would open by this name.
#[cfg(unix)]
pub fn path_of(name: &CStr) -> PathBuf {
    <OsString as std::os::unix::ffi::OsStringExt>::from_vec(name.to_bytes().to_vec()).into()
}

/// The file that `fopen` would open by this name, which is in the system's code page.
#[cfg(windows)]
pub fn path_of(name: &CStr) -> PathBuf {
    use windows_sys::Win32::Globalization::{CP_ACP, MultiByteToWideChar};

    // No byte makes more than one unit of UTF-16.
    let mut wide = vec![0; name.count_bytes()];
    let length = i32::try_from(wide.len()).unwrap_or(0);
    // SAFETY: both `name` and `wide` have at least `length` items.
    let written = unsafe { MultiByteToWideChar(CP_ACP, 0, name.as_ptr().cast(), length, wide.as_mut_ptr(), length) };
    <OsString as std::os::windows::ffi::OsStringExt>::from_wide(&wide[..written as usize]).into()
}
