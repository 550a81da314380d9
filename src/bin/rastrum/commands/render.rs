//! `rastrum render`: a model to a picture.

use crate::failure::Failure;
use crate::flags::{Drawing, Input, Output};

#[derive(clap::Args)]
pub struct Args {
    /// The picture to write, in the format of its extension; - writes PNG to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Output,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    input: Input,
}

pub fn run(Args { output, drawing, input }: &Args) -> Result<(), Failure> {
    let settings = drawing.settings()?;
    output.check()?;
    let mut renderer = drawing.renderer(input.reading.threads)?;
    let model = input.open()?;
    let picture = renderer.render(&model, &settings)?;
    input.warn_if_blank(picture.blank());
    output.write(&picture)
}
