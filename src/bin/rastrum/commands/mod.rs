//! One module for each subcommand, with its `Args` and its `run`. Doc comments on the `Args`' fields are the help text.

pub mod bench;
pub mod convert;
pub mod info;
pub mod integrate;
pub mod render;
pub mod show;
pub mod view;
