//! Writing a model, to the disk or to memory.

use std::borrow::Cow;
use std::path::Path;

use rastrum_formats::{check_replaceable, replace_files, writable_model_extensions, write_model};
use rastrum_scene::{Content, Scene};

use crate::error::{Error, Result};
use crate::model::Model;

/// The files that hold a model; see [`Model::encode`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// The contents of the file that was asked for.
    pub bytes: Vec<u8>,
    /// The names and contents of the files that go beside it, such as an OBJ's materials.
    pub companions: Vec<(String, Vec<u8>)>,
    /// What the format could not hold, a line each.
    pub warnings: Vec<String>,
}

impl Model {
    /// Writes the model in the format of `path`'s extension, with any files that go beside it, and tells what that
    /// format could not hold. A failure leaves older files whole.
    ///
    /// It refuses to change a file that the model was read from, unless `path` is the model's own.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let path = path.as_ref();
        Self::check_destination(path)?;
        let encoded = self.encode(&path.to_string_lossy())?;
        let companions = encoded.companions.iter().map(|(name, bytes)| (path.with_file_name(name), &bytes[..]));
        let files = companions.chain([(path.to_owned(), &encoded.bytes[..])]);
        if !self.sources.is_own(path) {
            for (file, bytes) in files.clone() {
                self.sources.check_contents(&file, bytes).map_err(|error| Error::unwritable(&file, &error))?;
            }
        }
        replace_files(files).map_err(|(path, error)| Error::unwritable(&path, &error))?;
        Ok(encoded.warnings)
    }

    /// What [`save`](Self::save) would write to a file of this name, without touching the disk.
    ///
    /// ```
    /// let model = rastrum::Model::from_meshes([rastrum::Mesh::cuboid([1.0; 3])])?;
    /// let glb = model.encode("cube.glb")?.bytes;
    /// assert_eq!(rastrum::Model::options().from_memory("cube.glb", &glb, &[])?.triangle_count(), 12);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn encode(&self, name: &str) -> Result<Encoded> {
        check_extension(Path::new(name))?;
        let mut scene = self.prepared.flattened();
        // Other programs may show what glTF hides by its extension, so only a model that came so is written so.
        let is_gltf = ["glb", "gltf"].into_iter().any(|extension| has_extension(Path::new(name), extension));
        let emptied = if is_gltf && self.format() == "gltf" { 0 } else { empty_hidden_nodes(&mut scene) };
        let written = write_model(name, &scene).map_err(Error::input)?;
        let mut warnings = written.warnings;
        if emptied > 0 {
            warnings.push(format!("{name}: what hidden nodes hold is left out ({emptied} of them)"));
        }
        Ok(Encoded { bytes: written.bytes, companions: written.companions, warnings })
    }

    /// Finds what would stop [`save`](Self::save), for those who want to know before they read a large model.
    pub fn check_destination(path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        check_extension(path)?;
        check_replaceable(path).map_err(|error| Error::unwritable(path, &error))
    }

    /// Refuses an `output` that is one of the files that the model was read from, such as a texture. Ask it before saving
    /// a picture of the model under a name that a user chose.
    pub fn check_not_source(&self, output: impl AsRef<Path>) -> Result<()> {
        let output = output.as_ref();
        self.sources.check(output).map_err(|error| Error::unwritable(output, &error))
    }

    /// The canonical paths of the files that were read beside the model's own, in no order.
    #[doc(hidden)]
    pub fn companion_files(&self) -> impl Iterator<Item = &Path> {
        self.sources.companions()
    }

    /// Has [`check_not_source`](Self::check_not_source) refuse one more file.
    #[doc(hidden)]
    pub fn add_source(&mut self, path: &Path) {
        self.sources.add(path);
    }
}

fn check_extension(path: &Path) -> Result<()> {
    let known = writable_model_extensions();
    if known.iter().any(|known| has_extension(path, known)) {
        return Ok(());
    }
    Err(Error::usage(format_args!("{}: a model's extension must be one of {}", path.display(), known.join(", "))))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|given| given.eq_ignore_ascii_case(extension))
}

/// Takes the content out of each node that is hidden or is below one, and returns how many had any. Few formats can hide.
fn empty_hidden_nodes(scene: &mut Cow<Scene>) -> usize {
    if !scene.nodes.iter().any(|node| node.is_hidden) {
        return 0;
    }
    let nodes = &mut scene.to_mut().nodes;
    let mut emptied = 0;
    for index in 0..nodes.len() {
        nodes[index].is_hidden |= nodes[index].parent.is_some_and(|parent| nodes[parent].is_hidden);
        let node = &mut nodes[index];
        if node.is_hidden {
            emptied += usize::from(node.content != Content::Empty);
            node.empty();
        }
    }
    emptied
}
