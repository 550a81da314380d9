//! Joining the primitives of a glTF mesh into one mesh.
//!
//! Primitives may have different attributes. An attribute that any has is given to all, with a neutral value.

use std::ops::Range;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use rastrum_scene::{Asset, Influences, Mesh, MorphTarget, Smoothing, linear_to_srgb};

use super::data::Data;
use super::{accessor, draco};
use crate::base::error::Error;
use crate::modern::gltf::constants::mode;
use crate::modern::gltf::schema::{self, Attributes, Primitive, text};

/// A mesh, with the per-vertex data by which it can be morphed and skinned. Every node that holds the mesh shares them.
pub(super) struct JoinedMesh {
    pub mesh: Asset<Mesh>,
    pub targets: Arc<[MorphTarget]>,
    pub influences: Arc<[Influences]>,
    /// The polygons of each of the [`drawn_primitives`].
    pub polygon_ranges: Vec<Range<usize>>,
}

/// The primitives that have positions.
pub(super) fn drawn_primitives(source: &schema::Mesh) -> impl Iterator<Item = &Primitive> {
    source.primitives.iter().filter(|primitive| primitive.attributes.contains_key("POSITION"))
}

pub(super) fn read(data: &Data, source: &schema::Mesh) -> Result<JoinedMesh, Error> {
    let mut polygon_ranges = Vec::new();
    let mut builder = Builder::default();
    let mut previous: Option<&Primitive> = None;
    let mut first_vertex = 0;
    for primitive in drawn_primitives(source) {
        let compressed = primitive.extensions.draco.as_ref();
        let decoded = compressed.map(|extension| draco::Geometry::decode(data, extension)).transpose()?;
        // Plain primitives that differ only in indices and material share their vertices.
        let shares_vertices = decoded.is_none()
            && previous.is_some_and(|previous| {
                previous.attributes == primitive.attributes && previous.targets == primitive.targets
            });
        if !shares_vertices {
            first_vertex = builder.mesh.positions.len() as u32;
            builder.add_vertices(data, primitive, decoded.as_ref())?;
        }
        let first_polygon = builder.mesh.polygons.len();
        builder.add_polygons(data, primitive, decoded.as_ref(), first_vertex)?;
        polygon_ranges.push(first_polygon..builder.mesh.polygons.len());
        previous = decoded.is_none().then_some(primitive);
    }

    let Builder { mut mesh, mut targets, influences } = builder;
    mesh.name = source.name.clone();
    // The specification has no place for these names, but notes that most programs keep them here.
    for (number, target) in targets.iter_mut().enumerate() {
        target.name = text(&source.extras["targetNames"][number]).to_owned();
    }
    // glTF asks for flat shading where normals are absent.
    mesh.smoothing = Smoothing::Flat;
    let count = mesh.positions.len();
    pad_unless_empty(&mut mesh.normals, count, Vec3::ZERO);
    pad_unless_empty(&mut mesh.uvs, count, Vec2::ZERO);
    data.charge(mesh.extra_uvs.iter().map(|uvs| (count - uvs.len()) * size_of::<Vec2>()).sum())?;
    for uvs in &mut mesh.extra_uvs {
        uvs.resize(count, Vec2::ZERO);
    }
    pad_unless_empty(&mut mesh.tangents, count, Vec4::ZERO);
    pad_unless_empty(&mut mesh.colors, count, Vec4::ONE);
    Ok(JoinedMesh { mesh: mesh.into(), targets: targets.into(), influences: influences.into(), polygon_ranges })
}

fn pad_unless_empty<T: Clone>(values: &mut Vec<T>, count: usize, neutral: T) {
    if !values.is_empty() {
        values.resize(count, neutral);
    }
}

#[derive(Default)]
struct Builder {
    mesh: Mesh,
    targets: Vec<MorphTarget>,
    influences: Vec<Influences>,
}

