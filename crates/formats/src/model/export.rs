//! What a model writer fills in.

use std::ops::Range;

use glam::{DAffine3, DVec3};
use rastrum_scene::Scene;

use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::feature::Feature;

/// Samples a second, and the most in all, for motion that a format cannot hold as it is.
const SAMPLE_RATE: f64 = 30.0;
const MOST_SAMPLES: f64 = 20_000.0;

/// A model as files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    /// The file that was asked for.
    pub bytes: Vec<u8>,
    /// The names and contents of those that go beside it.
    pub companions: Vec<(String, Vec<u8>)>,
    /// What the format could not hold, a line each.
    pub warnings: Vec<String>,
}

/// What a writer fills in.
pub(crate) struct Export<'a> {
    pub name: &'a str,
    pub bytes: Vec<u8>,
    pub companions: Vec<(String, Vec<u8>)>,
    warnings: Warnings,
}

impl<'a> Export<'a> {
    pub fn new(name: &'a str) -> Self {
        Self { name, bytes: Vec::new(), companions: Vec::new(), warnings: Warnings::default() }
    }

    pub fn finish(self) -> Written {
        Written { bytes: self.bytes, companions: self.companions, warnings: self.warnings.into_messages() }
    }

    /// The file's name without its folder and extension.
    pub fn stem(&self) -> &'a str {
        crate::base::files::file_stem(self.name)
    }

    /// `plain`, a safe spelling of the [`stem`](Self::stem), made so that no other output's companions begin with it.
    pub fn companion_stem(&self, plain: String) -> String {
        if plain.eq_ignore_ascii_case(self.stem()) {
            return plain;
        }
        format!("{plain}_{:08x}", crc32fast::hash(self.stem().as_bytes()))
    }

    /// Refuses a scene of nothing but lines and points.
    pub fn need_faces(&self, scene: &Scene) -> Result<(), Error> {
        let cause = "the format holds only faces, and the model has none";
        if scene.triangle_count() == 0 { Err(Error::new(self.name, cause)) } else { Ok(()) }
    }

    pub fn warn(&mut self, cause: &str) {
        self.warnings.add(self.name, cause);
    }

    /// Nothing if the scene's reach from the origin is `usable`; otherwise what centres it at `radius`, with a warning.
    pub fn fit(&mut self, scene: &Scene, usable: Range<f64>, radius: f64) -> DAffine3 {
        let bounds = scene.bounds(&scene.pose(0.0));
        let Some(bounds) = bounds.filter(|it| !usable.contains(&it.min.abs().max(it.max.abs()).length())) else {
            return DAffine3::IDENTITY;
        };
        let scale = Some(radius / bounds.radius()).filter(|scale| scale.is_finite()).unwrap_or(1.0);
        self.warn(&format!("the model is centred, and scaled by {scale:.4} to suit whole numbers"));
        DAffine3::from_scale(DVec3::splat(scale)) * DAffine3::from_translation(-bounds.centre())
    }

    /// Warns, in one line, of those of `lacking` that the scene has.
    pub fn warn_of(&mut self, scene: &Scene, lacking: &[Feature]) {
        let lost: Vec<_> = lacking.iter().filter_map(|feature| feature.name_if_in(scene)).collect();
        if !lost.is_empty() {
            self.warn(&format!("the format cannot hold the model's {}", lost.join(", ")));
        }
    }
}

/// Moments from the start of a scene's animation to its end.
pub(crate) fn sample_times(scene: &Scene) -> impl Iterator<Item = f64> + Clone + use<> {
    let (duration, gaps) = (scene.duration, (scene.duration * SAMPLE_RATE).round().min(MOST_SAMPLES));
    (0..=gaps as u32).map(move |sample| duration * f64::from(sample) / gaps.max(1.0))
}
