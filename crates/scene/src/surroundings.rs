//! What a file says about the space around its objects.

use crate::{Image, Look, Palette, Path, Track};

/// The setting of a scene, and how its own engine showed it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Surroundings {
    /// The look of the file's own engine.
    pub look: Look,
    /// What each material's [`Ink`](crate::Ink) refers to.
    pub palette: Option<Box<Palette>>,
    /// What lies behind everything.
    pub backdrop: Backdrop,
    /// A picture with holes, such as a cockpit, that is stretched in front of everything in the scene's own look.
    pub foreground: Option<Image>,
    /// For how many seconds the Jaguar's look keeps each of its five renderers, if it goes through them.
    pub renderer_seconds: Option<f64>,
    /// The share of light, from 0 to 1, that reaches every surface.
    pub ambient: Option<Track<Path>>,
    /// The distance at which fog hides all, and its colour.
    pub fog: Option<(f64, [u8; 3])>,
    /// Whether this is a place to fly through, and not a thing to turn in the hand.
    pub is_world: bool,
    /// Whether its nodes are separate things, all at the origin, to be shown one at a time.
    pub is_collection: bool,
}

impl Surroundings {
    /// The ambient level at `time`, if the file has one.
    pub fn ambient_at(&self, time: f64) -> Option<f32> {
        Some(self.ambient.as_ref()?.at(time).x.clamp(0.0, 1.0) as f32)
    }

    /// Which of the Jaguar's five renderers has its turn at `time`. The last and best is first.
    pub fn renderer_at(&self, time: f64) -> usize {
        self.renderer_seconds.map_or(4, |seconds| (time / seconds + 4.0).rem_euclid(5.0) as usize % 5)
    }

    /// The scene's palette, or LaMothe's if it has none.
    pub fn palette(&self) -> &Palette {
        self.palette.as_deref().unwrap_or(&Palette::LAMOTHE)
    }
}

/// What lies behind everything.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Backdrop {
    /// Whatever the look has there.
    #[default]
    Unset,
    /// Two entries of the palette, which meet at the level of the eye. They may be the same.
    Horizon {
        /// Above.
        sky: u8,
        /// Below.
        ground: u8,
    },
    /// A picture, stretched over the whole view.
    Picture(Image),
}
