//! Glide 2.4x for C programs: a thin layer over [`rastrum_voodoo::Device`]. `include/` declares what it exports.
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
//! | `handles` | The textures that the `gu` utilities manage |
//! | `session` | All that is remembered between calls |
//! | `entry` | How C enters and leaves the library: the lock, panics, errors and unloading |
//! | `api` | The exported functions |
//!
//! All that is `unsafe` is in `ffi` and `entry`.

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod api;
mod config;
mod display;
mod entry;
mod error;
mod ffi;
mod handles;
mod lfb;
mod session;
