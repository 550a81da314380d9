//! Baking channels into clips.
//!
//! A channel drives numbers in any of a node's transform elements, whereas the scene animates one position, rotation
//! and scale. So the node's whole transform is sampled and decomposed, which loses any shear.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use glam::DVec3;
use rastrum_scene::{Clip, Curve, Key, NodeAnimation, Property, QuatCurve, Track, Vec3Curve};

use super::channel::{Channel, Interpolation};
use super::controller::Morph;
use super::document::{Document, Element};
use super::nodes::Graph;
use super::transform::{self, Kind};
use crate::base::error::Error;

/// The rate at which motion is sampled between keys, where the scene's interpolation would not follow it.
const SAMPLES_PER_SECOND: f64 = 30.0;
const MAX_SAMPLES_BETWEEN_KEYS: f64 = 256.0;
/// About the memory of one moment in a track.
const KEY_BYTES: usize = size_of::<Key<Vec3Curve>>();
/// What evaluating a channel or a transform element once counts as, against the document's budget.
const EVALUATION_BYTES: usize = 32;

/// The document's `<animation_clip>`s, or else one clip of all its animations.
pub(super) fn clips<'a>(document: &'a Document<'a>, graph: &Graph<'a>) -> Result<Vec<Clip>, Error> {
    let root = document.root();
    let mut clips = Vec::new();
    for clip in root.children_named("library_animation_clips").flat_map(|it| it.children_named("animation_clip")) {
        let animations = clip.children_named("instance_animation").filter_map(|it| it.follow("url", "animation"));
        let channels = read_channels(animations)?;
        let time = |name: &str| clip.attribute(name)?.parse::<f64>().ok().filter(|time| time.is_finite());
        let start = time("start").unwrap_or(0.0);
        let end = time("end").filter(|&end| end > start).unwrap_or_else(|| last_time(&channels).max(start));
        if !channels.is_empty() {
            clips.push(Clip { name: clip.label(), ..Baker::new(document, &channels, start..=end).bake(graph)? });
        }
    }
    if clips.is_empty() {
        let channels = read_channels(root.children_named("library_animations"))?;
        if !channels.is_empty() {
            clips.push(Baker::new(document, &channels, 0.0..=last_time(&channels)).bake(graph)?);
        }
    }
    clips.retain(|clip| !clip.channels.is_empty());
    Ok(clips)
}

/// The channels at any depth within `holders`.
fn read_channels<'a>(holders: impl Iterator<Item = Element<'a>>) -> Result<Vec<Channel>, Error> {
    let mut channels = Vec::new();
    for holder in holders {
        for element in holder.descendants_named("channel") {
            channels.extend(Channel::read(element)?);
        }
        holder.document.check_budget()?;
    }
    Ok(channels)
}

fn last_time(channels: &[Channel]) -> f64 {
    channels.iter().filter_map(|channel| channel.times.last().copied()).fold(0.0, f64::max)
}

/// Bakes one clip.
struct Baker<'a> {
    document: &'a Document<'a>,
    /// By the index of the element that they drive.
    channels: HashMap<usize, Vec<&'a Channel>>,
    /// The stretch of the document's time that the clip plays.
    span: RangeInclusive<f64>,
}

impl<'a> Baker<'a> {
    fn new(document: &'a Document<'a>, all: &'a [Channel], span: RangeInclusive<f64>) -> Self {
        let mut channels: HashMap<usize, Vec<_>> = HashMap::new();
        for channel in all {
            channels.entry(channel.target).or_default().push(channel);
        }
        Self { document, channels, span }
    }

    fn bake(&self, graph: &Graph) -> Result<Clip, Error> {
        let mut channels = Vec::new();
        for &(node, element) in &graph.placed {
            for property in self.motion(element)? {
                channels.push(rastrum_scene::Channel { node, property });
            }
        }
        for instance in &graph.instances {
            self.document.spend(EVALUATION_BYTES)?;
            if let Some(morph) = &instance.shape.morph
                && let Some(property) = self.weights(morph)?
            {
                channels.push(rastrum_scene::Channel { node: instance.node, property });
            }
        }
        Ok(Clip { name: String::new(), duration: self.span.end() - self.span.start(), channels })
    }

    fn driving(&self, element: usize) -> &[&'a Channel] {
        self.channels.get(&element).map_or(&[], Vec::as_slice)
    }

