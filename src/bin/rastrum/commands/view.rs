//! `rastrum view`: models in a window, or in the terminal.

use std::path::PathBuf;
use std::time::Duration;

use crate::failure::Failure;
use crate::soundtrack::{SoundFlags, Soundtrack};
use crate::viewer::{Viewer, ViewerFlags};
use crate::{console, screen};

/// A model that is read within this time is there when its window opens.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
pub struct Args {
    /// The models: paths, folders, - for standard input, or demo:NAME for a built-in scene
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    viewing: ViewerFlags,
    #[command(flatten)]
    sound: SoundFlags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let flags = &args.viewing;
    let settings = flags.settings()?;
    let mut opening = flags.open(&args.files)?;
    let mut screen = None;
    let loaded = match opening.wait(PATIENCE)? {
        Some(loaded) => Some(loaded),
        None => match screen::open("rastrum", flags.drawing.size) {
            Ok(opened) => opening.wait_on(screen.insert(opened))?,
            // A fault in the file is the one to report, and the screen's comes up again below.
            Err(_) => opening.wait(Duration::MAX)?,
        },
    };
    let Some(loaded) = loaded else { return Ok(()) };

    let warnings = [loaded.model.warnings(), &flags.drawing.idle_flags(&loaded.model)].concat();
    // A terminal that shows pictures would lose them, so there they wait until it has been given back.
    let holds_warnings = screen.as_ref().is_some_and(|screen| screen.is_terminal());
    if !holds_warnings {
        console::warn_all(&warnings);
    }
    let mut viewer = Viewer::new(flags, settings, opening.shelf, loaded)?;
    let mut soundtrack = Soundtrack::start(&args.sound, None)?;
    let mut screen = screen.map_or_else(|| screen::open(&viewer.title(), flags.drawing.size), Ok)?;
    let outcome = viewer.run(&mut screen, &mut soundtrack);
    drop(screen);
    if holds_warnings {
        console::warn_all(&warnings);
    }
    outcome
}
