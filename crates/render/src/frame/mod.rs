//! What every pass is given: a snapshot to read, and a target to write.

pub(crate) mod buffers;
pub(crate) mod snapshot;
pub(crate) mod target;
