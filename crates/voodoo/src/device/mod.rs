//! A whole board, driven one primitive at a time.
//!
//! [`board`] defines the `Device` and decides when its [`queue`] is drawn, and [`tiles`] has the threads draw it. The
//! other modules each add one group of commands to it.

mod antialias;
pub(crate) mod board;
pub(crate) mod camera;
mod clear;
pub(crate) mod config;
mod download;
pub(crate) mod lfb;
mod primitives;
mod queue;
mod tiles;
