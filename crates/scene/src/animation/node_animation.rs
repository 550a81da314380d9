//! Everything about one node that can be animated.

use std::ops::Range;

use glam::{DAffine3, DQuat};

use super::curve::{QuatCurve, Vec3Curve};
use super::track::Track;

/// The tracks of one node. Position, rotation and scale replace its transform.
#[derive(Clone, Debug, PartialEq)]
pub struct NodeAnimation {
    /// The translation, in the parent's space.
    pub position: Track<Vec3Curve>,
    /// The rotation, applied after the scale.
    pub rotation: Track<QuatCurve>,
    /// The scale along the node's own axes.
    pub scale: Track<Vec3Curve>,
    /// A camera's field of view or a spotlight's outer angle, in radians.
    pub angle: Option<Track<Vec3Curve>>,
    /// A spotlight's inner angle, in radians.
    pub inner_angle: Option<Track<Vec3Curve>>,
    /// For a node that aims at a target: the radians by which its right side is lifted.
    pub roll: Option<Track<Vec3Curve>>,
    /// A light's colour.
    pub color: Option<Track<Vec3Curve>>,
    /// The times at which the node, which starts visible, is hidden or shown. `f64::MIN` hides it from the start.
    pub toggles: Vec<f64>,
    /// The stretch of time whose toggles repeat for ever once it has ended.
    pub toggle_loop: Option<Range<f64>>,
    /// Whether hiding the node hides its descendants too.
    pub hides_children: bool,
    /// Pairs of a time and the mesh that is shown from then on, instead of the node's own.
    pub swaps: Vec<(f64, usize)>,
}

impl NodeAnimation {
    /// Constant tracks that come as near to `transform` as they can without shear.
    pub fn at_rest(transform: DAffine3) -> Self {
        let (scale, rotation, position) = transform.to_scale_rotation_translation();
        // A transform that scales by zero has no rotation to recover.
        let rotation = if rotation.is_finite() { rotation.normalize() } else { DQuat::IDENTITY };
        Self {
            position: Track::constant(position),
            rotation: Track::constant(rotation),
            scale: Track::constant(scale),
            angle: None,
            inner_angle: None,
            roll: None,
            color: None,
            toggles: Vec::new(),
            toggle_loop: None,
            hides_children: false,
            swaps: Vec::new(),
        }
    }

    /// Replaces the position, rotation and scale with constant tracks that come near to `transform`.
    pub fn stop_at(&mut self, transform: DAffine3) {
        let Self { position, rotation, scale, .. } = Self::at_rest(transform);
        self.position = position;
        self.rotation = rotation;
        self.scale = scale;
    }

    /// The transform from the node's space to its parent's at `time`.
    pub fn transform_at(&self, time: f64) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(self.scale.at(time), self.rotation.at(time), self.position.at(time))
    }

    /// Whether the node's transform, mesh and visibility never change.
    pub fn is_still(&self) -> bool {
        let key_counts = [self.position.keys().len(), self.rotation.keys().len(), self.scale.keys().len()];
        key_counts == [1; 3] && self.swaps.is_empty() && self.toggles.iter().all(|&time| time == f64::MIN)
    }

    /// Whether the node's own toggles hide it at `time`.
    pub fn is_hidden_at(&self, time: f64) -> bool {
        let time = match self.toggle_loop {
            Some(Range { start, end }) if time >= end => start + (time - start) % (end - start),
            _ => time,
        };
        let toggles_passed = self.toggles.iter().filter(|&&toggle| toggle <= time).count();
        toggles_passed % 2 == 1
    }

    /// The mesh that replaces the node's own at `time`, if any does.
    pub(crate) fn swapped_mesh_at(&self, time: f64) -> Option<usize> {
        let &(_, mesh) = self.swaps.iter().rfind(|(from, _)| *from <= time)?;
        Some(mesh)
    }
}
