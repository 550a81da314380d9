//! A glTF document with its buffers, and the budget for the memory that is made from them.
//!
//! A small file can use one accessor, buffer or image any number of times. So every allocation that a reference causes
//! is charged to a budget, which grows with the size of the data that the file really has. What compressed data
//! unpacks to is charged to the same budget.

use std::cell::{Cell, OnceCell};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::meshopt;
use crate::base::error::Error;
use crate::base::files::percent_decoded;
use crate::model::source::Source;
use crate::modern::gltf::schema::{Document, Meshopt};

/// The bytes that may be allocated, free of the limit on repeats, for each byte of the first buffer.
const ALLOWANCE_PER_BYTE: i64 = 32;
/// The allowance in a document with compressed geometry. Draco stores a triangle of a scan in about two bytes, and that
/// triangle is charged well over a hundred.
const ALLOWANCE_PER_COMPRESSED_BYTE: i64 = 128;

pub(super) struct Data<'a> {
    pub source: &'a Source<'a>,
    pub document: &'a Document,
    glb_buffer: Option<&'a [u8]>,
    /// Each is fetched on its first use.
    buffers: Vec<OnceCell<Buffer>>,
    /// For each buffer view that meshoptimizer has compressed, its bytes, which are decoded on their first use.
    decoded_views: Vec<OnceCell<Vec<u8>>>,
    /// The bytes that have been charged, less the allowance.
    charged: Cell<i64>,
}

#[derive(Clone)]
enum Buffer {
    /// The GLB's binary chunk, which is not copied.
    Glb,
    Fetched(Vec<u8>),
}

/// The bytes of a buffer view.
pub(super) struct View<'a> {
    pub bytes: &'a [u8],
    /// From one element to the next; zero if they are tightly packed.
    pub stride: usize,
}

impl<'a> Data<'a> {
    pub fn new(source: &'a Source<'a>, document: &'a Document, glb_buffer: Option<&'a [u8]>) -> Self {
        let buffers = vec![OnceCell::new(); document.buffers.len()];
        let decoded_views = vec![OnceCell::new(); document.buffer_views.len()];
        Self { source, document, glb_buffer, buffers, decoded_views, charged: Cell::new(0) }
    }

    pub fn fault(&self, cause: impl Display) -> Error {
        Error::new(self.source.name, cause)
    }

