//! Decomposing an affine transform into the translation, rotation and scale that a glTF node can hold.
//!
//! glTF forbids shear, even in a node's matrix. By the singular value decomposition, a shear is a rotation, then a
//! scale and another rotation, which takes two nodes.

use glam::{DAffine3, DMat3, DQuat, DVec3};

/// Ten sweeps over the three pairs of axes.
const JACOBI_STEPS: usize = 30;
/// Two axes are perpendicular if the cosine between them is below this.
const MAX_COSINE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Trs {
    /// Exact only if `transform` has no shear.
    pub fn nearest_to(transform: DAffine3) -> Self {
        let (scale, rotation, translation) = transform.to_scale_rotation_translation();
        Self { translation, rotation: rotation.normalize(), scale }
    }
}

/// A transform as one node, or as a parent and a child.
pub(super) struct Decomposition {
    pub outer: Trs,
    /// The rotation that comes first, if there is a shear.
    pub inner: Option<Trs>,
}

pub(super) fn decompose(transform: DAffine3) -> Decomposition {
    let axes = principal_axes(transform.matrix3);
    let outer = Trs::nearest_to(transform * DAffine3::from_mat3(axes));
    let inner = (axes != DMat3::IDENTITY).then(|| Trs {
        translation: DVec3::ZERO,
        rotation: DQuat::from_mat3(&axes.transpose()).normalize(),
        scale: DVec3::ONE,
    });
    Decomposition { outer, inner }
}

/// The rotation V for which the columns of `matrix` * V are perpendicular, by one-sided Jacobi rotations.
fn principal_axes(matrix: DMat3) -> DMat3 {
    let mut axes = DMat3::IDENTITY;
    for axis in (0..3).cycle().take(JACOBI_STEPS) {
        let rotated = matrix * axes;
        let first = rotated.col((axis + 1) % 3);
        let second = rotated.col((axis + 2) % 3);
        if first.dot(second).abs() > MAX_COSINE * first.length() * second.length() {
            let angle = libm::atan2(2.0 * first.dot(second), first.length_squared() - second.length_squared()) / 2.0;
            axes *= DMat3::from_axis_angle(DVec3::AXES[axis], angle);
        }
    }
    axes
}
