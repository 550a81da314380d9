//! Vertex tangents for the meshes whose materials need them: the file's, or else MikkTSpace's, as glTF asks.

mod mikktspace;
mod surface;

use std::collections::HashMap;
use std::ops::Range;

use glam::Vec4;
use rastrum_scene::{Mesh, Polygon, Polygons, Triangulator};

use self::surface::Welder;
use crate::prepare::cluster::copies::with_vertex_copies;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::materials::MaterialLibrary;
use crate::prepare::tangent_source::TangentSource;

/// A mesh that has a tangent at every vertex of the faces that need one.
pub(super) struct Tangents {
    /// The source's vertices, and then copies of those whose corners have different tangents.
    pub mesh: Mesh,
    /// The source vertex of each copy.
    pub originals: Vec<u32>,
}

/// What the clusters of a mesh take as tangents.
pub(super) enum TangentSupply {
    /// No material needs any, the variant is faceted, or there are no texture coordinates to make them from.
    None,
    /// The mesh's own.
    File,
    Generated(Box<Tangents>),
}

impl TangentSupply {
    /// False if it is plain, even before `mesh` has normals, that its clusters take no tangents.
    pub fn may_be_needed(mesh: &Mesh, library: &MaterialLibrary, variant: MeshVariant) -> bool {
        !variant.is_faceted() && library.needs_tangents() && !(mesh.uvs.is_empty() && mesh.tangents.is_empty())
    }

    /// `mesh` is what `variant` has made of a mesh, so its faces have normals.
    pub fn of(mesh: &Mesh, library: &MaterialLibrary, variant: MeshVariant) -> Self {
        if !Self::may_be_needed(mesh, library, variant) {
            return Self::None;
        }
        let faces = mesh.polygons.iter().filter(|polygon| polygon.corners.len() > 2);
        let mut needy_faces = faces.filter(|face| library.tangent_source(face.material).is_some()).peekable();
        if needy_faces.peek().is_none() {
            Self::None
        } else if mesh.uvs.is_empty() || needy_faces.all(|face| has_tangents(mesh, face.corners)) {
            Self::File
        } else {
            Self::Generated(Box::new(generate(mesh, library)))
        }
    }
}

/// `tangent` with a direction of unit length and a w of 1 or -1, or zero if it has no direction.
pub(super) fn unit_tangent(tangent: Vec4) -> Vec4 {
    let handedness = if tangent.w < 0.0 { -1.0 } else { 1.0 };
    tangent.truncate().try_normalize().map_or(Vec4::ZERO, |direction| direction.extend(handedness))
}

fn has_tangents(mesh: &Mesh, vertices: &[u32]) -> bool {
    let is_usable = |tangent: &Vec4| tangent.truncate().length_squared().is_normal();
    vertices.iter().all(|&vertex| mesh.tangents.get(vertex as usize).is_some_and(is_usable))
}

/// Cuts the faces that lack tangents into triangles, in their places, and gives those tangents.
fn generate(mesh: &Mesh, library: &MaterialLibrary) -> Tangents {
    let source_of = |polygon: &Polygon| {
        let corners = polygon.corners;
        let is_finite = corners.iter().all(|&vertex| mesh.positions[vertex as usize].is_finite());
        let lacks_tangents = corners.len() > 2 && is_finite && !has_tangents(mesh, corners);
        library.tangent_source(polygon.material).filter(|_| lacks_tangents)
    };

    // The vertex at each corner of those triangles, and which runs of corners have which source.
    let mut corners: Vec<u32> = Vec::with_capacity(mesh.polygons.corners().len());
    let mut runs: Vec<(TangentSource, Range<usize>)> = Vec::new();
    let mut triangulator = Triangulator::default();
    for polygon in mesh.polygons.iter() {
        let Some(source) = source_of(&polygon) else { continue };
        let start = corners.len();
        let triangles = triangulator.triangulate(&mesh.positions, polygon.corners);
        corners.extend(triangles.as_flattened().iter().map(|&corner| polygon.corners[corner as usize]));
        match runs.last_mut() {
            Some((last, run)) if *last == source => run.end = corners.len(),
            _ => runs.push((source, start..corners.len())),
        }
    }

    let mut welder = Welder::new(mesh);
    let mut splitter = Splitter::new(mesh);
    runs.sort_by_key(|(source, _)| *source);
    for group in runs.chunk_by(|a, b| a.0 == b.0) {
        let indices = group.iter().flat_map(|(_, run)| run.clone());
        let surface = welder.weld(group[0].0, indices.clone().map(|index| corners[index]));
        for (index, tangent) in indices.zip(mikktspace::corner_tangents(&surface)) {
            corners[index] = splitter.vertex_with(corners[index], tangent);
        }
    }

    let mut polygons = Polygons::with_room_for_triangles(mesh.polygons.len());
    let mut triangles = corners.chunks(3);
    for polygon in mesh.polygons.iter() {
        if source_of(&polygon).is_none() {
            polygons.push(polygon.corners, polygon.material);
            continue;
        }
        for triangle in triangles.by_ref().take(polygon.corners.len() - 2) {
            polygons.push(triangle, polygon.material);
        }
    }
    let Splitter { tangents, originals, .. } = splitter;
    Tangents { mesh: Mesh { tangents, polygons, ..with_vertex_copies(mesh, &originals) }, originals }
}

