//! The looks: one folder for each engine, which holds all that is known of how that engine drew.

mod flat;
mod flythrough;
mod interface;
mod irobot;
pub(crate) mod jaguar;
mod modern;
pub(crate) mod pyrender;
mod spotlight;
pub(crate) mod table;
mod voodoo;
