//! A world's animation: REND386's state machines, run once as the world is read and baked into keyframe tracks.
//!
//! Baking makes a picture a pure function of the time, and lets worlds be drawn and converted like any other scene.
//!
//! - A `script` holds the machines, whose lines are each a `command`.
//! - Machines that affect each other form a `group`, and a `simulation` steps a group's machines on a fixed `clock`.
//! - `bake` runs each group until it repeats itself, while a `recorder` turns each node's motion into keys.
//! - There is no viewer yet for a machine to sense, so a `visitor` stands in.

pub(super) mod bake;
mod body;
mod clock;
mod command;
mod group;
mod recorder;
pub(super) mod script;
mod simulation;
mod visitor;