    /// The position, rotation and scale of a `<node>`, or nothing if it is still.
    fn motion(&self, node: Element) -> Result<Vec<Property>, Error> {
        self.document.spend(EVALUATION_BYTES)?;
        if node.children().all(|child| self.driving(child.index).is_empty()) {
            return Ok(Vec::new());
        }
        let mut steps = transform::steps(node)?;
        let channels: Vec<&Channel> = steps.iter().flat_map(|step| self.driving(step.element)).copied().collect();
        // An angle may pass through whole turns between two keys, or swing the node about a pivot.
        let is_turning = steps
            .iter()
            .any(|step| matches!(step.kind, Kind::Rotate | Kind::LookAt) && !self.driving(step.element).is_empty());

        let times = self.sample_times(&channels, is_turning)?;
        let bytes_per_sample = 3 * KEY_BYTES + (steps.len() + channels.len()) * EVALUATION_BYTES;
        let mut positions = Vec::new();
        let mut rotations = Vec::new();
        let mut scales = Vec::new();
        for time in times {
            self.document.spend(bytes_per_sample)?;
            for step in &mut steps {
                for channel in self.driving(step.element) {
                    channel.apply(time, &mut step.values);
                }
            }
            let parts = NodeAnimation::at_rest(transform::product(&steps));
            positions.push(self.key::<Vec3Curve>(time, parts.position.at(0.0)));
            rotations.push(self.key::<QuatCurve>(time, parts.rotation.at(0.0)));
            scales.push(self.key::<Vec3Curve>(time, parts.scale.at(0.0)));
        }
        let properties = [
            track(positions).map(Property::Position),
            track(rotations).map(Property::Rotation),
            track(scales).map(Property::Scale),
        ];
        Ok(properties.into_iter().flatten().collect())
    }

    /// The weights of a morph, unless they are still.
    fn weights(&self, morph: &Morph) -> Result<Option<Property>, Error> {
        let channels = self.driving(morph.weights_element);
        if channels.is_empty() {
            return Ok(None);
        }
        let mut tracks = Vec::new();
        for (target, &at_rest) in morph.weights.iter().enumerate() {
            self.document.spend(KEY_BYTES + channels.len())?;
            let mut keys = Vec::new();
            if let Some(channel) = channels.iter().rfind(|it| (it.first..it.first + it.width).contains(&target)) {
                for time in self.sample_times(&[channel], false)? {
                    self.document.spend(KEY_BYTES + EVALUATION_BYTES)?;
                    keys.push(self.key(time, DVec3::X * channel.at(time, target - channel.first)));
                }
            }
            tracks.push(track(keys).unwrap_or_else(|| Track::number(at_rest)));
        }
        Ok(Some(Property::Weights(tracks)))
    }

    /// The document's times at which to sample `channels`, in order: the clip's ends and the keys within it, and more
    /// between them if the motion `is_turning` or follows a curve.
    fn sample_times(&self, channels: &[&Channel], is_turning: bool) -> Result<Vec<f64>, Error> {
        let mut needs_more = is_turning;
        let mut key_times = vec![*self.span.start(), *self.span.end()];
        for channel in channels {
            self.document.spend(channel.times.len() * EVALUATION_BYTES)?;
            key_times.extend(&channel.times);
            for (interpolation, end) in channel.interpolations.iter().zip(&channel.times[1..]) {
                match interpolation {
                    // The old value holds until just before the next key.
                    Interpolation::Step => key_times.push(end.next_down()),
                    Interpolation::Linear => {}
                    Interpolation::Bezier | Interpolation::Hermite => needs_more = true,
                }
            }
        }
        key_times.retain(|time| self.span.contains(time));
        key_times.sort_by(f64::total_cmp);
        key_times.dedup();
        if !needs_more {
            return Ok(key_times);
        }

        let mut times = Vec::new();
        for pair in key_times.windows(2) {
            let seconds = pair[1] - pair[0];
            let count = (seconds * SAMPLES_PER_SECOND).round().clamp(1.0, MAX_SAMPLES_BETWEEN_KEYS);
            self.document.spend(count as usize * size_of::<f64>())?;
            times.extend((0..count as u32).map(|sample| pair[0] + seconds * f64::from(sample) / count));
        }
        times.extend(key_times.last());
        Ok(times)
    }

    /// A key for the document's `time`.
    fn key<C: Curve>(&self, time: f64, value: C::Value) -> Key<C> {
        Key::new(time - self.span.start(), value, C::LINEAR)
    }
}

/// A track of `keys`, or of only the first if all have its value.
fn track<C: Curve>(keys: Vec<Key<C>>) -> Option<Track<C>> {
    let first = keys.first()?.value;
    if keys.iter().all(|key| key.value == first) { Some(Track::constant(first)) } else { Track::new(keys, false) }
}
