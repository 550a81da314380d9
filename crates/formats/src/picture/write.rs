//! The picture formats that can be written, by extension.

use std::io::{self, Write};

use rastrum_scene::Image;
use rastrum_scene::retro::jaguar::Texture;

use super::film::{Film, FilmFormat};
use super::{bmp, cry, jpeg, pcx, png, texture_3df, tga};

/// Encodes a picture in one format.
pub type ImageWriter = fn(&Image, &mut dyn Write) -> io::Result<()>;

const WRITERS: &[(&str, ImageWriter)] = &[
    ("png", png::write),
    ("gif", write_gif),
    ("bmp", bmp::write),
    ("tga", tga::write),
    ("pcx", pcx::write),
    ("3df", texture_3df::write),
    ("jpg", jpeg::write),
    ("jpeg", jpeg::write),
    ("cry", write_cry),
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
    film.add(image.pixels())?;
    film.finish()
}

fn write_cry(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    cry::write_cry(&Texture::encode(image), false, out)
}
