//! What a file says about the space around its objects.

use super::look::Look;
use crate::animation::curve::Vec3Curve;
use crate::animation::track::Track;
use crate::color::palette::Palette;
use crate::material::image::Image;

/// The setting of a scene, and how it is meant to be shown.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Environment {
    /// The look of the file's own engine.
    pub look: Look,
    /// The palette that indexed colours refer to.
    pub palette: Option<Box<Palette>>,
    /// What lies behind everything.
    pub backdrop: Backdrop,
    /// A picture with holes, such as a cockpit, that is stretched in front of everything.
    pub foreground: Option<Image>,
    /// The level of ambient light from 0 to 1, as a scalar track.
    pub ambient: Option<Track<Vec3Curve>>,
    /// Distance fog.
    pub fog: Option<Fog>,
    /// Whether the scene is a world to fly through, as opposed to an object to orbit.
    pub is_world: bool,
    /// Which moments of the animation a default view takes in.
    pub framing: Framing,
    /// Whether the nodes are separate objects, all at the origin, to be shown one at a time.
    pub is_collection: bool,
}

impl Environment {
    /// The ambient level at `time`, if the file has one.
    pub fn ambient_at(&self, time: f64) -> Option<f32> {
        let level = self.ambient.as_ref()?.at(time).x;
        Some(level.clamp(0.0, 1.0) as f32)
    }

    /// The scene's palette, or LaMothe's if it has none.
    pub fn palette(&self) -> &Palette {
        self.palette.as_deref().unwrap_or(&Palette::LAMOTHE)
    }
}

/// Which moments of an animation a default view takes in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Framing {
    /// All of them, as suits a scene that is made to be watched.
    #[default]
    WholeAnimation,
    /// The first, for a scene whose parts may roam without end.
    Start,
    /// The one that is drawn, unless the settings ask for all. It suits a model with clips, which is often drawn still.
    OwnMoment,
}

/// Fog that thickens with distance from the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fog {
    /// The distance at which it hides everything.
    pub distance: f64,
    /// Red, green and blue.
    pub color: [u8; 3],
}

/// What lies behind everything.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Backdrop {
    /// The look's own background.
    #[default]
    Unset,
    /// Two colours of the palette, which meet at eye level. They may be the same.
    Horizon {
        /// The palette index above the horizon.
        sky: u8,
        /// The palette index below the horizon.
        ground: u8,
    },
    /// Two colours, which meet at eye level.
    Sky {
        /// Red, green and blue above the horizon.
        sky: [u8; 3],
        /// Red, green and blue below the horizon.
        ground: [u8; 3],
    },
    /// A picture, stretched over the whole view.
    Picture(Image),
}
