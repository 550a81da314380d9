//! Choosing among a file's clips, material variants and scenes.
//!
//! What is chosen by name is all that is kept of its kind, so that a model which is written again opens as it was
//! chosen. Otherwise everything is kept, and the first clip plays.

use std::mem;

use rastrum_scene::{Clip, Framing, Scene};

use super::source::ReadOptions;
use crate::base::error::{Error, quoted};

/// The most names that a message lists.
const MAX_LISTED: usize = 40;

/// The names of all that a file offers, whichever were chosen. One that has no name is listed by its number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choices {
    /// What [`ReadOptions::animation`] chooses from. A format without clips has one, if anything moves.
    pub animations: Vec<String>,
    /// What [`ReadOptions::variant`] chooses from.
    pub variants: Vec<String>,
    /// What [`ReadOptions::scene`] chooses from.
    pub scenes: Vec<String>,
}

impl Choices {
    /// Lists what `scene` offers, and applies what `options` choose. `file` is for messages.
    pub fn apply(file: &str, scene: &mut Scene, options: &ReadOptions) -> Result<Self, Error> {
        let has_own_animation = scene.clips.is_empty() && scene.duration > 0.0;
        let clip_names = scene.clips.iter().map(|clip| clip.name.as_str());
        let choices = Self {
            animations: labels(clip_names.chain(has_own_animation.then_some(""))),
            variants: labels(scene.variants.iter().map(|variant| variant.name.as_str())),
            scenes: labels(scene.file_scenes.iter().map(|listed| listed.name.as_str())),
        };

        // The reader has read the chosen scene in place of the default one.
        if let Some(wanted) = &options.scene {
            find(file, "scene", &choices.scenes, wanted)?;
            scene.drop_other_scenes();
        }
        if let Some(wanted) = &options.variant {
            scene.apply_variant(find(file, "variant", &choices.variants, wanted)?);
        }
        if let Some(wanted) = &options.animation {
            let choice = ClipChoice::parse(file, &choices.animations, wanted)?;
            if choice == ClipChoice::None && has_own_animation {
                scene.freeze(0.0);
            }
            choice.keep(scene);
            scene.edit_other_scenes(|other| choice.keep(other));
        }
        if !scene.clips.is_empty() {
            scene.play(0);
            scene.environment.framing = Framing::OwnMoment;
        }
        Ok(choices)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum ClipChoice {
    None,
    One(usize),
    All,
}

impl ClipChoice {
    /// A clip's own name goes before the words `none` and `all`.
    fn parse(file: &str, names: &[String], wanted: &str) -> Result<Self, Error> {
        let is_a_name = names.iter().any(|name| name == wanted);
        match wanted {
            "none" if !is_a_name => Ok(Self::None),
            "all" if !is_a_name => Ok(Self::All),
            _ => find(file, "animation", names, wanted).map(Self::One),
        }
    }

    /// Leaves `scene` with the chosen clip alone.
    fn keep(self, scene: &mut Scene) {
        let clips = mem::take(&mut scene.clips);
        scene.clips.extend(match self {
            Self::All if clips.len() > 1 => Some(Clip::merged(clips)),
            Self::All => clips.into_iter().next(),
            Self::One(index) => clips.into_iter().nth(index),
            Self::None => None,
        });
    }
}

/// The names as they are listed: an empty one gives way to its number.
pub(crate) fn labels<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let label = |(number, name): (usize, &str)| if name.is_empty() { number.to_string() } else { name.to_owned() };
    names.enumerate().map(label).collect()
}

/// The index of `wanted`, if it is one of `names` or else a number from 0 that counts among them.
pub(crate) fn position(names: &[String], wanted: &str) -> Option<usize> {
    let by_name = names.iter().position(|name| name == wanted);
    by_name.or_else(|| wanted.parse().ok().filter(|&number| number < names.len()))
}

/// The [`position`] of `wanted`, or an error that calls each of `names` a `kind`.
pub(crate) fn find(file: &str, kind: &str, names: &[String], wanted: &str) -> Result<usize, Error> {
    position(names, wanted).ok_or_else(|| no_such(file, kind, names, wanted))
}

/// The error for a `wanted` name that is not among `names`, which it lists.
pub(crate) fn no_such(file: &str, kind: &str, names: &[String], wanted: &str) -> Error {
    let listed = names.iter().take(MAX_LISTED).map(quoted).collect::<Vec<_>>().join(", ");
    let choices = match names.len() {
        0 => "the file names none".to_owned(),
        1..=MAX_LISTED => format!("the file has {listed}"),
        count => format!("the file has {listed} and {} more", count - MAX_LISTED),
    };
    Error::new(file, format_args!("no {kind} is named {}; {choices}", quoted(wanted)))
}
