//! Vertex normals for meshes whose files have none.

mod measure;
mod sites;
mod smooth;
mod splits;

use std::borrow::Cow;

use glam::Vec3;
use rastrum_pool::ThreadPool;

use self::sites::{Bands, Sites};
use self::smooth::{Band, Surface};
use self::splits::Splits;
pub use self::splits::VertexNormal;
use super::mesh::{Mesh, Smoothing};
use super::polygons::Polygons;

/// What a mesh needs to have a normal at every vertex of a face. It is the same for any number of threads.
#[derive(Debug, PartialEq)]
pub struct Normals {
    /// One for each of the mesh's vertices. It may be zero if no face has the vertex.
    pub of_vertices: Vec<Vec3>,
    /// The vertices that need further normals, once for each. These copies are numbered on from the mesh's own.
    pub copies: Vec<VertexNormal>,
    /// The mesh's polygons with those copies at some corners; `None` if there are no copies.
    pub polygons: Option<Polygons>,
}

impl Mesh {
    /// Whether `vertex` has a usable normal of its own, so that none is generated for it.
    pub fn has_normal(&self, vertex: u32) -> bool {
        has_normal(&self.normals, vertex)
    }

    /// The file's normals where it has them, and elsewhere those of the mesh's [`Smoothing`]. `None` if it lacks none.
    pub fn completed_normals(&self, pool: &ThreadPool) -> Option<Normals> {
        let has_normal = |vertex: u32| self.has_normal(vertex);
        let mut faces = self.polygons.iter().map(|polygon| polygon.corners).filter(|corners| corners.len() > 2);
        // The first two tests are the quicker.
        let is_complete = self.polygons.triangle_count() == 0
            || (0..self.positions.len() as u32).all(has_normal)
            || faces.all(|corners| corners.iter().copied().all(has_normal));
        (!is_complete).then(|| Normals::generate(self, &self.smoothing, &self.normals, pool))
    }

    /// The normal of each face's plane, whatever normals and smoothing the mesh has.
    pub fn faceted_normals(&self, pool: &ThreadPool) -> Normals {
        Normals::generate(self, &Smoothing::Flat, &[], pool)
    }

    /// This mesh with its [completed normals](Self::completed_normals), which are found on this thread.
    ///
    /// Polygons keep their order and vertices their indices. A vertex that needs several normals is copied to the end.
    pub fn with_normals(&self) -> Cow<'_, Mesh> {
        let Some(mut normals) = self.completed_normals(&ThreadPool::new(1)) else { return Cow::Borrowed(self) };
        if self.smoothing == Smoothing::Flat {
            normals.order_copies_by_use();
        }
        Cow::Owned(normals.applied_to(self))
    }
}

#[inline]
fn has_normal(normals: &[Vec3], vertex: u32) -> bool {
    normals.get(vertex as usize).is_some_and(|normal| normal.length_squared().is_normal())
}

impl Normals {
    /// The usable normals of `given`, and for the other vertices of `mesh` those of `smoothing`.
    fn generate(mesh: &Mesh, smoothing: &Smoothing, given: &[Vec3], pool: &ThreadPool) -> Self {
        let Mesh { positions, polygons, .. } = mesh;
        let sites = if *smoothing == Smoothing::Flat { Sites::default() } else { Sites::find(positions, pool) };
        let bands = Bands::new(polygons, positions.len(), &sites, pool);
        let surface = Surface { positions, polygons, smoothing, given, sites };

        let mut of_vertices = vec![Vec3::ZERO; positions.len()];
        let band_normals = of_vertices.chunks_mut(bands.width());
        let mut splits: Vec<Splits> = (0..band_normals.len()).map(|_| Splits::default()).collect();
        pool.for_each(band_normals.zip(&mut splits).enumerate(), |_, (band, (normals, splits))| {
            let first_site = band * bands.width();
            let sites = first_site..first_site + normals.len();
            *splits = Band::measure(&surface, sites, &bands.faces_of(band)).find_normals(normals);
        });
        drop(bands);

        surface.sites.spread(&mut of_vertices);
        for vertex in (0..given.len()).filter(|&vertex| has_normal(given, vertex as u32)) {
            of_vertices[vertex] = given[vertex];
        }
        Self::with_splits(of_vertices, splits, polygons)
    }