impl Builder {
    fn add_vertices(
        &mut self,
        data: &Data,
        primitive: &Primitive,
        decoded: Option<&draco::Geometry>,
    ) -> Result<(), Error> {
        let attributes = &primitive.attributes;
        let mesh = &mut self.mesh;
        let positions = attribute::<3>(data, decoded, "POSITION", attributes["POSITION"])?;
        let range = VertexRange { data, decoded, first: mesh.positions.len(), count: positions.len() };
        mesh.positions.extend(positions.into_iter().map(Vec3::from));
        range.copy::<Vec3, 3>(attributes, "NORMAL", &mut mesh.normals)?;
        range.copy::<Vec2, 2>(attributes, "TEXCOORD_0", &mut mesh.uvs)?;
        for set in 1.. {
            let name = format!("TEXCOORD_{set}");
            if !attributes.contains_key(&name) {
                break;
            }
            if mesh.extra_uvs.len() < set {
                mesh.extra_uvs.push(Vec::new());
            }
            range.copy::<Vec2, 2>(attributes, &name, &mut mesh.extra_uvs[set - 1])?;
        }
        range.copy::<Vec4, 4>(attributes, "TANGENT", &mut mesh.tangents)?;
        if let Some(colors) = range.read(attributes, "COLOR_0")? {
            let to_srgb =
                |[red, green, blue, alpha]: [f32; 4]| linear_to_srgb(Vec3::new(red, green, blue)).extend(alpha);
            range.append(&mut mesh.colors, Vec4::ONE, colors.into_iter().map(to_srgb))?;
        }
        // Draco holds no morph targets.
        self.add_morph_targets(&VertexRange { decoded: None, ..range }, &primitive.targets)?;
        self.add_influences(&range, attributes)
    }

    fn add_morph_targets(&mut self, range: &VertexRange, targets: &[Attributes]) -> Result<(), Error> {
        if self.targets.len() < targets.len() {
            self.targets.resize_with(targets.len(), MorphTarget::default);
        }
        for (target, attributes) in self.targets.iter_mut().zip(targets) {
            range.copy::<Vec3, 3>(attributes, "POSITION", &mut target.positions)?;
            range.copy::<Vec3, 3>(attributes, "NORMAL", &mut target.normals)?;
        }
        Ok(())
    }

    /// Reads each numbered set of four joints and weights, until one is missing.
    fn add_influences(&mut self, range: &VertexRange, attributes: &Attributes) -> Result<(), Error> {
        for set in 0.. {
            let joints = range.read::<4>(attributes, &format!("JOINTS_{set}"))?;
            let weights = range.read::<4>(attributes, &format!("WEIGHTS_{set}"))?;
            let (Some(joints), Some(weights)) = (joints, weights) else { break };
            if self.influences.len() == set {
                self.influences.push(Influences::new());
            }
            let vertices = joints.iter().zip(weights);
            let influences =
                vertices.map(|(joints, weights)| std::array::from_fn(|at| (joints[at] as u16, weights[at])));
            range.append(&mut self.influences[set], Default::default(), influences)?;
        }
        Ok(())
    }

    /// The primitive's vertices are those from `first_vertex` to the end of the mesh.
    fn add_polygons(
        &mut self,
        data: &Data,
        primitive: &Primitive,
        decoded: Option<&draco::Geometry>,
        first_vertex: u32,
    ) -> Result<(), Error> {
        let vertex_count = self.mesh.positions.len() as u32 - first_vertex;
        let Topology { mode, mut indices } = Topology::read(data, primitive, decoded, vertex_count)?;
        for index in &mut indices {
            *index += first_vertex;
        }
        let materials = &data.document.materials;
        let material = match primitive.material {
            Some(index) => data.item(materials, index, "material").map(|_| index)?,
            // The default material follows the document's own.
            None => materials.len(),
        };

        let mut push = |corners: &[u32]| self.mesh.polygons.push(corners, material as u32);
        match mode {
            mode::POINTS => indices.chunks_exact(1).for_each(push),
            mode::LINES => indices.chunks_exact(2).for_each(push),
            mode::LINE_LOOP => {
                indices.extend(indices.first().copied());
                indices.windows(2).for_each(push);
            }
            mode::LINE_STRIP => indices.windows(2).for_each(push),
            mode::TRIANGLES => indices.chunks_exact(3).for_each(push),
            mode::TRIANGLE_STRIP => {
                for (number, &[a, b, c]) in indices.array_windows().enumerate() {
                    // Every other triangle of a strip is wound backwards.
                    push(&if number % 2 == 0 { [a, b, c] } else { [b, a, c] });
                }
            }
            mode::TRIANGLE_FAN => {
                for &[b, c] in indices.array_windows().skip(1) {
                    push(&[indices[0], b, c]);
                }
            }
            unknown => return Err(data.fault(format_args!("there is no primitive mode {unknown}"))),
        }
        Ok(())
    }
}

