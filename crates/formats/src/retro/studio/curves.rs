//! From 3D Studio's keys to curves, by the rules that reproduce its own motion.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};
use rastrum_scene::{Curve, Key, QuatCurve, Track, Vec3Curve};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::z_up;

/// The file has no rate of its own.
pub(super) const FRAMES_A_SECOND: f64 = 30.0;

/// A key as the file has it.
pub(super) struct RawKey<T> {
    frame: f64,
    tension: f64,
    continuity: f64,
    bias: f64,
    ease_to: f64,
    ease_from: f64,
    pub value: T,
}

/// A track as the file has it, by rising frame.
pub(super) struct RawTrack<T> {
    repeats: bool,
    /// Whether its ends are joined smoothly.
    is_ring: bool,
    pub keys: Vec<RawKey<T>>,
}

impl<T> RawKey<T> {
    pub fn time(&self) -> f64 {
        self.frame / FRAMES_A_SECOND
    }

    /// The tangents that arrive and leave, from the steps in value and in frames before and after it.
    fn tangents(&self, [before, after]: [DVec3; 2], frames: [f64; 2]) -> [DVec3; 2] {
        let Self { tension, continuity, bias, .. } = *self;
        [(frames[0], -continuity), (frames[1], continuity)].map(|(own, lean)| {
            let share = Some(2.0 * own / (frames[0] + frames[1])).filter(|share| share.is_finite()).unwrap_or(1.0);
            let weight = (share + continuity.abs() * (1.0 - share)) * (1.0 - tension) / 2.0;
            (before * (1.0 + lean) * (1.0 + bias) + after * (1.0 - lean) * (1.0 - bias)) * weight
        })
    }
}

impl<T> RawTrack<T> {
    pub fn read<'a>(mut body: Cursor<'a>, value: impl Fn(&mut Cursor<'a>) -> Result<T, Error>) -> Result<Self, Error> {
        let (mode, _unused, count) = (body.u16()? & 3, body.bytes(8)?, body.u32()?);
        let mut keys = body.list(count as usize, |body| {
            let (frame, mask) = (body.i32()?.into(), body.u16()?);
            let mut bits = (0..).map(|bit| mask >> bit & 1 == 1);
            let [tension, continuity, bias, ease_to, ease_from] =
                body.several(|body| Ok(if bits.next() == Some(true) { body.f32()?.into() } else { 0.0 }))?;
            Ok(RawKey { frame, tension, continuity, bias, ease_to, ease_from, value: value(body)? })
        })?;
        keys.sort_by(|a, b| a.frame.total_cmp(&b.frame));
        Ok(Self { repeats: mode != 0, is_ring: mode == 3, keys })
    }

    /// The gaps before and after a key; at an end, only a ring has both.
    fn gaps_around(&self, key: usize) -> [Option<usize>; 2] {
        let gaps = self.keys.len() - 1;
        let ring = |gap| (self.is_ring && gaps > 0).then_some(gap);
        [key.checked_sub(1).or(ring(gaps.saturating_sub(1))), (key < gaps).then_some(key).or(ring(0))]
    }

    /// Each key's tangents, given the step across each gap. An end key uses its one step twice.
    fn tangents(&self, steps: &[DVec3]) -> Vec<([DVec3; 2], [DVec3; 2])> {
        let around = |(index, key): (usize, &RawKey<T>)| {
            let [before, after] = self.gaps_around(index);
            let gaps = [before.or(after), after.or(before)];
            let frames = gaps.map(|gap| gap.map_or(1.0, |gap| self.keys[gap + 1].frame - self.keys[gap].frame));
            let steps = gaps.map(|gap| gap.map_or(DVec3::ZERO, |gap| steps[gap]));
            (key.tangents(steps, frames), steps)
        };
        self.keys.iter().enumerate().map(around).collect()
    }

