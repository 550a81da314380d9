//! What the tests share: a folder to run the program in, displays to show it on, and measures of what comes out.

pub mod corpus;
pub mod desktop;
pub mod fixtures;
pub mod measures;
pub mod outcome;
pub mod pictures;
pub mod process;
#[cfg(unix)]
pub mod terminal;
pub mod test_dir;
