//! `rastrum view`: models in a window, or in the terminal.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::flags::{Drawing, Reading};
use crate::screen::{Screen, WINDOW_SIZE};
use crate::sound::Listening;
use crate::viewer::Viewer;

#[derive(clap::Args)]
pub struct Args {
    /// The models: paths, - for standard input, or demo:NAME for a built-in scene
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    listening: Listening,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Args { files, drawing, listening, reading }: &Args) -> Result<(), Failure> {
    let mut viewer = Viewer::new(files, reading, drawing)?;
    let mut speaker = listening.start(None)?;
    viewer.run(&mut Screen::open(&viewer.title(), drawing.size.unwrap_or(WINDOW_SIZE))?, &mut speaker).map(drop)
}
