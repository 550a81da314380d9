//! `rastrum view`: models in a window, or in the terminal.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::flags::draw::DrawFlags;
use crate::flags::read::ReadFlags;
use crate::screen;
use crate::soundtrack::{SoundFlags, Soundtrack};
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
    let mut soundtrack = Soundtrack::start(&args.sound, None)?;
    let mut screen = screen::open(&viewer.title(), args.drawing.size)?;
    viewer.run(&mut screen, &mut soundtrack)
}
