//! Values that change with time.

use glam::{DQuat, DVec3, DVec4};

/// How a value goes from one key to the next.
pub trait Curve: Clone {
    /// What is interpolated.
    type Value: Copy + PartialEq + std::fmt::Debug;
    /// The shortest way, at a steady rate.
    const LINEAR: Self;

    /// The value `share` of the way from `from` to `to`.
    fn between(&self, from: Self::Value, to: Self::Value, share: f64) -> Self::Value;
}

/// The way between two vectors. A track of plain numbers uses only x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Vec3Curve {
    /// It stays until the next key.
    Step,
    /// A straight line.
    Linear,
    /// A cubic, with the tangents that leave this key and arrive at the next, per gap and not per second.
    Hermite(DVec3, DVec3),
}

/// The way between two rotations. Only `Linear` takes the short way round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum QuatCurve {
    /// It stays until the next key.
    Step,
    /// A steady turn.
    Linear,
    /// A cubic in the four components, as [`Vec3Curve::Hermite`].
    Hermite(DVec4, DVec4),
    /// De Casteljau's scheme with slerp, through these two control points.
    Bezier(DQuat, DQuat),
    /// Shoemake's quadrangle, with the logarithms of the turns from each key to its inner point.
    Squad(DVec3, DVec3),
    /// A turn of any size, given as its logarithm, with the same two corrections as `Squad`.
    Spin(DVec3, DVec3, DVec3),
}

/// A value at a moment, and the way on from it.
#[derive(Clone, Debug, PartialEq)]
pub struct Key<C: Curve> {
    /// In seconds.
    pub time: f64,
    /// The value then.
    pub value: C::Value,
    /// To the next key.
    pub curve: C,
    /// The shares of the gap spent gathering speed and losing it, which sum to 1 at most.
    pub ease: [f64; 2],
}

impl<C: Curve> Key<C> {
    /// A key without easing.
    pub fn new(time: f64, value: C::Value, curve: C) -> Self {
        Self { time, value, curve, ease: [0.0; 2] }
    }
}

/// A value for every moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Track<C: Curve> {
    keys: Vec<Key<C>>,
    /// Whether it repeats, before its first key too, instead of holding its ends.
    pub looped: bool,
}

impl<C: Curve> Track<C> {
    /// A track of `keys`, unless there are none or their times fall or are not finite.
    pub fn new(keys: Vec<Key<C>>, looped: bool) -> Option<Self> {
        let is_sound = keys.iter().all(|key| key.time.is_finite()) && keys.is_sorted_by_key(|key| key.time);
        (is_sound && !keys.is_empty()).then_some(Self { keys, looped })
    }

    /// A track that never changes.
    pub fn constant(value: C::Value) -> Self {
        Self { keys: vec![Key::new(0.0, value, C::LINEAR)], looped: false }
    }

    /// At least one, in order.
    pub fn keys(&self) -> &[Key<C>] {
        &self.keys
    }

    /// The time of the last key.
    pub fn end(&self) -> f64 {
        self.keys[self.keys.len() - 1].time
    }

    /// The value at `time`.
    pub fn at(&self, time: f64) -> C::Value {
        let (start, length) = (self.keys[0].time, self.end() - self.keys[0].time);
        match self.looped {
            true if length > 0.0 => self.at_once(start + (time - start).rem_euclid(length)),
            true => self.keys[0].value,
            false => self.at_once(time),
        }
    }

    /// The value at `time` if the track were not looped.
    pub fn at_once(&self, time: f64) -> C::Value {
        let next = self.keys.partition_point(|key| key.time <= time);
        let from = &self.keys[next.saturating_sub(1)];
        match self.keys.get(next).filter(|_| next > 0) {
            Some(to) => {
                from.curve.between(from.value, to.value, ease((time - from.time) / (to.time - from.time), from.ease))
            }
            None => from.value,
        }
    }
}

impl Track<Vec3Curve> {
    /// A plain number that never changes.
    pub fn number(value: f64) -> Self {
        Self::constant(DVec3::X * value)
    }

    /// Multiplies every value.
    pub fn scale(&mut self, factor: f64) {
        for key in &mut self.keys {
            key.value *= factor;
            if let Vec3Curve::Hermite(leaving, arriving) = key.curve {
                key.curve = Vec3Curve::Hermite(leaving * factor, arriving * factor);
            }
        }
    }
}

