//! `rastrum view`: models in a window, or in the terminal.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::flags::{Drawing, Reading};
use crate::screen::Screen;
use crate::viewer::Viewer;

const WINDOW_SIZE: [u32; 2] = [960, 720];

#[derive(clap::Args)]
pub struct Args {
    /// The models: paths, - for standard input, or demo:NAME for a built-in scene
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Args { files, drawing, reading }: &Args) -> Result<(), Failure> {
    let mut viewer = Viewer::new(files, reading, drawing)?;
    viewer.run(&mut Screen::open(&viewer.title(), drawing.size.unwrap_or(WINDOW_SIZE))?).map(drop)
}
