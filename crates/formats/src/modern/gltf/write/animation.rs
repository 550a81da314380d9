//! Writing animation channels.
//!
//! The scene has curves that glTF lacks, so every curve is written as linear interpolation between samples. An interval
//! is halved where a straight line would stray from the curve.

use glam::{DQuat, DVec3, DVec4};
use serde_json::json;

use super::document::Document;
use crate::modern::gltf::constants::extension;

/// How often the interval between two of the given times may be halved.
const MAX_HALVINGS: u32 = 5;
/// How far through an interval the line is compared with the curve. At the middle, a symmetric S-curve would pass.
const PROBE: f64 = 0.3;

/// The property that a channel animates, by the index of its node or camera.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    Yfov(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Keyframe<T> {
    pub time: f64,
    pub value: T,
}

/// A type of value that a channel can hold.
pub(super) trait Animated: Copy + PartialEq {
    /// What glTF's `LINEAR` gives at the fraction `t` of the way to `other`.
    fn interpolate(self, other: Self, t: f64) -> Self;
    /// Whether `approximation` can pass for this value, in an interval that goes `from` one value `to` another.
    fn is_close_to(self, approximation: Self, from: Self, to: Self) -> bool;
    /// Adds an accessor of the `keys`' values, and returns its index.
    fn add_output(keys: &[Keyframe<Self>], document: &mut Document) -> usize;
}

impl Animated for f64 {
    fn interpolate(self, other: Self, t: f64) -> Self {
        self + (other - self) * t
    }

    fn is_close_to(self, approximation: Self, _from: Self, _to: Self) -> bool {
        (self - approximation).abs() <= self.abs() * 1e-5
    }

    fn add_output(keys: &[Keyframe<Self>], document: &mut Document) -> usize {
        document.add_floats(keys.iter().map(|key| [key.value as f32]), None)
    }
}

impl Animated for DVec3 {
    fn interpolate(self, other: Self, t: f64) -> Self {
        self.lerp(other, t)
    }

    /// Within a thousandth of the distance travelled, plus what `f32` would lose anyway.
    fn is_close_to(self, approximation: Self, from: Self, to: Self) -> bool {
        self.distance(approximation) <= from.distance(to) * 1e-3 + self.length() * 1e-7
    }

    fn add_output(keys: &[Keyframe<Self>], document: &mut Document) -> usize {
        document.add_floats(keys.iter().map(|key| key.value.as_vec3().to_array()), None)
    }
}

impl Animated for DQuat {
    fn interpolate(self, other: Self, t: f64) -> Self {
        self.slerp(other, t)
    }

    fn is_close_to(self, approximation: Self, _from: Self, _to: Self) -> bool {
        self.dot(approximation).abs() > 1.0 - 1e-10
    }

    fn add_output(keys: &[Keyframe<Self>], document: &mut Document) -> usize {
        let unit = |key: &Keyframe<Self>| DVec4::from(key.value).normalize_or(DVec4::W).as_vec4().to_array();
        document.add_floats(keys.iter().map(unit), None)
    }
}

/// Animates `target` by `curve`, sampled at least at `times`, unless its value never changes.
pub(super) fn add_curve<T: Animated>(document: &mut Document, target: Target, times: &[f64], curve: &dyn Fn(f64) -> T) {
    let mut keys = Vec::new();
    for &time in times {
        sample_up_to(&mut keys, Keyframe { time, value: curve(time) }, curve, MAX_HALVINGS);
    }
    if keys.iter().any(|key| key.value != keys[0].value) {
        add_channel(document, target, "LINEAR", keys);
    }
}

/// Animates `target` by values that each hold until the next key.
pub(super) fn add_steps(document: &mut Document, target: Target, keys: Vec<Keyframe<DVec3>>) {
    add_channel(document, target, "STEP", keys);
}

/// Appends `end` to `keys`, after any samples that are needed between the last key and it.
fn sample_up_to<T: Animated>(
    keys: &mut Vec<Keyframe<T>>,
    end: Keyframe<T>,
    curve: &dyn Fn(f64) -> T,
    halvings_left: u32,
) {
    if let Some(&start) = keys.last()
        && halvings_left > 0
    {
        let on_curve = curve(start.time + (end.time - start.time) * PROBE);
        let on_line = start.value.interpolate(end.value, PROBE);
        if !on_curve.is_close_to(on_line, start.value, end.value) {
            let middle = (start.time + end.time) / 2.0;
            sample_up_to(keys, Keyframe { time: middle, value: curve(middle) }, curve, halvings_left - 1);
            sample_up_to(keys, end, curve, halvings_left - 1);
            return;
        }
    }
    // A constant stretch needs only its two ends.
    if matches!(keys[..], [.., a, b] if a.value == end.value && b.value == end.value) {
        keys.pop();
    }
    keys.push(end);
}

fn add_channel<T: Animated>(document: &mut Document, target: Target, interpolation: &str, mut keys: Vec<Keyframe<T>>) {
    // Times must still rise once they are `f32`.
    keys.dedup_by_key(|key| key.time as f32);
    let input = document.add_floats(keys.iter().map(|key| [key.time as f32]), None);
    let output = T::add_output(&keys, document);
    let sampler = document.animation_samplers.len();
    document.animation_samplers.push(json!({"input": input, "output": output, "interpolation": interpolation}));
    let target = target.to_json(document);
    document.channels.push(json!({"sampler": sampler, "target": target}));
}

impl Target {
    fn to_json(self, document: &mut Document) -> serde_json::Value {
        match self {
            Self::Translation(node) => json!({"node": node, "path": "translation"}),
            Self::Rotation(node) => json!({"node": node, "path": "rotation"}),
            Self::Scale(node) => json!({"node": node, "path": "scale"}),
            Self::Yfov(camera) => {
                let pointer = json!({"pointer": format!("/cameras/{camera}/perspective/yfov")});
                json!({"path": "pointer", "extensions": document.extension(extension::ANIMATION_POINTER, pointer)})
            }
        }
    }
}
