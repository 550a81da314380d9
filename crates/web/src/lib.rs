//! The WebAssembly module behind `web/src`. One instance of it holds one model.
//!
//! WebAssembly cannot unwind, so a panic or a lack of memory ends an instance. With one for each model, that loses
//! nothing else, and the garbage collector takes back all of a model's memory.
//!
//! A call is a request in JSON, with any files as further buffers. Its reply is JSON and perhaps one buffer of bytes.

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

#[path = "../../../src/bin/rastrum/demos/mod.rs"]
#[expect(dead_code, unused_imports, reason = "the program's show uses more of it")]
mod demos;
mod exports;
mod session;
mod settings;
