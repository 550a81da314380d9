//! Sixteen points or colours at once.

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::{f32x16, prelude::*};
use glam::{Affine3A, Mat3A, Vec3, Vec3A};

/// Sixteen triples, a vector for each component.
#[derive(Clone, Copy)]
pub(crate) struct Vec3x16<S: Simd>(pub [f32x16<S>; 3]);

impl<S: Simd> Vec3x16<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Vec3) -> Self {
        Self([f32x16::splat(simd, value.x), f32x16::splat(simd, value.y), f32x16::splat(simd, value.z)])
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }

    /// Of length one, or zero if it was.
    #[inline(always)]
    pub fn normalized(self) -> Self {
        self * (f32x16::splat(self.0[0].simd, 1.0) / (self.dot(self) + f32::MIN_POSITIVE).sqrt())
    }

    #[inline(always)]
    pub fn rotated(self, matrix: &Mat3A) -> Self {
        let simd = self.0[0].simd;
        let (x_axis, y_axis, z_axis) = (matrix.x_axis, matrix.y_axis, matrix.z_axis);
        Self::axis(simd, x_axis) * self.0[0]
            + Self::axis(simd, y_axis) * self.0[1]
            + Self::axis(simd, z_axis) * self.0[2]
    }

    #[inline(always)]
    pub fn transformed(self, transform: &Affine3A) -> Self {
        self.rotated(&transform.matrix3) + Self::axis(self.0[0].simd, transform.translation)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self([self.0[0].sqrt(), self.0[1].sqrt(), self.0[2].sqrt()])
    }

    #[inline(always)]
    fn axis(simd: S, axis: Vec3A) -> Self {
        Self::splat(simd, axis.into())
    }
}

/// `value` within 0 and 1, NaN becoming 0.
#[inline(always)]
pub(crate) fn saturate<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    value.simd_gt(0.0).select(value, f32x16::splat(value.simd, 0.0)).min(1.0)
}

macro_rules! by_component {
    ($operator:ident, $method:ident) => {
        impl<S: Simd> $operator for Vec3x16<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (a, b) = (self.0, other.0);
                Self([a[0].$method(b[0]), a[1].$method(b[1]), a[2].$method(b[2])])
            }
        }
    };
}
by_component!(Add, add);
by_component!(Sub, sub);
by_component!(Mul, mul);

impl<S: Simd> Mul<f32x16<S>> for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32x16<S>) -> Self {
        self * Self([factor; 3])
    }
}

impl<S: Simd> Neg for Vec3x16<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self([-self.0[0], -self.0[1], -self.0[2]])
    }
}
