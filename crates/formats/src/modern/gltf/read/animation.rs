//! From glTF's animations to the tracks of the scene's nodes.
//!
//! Some files hold several clips to choose from, and others one animation for each object. So the first animation is
//! played, together with every later one that moves only what those before it leave alone.

use std::collections::HashSet;
use std::ops::Mul;

use glam::{DVec3, Vec3, Vec4};
use rastrum_scene::{Curve, FieldOfView, Key, Node, NodeAnimation, QuatCurve, Scene, Track, Vec3Curve};

use super::accessor;
use super::data::Data;
use super::nodes::{NodeIndices, Trs, unit_quaternion};
use crate::base::error::Error;
use crate::modern::gltf::constants::extension;
use crate::modern::gltf::fov;
use crate::modern::gltf::schema::{self, AnimationSampler, ChannelTarget};

pub(super) fn read(data: &Data, node_indices: &NodeIndices, scene: &mut Scene) -> Result<(), Error> {
    let mut animated = HashSet::new();
    for animation in &data.document.animations {
        let targets = animation.channels.iter().map(|channel| target_key(&channel.target));
        if targets.clone().any(|target| animated.contains(&target)) {
            continue;
        }
        animated.extend(targets);
        for channel in &animation.channels {
            let Some(number) = target_node(data, &channel.target) else { continue };
            let Some(index) = *data.item(node_indices, number, "node")? else { continue };
            let sampler = Sampler::new(data, data.item(&animation.samplers, channel.sampler, "animation sampler")?)?;
            scene.duration =
                sampler.times.iter().copied().filter(|time| time.is_finite()).fold(scene.duration, f64::max);
            animate(&mut scene.nodes[index], &data.document.nodes[number], &channel.target, &sampler)?;
        }
    }
    Ok(())
}

/// Identifies the property that a channel animates.
fn target_key(target: &ChannelTarget) -> (Option<usize>, &str) {
    (target.node, pointer(target).unwrap_or(&target.path))
}

/// The JSON pointer by which `KHR_animation_pointer` names a property.
fn pointer(target: &ChannelTarget) -> Option<&str> {
    target.extensions[extension::ANIMATION_POINTER]["pointer"].as_str()
}

/// The camera whose field of view a channel animates. No other pointer is read.
fn zoomed_camera(target: &ChannelTarget) -> Option<usize> {
    pointer(target)?.strip_prefix("/cameras/")?.strip_suffix("/perspective/yfov")?.parse().ok()
}

/// The document's node that a channel animates, or that holds the camera which it zooms.
fn target_node(data: &Data, target: &ChannelTarget) -> Option<usize> {
    target.node.or_else(|| {
        let camera = zoomed_camera(target)?;
        data.document.nodes.iter().position(|node| node.camera == Some(camera))
    })
}

/// Gives `node`, which was made from `source`, the track of one channel.
fn animate(node: &mut Node, source: &schema::Node, target: &ChannelTarget, sampler: &Sampler) -> Result<(), Error> {
    match target.path.as_str() {
        "translation" => tracks_of(node, source).position = sampler.vectors()?,
        "rotation" => tracks_of(node, source).rotation = sampler.rotations()?,
        "scale" => tracks_of(node, source).scale = sampler.vectors()?,
        "weights" if let Some(deformer) = &mut node.deformer => {
            // Each key has a weight for every morph target.
            let weights = sampler.scalars()?;
            let target_count = deformer.weights.len();
            for (morph_target, track) in deformer.weights.iter_mut().enumerate() {
                *track = sampler.scalar_track(weights.iter().copied().skip(morph_target).step_by(target_count))?;
            }
        }
        "pointer" if let Some(camera) = zoomed_camera(target).and(node.camera_at(0.0)) => {
            let angles = sampler.scalars()?.into_iter().map(|yfov| match camera.fov {
                FieldOfView::Vertical(_) => yfov,
                FieldOfView::Horizontal(_) => fov::to_horizontal(yfov),
            });
            tracks_of(node, source).angle = Some(sampler.scalar_track(angles)?);
        }
        _ => {}
    }
    Ok(())
}

