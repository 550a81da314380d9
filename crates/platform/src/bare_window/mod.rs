//! A window that only shows pictures, for the Glide libraries. It can open and close any number of times inside a
//! program that has a toolkit of its own.

mod common;
#[cfg(windows)]
mod win32;
#[cfg(not(windows))]
mod x11;

pub use common::News;
#[cfg(windows)]
pub use win32::Window;
#[cfg(not(windows))]
pub use x11::Window;