/// Even acceleration, a steady middle and even braking.
fn ease(share: f64, [gather, lose]: [f64; 2]) -> f64 {
    let rate = 1.0 / (2.0 - gather - lose);
    if share < gather {
        rate * share * share / gather
    } else if share <= 1.0 - lose {
        rate * (2.0 * share - gather)
    } else {
        1.0 - rate * (1.0 - share) * (1.0 - share) / lose
    }
}

/// The weights of the first point, its tangent, the second point and its tangent.
fn hermite(s: f64) -> [f64; 4] {
    let (square, cube) = (s * s, s * s * s);
    [2.0 * cube - 3.0 * square + 1.0, cube - 2.0 * square + s, 3.0 * square - 2.0 * cube, cube - square]
}

impl Curve for Vec3Curve {
    type Value = DVec3;
    const LINEAR: Self = Self::Linear;

    fn between(&self, from: DVec3, to: DVec3, share: f64) -> DVec3 {
        let [a, b, c, d] = hermite(share);
        match *self {
            Self::Step => from,
            Self::Linear => from.lerp(to, share),
            Self::Hermite(leaving, arriving) => from * a + leaving * b + to * c + arriving * d,
        }
    }
}

impl Curve for QuatCurve {
    type Value = DQuat;
    const LINEAR: Self = Self::Linear;

    fn between(&self, from: DQuat, to: DQuat, share: f64) -> DQuat {
        let along = |from, to| slerp(from, to, share);
        let bulge = 2.0 * share * (1.0 - share);
        let turned = match *self {
            Self::Step => from,
            Self::Linear => along(from, if from.dot(to) < 0.0 { -to } else { to }),
            Self::Hermite(leaving, arriving) => {
                let [a, b, c, d] = hermite(share);
                from * a + to * c + DQuat::from_vec4(leaving * b + arriving * d)
            }
            Self::Bezier(a, b) => along(along(along(from, a), along(a, b)), along(along(a, b), along(b, to))),
            Self::Squad(a, b) => slerp(along(from, to), along(from * Self::exp(a), to * Self::exp(b)), bulge),
            Self::Spin(whole, a, b) => Self::exp(whole * share) * from * Self::exp(a.lerp(b, share) * bulge),
        };
        DVec4::from(turned).try_normalize().map_or(from, DQuat::from_vec4)
    }
}

impl QuatCurve {
    /// The rotation whose logarithm is `log`: about it, by twice its length.
    pub fn exp(log: DVec3) -> DQuat {
        DQuat::from_scaled_axis(log * 2.0)
    }

    /// The logarithm of the shorter of the two turns that give `rotation`.
    pub fn log(rotation: DQuat) -> DVec3 {
        let rotation = if rotation.w < 0.0 { -rotation } else { rotation };
        rotation.xyz().normalize_or_zero() * libm::atan2(rotation.xyz().length(), rotation.w)
    }
}

/// Never negates an end to take the short way.
fn slerp(from: DQuat, to: DQuat, share: f64) -> DQuat {
    let cosine = from.dot(to);
    if 1.0 - cosine * cosine < 1e-6 {
        return from * (1.0 - share) + to * share;
    }
    let angle = libm::acos(cosine);
    (from * libm::sin((1.0 - share) * angle) + to * libm::sin(share * angle)) / libm::sin(angle)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ramp(looped: bool, ease: [f64; 2]) -> Track<Vec3Curve> {
        let keys =
            [(1.0, 0.0), (3.0, 8.0)].map(|(time, x)| Key { ease, ..Key::new(time, DVec3::X * x, Vec3Curve::Linear) });
        Track::new(keys.into(), looped).unwrap()
    }

    #[test]
    fn a_track_holds_its_ends_or_loops_both_ways() {
        let values = |track: Track<Vec3Curve>| [0.5, 1.5, 3.0, 4.0].map(|time| track.at(time).x);
        assert_eq!(values(ramp(false, [0.0; 2])), [0.0, 2.0, 8.0, 8.0]);
        assert_eq!(values(ramp(true, [0.0; 2])), [6.0, 2.0, 0.0, 4.0]);
        assert_eq!(values(ramp(false, [0.5; 2])), [0.0, 1.0, 8.0, 8.0]);
    }

    #[test]
    fn a_bezier_with_even_control_points_turns_steadily_the_long_way() {
        let turn = |share: f64| DQuat::from_rotation_y(5.0 * share);
        let found = QuatCurve::Bezier(turn(1.0 / 3.0), turn(2.0 / 3.0)).between(turn(0.0), turn(1.0), 0.3);
        assert!(found.abs_diff_eq(turn(0.3), 1e-12));
    }
}
