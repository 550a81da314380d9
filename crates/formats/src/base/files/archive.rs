//! Zip archives: resolving a model's references among their members, and packing files into one.

use std::cell::{Cell, RefCell};
use std::io::{self, Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::path::{file_name, normalized};
use super::read::read_stream;
use super::resolver::{Resolver, not_found};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::text;

/// A [`Resolver`] for a model in a zip. Names are matched as [`Folder`](crate::Folder) matches them.
pub(crate) struct Archive<'a> {
    name: &'a str,
    zip: RefCell<ZipArchive<Cursor<&'a [u8]>>>,
    /// Every file, but for the resource forks that macOS adds.
    pub members: Vec<Member>,
    /// The folder from which relative names start, with its last `/`.
    pub home: String,
    /// Whatever is unpacked is taken off `file_bytes`, so that the limit binds the members together.
    limits: Cell<Limits>,
}

/// A file in a zip.
pub(crate) struct Member {
    /// The [`normalized`] path.
    pub path: String,
    /// The CRC-32 of the contents.
    pub crc: u32,
    /// The unpacked size that the zip claims.
    size: u64,
    /// The number of its entry in the zip's directory.
    index: usize,
}

impl<'a> Archive<'a> {
    /// Whether a file that begins with `head` is a zip, even an empty one.
    pub fn is_one(head: &[u8]) -> bool {
        head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
    }

    /// Reads the zip's directory, and unpacks nothing.
    pub fn open(name: &'a str, bytes: &'a [u8], limits: Limits) -> Result<Self, Error> {
        let mut zip = ZipArchive::new(Cursor::new(bytes))
            .map_err(|error| Error::new(name, format_args!("the zip cannot be read: {error}")))?;
        let mut members = Vec::new();
        for index in 0..zip.len() {
            let Ok(file) = zip.by_index_raw(index) else { continue };
            let path = normalized(&text::name(file.name_raw()));
            if !file.is_dir() && !path.starts_with("__macosx/") {
                members.push(Member { path, crc: file.crc32(), size: file.size(), index });
            }
        }
        Ok(Self { name, zip: RefCell::new(zip), members, home: String::new(), limits: Cell::new(limits) })
    }

    pub fn unpack(&self, member: &Member) -> Result<Vec<u8>, Error> {
        let name = &format!("{}: {}", self.name, member.path);
        let size = member.size;
        let limits = self.limits.get();
        limits.check_file(name, size)?;

        let mut zip = self.zip.borrow_mut();
        let file = zip.by_index(member.index).map_err(|error| Error::new(name, error))?;
        // The claimed size may be false, so it only bounds the read.
        let bytes = read_stream(name, file.take(size + 1), &limits)?;
        if bytes.len() as u64 != size {
            return Err(Error::new(name, format_args!("it does not unpack to the {size} bytes that the zip claims")));
        }
        self.limits.set(Limits { file_bytes: limits.file_bytes - size, ..limits });
        Ok(bytes)
    }

    /// The member at the path `name`, or else the first with its file name in any folder.
    fn find(&self, name: &str) -> Option<&Member> {
        let path = normalized(&format!("{}{name}", self.home));
        let bare_name = normalized(file_name(name));
        let exact = self.members.iter().find(|member| member.path == path);
        exact.or_else(|| self.members.iter().find(|member| file_name(&member.path) == bare_name))
    }
}

impl Resolver for Archive<'_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        self.unpack(self.find(name).ok_or_else(|| not_found(name))?)
    }
}

/// Makes a zip of `files`, each a name and its contents.
pub(crate) fn pack(files: &[(String, Vec<u8>)]) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default())?;
        zip.write_all(bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}
