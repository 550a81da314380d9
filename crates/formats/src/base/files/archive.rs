//! The files in a zip.

use std::cell::{Cell, RefCell};
use std::io::{self, Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{Resolver, file_name, normalized, not_found, read_stream};
use crate::base::error::Error;
use crate::base::limits::Limits;

/// A [`Resolver`] for a model in a zip. Names are matched as [`Folder`](crate::Folder) matches them.
pub(crate) struct Archive<'a> {
    name: &'a str,
    zip: RefCell<ZipArchive<Cursor<&'a [u8]>>>,
    pub members: Vec<Member>,
    /// The folder that names are taken from, with its last `/`.
    pub home: String,
    /// `file_bytes` falls with all that is unpacked.
    limits: Cell<Limits>,
}

pub(crate) struct Member {
    /// As [`normalized`].
    pub path: String,
    pub crc: u32,
    size: u64,
    index: usize,
}

impl<'a> Archive<'a> {
    pub fn is_one(head: &[u8]) -> bool {
        head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
    }

    pub fn open(name: &'a str, bytes: &'a [u8], limits: Limits) -> Result<Self, Error> {
        let mut zip = ZipArchive::new(Cursor::new(bytes))
            .map_err(|error| Error::new(name, format_args!("the zip cannot be read: {error}")))?;
        let count = zip.len();
        let member = |index| {
            let file = zip.by_index_raw(index).ok().filter(|file| !file.is_dir())?;
            Some(Member {
                path: normalized(&crate::base::text::name(file.name_raw())),
                crc: file.crc32(),
                size: file.size(),
                index,
            })
        };
        let members = (0..count).filter_map(member).filter(|member| !member.path.starts_with("__macosx/")).collect();
        Ok(Self { name, zip: RefCell::new(zip), members, home: String::new(), limits: Cell::new(limits) })
    }

    pub fn unpack(&self, member: &Member) -> Result<Vec<u8>, Error> {
        let (name, limits, mut zip) =
            (&format!("{}: {}", self.name, member.path), self.limits.get(), self.zip.borrow_mut());
        limits.check_file(name, member.size)?;
        let file = zip.by_index(member.index).map_err(|error| Error::new(name, error))?;
        // The header's size is a bound to hold it to, and not a promise.
        let bytes = read_stream(name, file.take(member.size + 1), &limits)?;
        if bytes.len() as u64 != member.size {
            return Err(Error::new(
                name,
                format_args!("it does not unpack to the {} bytes that the zip claims", member.size),
            ));
        }
        self.limits.set(Limits { file_bytes: limits.file_bytes - member.size, ..limits });
        Ok(bytes)
    }
}

impl Resolver for Archive<'_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        let (path, bare) = (normalized(&format!("{}{name}", self.home)), normalized(file_name(name)));
        let exact = self.members.iter().find(|member| member.path == path);
        self.unpack(
            exact
                .or_else(|| self.members.iter().find(|member| file_name(&member.path) == bare))
                .ok_or_else(|| not_found(name))?,
        )
    }
}

/// A zip of these names and contents.
pub(crate) fn pack(files: &[(String, Vec<u8>)]) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default())?;
        zip.write_all(bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}
