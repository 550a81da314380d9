//! The pictures that a model names, each read once.

use std::collections::HashMap;

use rastrum_scene::Image;

use crate::files::normalized;
use crate::model::Source;
use crate::read_image;
use crate::warnings::Warnings;

pub(crate) struct Gallery<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    known: HashMap<String, Option<usize>>,
    pub images: Vec<Image>,
}

impl<'a> Gallery<'a> {
    pub fn new(source: &'a Source<'a>, warnings: &'a mut Warnings) -> Self {
        Self { source, warnings, known: HashMap::new(), images: Vec::new() }
    }

    /// The index of the picture called `name`, or a warning.
    pub fn load(&mut self, name: &str) -> Option<usize> {
        *self.known.entry(normalized(name)).or_insert_with(|| {
            let image =
                self.source.files.read(name).and_then(|bytes| read_image(name, &bytes, &self.source.options.limits));
            self.images
                .push(image.map_err(|error| self.warnings.add(self.source.name, &format!("texture {error}"))).ok()?);
            Some(self.images.len() - 1)
        })
    }
}
