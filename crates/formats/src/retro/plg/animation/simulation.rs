//! Running a group of machines, a tick at a time.

use std::hash::{DefaultHasher, Hash, Hasher};

use glam::DVec3;

use super::body::Body;
use super::clock;
use super::command::{Action, Command};
use super::group::{Group, ancestors};
use super::script::Machine;
use super::visitor::Visitor;
use crate::retro::plg::axes::{self, flip_z};

/// The most seconds for which one run moves anything, however long ago the last was.
const MAX_RUN_SECONDS: f64 = 5.0 / 3.0;

/// What the machines act on.
pub(super) struct Stage {
    /// One for each of the scene's nodes.
    pub bodies: Vec<Body>,
    pub variables: Vec<i32>,
    /// The limit on the levels of the hierarchy.
    pub max_depth: usize,
}

impl Stage {
    fn world_position(&self, node: usize) -> DVec3 {
        let mut point = flip_z(self.bodies[node].position);
        for ancestor in ancestors(&self.bodies, node, self.max_depth) {
            let Body { angles, position, .. } = self.bodies[ancestor];
            point = axes::transform(angles, position).transform_point3(point);
        }
        flip_z(point)
    }
}

pub(super) struct Simulation<'a> {
    group: &'a Group<'a>,
    runners: Vec<Runner<'a>>,
    /// The ticks that have been run.
    pub tick: u32,
}

impl<'a> Simulation<'a> {
    pub fn new(group: &'a Group<'a>) -> Self {
        Self { group, runners: group.machines.iter().map(|machine| Runner::new(machine)).collect(), tick: 0 }
    }

    /// Runs the machines that are due at the next tick.
    pub fn step(&mut self, stage: &mut Stage) {
        self.tick += 1;
        for runner in &mut self.runners {
            if self.tick.is_multiple_of(runner.machine.interval) {
                runner.run(stage, self.tick);
            }
        }
    }

    /// A hash of all that decides the group's future: when it recurs, so does everything after it.
    pub fn fingerprint(&self, stage: &Stage) -> u64 {
        let mut hasher = DefaultHasher::new();
        for runner in &self.runners {
            runner.hash_at(self.tick, &mut hasher);
        }
        for &node in &self.group.nodes {
            stage.bodies[node].hash(&mut hasher);
        }
        for &variable in &self.group.variables {
            stage.variables[variable].hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Whether this tick brought any machine back to its first state.
    pub fn has_just_returned(&self) -> bool {
        self.runners.iter().any(|runner| runner.state == 0 && runner.entered_at == self.tick)
    }

    /// Whether this tick brought the last of the machines back to its first state, as at the end of a ride.
    pub fn has_just_restarted(&self) -> bool {
        self.runners.iter().all(|runner| runner.state == 0) && self.has_just_returned()
    }

    /// The last tick at which a machine reached a state for the first time.
    pub fn last_new_state(&self) -> u32 {
        self.runners.iter().map(|runner| runner.last_new_state).max().unwrap_or(0)
    }
}

/// Which of a line's lists applies.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    First,
    Second,
}

impl Outcome {
    fn first_if(condition: bool) -> Self {
        if condition { Self::First } else { Self::Second }
    }
}

/// What a run has done so far.
#[derive(Default)]
struct Activity {
    has_moved: bool,
    /// A body that is pushed against its limit in every run stands still.
    was_stopped: bool,
    is_timing: bool,
}

/// A machine as it runs.
struct Runner<'a> {
    machine: &'a Machine,
    state: usize,
    /// The tick at which it came to this state from another.
    entered_at: u32,
    /// For each line of the state, the runs for which its `gravity` has acted.
    falls: Vec<u32>,
    is_visited: Vec<bool>,
    last_new_state: u32,
    visitor: Visitor,
}

impl<'a> Runner<'a> {
    fn new(machine: &'a Machine) -> Self {
        let mut runner = Self {
            machine,
            state: 0,
            entered_at: 0,
            falls: Vec::new(),
            is_visited: vec![false; machine.states.len()],
            last_new_state: 0,
            visitor: Visitor::default(),
        };
        runner.enter(0, 0);
        runner
    }

