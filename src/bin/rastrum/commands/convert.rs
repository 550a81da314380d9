//! `rastrum convert`: a model into another format.

use std::path::PathBuf;

use rastrum::Model;

use crate::console;
use crate::failure::Failure;
use crate::flags::Input;
use crate::flags::values::finite;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The file to write, in the format of its extension
    #[arg(value_name = "OUT", help_heading = None)]
    output: PathBuf,
    /// Write the model as it stands at this moment, without its animation
    #[arg(long, value_name = "SECONDS", value_parser = finite, allow_negative_numbers = true, help_heading = None)]
    time: Option<f64>,
}

pub fn run(Args { input, output, time }: &Args) -> Result<(), Failure> {
    Model::check_destination(output)?;
    let model = input.open()?;
    time.map(|time| model.still(time)).unwrap_or(model).save(output)?.iter().for_each(console::warn);
    Ok(())
}
