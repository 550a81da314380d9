//! The tracks of one of the keyframer's nodes.

use glam::{DAffine3, DVec3};
use rastrum_scene::{Curve, NodeAnimation, Track, Vec3Curve};

use super::chunk::{angle, child, point};
use super::editor::Object;
use super::id;
use super::tcb::{AngleAxis, TcbKey, TcbTrack};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::z_up;

pub(super) struct NodeTracks {
    pub animation: NodeAnimation,
    /// Whether they say enough to place a mesh: there is a position, a rotation and a scale, or one of them changes.
    pub can_place_mesh: bool,
}

impl NodeTracks {
    /// Reads the tracks in `node`, which stands for `object` or for its target. A camera or a light takes what the
    /// tracks lack from the editor.
    pub fn read(node: Cursor, object: Option<&Object>, is_target: bool) -> Result<Self, Error> {
        let position = vector_track(node, id::POSITION_TRACK, point)?;
        let rotation = raw_track(node, id::ROTATION_TRACK, AngleAxis::read)?.and_then(|track| track.to_track());
        let scale = vector_track(node, id::SCALE_TRACK, |key| Ok(z_up::scale(key.vec3()?.as_dvec3())))?;
        let hide = raw_track(node, id::HIDE_TRACK, |_| Ok(()))?;
        let fov = angle_track(node, id::FOV_TRACK)?;
        let falloff = angle_track(node, id::FALLOFF_TRACK)?;
        let hotspot = angle_track(node, id::HOTSPOT_TRACK)?;
        let roll = angle_track(node, id::ROLL_TRACK)?;
        let multiplier = object.and_then(|object| object.multiplier).unwrap_or(1.0);
        let color = vector_track(node, id::COLOR_TRACK, |key| Ok((key.vec3()? * multiplier).as_dvec3()))?;

        let key_counts = [key_count(&position), key_count(&rotation), key_count(&scale)];
        let can_place_mesh = key_counts.iter().all(|&count| count > 0) || key_counts.iter().any(|&count| count > 1);

        let rest = rest_in_editor(object, is_target);
        let animation = NodeAnimation {
            position: position.unwrap_or(rest.position),
            rotation: rotation.unwrap_or(rest.rotation),
            scale: scale.unwrap_or(rest.scale),
            angle: fov.or(falloff),
            inner_angle: hotspot,
            roll: roll.or(rest.roll),
            color,
            toggles: hide.iter().flat_map(|track| &track.keys).map(TcbKey::time).collect(),
            ..rest
        };
        Ok(Self { animation, can_place_mesh })
    }
}

/// Constant tracks that hold a camera, a light or a target where the editor has it, and anything else at the origin.
fn rest_in_editor(object: Option<&Object>, is_target: bool) -> NodeAnimation {
    let at = |position: DVec3| NodeAnimation::at_rest(DAffine3::from_translation(position));
    match object.filter(|object| !object.is_mesh()) {
        None => at(DVec3::ZERO),
        Some(object) if is_target => at(object.target.unwrap_or_default()),
        Some(object) => NodeAnimation { roll: Some(Track::number(object.roll)), ..at(object.matrix.translation) },
    }
}

/// The level of ambient light in the ambient node, as a scalar track: the mean of its colour's channels.
pub(super) fn ambient_track(node: Cursor) -> Result<Option<Track<Vec3Curve>>, Error> {
    vector_track(node, id::COLOR_TRACK, |key| Ok(DVec3::X * f64::from(key.vec3()?.element_sum()) / 3.0))
}

/// The track in `node` with this id, as the file has it.
pub(super) fn raw_track<'a, T>(
    node: Cursor<'a>,
    id: u16,
    value: impl Fn(&mut Cursor<'a>) -> Result<T, Error>,
) -> Result<Option<TcbTrack<T>>, Error> {
    child(node, id).map(|body| TcbTrack::read(body, value)).transpose()
}

fn vector_track<'a>(
    node: Cursor<'a>,
    id: u16,
    value: impl Fn(&mut Cursor<'a>) -> Result<DVec3, Error>,
) -> Result<Option<Track<Vec3Curve>>, Error> {
    Ok(raw_track(node, id, value)?.and_then(|track| track.to_track()))
}

fn angle_track(node: Cursor, id: u16) -> Result<Option<Track<Vec3Curve>>, Error> {
    vector_track(node, id, |key| Ok(DVec3::X * angle(key)?))
}

fn key_count<C: Curve>(track: &Option<Track<C>>) -> usize {
    track.as_ref().map_or(0, |track| track.keys().len())
}
