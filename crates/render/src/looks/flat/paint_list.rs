//! What a flat look hands to the painter.

use glam::Vec3;

/// What a polygon is filled with.
#[derive(Clone, Copy)]
pub(crate) struct Paint {
    pub color: [u8; 3],
    /// Whether every other pixel is left out: the screen-door transparency that stood for glass.
    pub is_stippled: bool,
}

/// Polygons in the order in which they are painted.
pub(crate) trait PaintList: Sync {
    fn len(&self) -> usize;

    /// Hands `paint` the points, lines and triangles of one polygon, in clip space. For a native picture it may also
    /// hand over whole convex polygons.
    fn for_each_primitive(&self, polygon: usize, paint: impl FnMut(&[Vec3], Paint));
}