    /// Entering the present state again restarts its `gravity`, but not its timers.
    fn enter(&mut self, state: usize, tick: u32) {
        if state != self.state {
            self.state = state;
            self.entered_at = tick;
            self.visitor.see_state_change();
        }
        if !std::mem::replace(&mut self.is_visited[state], true) {
            self.last_new_state = tick;
        }
        self.falls.clear();
        self.falls.resize(self.machine.states[state].lines.len(), 0);
    }

    fn run(&mut self, stage: &mut Stage, tick: u32) {
        let states = &self.machine.states;
        let mut activity = Activity::default();
        let mut next_state = None;
        for (index, line) in states[self.state].lines.iter().enumerate() {
            if line.conditions.iter().any(|test| stage.variables[test.variable] != test.value) {
                continue;
            }
            let outcome = match &line.command {
                Command::On(node, action) => self.act(action, *node, index, stage, &mut activity),
                Command::Timer(ticks) => {
                    let is_running = tick - self.entered_at < *ticks;
                    activity.is_timing |= is_running;
                    Outcome::first_if(is_running)
                }
                Command::Sensor => Outcome::first_if(!self.visitor.is_inside()),
                Command::Attach => {
                    self.visitor.leave();
                    Outcome::First
                }
                Command::Nothing => Outcome::First,
            };
            let list = if outcome == Outcome::First { &line.first } else { &line.second };
            for assignment in &list.assignments {
                stage.variables[assignment.variable] = assignment.value;
            }
            next_state = list.next_state.filter(|&state| states[state].is_defined);
            if list.exits || next_state.is_some() {
                break;
            }
        }
        if activity.is_timing || (activity.has_moved && !activity.was_stopped) {
            self.visitor.see_activity();
        } else {
            self.visitor.see_idleness(self.machine.interval);
        }
        if let Some(state) = next_state {
            self.enter(state, tick);
        }
    }

    /// Applies to `node` the action of the state's line with the index `line`.
    fn act(
        &mut self,
        action: &Action,
        node: usize,
        line: usize,
        stage: &mut Stage,
        activity: &mut Activity,
    ) -> Outcome {
        let seconds = clock::seconds(self.machine.interval).min(MAX_RUN_SECONDS);
        let body = &mut stage.bodies[node];
        let before = *body;
        match *action {
            Action::Step { velocity, spin } => body.advance(velocity * seconds, spin * seconds),
            Action::StepPerRun { offset, degrees } => body.advance(offset, degrees),
            Action::MoveTo { position, angles } => {
                body.position = position.or(body.position);
                body.angles = angles.or(body.angles);
            }
            Action::Gravity { velocity, acceleration } => {
                // The velocity half way through the run gives the exact parabola, whatever the machine's rate.
                let midpoint = (f64::from(self.falls[line]) + 0.5) * seconds;
                body.position += (velocity + acceleration * midpoint) * seconds;
                self.falls[line] += 1;
            }
            Action::UseLevel(level) => body.level = level,

            Action::LimitPosition(limits) => return activity.note_limit(limits.clamp_first(&mut body.position)),
            Action::LimitAngles(limits) => return activity.note_limit(limits.clamp_first(&mut body.angles)),
            Action::TestPosition(limits) => return Outcome::first_if(!limits.contains(stage.world_position(node))),
            Action::TestAngles(limits) => return Outcome::first_if(!limits.contains(body.angles)),
            Action::Selected { clears } => {
                let is_selected = body.is_selected || self.visitor.is_persuaded();
                body.is_selected = is_selected && !clears;
                return Outcome::first_if(!is_selected);
            }
        }
        activity.has_moved |= !body.looks_like(&before);
        Outcome::First
    }

    fn hash_at(&self, tick: u32, hasher: &mut impl Hasher) {
        self.state.hash(hasher);
        (tick % self.machine.interval).hash(hasher);
        // Once every timer has run out, the time in the state decides nothing.
        (tick - self.entered_at).min(self.machine.states[self.state].longest_timer).hash(hasher);
        self.falls.hash(hasher);
        self.visitor.hash(hasher);
    }
}

impl Activity {
    fn note_limit(&mut self, has_clamped: bool) -> Outcome {
        self.was_stopped |= has_clamped;
        Outcome::first_if(has_clamped)
    }
}
