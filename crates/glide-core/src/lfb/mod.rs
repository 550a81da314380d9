//! The linear frame buffer (LFB), through which a program reads and writes pixels as memory.
//!
//! An [`access`] says how pixels of some [`format`](mod@format) reach the device. The [`locks`] lend the device's own
//! memory where they can, and else a [`view`] with some [`appearance`], in a [`mirror`] that finds the stores. A
//! [`region`] is copied within one call.

pub mod access;
mod appearance;
pub mod format;
pub mod locks;
mod mirror;
pub mod region;
mod view;
