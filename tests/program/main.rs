//! The program, run as its users run it. One binary, so that the tests link once.

mod assimp_models;
mod batch;
mod bench;
mod choices;
mod environments;
mod errors;
mod everyday;
mod exports;
mod files;
mod films;
mod flags;
mod flythrough;
mod foreign_looks;
#[cfg(unix)]
mod game;
mod geometry;
mod gltf_features;
mod info;
mod irobot;
mod jaguar;
#[cfg(unix)]
mod limits;
mod physical;
mod real_models;
mod sameness;
#[cfg(unix)]
mod show;
mod support;
mod surfaces;
#[cfg(unix)]
mod terminal;
#[cfg(target_os = "linux")]
mod thumbnails;
mod views;
mod voodoo;
#[cfg(target_os = "linux")]
mod wayland;
mod window;
