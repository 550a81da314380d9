//! `rastrum view`: models in a window, or in the terminal.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::flags::draw::DrawFlags;
use crate::flags::read::ReadFlags;
use crate::screen::{DEFAULT_WINDOW_SIZE, Screen};
use crate::speaker::{SoundFlags, Speaker};
use crate::viewer::Viewer;

#[derive(clap::Args)]
pub struct Args {
    /// The models: paths, - for standard input, or demo:NAME for a built-in scene
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    drawing: DrawFlags,
    #[command(flatten)]
    sound: SoundFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut viewer = Viewer::new(&args.files, &args.reading, &args.drawing)?;
    let mut speaker = Speaker::start(&args.sound, None)?;
    let mut screen = Screen::open(&viewer.title(), args.drawing.size.unwrap_or(DEFAULT_WINDOW_SIZE))?;
    viewer.run(&mut screen, &mut speaker)?;
    Ok(())
}
