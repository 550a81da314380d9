//! The two things that need the C library itself.

#![expect(unsafe_code, reason = "the C library's functions are foreign")]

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
    // SAFETY: neither call has conditions.
    unsafe { libc::kill(libc::getpid(), libc::SIGINT) };
}
