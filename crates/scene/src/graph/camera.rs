//! Cameras as files describe them, and the orientation of anything that aims.

use std::f64::consts::{FRAC_PI_4, PI};

use glam::{DMat3, DMat4, DVec2, DVec3};

use super::projection_matrix::ViewVolume;

/// The field of a camera whose optics need none.
const UNUSED_FOV: FieldOfView = FieldOfView::Vertical(FRAC_PI_4);

/// A camera that looks along its node's -z, with +y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The field of view of [`Optics::Perspective`].
    pub fov: FieldOfView,
    /// The distance of the near plane, if the file gives one. It overrules a matrix's.
    pub near: Option<f64>,
    /// The distance of the far plane, if the file gives one. It overrules a matrix's.
    pub far: Option<f64>,
    /// How points land on the picture.
    pub optics: Optics,
    /// The width over the height of the picture that the file intends. It is only kept, to be written again.
    pub aspect_ratio: Option<f64>,
}

/// How a camera maps its space onto the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Optics {
    /// Centred, with square pixels and the camera's field of view.
    Perspective,
    /// Centred, with square pixels and parallel rays.
    Orthographic {
        /// Of the view volume.
        height: f64,
    },
    /// Intrinsics in pixels, whatever the picture's size.
    Pinhole {
        /// Across and down.
        focal_length: DVec2,
        /// From the top left corner of the top left pixel.
        principal_point: DVec2,
    },
    /// A matrix in OpenGL's convention; see [`ViewVolume`].
    Matrix(DMat4),
}

impl Camera {
    /// A perspective camera whose near and far planes are left to the renderer.
    pub fn new(fov: FieldOfView) -> Self {
        Self { fov, near: None, far: None, optics: Optics::Perspective, aspect_ratio: None }
    }

    /// A camera with `optics`, whose near and far planes are left to them or to the renderer.
    pub fn with_optics(optics: Optics) -> Self {
        Self { optics, ..Self::new(UNUSED_FOV) }
    }

    /// Whether it makes a picture. Files' cameras are not held to this: the renderer makes the best of them.
    ///
    /// # Errors
    /// Names the first value that is out of range.
    pub fn check(&self) -> Result<(), &'static str> {
        self.check_optics()?;
        let plain = self.simplified();
        let near = plain.near.unwrap_or(0.0);
        if let Optics::Orthographic { .. } = plain.optics {
            require(near.is_finite(), "the near distance must be a finite number")?;
        } else {
            require(plain.near.is_none_or(is_length), "the near distance must be a finite number above 0")?;
        }
        require(plain.far.is_none_or(|far| far > near), "the far distance must be beyond the near one")
    }

    /// The nearest camera that is [`Optics::Perspective`] or [`Optics::Orthographic`], which is all that files hold.
    pub fn simplified(&self) -> Self {
        let fov = |tangent: f64| FieldOfView::Vertical(2.0 * libm::atan(tangent));
        match self.optics {
            Optics::Perspective | Optics::Orthographic { .. } => *self,
            Optics::Pinhole { focal_length, principal_point } => {
                // The picture's size is not known, but the principal point is usually near its middle.
                let tangent = principal_point.y / focal_length.y;
                Self {
                    fov: if tangent > 0.0 { fov(tangent) } else { UNUSED_FOV },
                    optics: Optics::Perspective,
                    ..*self
                }
            }
            Optics::Matrix(matrix) => {
                let Ok(volume) = ViewVolume::of(&matrix) else { return Self { optics: Optics::Perspective, ..*self } };
                let plain = if volume.is_orthographic {
                    Self::with_optics(Optics::Orthographic { height: 2.0 * volume.half_height() })
                } else {
                    Self::new(fov(volume.half_height()))
                };
                let far = volume.far.distance.is_finite().then_some(volume.far.distance);
                Self { near: self.near.or(Some(volume.near.distance)), far: self.far.or(far), ..plain }
            }
        }
    }

    /// Multiplies its lengths by `factor`.
    pub(crate) fn scale(&mut self, factor: f64) {
        for length in [&mut self.near, &mut self.far].into_iter().flatten() {
            *length *= factor;
        }
        match &mut self.optics {
            Optics::Perspective | Optics::Pinhole { .. } => {}
            Optics::Orthographic { height } => *height *= factor,
            Optics::Matrix(matrix) => matrix.w_axis *= factor,
        }
    }

    fn check_optics(&self) -> Result<(), &'static str> {
        match self.optics {
            Optics::Perspective => {
                let (FieldOfView::Vertical(angle) | FieldOfView::Horizontal(angle)) = self.fov;
                require(angle > 0.0 && angle < PI, "the field of view must be between 0 and 180 degrees")
            }
            Optics::Orthographic { height } => {
                require(is_length(height), "an orthographic camera's height must be a finite number above 0")
            }
            Optics::Pinhole { focal_length, principal_point } => {
                let are_lengths = is_length(focal_length.x) && is_length(focal_length.y);
                require(are_lengths, "the focal lengths must be finite numbers above 0")?;
                require(principal_point.is_finite(), "the principal point must be two finite numbers")
            }
            Optics::Matrix(matrix) => ViewVolume::of(&matrix).map(drop),
        }
    }
}

fn require(holds: bool, rule: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(rule) }
}

fn is_length(value: f64) -> bool {
    value.is_normal() && value > 0.0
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_a_matrix_scales_its_lengths_and_keeps_its_angles() {
        let perspective = [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, -1.25, -1.0, 0.0, 0.0, -2.25, 0.0];
        let scaled = |matrix| {
            let mut camera = Camera::with_optics(Optics::Matrix(matrix));
            camera.scale(4.0);
            camera.simplified()
        };
        let right_angle = Camera::new(FieldOfView::Vertical(PI / 2.0));
        assert_eq!(
            scaled(DMat4::from_cols_array(&perspective)),
            Camera { near: Some(4.0), far: Some(36.0), ..right_angle }
        );
        let cube = Camera::with_optics(Optics::Orthographic { height: 8.0 });
        assert_eq!(scaled(DMat4::IDENTITY), Camera { near: Some(-4.0), far: Some(4.0), ..cube });
    }
}
