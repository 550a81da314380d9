//! From the depth that the depth test uses to the depth that a caller wants to be told.

use fearless_simd::{f32x16, prelude::*};

/// How a depth becomes a value of [`Aovs::depths`](crate::tile::Aovs::depths), such as a distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DepthConversion {
    /// `scale * depth + offset`.
    Linear {
        /// The factor of the depth.
        scale: f32,
        /// What is added last.
        offset: f32,
    },
    /// `scale / depth`, for a depth that is 1/w.
    Reciprocal {
        /// What is divided by the depth.
        scale: f32,
    },
}

impl DepthConversion {
    /// Leaves a depth as it is.
    pub const IDENTITY: Self = Self::Linear { scale: 1.0, offset: 0.0 };

    #[inline(always)]
    pub(crate) fn apply<S: Simd>(self, depth: f32x16<S>) -> f32x16<S> {
        match self {
            Self::Linear { scale, offset } => depth * scale + offset,
            Self::Reciprocal { scale } => f32x16::splat(depth.simd, scale) / depth,
        }
    }
}
