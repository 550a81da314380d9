//! Reading a PLY file's vertices, which may be the Gaussian splats that INRIA's trainer and its successors write.

use glam::{DVec3, Quat, Vec2, Vec3, Vec4};
use rastrum_scene::{Bounds, Splat};

use super::body::Body;
use super::color::{ColorProperties, brightest};
use super::header::Element;
use super::table::{Stretch, Table};
use crate::base::error::Error;
use crate::model::indexed::{IndexedMesh, flipped_uv, splat_rotation};
use crate::model::origin::local_origin;
use crate::parallel;

/// The names that different programs give to the same properties.
const UV_NAMES: [[&str; 2]; 4] = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

/// How many colours a thread normalises at a time.
const COLORS_PER_JOB: usize = 1 << 16;

/// Gives `mesh` its vertices. They are taken for splats only if the file `is_cloud`, with no polygons.
pub(super) fn read(
    element: &Element,
    is_cloud: bool,
    threads: usize,
    body: &mut Body,
    mesh: &mut IndexedMesh,
) -> Result<(), Error> {
    let properties =
        VertexProperties::find(element, is_cloud).ok_or_else(|| body.fault("the vertices have no x, y and z"))?;
    let read_table = |table: &Table| properties.read_table(table, element.count, threads);
    let vertices = match element.scalars_from(0).and_then(|columns| body.read_table(columns, element.count, read_table))
    {
        Some(vertices) => vertices,
        None => properties.read_records(element, body)?,
    };
    let IndexedMesh { positions, origin, normals, uvs, mut colors, splats, .. } = vertices;

    if let Some(color) = properties.color {
        let brightest_of_each =
            parallel::map(threads, colors.chunks(COLORS_PER_JOB).collect(), |colors| brightest(colors.iter()));
        let brightest = brightest(brightest_of_each.iter());
        let jobs = colors.chunks_mut(COLORS_PER_JOB).collect();
        parallel::map(threads, jobs, |colors| color.normalize(colors.iter_mut(), brightest));
    }
    *mesh = IndexedMesh { positions, origin, normals, uvs, colors, splats, ..std::mem::take(mesh) };
    Ok(())
}

/// Where a vertex's record has each attribute.
struct VertexProperties<'a> {
    position: [usize; 3],
    normal: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
    color: Option<ColorProperties<'a>>,
    splat: Option<SplatProperties>,
}

/// A run of a mesh's vertices, to be filled. An attribute that they lack is empty.
struct Vertices<'a> {
    positions: &'a mut [Vec3],
    normals: &'a mut [Vec3],
    uvs: &'a mut [Vec2],
    colors: &'a mut [Vec4],
    splats: &'a mut [Splat],
}

impl<'a> VertexProperties<'a> {
    fn find(element: &'a Element, is_cloud: bool) -> Option<Self> {
        let splat = SplatProperties::find(element).filter(|_| is_cloud);
        Some(Self {
            position: element.find_scalars(["x", "y", "z"])?,
            // Splats have normals, but they are all zero.
            normal: element.find_scalars(["nx", "ny", "nz"]).filter(|_| splat.is_none()),
            uv: UV_NAMES.into_iter().find_map(|names| element.find_scalars(names)),
            color: ColorProperties::find(element),
            splat,
        })
    }

    fn all(&self) -> Vec<usize> {
        let mut all = self.position.to_vec();
        all.extend(self.normal.iter().flatten());
        all.extend(self.uv.iter().flatten());
        all.extend(self.color.iter().flat_map(|color| color.rgb.into_iter().chain(color.alpha)));
        all.extend(self.splat.iter().flat_map(SplatProperties::all));
        all
    }

    /// Reads the vertices one by one, whatever their records are like.
    fn read_records(&self, element: &Element, body: &mut Body) -> Result<IndexedMesh, Error> {
        let mut mesh = IndexedMesh::default();
        let mut points = Vec::new();
        body.read_properties(element, &self.all(), |record| {
            let vertex = points.len();
            self.resize(&mut mesh, vertex + 1);
            points.push(self.read_vertex(|property| record[property][0], &mut Vertices::of(&mut mesh), vertex));
            Ok(())
        })?;
        mesh.set_points(&points);
        Ok(mesh)
    }

