//! Playing a clip: its tracks take the place of the nodes' own, which are kept so that they can be put back.

use std::mem;

use super::node::Node;
use super::scene::Scene;
use crate::animation::clip::{Channel, Property};
use crate::animation::node_animation::NodeAnimation;
use crate::animation::track::Track;

/// What a playing clip has displaced from a scene's nodes: their rest pose.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RestPose {
    /// In the order in which they were displaced.
    channels: Vec<Channel>,
    duration: f64,
}

impl Scene {
    /// Has the nodes follow one of [`clips`](Self::clips), in place of any that they followed.
    pub fn play(&mut self, clip: usize) {
        self.stop();
        let clip = &self.clips[clip];
        let mut channels = clip.channels.clone();
        for channel in &mut channels {
            self.nodes[channel.node].exchange(&mut channel.property);
        }
        self.rest_pose = Some(RestPose { channels, duration: mem::replace(&mut self.duration, clip.duration) });
    }

    /// Puts the nodes back as they were before a clip was played.
    pub fn stop(&mut self) {
        let Some(RestPose { channels, duration }) = self.rest_pose.take() else { return };
        for mut channel in channels.into_iter().rev() {
            self.nodes[channel.node].exchange(&mut channel.property);
        }
        self.duration = duration;
    }

    /// Takes the transform of `node` out of every clip and of the rest pose, for a caller that places it itself.
    pub fn release_from_clips(&mut self, node: usize) {
        let is_transform = |property: &Property| {
            matches!(property, Property::Position(_) | Property::Rotation(_) | Property::Scale(_))
        };
        for channels in self.channel_lists() {
            channels.retain(|channel| channel.node != node || !is_transform(&channel.property));
        }
    }

    /// The channels of each clip, and of the rest pose.
    pub(super) fn channel_lists(&mut self) -> impl Iterator<Item = &mut Vec<Channel>> {
        let of_clips = self.clips.iter_mut().map(|clip| &mut clip.channels);
        of_clips.chain(self.rest_pose.iter_mut().map(|rest| &mut rest.channels))
    }
}

impl Node {
    /// Swaps `property` with the node's own. One that the node has no use for is left alone.
    fn exchange(&mut self, property: &mut Property) {
        match property {
            Property::Position(track) => mem::swap(&mut self.tracks().position, track),
            Property::Rotation(track) => mem::swap(&mut self.tracks().rotation, track),
            Property::Scale(track) => mem::swap(&mut self.tracks().scale, track),
            Property::Weights(tracks) => {
                let own_tracks = self.deformer.iter_mut().flat_map(|deformer| &mut deformer.weights);
                for (own, track) in own_tracks.zip(tracks) {
                    mem::swap(own, track);
                }
            }
            Property::Visibility(toggles) => self.exchange_visibility(toggles),
            Property::FieldOfView(track) => {
                let Some(mut camera) = self.camera_at(0.0) else { return };
                let own = self.tracks().angle.get_or_insert_with(|| Track::number(*camera.fov.angle_mut()));
                mem::swap(own, track);
            }
        }
    }

    fn exchange_visibility(&mut self, toggles: &mut Vec<f64>) {
        const ALWAYS_HIDDEN: [f64; 1] = [f64::MIN];

        let was_hidden = self.is_hidden;
        self.is_hidden = *toggles == ALWAYS_HIDDEN;
        if self.is_hidden {
            toggles.clear();
        }
        let tracks = self.tracks();
        tracks.hides_children = true;
        mem::swap(&mut tracks.toggles, toggles);
        if was_hidden {
            *toggles = ALWAYS_HIDDEN.into();
        }
    }

    fn tracks(&mut self) -> &mut NodeAnimation {
        self.animation.get_or_insert_with(|| Box::new(NodeAnimation::at_rest(self.transform)))
    }
}
