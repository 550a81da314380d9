//! 3D Studio's keys as 3DSCONV read them, faults and all.
//!
//! It takes each rotation key as absolute, spans rotations between the *position* keys, has zeros where a span ends
//! without a rotation key, and starts every span's angle from that of frame 0.

use std::collections::BTreeMap;

use glam::{DAffine3, DMat3, DVec3, DVec4, Vec4Swizzles};
use rastrum_formats::jaguar::{Draft, Part};
use rastrum_formats::{Cursor, Error, child, chunks};

use super::studio::{name, vector};
use crate::console;

/// From 3D Studio's axes to the Jaguar's.
const SWAP: DAffine3 = DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y, DVec3::ZERO);
/// The count of frames is a signed word, and all parts' frames together must fit in memory.
const MOST_FRAMES: usize = i16::MAX as usize;
const MOST_MATRICES: usize = 1 << 21;

/// Gives the parts their hierarchy and their frames. `matrices` are their meshes' own.
pub(super) fn read(keyframer: Option<Cursor>, mut matrices: Vec<DAffine3>, draft: &mut Draft) -> Result<(), Error> {
    let count = keyframer
        .and_then(|it| child(it, 0xB00A)?.rest().last_chunk())
        .map_or(0, |&last| u32::from_le_bytes(last) as usize + 1);
    // For each node so far, its part and its pivot if it is a mesh's.
    let mut nodes: Vec<Option<(usize, DVec3)>> = Vec::new();
    let mut adopted = Vec::new();
    for (kind, body) in keyframer.into_iter().flat_map(chunks).filter(|(id, _)| (0xB002..=0xB007).contains(id)) {
        let Some(mut header) = child(body, 0xB010).filter(|_| kind == 0xB002) else {
            nodes.push(None);
            continue;
        };
        if count > MOST_FRAMES || count * nodes.len() > MOST_MATRICES {
            return Err(body.fault(format_args!("{count} frames for each node are too many to list")));
        }
        let (name, [_, _, parent_number]) = (name(&mut header)?, header.several(Cursor::i16)?);
        let is_free =
            |part: &usize| draft.parts[*part].name == name && !nodes.iter().flatten().any(|node| node.0 == *part);
        let part = (0..draft.parts.len()).find(is_free).unwrap_or_else(|| {
            // The original stops at a dummy. That and an instance get parts of their own.
            let original = draft.parts.iter().position(|part| part.name == name);
            let Part { points, faces, .. } = original.map(|part| draft.parts[part].clone()).unwrap_or_default();
            draft.parts.push(Part { name: format!("node{}", nodes.len()), points, faces, ..Part::default() });
            matrices.push(original.map_or(DAffine3::IDENTITY, |part| matrices[part]));
            draft.parts.len() - 1
        });
        let parent = usize::try_from(parent_number).ok().and_then(|parent| *nodes.get(parent)?);
        if let Some((parent, _)) = parent {
            draft.adopt(parent, part);
            adopted.push(part);
        } else if parent_number >= 0 {
            console::warn(format_args!("{name}: its parent is not an earlier mesh, and is ignored"));
        }
        let pivot = child(body, 0xB013).map_or(Ok(DVec3::ZERO), |mut pivot| vector(&mut pivot))?;
        let (to_parent, parent_pivot) =
            parent.map_or((DAffine3::IDENTITY, DVec3::ZERO), |(parent, pivot)| (matrices[parent], pivot));
        let transposed = matrices[part].matrix3.transpose();
        let from_part =
            DAffine3::from_mat3_translation(transposed, -(transposed * matrices[part].translation)) * SWAP.inverse();
        let frame = |(position, turn): (DVec3, DVec4)| {
            let moved = DAffine3::from_mat3_translation(rotation(turn), position + parent_pivot);
            SWAP * to_parent * moved * DAffine3::from_translation(-pivot) * from_part
        };
        draft.parts[part].frames = frames(body, count)?.into_iter().map(frame).collect();
        nodes.push(Some((part, pivot)));
    }
    draft.set_roots((0..draft.parts.len()).filter(|part| !adopted.contains(part)));
    Ok(())
}

/// For an axis and, in w, a clockwise angle. A zero axis gives no numbers, which are listed as zeros.
fn rotation(turn: DVec4) -> DMat3 {
    DMat3::from_axis_angle(turn.xyz() / turn.xyz().length(), -turn.w)
}

/// A track's values by frame, with one at the first frame and one at the last.
fn keys(node: Cursor, id: u16, count: usize, absent: DVec4) -> Result<BTreeMap<usize, DVec4>, Error> {
    let mut keys = Vec::new();
    if let Some(track) = child(node, id) {
        let mut track = track.after(10)?;
        let stored = track.u32()?;
        keys = track.list(stored as usize, |track| {
            let (frame, flags) = (track.u32()?, track.u16()?);
            track.bytes(4 * flags.count_ones() as usize)?;
            let angle = if id == 0xB021 { track.f32()? } else { 0.0 };
            Ok((frame as usize, vector(track)?.extend(angle.into())))
        })?;
    }
    let [first, last] = [keys.first(), keys.last()].map(|key| key.map_or(absent, |key| key.1));
    Ok([(count.saturating_sub(1), last), (0, first)]
        .into_iter()
        .chain(keys.into_iter().filter(|key| key.0 < count))
        .collect())
}

/// Each frame's position and turn.
fn frames(node: Cursor, count: usize) -> Result<Vec<(DVec3, DVec4)>, Error> {
    let (positions, turns) = (keys(node, 0xB020, count, DVec4::ZERO)?, keys(node, 0xB021, count, DVec4::Z)?);
    let (mut frames, mut axis) = (vec![(positions[&0].xyz(), turns[&0])], turns[&0].xyz());
    for ((&start, from), (&end, to)) in positions.iter().zip(positions.iter().skip(1)) {
        let key = turns.get(&end).copied().unwrap_or_default();
        let (near, far) = (axis.extend(turns[&0].w), if axis.dot(key.xyz()) < 0.0 { -key } else { key });
        for share in (1..end - start).map(|step| step as f64 / (end - start) as f64) {
            frames.push(((from + (to - from) * share).xyz(), near + (far - near) * share));
        }
        frames.push((to.xyz(), key));
        axis = far.xyz();
    }
    frames.truncate(count);
    Ok(frames)
}
