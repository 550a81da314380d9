//! Punctual lights.

use glam::Vec3;

/// A light at its node's origin, which shines along the node's -z if it has a direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// The shape of its emission.
    pub kind: LightKind,
    /// Colour times intensity; 1 fully lights a surface that faces it.
    pub color: Vec3,
    /// The distance at which it has that intensity, if it has inverse-square attenuation.
    pub reference_distance: Option<f64>,
    /// Whether it casts shadows, in the looks that draw them.
    pub casts_shadows: bool,
    /// The image whose brightness it projects, by its index in [`Scene::images`](crate::Scene::images). It fills a
    /// spot's square in place of the cookie, each face of a cube about a point light, and each unit square of a
    /// directional light's x and y.
    pub picture: Option<usize>,
}

impl Light {
    /// A light without attenuation.
    pub fn new(kind: LightKind, color: Vec3) -> Self {
        Self { kind, color, reference_distance: None, casts_shadows: true, picture: None }
    }

    /// Multiplies its lengths by `factor`.
    pub(crate) fn scale(&mut self, factor: f64) {
        if let Some(distance) = &mut self.reference_distance {
            *distance *= factor;
        }
    }
}

/// The shape of a light's emission.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightKind {
    /// Parallel rays.
    Directional,
    /// From a point, in every direction.
    Point,
    /// From a point, in a beam.
    Spot(Spot),
}

/// A spotlight's beam. Its angles are full angles, in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    /// The angle beyond which there is no light.
    pub outer_angle: f64,
    /// The angle within which a [`Cookie::Cone`] has its full intensity.
    pub inner_angle: f64,
    /// How the intensity varies across the beam.
    pub cookie: Cookie,
}

/// How a spotlight's intensity varies across its beam. All but the cone fill a square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cookie {
    /// Constant within the inner angle, and fading to the outer.
    Cone,
    /// Half a period of a sine along each axis.
    Round,
    /// Four round spots, two by two.
    Fourfold,
}
