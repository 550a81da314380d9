//! Groups of flags that subcommands share. Doc comments on their fields are the help text.

pub mod draw;
pub mod read;
pub mod values;
