//! What occlusion culling has left of a pass's large point clouds.

use std::ops::Range;

use rastrum_raster::points::PointCuller;

/// The points of a pass's large clouds that may show. Its memory is reused from pass to pass.
#[derive(Default)]
pub(super) struct VisiblePoints {
    pub culler: PointCuller,
    /// Indices into their clouds' vertices.
    pub points: Vec<u32>,
    /// In drawing order.
    pub clusters: Vec<PointCluster>,
}

/// Up to 64 points of one instance of a cloud.
pub(super) struct PointCluster {
    /// An index into the draw list.
    pub draw: usize,
    /// An index into the draw list's instances.
    pub instance: usize,
    /// Indices into [`VisiblePoints::points`].
    pub points: Range<usize>,
}

impl VisiblePoints {
    pub fn clear(&mut self) {
        self.points.clear();
        self.clusters.clear();
    }

    /// The clusters of the draw with this index.
    pub fn clusters_of(&self, draw: usize) -> &[PointCluster] {
        let from_draw = &self.clusters[self.clusters.partition_point(|cluster| cluster.draw < draw)..];
        &from_draw[..from_draw.partition_point(|cluster| cluster.draw == draw)]
    }
}
