//! What stands in for the monitor. Frames go to a window, to numbered files, to both or nowhere.

mod dump;
pub mod gamma;
pub mod monitor;
pub mod refresh;
pub mod ticker;
