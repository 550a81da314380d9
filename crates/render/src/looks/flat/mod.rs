//! What the flat-shaded looks share: polygons of one colour each, drawn by the painter's algorithm.

pub(super) mod facets;
pub(super) mod native;
pub(super) mod paint_list;
pub(super) mod painter;
