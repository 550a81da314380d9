//! The first phase of a frame: clipping, primitive assembly, culling, and binning into tiles.

pub(crate) mod assembly;
pub(crate) mod bins;
pub(crate) mod clip;
pub(crate) mod cluster;
pub(crate) mod indices;
pub(crate) mod micro;
pub(crate) mod packet;
pub(crate) mod piece_index;
pub(crate) mod tile_lists;

pub use bins::Bins;
pub use clip::clip_polygon;
pub use cluster::{CLUSTER_VERTICES, ScreenCluster, VaryingRow};
pub use indices::{IndexPacket, Topology};
