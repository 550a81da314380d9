//! Splitting a world's machines into groups that cannot affect each other.
//!
//! A whole fairground may never be in the same state twice, while each of its rides soon is.

use std::collections::{BTreeMap, BTreeSet};

use super::body::Body;
use super::command::{Action, Command};
use super::script::{Machine, Script};

/// What it costs to hash and record a node, in lines run.
const NODE_COST: u64 = 4;

/// Machines, with all that they use.
#[derive(Default)]
pub(super) struct Group<'a> {
    /// In the order in which they run, which is the file's.
    pub machines: Vec<&'a Machine>,
    pub nodes: Vec<usize>,
    pub variables: Vec<usize>,
    /// The most work that a tick can take, in lines run.
    pub tick_cost: u64,
}

/// Groups the machines that share a node or a variable, or of which one tests a position that another's node carries.
pub(super) fn split<'a>(script: &'a Script, bodies: &[Body], max_depth: usize) -> Vec<Group<'a>> {
    let machines = || script.machines.iter().enumerate().filter(|(_, machine)| !machine.states.is_empty());
    let mut sets = DisjointSets((0..script.machines.len()).collect());
    // The first machine to use each node and each variable.
    let mut node_users = BTreeMap::new();
    let mut variable_users = BTreeMap::new();
    let mut located_nodes = BTreeSet::new();
    for (index, machine) in machines() {
        for line in machine.lines() {
            for setting in line.settings() {
                sets.join(index, *variable_users.entry(setting.variable).or_insert(index));
            }
            if let Command::On(node, action) = line.command {
                sets.join(index, *node_users.entry(node).or_insert(index));
                if let Action::TestPosition(_) = action {
                    located_nodes.insert(node);
                }
            }
        }
    }

    let mut depths = vec![0; bodies.len()];
    for node in located_nodes {
        for ancestor in ancestors(bodies, node, max_depth) {
            depths[node] += 1;
            if let Some(&user) = node_users.get(&ancestor) {
                sets.join(user, node_users[&node]);
            }
        }
    }

    let mut groups: BTreeMap<usize, Group> = BTreeMap::new();
    for (index, machine) in machines() {
        let group = groups.entry(sets.root(index)).or_default();
        group.machines.push(machine);
        group.tick_cost += run_cost(machine, &depths);
    }
    for (node, user) in node_users {
        let group = groups.entry(sets.root(user)).or_default();
        group.nodes.push(node);
        group.tick_cost += NODE_COST;
    }
    for (variable, user) in variable_users {
        let group = groups.entry(sets.root(user)).or_default();
        group.variables.push(variable);
        group.tick_cost += 1;
    }
    groups.into_values().filter(|group| !group.nodes.is_empty()).collect()
}

/// The ancestors of `node`, nearest first. The hierarchy has not been checked yet, and may hold a ring.
pub(super) fn ancestors(bodies: &[Body], node: usize, max_depth: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(bodies[node].parent, |&parent| bodies[parent].parent).take(max_depth.min(bodies.len()))
}

/// The work of a run in the machine's longest state. `depths` has the number of ancestors of each `postest` target.
fn run_cost(machine: &Machine, depths: &[u64]) -> u64 {
    let mut most = 0;
    for state in &machine.states {
        let mut cost = 0;
        for line in &state.lines {
            cost += 1 + line.settings().count() as u64;
            if let Command::On(node, Action::TestPosition(_)) = line.command {
                cost += NODE_COST * depths[node];
            }
        }
        most = most.max(cost);
    }
    NODE_COST + most
}

/// Union-find, as each element's parent.
struct DisjointSets(Vec<usize>);

impl DisjointSets {
    fn root(&mut self, mut element: usize) -> usize {
        while self.0[element] != element {
            self.0[element] = self.0[self.0[element]];
            element = self.0[element];
        }
        element
    }

    fn join(&mut self, one: usize, other: usize) {
        let root = self.root(one);
        self.0[root] = self.root(other);
    }
}
