//! What a model writer fills in, and the helpers with which writers cope with their formats' limits.

use std::ops::Range;

use glam::{DAffine3, DVec3};
use rastrum_scene::Scene;

use super::feature::Feature;
use crate::base::error::Error;
use crate::base::files::file_stem;
use crate::base::warnings::Warnings;

/// Samples a second, for animation that a format cannot hold as it is.
const SAMPLE_RATE: f64 = 30.0;
/// A longer animation is sampled more sparsely.
const MAX_SAMPLES: f64 = 20_000.0;

/// A model as files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    /// The contents of the file that was asked for.
    pub bytes: Vec<u8>,
    /// The names and contents of the files that go beside it.
    pub companions: Vec<(String, Vec<u8>)>,
    /// What the format could not hold, a line each.
    pub warnings: Vec<String>,
}

/// A model that is being written. It becomes a [`Written`].
pub(crate) struct Export<'a> {
    /// The output's path, for messages and for naming its companions.
    pub name: &'a str,
    pub bytes: Vec<u8>,
    /// The names and contents of the files that go beside the output.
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

    /// The output's name without its folder and extension.
    pub fn stem(&self) -> &'a str {
        file_stem(self.name)
    }

    /// What the names of companions begin with, given a `respelt` [`stem`](Self::stem) that the format can hold. Two
    /// stems may be respelt alike, so one that has changed gets a checksum of the original.
    pub fn companion_stem(&self, respelt: String) -> String {
        if respelt.eq_ignore_ascii_case(self.stem()) {
            return respelt;
        }
        format!("{respelt}_{:08x}", crc32fast::hash(self.stem().as_bytes()))
    }

    /// Refuses a scene of nothing but lines and points.
    pub fn need_faces(&self, scene: &Scene) -> Result<(), Error> {
        if scene.triangle_count() == 0 {
            return Err(Error::new(self.name, "the format holds only faces, and the model has none"));
        }
        Ok(())
    }

    pub fn warn(&mut self, cause: &str) {
        self.warnings.add(self.name, cause);
    }

    /// Warns, in one line, of every `unsupported` feature that the scene has.
    pub fn warn_of(&mut self, scene: &Scene, unsupported: &[Feature]) {
        let lost = unsupported.iter().filter(|feature| feature.is_in(scene));
        let names: Vec<_> = lost.map(|feature| feature.name()).collect();
        if !names.is_empty() {
            self.warn(&format!("the format cannot hold the model's {}", names.join(", ")));
        }
    }

    /// The transform that suits a scene to a format with integer coordinates.
    ///
    /// It is the identity if the scene's reach from the origin is within `usable`. Otherwise it centres the scene and
    /// scales it to `radius`, with a warning.
    pub fn fit(&mut self, scene: &Scene, usable: Range<f64>, radius: f64) -> DAffine3 {
        let Some(bounds) = scene.bounds(&scene.pose(0.0)) else { return DAffine3::IDENTITY };
        let reach = bounds.min.abs().max(bounds.max.abs()).length();
        if usable.contains(&reach) {
            return DAffine3::IDENTITY;
        }
        let ratio = radius / bounds.radius();
        let scale = if ratio.is_finite() { ratio } else { 1.0 };
        self.warn(&format!("the model is centred, and scaled by {scale:.4} to suit whole numbers"));
        DAffine3::from_scale(DVec3::splat(scale)) * DAffine3::from_translation(-bounds.centre())
    }
}

/// Evenly spaced times from the start of a scene's animation to its end, both included.
pub(crate) fn sample_times(scene: &Scene) -> impl Iterator<Item = f64> + Clone + use<> {
    sample_times_within(scene.duration)
}

/// Evenly spaced times from zero to `duration`, both included.
pub(crate) fn sample_times_within(duration: f64) -> impl Iterator<Item = f64> + Clone {
    let intervals = (duration * SAMPLE_RATE).round().min(MAX_SAMPLES);
    (0..=intervals as u32).map(move |sample| duration * f64::from(sample) / intervals.max(1.0))
}
