//! Reading and writing world.dat's animation tracks.
//!
//! A track is its size in bytes, whether it loops, its number of segments, the tick of each key, and its values.
//! Between two keys' values stand two *controls*: Hermite tangents for vectors and scalars, and Bézier points for
//! rotations.

use glam::{DQuat, DVec3};
use rastrum_scene::{Curve, Key, QuatCurve, Track, Vec3Curve};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::z_up;

const TICKS_PER_SECOND: f64 = 1000.0;
/// A segment that the file has no form for is resampled with this many keys a second, up to a limit.
const SAMPLE_RATE: f64 = 30.0;
const MAX_SAMPLES_PER_SEGMENT: f64 = 1000.0;
/// Some files have two unused numbers for easing before each tick but the first.
const EASE_BYTES: u64 = 8;

pub(super) fn to_ticks(seconds: f64) -> i32 {
    (seconds * TICKS_PER_SECOND).round() as i32
}

pub(super) fn to_seconds(ticks: i32) -> f64 {
    f64::from(ticks) / TICKS_PER_SECOND
}

/// A kind of curve that the file holds as two controls.
pub(super) trait StoredCurve: Curve + PartialEq {
    const STEP: Self;

    fn from_controls(first: Self::Value, second: Self::Value) -> Self;

    /// The controls that give exactly this curve between two values, if any do. It is not asked of a step.
    fn controls(&self, from: Self::Value, to: Self::Value) -> Option<[Self::Value; 2]>;

    /// Of the values that mean the same as `value`, the nearest to `previous`.
    fn aligned(value: Self::Value, previous: Self::Value) -> Self::Value;
}

impl StoredCurve for Vec3Curve {
    const STEP: Self = Self::Step;

    fn from_controls(leaving: DVec3, arriving: DVec3) -> Self {
        Self::Hermite(leaving, arriving)
    }

    fn controls(&self, from: DVec3, to: DVec3) -> Option<[DVec3; 2]> {
        match *self {
            Self::Hermite(leaving, arriving) => Some([leaving, arriving]),
            Self::Linear | Self::Step => Some([to - from; 2]),
        }
    }

    fn aligned(value: DVec3, _previous: DVec3) -> DVec3 {
        value
    }
}

impl StoredCurve for QuatCurve {
    const STEP: Self = Self::Step;

    fn from_controls(first: DQuat, second: DQuat) -> Self {
        Self::Bezier(first, second)
    }

    fn controls(&self, from: DQuat, to: DQuat) -> Option<[DQuat; 2]> {
        match *self {
            Self::Bezier(first, second) => Some([first, second]),
            // The engine's slerp never negates a quaternion, so the ends must be in one hemisphere already.
            Self::Linear if from.dot(to) >= 0.0 => {
                Some([self.between(from, to, 1.0 / 3.0), self.between(to, from, 1.0 / 3.0)])
            }
            _ => None,
        }
    }

    fn aligned(value: DQuat, previous: DQuat) -> DQuat {
        if previous.dot(value) < 0.0 { -value } else { value }
    }
}

/// A kind of track, whose values the file holds as `N` floats each.
pub(super) struct TrackFormat<C: Curve, const N: usize> {
    decode: fn([f64; N]) -> C::Value,
    encode: fn(C::Value) -> [f64; N],
}

pub(super) const POSITION: TrackFormat<Vec3Curve, 3> =
    TrackFormat { decode: |xyz| z_up::point_in(xyz.into()), encode: |position| z_up::point_out(position).into() };

pub(super) const SCALE: TrackFormat<Vec3Curve, 3> =
    TrackFormat { decode: |xyz| z_up::scale(xyz.into()), encode: |scale| z_up::scale(scale).into() };

pub(super) const ROLL: TrackFormat<Vec3Curve, 1> =
    TrackFormat { decode: |[roll]| DVec3::X * roll, encode: |roll| [roll.x] };

/// A camera's field of view or a light's outer angle, of which the file has half.
pub(super) const ANGLE: TrackFormat<Vec3Curve, 1> =
    TrackFormat { decode: |[half]| DVec3::X * 2.0 * half, encode: |whole| [whole.x / 2.0] };

/// The engine's matrix for a quaternion is the transpose of the usual one, so the file has the conjugate.
pub(super) const ROTATION: TrackFormat<QuatCurve, 4> = TrackFormat {
    decode: |[w, x, y, z]| z_up::rotation(DQuat::from_xyzw(-x, -y, -z, w), z_up::point_in),
    encode: |rotation| {
        let [x, y, z, w] = z_up::rotation(rotation, z_up::point_out).to_array();
        [w, -x, -y, -z]
    },
};

