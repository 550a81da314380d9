//! `rastrum convert`: a model or a picture into another format.

use std::io::Read;
use std::path::{Path, PathBuf};

use rastrum::Model;
use rastrum_formats::jaguar::{RawPicture, nearest_width, read_raw, width_code, write_cry};
use rastrum_formats::{image_writer, is_picture, read_file, read_image, replace_file, writable_image_extensions};
use rastrum_scene::jaguar::Texture;

use crate::batch::{Batching, Job, Plan, extension, is_model};
use crate::failure::Failure;
use crate::flags::Reading;
use crate::flags::values::{finite, size};
use crate::sound::{self, is_sound};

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
    batching: Batching,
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
    batching.run(&plan, reading, 0, |job, ()| convert(args, job))
}

fn convert(args: &Args, job: &mut Job) -> Result<(), Failure> {
    let (input, output) = (&job.item.input, &job.item.output);
    let head = head(input);
    if is_sound(input) || rastrum_sound::Sound::sniff(&head) {
        job.warnings.extend(sound::convert(input, output, job.reading.object.as_deref(), &job.reading.limits())?);
        return Ok(());
    } else if is_picture(&input.to_string_lossy(), &head) {
        return convert_picture(args, job);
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

fn convert_picture(args: &Args, job: &mut Job) -> Result<(), Failure> {
    let (input, output) = (&job.item.input, &job.item.output);
    let write = image_writer(&extension(output)).ok_or_else(|| {
        Failure::Usage(format!(
            "{}: a picture's extension must be one of {}",
            output.display(),
            writable_image_extensions().join(", ")
        ))
    })?;
    args.size
        .map_or(Ok(()), |[width, height]| rastrum::Renderer::check(&rastrum::Settings::new().size(width, height)))?;
    let (name, limits, is_relative) = (&input.to_string_lossy(), &args.reading.limits(), args.reading.relative);
    let bytes = read_file(input, limits)?;
    let mut image = match &*extension(input) {
        "cry" | "rgb" => read_raw(name, &bytes, RawPicture { width: args.width, is_relative }, limits)?.decode(),
        _ => read_image(name, &bytes, limits)?,
    };
    if let Some([width, height]) = args.size {
        image = image.resized(width, height);
    }
    let is_cry = extension(output) == "cry";
    if is_cry && width_code(image.width()).is_none() {
        let (width, legal) = (image.width(), nearest_width(image.width()));
        job.warnings.push(format!(
            "{name}: the blitter cannot take a width of {width}; for a texture, add --size {legal}x{}",
            image.height()
        ));
    }
    replace_file(output, |out| {
        if is_cry { write_cry(&Texture::encode(&image), is_relative, out) } else { write(&image, out) }
    })
    .map_err(|error| Failure::unwritable(output, &error))
}