/// How the vertices of a primitive are joined.
struct Topology {
    mode: u32,
    indices: Vec<u32>,
}

impl Topology {
    /// The indices are checked against the primitive's `count` of vertices.
    fn read(data: &Data, primitive: &Primitive, decoded: Option<&draco::Geometry>, count: u32) -> Result<Self, Error> {
        let mode = primitive.mode.unwrap_or(mode::TRIANGLES);
        let topology = match (decoded.map(draco::Geometry::indices), primitive.indices) {
            // Draco holds only points and separate triangles, whatever it was given.
            (Some(indices), _) if indices.is_empty() || mode == mode::POINTS => {
                Self::in_order(data, mode::POINTS, count)?
            }
            (Some(indices), _) => Self { mode: mode::TRIANGLES, indices },
            (None, Some(index)) => Self { mode, indices: accessor::indices(data, index)? },
            (None, None) => Self::in_order(data, mode, count)?,
        };
        match topology.indices.iter().find(|&&index| index >= count) {
            Some(wrong) => Err(data.fault(format_args!("a primitive of {count} vertices has the index {wrong}"))),
            None => Ok(topology),
        }
    }

    fn in_order(data: &Data, mode: u32, count: u32) -> Result<Self, Error> {
        data.charge(count as usize * accessor::BYTES_PER_NUMBER)?;
        Ok(Self { mode, indices: (0..count).collect() })
    }
}

/// The values of the attribute called `name`: from the primitive's Draco stream if that holds it, or else from its
/// accessor, `index`.
fn attribute<const N: usize>(
    data: &Data,
    decoded: Option<&draco::Geometry>,
    name: &str,
    index: usize,
) -> Result<Vec<[f32; N]>, Error> {
    if let Some(decoded) = decoded
        && let Some(values) = decoded.floats(name, index)?
    {
        return Ok(values);
    }
    accessor::floats(data, index)
}

/// Where the vertices of one primitive go in the mesh.
struct VertexRange<'a> {
    data: &'a Data<'a>,
    /// The primitive's Draco stream, if it has one.
    decoded: Option<&'a draco::Geometry<'a>>,
    first: usize,
    count: usize,
}

impl VertexRange<'_> {
    /// The attribute called `name`, if there is one. It must have a value for each vertex.
    fn read<const N: usize>(&self, attributes: &Attributes, name: &str) -> Result<Option<Vec<[f32; N]>>, Error> {
        let Some(&index) = attributes.get(name) else { return Ok(None) };
        let values = attribute(self.data, self.decoded, name, index)?;
        if values.len() != self.count {
            let cause = format_args!("a primitive has {} positions, but {} of {name}", self.count, values.len());
            return Err(self.data.fault(cause));
        }
        Ok(Some(values))
    }

    /// Appends `values` to `list`, after `neutral` ones for any earlier primitives that lacked the attribute.
    fn append<T: Clone>(&self, list: &mut Vec<T>, neutral: T, values: impl Iterator<Item = T>) -> Result<(), Error> {
        self.data.charge((self.first - list.len()) * size_of::<T>())?;
        list.resize(self.first, neutral);
        list.extend(values);
        Ok(())
    }

    /// Appends the attribute called `name` to `list`, if there is one. Its neutral value is zero.
    fn copy<T, const N: usize>(&self, attributes: &Attributes, name: &str, list: &mut Vec<T>) -> Result<(), Error>
    where
        T: Clone + Default + From<[f32; N]>,
    {
        match self.read(attributes, name)? {
            Some(values) => self.append(list, T::default(), values.into_iter().map(T::from)),
            None => Ok(()),
        }
    }
}
