//! The result of reading a model: what a format's reader returns, and what the caller finally gets.

use rastrum_scene::Scene;

use super::choices::Choices;
use super::dialect::Dialect;
use super::hierarchy::choose_object;
use super::source::Source;
use crate::base::error::Error;

/// What a format's reader returns.
pub(crate) struct Model {
    pub scene: Scene,
    /// The dialect that a PLG file was read in.
    pub dialect: Option<Dialect>,
    /// The names of the objects that a caller can choose between.
    pub objects: Vec<String>,
}

impl Model {
    /// A model whose objects are its named nodes. If the options choose one, only that is kept.
    pub fn of_nodes(mut scene: Scene, source: &Source) -> Result<Self, Error> {
        let objects = choose_object(&mut scene, source)?;
        Ok(Self { scene, dialect: None, objects })
    }
}

/// A model, and what was learnt about its file in reading it.
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded {
    /// The model.
    pub scene: Scene,
    /// The format's name in lower case, such as `obj`.
    pub format: &'static str,
    /// The dialect that a PLG file was read in.
    pub dialect: Option<Dialect>,
    /// The names of the scene's objects, any of which [`ReadOptions::object`](crate::ReadOptions::object) can choose.
    pub objects: Vec<String>,
    /// The names of the file's clips, material variants and scenes.
    pub choices: Choices,
    /// What was missing or amiss, a line each.
    pub warnings: Vec<String>,
}
