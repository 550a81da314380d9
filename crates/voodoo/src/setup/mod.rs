//! Triangle set-up: from three vertices to a start value and two gradients for each parameter, and from those to the
//! iterated values at a block's pixels.
//!
//! Everything is linear in screen space, as on the board. Only a TMU divides by w.

pub(crate) mod batch;
pub(crate) mod planes;
pub(crate) mod vertex;
