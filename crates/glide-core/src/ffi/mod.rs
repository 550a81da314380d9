//! What crosses the C boundary: the program's pointers, Glide's structures and constants, and calls to the C library.

pub mod constants;
pub mod pointers;
pub mod system;
pub mod types;
