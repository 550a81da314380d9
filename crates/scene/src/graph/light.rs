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
    /// The distance beyond which it gives no light, if there is one.
    pub range: Option<f64>,
    /// What its intensity is multiplied by when it is drawn. It is not 1 for a light in physical units, which run from a
    /// candle's to the sun's, and it is never written to a file.
    pub exposure: f32,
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
        Self { kind, color, reference_distance: None, range: None, exposure: 1.0, casts_shadows: true, picture: None }
    }

    /// This light as it is drawn: with its exposure in its intensity.
    pub fn exposed(self) -> Self {
        let light = Self { exposure: 1.0, ..self };
        match self.reference_distance {
            Some(distance) => Self { reference_distance: Some(distance * f64::from(self.exposure).sqrt()), ..light },
            None => Self { color: self.color * self.exposure, ..light },
        }
    }

    /// Multiplies its lengths by `factor`.
    pub(crate) fn scale(&mut self, factor: f64) {
        for distance in self.reference_distance.iter_mut().chain(&mut self.range) {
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
    /// The angle within which a [`Cookie::Cone`] or a [`Cookie::Hotspot`] has its full intensity.
    pub inner_angle: f64,
    /// How the intensity varies across the beam.
    pub cookie: Cookie,
}

/// How a spotlight's intensity varies across its beam. The first two are round, and the others fill a square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cookie {
    /// Constant within the inner angle, and fading to the outer as glTF's do: by the square of a ramp in the cosine.
    Cone,
    /// Constant within the inner angle, and fading to the outer by a smoothstep, for 3D Studio's spots.
    Hotspot,
    /// Half a period of a sine along each axis.
    Round,
    /// Four round spots, two by two.
    Fourfold,
}
