//! From FBX's blend shapes to morph targets.
//!
//! A channel has one weight, and one or more shapes, each of which is fully shown at some value of that weight. Those
//! before the last are in-between shapes. Every shape becomes a morph target, whose weight follows from its channel's.

use glam::{DVec3, Vec3};
use rastrum_scene::{Key, MorphTarget, Track, Vec3Curve};

use super::budget::Budget;
use super::convert;
use crate::base::error::Error;

/// One shape of a channel.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub channel: &'a ufbx::BlendChannel,
    /// An index into the channel's shapes, which are in order of the weight that shows them.
    number: usize,
}

/// The weights of a channel at which a shape and its neighbours are fully shown. The mesh at rest counts as a shape
/// at 0.
pub(super) struct Knots {
    pub below: Option<f64>,
    pub own: f64,
    pub above: Option<f64>,
}

impl Stage<'_> {
    pub fn knots(&self) -> Knots {
        let weight_of = |number: usize| self.channel.keyframes.get(number).map(|shape| shape.target_weight);
        let own = self.channel.keyframes[self.number].target_weight;
        let below = self.number.checked_sub(1).and_then(weight_of);
        let above = weight_of(self.number + 1);
        if own > 0.0 {
            Knots { below: Some(below.unwrap_or(0.0).max(0.0)), own, above }
        } else {
            Knots { below, own, above: Some(above.unwrap_or(0.0).min(0.0)) }
        }
    }

    /// The weight of this shape when its channel has `channel_weight`. The outermost shapes are extrapolated.
    pub fn weight(&self, channel_weight: f64) -> f64 {
        let Knots { below, own, above } = self.knots();
        let neighbour = if channel_weight < own { below.or(above) } else { above.or(below) };
        let Some(neighbour) = neighbour.filter(|&neighbour| neighbour != own) else { return 0.0 };
        let weight = (channel_weight - neighbour) / (own - neighbour);
        if self.channel.keyframes.len() == 1 { weight } else { weight.max(0.0) }
    }

    /// The weight of this shape while no clip changes it.
    pub fn track_at_rest(&self) -> Track<Vec3Curve> {
        Track::number(self.weight(self.channel.weight))
    }
}

/// The shapes of `mesh`, in the order of its morph targets.
pub(super) fn stages(mesh: &ufbx::Mesh) -> impl Iterator<Item = Stage<'_>> {
    let channels = mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels);
    channels.flat_map(|channel| (0..channel.keyframes.len()).map(move |number| Stage { channel, number }))
}

/// The morph targets of `mesh`, for vertices that lie at these `control_points`.
pub(super) fn targets(
    mesh: &ufbx::Mesh,
    control_points: &[u32],
    budget: &mut Budget,
) -> Result<Vec<MorphTarget>, Error> {
    let mut targets = Vec::new();
    for stage in stages(mesh) {
        let shape = &stage.channel.keyframes[stage.number].shape;
        budget.charge(1, size_of::<MorphTarget>() + size_of::<Key<Vec3Curve>>())?;
        let mut spread = |offsets: &[ufbx::Vec3]| {
            // The file lists only the control points that move, and the scene has an offset for every vertex.
            budget.charge(control_points.len().max(mesh.vertices.len()).max(offsets.len()), size_of::<Vec3>())?;
            Ok::<_, Error>(vertex_offsets(shape, offsets, mesh.vertices.len(), control_points))
        };
        let positions = spread(&shape.position_offsets)?;
        let turns_normals = mesh.vertex_normal.exists
            && shape.normal_offsets.iter().any(|&offset| convert::vector(offset) != DVec3::ZERO);
        let normals = if turns_normals { spread(&shape.normal_offsets)? } else { Vec::new() };
        let name = stage.channel.element.name.to_string();
        budget.charge(name.len(), 1)?;
        targets.push(MorphTarget { name, positions, normals });
    }
    Ok(targets)
}

fn vertex_offsets(
    shape: &ufbx::BlendShape,
    offsets: &[ufbx::Vec3],
    point_count: usize,
    control_points: &[u32],
) -> Vec<Vec3> {
    let mut by_control_point = vec![Vec3::ZERO; point_count];
    for (number, (&point, &offset)) in shape.offset_vertices.iter().zip(offsets).enumerate() {
        // Blender limits a shape to a vertex group by these.
        let weight = shape.offset_weights.get(number).copied().unwrap_or(1.0);
        if let Some(sum) = by_control_point.get_mut(point as usize) {
            *sum += (convert::vector(offset) * weight).as_vec3();
        }
    }
    control_points.iter().map(|&point| by_control_point.get(point as usize).copied().unwrap_or_default()).collect()
}
