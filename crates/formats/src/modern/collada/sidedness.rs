//! Deciding whether the backs of a file's faces must be culled.
//!
//! Collada itself does not say, and meshes from CAD are often wound both ways, so backs are drawn as a rule. But
//! SketchUp can export each side of a face as a polygon with its own material, and the two would fight for every pixel.

use std::collections::HashSet;

use rastrum_scene::{Mesh, Scene};

use super::document::Document;

pub(super) fn needs_culling<'a>(document: &'a Document<'a>, scene: &Scene) -> bool {
    document.is_written_by("sketchup") && scene.meshes.iter().any(|mesh| is_back_to_back(mesh))
}

/// Whether most triangles of `mesh` share their corners with another.
fn is_back_to_back(mesh: &Mesh) -> bool {
    let mut places = HashSet::new();
    let mut triangle_count = 0;
    for polygon in mesh.polygons.iter() {
        let &[a, b, c] = polygon.corners else { continue };
        let mut place = [a, b, c].map(|vertex| mesh.positions[vertex as usize].to_array().map(f32::to_bits));
        place.sort_unstable();
        places.insert(place);
        triangle_count += 1;
    }
    4 * places.len() < 3 * triangle_count
}
