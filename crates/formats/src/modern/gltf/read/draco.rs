//! Decoding a primitive that Draco has compressed (`KHR_draco_mesh_compression`).
//!
//! One stream holds the primitive's triangles and most of its attributes; morph targets stay in plain accessors. The
//! counts in the stream are taken over those in the accessors, since encoders split vertices and drop degenerate
//! triangles, and not every exporter corrects its accessors afterwards.

use std::fmt::Display;

use draco_core::{DataType, DecodeLimits, DecoderBuffer, ErrorKind, MeshDecoder, PointAttribute};

use super::accessor::BYTES_PER_NUMBER;
use super::data::{Data, catch_decoder_panic};
use crate::base::error::Error;
use crate::modern::gltf::constants::component_type;
use crate::modern::gltf::schema::{Accessor, DracoPrimitive};

/// About what a triangle takes while it is decoded: its corner tables, and its share of the vertices.
const PEAK_BYTES_PER_TRIANGLE: u64 = 128;
/// What the three indices of a triangle, or the three coordinates of a point, are charged.
const BYTES_PER_TRIPLE: usize = 3 * BYTES_PER_NUMBER;

/// A decoded mesh or point cloud.
pub(super) struct Geometry<'a> {
    data: &'a Data<'a>,
    extension: &'a DracoPrimitive,
    mesh: draco_core::Mesh,
}

impl<'a> Geometry<'a> {
    pub fn decode(data: &'a Data<'a>, extension: &'a DracoPrimitive) -> Result<Self, Error> {
        let stream = data.view(extension.buffer_view)?.bytes;
        // Any number of primitives may name one stream.
        data.charge(stream.len())?;
        // A constant attribute of any length takes a few bytes, so the stream's own size bounds nothing.
        let budget = data.remaining_budget();
        let limits = DecodeLimits::default()
            .with_max_faces(budget / PEAK_BYTES_PER_TRIANGLE)
            .with_max_points(budget / BYTES_PER_TRIPLE as u64)
            .with_max_decoded_bytes(budget / (BYTES_PER_NUMBER / size_of::<f32>()) as u64);

        let mut mesh = draco_core::Mesh::new();
        let mut buffer = DecoderBuffer::new(stream).with_limits(limits);
        match catch_decoder_panic(|| MeshDecoder::new().decode(&mut buffer, &mut mesh)) {
            Ok(Ok(())) => {}
            Ok(Err(error)) if error.kind() == ErrorKind::LimitExceeded => {
                return Err(data.unpacks_too_far(extension.buffer_view));
            }
            Ok(Err(error)) => return Err(fault(data, extension, error.message())),
            Err(cause) => return Err(fault(data, extension, cause)),
        }

        data.charge(mesh.num_faces().saturating_mul(BYTES_PER_TRIPLE))?;
        for number in 0..mesh.num_attributes() {
            data.charge(mesh.attribute(number).buffer().data_size())?;
        }
        Ok(Self { data, extension, mesh })
    }

    /// Three vertex indices for each triangle. A point cloud has none.
    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().as_flattened().iter().map(|point| point.0).collect()
    }

    /// The attribute called `name` as `N` floats for each vertex, or `None` if the stream does not hold it. Three
    /// components may be read as four, with an alpha of 1. `accessor` is the index of the accessor that describes it.
    pub fn floats<const N: usize>(&self, name: &str, accessor: usize) -> Result<Option<Vec<[f32; N]>>, Error> {
        let Self { data, extension, mesh } = self;
        let Some(&id) = extension.attributes.get(name) else { return Ok(None) };
        let accessor = data.item(&data.document.accessors, accessor, "accessor")?;
        let Some(attribute) = id.try_into().ok().and_then(|id| mesh.attribute_by_unique_id(id)) else {
            return Err(fault(data, extension, format_args!("it has no attribute {id}, which should be {name}")));
        };
        let width = usize::from(attribute.num_components());
        if width != N && (width, N) != (3, 4) {
            return Err(fault(data, extension, format_args!("its {name} has {width} components")));
        }

        data.charge(mesh.num_points().saturating_mul(N * BYTES_PER_NUMBER))?;
        let mut numbers = attribute.read_f32s(mesh.num_points(), width);
        if let Some(full_scale) = full_scale(attribute, accessor) {
            for number in &mut numbers {
                *number = (*number / full_scale).max(-1.0);
            }
        }
        let padded = |element: &[f32]| std::array::from_fn(|at| element.get(at).copied().unwrap_or(1.0));
        Ok(Some(numbers.chunks_exact(width).map(padded).collect()))
    }
}

/// If the attribute holds normalised integers, the one that stands for 1.
fn full_scale(attribute: &PointAttribute, accessor: &Accessor) -> Option<f32> {
    // An accessor of floats cannot say so, which leaves it to the stream.
    let is_normalized =
        if accessor.component_type == component_type::FLOAT { attribute.normalized() } else { accessor.normalized };
    match attribute.data_type() {
        _ if !is_normalized => None,
        DataType::Int8 => Some(i8::MAX.into()),
        DataType::Uint8 => Some(u8::MAX.into()),
        DataType::Int16 => Some(i16::MAX.into()),
        DataType::Uint16 => Some(u16::MAX.into()),
        _ => None,
    }
}

fn fault(data: &Data, extension: &DracoPrimitive, cause: impl Display) -> Error {
    data.fault(format_args!("the Draco data in buffer view {} cannot be decoded: {cause}", extension.buffer_view))
}
