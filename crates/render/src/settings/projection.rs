//! How a camera maps what is in front of it onto the picture.

use glam::{DMat4, DVec2};
use rastrum_scene::{Camera, FieldOfView, Optics};

use crate::error::DrawError;

/// A camera's lens: how it maps what is in front of it onto the picture, and between which distances it sees.
///
/// The camera looks along its own -z, with x to the right and y up. Distances are measured along that axis, in the
/// model's units. Values are checked when a picture is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Projection(pub(crate) Camera);

impl Projection {
    /// Perspective with a vertical field of view between 0 and 180 degrees. The horizontal one follows the picture.
    pub fn perspective(vertical_degrees: f64) -> Self {
        Self(Camera::new(FieldOfView::Vertical(vertical_degrees.to_radians())))
    }

    /// Parallel rays, so that distance changes no size. The picture spans `height` from bottom to top.
    pub fn orthographic(height: f64) -> Self {
        Self(Camera::with_optics(Optics::Orthographic { height }))
    }

    /// A calibrated camera: its focal lengths and its principal point, all in pixels of the picture that is drawn.
    ///
    /// A point `(x, y, -depth)` of the camera's space lands at `(cx + fx * x / depth, cy - fy * y / depth)`, measured
    /// from the picture's top left corner, so the first pixel's centre is at (0.5, 0.5). The principal point may lie
    /// outside the picture.
    ///
    /// OpenCV has that centre at (0, 0), so its intrinsics are `pinhole(fx, fy, cx + 0.5, cy + 0.5)`. Its cameras also
    /// look along +z with y down: negate the second and third columns of a camera-to-world matrix to get a pose.
    pub fn pinhole(fx: f64, fy: f64, cx: f64, cy: f64) -> Self {
        Self(Camera::with_optics(Optics::Pinhole {
            focal_length: DVec2::new(fx, fy),
            principal_point: DVec2::new(cx, cy),
        }))
    }

    /// The four columns of a projection matrix in OpenGL's convention: what it maps to x, y and z from -1 to 1 is
    /// drawn, with y up, over the whole picture.
    ///
    /// It may be perspective or orthographic, off-centre, skewed or mirrored. Its far plane may be at infinity, and its
    /// near plane oblique. Front faces stay front faces in a mirrored picture, and the nearer surface wins even if z is
    /// reversed. A matrix that also moves a perspective camera, or tilts its axis, is refused: that is for a pose.
    pub fn matrix(columns: [[f64; 4]; 4]) -> Self {
        Self(Camera::with_optics(Optics::Matrix(DMat4::from_cols_array_2d(&columns))))
    }

    /// Nothing nearer than this is drawn. It must be above 0 unless the projection is orthographic. Unset: a matrix's
    /// near plane, else just ahead of the camera.
    pub fn near(self, distance: f64) -> Self {
        Self(Camera { near: Some(distance), ..self.0 })
    }

    /// Nothing farther than this is drawn. Unset: a matrix's far plane, else no limit.
    pub fn far(self, distance: f64) -> Self {
        Self(Camera { far: Some(distance), ..self.0 })
    }

    /// The camera for a node to hold; not a part of the library.
    ///
    /// # Errors
    /// Names the first value that is out of range.
    #[doc(hidden)]
    pub fn to_camera(self) -> Result<Camera, DrawError> {
        self.0.check().map_err(DrawError::Setting)?;
        Ok(self.0)
    }
}
