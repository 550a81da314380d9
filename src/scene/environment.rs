//! The space around a scene's nodes, and how the scene is meant to be shown.

use rastrum_scene::{Backdrop, Environment, Extensions, Fog, Look, Track};

use crate::assets::palette::Palette;
use crate::error::{Error, Result};
use crate::picture::Picture;
use crate::scene::graph::Scene;

impl Scene {
    /// The look that it is drawn in, unless [`Settings::look`](crate::Settings::look) asks for another.
    ///
    /// A scene whose own look is `spotlight` is lit as that engine lit its own: a surface that faces a light at all gets
    /// all of it.
    pub fn set_look(&mut self, look: Look) {
        self.environment_mut().look = look;
    }

    /// The fraction of full light, from 0 to 1, that reaches every surface. Unset: the look's.
    pub fn set_ambient(&mut self, level: f32) -> Result<()> {
        if !(0.0..=1.0).contains(&level) {
            return Err(Error::usage("the ambient level must be from 0 to 1"));
        }
        self.environment_mut().ambient = Some(Track::number(level.into()));
        Ok(())
    }

    /// Fog of this colour, which thickens evenly from the eye and hides all beyond `distance`; an infinite one is no fog.
    /// It is also the background, if there is no other. The `modern`, `spotlight` and `voodoo` looks draw it.
    pub fn set_fog(&mut self, distance: f64, color: [u8; 3]) -> Result<()> {
        if distance.is_nan() || distance <= 0.0 {
            return Err(Error::usage("the fog's distance must be above 0"));
        }
        self.environment_mut().fog = distance.is_finite().then_some(Fog { distance, color });
        Ok(())
    }

    /// Two colours behind everything, which meet at the horizon, in place of any backdrop.
    pub fn set_sky(&mut self, sky: [u8; 3], ground: [u8; 3]) {
        self.environment_mut().backdrop = Backdrop::Sky { sky, ground };
    }

    /// A [sky](Self::set_sky) of two entries of the scene's [palette](Self::set_palette), which a new palette recolours.
    pub fn set_sky_entries(&mut self, sky: u8, ground: u8) {
        self.environment_mut().backdrop = Backdrop::Horizon { sky, ground };
    }

    /// A picture that is stretched behind everything, in place of any sky. `None` gives the look's plain background.
    pub fn set_backdrop(&mut self, picture: Option<&Picture>) {
        self.environment_mut().backdrop =
            picture.map_or(Backdrop::Unset, |picture| Backdrop::Picture(picture.image.clone()));
    }

    /// A picture that is stretched in front of everything, such as a cockpit. Pixels under half opaque are holes.
    pub fn set_foreground(&mut self, picture: Option<&Picture>) {
        self.environment_mut().foreground = picture.map(|picture| picture.image.clone());
    }

    /// The colours of the `flythrough` look. A material with a [ramp](crate::Material::ramp) shows those entries, so a
    /// new palette recolours it; any other is fitted with the nearest. Unset: [`Palette::LAMOTHE`].
    pub fn set_palette(&mut self, palette: &Palette) {
        self.environment_mut().palette = Some(Box::new(palette.0.clone()));
    }

    /// Whether the viewer should fly through it, instead of turning it in the hand.
    pub fn set_world(&mut self, is_world: bool) {
        self.environment_mut().is_world = is_world;
    }

    pub(super) fn environment_mut(&mut self) -> &mut Environment {
        self.model.prepared.environment_mut()
    }

    pub(crate) fn extensions_mut(&mut self) -> &mut Extensions {
        self.model.prepared.extensions_mut()
    }
}
