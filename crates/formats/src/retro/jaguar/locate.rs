//! Finding where a model starts. N3D has no magic number, so each likely address is tried until one decodes.
//!
//! A still model starts with its header, and an animated one with a pointer to its root node.

use super::records::{LoadedFile, read_long};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::madmac::assembler::{ORIGIN, Program};
use crate::model::source::Source;

/// 3DSCONV puts the faces this many bytes after the start of the header.
const FACES_OFFSET: u32 = 24;
/// 3DSCONV puts the first node directly after the pointer to the root, which has this many bytes.
const POINTER_BYTES: u32 = 4;
/// Clears the low bits of an address, on the guess that the file was loaded at a multiple of 64 KiB.
const ALIGN_64K: u32 = !0xFFFF;

/// A model in memory.
#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub file: LoadedFile<'a>,
    /// The address at which the model starts.
    pub start: u32,
}

/// Finds the model in assembled text: at an exported label for choice, and otherwise at any.
///
/// If nothing decodes, the first choice is returned, so that reading it tells what is wrong.
pub(super) fn in_program<'a>(name: &'a str, program: &'a Program) -> Located<'a> {
    let file = LoadedFile { file: Cursor::new(name, &program.bytes), load_address: ORIGIN };
    let exported = program.labels.iter().filter(|label| program.globals.contains(&label.name));
    let mut candidates = exported.chain(&program.labels).map(|label| Located { file, start: label.address });
    let first_choice = candidates.clone().next().unwrap_or(Located { file, start: ORIGIN });
    candidates.find(Located::decodes).unwrap_or(first_choice)
}

/// Finds the model in a linked binary. Unless the options give the load address, it is guessed from the first pointers.
pub(super) fn in_binary<'a>(source: &Source<'a>) -> Result<Located<'a>, Error> {
    let file = Cursor::new(source.name, source.bytes);
    let offset = source.options.header_offset.unwrap_or(0);
    let loaded_at = |load_address: u32| {
        Some(Located { file: LoadedFile { file, load_address }, start: load_address.checked_add(offset)? })
    };

    // An animated model has its pointer to the root first, and a header has its pointer to the faces third.
    let [root, _, faces] = file.after(offset as usize)?.several(read_long)?;
    let guesses = [
        faces.wrapping_sub(FACES_OFFSET).wrapping_sub(offset),
        faces & ALIGN_64K,
        root & ALIGN_64K,
        root.wrapping_sub(POINTER_BYTES),
    ];
    let located = match source.options.load_address {
        Some(load_address) => loaded_at(load_address),
        None => guesses.into_iter().filter_map(loaded_at).find(Located::decodes),
    };
    located.ok_or_else(|| {
        Error::new(source.name, "no linked N3D model was found; give its --load-address and --header-offset")
    })
}

impl Located<'_> {
    /// The address of the root node, if the model starts with a pointer to a sound one.
    pub fn root_node(&self) -> Option<u32> {
        let address = self.file.pointer(self.start).ok()?;
        let root = self.file.node(address).ok()?;
        root.header.is_none_or(|header| self.has_object_at(header)).then_some(address)
    }

    fn decodes(&self) -> bool {
        self.has_object_at(self.start) || self.root_node().is_some()
    }

    fn has_object_at(&self, address: u32) -> bool {
        self.file.header(address).is_ok_and(|header| self.file.shape(&header).is_ok())
    }
}
