//! `rastrum render`: a model to a picture or a film.

use crate::failure::Failure;
use crate::film::Filming;
use crate::flags::{Drawing, Input, Output};

#[derive(clap::Args)]
pub struct Args {
    /// The picture or film to write, in the format of its extension; - writes PNG or Y4M to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Output,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    filming: Filming,
    #[command(flatten)]
    input: Input,
}

pub fn run(Args { output, drawing, filming, input }: &Args) -> Result<(), Failure> {
    let settings = drawing.settings()?;
    let reel = filming.reel(output)?;
    if reel.is_none() {
        output.check()?;
    }
    let mut renderer = drawing.renderer(input.reading.threads)?;
    let model = input.open()?;
    if let Some(reel) = reel {
        input.warn_of(filming.shoot(&reel, &model, (&settings, drawing.time.unwrap_or(0.0)), &mut renderer)?);
        return Ok(());
    }
    let picture = renderer.render(&model, &settings)?;
    input.warn_of(picture.report());
    output.write(&picture)
}
