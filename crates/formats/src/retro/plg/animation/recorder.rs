//! From a body's state at every tick to a node's tracks, with one key for each stretch of steady motion.

use std::mem;
use std::ops::Range;

use glam::{DQuat, DVec3};
use rastrum_scene::retro::flythrough::PaintOrder;
use rastrum_scene::{Content, Curve, Key, Node, NodeAnimation, QuatCurve, Track, Vec3Curve};

use super::body::{Body, FULL_TURN, ROUNDING};
use super::clock;
use crate::retro::plg::axes::{self, flip_z};
use crate::retro::plg::loader::Loader;

/// The most degrees between keys while one angle changes. Slerp is then exact, but takes the shorter arc.
const MAX_SPIN: f64 = 120.0;
/// The most degrees between keys while several angles change, which slerp then follows to a hundredth of a degree.
const MAX_TUMBLE: f64 = 2.0;

pub(super) struct Recorder {
    pub node: usize,
    positions: Polyline,
    /// Unwrapped, so that a steady spin is a straight line.
    angles: Polyline,
    /// The first is at tick 0.
    levels: Vec<LevelChange>,
    previous: Body,
    /// The last tick at which the body changed.
    pub last_change: u32,
}

struct LevelChange {
    tick: u32,
    level: usize,
}

impl Recorder {
    pub fn new(node: usize, start: Body) -> Self {
        Self {
            node,
            positions: Polyline::starting_at(start.position),
            angles: Polyline::starting_at(start.angles),
            levels: vec![LevelChange { tick: 0, level: start.level }],
            previous: start,
            last_change: 0,
        }
    }

    /// Must be called for every tick in turn.
    pub fn record(&mut self, tick: u32, body: Body) {
        let previous = mem::replace(&mut self.previous, body);
        if !body.looks_like(&previous) {
            self.last_change = tick;
        }
        self.positions.extend(body.position, u32::MAX);

        let turn = body.angles - previous.angles;
        let turn = turn - (turn / FULL_TURN).round() * FULL_TURN;
        let changing_angles = turn.cmpne(DVec3::ZERO).bitmask().count_ones();
        let max_degrees = if changing_angles > 1 { MAX_TUMBLE } else { MAX_SPIN };
        let max_ticks = (max_degrees / turn.abs().max_element()) as u32;
        self.angles.extend(self.angles.end.value + turn, max_ticks);

        if body.level != previous.level {
            self.levels.push(LevelChange { tick, level: body.level });
        }
    }

    pub fn key_count(&self) -> usize {
        self.positions.corners.len() + self.angles.corners.len() + self.levels.len()
    }

    /// Animates the node. If there is a `cycle`, in seconds, it ends with the recording and then repeats.
    pub fn apply(self, loader: &mut Loader, cycle: Option<Range<f64>>) {
        if self.last_change == 0 {
            return;
        }
        let lead_in = cycle.as_ref().map(|cycle| cycle.start);
        let orientation = |degrees| DQuat::from_mat3(&axes::rotation(degrees));
        let mut animation = NodeAnimation::at_rest(loader.node_mut(self.node).transform);
        animation.scale = Track::constant(DVec3::ONE);
        animation.position = self.positions.to_track(flip_z, Vec3Curve::Step, lead_in);
        animation.rotation = self.angles.to_track(orientation, QuatCurve::Step, lead_in);
        self.add_forced_levels(loader, &mut animation, cycle);
        loader.node_mut(self.node).animation = Some(Box::new(animation));
    }

    /// Gives each level of detail that is forced a child node, which shows while the node's own content is hidden.
    /// Unlike a mesh swap, that can hand the choice back to the size on screen.
    fn add_forced_levels(&self, loader: &mut Loader, animation: &mut NodeAnimation, cycle: Option<Range<f64>>) {
        let node = loader.node_mut(self.node);
        let meshes: Vec<_> = node.content.meshes().collect();
        let paint_order = node.extensions.get::<PaintOrder>().copied();
        let sorts_behind = node.sorts_behind;
        if self.levels.iter().any(|change| change.level > meshes.len()) {
            loader.warn("ignored a userep of a level of detail that its object lacks");
        }

        // The toggles of the node itself, and then those of each level from the finest.
        let mut toggles = vec![Vec::new(); meshes.len() + 1];
        let mut shown = 0;
        for change in &self.levels {
            if change.level != shown && change.level <= meshes.len() {
                toggles[shown].push(clock::seconds(change.tick));
                shown = change.level;
                toggles[shown].push(clock::seconds(change.tick));
            }
        }
        animation.toggles = toggles.remove(0);
        if animation.toggles.is_empty() {
            return;
        }
        animation.toggle_loop = cycle.clone();

        for (mesh, toggles) in meshes.into_iter().rev().zip(toggles).filter(|(_, toggles)| !toggles.is_empty()) {
            let mut child = Node { parent: Some(self.node), sorts_behind, ..Node::new("", Content::Mesh(mesh)) };
            if let Some(order) = paint_order {
                child.extensions.insert(order);
            }
            child.animation = Some(Box::new(NodeAnimation {
                toggles: [f64::MIN].into_iter().chain(toggles).collect(),
                toggle_loop: cycle.clone(),
                ..NodeAnimation::at_rest(child.transform)
            }));
            loader.add_node(child);
        }
    }
}

/// A value at every tick, of which only those where its rate changes are kept.
struct Polyline {
    corners: Vec<Sample>,
    end: Sample,
    /// The change in each tick since the last corner.
    rate: DVec3,
}

#[derive(Clone, Copy)]
struct Sample {
    tick: u32,
    value: DVec3,
}

impl Polyline {
    fn starting_at(value: DVec3) -> Self {
        Self { corners: Vec::new(), end: Sample { tick: 0, value }, rate: DVec3::ZERO }
    }

    /// Adds the next tick's value, keeping corners at most `max_ticks` apart.
    fn extend(&mut self, value: DVec3, max_ticks: u32) {
        let rate = value - self.end.value;
        let has_room = self.corners.last().is_some_and(|corner| self.end.tick - corner.tick < max_ticks);
        if !(has_room && rate.abs_diff_eq(self.rate, ROUNDING)) {
            self.corners.push(self.end);
            self.rate = rate;
        }
        self.end = Sample { tick: self.end.tick + 1, value };
    }

    /// A track that loops after `lead_in` seconds, if those are given. A change within one tick may be a jump, so it
    /// gets the curve `step` and is not interpolated.
    fn to_track<C: Curve>(&self, convert: impl Fn(DVec3) -> C::Value, step: C, lead_in: Option<f64>) -> Track<C> {
        let samples: Vec<_> = self.corners.iter().chain([&self.end]).collect();
        let still = Track::constant(convert(self.end.value));
        if samples.iter().all(|sample| sample.value == self.end.value) {
            return still;
        }
        let mut keys = Vec::new();
        for (index, sample) in samples.iter().enumerate() {
            let is_jump = samples.get(index + 1).is_some_and(|next| next.tick == sample.tick + 1);
            let curve = if is_jump { step.clone() } else { C::LINEAR };
            keys.push(Key::new(clock::seconds(sample.tick), convert(sample.value), curve));
        }
        Track::new(keys, lead_in.is_some()).unwrap_or(still).with_lead_in(lead_in.unwrap_or(0.0))
    }
}
