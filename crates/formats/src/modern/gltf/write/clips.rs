//! Turning a clip's tracks into glTF's samplers. A track keeps its own keys if glTF has its curves, and is otherwise
//! sampled.

use glam::{DQuat, DVec3, DVec4};
use rastrum_scene::{Curve, QuatCurve, Track, Vec3Curve};

use super::channels::{Interpolation, Sampler};
use super::sampling::{Animated, Keyframe, sample, sampler_of, times_within};

/// A curve that glTF may have.
pub(super) trait Keyed: Curve<Value: Animated> {
    /// glTF's name for this kind of curve.
    fn interpolation(&self) -> Option<Interpolation>;
    /// The tangents that leave a key and arrive at the next, per interval. They are zero unless it is a cubic spline.
    fn tangents(&self) -> [DVec4; 2];
}

impl Keyed for Vec3Curve {
    fn interpolation(&self) -> Option<Interpolation> {
        Some(match self {
            Self::Step => Interpolation::Step,
            Self::Linear => Interpolation::Linear,
            Self::Hermite(..) => Interpolation::CubicSpline,
        })
    }

    fn tangents(&self) -> [DVec4; 2] {
        let Self::Hermite(leaving, arriving) = *self else { return [DVec4::ZERO; 2] };
        [leaving.extend(0.0), arriving.extend(0.0)]
    }
}

impl Keyed for QuatCurve {
    fn interpolation(&self) -> Option<Interpolation> {
        match self {
            Self::Step => Some(Interpolation::Step),
            Self::Linear => Some(Interpolation::Linear),
            Self::Hermite(..) => Some(Interpolation::CubicSpline),
            Self::Bezier(..) | Self::Squad(..) | Self::Spin(..) => None,
        }
    }

    fn tangents(&self) -> [DVec4; 2] {
        let Self::Hermite(leaving, arriving) = *self else { return [DVec4::ZERO; 2] };
        [leaving, arriving]
    }
}

/// The sampler for a track of vectors, in a clip of `duration` seconds.
pub(super) fn vectors(track: &Track<Vec3Curve>, duration: f64) -> Sampler {
    own_keys(track, DVec3::WIDTH).unwrap_or_else(|| sampled(track, duration))
}

/// The sampler for a track of rotations, in a clip of `duration` seconds.
pub(super) fn rotations(track: &Track<QuatCurve>, duration: f64) -> Sampler {
    own_keys(track, DQuat::WIDTH).unwrap_or_else(|| sampled(track, duration))
}

/// One sampler for one or more scalar tracks, whose every key has a value from each.
pub(super) fn scalars(tracks: &[Track<Vec3Curve>], duration: f64) -> Sampler {
    let samplers: Option<Vec<_>> = tracks.iter().map(|track| own_keys(track, 1)).collect();
    if let Some(samplers) = samplers
        && let [first, rest @ ..] = &samplers[..]
        && rest.iter().all(|other| other.interpolation == first.interpolation && other.times == first.times)
    {
        let values = (0..first.values.len()).flat_map(|at| samplers.iter().map(move |sampler| sampler.values[at]));
        return Sampler { interpolation: first.interpolation, times: first.times.clone(), values: values.collect() };
    }

    let mut times = times_within(tracks.iter().flat_map(Track::keys).map(|key| key.time), duration);
    times.dedup_by_key(|time| *time as f32);
    let values = times.iter().flat_map(|&time| tracks.iter().map(move |track| track.at(time).x as f32)).collect();
    Sampler { interpolation: Interpolation::Linear, times: times.iter().map(|&time| time as f32).collect(), values }
}

/// The sampler for a node that starts visible, and is hidden or shown at each of `toggles`.
pub(super) fn visibility(toggles: &[f64]) -> Sampler {
    let mut keys = vec![Keyframe { time: 0.0, value: 1.0 }];
    for (count, &toggle) in toggles.iter().enumerate() {
        let time = toggle.max(0.0);
        keys.pop_if(|last| last.time as f32 >= time as f32);
        keys.push(Keyframe { time, value: (count % 2) as f64 });
    }
    sampler_of(Interpolation::Step, keys)
}

/// The first `width` components of the track's own keys, if glTF can hold them as they are.
fn own_keys<C: Keyed>(track: &Track<C>, width: usize) -> Option<Sampler> {
    let keys = track.keys();
    let segments = &keys[..keys.len() - 1];
    let interpolation = segments.first().map_or(Some(Interpolation::Linear), |key| key.curve.interpolation())?;
    let is_uniform =
        segments.iter().all(|key| key.curve.interpolation() == Some(interpolation) && key.ease == [0.0; 2]);
    let times: Vec<f32> = keys.iter().map(|key| key.time as f32).collect();
    if track.looped || !is_uniform || times[0] < 0.0 || !times.is_sorted_by(|earlier, later| earlier < later) {
        return None;
    }

    let mut values = Vec::new();
    let mut push = |components: DVec4| values.extend(&components.as_vec4().to_array()[..width]);
    let mut in_tangent = DVec4::ZERO;
    for (index, key) in keys.iter().enumerate() {
        if interpolation != Interpolation::CubicSpline {
            push(key.value.components());
            continue;
        }
        // Tangents are per interval in the scene, and per second in glTF.
        let [leaving, arriving] = match keys.get(index + 1) {
            Some(next) => key.curve.tangents().map(|tangent| tangent / (next.time - key.time)),
            None => [DVec4::ZERO; 2],
        };
        push(in_tangent);
        push(key.value.components());
        push(leaving);
        in_tangent = arriving;
    }
    Some(Sampler { interpolation, times, values })
}

fn sampled<C: Keyed>(track: &Track<C>, duration: f64) -> Sampler {
    let times = times_within(track.keys().iter().map(|key| key.time), duration);
    sampler_of(Interpolation::Linear, sample(&times, &|time| track.at(time)))
}
