//! 3D Studio's tracks: Kochanek-Bartels (tension, continuity, bias) splines, with the rules for uneven keys, ends and
//! rotations that reproduce its own motion.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};
use rastrum_scene::{Curve, Key, QuatCurve, Track, Vec3Curve};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::z_up;

/// The file has no frame rate of its own.
pub(super) const FRAMES_PER_SECOND: f64 = 30.0;

/// A track as the file has it.
pub(super) struct TcbTrack<T> {
    repeats: bool,
    /// Whether its last key is joined smoothly to its first.
    is_closed: bool,
    /// By rising frame. Segment `n` runs from key `n` to key `n + 1`.
    pub keys: Vec<TcbKey<T>>,
}

#[derive(Default)]
pub(super) struct TcbKey<T> {
    frame: f64,
    tension: f64,
    continuity: f64,
    bias: f64,
    ease_to: f64,
    ease_from: f64,
    pub value: T,
}

/// The value of a rotation key: a clockwise turn from the key before, in the file's axes.
pub(super) struct AngleAxis {
    angle: f64,
    axis: DVec3,
}

/// A value for each side of a key.
#[derive(Clone, Copy)]
struct Sides<T> {
    before: T,
    after: T,
}

/// How a spline passes through a key.
struct Knot {
    /// The change of value across the neighbouring segments.
    chords: Sides<DVec3>,
    tangents: Sides<DVec3>,
}

impl AngleAxis {
    pub fn read(body: &mut Cursor) -> Result<Self, Error> {
        Ok(Self { angle: body.f32()?.into(), axis: body.vec3()?.as_dvec3() })
    }
}

impl<T> TcbKey<T> {
    fn read<'a>(body: &mut Cursor<'a>, value: impl Fn(&mut Cursor<'a>) -> Result<T, Error>) -> Result<Self, Error> {
        let frame = body.i32()?.into();
        // A bit for each parameter that is in the file; the others are zero.
        let present = body.u16()?;
        let mut parameters = [0.0; 5];
        for (bit, parameter) in parameters.iter_mut().enumerate() {
            if present >> bit & 1 == 1 {
                *parameter = body.f32()?.into();
            }
        }
        let [tension, continuity, bias, ease_to, ease_from] = parameters;
        Ok(Self { frame, tension, continuity, bias, ease_to, ease_from, value: value(body)? })
    }

    /// Its moment, in seconds.
    pub fn time(&self) -> f64 {
        self.frame / FRAMES_PER_SECOND
    }

    /// The tangents that arrive and leave, given the chords and the lengths in frames of the neighbouring segments.
    fn tangents(&self, chords: Sides<DVec3>, frames: Sides<f64>) -> Sides<DVec3> {
        let tangent = |own_frames: f64, continuity: f64| {
            // Scaling by the segment's length keeps the speed continuous, unless the key asks for a corner.
            let spacing = 2.0 * own_frames / (frames.before + frames.after);
            let spacing = if spacing.is_finite() { spacing } else { 1.0 };
            let weight = (spacing + continuity.abs() * (1.0 - spacing)) * (1.0 - self.tension) / 2.0;
            let from_before = chords.before * (1.0 + continuity) * (1.0 + self.bias);
            let from_after = chords.after * (1.0 - continuity) * (1.0 - self.bias);
            (from_before + from_after) * weight
        };
        Sides { before: tangent(frames.before, -self.continuity), after: tangent(frames.after, self.continuity) }
    }
}

impl<T> TcbTrack<T> {
    /// Reads a track's chunk, with `value` for each key's value.
    pub fn read<'a>(mut body: Cursor<'a>, value: impl Fn(&mut Cursor<'a>) -> Result<T, Error>) -> Result<Self, Error> {
        let loop_mode = body.u16()? & 3;
        let _unused = body.bytes(8)?;
        let key_count = body.u32()?;
        let mut keys = body.list(key_count as usize, |body| TcbKey::read(body, &value))?;
        keys.sort_by(|a, b| a.frame.total_cmp(&b.frame));
        Ok(Self { repeats: loop_mode != 0, is_closed: loop_mode == 3, keys })
    }

    /// The segments on each side of a key, of which there must be some. An end of an open track uses its one twice.
    fn segments_around(&self, key: usize) -> Sides<usize> {
        let last = self.keys.len() - 2;
        let before_first = if self.is_closed { last } else { 0 };
        let after_last = if self.is_closed { 0 } else { last };
        Sides { before: key.checked_sub(1).unwrap_or(before_first), after: if key > last { after_last } else { key } }
    }

