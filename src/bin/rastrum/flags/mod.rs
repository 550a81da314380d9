//! Groups of arguments that subcommands share. Doc comments on their fields are the help text.

mod drawing;
mod input;
mod output;
pub mod values;

pub use drawing::Drawing;
pub use input::{Input, Reading, warnings_of};
pub use output::Output;
