//! Sampling the curves that glTF lacks, for linear interpolation. An interval is halved where a straight line would
//! stray from the curve.

use glam::{DQuat, DVec3, DVec4};

use super::channels::{Animation, Interpolation, Sampler, Target};
use crate::model::export::sample_times_within;

/// How often the interval between two of the given times may be halved.
const MAX_HALVINGS: u32 = 5;
/// How far through an interval the line is compared with the curve. At the middle, a symmetric S-curve would pass.
const PROBE: f64 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Keyframe<T> {
    pub time: f64,
    pub value: T,
}

/// A type of value that a channel can hold.
pub(super) trait Animated: Copy + PartialEq {
    /// The number of its components.
    const WIDTH: usize;

    /// What glTF's `LINEAR` gives at the fraction `t` of the way to `other`.
    fn interpolate(self, other: Self, t: f64) -> Self;
    /// Whether `approximation` can pass for this value, in an interval that goes `from` one value `to` another.
    fn is_close_to(self, approximation: Self, from: Self, to: Self) -> bool;
    /// Its components, of which the first [`WIDTH`](Self::WIDTH) count.
    fn components(self) -> DVec4;
}

impl Animated for f64 {
    const WIDTH: usize = 1;

    fn interpolate(self, other: Self, t: f64) -> Self {
        self + (other - self) * t
    }

    fn is_close_to(self, approximation: Self, _from: Self, _to: Self) -> bool {
        (self - approximation).abs() <= self.abs() * 1e-5
    }

    fn components(self) -> DVec4 {
        DVec4::X * self
    }
}

impl Animated for DVec3 {
    const WIDTH: usize = 3;

    fn interpolate(self, other: Self, t: f64) -> Self {
        self.lerp(other, t)
    }

    /// Within a thousandth of the distance travelled, plus what `f32` would lose anyway.
    fn is_close_to(self, approximation: Self, from: Self, to: Self) -> bool {
        self.distance(approximation) <= from.distance(to) * 1e-3 + self.length() * 1e-7
    }

    fn components(self) -> DVec4 {
        self.extend(0.0)
    }
}

impl Animated for DQuat {
    const WIDTH: usize = 4;

    fn interpolate(self, other: Self, t: f64) -> Self {
        self.slerp(other, t)
    }

    fn is_close_to(self, approximation: Self, _from: Self, _to: Self) -> bool {
        self.dot(approximation).abs() > 1.0 - 1e-10
    }

    fn components(self) -> DVec4 {
        DVec4::from(self).normalize_or(DVec4::W)
    }
}

/// Animates `target` by `curve`, sampled at least at `times`, unless its value never changes.
pub(super) fn add_curve<T: Animated>(
    animation: &mut Animation,
    target: Target,
    times: &[f64],
    curve: &dyn Fn(f64) -> T,
) {
    let keys = sample(times, curve);
    if keys.iter().any(|key| key.value != keys[0].value) {
        animation.add(target, sampler_of(Interpolation::Linear, keys));
    }
}

/// The times at which to sample a curve from zero to `duration`: evenly spaced ones, and those of its `corners`.
pub(super) fn times_within(corners: impl Iterator<Item = f64>, duration: f64) -> Vec<f64> {
    sorted_within(corners.chain(sample_times_within(duration)).collect(), duration)
}

/// The distinct `times` from zero to `duration`, in order.
pub(super) fn sorted_within(mut times: Vec<f64>, duration: f64) -> Vec<f64> {
    times.retain(|time| (0.0..=duration).contains(time));
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// Keys that follow `curve`, at `times` and wherever else they are needed.
pub(super) fn sample<T: Animated>(times: &[f64], curve: &dyn Fn(f64) -> T) -> Vec<Keyframe<T>> {
    let mut keys = Vec::new();
    for &time in times {
        sample_up_to(&mut keys, Keyframe { time, value: curve(time) }, curve, MAX_HALVINGS);
    }
    keys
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

/// A sampler of one or more `keys`, which hold values and no tangents.
pub(super) fn sampler_of<T: Animated>(interpolation: Interpolation, mut keys: Vec<Keyframe<T>>) -> Sampler {
    // Times must still rise once they are `f32`.
    keys.dedup_by_key(|key| key.time as f32);
    let components = |key: &Keyframe<T>| key.value.components().as_vec4().to_array().into_iter().take(T::WIDTH);
    Sampler {
        interpolation,
        times: keys.iter().map(|key| key.time as f32).collect(),
        values: keys.iter().flat_map(components).collect(),
    }
}
