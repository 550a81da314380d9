//! Animation as straight lines between samples, closer together where it curves.

use glam::{DQuat, DVec3, DVec4};
use serde_json::{Value, json};

use super::Builder;

/// How often a gap between two samples may be halved.
const MOST_HALVINGS: u32 = 5;

pub(super) trait Sample: Copy + PartialEq {
    fn between(self, other: Self, share: f64) -> Self;
    /// Whether the difference would show. `scale` is that of the change across the gap.
    fn is_near(self, other: Self, scale: [Self; 2]) -> bool;
    fn add_to(values: &[Self], builder: &mut Builder) -> usize;
}

impl Sample for f64 {
    fn between(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }

    fn is_near(self, other: Self, _: [Self; 2]) -> bool {
        (self - other).abs() <= self.abs() * 1e-5
    }

    fn add_to(values: &[Self], builder: &mut Builder) -> usize {
        builder.floats(values.iter().map(|&value| [value as f32]), None)
    }
}

impl Sample for DVec3 {
    fn between(self, other: Self, share: f64) -> Self {
        self.lerp(other, share)
    }

    fn is_near(self, other: Self, [from, to]: [Self; 2]) -> bool {
        self.distance(other) <= from.distance(to) * 1e-3 + self.length() * 1e-7
    }

    fn add_to(values: &[Self], builder: &mut Builder) -> usize {
        builder.floats(values.iter().map(|value| value.as_vec3().to_array()), None)
    }
}

impl Sample for DQuat {
    fn between(self, other: Self, share: f64) -> Self {
        self.slerp(other, share)
    }

    fn is_near(self, other: Self, _: [Self; 2]) -> bool {
        self.dot(other).abs() > 1.0 - 1e-10
    }

    fn add_to(values: &[Self], builder: &mut Builder) -> usize {
        builder.floats(values.iter().map(|&value| DVec4::from(value).normalize_or(DVec4::W).as_vec4().to_array()), None)
    }
}

pub(super) fn of_node(node: usize, path: &str) -> impl FnOnce(&mut Builder) -> Value {
    move |_| json!({"node": node, "path": path})
}

impl Builder {
    /// Animates what `target` names by `value`, sampled at least at `times`, unless it never changes.
    pub(super) fn add_curve<T: Sample>(
        &mut self,
        target: impl FnOnce(&mut Self) -> Value,
        times: &[f64],
        value: impl Fn(f64) -> T,
    ) {
        let mut samples: Vec<(f64, T)> = Vec::new();
        for &time in times {
            let mut waiting = vec![(time, value(time), 0)];
            while let Some((end, to, halvings)) = waiting.pop() {
                if let Some(&(start, from)) = samples.last().filter(|_| halvings < MOST_HALVINGS) {
                    // Off the middle, where an even S-curve would pass for a line.
                    let (probe, middle) = (start + (end - start) * 0.3, (start + end) / 2.0);
                    if !value(probe).is_near(from.between(to, 0.3), [from, to]) {
                        waiting.extend([(end, to, halvings + 1), (middle, value(middle), halvings + 1)]);
                        continue;
                    }
                }
                if matches!(samples[..], [.., (_, a), (_, b)] if a == to && b == to) {
                    samples.pop();
                }
                samples.push((end, to));
            }
        }
        if samples.iter().any(|sample| sample.1 != samples[0].1) {
            self.add_keys(target, "LINEAR", samples);
        }
    }

    pub(super) fn add_keys<T: Sample>(
        &mut self,
        target: impl FnOnce(&mut Self) -> Value,
        interpolation: &str,
        mut keys: Vec<(f64, T)>,
    ) {
        keys.dedup_by_key(|key| key.0 as f32);
        let input = self.floats(keys.iter().map(|key| [key.0 as f32]), None);
        let output = T::add_to(&keys.iter().map(|key| key.1).collect::<Vec<_>>(), self);
        let sampler = self.add("keys", json!({"input": input, "output": output, "interpolation": interpolation}));
        let target = target(self);
        self.add("channels", json!({"sampler": sampler, "target": target}));
    }
}
