//! glTF's animations as tracks.

use std::collections::HashSet;

use glam::{DQuat, DVec3, DVec4, Vec3, Vec4};
use rastrum_scene::{Curve, FieldOfView, Key, NodeAnimation, QuatCurve, Scene, Track, Vec3Curve};

use super::POINTER;
use super::data::Data;
use super::optics::{ASPECT, widened};
use super::schema::{Animation, Channel, Keys, Target};
use crate::base::error::Error;

/// Plays the first animation, and every other that moves only what those before it leave alone: files hold both
/// clips to choose from, and one animation for each object. `places` has each glTF node's index in the scene.
pub(super) fn read<'a>(data: &'a Data<'a>, places: &[Option<usize>], scene: &mut Scene) -> Result<(), Error> {
    let mut taken = HashSet::new();
    for Animation { channels, samplers } in &data.document.animations {
        let targets =
            channels.iter().map(|Channel { target, .. }| (target.node, pointer(target).unwrap_or(&target.path)));
        if targets.clone().any(|target| taken.contains(&target)) {
            continue;
        }
        taken.extend(targets);
        for channel in channels {
            let zoomed = pointer(&channel.target).and_then(zoomed_camera);
            let holder = |camera| data.document.nodes.iter().position(|node| node.camera == Some(camera));
            let Some(source) = channel.target.node.or_else(|| holder(zoomed?)) else { continue };
            let Some(node) = data.item(places, source, "node")?.map(|place| &mut scene.nodes[place]) else { continue };
            let sampler = Sampler::new(data, data.item(samplers, channel.sampler, "animation sampler")?)?;
            scene.duration =
                sampler.times.iter().copied().filter(|time| time.is_finite()).fold(scene.duration, f64::max);
            let (position, rotation, scale) = super::trs(&data.document.nodes[source]);
            let at_rest = || {
                Box::new(NodeAnimation {
                    rotation: Track::constant(rotation),
                    scale: Track::constant(scale),
                    position: Track::constant(position),
                    ..NodeAnimation::at_rest(node.transform)
                })
            };
            let vectors = || {
                Ok::<Vec<_>, Error>(
                    data.floats::<3>(sampler.keys.output)?.into_iter().map(|it| Vec3::from(it).as_dvec3()).collect(),
                )
            };
            match &*channel.target.path {
                "translation" => node.animation.get_or_insert_with(at_rest).position = sampler.path(&vectors()?)?,
                "scale" => node.animation.get_or_insert_with(at_rest).scale = sampler.path(&vectors()?)?,
                "rotation" => {
                    let values: Vec<_> = data
                        .floats::<4>(sampler.keys.output)?
                        .into_iter()
                        .map(|it| Vec4::from(it).as_dvec4())
                        .collect();
                    let unit = |value: DVec4| DQuat::from_vec4(value.normalize_or(DVec4::W));
                    node.animation.get_or_insert_with(at_rest).rotation =
                        sampler.track(&values, unit, QuatCurve::Step, QuatCurve::Hermite)?;
                }
                "weights" if let Some(deformer) = &mut node.deformer => {
                    let (values, count) = (data.floats::<1>(sampler.keys.output)?, deformer.weights.len());
                    for (target, track) in deformer.weights.iter_mut().enumerate() {
                        *track = sampler.path(
                            &values
                                .iter()
                                .skip(target)
                                .step_by(count)
                                .map(|&[weight]| DVec3::X * f64::from(weight))
                                .collect::<Vec<_>>(),
                        )?;
                    }
                }
                "pointer" if let Some(camera) = zoomed.and(node.camera_at(0.0)) => {
                    let angles = data.floats::<1>(sampler.keys.output)?.into_iter().map(|[angle]| f64::from(angle));
                    let angles = angles.map(|angle| match camera.fov {
                        FieldOfView::Vertical(_) => angle,
                        FieldOfView::Horizontal(_) => widened(angle, ASPECT),
                    });
                    let angles: Vec<_> = angles.map(|angle| DVec3::X * angle).collect();
                    node.animation.get_or_insert_with(at_rest).angle = Some(sampler.path(&angles)?);
                }
                _ => {}
            }
        }
    }
    Ok(())
}

fn pointer(target: &Target) -> Option<&str> {
    target.extensions[POINTER]["pointer"].as_str()
}

/// The camera whose field of view is pointed at.
fn zoomed_camera(pointer: &str) -> Option<usize> {
    pointer.strip_prefix("/cameras/")?.strip_suffix("/perspective/yfov")?.parse().ok()
}

struct Sampler<'a> {
    data: &'a Data<'a>,
    keys: &'a Keys,
    times: Vec<f64>,
}

impl<'a> Sampler<'a> {
    fn new(data: &'a Data<'a>, keys: &'a Keys) -> Result<Self, Error> {
        Ok(Self { data, keys, times: data.floats::<1>(keys.input)?.into_iter().map(|[time]| time.into()).collect() })
    }

    fn path(&self, values: &[DVec3]) -> Result<Track<Vec3Curve>, Error> {
        self.track(values, |value| value, Vec3Curve::Step, Vec3Curve::Hermite)
    }

    /// A cubic spline has three values a key: the tangent that arrives, the value, and the tangent that leaves.
    fn track<V: Copy + std::ops::Mul<f64, Output = V>, C: Curve>(
        &self,
        values: &[V],
        value: impl Fn(V) -> C::Value,
        step: C,
        hermite: fn(V, V) -> C,
    ) -> Result<Track<C>, Error> {
        self.data.spend(self.times.len() * size_of::<Key<C>>())?;
        let key = |(at, &time): (usize, &f64)| {
            Some(match &*self.keys.interpolation {
                "STEP" => Key::new(time, value(*values.get(at)?), step.clone()),
                "CUBICSPLINE" => {
                    let next = self.times.get(at + 1).map(|next| next - time).zip(values.get(3 * at + 3));
                    let curve =
                        next.map_or(C::LINEAR, |(gap, &arriving)| hermite(values[3 * at + 2] * gap, arriving * gap));
                    Key::new(time, value(*values.get(3 * at + 1)?), curve)
                }
                _ => Key::new(time, value(*values.get(at)?), C::LINEAR),
            })
        };
        let track =
            self.times.iter().enumerate().map(key).collect::<Option<_>>().and_then(|keys| Track::new(keys, false));
        track.ok_or_else(|| self.data.fault("an animation's times do not rise, or outnumber its values"))
    }
}
