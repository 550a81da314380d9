//! Writing the channels of an animation, from keys that are in glTF's own terms.

use serde_json::{Value, json};

use super::document::Document;
use crate::modern::gltf::constants::extension;

/// The property that a channel animates, by the index of its node or camera.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    Weights(usize),
    Visible(usize),
    Yfov(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interpolation {
    Step,
    Linear,
    CubicSpline,
}

/// The keys of one channel.
#[derive(Clone)]
pub(super) struct Sampler {
    pub interpolation: Interpolation,
    /// Rising, from zero or later; never empty.
    pub times: Vec<f32>,
    /// The components of each key's value. A cubic spline's key has its in-tangent before those, and its out-tangent
    /// after.
    pub values: Vec<f32>,
}

impl Sampler {
    /// The time of the last key.
    pub fn end(&self) -> f32 {
        self.times[self.times.len() - 1]
    }

    /// Holds the last value until `time`, with one more key if that is later.
    pub fn extend_to(&mut self, time: f32) {
        if time > self.end() {
            let last_key = self.values.len() - self.values.len() / self.times.len();
            if self.interpolation == Interpolation::CubicSpline {
                // The last in-tangent must stay, and the new one be level.
                let width = (self.values.len() - last_key) / 3;
                self.values.resize(self.values.len() + width, 0.0);
                self.values.extend_from_within(last_key + width..last_key + 3 * width);
            } else {
                self.values.extend_from_within(last_key..);
            }
            self.times.push(time);
        }
    }
}

/// An animation as it grows.
#[derive(Default)]
pub(super) struct Animation {
    channels: Vec<(Target, Sampler)>,
}

impl Animation {
    pub fn add(&mut self, target: Target, sampler: Sampler) {
        self.channels.push((target, sampler));
    }

    /// Adds the animation to `document` and returns true, unless it has no channel, which glTF forbids. It lasts
    /// `duration` at least. Of two channels for one target, the later counts.
    pub fn finish(mut self, document: &mut Document, name: &str, duration: f64) -> bool {
        self.channels.reverse();
        self.channels.sort_by_key(|&(target, _)| target);
        self.channels.dedup_by_key(|&mut (target, _)| target);
        let samplers = self.channels.iter_mut().map(|(_, sampler)| sampler);
        let Some(longest) = samplers.max_by(|a, b| a.end().total_cmp(&b.end())) else { return false };
        longest.extend_to(duration as f32);

        let mut channels = Vec::new();
        let mut samplers = Vec::new();
        for (target, sampler) in self.channels {
            channels.push(json!({"sampler": samplers.len(), "target": target.to_json(document)}));
            samplers.push(json!({
                "input": document.add_times(sampler.times),
                "output": target.add_output(document, sampler.values),
                "interpolation": sampler.interpolation.name(),
            }));
        }
        let name = (!name.is_empty()).then_some(name);
        document.add("animations", json!({"name": name, "channels": channels, "samplers": samplers}));
        true
    }
}

impl Interpolation {
    fn name(self) -> &'static str {
        match self {
            Self::Step => "STEP",
            Self::Linear => "LINEAR",
            Self::CubicSpline => "CUBICSPLINE",
        }
    }
}

impl Target {
    fn to_json(self, document: &mut Document) -> Value {
        let pointer = match self {
            Self::Translation(node) => return json!({"node": node, "path": "translation"}),
            Self::Rotation(node) => return json!({"node": node, "path": "rotation"}),
            Self::Scale(node) => return json!({"node": node, "path": "scale"}),
            Self::Weights(node) => return json!({"node": node, "path": "weights"}),
            Self::Visible(node) => format!("/nodes/{node}/extensions/{}/visible", extension::NODE_VISIBILITY),
            Self::Yfov(camera) => format!("/cameras/{camera}/perspective/yfov"),
        };
        let extensions = document.extension(extension::ANIMATION_POINTER, json!({"pointer": pointer}));
        json!({"path": "pointer", "extensions": extensions})
    }

    /// Adds an accessor of the type that this property takes, and returns its index.
    fn add_output(self, document: &mut Document, values: Vec<f32>) -> usize {
        match self {
            Self::Translation(_) | Self::Scale(_) => document.add_flat_floats(values, 3, None),
            Self::Rotation(_) => document.add_flat_floats(values, 4, None),
            Self::Weights(_) | Self::Yfov(_) => document.add_flat_floats(values, 1, None),
            Self::Visible(_) => document.add_booleans(values.iter().map(|&value| value != 0.0)),
        }
    }
}
