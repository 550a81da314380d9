//! A glTF document with its buffers, and the budget for the memory that is made from them.
//!
//! A small file can use one accessor, buffer or image any number of times. So every allocation that a reference causes
//! is charged to a budget, which grows with the size of the data that the file really has.

use std::cell::{Cell, OnceCell};
use std::fmt::Display;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use crate::base::error::Error;
use crate::base::text;
use crate::model::source::Source;
use crate::modern::gltf::schema::Document;

/// The bytes that may be allocated, free of the limit on repeats, for each byte of the first buffer.
const ALLOWANCE_PER_BYTE: i64 = 32;

pub(super) struct Data<'a> {
    pub source: &'a Source<'a>,
    pub document: &'a Document,
    glb_buffer: Option<&'a [u8]>,
    /// Each is fetched on its first use.
    buffers: Vec<OnceCell<Buffer>>,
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
        Self { source, document, glb_buffer, buffers, charged: Cell::new(0) }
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
        let buffer = self.buffer(view.buffer)?;
        match buffer.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length)) {
            Some(bytes) => Ok(View { bytes, stride: view.byte_stride }),
            None => Err(self.fault(format_args!("buffer view {index} reaches beyond its buffer"))),
        }
    }

    fn buffer(&self, index: usize) -> Result<&[u8], Error> {
        let resource = self.item(&self.document.buffers, index, "buffer")?;
        if let Some(buffer) = self.buffers[index].get() {
            return self.bytes_of(buffer);
        }
        let buffer = match &resource.uri {
            Some(uri) => Buffer::Fetched(self.fetch(uri).map_err(|error| self.fault(format_args!("buffer {error}")))?),
            None => Buffer::Glb,
        };
        let length = self.bytes_of(&buffer)?.len();
        // Many buffers may name one file, so only the first earns an allowance.
        if self.buffers.iter().all(|buffer| buffer.get().is_none()) {
            self.charged.set(self.charged.get() - ALLOWANCE_PER_BYTE * length as i64);
        } else {
            self.charge(length)?;
        }
        self.bytes_of(self.buffers[index].get_or_init(|| buffer))
    }

    fn bytes_of<'b>(&'b self, buffer: &'b Buffer) -> Result<&'b [u8], Error> {
        match buffer {
            Buffer::Glb => self.glb_buffer.ok_or_else(|| self.fault("a buffer has no data")),
            Buffer::Fetched(bytes) => Ok(bytes),
        }
    }
}

/// Replaces each `%XX` by its byte. Any other `%` stands for itself.
fn percent_decoded(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => {
                bytes.push(byte);
                bytes.extend(&piece.as_bytes()[2..]);
            }
            None => {
                bytes.push(b'%');
                bytes.extend(piece.as_bytes());
            }
        }
    }
    text::name(&bytes)
}
