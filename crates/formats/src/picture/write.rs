//! The picture formats that can be written, by extension.

use std::io::{self, Write};

use rastrum_scene::Image;
use rastrum_scene::retro::jaguar::Texture;

use super::film::{Film, FilmFormat};
use super::{bmp, cry, jpeg, pcx, png, texture_3df, tga};

/// Encodes a picture in one format, on up to a number of threads (0 means one for each core) that changes no byte.
pub type ImageWriter = fn(&Image, usize, &mut dyn Write) -> io::Result<()>;

/// The npm package writes only PNG, and is the smaller for lacking the others.
const WRITERS: &[(&str, ImageWriter)] = if cfg!(rastrum_web) { &[("png", png::write)] } else { ALL_WRITERS };

const ALL_WRITERS: &[(&str, ImageWriter)] = &[
    ("png", png::write),
    ("gif", |image, _, out| write_gif(image, out)),
    ("bmp", |image, _, out| bmp::write(image, out)),
    ("tga", |image, _, out| tga::write(image, out)),
    ("pcx", |image, _, out| pcx::write(image, out)),
    ("3df", |image, _, out| texture_3df::write(image, out)),
    ("jpg", |image, _, out| jpeg::write(image, out)),
    ("jpeg", |image, _, out| jpeg::write(image, out)),
    ("cry", |image, _, out| write_cry(image, out)),
];

/// The writer for files with this extension, given in either case and without the dot.
pub fn image_writer(extension: &str) -> Option<ImageWriter> {
    WRITERS.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|&(_, writer)| writer)
}

/// The extensions that [`image_writer`] knows, in lower case.
pub fn writable_image_extensions() -> Vec<&'static str> {
    WRITERS.iter().map(|&(extension, _)| extension).collect()
}

/// A film of one frame.
fn write_gif(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let mut film = Film::new(FilmFormat::Gif, out, [image.width(), image.height()], 1.0, 1)?;
    film.add(&[image.pixels()], 1)?;
    film.finish()
}

fn write_cry(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    cry::write_cry(&Texture::encode(image), false, out)
}
