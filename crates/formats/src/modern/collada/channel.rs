//! Animation channels: a curve, and the numbers in a transform element or among a morph's weights that it drives.

use glam::DVec2;

use super::accessor::{Accessor, input, names, required_source, source_of};
use super::document::Element;
use crate::base::error::Error;

/// Halving this often finds a Bézier curve's parameter to the precision of the file's numbers.
const BISECTIONS: usize = 24;

/// A `<channel>`, with its sampler's curve.
pub(super) struct Channel {
    /// The index of the element whose numbers it drives.
    pub target: usize,
    /// The first of those numbers.
    pub first: usize,
    /// How many numbers it drives.
    pub width: usize,
    /// The times of its keys, in order; there is at least one.
    pub times: Vec<f64>,
    values: Accessor,
    /// For the segment that follows each key.
    pub interpolations: Vec<Interpolation>,
    in_tangents: Option<Accessor>,
    out_tangents: Option<Accessor>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interpolation {
    Step,
    Linear,
    Bezier,
    Hermite,
}

impl Channel {
    /// Reads a `<channel>`. One that cannot be played gets a warning.
    pub fn read(element: Element) -> Result<Option<Self>, Error> {
        element.document.spend(size_of::<Self>())?;
        let Some((target, first)) = resolve(element) else {
            element.warn("animation of anything but transforms and morph weights is ignored");
            return Ok(None);
        };
        let Some(sampler) = element.follow("source", "sampler") else { return Ok(None) };
        let times = Accessor::of(required_source(sampler, "INPUT")?, 1)?.numbers().to_vec();
        let values = Accessor::of(required_source(sampler, "OUTPUT")?, 1)?;
        element.document.spend((times.len() + values.numbers().len()) * size_of::<f64>())?;
        let width = values.numbers().len().checked_div(times.len()).unwrap_or(0);
        let is_finite = times.iter().chain(values.numbers()).all(|number| number.is_finite());
        if width == 0 || !is_finite || !times.is_sorted() {
            sampler.warn("an animation whose keys are missing, out of order or not finite is ignored");
            return Ok(None);
        }

        let source = |semantic: &str| input(sampler, semantic).and_then(|input| source_of(input).ok());
        let mut interpolations = Vec::new();
        for name in source("INTERPOLATION").map(names).transpose()?.unwrap_or_default() {
            interpolations.push(match name.as_str() {
                "STEP" => Interpolation::Step,
                "BEZIER" => Interpolation::Bezier,
                "HERMITE" => Interpolation::Hermite,
                _ => Interpolation::Linear,
            });
        }
        interpolations.resize(times.len(), interpolations.last().copied().unwrap_or(Interpolation::Linear));
        let tangents = |semantic: &str| source(semantic).map(|source| Accessor::of(source, 1)).transpose();
        Ok(Some(Self {
            target: target.index,
            first,
            width,
            times,
            values,
            interpolations,
            in_tangents: tangents("IN_TANGENT")?,
            out_tangents: tangents("OUT_TANGENT")?,
        }))
    }

    /// Sets those of its target's `numbers` that it drives to their values at `time`.
    pub fn apply(&self, time: f64, numbers: &mut [f64]) {
        for (component, number) in numbers.iter_mut().skip(self.first).take(self.width).enumerate() {
            *number = self.at(time, component);
        }
    }

    /// The value at `time` of one of the numbers that it drives.
    pub fn at(&self, time: f64, component: usize) -> f64 {
        let point = |key: usize| DVec2::new(self.times[key], self.values.numbers()[key * self.width + component]);
        let next = self.times.partition_point(|&key_time| key_time <= time);
        let key = next.saturating_sub(1);
        let interpolation = self.interpolations[key];
        if next == 0 || next == self.times.len() || interpolation == Interpolation::Step {
            return point(key).y;
        }
        let from = point(key);
        let to = point(next);
        let third = (to.x - from.x) / 3.0;
        let leaving = self.tangent(self.out_tangents.as_ref(), key, component);
        let arriving = self.tangent(self.in_tangents.as_ref(), next, component);
        let (first, second) = match (interpolation, leaving, arriving) {
            (Interpolation::Bezier, Some(leaving), Some(arriving)) => (
                DVec2::new(leaving.time.unwrap_or(from.x + third), leaving.value),
                DVec2::new(arriving.time.unwrap_or(to.x - third), arriving.value),
            ),
            (Interpolation::Hermite, Some(leaving), Some(arriving)) => (
                from + DVec2::new(leaving.time.map_or(third, |time| time / 3.0), leaving.value / 3.0),
                to - DVec2::new(arriving.time.map_or(third, |time| time / 3.0), arriving.value / 3.0),
            ),
            _ => return from.y + (to.y - from.y) * (time - from.x) / (to.x - from.x),
        };
        bezier_at([from, first, second, to], time)
    }

