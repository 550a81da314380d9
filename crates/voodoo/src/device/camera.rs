//! Transformation, clipping and projection, which the board leaves to the program.
//!
//! These are the three helpers of Robert Rose's report on the Voodoo (2000), corrected.

use glam::{Mat3, Vec3};
use rastrum_raster::bin::clip_polygon;

use crate::device::board::Device;
use crate::setup::vertex::{TmuVertex, Vertex};

/// The `ooz` of a vertex on the near plane.
const NEAREST_Z: f32 = 65_535.0;

/// A perspective camera for a screen whose origin is at the lower left.
///
/// The vertices that it takes have a world position in `x`, `y` and `z`, and undivided s and t in `sow` and `tow`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The rotation from world space to view space, where the camera looks along -z.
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
        let to_view = Mat3::from_cols(right, back.cross(right), back).transpose();
        Some(Self { to_view, eye: eye.into(), ..self })
    }

    /// The camera whose `window` on the near plane has this left, bottom, right and top, unless the frustum is empty.
    pub fn with_frustum(self, window: [f32; 4], near: f32, far: f32) -> Option<Self> {
        let [left, bottom, right, top] = window;
        let has_volume = ((right - left) * (top - bottom)).is_normal() && near > 0.0 && far > near;
        has_volume.then_some(Self { window, near, far, ..self })
    }

    /// A vertex on a screen of this size, unless it is nearer than the near plane or beyond the far one.
    pub fn project(&self, vertex: &Vertex, size: [u32; 2]) -> Option<Vertex> {
        let clip = self.clip_space(vertex);
        (self.near..=self.far).contains(&clip.z).then(|| self.screen_space(clip, size))
    }

    /// Clips a triangle to the frustum, and draws what is left.
    pub fn draw(&self, device: &mut Device, corners: [&Vertex; 3]) {
        let mut polygon = corners.map(|corner| self.clip_space(corner)).to_vec();
        cut_polygon(&mut polygon, |corner| corner.z - self.near);
        // The far plane may be at infinity.
        cut_polygon(&mut polygon, |corner| (self.far - corner.z).min(f32::MAX));
        // The four sides too, since the board's coordinates wrap.
        cut_polygon(&mut polygon, |corner| corner.x);
        cut_polygon(&mut polygon, |corner| corner.y);
        cut_polygon(&mut polygon, |corner| corner.z - corner.x);
        cut_polygon(&mut polygon, |corner| corner.z - corner.y);
        for corner in &mut polygon {
            *corner = self.screen_space(*corner, device.size());
        }
        device.polygon(&polygon);
    }

    /// From world space to clip space, where z is the distance ahead, and x and y run from 0 to z across the window.
    fn clip_space(&self, vertex: &Vertex) -> Vertex {
        let view = self.to_view * (Vec3::new(vertex.x, vertex.y, vertex.z) - self.eye);
        let [left, bottom, right, top] = self.window;
        Vertex {
            x: (view.x * self.near + left * view.z) / (right - left),
            y: (view.y * self.near + bottom * view.z) / (top - bottom),
            z: -view.z,
            ..*vertex
        }
    }

    /// The perspective divide, with w scaled to be 1 on the near plane.
    fn screen_space(&self, clip: Vertex, [width, height]: [u32; 2]) -> Vertex {
        let oow = self.near / clip.z;
        Vertex {
            x: width as f32 * clip.x / clip.z,
            y: height as f32 * clip.y / clip.z,
            ooz: NEAREST_Z * oow,
            oow,
            tmus: clip.tmus.map(|tmu| TmuVertex { sow: tmu.sow * oow, tow: tmu.tow * oow, oow }),
            ..clip
        }
    }
}

/// Clips a convex polygon to the half-space where `distance`, which must be linear, is not negative.
pub fn cut_polygon(corners: &mut Vec<Vertex>, distance: impl Fn(&Vertex) -> f32) {
    let interpolate = |inside: &Vertex, outside: &Vertex, t: f64| inside.lerp(*outside, t as f32);
    clip_polygon(corners, &mut Vec::new(), |corner| distance(corner).into(), interpolate);
}
