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
mod flythrough;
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
mod views;
mod voodoo;
mod window;
