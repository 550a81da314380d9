//! Which of the two engines a scene was made for, as its materials' inks show.

use rastrum_scene::Material;
use rastrum_scene::retro::flythrough::Ink;

use crate::frame::snapshot::Frame;
use crate::prepare::materials::MaterialLibrary;

/// In order of precedence, for a scene that mixes them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dialect {
    /// The engine of André LaMothe's *Black Art of 3D Game Programming*.
    BlackArt,
    Rend386,
}

impl Dialect {
    /// `None` if nothing in the frame has a shaded ink.
    pub fn of(frame: &Frame) -> Option<Self> {
        let libraries = frame.visible.shown.iter().map(|instance| frame.scene.mesh(instance.mesh).library());
        libraries.filter_map(|library| Self::of_library(library)).min()
    }

    fn of_library(library: &MaterialLibrary) -> Option<Self> {
        *library.cache.get_or_init(|| library.source().materials.iter().filter_map(Self::of_material).min())
    }

    fn of_material(material: &Material) -> Option<Self> {
        match material.extensions.get::<Ink>()? {
            Ink::Solid(_) => None,
            Ink::Ramp { .. } => Some(Self::BlackArt),
            Ink::Hue { .. } => Some(Self::Rend386),
        }
    }
}
