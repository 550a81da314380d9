//! A camera's ray through each point of its picture.

use glam::{DMat3, DVec2, DVec3};
use rastrum::{Model, Settings};

/// With or without perspective, a ray's origin and its direction are both affine in the pixel's x and y.
pub struct Rays {
    /// These take (x, y, 1) to world space.
    origins: DMat3,
    directions: DMat3,
}

impl Rays {
    pub fn new(model: &Model, settings: &Settings) -> rastrum::Result<Self> {
        let viewpoint = model.viewpoint(settings)?;
        // Sampling at the scale of the view keeps precision far from the origin.
        let depth = DVec3::from(viewpoint.eye).distance(viewpoint.target.into()).max(f64::MIN_POSITIVE);
        let [width, height] = model.picture_size(settings)?.map(f64::from);
        let plane_at = |depth: f64| -> rastrum::Result<DMat3> {
            let point = |x, y| model.unproject(settings, [x, y, depth]).map(DVec3::from);
            let corner = point(0.0, 0.0)?;
            Ok(DMat3::from_cols((point(width, 0.0)? - corner) / width, (point(0.0, height)? - corner) / height, corner))
        };
        let (near, far) = (plane_at(depth)?, plane_at(2.0 * depth)?);
        Ok(Self { origins: near * 2.0 - far, directions: (far - near) / depth })
    }

    /// The origin and the direction of the ray through a point, in pixels. A unit along it is a unit of depth.
    pub fn through(&self, pixel: DVec2) -> (DVec3, DVec3) {
        (self.origins * pixel.extend(1.0), self.directions * pixel.extend(1.0))
    }

    /// The unit directions in world space of the picture's right and down.
    pub fn picture_axes(&self) -> [DVec3; 2] {
        let plane = self.origins + self.directions;
        [plane.x_axis, plane.y_axis].map(DVec3::normalize_or_zero)
    }
}
