//! Axis-aligned bounding boxes.

use glam::{BVec3, DVec3};

/// The smallest axis-aligned box around some points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least coordinate on each axis.
    pub min: DVec3,
    /// The greatest coordinate on each axis.
    pub max: DVec3,
}

impl Bounds {
    /// The box around the finite `points`, or `None` if there are none.
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        let empty = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
        let finite_points = points.into_iter().filter(|point| point.is_finite());
        let bounds = finite_points.fold(empty, |bounds, point| bounds.union(Self { min: point, max: point }));
        bounds.min.is_finite().then_some(bounds)
    }

    /// The box around this one and `other`.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The middle of the box.
    pub fn centre(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// The distance from the centre to a corner.
    pub fn radius(&self) -> f64 {
        self.min.distance(self.max) / 2.0
    }

    /// The eight corners. Bits 0, 1 and 2 of a corner's index choose the greater x, y and z.
    pub fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|index| {
            let takes_max = BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0);
            DVec3::select(takes_max, self.max, self.min)
        })
    }
}
