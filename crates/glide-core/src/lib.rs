//! What `libglide2x.so` and `libglide3x.so` share: a thin layer between C and a [`rastrum_voodoo::Device`]. Each
//! library links its own copy, and exports the C functions that are defined here along with its own.
//!
//! Every export takes the one lock, turns Glide's constants into the device's types, and reports what is wrong to the
//! error callback. Each module imports only from those above it:
//!
//! | module | subject |
//! | --- | --- |
//! | `error`, `config` | Why a call fails, and the environment variables |
//! | `ffi` | C's pointers, structures and constants |
//! | `display` | The monitor: a window, its gamma and refresh, and frame dumps |
//! | `lfb` | The linear frame buffer's locks and pixel formats |
//! | `session` | All that is remembered between calls |
//! | `status` | The status register, the beam and the counters |
//! | `entry` | How C enters and leaves the library: the lock, panics, errors and unloading |
//! | `api` | The exported functions |
//!
//! All that is `unsafe` is in `ffi` and `entry`.

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]
#![expect(missing_docs, reason = "most fields are those of Glide's structures, under their names")]

pub mod api;
pub mod config;
pub mod display;
pub mod entry;
pub mod error;
pub mod ffi;
mod lfb;
pub mod session;
pub mod status;
