//! PLG, the flat-coloured meshes of REND386 and of André LaMothe's books, and the FIG figures and WLD worlds that
//! place them.
//!
//! - A PLG is parsed by `syntax` and its `dialect` is detected. Its shapes are grouped by `object`, and `build` makes
//!   their meshes, with the materials that each `descriptor` stands for.
//! - A `world` or a `figure` is a script of `words` that names other files, which a `loader` gathers into one scene.
//! - A world's `animation` is baked into that scene's tracks.

mod animation;
mod axes;
mod build;
mod depth_sort;
mod descriptor;
mod dialect;
mod environment;
pub(crate) mod figure;
mod loader;
mod object;
mod read;
mod surface_map;
mod syntax;
mod words;
pub(crate) mod world;
pub(crate) mod write;

pub(crate) use read::{read, sniff};
