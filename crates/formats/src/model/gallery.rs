//! Loading the textures that a model names.
//!
//! A texture that is missing, damaged or too large gets a warning, and the model is drawn without it.

use std::collections::HashMap;

use rastrum_scene::{Asset, Image, ImageFile};

use super::source::Source;
use crate::base::error::Error;
use crate::base::files::normalized;
use crate::base::warnings::Warnings;
use crate::parallel;
use crate::picture::read::{expected_pixel_count, kept_encoding, read_image};

/// A texture's file, or the reason why it could not be fetched.
pub(crate) struct TextureFile {
    pub name: String,
    pub bytes: Result<Vec<u8>, Error>,
}

impl TextureFile {
    /// Fetches the file that the model calls `name`.
    pub fn fetch(source: &Source, name: &str) -> Self {
        Self { name: name.to_owned(), bytes: source.files.read(name) }
    }
}

/// Decodes a model's textures within the limit on their total size.
pub(crate) struct Gallery<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    /// The texels of all the files that have been admitted.
    texels: u64,
    /// What [`load`](Self::load) has returned, by normalised path.
    loaded: HashMap<String, Option<usize>>,
    /// The images that [`load`](Self::load) has decoded.
    pub images: Vec<Image>,
}

impl<'a> Gallery<'a> {
    pub fn new(source: &'a Source<'a>, warnings: &'a mut Warnings) -> Self {
        Self { source, warnings, texels: 0, loaded: HashMap::new(), images: Vec::new() }
    }

    /// The index in [`images`](Self::images) of the texture called `name`, which is decoded on its first use.
    pub fn load(&mut self, name: &str) -> Option<usize> {
        let key = normalized(name);
        if let Some(&index) = self.loaded.get(&key) {
            return index;
        }
        let image = self.decode_all([TextureFile::fetch(self.source, name)]).pop().flatten();
        let index = image.is_some().then_some(self.images.len());
        self.images.extend(image);
        self.loaded.insert(key, index);
        index
    }

    /// The images that [`load`](Self::load) has decoded, for a scene.
    pub fn into_assets(self) -> Vec<Asset<Image>> {
        self.images.into_iter().map(Asset::new).collect()
    }

    /// Decodes `files` in parallel, and returns an entry for each. The caller keeps these images.
    pub fn decode_all(&mut self, files: impl IntoIterator<Item = TextureFile>) -> Vec<Option<Image>> {
        let admitted = files.into_iter().map(|file| self.admit(file)).collect();
        self.decode_admitted(admitted)
    }

    /// Counts an image that the caller is to make of `sources`, as large as the largest. If that would bring the total
    /// over the limit, warns of the texture `name` and returns false.
    pub fn admit_derived<const N: usize>(&mut self, name: &str, sources: [Option<&Image>; N]) -> bool {
        let texels = sources.iter().flatten().map(|image| image.pixels().len() as u64).max().unwrap_or(0);
        if let Err(error) = self.source.options.limits.check_textures(name, self.texels + texels) {
            self.warnings.add(self.source.name, &format!("texture {error}"));
            return false;
        }
        self.texels += texels;
        true
    }

    /// Counts a file's texels by its header. If they would bring the total over the limit, its bytes are dropped.
    fn admit(&mut self, TextureFile { name, bytes }: TextureFile) -> TextureFile {
        let limits = &self.source.options.limits;
        let bytes = bytes.and_then(|bytes| {
            let total = self.texels + expected_pixel_count(&name, &bytes, limits);
            limits.check_textures(&name, total)?;
            self.texels = total;
            Ok(bytes)
        });
        TextureFile { name, bytes }
    }

    fn decode_admitted(&mut self, files: Vec<TextureFile>) -> Vec<Option<Image>> {
        let options = self.source.options;
        let decode = |file: TextureFile| {
            let bytes = file.bytes?;
            let image = read_image(&file.name, &bytes, &options.limits)?;
            Ok(match kept_encoding(&file.name, &bytes) {
                Some(encoding) => image.with_file(ImageFile { encoding, bytes }),
                None => image,
            })
        };
        let length = |file: &TextureFile| file.bytes.as_ref().map_or(0, Vec::len);
        let mut images = Vec::new();
        let outcomes: Vec<Result<Image, Error>> = parallel::map_costliest_first(options.threads, files, length, decode);
        for outcome in outcomes {
            if let Err(error) = &outcome {
                self.warnings.add(self.source.name, &format!("texture {error}"));
            }
            images.push(outcome.ok());
        }
        images
    }
}
