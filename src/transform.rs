//! Positions, rotations and scales.

use std::ops::Mul;

use glam::{DAffine3, DMat4, DQuat, DVec3};
use rastrum_scene::camera_basis;

/// An affine transform, such as that from a node's space to its parent's.
///
/// Each method adds a step after those before it. A position converts into a translation, and a 4x4 matrix converts
/// both ways, as its four columns.
///
/// ```
/// use rastrum::{Rotation, Transform};
///
/// let placed = Transform::IDENTITY.scaled(2.0).rotated(Rotation::y(90.0)).translated([0.0, 5.0, 0.0]);
/// assert_eq!(placed.point([1.0, 0.0, 0.0]).map(f64::round), [0.0, 5.0, -2.0]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Transform(pub(crate) DAffine3);

/// A rotation in three dimensions. Angles are in degrees, and counter-clockwise when the axis points at the viewer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Rotation(pub(crate) DQuat);

impl Transform {
    /// Leaves everything where it is.
    pub const IDENTITY: Self = Self(DAffine3::IDENTITY);

    /// Stands at `position` with its -z towards `target` and its y as near to up as it can be. Cameras and lights face
    /// along -z.
    pub fn look_at(position: [f64; 3], target: [f64; 3]) -> Self {
        let back = (DVec3::from(position) - DVec3::from(target)).normalize_or(DVec3::Z);
        Self(DAffine3::from_mat3_translation(camera_basis(back, DVec3::Y), position.into()))
    }

    /// Then moves by `offset`.
    #[inline]
    pub fn translated(mut self, offset: [f64; 3]) -> Self {
        self.0.translation += DVec3::from(offset);
        self
    }

    /// Then turns about the origin.
    #[inline]
    pub fn rotated(self, rotation: Rotation) -> Self {
        Self::from(rotation) * self
    }

    /// Then grows by `factor` about the origin.
    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        self.stretched([factor; 3])
    }

    /// Then grows by a factor along each axis. A negative one mirrors.
    #[inline]
    pub fn stretched(self, factors: [f64; 3]) -> Self {
        Self(DAffine3::from_scale(factors.into())) * self
    }

    /// The transform that undoes this one. It is not finite if this one flattens space.
    pub fn inverse(self) -> Self {
        Self(self.0.inverse())
    }

    /// Where the origin goes.
    pub fn position(&self) -> [f64; 3] {
        self.0.translation.into()
    }

    /// Where `point` goes.
    pub fn point(&self, point: [f64; 3]) -> [f64; 3] {
        self.0.transform_point3(point.into()).into()
    }

    /// Where `direction` goes: it is turned and scaled, but not moved.
    pub fn direction(&self, direction: [f64; 3]) -> [f64; 3] {
        self.0.transform_vector3(direction.into()).into()
    }
}

/// `a * b` applies `b` first, as matrices do.
impl Mul for Transform {
    type Output = Self;

    #[inline]
    fn mul(self, first: Self) -> Self {
        Self(self.0 * first.0)
    }
}

impl From<[f64; 3]> for Transform {
    #[inline]
    fn from(position: [f64; 3]) -> Self {
        Self(DAffine3::from_translation(position.into()))
    }
}

impl From<Rotation> for Transform {
    #[inline]
    fn from(rotation: Rotation) -> Self {
        Self(DAffine3::from_quat(rotation.0))
    }
}

/// From four columns, whose last row is taken to be 0, 0, 0, 1.
impl From<[[f64; 4]; 4]> for Transform {
    #[inline]
    fn from(columns: [[f64; 4]; 4]) -> Self {
        Self(DAffine3::from_mat4(DMat4::from_cols_array_2d(&columns)))
    }
}

impl From<Transform> for [[f64; 4]; 4] {
    fn from(transform: Transform) -> Self {
        DMat4::from(transform.0).to_cols_array_2d()
    }
}

impl Rotation {
    /// No turn.
    pub const IDENTITY: Self = Self(DQuat::IDENTITY);

    /// About `axis`, which may have any length but zero.
    pub fn about(axis: [f64; 3], degrees: f64) -> Self {
        Self(DQuat::from_axis_angle(DVec3::from(axis).normalize(), degrees.to_radians()))
    }

    /// About x: a positive angle lifts the nose of something that faces along -z.
    pub fn x(degrees: f64) -> Self {
        Self::about([1.0, 0.0, 0.0], degrees)
    }

    /// About y: a positive angle turns to the left.
    pub fn y(degrees: f64) -> Self {
        Self::about([0.0, 1.0, 0.0], degrees)
    }

    /// About z: a positive angle lifts the right side of something that faces along -z.
    pub fn z(degrees: f64) -> Self {
        Self::about([0.0, 0.0, 1.0], degrees)
    }

    /// From a quaternion's x, y, z and w, of any length but zero.
    pub fn quaternion(xyzw: [f64; 4]) -> Self {
        Self(DQuat::from_array(xyzw).normalize())
    }
}

/// `a * b` applies `b` first.
impl Mul for Rotation {
    type Output = Self;

    fn mul(self, first: Self) -> Self {
        // Normalising keeps a rotation that is built up frame by frame from drifting into a scale.
        Self((self.0 * first.0).normalize())
    }
}
