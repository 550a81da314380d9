//! The tracks of one node, and the length of a scene's animation.

use rastrum_scene::NodeAnimation;

use crate::error::{Error, Result};
use crate::scene::graph::Scene;
use crate::scene::handles::NodeId;
use crate::scene::track::Track;
use crate::transform::Rotation;

/// How a node changes with [`Settings::time`](crate::Settings::time). What has no track stays as the node has it.
///
/// ```
/// use rastrum::{Animation, Rotation, Scene, Track, Transform};
///
/// let turns = [0.0, 1.0, 2.0, 3.0].map(|second| (second, Rotation::y(120.0 * second)));
/// let rise = Track::smooth([(0.0, [0.0; 3]), (2.0, [0.0, 4.0, 0.0])]);
/// let mut scene = Scene::new();
/// let node = scene.add_empty(Transform::IDENTITY)?;
/// scene.animate(node, &Animation::new().rotation(Track::linear(turns).looped()).position(rise))?;
/// assert_eq!(scene.world_transform(node, 1.0)?.position(), [0.0, 2.0, 0.0]);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Animation {
    position: Option<Track<[f64; 3]>>,
    rotation: Option<Track<Rotation>>,
    scale: Option<Track<[f64; 3]>>,
    roll: Option<Track<f64>>,
    angle: Option<Track<f64>>,
    color: Option<Track<[f64; 3]>>,
    toggles: Vec<f64>,
}

impl Animation {
    /// An animation with no tracks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Where the node is, in its parent's space.
    pub fn position(self, track: Track<[f64; 3]>) -> Self {
        Self { position: Some(track), ..self }
    }

    /// How it is turned, after it is scaled.
    pub fn rotation(self, track: Track<Rotation>) -> Self {
        Self { rotation: Some(track), ..self }
    }

    /// Its scale along its own axes.
    pub fn scale(self, track: Track<[f64; 3]>) -> Self {
        Self { scale: Some(track), ..self }
    }

    /// For a node with a [target](Scene::set_target): the degrees by which its right side is lifted.
    pub fn roll(self, degrees: Track<f64>) -> Self {
        Self { roll: Some(degrees), ..self }
    }

    /// A camera's field of view, or a spot's angle, in degrees.
    pub fn angle(self, degrees: Track<f64>) -> Self {
        Self { angle: Some(degrees), ..self }
    }

    /// A light's red, green and blue times its intensity; 1 is full.
    pub fn light_color(self, track: Track<[f64; 3]>) -> Self {
        Self { color: Some(track), ..self }
    }

    /// A hide track: the node and all below it start shown, and are hidden or shown again at each of these times.
    pub fn toggles(self, seconds: impl IntoIterator<Item = f64>) -> Self {
        Self { toggles: seconds.into_iter().collect(), ..self }
    }

    /// These tracks, over those of `at_rest`.
    fn applied_to(&self, mut at_rest: NodeAnimation) -> Result<NodeAnimation> {
        if !self.toggles.iter().all(|time| time.is_finite()) {
            return Err(Error::usage("a node must be hidden and shown at finite times"));
        }
        if let Some(track) = &self.position {
            at_rest.position = track.to_curves()?;
        }
        if let Some(track) = &self.rotation {
            at_rest.rotation = track.to_curves()?;
        }
        if let Some(track) = &self.scale {
            at_rest.scale = track.to_curves()?;
        }
        let in_radians = |track: &Track<f64>| track.map(|degrees| degrees.to_radians()).to_curves();
        Ok(NodeAnimation {
            roll: self.roll.as_ref().map(in_radians).transpose()?,
            angle: self.angle.as_ref().map(in_radians).transpose()?,
            color: self.color.as_ref().map(|track| track.to_curves()).transpose()?,
            toggles: self.toggles.clone(),
            hides_children: true,
            ..at_rest
        })
    }
}

impl Scene {
    /// Gives a node `animation`, in place of any that it had. An animated node's transform cannot have shear.
    pub fn animate(&mut self, node: NodeId, animation: &Animation) -> Result<()> {
        let old = self.node(node)?;
        let mut animation = animation.applied_to(NodeAnimation::at_rest(old.transform))?;
        // A file's swaps of meshes stay, since they belong to what the node holds.
        animation.swaps = old.animation.as_ref().map(|old| old.swaps.clone()).unwrap_or_default();
        self.set_node_duration(node, end_of(&animation))?;
        self.node_mut(node)?.animation = Some(Box::new(animation));
        Ok(())
    }

    /// Sets the seconds of animation that a film or the viewer plays. Unset: up to the last key of any track.
    pub fn set_duration(&mut self, seconds: f64) -> Result<()> {
        if !(seconds.is_finite() && seconds >= 0.0) {
            return Err(Error::usage("a duration must be a finite number of seconds, 0 or more"));
        }
        self.fixed_duration = Some(seconds);
        self.update_duration();
        Ok(())
    }

    /// Records how long the animation at `node` is, which the scene's duration then covers.
    pub(super) fn set_node_duration(&mut self, node: NodeId, seconds: f64) -> Result<()> {
        let old = std::mem::replace(&mut self.handles.get_mut(node)?.duration, seconds);
        self.durations.remove(&(old.to_bits(), node));
        if seconds > 0.0 {
            self.durations.insert((seconds.to_bits(), node));
        }
        self.update_duration();
        Ok(())
    }

    fn update_duration(&mut self) {
        let longest = self.durations.last().map_or(0.0, |&(bits, _)| f64::from_bits(bits));
        self.model.prepared.set_duration(self.fixed_duration.unwrap_or(longest));
    }
}

/// The time of the last key or toggle.
fn end_of(animation: &NodeAnimation) -> f64 {
    let vector_tracks = [&animation.position, &animation.scale].into_iter();
    let optional_tracks = [&animation.roll, &animation.angle, &animation.color].into_iter().flatten();
    let ends = vector_tracks.chain(optional_tracks).map(|track| track.end());
    ends.chain(animation.toggles.iter().copied()).fold(animation.rotation.end(), f64::max)
}
