//! The size of the pages that the program's memory comes in.

/// Has all further memory come in small pages. Huge ones spare page faults, but each is resident as a whole.
pub fn stop_taking_huge_pages() {
    // A kernel that refuses only uses more memory.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}
