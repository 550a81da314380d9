//! A 3D Studio node's position and rotation in each frame, as 3DSCONV interpolated them.
//!
//! Interpolation is linear: spline parameters and scale tracks are ignored. Rotation has four faults, all reproduced:
//!
//! 1. Each key is taken as absolute, though 3D Studio means it as relative to the one before.
//! 2. Spans run between the *position* keys, so a rotation key inside a span is lost.
//! 3. A span that ends without a rotation key ends at zeros.
//! 4. Every span's angle starts from that of frame 0.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};
use rastrum_formats::studio::{child, id};
use rastrum_formats::{Cursor, Error};

use super::fields::read_vector;

/// The bytes of a track before its count of keys.
const TRACK_HEADER_BYTES: usize = 10;

/// A node's transform in one frame.
pub(super) struct Pose {
    pub position: DVec3,
    pub rotation: AxisAngle,
}

#[derive(Clone, Copy)]
pub(super) struct AxisAngle {
    /// Of any length.
    axis: DVec3,
    /// Clockwise, in radians.
    angle: f64,
}

impl AxisAngle {
    const IDENTITY: Self = Self { axis: DVec3::Z, angle: 0.0 };
    const ZERO: Self = Self { axis: DVec3::ZERO, angle: 0.0 };

    /// A zero axis gives NaNs, which are listed as zeros.
    pub fn to_matrix(self) -> DMat3 {
        DMat3::from_axis_angle(self.axis / self.axis.length(), -self.angle)
    }

    /// The same rotation, about whichever direction of its axis is nearer to `axis`.
    fn aligned_with(self, axis: DVec3) -> Self {
        if axis.dot(self.axis) < 0.0 { Self { axis: -self.axis, angle: -self.angle } } else { self }
    }

    fn lerp(self, end: Self, t: f64) -> Self {
        Self { axis: self.axis + (end.axis - self.axis) * t, angle: self.angle + (end.angle - self.angle) * t }
    }
}

/// The pose of the node in `node` for each of `frame_count` frames.
pub(super) fn sample(node: Cursor, frame_count: usize) -> Result<Vec<Pose>, Error> {
    let position_keys = read_keys(node, id::POSITION_TRACK, read_vector)?;
    let rotation_keys = read_keys(node, id::ROTATION_TRACK, read_axis_angle)?;
    let positions = by_frame(&position_keys, frame_count, DVec3::ZERO);
    let rotations = by_frame(&rotation_keys, frame_count, AxisAngle::IDENTITY);

    let mut poses = vec![Pose { position: positions[&0], rotation: rotations[&0] }];
    let mut start_rotation = rotations[&0];
    let spans = positions.iter().zip(positions.iter().skip(1));
    for ((&start_frame, &start_position), (&end_frame, &end_position)) in spans {
        let end_key = rotations.get(&end_frame).copied().unwrap_or(AxisAngle::ZERO);
        let end_rotation = end_key.aligned_with(start_rotation.axis);
        let length = end_frame - start_frame;
        for step in 1..length {
            let t = step as f64 / length as f64;
            let position = start_position + (end_position - start_position) * t;
            poses.push(Pose { position, rotation: start_rotation.lerp(end_rotation, t) });
        }
        poses.push(Pose { position: end_position, rotation: end_key });
        // Only the axis carries on to the next span: the fourth fault.
        start_rotation.axis = end_rotation.axis;
    }
    poses.truncate(frame_count);
    Ok(poses)
}

struct Key<T> {
    frame: usize,
    value: T,
}

/// The keys of one of a node's tracks, in the file's order; none if it lacks the track.
fn read_keys<T>(
    node: Cursor,
    track_id: u16,
    read_value: fn(&mut Cursor) -> Result<T, Error>,
) -> Result<Vec<Key<T>>, Error> {
    let Some(track) = child(node, track_id) else { return Ok(Vec::new()) };
    let mut track = track.after(TRACK_HEADER_BYTES)?;
    let key_count = track.u32()? as usize;
    track.list(key_count, |key| {
        let frame = key.u32()? as usize;
        // Each flag that is set stands for a spline parameter.
        let flags = key.u16()?;
        key.bytes(size_of::<f32>() * flags.count_ones() as usize)?;
        Ok(Key { frame, value: read_value(key)? })
    })
}

fn read_axis_angle(key: &mut Cursor) -> Result<AxisAngle, Error> {
    let angle = key.f32()?.into();
    Ok(AxisAngle { axis: read_vector(key)?, angle })
}

/// The keys within the animation, by frame. The first and the last frame always have one: `default` if there are none.
fn by_frame<T: Copy>(keys: &[Key<T>], frame_count: usize, default: T) -> BTreeMap<usize, T> {
    let mut values = BTreeMap::new();
    values.insert(frame_count.saturating_sub(1), keys.last().map_or(default, |key| key.value));
    values.insert(0, keys.first().map_or(default, |key| key.value));
    for key in keys.iter().filter(|key| key.frame < frame_count) {
        values.insert(key.frame, key.value);
    }
    values
}
