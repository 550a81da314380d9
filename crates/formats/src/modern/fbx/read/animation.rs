//! From FBX's animation stacks to clips.
//!
//! A stack blends layers of curves, which drive Euler angles about pivots. `ufbx` bakes all that into keys of
//! translation, rotation and scale, between which linear interpolation serves.

use std::collections::HashMap;

use glam::DVec3;
use rastrum_scene::{Channel, Clip, Curve, Key, Property, Scene, Track, Vec3Curve};

use super::blend_shapes::{self, Stage};
use super::budget::{self, Budget};
use super::{convert, document};
use crate::base::error::Error;

/// Samples a second, for curves that are not linear.
const SAMPLE_RATE: f64 = 30.0;
/// The most samples between two keys.
const MAX_SAMPLES: usize = 256;
/// What evaluating one layer at one moment is charged, which bounds the time that baking takes.
const SAMPLE_BYTES: usize = 128;
/// About what baking a stack takes for each node, animated or not.
const NODE_BYTES: usize = 16;

/// Gives `scene` a clip for each stack that animates anything which is drawn.
pub(super) fn read(document: &ufbx::Scene, budget: &mut Budget, scene: &mut Scene) -> Result<(), Error> {
    for stack in &document.anim_stacks {
        let baked = bake(document, stack, budget)?;
        let mut channels = transform_channels(&baked, budget)?;
        let properties = baked_properties(&baked);
        for (index, node) in document.nodes.iter().enumerate() {
            let visibility = properties.get(&(node.element.element_id, "Visibility")).map(|keys| toggles(keys));
            channels.extend(visibility.map(|toggles| Channel { node: index, property: Property::Visibility(toggles) }));
            if let Some(mesh) = node.mesh.as_ref().filter(|_| scene.nodes[index].deformer.is_some()) {
                channels.extend(weights(mesh, &properties, budget)?.map(|property| Channel { node: index, property }));
            }
        }
        // Some exporters give a stack no start and end.
        let duration = [baked.playback_duration, baked.key_time_max].into_iter().find(|&time| time > 0.0);
        if !channels.is_empty() {
            let duration = duration.filter(|duration| duration.is_finite()).unwrap_or(0.0);
            scene.clips.push(Clip { name: stack.element.name.to_string(), duration, channels });
        }
    }
    Ok(())
}

/// The keys of a stack, whose start becomes time zero.
fn bake(document: &ufbx::Scene, stack: &ufbx::AnimStack, budget: &mut Budget) -> Result<ufbx::BakedAnimRoot, Error> {
    budget.charge(document.nodes.len(), NODE_BYTES)?;
    for property in stack.layers.iter().flat_map(|layer| &layer.anim_props) {
        let curves = property.anim_value.curves.iter().flatten();
        let samples = curves.map(|curve| sample_count(curve)).max().unwrap_or(1);
        budget.charge(samples, stack.layers.len().saturating_mul(SAMPLE_BYTES))?;
    }
    let options = ufbx::BakeOpts {
        temp_allocator: budget::allocator(budget.source),
        result_allocator: budget::allocator(budget.source),
        trim_start_time: true,
        resample_rate: SAMPLE_RATE,
        max_keyframe_segments: MAX_SAMPLES,
        key_reduction_enabled: true,
        ..Default::default()
    };
    ufbx::bake_anim(document, &stack.anim, options).map_err(|error| document::refusal(budget.source, &error))
}

/// About how many moments of a curve are baked.
fn sample_count(curve: &ufbx::AnimCurve) -> usize {
    let mut count = 1;
    for [from, to] in curve.keyframes.array_windows() {
        let is_flat = from.value == to.value && from.right.dy == 0.0 && to.left.dy == 0.0;
        count += if is_flat { 1 } else { (((to.time - from.time) * SAMPLE_RATE) as usize).clamp(1, MAX_SAMPLES) };
    }
    count
}

