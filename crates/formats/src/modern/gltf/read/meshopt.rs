//! Decoding a buffer view that meshoptimizer has compressed.
//!
//! A codec unpacks the bytes, and then a filter may turn them into the numbers that accessors expect.
//! `KHR_meshopt_compression` is `EXT_meshopt_compression` with a second version of the vertex codec and a filter for
//! colours. Both are accepted under either name.

use meshoptimizer_rs::{Error, Limits, Workspace, codec};

use crate::base::error::quoted;
use crate::modern::gltf::schema::Meshopt;

type Codec = fn(usize, usize, &[u8], &mut Workspace) -> Result<Vec<u8>, Error>;
type Filter = fn(&mut [u8], usize, usize, &mut Workspace) -> Result<(), Error>;

/// The `count` times `byte_stride` bytes that `stream` holds, or why it does not. The caller bounds that size.
pub(super) fn decode(view: &Meshopt, stream: &[u8]) -> Result<Vec<u8>, String> {
    let codec: Codec = match view.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer,
        "TRIANGLES" => codec::decode_index_buffer,
        "INDICES" => codec::decode_index_sequence,
        unknown => return Err(format!("there is no mode {}", quoted(unknown))),
    };
    let filter: Option<Filter> = match view.filter.as_str() {
        "" | "NONE" => None,
        "OCTAHEDRAL" => Some(codec::decode_filter_oct),
        "QUATERNION" => Some(codec::decode_filter_quat),
        "EXPONENTIAL" => Some(codec::decode_filter_exp),
        "COLOR" => Some(codec::decode_filter_color),
        unknown => return Err(format!("there is no filter {}", quoted(unknown))),
    };

    let mut workspace = Workspace::new(Limits { max_bytes: usize::MAX, max_work: u64::MAX });
    let mut bytes = codec(view.count, view.byte_stride, stream, &mut workspace).map_err(cause)?;
    if let Some(filter) = filter {
        filter(&mut bytes, view.count, view.byte_stride, &mut workspace).map_err(cause)?;
    }
    Ok(bytes)
}

fn cause(error: Error) -> String {
    match error {
        Error::InvalidLayout => "its stride does not suit its mode and filter".to_owned(),
        Error::InvalidStream | Error::NumericalFailure => "it is damaged or cut short".to_owned(),
        other => other.to_string(),
    }
}
