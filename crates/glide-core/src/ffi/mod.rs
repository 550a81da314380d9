//! What crosses the C boundary: the program's pointers, Glide's structures and constants, and calls to the C library.

pub mod constants;
#[cfg(target_os = "linux")]
pub mod copy_on_write;
pub mod pointers;
pub mod system;
pub mod types;
