//! What came of drawing a frame.

use std::fmt;

/// What came of drawing a frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Report {
    /// Why the picture holds only its background, if it does.
    pub blank: Option<Blank>,
    /// The first thing that a look found amiss in the scene.
    pub warning: Option<Warning>,
}

/// A look's complaint about a scene. It is put into words only when asked, so that a frame need not allocate.
#[derive(Clone, Copy, Debug)]
pub struct Warning {
    /// What the complaint is about, such as an address.
    pub(crate) subject: u16,
    pub(crate) describe: fn(u16, &mut fmt::Formatter<'_>) -> fmt::Result,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.describe)(self.subject, f)
    }
}

/// Why nothing was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blank {
    /// No part of the model is within the camera's view.
    OutOfView,
    /// Part of the model is in view, and back faces are culled.
    FacingAway,
    /// Part of the model is in view, but covers no pixel.
    TooThin,
}

impl fmt::Display for Blank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfView => "the model is outside the view; check --eye, --target, --near and --far",
            Self::FacingAway => "the faces in view are turned away (try --cull none), or too small to cover a pixel",
            Self::TooThin => "the faces in view are edge-on, or too small to cover a pixel",
        })
    }
}

/// How far a frame's geometry got down the pipeline, which explains a blank picture.
#[derive(Clone, Copy, Default)]
pub(crate) struct Visibility {
    pub any_in_frustum: bool,
    /// Whether back-face culling may have dropped some of it.
    pub any_back_culled: bool,
    pub any_drawn: bool,
}

impl Visibility {
    pub fn blank(self) -> Option<Blank> {
        if self.any_drawn {
            None
        } else if !self.any_in_frustum {
            Some(Blank::OutOfView)
        } else if self.any_back_culled {
            Some(Blank::FacingAway)
        } else {
            Some(Blank::TooThin)
        }
    }
}
