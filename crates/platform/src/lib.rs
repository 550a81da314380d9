//! Where pictures are shown, sound is played and input comes from. It knows nothing of 3D.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![cfg_attr(not(windows), forbid(unsafe_code))]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

#[cfg(feature = "audio")]
pub mod audio;
#[cfg(feature = "bare-window")]
pub mod bare_window;
#[cfg(feature = "display")]
pub mod display;
#[cfg(feature = "memory")]
pub mod memory;