    /// Adds the normals on creases to those of the vertices that are on none.
    fn with_splits(mut of_vertices: Vec<Vec3>, splits: Vec<Splits>, polygons: &Polygons) -> Self {
        let mut copies = Vec::with_capacity(splits.iter().map(|band| band.copies.len()).sum());
        let mut corners = Cow::Borrowed(polygons.corners());
        for band in splits {
            for first in band.firsts {
                of_vertices[first.vertex as usize] = first.normal;
            }
            let first_copy = (of_vertices.len() + copies.len()) as u32;
            for moved in band.moved {
                corners.to_mut()[moved.corner as usize] = first_copy + moved.copy;
            }
            copies.extend(band.copies);
        }
        let polygons = (!copies.is_empty()).then(|| polygons.with_corners(corners.into_owned()));
        Self { of_vertices, copies, polygons }
    }

    /// Renumbers the copies in the order in which corners first use them, so that a face's are written together.
    fn order_copies_by_use(&mut self) {
        let Some(polygons) = &mut self.polygons else { return };
        let first_copy = self.of_vertices.len();
        let mut ordered = Vec::with_capacity(self.copies.len());
        let mut new_numbers = vec![None; self.copies.len()];
        let renumber = |&vertex: &u32| {
            let Some(copy) = (vertex as usize).checked_sub(first_copy) else { return vertex };
            *new_numbers[copy].get_or_insert_with(|| {
                ordered.push(self.copies[copy]);
                (first_copy + ordered.len() - 1) as u32
            })
        };
        *polygons = polygons.with_corners(polygons.corners().iter().map(renumber).collect());
        self.copies = ordered;
    }

    /// A copy of `mesh`, which these were made for, that has these normals.
    pub fn applied_to(self, mesh: &Mesh) -> Mesh {
        let Self { of_vertices: mut normals, copies, polygons } = self;
        normals.extend(copies.iter().map(|copy| copy.normal));
        let originals: Vec<u32> = copies.iter().map(|copy| copy.vertex).collect();
        Mesh {
            name: mesh.name.clone(),
            positions: with_copies(&mesh.positions, &originals),
            normals,
            uvs: with_copies(&mesh.uvs, &originals),
            extra_uvs: mesh.extra_uvs.iter().map(|uvs| with_copies(uvs, &originals)).collect(),
            tangents: with_copies(&mesh.tangents, &originals),
            colors: with_copies(&mesh.colors, &originals),
            polygons: polygons.unwrap_or_else(|| mesh.polygons.clone()),
            smoothing: mesh.smoothing.clone(),
            extensions: mesh.extensions.clone(),
        }
    }
}

/// A vertex attribute, followed by its value at each of `originals`. An absent attribute stays absent.
fn with_copies<T: Copy>(attribute: &[T], originals: &[u32]) -> Vec<T> {
    if attribute.is_empty() {
        return Vec::new();
    }
    let copies = originals.iter().map(|&vertex| attribute[vertex as usize]);
    attribute.iter().copied().chain(copies).collect()
}

#[cfg(test)]
mod tests {
    use std::f32::consts::PI;

    use glam::Vec2;

    use super::*;

    fn mesh(positions: Vec<Vec3>, polygons: &[&[u32]], smoothing: Smoothing) -> Mesh {
        let mut mesh = Mesh { positions, smoothing, ..Mesh::default() };
        for corners in polygons {
            mesh.polygons.push(corners, 0);
        }
        mesh
    }

    /// Two triangles on the edge from vertex 0 to 1. The first faces +z; the second is folded back by `degrees`.
    fn hinge(degrees: f32, smoothing: Smoothing) -> Mesh {
        let (sin, cos) = degrees.to_radians().sin_cos();
        mesh(vec![Vec3::ZERO, Vec3::Y, -Vec3::X, Vec3::new(cos, 0.0, -sin)], &[&[0, 1, 2], &[1, 0, 3]], smoothing)
    }

    fn vertex_count(mesh: Mesh) -> usize {
        mesh.with_normals().positions.len()
    }

    #[test]
    fn edges_sharper_than_forty_degrees_are_creases() {
        assert_eq!(vertex_count(hinge(39.0, Smoothing::KeepCreases)), 4);
        assert_eq!(vertex_count(hinge(41.0, Smoothing::KeepCreases)), 6);
    }

    #[test]
    fn groups_are_smoothed_where_they_share_a_bit() {
        assert_eq!(vertex_count(hinge(90.0, Smoothing::Groups(vec![3, 6]))), 4);
        assert_eq!(vertex_count(hinge(10.0, Smoothing::Groups(vec![1, 2]))), 6);
        assert_eq!(vertex_count(hinge(90.0, Smoothing::Groups(vec![0, 0]))), 6);
    }

