//! Primitive assembly, culling and binning.

pub(crate) mod assembly;
pub(crate) mod bins;
pub(crate) mod clip;
pub(crate) mod cluster;

pub use bins::Bins;
pub use clip::clip_polygon;
pub use cluster::{CLUSTER_VERTICES, IndexPacket, ScreenCluster, Topology, VaryingRow};
