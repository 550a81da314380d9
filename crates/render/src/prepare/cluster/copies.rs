//! Splitting a mesh's vertices.

use rastrum_scene::Mesh;

/// The vertices of `mesh`, followed by a copy of each of `originals`, as a mesh with no polygons.
pub(super) fn with_vertex_copies(mesh: &Mesh, originals: &[u32]) -> Mesh {
    Mesh {
        positions: with_copies(&mesh.positions, originals),
        normals: with_copies(&mesh.normals, originals),
        uvs: with_copies(&mesh.uvs, originals),
        extra_uvs: mesh.extra_uvs.iter().map(|uvs| with_copies(uvs, originals)).collect(),
        tangents: with_copies(&mesh.tangents, originals),
        colors: with_copies(&mesh.colors, originals),
        ..Mesh::default()
    }
}

/// A vertex attribute, followed by its value at each of `originals`. An absent attribute stays absent.
fn with_copies<T: Copy>(attribute: &[T], originals: &[u32]) -> Vec<T> {
    let copies = originals.iter().filter_map(|&vertex| attribute.get(vertex as usize));
    attribute.iter().chain(copies).copied().collect()
}
