//! Interpolation between two keys, for vectors and for rotations.
//!
//! Each format's own scheme is kept as it is, with no resampling, so that animation plays as it did in its engine and
//! can be written back without loss.

use std::fmt::Debug;

use glam::{DQuat, DVec3, DVec4};

/// How a value is interpolated from one key to the next.
pub trait Curve: Clone {
    /// What is interpolated.
    type Value: Copy + PartialEq + Debug;

    /// The shortest path, at a constant rate.
    const LINEAR: Self;

    /// The value at `t`, which is 0 at `from` and 1 at `to`.
    fn between(&self, from: Self::Value, to: Self::Value, t: f64) -> Self::Value;
}

/// Interpolation between two vectors. A scalar track uses only x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Vec3Curve {
    /// The value holds until the next key.
    Step,
    /// A straight line.
    Linear,
    /// A cubic, with the tangents that leave this key and arrive at the next. They are per segment, not per second.
    Hermite(DVec3, DVec3),
}

impl Curve for Vec3Curve {
    type Value = DVec3;

    const LINEAR: Self = Self::Linear;

    fn between(&self, from: DVec3, to: DVec3, t: f64) -> DVec3 {
        match *self {
            Self::Step => from,
            Self::Linear => from.lerp(to, t),
            Self::Hermite(leaving, arriving) => {
                let basis = HermiteBasis::at(t);
                from * basis.from + leaving * basis.leaving + to * basis.to + arriving * basis.arriving
            }
        }
    }
}

/// Interpolation between two rotations. Only `Linear` negates a quaternion to take the shorter arc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum QuatCurve {
    /// The value holds until the next key.
    Step,
    /// Spherical linear interpolation.
    Linear,
    /// A cubic in the four components, with tangents as in [`Vec3Curve::Hermite`], and then normalised.
    Hermite(DVec4, DVec4),
    /// De Casteljau's algorithm with slerp, through these two control points.
    Bezier(DQuat, DQuat),
    /// Shoemake's squad, with the logarithms of the rotations from each key to its inner control point.
    Squad(DVec3, DVec3),
    /// A rotation of any size, even several turns, given as its logarithm; then two logarithms as in `Squad`.
    Spin(DVec3, DVec3, DVec3),
}

impl Curve for QuatCurve {
    type Value = DQuat;

    const LINEAR: Self = Self::Linear;

    fn between(&self, from: DQuat, to: DQuat, t: f64) -> DQuat {
        let squad_weight = 2.0 * t * (1.0 - t);
        let rotation = match *self {
            Self::Step => from,
            Self::Linear => slerp(from, if from.dot(to) < 0.0 { -to } else { to }, t),
            Self::Hermite(leaving, arriving) => {
                let basis = HermiteBasis::at(t);
                let tangents = leaving * basis.leaving + arriving * basis.arriving;
                from * basis.from + to * basis.to + DQuat::from_vec4(tangents)
            }
            Self::Bezier(leaving, arriving) => {
                let first = slerp(from, leaving, t);
                let middle = slerp(leaving, arriving, t);
                let last = slerp(arriving, to, t);
                slerp(slerp(first, middle, t), slerp(middle, last, t), t)
            }
            Self::Squad(leaving, arriving) => {
                let outer = slerp(from, to, t);
                let inner = slerp(from * Self::exp(leaving), to * Self::exp(arriving), t);
                slerp(outer, inner, squad_weight)
            }
            Self::Spin(whole, leaving, arriving) => {
                Self::exp(whole * t) * from * Self::exp(leaving.lerp(arriving, t) * squad_weight)
            }
        };
        DVec4::from(rotation).try_normalize().map_or(from, DQuat::from_vec4)
    }
}

impl QuatCurve {
    /// The quaternion exponential: the rotation about `log` by twice its length.
    pub fn exp(log: DVec3) -> DQuat {
        DQuat::from_scaled_axis(log * 2.0)
    }

    /// The quaternion logarithm of `rotation`, along the shorter arc.
    pub fn log(rotation: DQuat) -> DVec3 {
        let rotation = if rotation.w < 0.0 { -rotation } else { rotation };
        let half_angle = libm::atan2(rotation.xyz().length(), rotation.w);
        rotation.xyz().normalize_or_zero() * half_angle
    }
}

/// The weights of a cubic Hermite segment's two values and two tangents.
struct HermiteBasis {
    from: f64,
    leaving: f64,
    to: f64,
    arriving: f64,
}

impl HermiteBasis {
    fn at(t: f64) -> Self {
        let t2 = t * t;
        let t3 = t2 * t;
        Self { from: 2.0 * t3 - 3.0 * t2 + 1.0, leaving: t3 - 2.0 * t2 + t, to: 3.0 * t2 - 2.0 * t3, arriving: t3 - t2 }
    }
}

/// Spherical linear interpolation that, unlike glam's, never negates an end to take the shorter arc.
fn slerp(from: DQuat, to: DQuat, t: f64) -> DQuat {
    let cosine = from.dot(to);
    let sine_squared = 1.0 - cosine * cosine;
    if sine_squared < 1e-6 {
        return from * (1.0 - t) + to * t;
    }
    let angle = libm::acos(cosine);
    (from * libm::sin((1.0 - t) * angle) + to * libm::sin(t * angle)) / libm::sin(angle)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bezier_with_even_control_points_turns_steadily_the_long_way() {
        let turn = |t: f64| DQuat::from_rotation_y(5.0 * t);
        let found = QuatCurve::Bezier(turn(1.0 / 3.0), turn(2.0 / 3.0)).between(turn(0.0), turn(1.0), 0.3);
        assert!(found.abs_diff_eq(turn(0.3), 1e-12));
    }
}