/// Gives vertices the tangents of their corners, and copies those whose corners disagree.
struct Splitter {
    /// For the source's vertices and then the copies; zero where none is set yet.
    tangents: Vec<Vec4>,
    /// The source vertex of each copy.
    originals: Vec<u32>,
    /// The copy of a source vertex that has a tangent with these bits.
    copies: HashMap<(u32, [u32; 4]), u32>,
}

impl Splitter {
    fn new(mesh: &Mesh) -> Self {
        let mut tangents: Vec<Vec4> = mesh.tangents.iter().copied().map(unit_tangent).collect();
        tangents.resize(mesh.positions.len(), Vec4::ZERO);
        Self { tangents, originals: Vec::new(), copies: HashMap::new() }
    }

    /// `vertex` or a copy of it, whichever has `tangent`.
    fn vertex_with(&mut self, vertex: u32, tangent: Vec4) -> u32 {
        let present = &mut self.tangents[vertex as usize];
        if *present == Vec4::ZERO || *present == tangent {
            *present = tangent;
            return vertex;
        }
        *self.copies.entry((vertex, tangent.to_array().map(f32::to_bits))).or_insert_with(|| {
            self.originals.push(vertex);
            self.tangents.push(tangent);
            self.tangents.len() as u32 - 1
        })
    }
}

#[cfg(test)]
mod tests {
    use glam::{Affine2, Vec2, Vec3};
    use rastrum_scene::{Material, Pbr, Scene, TextureMap, TextureSlot};

    use super::*;

    /// Material 0 has `map` as its normal map, and material 1 has none.
    fn library(map: TextureMap) -> MaterialLibrary {
        let plain = Material { pbr: Some(Pbr::PLAIN), ..Material::default() };
        let mut bumpy = plain.clone();
        bumpy.maps[TextureSlot::Normal] = Some(map);
        MaterialLibrary::new(Scene { materials: vec![bumpy, plain], ..Scene::default() })
    }

    /// Two unit squares side by side that face +z. The image is upright on the left one, and mirrored on the right.
    fn butterfly(material: u32) -> Mesh {
        let points = [[-1.0, 0.0], [0.0, 0.0], [1.0, 0.0], [-1.0, 1.0], [0.0, 1.0], [1.0, 1.0]].map(Vec2::from);
        let mut mesh = Mesh {
            positions: points.map(|point| point.extend(0.0)).to_vec(),
            normals: vec![Vec3::Z; 6],
            uvs: points.map(|point| 1.0 - point.abs()).to_vec(),
            ..Mesh::default()
        };
        mesh.polygons.push(&[0, 1, 4, 3], material);
        mesh.polygons.push(&[1, 2, 5, 4], material);
        mesh
    }

    fn assert_corner_tangents(mesh: &Mesh, map: TextureMap, left: [f32; 4], right: [f32; 4]) {
        let TangentSupply::Generated(generated) = TangentSupply::of(mesh, &library(map), MeshVariant::Smooth) else {
            panic!("none made")
        };
        let Mesh { polygons, tangents, .. } = &generated.mesh;
        assert_eq!(polygons.corners().len(), 12);
        for (corner, &vertex) in polygons.corners().iter().enumerate() {
            let expected = Vec4::from(if corner < 6 { left } else { right });
            assert!(tangents[vertex as usize].abs_diff_eq(expected, 1e-6), "{corner}: {tangents:?}");
        }
        assert_eq!(generated.originals, [1, 4]);
    }

    #[test]
    fn the_bitangent_points_up_the_image_on_both_sides_of_a_mirror_seam() {
        assert_corner_tangents(&butterfly(0), TextureMap::new(0), [1.0, 0.0, 0.0, 1.0], [-1.0, 0.0, 0.0, -1.0]);
    }

    #[test]
    fn tangents_follow_the_coordinates_that_the_map_reads() {
        let mut mesh = butterfly(0);
        mesh.extra_uvs = vec![mesh.uvs.iter().map(|uv| -*uv).collect()];
        let second_set = TextureMap { uv_set: 1, ..TextureMap::new(0) };
        assert_corner_tangents(&mesh, second_set, [-1.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, -1.0]);

        let upside_down = TextureMap { transform: Affine2::from_scale(Vec2::new(2.0, -3.0)), ..TextureMap::new(0) };
        assert_corner_tangents(&mesh, upside_down, [1.0, 0.0, 0.0, -1.0], [-1.0, 0.0, 0.0, 1.0]);
    }

    #[test]
    fn nothing_is_generated_where_the_file_has_tangents_or_none_are_needed() {
        let supply = |mesh: Mesh| TangentSupply::of(&mesh, &library(TextureMap::new(0)), MeshVariant::Smooth);
        assert!(matches!(supply(butterfly(1)), TangentSupply::None));
        assert!(matches!(supply(Mesh { uvs: Vec::new(), ..butterfly(0) }), TangentSupply::None));
        assert!(matches!(supply(Mesh { tangents: vec![Vec4::ONE; 6], ..butterfly(0) }), TangentSupply::File));
    }

    #[test]
    fn faces_without_area_in_the_image_still_get_a_frame() {
        for uv in [Vec2::ZERO, Vec2::NAN, Vec2::INFINITY] {
            let mesh = generate(&Mesh { uvs: vec![uv; 6], ..butterfly(0) }, &library(TextureMap::new(0))).mesh;
            let is_frame = |tangent: &Vec4| tangent.truncate().is_normalized() && tangent.z == 0.0;
            assert!(mesh.tangents.iter().all(is_frame), "{:?}", mesh.tangents);
        }
    }
}
