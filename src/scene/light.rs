//! Lights, and the nodes that hold them.

use glam::Vec3;
use rastrum_scene::{self as inner, Content, Cookie, LightKind, Spot, from_rgb};

use crate::assets::texture::Texture;
use crate::error::{Error, Result};
use crate::scene::graph::{Scene, finite};
use crate::scene::handles::NodeId;
use crate::transform::Transform;

/// A light for [`Scene::add_light`]. It stands at its node's origin and shines along that node's -z.
///
/// A scene with no lights is lit by a studio that follows the camera; its first light puts that out, unless
/// it has a physical material. The `modern`,
/// `spotlight` and `voodoo` looks draw colours and shadows. The others take white light from the first few lights.
///
/// ```
/// use rastrum::Light;
///
/// let sun = Light::directional().color([255, 240, 210]);
/// let torch = Light::spot(40.0).intensity(1.5).falloff(10.0);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Light {
    kind: LightKind,
    color: Vec3,
    intensity: f32,
    reference_distance: Option<f64>,
    range: Option<f64>,
    casts_shadows: bool,
    picture: Option<Texture>,
    /// Whether it was given a pattern, which only a spot can have.
    has_pattern: bool,
}

/// How a spot's strength varies across its beam.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pattern {
    /// Full within this many degrees from side to side, and fading from there to the edge of a round beam as glTF's
    /// spots do.
    Cone(f64),
    /// The Spotlight engine's plain spot: half a wave of a sine along each side of a square.
    Round,
    /// Four [`Round`](Self::Round) spots, two by two.
    Fourfold,
}

impl Light {
    /// Parallel rays, as from the sun.
    pub fn directional() -> Self {
        Self::of_kind(LightKind::Directional)
    }

    /// From a point, in every direction. Its shadows take six shadow maps.
    pub fn point() -> Self {
        Self::of_kind(LightKind::Point)
    }

    /// From a point, in a beam this many degrees from side to side, up to 180. A square beam is cut to 166.
    pub fn spot(degrees: f64) -> Self {
        let outer_angle = degrees.to_radians();
        Self::of_kind(LightKind::Spot(Spot { outer_angle, inner_angle: 0.75 * outer_angle, cookie: Cookie::Cone }))
    }

    /// Red, green and blue, in proportion to the light of each. Unset: white.
    pub fn color(self, color: [u8; 3]) -> Self {
        Self { color: from_rgb(color), ..self }
    }

    /// Multiplies its colour. Unset: 1, which shows a surface that faces it in that surface's own colour.
    pub fn intensity(self, intensity: f32) -> Self {
        Self { intensity, ..self }
    }

    /// Has a point or a spot fade with the square of distance, with its stated intensity at this distance. Unset: it is as
    /// strong at any distance.
    pub fn falloff(self, distance: f64) -> Self {
        Self { reference_distance: Some(distance), ..self }
    }

    /// Has a point or a spot end at this distance. It is multiplied by 1 - (d / `distance`)^4 at a distance of d, as glTF's
    /// lights are, and costs next to nothing beyond. Unset: it has no end.
    pub fn range(self, distance: f64) -> Self {
        Self { range: Some(distance), ..self }
    }

    /// Whether it casts shadows. Unset: it does.
    pub fn shadows(self, on: bool) -> Self {
        Self { casts_shadows: on, ..self }
    }

    /// How a spot's strength varies across its beam. Unset: a cone that is full over three quarters of its angle.
    pub fn pattern(mut self, pattern: Pattern) -> Self {
        if let LightKind::Spot(spot) = &mut self.kind {
            (spot.cookie, spot.inner_angle) = match pattern {
                Pattern::Cone(degrees) => (Cookie::Cone, degrees.to_radians()),
                Pattern::Round => (Cookie::Round, 0.0),
                Pattern::Fourfold => (Cookie::Fourfold, 0.0),
            };
        }
        Self { picture: None, has_pattern: true, ..self }
    }

    /// Has it project the brightness of `picture`.
    ///
    /// A spot projects it over a square beam, in place of a pattern. A point light shows it on each face of a cube about
    /// it, as a lantern does. A directional light repeats it at every unit of its node's x and y, so the node's scale
    /// sets its size.
    pub fn picture(self, picture: &Texture) -> Self {
        Self { picture: Some(picture.clone()), ..self }
    }

    fn of_kind(kind: LightKind) -> Self {
        Self {
            kind,
            color: Vec3::ONE,
            intensity: 1.0,
            reference_distance: None,
            range: None,
            casts_shadows: true,
            picture: None,
            has_pattern: false,
        }
    }

    fn check(&self) -> Result<()> {
        let fault = match self.kind {
            _ if !self.intensity.is_finite() => "a light's intensity must be a finite number",
            _ if self.reference_distance.is_some_and(|distance| !(distance.is_finite() && distance > 0.0)) => {
                "a light's falloff must be a finite distance above 0"
            }
            _ if self.range.is_some_and(|distance| !(distance.is_finite() && distance > 0.0)) => {
                "a light's range must be a finite distance above 0"
            }
            LightKind::Directional if self.reference_distance.is_some() => "a directional light has no falloff",
            LightKind::Directional if self.range.is_some() => "a directional light has no range",
            LightKind::Directional | LightKind::Point if self.has_pattern => "only a spot has a pattern",
            LightKind::Spot(spot) if !(spot.outer_angle > 0.0 && spot.outer_angle <= std::f64::consts::PI) => {
                "a spot's angle must be above 0 and at most 180 degrees"
            }
            LightKind::Spot(spot) if !(0.0..=spot.outer_angle).contains(&spot.inner_angle) => {
                "a cone's inner angle must be from 0 to its spot's angle"
            }
            _ => return Ok(()),
        };
        Err(Error::usage(fault))
    }
}

impl Scene {
    /// Adds a light. [`Transform::look_at`] points it once, and [`set_target`](Self::set_target) keeps it pointing.
    pub fn add_light(&mut self, light: &Light, transform: impl Into<Transform>) -> Result<NodeId> {
        let transform = finite(transform.into())?;
        let content = self.light_content(light)?;
        Ok(self.push_content(content, transform))
    }

    /// Has a node hold `light`, in place of whatever it held.
    pub fn set_light(&mut self, node: NodeId, light: &Light) -> Result<()> {
        self.index(node)?;
        let content = self.light_content(light)?;
        self.set_content(node, content)
    }

    fn light_content(&mut self, light: &Light) -> Result<Content> {
        light.check()?;
        Ok(Content::Light(Box::new(inner::Light {
            reference_distance: light.reference_distance,
            range: light.range,
            casts_shadows: light.casts_shadows,
            picture: light.picture.as_ref().map(|picture| self.model.prepared.add_cookie(&picture.image)),
            ..inner::Light::new(light.kind, light.color * light.intensity)
        })))
    }
}