    /// `list[index]`, or an error that calls such an item `what`.
    pub fn item<'b, T>(&self, list: &'b [T], index: usize, what: &str) -> Result<&'b T, Error> {
        list.get(index).ok_or_else(|| self.no_such_item(what, index, list.len()))
    }

    fn no_such_item(&self, what: &str, index: usize, count: usize) -> Error {
        self.fault(format_args!("there is no {what} {index}: there are {count}, counted from 0"))
    }

    /// Charges `bytes` that are about to be allocated, and fails if that exceeds the limit on repeats.
    pub fn charge(&self, bytes: usize) -> Result<(), Error> {
        let total = self.charged.get().saturating_add(bytes.try_into().unwrap_or(i64::MAX));
        self.charged.set(total);
        self.source.options.limits.check_repeats(self.source.name, total.max(0) as u64)
    }

    /// The bytes that can still be charged.
    pub fn remaining_budget(&self) -> u64 {
        self.source.options.limits.repeat_bytes().saturating_sub_signed(self.charged.get())
    }

    /// The error for a compressed buffer view whose contents would exceed the budget.
    pub fn unpacks_too_far(&self, view: usize) -> Error {
        let cause = "unpacks to more than a file of this size may; raise that limit with --max-file-size";
        self.fault(format_args!("buffer view {view} {cause}"))
    }

    /// The bytes that a data URI holds, or of the file that any other URI names.
    pub fn fetch(&self, uri: &str) -> Result<Vec<u8>, Error> {
        match uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
            Some((_media_type, encoded)) => STANDARD_NO_PAD
                .decode(encoded.trim_end_matches('='))
                .map_err(|error| self.fault(format_args!("a data URI cannot be decoded: {error}"))),
            None => self.source.files.read(&percent_decoded(uri)),
        }
    }

    pub fn view(&self, index: usize) -> Result<View<'_>, Error> {
        let view = self.item(&self.document.buffer_views, index, "buffer view")?;
        let bytes = match view.extensions.meshopt() {
            // The view's own buffer is a fallback for readers that lack the extension, and seldom exists.
            Some(compressed) => self.decoded_view(index, compressed)?,
            None => self.stored_view(index, view.buffer, view.byte_offset, view.byte_length)?,
        };
        Ok(View { bytes, stride: view.byte_stride })
    }

    /// The bytes that buffer view `index` has in a buffer.
    fn stored_view(&self, index: usize, buffer: usize, offset: usize, length: usize) -> Result<&[u8], Error> {
        let bytes = self.buffer(buffer)?.get(offset..).and_then(|rest| rest.get(..length));
        bytes.ok_or_else(|| self.fault(format_args!("buffer view {index} reaches beyond its buffer")))
    }

    fn decoded_view(&self, index: usize, compressed: &Meshopt) -> Result<&[u8], Error> {
        if let Some(bytes) = self.decoded_views[index].get() {
            return Ok(bytes);
        }
        let stream = self.stored_view(index, compressed.buffer, compressed.byte_offset, compressed.byte_length)?;
        let length = compressed.count.saturating_mul(compressed.byte_stride);
        if length as u64 > self.remaining_budget() {
            return Err(self.unpacks_too_far(index));
        }
        self.charge(length)?;
        let bytes = catch_decoder_panic(|| meshopt::decode(compressed, stream)).flatten().map_err(|cause| {
            self.fault(format_args!("the meshopt data in buffer view {index} cannot be decoded: {cause}"))
        })?;
        Ok(self.decoded_views[index].get_or_init(|| bytes))
    }

    fn buffer(&self, index: usize) -> Result<&[u8], Error> {
        let resource = self.item(&self.document.buffers, index, "buffer")?;
        if let Some(buffer) = self.buffers[index].get() {
            return self.bytes_of(buffer);
        }
        let buffer = match &resource.uri {
            Some(uri) => Buffer::Fetched(self.fetch(uri).map_err(|error| self.fault(format_args!("buffer {error}")))?),
            None if resource.extensions.meshopt().is_some_and(|meshopt| meshopt.fallback) => {
                return Err(self.fault(format_args!("buffer {index} is a fallback with no data, yet is used")));
            }
            None => Buffer::Glb,
        };
        let length = self.bytes_of(&buffer)?.len();
        // Many buffers may name one file, so only the first earns an allowance.
        if self.buffers.iter().all(|buffer| buffer.get().is_none()) {
            self.charged.set(self.charged.get() - self.allowance_per_byte() * length as i64);
        } else {
            self.charge(length)?;
        }
        self.bytes_of(self.buffers[index].get_or_init(|| buffer))
    }

    fn allowance_per_byte(&self) -> i64 {
        let mut primitives = self.document.meshes.iter().flat_map(|mesh| &mesh.primitives);
        let has_draco = primitives.any(|primitive| primitive.extensions.draco.is_some());
        let has_meshopt = self.document.buffer_views.iter().any(|view| view.extensions.meshopt().is_some());
        if has_draco || has_meshopt { ALLOWANCE_PER_COMPRESSED_BYTE } else { ALLOWANCE_PER_BYTE }
    }

    fn bytes_of<'b>(&'b self, buffer: &'b Buffer) -> Result<&'b [u8], Error> {
        match buffer {
            Buffer::Glb => self.glb_buffer.ok_or_else(|| self.fault("a buffer has no data")),
            Buffer::Fetched(bytes) => Ok(bytes),
        }
    }
}

/// Runs another crate's decoder, and gives a cause in place of any panic that damaged data leads it to.
pub(super) fn catch_decoder_panic<T>(decode: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(decode)).map_err(|_| "it is damaged".to_owned())
}
