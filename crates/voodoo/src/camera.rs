//! From a world to the screen: the three helpers of Robert Rose's report on the Voodoo (2000), corrected.

use glam::{Mat3, Vec3};

use crate::{Device, Vertex};

/// A perspective camera for a screen whose origin is at the lower left.
///
/// The vertices that it takes have a place in the world in `x`, `y` and `z`, and plain s and t in `sow` and `tow`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    to_view: Mat3,
    eye: Vec3,
    /// The left, bottom, right and top of the window on the near plane.
    window: [f32; 4],
    near: f32,
    far: f32,
}

impl Default for Camera {
    /// At the origin, looking along -z through a window of 2 by 1.5, from 1 to 1,000.
    fn default() -> Self {
        Self { to_view: Mat3::IDENTITY, eye: Vec3::ZERO, window: [-1.0, -0.75, 1.0, 0.75], near: 1.0, far: 1000.0 }
    }
}

impl Camera {
    /// The camera at `eye`, facing `target`, unless they are the same or `up` lies along the line between them.
    pub fn looking_at(self, eye: [f32; 3], target: [f32; 3], up: [f32; 3]) -> Option<Self> {
        let back = (Vec3::from(eye) - Vec3::from(target)).try_normalize()?;
        let right = Vec3::from(up).cross(back).try_normalize()?;
        Some(Self { to_view: Mat3::from_cols(right, back.cross(right), back).transpose(), eye: eye.into(), ..self })
    }

    /// The camera that sees through this left, bottom, right and top at `near`, unless that encloses nothing.
    pub fn with_frustum(self, window @ [left, bottom, right, top]: [f32; 4], near: f32, far: f32) -> Option<Self> {
        let has_volume = ((right - left) * (top - bottom)).is_normal() && near > 0.0 && far > near;
        has_volume.then_some(Self { window, near, far, ..self })
    }

    /// A vertex on a screen of this size, unless it is nearer than the near plane or beyond the far one.
    pub fn project(&self, vertex: &Vertex, size: [u32; 2]) -> Option<Vertex> {
        let seen = self.seen(vertex);
        (self.near..=self.far).contains(&seen.z).then(|| self.divided(seen, size))
    }

    /// Draws the part of a triangle that is in view.
    pub fn draw(&self, device: &mut Device, corners: [&Vertex; 3]) {
        let (mut polygon, size) = (corners.map(|corner| self.seen(corner)).to_vec(), device.size());
        cut_polygon(&mut polygon, |corner| corner.z - self.near);
        cut_polygon(&mut polygon, |corner| (self.far - corner.z).min(f32::MAX));
        // The sides too, since the board's coordinates wrap.
        cut_polygon(&mut polygon, |corner| corner.x);
        cut_polygon(&mut polygon, |corner| corner.y);
        cut_polygon(&mut polygon, |corner| corner.z - corner.x);
        cut_polygon(&mut polygon, |corner| corner.z - corner.y);
        polygon.iter_mut().for_each(|corner| *corner = self.divided(*corner, size));
        device.polygon(&polygon);
    }

    /// With its distance ahead in z, and x and y from 0 to that across the window.
    fn seen(&self, vertex: &Vertex) -> Vertex {
        let (place, [left, bottom, right, top]) =
            (self.to_view * (Vec3::new(vertex.x, vertex.y, vertex.z) - self.eye), self.window);
        let share = |at: f32, from: f32, to: f32| (at * self.near + from * place.z) / (to - from);
        Vertex { x: share(place.x, left, right), y: share(place.y, bottom, top), z: -place.z, ..*vertex }
    }

    fn divided(&self, seen: Vertex, [width, height]: [u32; 2]) -> Vertex {
        let oow = self.near / seen.z;
        let tmus = seen.tmus.map(|tmu| crate::TmuVertex { sow: tmu.sow * oow, tow: tmu.tow * oow, oow });
        Vertex {
            x: width as f32 * seen.x / seen.z,
            y: height as f32 * seen.y / seen.z,
            ooz: 65_535.0 * oow,
            oow,
            tmus,
            ..seen
        }
    }
}

/// Keeps the part of a convex polygon where `inside`, which must be linear, is not negative.
pub fn cut_polygon(corners: &mut Vec<Vertex>, inside: impl Fn(&Vertex) -> f32) {
    let between = |inner: &Vertex, outer: &Vertex, share: f64| inner.lerp(*outer, share as f32);
    rastrum_raster::bin::clip_polygon(corners, &mut Vec::new(), |corner| inside(corner).into(), between);
}
