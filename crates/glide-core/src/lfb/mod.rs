//! The linear frame buffer (LFB), through which a program reads and writes pixels as memory.

pub mod access;
pub mod format;
pub mod locks;
