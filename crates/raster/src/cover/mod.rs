//! Coverage within a tile: triangle set-up, traversal, the depth test, and the stamps that record their result.

pub(crate) mod binned;
pub(crate) mod depth_test;
pub(crate) mod edges;
pub(crate) mod micro_samples;
pub(crate) mod planes;
pub(crate) mod stamps;
pub(crate) mod traversal;

pub use binned::{BinnedPacket, Triangle};
pub use depth_test::{DEPTH_TAG, SampleBuffer};
pub use stamps::{Run, Stamp, StampWriter, Stamps};
pub use traversal::Visits;
