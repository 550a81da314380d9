//! Bounding spheres.

use glam::{DAffine3, DVec3, Vec3};

#[derive(Clone, Copy)]
pub(crate) struct Sphere {
    pub centre: Vec3,
    pub radius: f32,
}

impl Sphere {
    pub fn around_points(points: impl Iterator<Item = Vec3> + Clone) -> Self {
        Self::around(points.map(|centre| Self { centre, radius: 0.0 }))
    }

    /// Its centre and radius after `transform`.
    pub fn placed(&self, transform: &DAffine3) -> (DVec3, f64) {
        let stretch = (0..3).map(|axis| transform.matrix3.col(axis).length()).fold(0.0, f64::max);
        (transform.transform_point3(self.centre.as_dvec3()), f64::from(self.radius) * stretch)
    }

    pub fn around(spheres: impl Iterator<Item = Self> + Clone) -> Self {
        let boxed =
            |(min, max): (Vec3, Vec3), Self { centre, radius }| (min.min(centre - radius), max.max(centre + radius));
        let (min, max) = spheres.clone().fold((Vec3::MAX, Vec3::MIN), boxed);
        let centre = min / 2.0 + max / 2.0;
        // In `f64`, since the squares of large or tiny coordinates leave the range of `f32`.
        let reach = |sphere: Self| (sphere.centre - centre).as_dvec3().length() as f32 + sphere.radius;
        Self { centre, radius: spheres.map(reach).fold(0.0, f32::max) }
    }
}