    #[test]
    fn flat_faces_split_vertices_only_where_normals_differ() {
        assert_eq!(vertex_count(hinge(0.0, Smoothing::Flat)), 4);
        let source = Mesh { uvs: vec![Vec2::X, Vec2::Y, Vec2::ZERO, Vec2::ONE], ..hinge(10.0, Smoothing::Flat) };
        let shaded = source.with_normals();
        assert_eq!(shaded.polygons.corners(), [0, 1, 2, 4, 5, 3]);
        assert_eq!(shaded.uvs[4..], [Vec2::Y, Vec2::X]);
    }

    #[test]
    fn unwelded_faces_are_smoothed_at_any_scale() {
        let welded = hinge(30.0, Smoothing::KeepCreases);
        let halfway = Vec3::new(15f32.to_radians().sin(), 0.0, 15f32.to_radians().cos());
        for scale in [1e-30, 1.0, 1e30] {
            let positions = welded.polygons.corners().iter().map(|&i| welded.positions[i as usize] * scale).collect();
            let apart = mesh(positions, &[&[0, 1, 2], &[3, 4, 5]], Smoothing::KeepCreases);
            let normals = &apart.with_normals().normals;
            assert!(normals[0].abs_diff_eq(halfway, 1e-4) && normals[0] == normals[4], "{normals:?}");
        }
    }

    #[test]
    fn the_files_normals_stay_and_lines_get_none() {
        let mut source = mesh(vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z], &[&[0, 3], &[0, 1, 2]], Smoothing::Flat);
        source.normals = vec![Vec3::X * 2.0, Vec3::NAN, Vec3::ZERO, Vec3::ZERO];
        let shaded = source.with_normals();
        assert_eq!(shaded.normals, [Vec3::X * 2.0, Vec3::Z, Vec3::Z, Vec3::ZERO]);
        assert!(matches!(shaded.with_normals(), Cow::Borrowed(_)));
    }

    #[test]
    fn a_vertex_may_be_shared_by_very_many_faces() {
        let count = 200_000;
        let rim = (0..count).map(|i| Vec2::from_angle(i as f32 / count as f32 * 2.0 * PI).extend(0.0));
        let mut cone = mesh(rim.chain([Vec3::Z]).collect(), &[], Smoothing::KeepCreases);
        for i in 0..count {
            cone.polygons.push(&[i, (i + 1) % count, count], 0);
        }
        assert!(cone.with_normals().normals.iter().all(|normal| normal.is_normalized() && normal.z > 0.6));
    }

    #[test]
    fn a_creased_roof_of_many_bands_has_its_planes_normals_on_any_number_of_threads() {
        // A ridge or a valley runs along every fourth column. Vertices are numbered out of order.
        const SIDE: u32 = 200;
        let number = |x: u32, y: u32| (y * SIDE + x) * 7919 % (SIDE * SIDE);
        let mut roof = mesh(vec![Vec3::ZERO; (SIDE * SIDE) as usize], &[], Smoothing::KeepCreases);
        for (x, y) in (0..SIDE * SIDE).map(|index| (index % SIDE, index / SIDE)) {
            roof.positions[number(x, y) as usize] = Vec3::new(x as f32, y as f32, (x % 8).abs_diff(4) as f32);
            if x > 0 && y > 0 {
                roof.polygons.push(&[number(x - 1, y - 1), number(x, y - 1), number(x, y), number(x - 1, y)], 0);
            }
        }
        let normals = roof.completed_normals(&ThreadPool::new(3)).unwrap();
        assert_eq!(Some(&normals), roof.completed_normals(&ThreadPool::new(1)).as_ref());
        let shaded = normals.applied_to(&roof);
        for (polygon, source) in shaded.polygons.iter().zip(roof.polygons.iter()) {
            let plane = crate::polygon_normal(&roof.positions, source.corners);
            for (&vertex, &original) in polygon.corners.iter().zip(source.corners) {
                assert_eq!(shaded.positions[vertex as usize], roof.positions[original as usize]);
                assert!(shaded.normals[vertex as usize].abs_diff_eq(plane, 1e-6));
            }
        }
        // Each of the 49 inner creases doubles its column.
        assert_eq!(shaded.positions.len() as u32, SIDE * SIDE + 49 * SIDE);
    }
}
