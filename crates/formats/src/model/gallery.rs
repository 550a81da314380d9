//! The pictures that a model names, each read once.

use std::collections::HashMap;

use rastrum_scene::Image;

use crate::base::error::Error;
use crate::base::files::normalized;
use crate::base::warnings::Warnings;
use crate::model::source::Source;
use crate::parallel;
use crate::picture::read::expected_pixel_count;
use crate::picture::read::read_image;

/// Decodes named files on several threads, or warns. `texels` counts a model's so far; a file that would bring them
/// over the limit is left out.
pub(crate) fn read_textures(
    source: &Source,
    files: impl Iterator<Item = (impl AsRef<str> + Send, Result<Vec<u8>, Error>)>,
    texels: &mut u64,
    warnings: &mut Warnings,
) -> Vec<Option<Image>> {
    let limits = &source.options.limits;
    let mut admit = |name: &str, bytes: Vec<u8>| {
        let total = *texels + expected_pixel_count(name, &bytes, limits);
        limits.check_textures(name, total)?;
        *texels = total;
        Ok(bytes)
    };
    let files = files.map(|(name, bytes)| (bytes.and_then(|bytes| admit(name.as_ref(), bytes)), name)).collect();
    let images =
        parallel::map(source.options.threads, files, |(bytes, name)| read_image(name.as_ref(), &bytes?, limits));
    let mut warn = |error| warnings.add(source.name, &format!("texture {error}"));
    images.into_iter().map(|image| image.map_err(&mut warn).ok()).collect()
}

pub(crate) struct Gallery<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    known: HashMap<String, Option<usize>>,
    texels: u64,
    pub images: Vec<Image>,
}

impl<'a> Gallery<'a> {
    pub fn new(source: &'a Source<'a>, warnings: &'a mut Warnings) -> Self {
        Self { source, warnings, known: HashMap::new(), texels: 0, images: Vec::new() }
    }

    /// The index of the picture called `name`, or a warning.
    pub fn load(&mut self, name: &str) -> Option<usize> {
        *self.known.entry(normalized(name)).or_insert_with(|| {
            let file = [(name, self.source.files.read(name))];
            self.images.push(read_textures(self.source, file.into_iter(), &mut self.texels, self.warnings).pop()??);
            Some(self.images.len() - 1)
        })
    }
}