/// The node's animation, which starts as constant tracks with the values of `source`.
fn tracks_of<'a>(node: &'a mut Node, source: &schema::Node) -> &'a mut NodeAnimation {
    node.animation.get_or_insert_with(|| {
        let Trs { translation, rotation, scale } = Trs::of(source);
        Box::new(NodeAnimation {
            position: Track::constant(translation),
            rotation: Track::constant(rotation),
            scale: Track::constant(scale),
            ..NodeAnimation::at_rest(node.transform)
        })
    })
}

/// An animation sampler whose key times have been read. Its output is read as whichever type the channel needs.
struct Sampler<'a> {
    data: &'a Data<'a>,
    source: &'a AnimationSampler,
    times: Vec<f64>,
}

impl<'a> Sampler<'a> {
    fn new(data: &'a Data<'a>, source: &'a AnimationSampler) -> Result<Self, Error> {
        Ok(Self { data, source, times: scalars(data, source.input)? })
    }

    fn scalars(&self) -> Result<Vec<f64>, Error> {
        scalars(self.data, self.source.output)
    }

    /// The scene keeps a scalar in the x of a vector track.
    fn scalar_track(&self, output: impl Iterator<Item = f64>) -> Result<Track<Vec3Curve>, Error> {
        let output: Vec<_> = output.map(|value| DVec3::X * value).collect();
        self.vector_track(&output)
    }

    fn vectors(&self) -> Result<Track<Vec3Curve>, Error> {
        let output = accessor::floats::<3>(self.data, self.source.output)?;
        let output: Vec<_> = output.into_iter().map(|xyz| Vec3::from(xyz).as_dvec3()).collect();
        self.vector_track(&output)
    }

    fn vector_track(&self, output: &[DVec3]) -> Result<Track<Vec3Curve>, Error> {
        self.track(output, |vector| vector, Vec3Curve::Step, Vec3Curve::Hermite)
    }

    fn rotations(&self) -> Result<Track<QuatCurve>, Error> {
        let output = accessor::floats::<4>(self.data, self.source.output)?;
        let output: Vec<_> = output.into_iter().map(|xyzw| Vec4::from(xyzw).as_dvec4()).collect();
        self.track(&output, unit_quaternion, QuatCurve::Step, QuatCurve::Hermite)
    }

    /// `to_value` makes a key's value of an element of `output`. `step` and `hermite` are the track's curves for glTF's
    /// `STEP` and `CUBICSPLINE`.
    fn track<V: Copy + Mul<f64, Output = V>, C: Curve>(
        &self,
        output: &[V],
        to_value: fn(V) -> C::Value,
        step: C,
        hermite: fn(V, V) -> C,
    ) -> Result<Track<C>, Error> {
        self.data.charge(self.times.len() * size_of::<Key<C>>())?;
        let malformed = || self.data.fault("an animation's times do not rise, or outnumber its values");
        let mut keys = Vec::with_capacity(self.times.len());
        for (key, &time) in self.times.iter().enumerate() {
            let (value, curve) = match self.source.interpolation.as_str() {
                "STEP" => (output.get(key), step.clone()),
                "CUBICSPLINE" => {
                    // Each key has an in-tangent, a value and an out-tangent. Tangents are per second in glTF, and
                    // per interval in the scene.
                    let curve = match (self.times.get(key + 1), output.get(3 * key + 2..3 * key + 4)) {
                        (Some(next_time), Some(&[out_tangent, next_in_tangent])) => {
                            let interval = next_time - time;
                            hermite(out_tangent * interval, next_in_tangent * interval)
                        }
                        _ => C::LINEAR,
                    };
                    (output.get(3 * key + 1), curve)
                }
                _ => (output.get(key), C::LINEAR),
            };
            keys.push(Key::new(time, to_value(*value.ok_or_else(malformed)?), curve));
        }
        Track::new(keys, false).ok_or_else(malformed)
    }
}

fn scalars(data: &Data, accessor: usize) -> Result<Vec<f64>, Error> {
    Ok(accessor::floats::<1>(data, accessor)?.into_iter().map(|[value]| value.into()).collect())
}
