//! Lights as the 3D library's callers gave them.

/// The library ignores any more lights than this.
pub(super) const MAX_LIGHTS: usize = 6;

/// The direction towards the demo's light, with 16,384 for 1.
pub(super) const DEMO_DIRECTION: [i16; 3] = [-0x24F3; 3];

/// A light, in world space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Light {
    /// The direction towards it, with 16,384 for 1, and a brightness of which 16,384 is full.
    Directional([i16; 3], u16),
    /// Its position, and a brightness of which 16,384 is full at 512 units. It falls off with distance.
    InScene([i16; 3], u16),
}

/// The light of a scene.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lights {
    pub(super) ambient: u16,
    pub(super) lights: Vec<Light>,
}

impl Lights {
    /// An ambient level, of which 65,535 is full, and lights of which the first six count.
    pub fn new(ambient: u16, lights: &[Light]) -> Self {
        Self { ambient, lights: lights.to_vec() }
    }
}

impl Default for Lights {
    /// The demo's: no ambient light, and one light from the upper left, behind the viewer.
    fn default() -> Self {
        Self::new(0, &[Light::Directional(DEMO_DIRECTION, 0x4000)])
    }
}