    fn track<C: Curve>(&self, values: &[C::Value], curve: impl Fn(usize) -> C) -> Option<Track<C>> {
        let key = |(gap, key): (usize, &RawKey<T>)| match self.keys.get(gap + 1) {
            Some(next) => {
                let ease = [key.ease_from, next.ease_to].map(|share| share.max(0.0));
                let ease = ease.map(|share| share / (ease[0] + ease[1]).max(1.0));
                Key { ease, ..Key::new(key.time(), values[gap], curve(gap)) }
            }
            None => Key::new(key.time(), values[gap], C::LINEAR),
        };
        Track::new(self.keys.iter().enumerate().map(key).collect(), self.repeats)
    }
}

impl RawTrack<DVec3> {
    pub fn path(&self) -> Option<Track<Vec3Curve>> {
        let values: Vec<_> = self.keys.iter().map(|key| key.value).collect();
        let steps: Vec<_> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut tangents: Vec<_> = self.tangents(&steps).into_iter().map(|(tangents, _)| tangents).collect();
        if !self.is_ring && !steps.is_empty() {
            // An end has no curvature, which between only two keys is the chord.
            let last = steps.len();
            let inner = if last == 1 { [steps[0]; 2] } else { [tangents[1][0], tangents[last - 1][1]] };
            tangents[0][1] = (1.0 - self.keys[0].tension) * (1.5 * steps[0] - 0.5 * inner[0]);
            tangents[last][0] = (1.0 - self.keys[last].tension) * (1.5 * steps[last - 1] - 0.5 * inner[1]);
        }
        self.track(&values, |gap| Vec3Curve::Hermite(tangents[gap][1], tangents[gap + 1][0]))
    }
}

/// Each key is an angle and an axis: a clockwise turn from the key before.
impl RawTrack<(f64, DVec3)> {
    pub fn turn(&self) -> Option<Track<QuatCurve>> {
        let log = |(index, key): (usize, &RawKey<(f64, DVec3)>)| {
            let (angle, axis) = key.value;
            // 3ds Max bakes a key a frame, and writes a small step backwards as nearly a whole turn.
            let is_baked = index > 0 && key.frame - self.keys[index - 1].frame == 1.0 && angle > PI;
            z_up::point_in(axis.normalize_or_zero()) * -(if is_baked { angle - TAU } else { angle }) / 2.0
        };
        let logs: Vec<_> = self.keys.iter().enumerate().map(log).collect();
        let compose = |so_far: &mut DQuat, &log| {
            *so_far = QuatCurve::exp(log) * *so_far;
            Some(*so_far)
        };
        let values: Vec<_> = logs.iter().scan(DQuat::IDENTITY, compose).collect();
        let steps: Vec<_> = values.windows(2).map(|pair| QuatCurve::log(pair[0].conjugate() * pair[1])).collect();
        let tangents = self.tangents(&steps);
        self.track(&values, |gap| {
            let (([_, leaving], [_, after]), ([arriving, _], [before, _])) = (tangents[gap], tangents[gap + 1]);
            let (a, b) = ((leaving - after) / 2.0, (before - arriving) / 2.0);
            if logs[gap + 1].length() <= PI / 2.0 {
                QuatCurve::Squad(a, b)
            } else {
                QuatCurve::Spin(logs[gap + 1], a, b)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn end_keys_have_no_curvature() {
        let key = |(frame, x)| RawKey {
            frame,
            tension: 0.0,
            continuity: 0.0,
            bias: 0.0,
            ease_to: 0.0,
            ease_from: 0.0,
            value: DVec3::X * x,
        };
        let keys = [(0.0, 0.0), (10.0, 10.0), (40.0, 0.0)].map(key).into();
        let track = RawTrack { repeats: false, is_ring: false, keys }.path().unwrap();
        for frame in [5.0, 25.0] {
            assert!((track.at(frame / FRAMES_A_SECOND).x - 6.875).abs() < 1e-9);
        }
    }
}
