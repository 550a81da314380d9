//! Converts a picture.

use rastrum::{Renderer, Settings};
use rastrum_formats::jaguar::{RawPicture, nearest_width, read_raw, width_code, write_cry};
use rastrum_formats::{image_writer, read_file, read_image, writable_image_extensions};
use rastrum_scene::Image;
use rastrum_scene::retro::jaguar::Texture;

use crate::batch::Task;
use crate::failure::Failure;
use crate::file_kind::extension;
use crate::output::file::write_file;

pub struct Options {
    /// The width of a raw picture, which its file does not hold.
    pub raw_width: Option<u32>,
    pub new_size: Option<[u32; 2]>,
}

pub fn convert(task: &mut Task, options: &Options) -> Result<(), Failure> {
    let output = &task.item.output;
    let Some(write) = image_writer(&extension(output)) else {
        let known = writable_image_extensions().join(", ");
        return Err(Failure::Usage(format!("{}: a picture's extension must be one of {known}", output.display())));
    };
    if let Some([width, height]) = options.new_size {
        Renderer::check(&Settings::new().size(width, height))?;
    }

    let mut image = read(task, options.raw_width)?;
    if let Some([width, height]) = options.new_size {
        image = image.resized(width, height);
    }
    if extension(output) == "cry" {
        save_cry(task, &image)
    } else {
        write_file(output, |out| write(&image, task.reading.threads, out))
    }
}

fn read(task: &Task, raw_width: Option<u32>) -> Result<Image, Failure> {
    let input = &task.item.input;
    let name = input.to_string_lossy();
    let limits = task.reading.limits();
    let bytes = read_file(input, &limits)?;
    if RawPicture::EXTENSIONS.contains(&extension(input).as_str()) {
        let layout = RawPicture { width: raw_width, is_relative: task.reading.relative };
        Ok(read_raw(&name, &bytes, layout, &limits)?.decode())
    } else {
        Ok(read_image(&name, &bytes, &limits)?)
    }
}

/// Writes the Jaguar's CRY format, which heeds `--relative`, and warns of a width that its blitter cannot address.
fn save_cry(task: &mut Task, image: &Image) -> Result<(), Failure> {
    let width = image.width();
    if width_code(width).is_none() {
        task.warnings.push(format!(
            "{}: the blitter cannot take a width of {width}; for a texture, add --size {}x{}",
            task.item.input.display(),
            nearest_width(width),
            image.height()
        ));
    }
    write_file(&task.item.output, |out| write_cry(&Texture::encode(image), task.reading.relative, out))
}
