//! Cameras as files describe them, and the orientation of anything that aims.

use glam::{DMat3, DVec3};

/// A camera that looks along its node's -z, with +y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The field of view.
    pub fov: FieldOfView,
    /// The distance of the near plane, if the file gives one.
    pub near: Option<f64>,
    /// The distance of the far plane, if the file gives one.
    pub far: Option<f64>,
    /// The height of the view volume, if the camera is orthographic.
    pub ortho_height: Option<f64>,
}

impl Camera {
    /// A perspective camera whose near and far planes are left to the renderer.
    pub fn new(fov: FieldOfView) -> Self {
        Self { fov, near: None, far: None, ortho_height: None }
    }

    /// Multiplies its lengths by `factor`.
    pub(crate) fn scale(&mut self, factor: f64) {
        for length in [&mut self.near, &mut self.far, &mut self.ortho_height].into_iter().flatten() {
            *length *= factor;
        }
    }
}

/// A camera's full angle of view in radians, along the side of the picture that the file fixes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldOfView {
    /// From the bottom edge to the top.
    Vertical(f64),
    /// From the left edge to the right.
    Horizontal(f64),
}

impl FieldOfView {
    /// The angle, along whichever side it is measured.
    pub fn angle_mut(&mut self) -> &mut f64 {
        let (Self::Vertical(angle) | Self::Horizontal(angle)) = self;
        angle
    }
}

/// The orthonormal basis (right, up, back) of a camera that looks against the unit vector `back`, as upright as it can.
pub fn camera_basis(back: DVec3, up: DVec3) -> DMat3 {
    let right = up.cross(back).try_normalize().unwrap_or(DVec3::X);
    DMat3::from_cols(right, back.cross(right), back)
}

/// The roll of a camera with the axes `right` and `back`: the radians by which `right` is lifted from level.
pub fn roll_of(right: DVec3, back: DVec3) -> f64 {
    let level = camera_basis(back, DVec3::Y);
    libm::atan2(right.dot(level.y_axis), right.dot(level.x_axis))
}
