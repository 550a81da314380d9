//! Clips: the named animations that a file offers, such as a walk and a run, of which one plays.

use super::curve::{QuatCurve, Vec3Curve};
use super::track::Track;

/// One animation of a scene's nodes. What it has no channel for stays as the nodes have it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clip {
    /// The name in the file; may be empty.
    pub name: String,
    /// Its length in seconds, from time zero.
    pub duration: f64,
    /// What it changes. Of two channels for the same property of a node, the later counts.
    pub channels: Vec<Channel>,
}

/// How one property of one node changes during a clip.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// An index into [`Scene::nodes`](crate::Scene::nodes).
    pub node: usize,
    /// The property, with its keys.
    pub property: Property,
}

/// A property of a node, with its keys.
///
/// The parts of a transform that a clip leaves alone come from the node's [`animation`](crate::Node::animation) if it
/// has one, and otherwise from its decomposed [`transform`](crate::Node::transform). A decomposition cannot tell which
/// axis a mirror is along, so a reader that knows should give the node constant tracks.
#[derive(Clone, Debug, PartialEq)]
pub enum Property {
    /// The translation, in the parent's space.
    Position(Track<Vec3Curve>),
    /// The rotation, applied after the scale.
    Rotation(Track<QuatCurve>),
    /// The scale along the node's own axes.
    Scale(Track<Vec3Curve>),
    /// A scalar track for each of the morph targets of the node's deformer.
    Weights(Vec<Track<Vec3Curve>>),
    /// The times at which the node and its descendants, which start visible, are hidden or shown. `f64::MIN` hides
    /// them from the start. It overrules [`Node::is_hidden`](crate::Node::is_hidden).
    Visibility(Vec<f64>),
    /// A camera's field of view in radians, as a scalar track.
    FieldOfView(Track<Vec3Curve>),
}

impl Clip {
    /// One clip that plays all of `clips` at once. Where two animate the same property, the earlier counts.
    pub fn merged(clips: Vec<Self>) -> Self {
        let mut merged = Self::default();
        for clip in clips.into_iter().rev() {
            merged.duration = merged.duration.max(clip.duration);
            merged.channels.extend(clip.channels);
        }
        merged
    }
}