impl<C: StoredCurve, const N: usize> TrackFormat<C, N> {
    /// The bytes of a track without easing, its size field included.
    fn byte_size(segment_count: u64) -> u64 {
        let header_words = 3;
        let tick_words = 1 + segment_count;
        let value_words = N as u64 * (1 + 3 * segment_count);
        4 * (header_words + tick_words + value_words)
    }

    pub fn read(&self, file: &mut Cursor) -> Result<Track<C>, Error> {
        let start = *file;
        let [size, loop_mode, segment_count] = file.several(Cursor::u32)?.map(u64::from);
        // Only the size tells whether there is easing, and it may or may not count itself.
        let size_matches = |bytes: u64| size == bytes || size + 4 == bytes;
        let plain_size = Self::byte_size(segment_count);
        let ease_bytes = if size_matches(plain_size) {
            0
        } else if size_matches(plain_size + EASE_BYTES * segment_count) {
            EASE_BYTES as usize
        } else {
            return Err(start.fault(format_args!("a track of {segment_count} gaps cannot take {size} bytes")));
        };

        let mut ticks = vec![file.i32()?];
        for _ in 0..segment_count {
            file.bytes(ease_bytes)?;
            ticks.push(file.i32()?);
        }
        let values = file.list(1 + 3 * segment_count as usize, |file| {
            let floats: [f32; N] = file.several(Cursor::f32)?;
            Ok((self.decode)(floats.map(f64::from)))
        })?;

        let mut keys = Vec::with_capacity(ticks.len());
        for (tick, values) in ticks.into_iter().zip(values.chunks(3)) {
            let curve = if let [_, first, second] = *values { C::from_controls(first, second) } else { C::LINEAR };
            keys.push(Key::new(to_seconds(tick), values[0], curve));
        }
        Track::new(keys, loop_mode != 0).ok_or_else(|| start.fault("the frames of this track go backwards"))
    }

    pub fn write(&self, track: &Track<C>, out: &mut Vec<u8>) {
        let StoredTrack { ticks, values } = StoredTrack::nearest_to(track);
        let segment_count = ticks.len() as u64 - 1;
        let header = [Self::byte_size(segment_count) as i32, track.looped.into(), segment_count as i32];
        out.extend(header.into_iter().chain(ticks).flat_map(i32::to_le_bytes));
        let floats = values.into_iter().flat_map(self.encode);
        out.extend(floats.flat_map(|float| (float as f32).to_le_bytes()));
    }
}

/// A track in the form that the file holds.
struct StoredTrack<C: Curve> {
    ticks: Vec<i32>,
    /// The first key's value, and then for each segment its two controls and the value at its end.
    values: Vec<C::Value>,
}

impl<C: StoredCurve> StoredTrack<C> {
    /// Keeps each segment of `track` that the file can hold exactly, and resamples the others.
    fn nearest_to(track: &Track<C>) -> Self {
        let first = &track.keys()[0];
        let mut stored = Self { ticks: vec![to_ticks(first.time)], values: vec![first.value] };
        for [from, to] in track.keys().array_windows() {
            let end = to_ticks(to.time);
            if from.curve == C::STEP {
                // A step is a level segment, and then one of no length.
                stored.push_linear(end, from.value);
                stored.push_linear(end, to.value);
            } else if let Some(controls) = stored.exact_controls(from, to) {
                stored.push(end, controls, to.value);
            } else {
                let duration = to.time - from.time;
                let sample_count = (duration * SAMPLE_RATE).round().clamp(1.0, MAX_SAMPLES_PER_SEGMENT);
                for sample in 1..sample_count as u32 {
                    let tick = to_ticks(from.time + duration * f64::from(sample) / sample_count);
                    stored.push_linear(tick, track.at_once(to_seconds(tick)));
                }
                stored.push_linear(end, to.value);
            }
        }
        stored
    }

    /// The controls that reproduce a segment. None do if it is eased, or if its first value was stored negated.
    fn exact_controls(&self, from: &Key<C>, to: &Key<C>) -> Option<[C::Value; 2]> {
        let start = self.last_value();
        if from.ease == [0.0; 2] && start == from.value { from.curve.controls(start, to.value) } else { None }
    }

    fn last_value(&self) -> C::Value {
        self.values[self.values.len() - 1]
    }

    fn push(&mut self, tick: i32, controls: [C::Value; 2], value: C::Value) {
        self.ticks.push(tick);
        self.values.extend(controls);
        self.values.push(value);
    }

    fn push_linear(&mut self, tick: i32, value: C::Value) {
        let previous = self.last_value();
        let value = C::aligned(value, previous);
        self.push(tick, C::LINEAR.controls(previous, value).unwrap_or([previous, value]), value);
    }
}
