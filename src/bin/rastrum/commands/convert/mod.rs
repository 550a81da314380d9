//! `rastrum convert`: a model, a picture or a sound into another format.

mod picture;
mod sound;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use rastrum::Model;
use rastrum_formats::is_picture;
use rastrum_sound::Sound;

use crate::batch::plan::Plan;
use crate::batch::{Batch, BatchFlags, Task};
use crate::failure::Failure;
use crate::file_kind::{is_likely_model, is_readable_picture, is_sound, is_writable_picture};
use crate::flags::read::ReadFlags;
use crate::flags::values::{finite, size};

/// Enough of a file to hold the signature of any sound or picture.
const SIGNATURE_BYTES: u64 = 32;

#[derive(clap::Args)]
#[command(override_usage = "rastrum convert [OPTIONS] <IN>... <OUT>")]
pub struct Args {
    /// The models, pictures or sounds (paths, folders, - for standard input, or demo:NAME for a built-in scene), and
    /// last the file to write, in the format of its extension; there {name} stands for each input's
    // One list, so that flags may stand between the two.
    #[arg(value_name = "FILE", required = true)]
    paths: Vec<PathBuf>,
    /// The file to write, as for `render`, in place of the last FILE
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write a model as it stands at this moment, without its animation
    #[arg(long, value_name = "SECONDS", value_parser = finite, allow_negative_numbers = true, help_heading = None)]
    time: Option<f64>,
    /// The width of a raw .cry or .rgb picture, which does not hold it
    #[arg(long, value_name = "PIXELS", help_heading = "Pictures", value_parser = clap::value_parser!(u32).range(1..))]
    width: Option<u32>,
    /// Resize a picture
    #[arg(long, value_name = "WxH", value_parser = size, help_heading = "Pictures")]
    size: Option<[u32; 2]>,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (output, inputs) = match &args.output {
        Some(output) => (output, &args.paths[..]),
        None => args.paths.split_last().expect("clap requires a path"),
    };
    if inputs.is_empty() {
        return Err(Failure::Usage("give the file to write too. Usage: rastrum convert IN OUT".into()));
    }
    // A folder stands for its files of the same kind as the output.
    let is_wanted: fn(&Path) -> bool = if is_writable_picture(output) {
        is_readable_picture
    } else if is_sound(output) {
        is_sound
    } else {
        is_likely_model
    };
    let plan = Plan::new(inputs, output, is_wanted)?;
    let batch = Batch { flags: &args.batch, plan: &plan, reading: &args.reading, fixed_bytes: 0 };
    batch.run(|task, ()| convert(args, task))
}

fn convert(args: &Args, task: &mut Task) -> Result<(), Failure> {
    let input = &task.item.input;
    let signature = read_signature(input);
    if is_sound(input) || Sound::sniff(&signature) {
        sound::convert(task)
    } else if is_picture(&input.to_string_lossy(), &signature) {
        picture::convert(task, &picture::Options { raw_width: args.width, new_size: args.size })
    } else {
        convert_model(args, task)
    }
}

fn convert_model(args: &Args, task: &mut Task) -> Result<(), Failure> {
    let input = &task.item.input;
    let output = &task.item.output;
    if is_writable_picture(output) {
        return Err(Failure::Usage(format!("{}: to make a picture of a model, use `rastrum render`", input.display())));
    }
    if args.size.is_some() {
        return Err(Failure::Usage("--size resizes pictures; for a model, use --scale".into()));
    }
    Model::check_destination(output)?;

    let mut model = task.reading.open(input)?;
    task.warnings.extend_from_slice(model.warnings());
    if let Some(time) = args.time {
        model = model.still(time);
    }
    let losses = model.save(output)?;
    task.warnings.extend(losses);
    Ok(())
}

/// The first bytes of a regular file. It reads nothing from a pipe, which could not give the bytes again.
fn read_signature(path: &Path) -> Vec<u8> {
    let mut signature = Vec::new();
    if path.is_file()
        && let Ok(file) = File::open(path)
    {
        // An error is reported when the whole file is read.
        _ = file.take(SIGNATURE_BYTES).read_to_end(&mut signature);
    }
    signature
}
