//! What a model reader is given: the file, a way to find its companions, and the caller's options.

use rastrum_scene::retro::irobot::Hues;

use super::choices::no_such;
use super::dialect::Dialect;
use crate::base::error::Error;
use crate::base::files::Resolver;
use crate::base::limits::Limits;

/// Choices about how a model is read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    /// The dialect of a PLG file, which is otherwise detected.
    pub dialect: Option<Dialect>,
    /// The name of the only object to keep.
    pub object: Option<String>,
    /// The only clip to keep: its name, its number from 0, `none`, or `all` for one that plays every clip at once.
    pub animation: Option<String>,
    /// The material variant to apply: its name, or its number from 0.
    pub variant: Option<String>,
    /// The only scene to read: its name, or its number from 0.
    pub scene: Option<String>,
    /// Where a linked N3D model's first byte was loaded, which is otherwise guessed.
    pub load_address: Option<u32>,
    /// The offset of a linked N3D model's header in its file.
    pub header_offset: Option<u32>,
    /// Whether an N3D model's `.cry` textures are relative.
    pub relative_textures: bool,
    /// The order of I, Robot's hues.
    pub hues: Hues,
    /// Whether I, Robot's chains of lines are left open.
    pub open_lines: bool,
    /// The RAM of I, Robot's mathbox, from address 0.
    pub mathbox_ram: Vec<u16>,
    /// The most threads to use; zero for one a core. The result is the same for any number.
    pub threads: usize,
    /// What is refused as too large.
    pub limits: Limits,
}

/// A model file that is about to be read.
pub(crate) struct Source<'a> {
    /// The file's name, for messages and for its extension.
    pub name: &'a str,
    pub bytes: &'a [u8],
    /// Finds the files that this one refers to.
    pub files: &'a dyn Resolver,
    pub options: &'a ReadOptions,
}

impl Source<'_> {
    /// Refuses a choice of object that is not among `names`.
    pub fn check_object(&self, names: &[String]) -> Result<(), Error> {
        let Some(wanted) = &self.options.object else { return Ok(()) };
        if names.contains(wanted) {
            return Ok(());
        }
        Err(no_such(self.name, "object", names, wanted))
    }
}
