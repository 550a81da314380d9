//! The program, run as its users run it. One binary, so that the tests link once.

mod bench;
mod errors;
mod files;
mod films;
mod flythrough;
mod geometry;
mod info;
mod irobot;
mod jaguar;
mod real_models;
mod sameness;
mod surfaces;
#[cfg(unix)]
mod terminal;
mod window;
mod workshop;
mod xvfb;