    fn tangent(&self, tangents: Option<&Accessor>, key: usize, component: usize) -> Option<Tangent> {
        let numbers = tangents?.numbers();
        let at = key * self.width + component;
        let tangent = if numbers.len() >= 2 * self.times.len() * self.width {
            Tangent { time: Some(numbers[2 * at]), value: numbers[2 * at + 1] }
        } else {
            Tangent { time: None, value: *numbers.get(at)? }
        };
        tangent.value.is_finite().then_some(tangent)
    }
}

/// A Bézier control point, or a Hermite tangent. Older exporters give it no time.
#[derive(Clone, Copy)]
struct Tangent {
    time: Option<f64>,
    value: f64,
}

/// The y of a cubic Bézier curve where its x is `time`.
fn bezier_at([a, b, c, d]: [DVec2; 4], time: f64) -> f64 {
    let point = |t: f64| {
        let s = 1.0 - t;
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    };
    let mut low = 0.0;
    let mut high = 1.0;
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        if point(middle).x <= time {
            low = middle;
        } else {
            high = middle;
        }
    }
    point(low).y
}

/// The element that a channel targets, and the first of its numbers that is meant.
///
/// A target is an id, then sids after slashes, and then perhaps a member: `arm/rotateZ.ANGLE`, `weights(2)`.
fn resolve(channel: Element) -> Option<(Element, usize)> {
    let document = channel.document;
    let target = channel.attribute("target")?;
    let Some((id, path)) = target.split_once('/') else {
        let (id, member) = target.split_at(target.rfind('(').unwrap_or(target.len()));
        let source = document.find("source", id).or_else(|| Some(document.find("float_array", id)?.parent()))?;
        return Some((source, member_index(member)?));
    };

    let mut scope = document.find("node", id).or_else(|| document.find("controller", id))?;
    let mut sids = path.split('/');
    let last = sids.next_back()?;
    for sid in sids {
        scope = with_sid(scope, sid)?;
    }
    let (element, member) = match scope.children().find(|child| child.has("sid", last)) {
        Some(element) => (element, ""),
        None => {
            let (sid, member) = last.split_at(last.find('(').or_else(|| last.rfind('.')).unwrap_or(last.len()));
            (with_sid(scope, sid)?, member)
        }
    };
    let is_known = matches!(element.name(), "translate" | "rotate" | "scale" | "matrix" | "lookat" | "skew" | "source");
    Some((element, member_index(member).filter(|_| is_known)?))
}

/// The child of `scope` that has this sid, or else the first such descendant.
fn with_sid<'a>(scope: Element<'a>, sid: &str) -> Option<Element<'a>> {
    scope.children().chain(scope.descendants()).find(|element| element.has("sid", sid))
}

fn member_index(member: &str) -> Option<usize> {
    match member {
        "" | ".X" => Some(0),
        ".Y" => Some(1),
        ".Z" => Some(2),
        ".ANGLE" => Some(3),
        _ => {
            let indices = member.strip_prefix('(')?.strip_suffix(')')?;
            let number = |digits: &str| digits.parse::<u16>().ok().map(usize::from);
            match indices.split_once(")(") {
                // Exporters give the column first: a matrix's translation is (3)(0) to (3)(2).
                Some((column, row)) => Some(4 * number(row)? + number(column)?),
                None => number(indices),
            }
        }
    }
}
