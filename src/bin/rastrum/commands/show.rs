//! `rastrum show`: the built-in scenes behind a menu, with music.

use crate::failure::Failure;
use crate::show::Show;
use crate::soundtrack::SoundFlags;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sound: SoundFlags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    Show::open(&args.sound)?.run()
}