fn transform_channels(baked: &ufbx::BakedAnim, budget: &mut Budget) -> Result<Vec<Channel>, Error> {
    let vector = |key: &ufbx::BakedVec3| (key.time, convert::vector(key.value));
    let mut channels = Vec::new();
    for node in &baked.nodes {
        let rotations = node.rotation_keys.iter().map(|key| (key.time, convert::rotation(key.value)));
        let properties = [
            track(node.translation_keys.iter().map(vector), budget)?.map(Property::Position),
            track(rotations, budget)?.map(Property::Rotation),
            track(node.scale_keys.iter().map(vector), budget)?.map(Property::Scale),
        ];
        let channel = |property| Channel { node: node.typed_id as usize, property };
        channels.extend(properties.into_iter().flatten().map(channel));
    }
    Ok(channels)
}

/// A linear track through pairs of a time and a value, unless there are none.
fn track<C: Curve>(
    keys: impl ExactSizeIterator<Item = (f64, C::Value)>,
    budget: &mut Budget,
) -> Result<Option<Track<C>>, Error>
where
    C::Value: PartialEq,
{
    budget.charge(keys.len(), size_of::<Key<C>>())?;
    let mut keys: Vec<_> = keys.map(|(time, value)| Key::new(time, value, C::LINEAR)).collect();
    // A track of one key is known to be still.
    if keys.array_windows().all(|[a, b]| a.value == b.value) {
        keys.truncate(1);
    }
    Ok(Track::new(keys, false))
}

/// The keys of each animated property other than a transform, by its element's id and its name.
type BakedProperties<'a> = HashMap<(u32, &'a str), &'a [ufbx::BakedVec3]>;

fn baked_properties(baked: &ufbx::BakedAnim) -> BakedProperties<'_> {
    let mut properties = HashMap::new();
    for element in &baked.elements {
        for property in &element.props {
            properties.insert((element.element_id, &*property.name), &*property.keys);
        }
    }
    properties
}

/// The times at which a node that starts visible is hidden or shown.
fn toggles(keys: &[ufbx::BakedVec3]) -> Vec<f64> {
    let mut toggles = Vec::new();
    for (number, key) in keys.iter().enumerate() {
        let was_visible = toggles.len() % 2 == 0;
        if was_visible != (key.value.x > 0.0) {
            toggles.push(if number == 0 { f64::MIN } else { key.time });
        }
    }
    toggles
}

/// The weights of a mesh's morph targets, if any of them is animated.
fn weights(mesh: &ufbx::Mesh, properties: &BakedProperties, budget: &mut Budget) -> Result<Option<Property>, Error> {
    let mut tracks = Vec::new();
    let mut is_animated = false;
    for stage in blend_shapes::stages(mesh) {
        let percentages = properties.get(&(stage.channel.element.element_id, "DeformPercent"));
        is_animated |= percentages.is_some();
        let keys = percentages.map(|keys| stage_keys(stage, keys)).unwrap_or_default();
        budget.charge(1, size_of::<Key<Vec3Curve>>())?;
        tracks.push(track(keys.into_iter(), budget)?.unwrap_or_else(|| stage.track_at_rest()));
    }
    Ok(is_animated.then_some(Property::Weights(tracks)))
}

/// The weight of one shape at each of its channel's keys, and wherever the channel passes one of the shape's knots.
fn stage_keys(stage: Stage, percentages: &[ufbx::BakedVec3]) -> Vec<(f64, DVec3)> {
    let knots = stage.knots();
    let mut keys = Vec::new();
    let mut previous: Option<(f64, f64)> = None;
    for key in percentages {
        let weight = key.value.x / 100.0;
        if let Some((from_time, from_weight)) = previous {
            for knot in [knots.below, Some(knots.own), knots.above].into_iter().flatten() {
                let t = (knot - from_weight) / (weight - from_weight);
                if t > 0.0 && t < 1.0 {
                    keys.push((from_time + t * (key.time - from_time), DVec3::X * stage.weight(knot)));
                }
            }
        }
        keys.push((key.time, DVec3::X * stage.weight(weight)));
        previous = Some((key.time, weight));
    }
    keys.sort_by(|a, b| a.0.total_cmp(&b.0));
    keys
}
