//! Sixteen vectors or colours at once, in structure-of-arrays form.

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::{Affine3A, Mat3A, Vec3, Vec3A};
use rastrum_raster::simd::at_least;

/// Sixteen points, directions or RGB colours, a lane each.
#[derive(Clone, Copy)]
pub(crate) struct Vec3x16<S: Simd> {
    pub x: f32x16<S>,
    pub y: f32x16<S>,
    pub z: f32x16<S>,
}

impl<S: Simd> Vec3x16<S> {
    #[inline(always)]
    pub fn new([x, y, z]: [f32x16<S>; 3]) -> Self {
        Self { x, y, z }
    }

    /// `value` in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: Vec3) -> Self {
        Self { x: f32x16::splat(simd, value.x), y: f32x16::splat(simd, value.y), z: f32x16::splat(simd, value.z) }
    }

    /// `level` in every component.
    #[inline(always)]
    pub fn grey(level: f32x16<S>) -> Self {
        Self::new([level; 3])
    }

    #[inline(always)]
    pub fn to_array(self) -> [f32x16<S>; 3] {
        [self.x, self.y, self.z]
    }

    #[inline(always)]
    pub fn simd(self) -> S {
        self.x.simd
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[inline(always)]
    pub fn length(self) -> f32x16<S> {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub fn min_element(self) -> f32x16<S> {
        self.x.min(self.y).min(self.z)
    }

    #[inline(always)]
    pub fn max_element(self) -> f32x16<S> {
        self.x.max(self.y).max(self.z)
    }

    /// `if_set` in the lanes of `mask`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn select(mask: mask32x16<S>, if_set: Self, otherwise: Self) -> Self {
        Self {
            x: mask.select(if_set.x, otherwise.x),
            y: mask.select(if_set.y, otherwise.y),
            z: mask.select(if_set.z, otherwise.z),
        }
    }

    #[inline(always)]
    pub fn lerp(self, to: Self, t: f32x16<S>) -> Self {
        self + (to - self) * t
    }

    /// Without its part along the unit vector `normal`: one step of Gram-Schmidt.
    #[inline(always)]
    pub fn orthogonal_to(self, normal: Self) -> Self {
        self - normal * normal.dot(self)
    }

    /// Of unit length; a zero vector stays zero.
    #[inline(always)]
    pub fn normalized(self) -> Self {
        self * reciprocal((self.dot(self) + f32::MIN_POSITIVE).sqrt())
    }

    #[inline(always)]
    pub fn transform_vector(self, matrix: &Mat3A) -> Self {
        self.column(matrix.x_axis) * self.x + self.column(matrix.y_axis) * self.y + self.column(matrix.z_axis) * self.z
    }

    #[inline(always)]
    pub fn transform_point(self, transform: &Affine3A) -> Self {
        self.transform_vector(&transform.matrix3) + self.column(transform.translation)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self { x: self.x.sqrt(), y: self.y.sqrt(), z: self.z.sqrt() }
    }

    /// Each component clamped to 0..=1, NaN becoming 0.
    #[inline(always)]
    pub fn saturated(self) -> Self {
        Self { x: saturate(self.x), y: saturate(self.y), z: saturate(self.z) }
    }

    #[inline(always)]
    fn column(self, column: Vec3A) -> Self {
        Self::splat(self.simd(), column.into())
    }
}

/// `value` clamped to 0..=1, NaN becoming 0.
#[inline(always)]
pub(crate) fn saturate<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    clamp_to(value, 1.0)
}

/// `value` clamped to 0..=`max`, NaN becoming 0. A plain `max` would treat NaN differently on each instruction set.
#[inline(always)]
pub(crate) fn clamp_to<S: Simd>(value: f32x16<S>, max: f32) -> f32x16<S> {
    at_least(value, f32x16::splat(value.simd, 0.0)).min(max)
}

#[inline(always)]
pub(crate) fn one_minus<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    f32x16::splat(value.simd, 1.0) - value
}

/// An exact division: the approximate instructions differ between processors.
#[inline(always)]
pub(crate) fn reciprocal<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    f32x16::splat(value.simd, 1.0) / value
}

#[inline(always)]
pub(crate) fn lerp<S: Simd>(from: f32x16<S>, to: f32x16<S>, t: f32x16<S>) -> f32x16<S> {
    from + (to - from) * t
}

macro_rules! component_wise {
    ($operator:ident, $method:ident) => {
        impl<S: Simd> $operator for Vec3x16<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { x: self.x.$method(other.x), y: self.y.$method(other.y), z: self.z.$method(other.z) }
            }
        }
    };
}
component_wise!(Add, add);
component_wise!(Sub, sub);
component_wise!(Mul, mul);

impl<S: Simd> Mul<f32x16<S>> for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32x16<S>) -> Self {
        self * Self::grey(factor)
    }
}

impl<S: Simd> Neg for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { x: -self.x, y: -self.y, z: -self.z }
    }
}
