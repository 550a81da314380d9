//! Autodesk's FBX, binary and text.
//!
//! The format has no public specification, and each exporter has its quirks, so the `ufbx` library parses it. That is
//! written in C, and is left out of builds for WebAssembly.

#[cfg(not(target_family = "wasm"))]
mod read;

use memchr::memmem;

use crate::base::text;
#[cfg(not(target_family = "wasm"))]
pub(crate) use read::read;
#[cfg(target_family = "wasm")]
use {
    crate::base::{error::Error, warnings::Warnings},
    crate::model::{loaded::Model, source::Source},
};

const BINARY_MAGIC: &[u8] = b"Kaydara FBX Binary";

/// Whether a file has the binary signature, or is text that opens with FBX's usual comment or its header.
pub(crate) fn sniff(head: &[u8]) -> bool {
    if head.starts_with(BINARY_MAGIC) {
        return true;
    }
    let text = text::decode(head);
    let text = text.trim_ascii_start();
    let header = b"FBXHeaderExtension:";
    text.starts_with(b"; FBX ")
        || text.starts_with(header)
        || (text.starts_with(b";") && memmem::find(text, header).is_some())
}

#[cfg(target_family = "wasm")]
pub(crate) fn read(source: &Source, _: &mut Warnings) -> Result<Model, Error> {
    Err(Error::new(source.name, "this is an FBX file, which a build for WebAssembly cannot read; export it as glTF"))
}
