//! From glTF's animations to a scene's clips.

use std::ops::Mul;

use glam::{DVec3, Vec3, Vec4};
use rastrum_scene::{
    Channel, Clip, Curve, FieldOfView, Key, Node, Optics, Property, QuatCurve, Scene, Track, Vec3Curve,
};

use super::accessor;
use super::data::Data;
use super::nodes::Placements;
use super::target::{self, NodeProperty, Target};
use super::trs::unit_quaternion;
use crate::base::error::{Error, quoted};
use crate::base::warnings::Warnings;
use crate::model::choices;
use crate::modern::gltf::fov;
use crate::modern::gltf::schema::{Animation, AnimationSampler, text};

/// A clip for each of the document's animations, with its channels for the nodes of `scene`.
///
/// A fault in the clip that is to play is an error. Any other clip that has one is left empty, with a warning.
pub(super) fn read(
    data: &Data,
    placements: &Placements,
    scene: &Scene,
    warnings: &mut Warnings,
) -> Result<Vec<Clip>, Error> {
    let file = data.source.name;
    let animations = &data.document.animations;
    let mut clips = Vec::new();
    for animation in animations {
        let name = text(&animation.name);
        data.charge((1 + animation.channels.len()) * size_of::<Clip>() + name.len())?;
        clips.push(Clip { name: name.to_owned(), ..Clip::default() });
    }
    let played = match &data.source.options.animation {
        Some(wanted) => choices::position(&choices::labels(clips.iter().map(|clip| clip.name.as_str())), wanted),
        None => (!clips.is_empty()).then_some(0),
    };

    // The played clip goes first, so that the others cannot use up the budget for memory before it.
    let reader = ClipReader { data, placements, scene };
    if let Some(number) = played {
        reader.fill(&mut clips[number], &animations[number], warnings)?;
    }
    for (number, clip) in clips.iter_mut().enumerate().filter(|&(number, _)| Some(number) != played) {
        if let Err(error) = reader.fill(clip, &animations[number], warnings) {
            warnings.add(file, &format!("animation {number} is left empty: {}", error.cause()));
            clip.channels = Vec::new();
        }
    }
    Ok(clips)
}

struct ClipReader<'a> {
    data: &'a Data<'a>,
    placements: &'a Placements,
    scene: &'a Scene,
}

impl ClipReader<'_> {
    fn fill(&self, clip: &mut Clip, animation: &Animation, warnings: &mut Warnings) -> Result<(), Error> {
        let data = self.data;
        for channel in &animation.channels {
            let Some(target) = Target::of(&channel.target) else {
                let name = quoted(target::name_of(&channel.target));
                warnings.add(data.source.name, &format!("the animation of {name} is not played"));
                continue;
            };
            for node in self.nodes_of(target)? {
                let sampler =
                    Sampler::new(data, data.item(&animation.samplers, channel.sampler, "animation sampler")?)?;
                let times = sampler.times.iter().copied().filter(|time| time.is_finite());
                clip.duration = times.fold(clip.duration, f64::max);
                let property = sampler.property(target, &self.scene.nodes[node])?;
                clip.channels.extend(property.map(|property| Channel { node, property }));
            }
        }
        Ok(())
    }

    /// The indices of the scene's nodes that have the property.
    fn nodes_of(&self, target: Target) -> Result<Vec<usize>, Error> {
        let Placements { nodes, instances, camera_holders } = self.placements;
        match target {
            Target::Yfov(camera) => Ok(camera_holders.get(&camera).cloned().unwrap_or_default()),
            Target::Node(number, property) => {
                self.data.item(&self.data.document.nodes, number, "node")?;
                let own = nodes.get(&number).copied().into_iter();
                let has_mesh = |&index: &usize| self.scene.nodes[index].content.finest_mesh().is_some();
                Ok(match (property, instances.get(&number)) {
                    (NodeProperty::Weights, Some(holders)) => holders.clone().collect(),
                    (NodeProperty::Weights, None) => own.filter(has_mesh).collect(),
                    _ => own.collect(),
                })
            }
        }
    }
}

/// An animation sampler whose key times have been read. Its output is read as whichever type the channel needs.
struct Sampler<'a> {
    data: &'a Data<'a>,
    source: &'a AnimationSampler,
    times: Vec<f64>,
}

impl<'a> Sampler<'a> {
    fn new(data: &'a Data<'a>, source: &'a AnimationSampler) -> Result<Self, Error> {
        data.charge(size_of::<Channel>())?;
        Ok(Self { data, source, times: scalars(data, source.input)? })
    }

    /// The keys for the `target` of `node`, unless it lacks that property.
    fn property(&self, target: Target, node: &Node) -> Result<Option<Property>, Error> {
        Ok(match target {
            Target::Node(_, NodeProperty::Translation) => Some(Property::Position(self.vectors()?)),
            Target::Node(_, NodeProperty::Rotation) => Some(Property::Rotation(self.rotations()?)),
            Target::Node(_, NodeProperty::Scale) => Some(Property::Scale(self.vectors()?)),
            Target::Node(_, NodeProperty::Visible) => Some(Property::Visibility(self.toggles()?)),
            Target::Node(_, NodeProperty::Weights) => match &node.deformer {
                Some(deformer) if !deformer.weights.is_empty() => {
                    Some(Property::Weights(self.weights(deformer.weights.len())?))
                }
                _ => None,
            },
            Target::Yfov(_) => match node.camera_at(0.0) {
                Some(camera) if camera.optics == Optics::Perspective => {
                    Some(Property::FieldOfView(self.angles(camera.fov)?))
                }
                _ => None,
            },
        })
    }

    /// Each key has a weight for every morph target.
    fn weights(&self, target_count: usize) -> Result<Vec<Track<Vec3Curve>>, Error> {
        let weights = self.scalars()?;
        let track = |target| self.scalar_track(weights.iter().copied().skip(target).step_by(target_count));
        (0..target_count).map(track).collect()
    }

    /// Vertical fields of view, as angles along the side that `field` is measured on.
    fn angles(&self, field: FieldOfView) -> Result<Track<Vec3Curve>, Error> {
        self.scalar_track(self.scalars()?.into_iter().map(|yfov| match field {
            FieldOfView::Vertical(_) => yfov,
            FieldOfView::Horizontal(_) => fov::to_horizontal(yfov),
        }))
    }

    /// The times at which a boolean that starts true changes. The first key's value holds before it too.
    fn toggles(&self) -> Result<Vec<f64>, Error> {
        let mut toggles = Vec::new();
        for (index, key) in self.scalar_track(self.scalars()?.into_iter())?.keys().iter().enumerate() {
            let was_true = toggles.len().is_multiple_of(2);
            if (key.value.x != 0.0) != was_true {
                toggles.push(if index == 0 { f64::MIN } else { key.time });
            }
        }
        Ok(toggles)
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
