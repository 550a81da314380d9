//! A node as the machines see it: a position and Euler angles in the file's axes.

use std::hash::{Hash, Hasher};

use glam::DVec3;

/// In degrees.
pub(super) const FULL_TURN: f64 = 360.0;

/// How far a sum of many steps may be from its exact value, in units or degrees.
pub(super) const ROUNDING: f64 = 1e-6;

/// Positions and angles that agree to this many parts of a unit or a degree hash alike. It is fine enough that the
/// hour hand of a clock does not seem to rest.
const HASH_RESOLUTION: f64 = 262_144.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Body {
    pub parent: Option<usize>,
    /// In the parent's space.
    pub position: DVec3,
    /// In degrees.
    pub angles: DVec3,
    /// The level of detail that is forced, from 1 for the finest; 0 leaves it to the size on screen.
    pub level: usize,
    pub is_selected: bool,
}

impl Body {
    /// Adds to the position and the angles. An angle wraps to 0 on reaching a full turn either way.
    pub fn advance(&mut self, offset: DVec3, degrees: DVec3) {
        self.position += offset;
        for axis in 0..3 {
            if degrees[axis] != 0.0 {
                self.angles[axis] = wrapped(self.angles[axis] + degrees[axis]);
            }
        }
    }

    /// Whether `other` is drawn the same.
    pub fn looks_like(&self, other: &Self) -> bool {
        self.position == other.position && self.angles == other.angles && self.level == other.level
    }
}

fn wrapped(angle: f64) -> f64 {
    let turns = ((angle.abs() + ROUNDING) / FULL_TURN).floor();
    angle - (turns * FULL_TURN).copysign(angle)
}

impl Hash for Body {
    /// Ignores rounding errors, so that a body that has come full circle is recognised.
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        for vector in [self.position, self.angles] {
            (vector * HASH_RESOLUTION).round().as_i64vec3().to_array().hash(hasher);
        }
        self.level.hash(hasher);
        self.is_selected.hash(hasher);
    }
}
