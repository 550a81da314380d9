//! Advice to the kernel about the program's memory.

/// Turns off transparent huge pages for the rest of the process. They save page faults, but each is resident as a
/// whole, which raises the peak of memory.
pub fn stop_taking_huge_pages() {
    // If the kernel refuses, the program only uses more memory.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}