    /// A knot for each key, given the chord of each segment; none for a track without segments.
    fn knots(&self, chords: &[DVec3]) -> Vec<Knot> {
        if chords.is_empty() {
            return Vec::new();
        }
        let frames_of = |segment: usize| self.keys[segment + 1].frame - self.keys[segment].frame;
        let mut knots = Vec::with_capacity(self.keys.len());
        for (index, key) in self.keys.iter().enumerate() {
            let Sides { before, after } = self.segments_around(index);
            let chords = Sides { before: chords[before], after: chords[after] };
            let frames = Sides { before: frames_of(before), after: frames_of(after) };
            knots.push(Knot { chords, tangents: key.tangents(chords, frames) });
        }
        knots
    }

    /// A track with these keys' times and easing, a value for each key and a curve for each segment.
    fn with_curves<C: Curve>(&self, values: &[C::Value], curve: impl Fn(usize) -> C) -> Option<Track<C>> {
        let mut keys = Vec::with_capacity(self.keys.len());
        for (index, from) in self.keys.iter().enumerate() {
            let mut key = Key::new(from.time(), values[index], C::LINEAR);
            if let Some(to) = self.keys.get(index + 1) {
                let accelerating = from.ease_from.max(0.0);
                let decelerating = to.ease_to.max(0.0);
                let total = (accelerating + decelerating).max(1.0);
                key.ease = [accelerating / total, decelerating / total];
                key.curve = curve(index);
            }
            keys.push(key);
        }
        Track::new(keys, self.repeats)
    }
}

impl TcbTrack<DVec3> {
    /// The Hermite spline through the keys, if there are any.
    pub fn to_track(&self) -> Option<Track<Vec3Curve>> {
        let values: Vec<DVec3> = self.keys.iter().map(|key| key.value).collect();
        let chords: Vec<DVec3> = values.array_windows().map(|&[from, to]| to - from).collect();
        let mut tangents: Vec<_> = self.knots(&chords).into_iter().map(|knot| knot.tangents).collect();
        if !self.is_closed && !chords.is_empty() {
            // An end has no curvature, given the tangent at the other end of its segment. Two keys make a line.
            let last = chords.len();
            let end_tangent = |key: usize, chord: DVec3, opposite: DVec3| {
                let opposite = if last == 1 { chord } else { opposite };
                (1.0 - self.keys[key].tension) * (1.5 * chord - 0.5 * opposite)
            };
            tangents[0].after = end_tangent(0, chords[0], tangents[1].before);
            tangents[last].before = end_tangent(last, chords[last - 1], tangents[last - 1].after);
        }
        self.with_curves(&values, |segment| Vec3Curve::Hermite(tangents[segment].after, tangents[segment + 1].before))
    }
}

impl TcbTrack<AngleAxis> {
    /// The squad spline through the keys' accumulated rotations, if there are any keys.
    pub fn to_track(&self) -> Option<Track<QuatCurve>> {
        let turns: Vec<DVec3> = (0..self.keys.len()).map(|key| self.log_of_turn(key)).collect();
        let mut rotations = Vec::with_capacity(turns.len());
        let mut rotation = DQuat::IDENTITY;
        for &turn in &turns {
            rotation = QuatCurve::exp(turn) * rotation;
            rotations.push(rotation);
        }
        let chords: Vec<_> =
            rotations.array_windows().map(|&[from, to]| QuatCurve::log(from.conjugate() * to)).collect();
        let knots = self.knots(&chords);
        self.with_curves(&rotations, |segment| {
            let from = &knots[segment];
            let to = &knots[segment + 1];
            let leaving = (from.tangents.after - from.chords.after) / 2.0;
            let arriving = (to.chords.before - to.tangents.before) / 2.0;
            // Slerp cannot express more than half a turn.
            let turn = turns[segment + 1];
            if turn.length() <= PI / 2.0 {
                QuatCurve::Squad(leaving, arriving)
            } else {
                QuatCurve::Spin(turn, leaving, arriving)
            }
        })
    }

    /// The quaternion logarithm of the turn that leads to a key, in the scene's axes. It may be several revolutions.
    fn log_of_turn(&self, index: usize) -> DVec3 {
        let key = &self.keys[index];
        let AngleAxis { mut angle, axis } = key.value;
        // 3ds Max bakes a key for every frame, and writes a small step backwards as nearly a whole turn.
        let is_baked = index > 0 && key.frame - self.keys[index - 1].frame == 1.0;
        if is_baked && angle > PI {
            angle -= TAU;
        }
        z_up::point_in(axis.normalize_or_zero()) * -angle / 2.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn end_keys_have_no_curvature() {
        let key = |frame: f64, x: f64| TcbKey { frame, value: DVec3::X * x, ..TcbKey::default() };
        let keys = vec![key(0.0, 0.0), key(10.0, 10.0), key(40.0, 0.0)];
        let track = TcbTrack { repeats: false, is_closed: false, keys }.to_track().unwrap();
        for frame in [5.0, 25.0] {
            assert!((track.at(frame / FRAMES_PER_SECOND).x - 6.875).abs() < 1e-9);
        }
    }
}
