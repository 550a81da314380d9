//! One module a subcommand, each with its `Args` and its `run`.

pub mod bench;
pub mod convert;
pub mod info;
pub mod integrate;
pub mod render;
pub mod view;
