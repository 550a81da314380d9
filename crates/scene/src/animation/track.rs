//! Keyframe tracks: a value for every moment.

use glam::DVec3;

use super::curve::{Curve, Vec3Curve};

/// A keyframe, with the segment that leads from it to the next.
#[derive(Clone, Debug, PartialEq)]
pub struct Key<C: Curve> {
    /// Its moment, in seconds.
    pub time: f64,
    /// The value at that moment.
    pub value: C::Value,
    /// The interpolation to the next key.
    pub curve: C,
    /// The fractions of the segment spent accelerating and decelerating, which sum to 1 at most.
    pub ease: [f64; 2],
}

impl<C: Curve> Key<C> {
    /// A key without easing.
    pub fn new(time: f64, value: C::Value, curve: C) -> Self {
        Self { time, value, curve, ease: [0.0; 2] }
    }

    /// Remaps `t`, from 0 to 1, to constant acceleration, a constant speed and constant deceleration.
    fn eased(&self, t: f64) -> f64 {
        let [accelerating, decelerating] = self.ease;
        let half_speed = 1.0 / (2.0 - accelerating - decelerating);
        if t < accelerating {
            half_speed * t * t / accelerating
        } else if t <= 1.0 - decelerating {
            half_speed * (2.0 * t - accelerating)
        } else {
            1.0 - half_speed * (1.0 - t) * (1.0 - t) / decelerating
        }
    }
}

/// One or more keys, in order of time.
#[derive(Clone, Debug, PartialEq)]
pub struct Track<C: Curve> {
    keys: Vec<Key<C>>,
    /// Whether it repeats, before its first key too, instead of holding its first and last values.
    pub looped: bool,
    /// The seconds after the first key that a looped track plays only once.
    lead_in: f64,
}

impl<C: Curve> Track<C> {
    /// A track of `keys`, unless there are none or their times decrease or are not finite.
    pub fn new(keys: Vec<Key<C>>, looped: bool) -> Option<Self> {
        let is_in_order = keys.iter().all(|key| key.time.is_finite()) && keys.is_sorted_by_key(|key| key.time);
        (is_in_order && !keys.is_empty()).then_some(Self { keys, looped, lead_in: 0.0 })
    }

    /// A track that never changes.
    pub fn constant(value: C::Value) -> Self {
        Self { keys: vec![Key::new(0.0, value, C::LINEAR)], looped: false, lead_in: 0.0 }
    }

    /// Makes a looped track play its first `seconds` once, and repeat only what follows them.
    pub fn with_lead_in(self, seconds: f64) -> Self {
        Self { lead_in: seconds, ..self }
    }

    /// The keys in order; there is at least one.
    pub fn keys(&self) -> &[Key<C>] {
        &self.keys
    }

    /// The time of the last key.
    pub fn end(&self) -> f64 {
        self.keys[self.keys.len() - 1].time
    }

    /// The value at `time`.
    pub fn at(&self, time: f64) -> C::Value {
        let first = &self.keys[0];
        let start = first.time + self.lead_in;
        if !self.looped || (self.lead_in > 0.0 && time < start) {
            return self.at_once(time);
        }
        let period = self.end() - start;
        if period > 0.0 { self.at_once(start + (time - start).rem_euclid(period)) } else { first.value }
    }

    /// The value at `time` if the track plays only once, whether or not it is looped.
    pub fn at_once(&self, time: f64) -> C::Value {
        let next = self.keys.partition_point(|key| key.time <= time);
        if next == 0 {
            return self.keys[0].value;
        }
        let from = &self.keys[next - 1];
        let Some(to) = self.keys.get(next) else { return from.value };
        let t = (time - from.time) / (to.time - from.time);
        from.curve.between(from.value, to.value, from.eased(t))
    }
}

impl Track<Vec3Curve> {
    /// A scalar track that never changes.
    pub fn number(value: f64) -> Self {
        Self::constant(DVec3::X * value)
    }

    /// Multiplies the value at every moment by `factor`.
    pub fn scale(&mut self, factor: f64) {
        for key in &mut self.keys {
            key.value *= factor;
            if let Vec3Curve::Hermite(leaving, arriving) = &mut key.curve {
                *leaving *= factor;
                *arriving *= factor;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Samples, at 0.5, 1.5, 3 and 4 seconds, a track that rises from 0 at one second to 8 at three.
    fn samples(looped: bool, ease: [f64; 2]) -> [f64; 4] {
        let key = |time, x| Key { ease, ..Key::new(time, DVec3::X * x, Vec3Curve::Linear) };
        let track = Track::new(vec![key(1.0, 0.0_f64), key(3.0, 8.0)], looped).unwrap();
        [0.5, 1.5, 3.0, 4.0].map(|time| track.at(time).x)
    }

    #[test]
    fn a_track_holds_its_ends() {
        assert_eq!(samples(false, [0.0; 2]), [0.0, 2.0, 8.0, 8.0]);
    }

    #[test]
    fn a_looped_track_repeats_in_both_directions() {
        assert_eq!(samples(true, [0.0; 2]), [6.0, 2.0, 0.0, 4.0]);
    }

    #[test]
    fn a_lead_in_plays_once() {
        let keys = [0.0, 4.0].map(|time| Key::new(time, DVec3::X * time, Vec3Curve::Linear));
        let track = Track::new(keys.into(), true).unwrap().with_lead_in(3.0);
        assert_eq!([-1.0, 2.0, 3.5, 4.0, 9.25].map(|time| track.at(time).x), [0.0, 2.0, 3.5, 3.0, 3.25]);
    }

    #[test]
    fn easing_starts_a_segment_slowly() {
        assert_eq!(samples(false, [0.5; 2]), [0.0, 1.0, 8.0, 8.0]);
    }
}
