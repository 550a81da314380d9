//! Small tools that every stage uses.

pub(crate) mod memo;
pub(crate) mod radix;
pub(crate) mod sphere;
pub(crate) mod transcendental;
pub(crate) mod vector;
