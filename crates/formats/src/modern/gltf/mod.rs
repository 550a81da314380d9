//! glTF 2, as JSON with its buffers beside it or as one GLB.
//!
//! [`read`](mod@read) and [`write`](mod@write) do not import each other. What they must agree on is in the other
//! modules: the specification's [`constants`], the [`glb`] container, the table of a material's [`maps`], and the
//! convention for a horizontal field of view ([`fov`]).

mod constants;
mod fov;
mod glb;
mod json;
mod material_keys;
mod read;
mod schema;
mod write;

pub(crate) use read::{read, sniff};
pub(crate) use write::{write_glb, write_json};
