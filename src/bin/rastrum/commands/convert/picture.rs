//! Converting a picture.

use rastrum_formats::jaguar::{RawPicture, nearest_width, read_raw, width_code, write_cry};
use rastrum_formats::{image_writer, read_file, read_image, replace_file, writable_image_extensions};
use rastrum_scene::retro::jaguar::Texture;

use super::Args;
use crate::batch::Task;
use crate::failure::Failure;
use crate::kinds::extension;

pub fn convert(args: &Args, job: &mut Task) -> Result<(), Failure> {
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
