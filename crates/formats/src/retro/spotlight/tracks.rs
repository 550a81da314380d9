//! world.dat's tracks, both ways.

use glam::{DQuat, DVec3};
use rastrum_scene::{Curve, Key, QuatCurve, Track, Vec3Curve};

use super::TICKS_A_SECOND;
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::z_up;

/// Keys a second, and the most in one gap, for curves that the file has no form for.
const SAMPLE_RATE: f64 = 30.0;
const MOST_SAMPLES: f64 = 1000.0;

/// A curve that the file holds as two more values between its keys.
pub(super) trait Stored: Curve {
    fn from_controls(first: Self::Value, second: Self::Value) -> Self;

    /// Those two values, if they give this curve exactly.
    fn controls(&self, from: Self::Value, to: Self::Value) -> Option<[Self::Value; 2]>;

    fn is_step(&self) -> bool;
}

impl Stored for Vec3Curve {
    fn from_controls(leaving: DVec3, arriving: DVec3) -> Self {
        Self::Hermite(leaving, arriving)
    }

    fn controls(&self, from: DVec3, to: DVec3) -> Option<[DVec3; 2]> {
        match *self {
            Self::Hermite(leaving, arriving) => Some([leaving, arriving]),
            _ => Some([to - from; 2]),
        }
    }

    fn is_step(&self) -> bool {
        *self == Self::Step
    }
}

impl Stored for QuatCurve {
    fn from_controls(first: DQuat, second: DQuat) -> Self {
        Self::Bezier(first, second)
    }

    fn controls(&self, from: DQuat, to: DQuat) -> Option<[DQuat; 2]> {
        match *self {
            Self::Bezier(first, second) => Some([first, second]),
            // The file's slerp never changes a sign, so each control takes that of the end beside it.
            Self::Linear => Some([self.between(from, to, 1.0 / 3.0), self.between(to, from, 1.0 / 3.0)])
                .filter(|_| from.dot(to) >= 0.0),
            _ => None,
        }
    }

    fn is_step(&self) -> bool {
        *self == Self::Step
    }
}

/// How a value is written as `N` numbers.
pub(super) struct Layout<C: Curve, const N: usize> {
    decode: fn([f64; N]) -> C::Value,
    encode: fn(C::Value) -> [f64; N],
    /// The value that stands for the second and lies nearest to the first.
    align: fn(C::Value, C::Value) -> C::Value,
}

pub(super) const POSITION: Layout<Vec3Curve, 3> =
    Layout { decode: |at| z_up::point_in(at.into()), encode: |at| z_up::point_out(at).into(), align: |_, to| to };
pub(super) const SCALE: Layout<Vec3Curve, 3> =
    Layout { decode: |by| z_up::scale(by.into()), encode: |by| z_up::scale(by).into(), align: |_, to| to };
pub(super) const ROLL: Layout<Vec3Curve, 1> =
    Layout { decode: |[angle]| DVec3::X * angle, encode: |angle| [angle.x], align: |_, to| to };
/// The file has half the opening.
pub(super) const OPENING: Layout<Vec3Curve, 1> =
    Layout { decode: |[half]| DVec3::X * 2.0 * half, encode: |whole| [whole.x / 2.0], align: |_, to| to };
/// The file's matrix is the transpose of the usual one, so it has the conjugate.
pub(super) const ROTATION: Layout<QuatCurve, 4> = Layout {
    decode: |[w, x, y, z]| z_up::rotation(DQuat::from_xyzw(-x, -y, -z, w), z_up::point_in),
    encode: |turn| {
        let [x, y, z, w] = z_up::rotation(turn, z_up::point_out).to_array();
        [w, -x, -y, -z]
    },
    align: |from, to| if from.dot(to) < 0.0 { -to } else { to },
};

pub(super) fn ticks(time: f64) -> i32 {
    (time * TICKS_A_SECOND).round() as i32
}

pub(super) fn seconds(ticks: i32) -> f64 {
    f64::from(ticks) / TICKS_A_SECOND
}

impl<C: Stored, const N: usize> Layout<C, N> {
    fn size(gaps: u64) -> u64 {
        4 * (4 + gaps + N as u64 * (1 + 3 * gaps))
    }

    pub fn read(&self, file: &mut Cursor) -> Result<Track<C>, Error> {
        let (start, [size, mode, gaps]) = (*file, file.several(Cursor::u32)?.map(u64::from));
        // The size may or may not count itself, and each gap may have two unused numbers for easing.
        let has_ease = match (size + 4).checked_sub(Self::size(gaps)) {
            Some(0 | 4) => false,
            Some(extra) if extra == 8 * gaps || extra == 8 * gaps + 4 => true,
            _ => return Err(start.fault(format_args!("a track of {gaps} gaps cannot take {size} bytes"))),
        };
        let mut times = vec![seconds(file.i32()?)];
        times.extend(file.list(gaps as usize, |file| {
            file.bytes(if has_ease { 8 } else { 0 }).and_then(|_| file.i32().map(seconds))
        })?);
        let values = file.list(1 + 3 * gaps as usize, |file| {
            let numbers: [f32; N] = file.several(Cursor::f32)?;
            Ok((self.decode)(numbers.map(f64::from)))
        })?;
        let key = |(time, values): (f64, &[C::Value])| match *values {
            [value, first, second] => Key::new(time, value, C::from_controls(first, second)),
            _ => Key::new(time, values[0], C::LINEAR),
        };
        Track::new(times.into_iter().zip(values.chunks(3)).map(key).collect(), mode != 0)
            .ok_or_else(|| start.fault("the frames of this track go backwards"))
    }

    pub fn write(&self, track: &Track<C>, out: &mut Vec<u8>) {
        let first = &track.keys()[0];
        let (mut frames, mut values) = (vec![ticks(first.time)], vec![first.value]);
        for (from, to) in track.keys().iter().zip(&track.keys()[1..]) {
            let last = values[values.len() - 1];
            if let Some([a, b]) = from
                .curve
                .controls(last, to.value)
                .filter(|_| from.ease == [0.0; 2] && !from.curve.is_step() && last == from.value)
            {
                frames.push(ticks(to.time));
                values.extend([a, b, to.value]);
                continue;
            }
            let count = if from.curve.is_step() {
                1.0
            } else {
                ((to.time - from.time) * SAMPLE_RATE).round().clamp(1.0, MOST_SAMPLES)
            };
            let inner =
                (1..count as u32).map(|step| ticks(from.time + (to.time - from.time) * f64::from(step) / count));
            // A step is a level gap, and then one of no length.
            let level = from.curve.is_step().then_some((ticks(to.time), from.value));
            for (frame, value) in inner
                .map(|frame| (frame, track.at_once(seconds(frame))))
                .chain(level)
                .chain([(ticks(to.time), to.value)])
            {
                let last = values[values.len() - 1];
                let value = (self.align)(last, value);
                frames.push(frame);
                values.extend(C::LINEAR.controls(last, value).unwrap_or([last, value]).into_iter().chain([value]));
            }
        }
        let gaps = frames.len() as u64 - 1;
        out.extend(
            [Self::size(gaps) as i32, track.looped.into(), gaps as i32]
                .into_iter()
                .chain(frames)
                .flat_map(i32::to_le_bytes),
        );
        out.extend(values.into_iter().flat_map(self.encode).flat_map(|number| (number as f32).to_le_bytes()));
    }
}
