//! Bounding spheres.

use glam::{DAffine3, DVec3, Vec3, Vec3A};

/// A bounding sphere in a mesh's own space.
#[derive(Clone, Copy)]
pub(crate) struct Sphere {
    pub centre: Vec3,
    pub radius: f32,
}

/// A bounding sphere in world or view space.
#[derive(Clone, Copy)]
pub(crate) struct DSphere {
    pub centre: DVec3,
    pub radius: f64,
}

impl Sphere {
    /// What [`around`](Self::around) gives for spheres of no radius, with one square root in all.
    pub fn around_points(points: impl Iterator<Item = Vec3> + Clone) -> Self {
        let (min, max) = points
            .clone()
            .map(Vec3A::from)
            .fold((Vec3A::MAX, Vec3A::MIN), |(min, max), point| (min.min(point), max.max(point)));
        let centre = Vec3::from(min / 2.0 + max / 2.0);
        let squares = points.map(|point| (point - centre).as_dvec3().length_squared());
        let farthest = squares.fold(0.0, |farthest, square| if square > farthest { square } else { farthest });
        Self { centre, radius: farthest.sqrt() as f32 }
    }

    /// The sphere about the middle of the box around `spheres`. It is not the smallest, but takes only two passes.
    pub fn around(spheres: impl Iterator<Item = Self> + Clone) -> Self {
        let [min, max] = Self::bounding_box(spheres.clone());
        let centre = min / 2.0 + max / 2.0;

        let mut radius: f32 = 0.0;
        for sphere in spheres {
            // In `f64`, since the squares of large or tiny coordinates leave the range of `f32`.
            let distance = (sphere.centre - centre).as_dvec3().length() as f32;
            radius = radius.max(distance + sphere.radius);
        }
        Self { centre, radius }
    }

    /// The least and the greatest corner of the box around `spheres`.
    #[inline]
    pub fn bounding_box(spheres: impl Iterator<Item = Self>) -> [Vec3; 2] {
        let mut min = Vec3::MAX;
        let mut max = Vec3::MIN;
        for sphere in spheres {
            min = min.min(sphere.centre - sphere.radius);
            max = max.max(sphere.centre + sphere.radius);
        }
        [min, max]
    }

    /// The sphere scaled by the longest axis of `transform`. It may be too small under shear.
    pub fn transformed(&self, transform: &DAffine3) -> DSphere {
        let axes = &transform.matrix3;
        let scale = axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length());
        self.moved_and_scaled(transform, scale)
    }

    /// A sphere that holds all of this one after `transform`, even under shear.
    pub fn transformed_conservatively(&self, transform: &DAffine3) -> DSphere {
        // By Gershgorin's theorem, no eigenvalue of the Gram matrix exceeds its largest absolute row sum.
        let gram = (transform.matrix3.transpose() * transform.matrix3).abs();
        self.moved_and_scaled(transform, (gram * DVec3::ONE).max_element().sqrt())
    }

    fn moved_and_scaled(&self, transform: &DAffine3, scale: f64) -> DSphere {
        DSphere { centre: transform.transform_point3(self.centre.as_dvec3()), radius: f64::from(self.radius) * scale }
    }
}