    /// Reads `count` vertices on all threads, straight into their places.
    fn read_table(&self, table: &Table, count: usize, threads: usize) -> Option<IndexedMesh> {
        let mut mesh = IndexedMesh::default();
        self.resize(&mut mesh, count);
        let wanted = self.all();
        let boxes = parallel::map(threads, jobs(table, &mut mesh), |(stretch, mut vertices)| {
            let mut bounds = Bounds { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
            table.read(stretch, &wanted, |vertex, row| {
                let point = self.read_vertex(|column| row[column], &mut vertices, vertex);
                if point.is_finite() {
                    bounds = bounds.union(Bounds { min: point, max: point });
                }
            })?;
            Some(bounds)
        });
        let boxes: Vec<Bounds> = boxes.into_iter().collect::<Option<_>>()?;

        // Reading a far model's positions twice saves keeping every model's in `f64`.
        let origin = local_origin(boxes.into_iter().filter(|bounds| bounds.min.is_finite()).reduce(Bounds::union));
        if origin != DVec3::ZERO {
            parallel::map(threads, jobs(table, &mut mesh), |(stretch, vertices)| {
                table.read(stretch, &self.position, |vertex, row| {
                    vertices.positions[vertex] = (vector(self.position, |column| row[column]) - origin).as_vec3();
                })
            });
        }
        Some(IndexedMesh { origin, ..mesh })
    }

    /// Makes room in `mesh` for `count` vertices with these attributes.
    #[inline]
    fn resize(&self, mesh: &mut IndexedMesh, count: usize) {
        let length = |is_present: bool| if is_present { count } else { 0 };
        let no_splat = Splat { rotation: Quat::IDENTITY, scale: Vec3::ZERO, opacity: 0.0 };
        mesh.positions.resize(count, Vec3::ZERO);
        mesh.normals.resize(length(self.normal.is_some()), Vec3::ZERO);
        mesh.uvs.resize(length(self.uv.is_some()), Vec2::ZERO);
        mesh.colors.resize(length(self.color.is_some()), Vec4::ZERO);
        mesh.splats.resize(length(self.splat.is_some()), no_splat);
    }

    /// Sets one of `vertices` from the `value` of each property, and returns its position before that was rounded.
    #[inline(always)]
    fn read_vertex(&self, value: impl Fn(usize) -> f64 + Copy, vertices: &mut Vertices, vertex: usize) -> DVec3 {
        let point = vector(self.position, value);
        vertices.positions[vertex] = point.as_vec3();
        if let Some(normal) = self.normal {
            vertices.normals[vertex] = vector(normal, value).as_vec3();
        }
        if let Some([u, v]) = self.uv {
            vertices.uvs[vertex] = flipped_uv(value(u), value(v));
        }
        if let Some(color) = &self.color {
            vertices.colors[vertex] = color.read(value);
        }
        if let Some(splat) = &self.splat {
            vertices.splats[vertex] = splat.read(value);
        }
        point
    }
}

impl<'a> Vertices<'a> {
    fn of(mesh: &'a mut IndexedMesh) -> Self {
        let IndexedMesh { positions, normals, uvs, colors, splats, .. } = mesh;
        Self { positions, normals, uvs, colors, splats }
    }

    /// Takes the first `count` vertices.
    fn split_off(&mut self, count: usize) -> Self {
        Self {
            positions: self.positions.split_off_mut(..count).unwrap_or_default(),
            normals: self.normals.split_off_mut(..count).unwrap_or_default(),
            uvs: self.uvs.split_off_mut(..count).unwrap_or_default(),
            colors: self.colors.split_off_mut(..count).unwrap_or_default(),
            splats: self.splats.split_off_mut(..count).unwrap_or_default(),
        }
    }
}

/// Each stretch of `table`, with its vertices in `mesh`.
fn jobs<'a>(table: &'a Table, mesh: &'a mut IndexedMesh) -> Vec<(Stretch<'a>, Vertices<'a>)> {
    let mut vertices = Vertices::of(mesh);
    table.stretches.iter().map(|&stretch| (stretch, vertices.split_off(stretch.row_count))).collect()
}

#[inline(always)]
fn vector([x, y, z]: [usize; 3], value: impl Fn(usize) -> f64) -> DVec3 {
    DVec3::new(value(x), value(y), value(z))
}

/// Where a vertex's record has the shape of its splat.
struct SplatProperties {
    rotation: [usize; 4],
    /// Natural logarithms. The flat splats of 2D Gaussian splatting lack the third.
    scale: [Option<usize>; 3],
    /// A logit.
    opacity: Option<usize>,
}

impl SplatProperties {
    fn find(element: &Element) -> Option<Self> {
        let rotation = element.find_scalars(["rot_0", "rot_1", "rot_2", "rot_3"])?;
        let [x, y] = element.find_scalars(["scale_0", "scale_1"])?;
        let scale = [Some(x), Some(y), element.find_scalar("scale_2")];
        Some(Self { rotation, scale, opacity: element.find_scalar("opacity") })
    }

    fn all(&self) -> impl Iterator<Item = usize> {
        self.rotation.into_iter().chain(self.scale.into_iter().flatten()).chain(self.opacity)
    }

    fn read(&self, value: impl Fn(usize) -> f64) -> Splat {
        let value = |property: usize| value(property) as f32;
        let deviation = |property: Option<usize>| property.map_or(0.0, |property| libm::expf(value(property)));
        Splat {
            rotation: splat_rotation(self.rotation.map(value)),
            scale: Vec3::from(self.scale.map(deviation)),
            opacity: self.opacity.map_or(1.0, |logit| 1.0 / (1.0 + libm::expf(-value(logit)))),
        }
    }
}
