//! Triangle set-up, traversal and the depth test.

pub(crate) mod binned;
pub(crate) mod depth_test;
pub(crate) mod setup;
pub(crate) mod stamps;
pub(crate) mod traversal;

pub use binned::{BinnedPacket, Triangle};
pub use depth_test::DEPTH_TAG;
pub use stamps::{Run, Stamp, StampWriter, Stamps};
pub use traversal::Visits;
