//! `rastrum convert`: a model, a picture or a sound into another format.

mod picture;
mod sound;

use std::io::Read;
use std::path::{Path, PathBuf};

use rastrum::Model;
use rastrum_formats::{image_writer, is_picture};

use crate::batch::plan::Plan;
use crate::batch::{Batch, BatchFlags, Task};
use crate::failure::Failure;
use crate::flags::Reading;
use crate::flags::values::{finite, size};
use crate::kinds::{extension, is_model, is_sound};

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
    batching: BatchFlags,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args @ Args { paths, batching, reading, .. }: &Args) -> Result<(), Failure> {
    let (output, files) =
        args.output.as_ref().map_or(paths.split_last(), |output| Some((output, paths))).expect("one path is required");
    if files.is_empty() {
        return Err(Failure::Usage("give the file to write too. Usage: rastrum convert IN OUT".into()));
    }
    let makes_pictures = image_writer(&extension(output)).is_some();
    let is_wanted = |path: &Path| match (makes_pictures, is_sound(output)) {
        (true, _) => is_picture(&path.to_string_lossy(), &[]),
        (_, true) => is_sound(path),
        _ => is_model(path),
    };
    let plan = Plan::new(files, output, is_wanted)?;
    Batch { flags: batching, plan: &plan, reading, fixed_bytes: 0 }.run(|job, ()| convert(args, job))
}

fn convert(args: &Args, job: &mut Task) -> Result<(), Failure> {
    let (input, output) = (&job.item.input, &job.item.output);
    let head = head(input);
    if is_sound(input) || rastrum_sound::Sound::sniff(&head) {
        job.warnings.extend(sound::convert(input, output, job.reading.object.as_deref(), &job.reading.limits())?);
        return Ok(());
    } else if is_picture(&input.to_string_lossy(), &head) {
        return picture::convert(args, job);
    } else if image_writer(&extension(output)).is_some() {
        return Err(Failure::Usage(format!("{}: to make a picture of a model, use `rastrum render`", input.display())));
    }
    if args.size.is_some() {
        return Err(Failure::Usage("--size resizes pictures; for a model, use --scale".into()));
    }
    Model::check_destination(output)?;
    let model = job.reading.open(input)?;
    job.warnings.extend_from_slice(model.warnings());
    job.warnings.extend(args.time.map(|time| model.still(time)).unwrap_or(model).save(output)?);
    Ok(())
}

/// The first bytes of a regular file. A pipe could not give them again.
fn head(path: &Path) -> Vec<u8> {
    let mut head = Vec::new();
    let _ = path.is_file().then(|| std::fs::File::open(path)?.take(32).read_to_end(&mut head));
    head
}
