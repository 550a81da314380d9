//! Values that change with time, and their conversion to the scene's curves.

use glam::{DQuat, DVec3};
use rastrum_scene::{self as inner, Key, QuatCurve, Vec3Curve};

use crate::error::{Error, Result};
use crate::transform::Rotation;

/// A number, three numbers or a [`Rotation`] for every moment, given by keys: pairs of seconds and a value.
///
/// It holds its first value before its first key and its last after its last, unless it is looped. Keys are checked when
/// [`Scene::animate`](crate::Scene::animate) takes it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Track<T> {
    keys: Vec<(f64, T)>,
    interpolation: Interpolation,
    is_looped: bool,
}

#[derive(Clone, Debug)]
enum Interpolation {
    Step,
    Linear,
    Smooth,
    /// With the velocity at each key, per second.
    Hermite(Vec<DVec3>),
}

impl<T> Track<T> {
    /// Keeps each value until the next key.
    pub fn step(keys: impl IntoIterator<Item = (f64, T)>) -> Self {
        Self::new(keys, Interpolation::Step)
    }

    /// Goes from key to key at a steady rate. A rotation takes the shorter way, so keys must be under 180 degrees apart.
    pub fn linear(keys: impl IntoIterator<Item = (f64, T)>) -> Self {
        Self::new(keys, Interpolation::Linear)
    }

    /// Goes through the keys without a jolt: by a Catmull-Rom spline, or for rotations by Shoemake's squad.
    pub fn smooth(keys: impl IntoIterator<Item = (f64, T)>) -> Self {
        Self::new(keys, Interpolation::Smooth)
    }

    /// Repeats for ever, before its first key too. Its last value should be its first again.
    pub fn looped(self) -> Self {
        Self { is_looped: true, ..self }
    }

    fn new(keys: impl IntoIterator<Item = (f64, T)>, interpolation: Interpolation) -> Self {
        Self { keys: keys.into_iter().collect(), interpolation, is_looped: false }
    }

    /// The same times with other values.
    pub(super) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Track<U> {
        let keys = self.keys.iter().map(|(time, value)| (*time, convert(value))).collect();
        Track { keys, interpolation: self.interpolation.clone(), is_looped: self.is_looped }
    }

    /// The seconds from key `index` to the next.
    fn gap(&self, index: usize) -> f64 {
        self.keys[index + 1].0 - self.keys[index].0
    }

    /// The gaps that arrive at key `index` and that leave it, each by the index of its first key. A loop's ends meet.
    fn gaps_around(&self, index: usize) -> [Option<usize>; 2] {
        let last_gap = self.keys.len().checked_sub(2);
        let arriving = index.checked_sub(1).or(last_gap.filter(|_| self.is_looped));
        let leaving =
            if index + 1 < self.keys.len() { Some(index) } else { last_gap.filter(|_| self.is_looped).map(|_| 0) };
        [arriving, leaving]
    }

    fn finish<C: inner::Curve>(&self, keys: Vec<Key<C>>, are_values_finite: bool) -> Result<inner::Track<C>> {
        let times_rise = self.keys.is_sorted_by(|a, b| a.0 < b.0);
        let track = inner::Track::new(keys, self.is_looped).filter(|_| times_rise && are_values_finite);
        track.ok_or_else(|| Error::usage("a track needs one or more keys, with finite values at finite, rising times"))
    }
}

impl Track<[f64; 3]> {
    /// A Hermite spline. Each key is its seconds, its value, and its velocity in units a second.
    pub fn hermite(keys: impl IntoIterator<Item = (f64, [f64; 3], [f64; 3])>) -> Self {
        let (keys, velocities): (Vec<_>, Vec<_>) =
            keys.into_iter().map(|(time, value, velocity)| ((time, value), DVec3::from(velocity))).unzip();
        Self::new(keys, Interpolation::Hermite(velocities))
    }

    pub(super) fn to_curves(&self) -> Result<inner::Track<Vec3Curve>> {
        let mut keys = Vec::with_capacity(self.keys.len());
        let mut is_finite = true;
        for (index, &(time, value)) in self.keys.iter().enumerate() {
            let has_next = index + 1 < self.keys.len();
            let curve = match self.interpolation {
                Interpolation::Step => Vec3Curve::Step,
                Interpolation::Smooth | Interpolation::Hermite(_) if has_next => {
                    let [leaving, arriving] = [index, index + 1].map(|key| self.velocity(key) * self.gap(index));
                    is_finite &= leaving.is_finite() && arriving.is_finite();
                    Vec3Curve::Hermite(leaving, arriving)
                }
                _ => Vec3Curve::Linear,
            };
            is_finite &= DVec3::from(value).is_finite();
            keys.push(Key::new(time, value.into(), curve));
        }
        self.finish(keys, is_finite)
    }

    /// The velocity at a key: the given one, or else the mean over the gaps on both sides.
    fn velocity(&self, index: usize) -> DVec3 {
        if let Interpolation::Hermite(velocities) = &self.interpolation {
            return velocities[index];
        }
        let mut distance = DVec3::ZERO;
        let mut seconds = 0.0;
        for gap in self.gaps_around(index).into_iter().flatten() {
            distance += DVec3::from(self.keys[gap + 1].1) - DVec3::from(self.keys[gap].1);
            seconds += self.gap(gap);
        }
        distance / seconds
    }
}

impl Track<f64> {
    /// A scalar is the x of a vector track.
    pub(super) fn to_curves(&self) -> Result<inner::Track<Vec3Curve>> {
        self.map(|&value| [value, 0.0, 0.0]).to_curves()
    }
}

impl Track<Rotation> {
    pub(super) fn to_curves(&self) -> Result<inner::Track<QuatCurve>> {
        let mut keys: Vec<Key<QuatCurve>> = Vec::with_capacity(self.keys.len());
        for (index, &(time, Rotation(rotation))) in self.keys.iter().enumerate() {
            let curve = match self.interpolation {
                Interpolation::Step => QuatCurve::Step,
                Interpolation::Smooth if index + 1 < self.keys.len() => {
                    QuatCurve::Squad(self.squad_offset(index), self.squad_offset(index + 1))
                }
                _ => QuatCurve::Linear,
            };
            // q and -q are one rotation. Squad takes the shorter way only between keys on the same side.
            let is_opposite = keys.last().is_some_and(|previous| previous.value.dot(rotation) < 0.0);
            keys.push(Key::new(time, if is_opposite { -rotation } else { rotation }, curve));
        }
        self.finish(keys, self.keys.iter().all(|(_, rotation)| rotation.0.is_finite()))
    }

    /// The logarithm of the turn from a key to its inner control point. A key at an open end is its own.
    fn squad_offset(&self, index: usize) -> DVec3 {
        let [Some(arriving), Some(leaving)] = self.gaps_around(index) else { return DVec3::ZERO };
        let turn_over = |gap: usize| {
            let (from, to): (DQuat, DQuat) = (self.keys[gap].1.0, self.keys[gap + 1].1.0);
            QuatCurve::log(from.inverse() * to)
        };
        (turn_over(arriving) - turn_over(leaving)) / 4.0
    }
}
