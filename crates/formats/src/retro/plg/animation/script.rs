//! A world's state machines, as its `animation`, `state`, `do` and `if` statements define them.
//!
//! ```text
//! animation 30
//! state opening
//! if (locked=0) door=step(x,x,x 0,45,0)
//! do door=rotlimit(x,x,x x,90,x) [state=open] []
//! ```

use std::collections::HashMap;

use super::clock;
use super::command::Command;
use crate::retro::plg::loader::Loader;
use crate::retro::plg::words::{Assignment, Words};

#[derive(Default)]
pub(in crate::retro::plg) struct Script {
    pub(super) machines: Vec<Machine>,
    /// The index of each variable, by name. All machines share them.
    pub(super) variables: HashMap<String, usize>,
}

pub(super) struct Machine {
    /// The ticks from one run to the next; at least 1.
    pub interval: u32,
    /// The machine starts in the first.
    pub states: Vec<State>,
    state_indices: HashMap<String, usize>,
    /// The state to which lines are being added.
    open_state: Option<usize>,
}

#[derive(Default)]
pub(super) struct State {
    name: String,
    /// False if lists name the state, but no `state` statement does.
    pub is_defined: bool,
    pub lines: Vec<Line>,
    /// The ticks of its longest timer.
    pub longest_timer: u32,
}

pub(super) struct Line {
    /// The line is skipped unless all of these hold.
    pub conditions: Vec<Setting>,
    pub command: Command,
    /// The command's result chooses one of the two lists.
    pub first: List,
    pub second: List,
}

/// What follows a command.
#[derive(Default)]
pub(super) struct List {
    pub assignments: Vec<Setting>,
    /// Whether the run ends here.
    pub exits: bool,
    /// The state to switch to, which also ends the run.
    pub next_state: Option<usize>,
}

/// `variable=value`
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub variable: usize,
    pub value: i32,
}

impl Script {
    /// `animation rate`, which is the most runs a second.
    pub fn begin_machine(&mut self, mut words: Words) {
        let rate = words.number().filter(|&rate| rate > 0.0);
        let interval = rate.map_or(1, |rate| clock::ticks(rate.recip()).max(1));
        self.machines.push(Machine { interval, states: Vec::new(), state_indices: HashMap::new(), open_state: None });
    }

    /// `state name`
    pub fn begin_state(&mut self, mut words: Words, loader: &mut Loader) {
        match self.machines.last_mut() {
            Some(machine) => machine.open_state = Some(machine.define_state(words.name())),
            None => loader.warn("left out a state that comes before any animation statement"),
        }
    }

    /// `do command [list] [list]` or `if (conditions) command [list] [list]`
    pub fn add_line(&mut self, keyword: &str, words: Words, loader: &mut Loader) {
        if let Err(cause) = self.try_add_line(keyword, words.rest(), loader) {
            loader.warn(&format!("left out a line of animation: {cause}"));
        }
    }

    fn try_add_line(&mut self, keyword: &str, mut text: &[u8], loader: &mut Loader) -> Result<(), String> {
        let machine = self.machines.last_mut().ok_or("it comes before any animation statement")?;
        let state = machine.open_state.ok_or("it comes before its animation's first state")?;

        let mut conditions = Vec::new();
        if keyword == "if" {
            let inside = text.trim_ascii_start().strip_prefix(b"(").ok_or("its conditions lack a (")?;
            let end = inside.iter().position(|&byte| byte == b')').ok_or("its conditions lack a )")?;
            for item in items(&inside[..end]) {
                conditions.push(Setting::parse(item, &mut self.variables)?);
            }
            text = &inside[end + 1..];
        }

        let mut parts = text.split(|&byte| byte == b'[');
        let command = Command::parse(parts.next().unwrap_or_default(), loader)?;
        let first = machine.parse_list(parts.next().unwrap_or_default(), &mut self.variables, loader);
        let second = machine.parse_list(parts.next().unwrap_or_default(), &mut self.variables, loader);

        let state = &mut machine.states[state];
        if let Command::Timer(ticks) = command {
            state.longest_timer = state.longest_timer.max(ticks);
        }
        state.lines.push(Line { conditions, command, first, second });
        Ok(())
    }

    /// Warns of what can be known only once the whole world has been read.
    pub(super) fn check(&self, loader: &mut Loader) {
        for state in self.machines.iter().flat_map(|machine| &machine.states) {
            if !state.is_defined {
                loader.warn(&format!("ignored a switch to {:?}, which is no state of its animation", state.name));
            }
        }
        if self.machines.iter().any(Machine::senses_viewer) {
            loader.warn("the animation ignores the viewer: what waits for a sensor or a click goes on after a second");
        }
    }
}

impl Machine {
    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.states.iter().flat_map(|state| &state.lines)
    }

    fn senses_viewer(&self) -> bool {
        self.lines().any(|line| line.command.senses_viewer())
    }

    /// Starts the state called `name` afresh, and returns its index.
    fn define_state(&mut self, name: String) -> usize {
        let index = self.state_index(name.clone());
        self.states[index] = State { name, is_defined: true, ..State::default() };
        index
    }

    /// The index of the state called `name`, which may be defined later.
    fn state_index(&mut self, name: String) -> usize {
        *self.state_indices.entry(name).or_insert_with_key(|name| {
            self.states.push(State { name: name.clone(), ..State::default() });
            self.states.len() - 1
        })
    }

    /// Parses the text that follows a `[`.
    fn parse_list(&mut self, text: &[u8], variables: &mut HashMap<String, usize>, loader: &mut Loader) -> List {
        let mut list = List::default();
        for item in items(text.split(|&byte| byte == b']').next().unwrap_or_default()) {
            match item.name.as_deref() {
                None if item.value == "exit" => list.exits = true,
                Some("state") => list.next_state = Some(self.state_index(item.value)),
                _ => match Setting::parse(item, variables) {
                    Ok(setting) => list.assignments.push(setting),
                    Err(cause) => loader.warn(&format!("ignored part of a line of animation: {cause}")),
                },
            }
        }
        list
    }
}

impl Line {
    /// Every test and assignment of a variable.
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.conditions.iter().chain(&self.first.assignments).chain(&self.second.assignments)
    }
}

impl Setting {
    /// Adds the variable to `variables` if it is new.
    fn parse(item: Assignment, variables: &mut HashMap<String, usize>) -> Result<Self, String> {
        let name = item.name.ok_or_else(|| format!("{:?} is not of the form variable=integer", item.value))?;
        let value = Words::new(item.value.as_bytes()).number();
        let value = value.ok_or_else(|| format!("{:?} is no integer", item.value))? as i32;
        let next_index = variables.len();
        Ok(Self { variable: *variables.entry(name).or_insert(next_index), value })
    }
}

/// The items of a list or of a line's conditions.
fn items(text: &[u8]) -> impl Iterator<Item = Assignment> {
    let mut words = Words::new(text);
    std::iter::from_fn(move || Some(words.assignment()).filter(|item| item.name.is_some() || !item.value.is_empty()))
}
