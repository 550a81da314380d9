//! Running each group of machines for as long as is needed and affordable, and animating the scene to match.

use std::collections::HashMap;

use rastrum_scene::Framing;

use super::body::Body;
use super::clock::{self, MAX_TICKS, TICKS_PER_SECOND};
use super::group::{self, Group};
use super::recorder::Recorder;
use super::script::Script;
use super::simulation::{Simulation, Stage};
use crate::retro::plg::axes::flip_z;
use crate::retro::plg::loader::Loader;

/// What a whole world may use, which bounds the time and the memory that it takes to load.
const WORLD_BUDGET: Budget = Budget { work: 20_000_000, keys: 500_000 };

/// How much of a motion that has no natural end counts towards the scene's duration.
const ENDLESS_TICKS: u32 = 60 * TICKS_PER_SECOND;
/// A longer cycle is usually many rides that end in slightly different places, of which the duration covers one.
const MAX_CYCLE_TICKS: u32 = 5 * 60 * TICKS_PER_SECOND;

#[derive(Clone, Copy)]
struct Budget {
    /// In lines run.
    work: u64,
    keys: u64,
}

/// Why a group was run no further.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// It is as it was at this tick, so it will repeat what it has done since.
    Repeats {
        since: u32,
    },
    /// It did not repeat in the time allowed.
    Unfinished,
    OverBudget,
}

/// One group's motion.
struct Recording {
    recorders: Vec<Recorder>,
    ticks: u32,
    ending: Ending,
    /// The tick by which it has shown all that it does, even if it has not yet repeated exactly.
    round_ticks: u32,
}

/// Gives the scene's nodes the tracks that `script` makes them follow, and the scene its duration.
pub(in crate::retro::plg) fn bake(script: &Script, loader: &mut Loader) {
    script.check(loader);
    let mut stage = set_stage(script, loader);
    let mut groups = group::split(script, &stage.bodies, stage.max_depth);
    // Each group may use its part of what is left, so the dearest come last to have what the others did not need.
    groups.sort_by_key(|group| group.tick_cost);
    let mut budget = WORLD_BUDGET;
    let mut cost_left: u64 = groups.iter().map(|group| group.tick_cost).sum();
    let mut duration = 0;
    for group in &groups {
        let part = |amount: u64| amount * group.tick_cost / cost_left;
        let recording = Recording::of(group, &mut stage, Budget { work: part(budget.work), keys: part(budget.keys) });
        cost_left -= group.tick_cost;
        budget.work -= group.tick_cost * u64::from(recording.ticks);
        budget.keys = budget.keys.saturating_sub(key_count(&recording.recorders));
        duration = duration.max(recording.duration());
        recording.apply(loader);
    }
    let scene = &mut loader.builder.scene;
    scene.duration = clock::seconds(duration);
    scene.environment.framing = Framing::Start;
}

fn set_stage(script: &Script, loader: &Loader) -> Stage {
    let mut bodies = Vec::new();
    for (index, node) in loader.builder.scene.nodes.iter().enumerate() {
        let position = flip_z(node.transform.translation);
        bodies.push(Body { parent: node.parent, position, angles: loader.angles(index), ..Body::default() });
    }
    Stage { bodies, variables: vec![0; script.variables.len()], max_depth: loader.limits().nesting }
}

fn key_count(recorders: &[Recorder]) -> u64 {
    recorders.iter().map(|recorder| recorder.key_count() as u64).sum()
}

impl Recording {
    fn of(group: &Group, stage: &mut Stage, budget: Budget) -> Self {
        let mut simulation = Simulation::new(group);
        let mut recorders: Vec<_> = group.nodes.iter().map(|&node| Recorder::new(node, stage.bodies[node])).collect();
        let mut ticks_by_fingerprint = HashMap::new();
        let mut round_end = None;
        let ending = loop {
            let tick = simulation.tick;
            if let Some(since) = ticks_by_fingerprint.insert(simulation.fingerprint(stage), tick) {
                break Ending::Repeats { since };
            }
            if simulation.last_new_state() == tick {
                round_end = None;
            } else if tick >= ENDLESS_TICKS && simulation.has_just_returned() {
                round_end.get_or_insert(tick);
            }
            // The jump back to the start shows least between two rides.
            if tick == MAX_TICKS || (tick >= MAX_TICKS / 2 && simulation.has_just_restarted()) {
                break Ending::Unfinished;
            }
            if u64::from(tick + 1) * group.tick_cost > budget.work || key_count(&recorders) > budget.keys {
                break Ending::OverBudget;
            }
            simulation.step(stage);
            for recorder in &mut recorders {
                recorder.record(simulation.tick, stage.bodies[recorder.node]);
            }
        };
        let round_ticks = round_end.unwrap_or(simulation.last_new_state() + ENDLESS_TICKS);
        Self { recorders, ticks: simulation.tick, ending, round_ticks }
    }

    fn last_change(&self) -> u32 {
        self.recorders.iter().map(|recorder| recorder.last_change).max().unwrap_or(0)
    }

    /// The tick to which the recording goes back when it ends, unless everything has come to rest.
    fn loop_start(&self) -> Option<u32> {
        let start = if let Ending::Repeats { since } = self.ending { since } else { 0 };
        (self.last_change() > start).then_some(start)
    }

    /// In ticks.
    fn duration(&self) -> u32 {
        match self.ending {
            _ if self.loop_start().is_none() => self.last_change(),
            Ending::Repeats { .. } if self.ticks <= MAX_CYCLE_TICKS => self.ticks,
            _ => self.ticks.min(self.round_ticks),
        }
    }

    fn apply(self, loader: &mut Loader) {
        if self.ending == Ending::OverBudget {
            loader.warn("the animation is too large to play in full: part of it starts over early");
        }
        let cycle = self.loop_start().map(|start| clock::seconds(start)..clock::seconds(self.ticks));
        for recorder in self.recorders {
            recorder.apply(loader, cycle.clone());
        }
    }
}
