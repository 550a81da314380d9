//! Zip archives: resolving a model's references among their members, and packing files into one.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::io::{self, Cursor, Read, Write};

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::allowance::Allowance;
use super::code_page::{decodings, spellings, zip_name};
use super::path::{file_name, normalized, percent_decoded};
use super::resolver::{Resolver, not_found};
use crate::base::error::Error;
use crate::base::limits::Limits;

/// A zip. As a [`Resolver`], it serves a model at its top.
pub(crate) struct Archive<'a> {
    name: &'a str,
    zip: RefCell<ZipArchive<Cursor<&'a [u8]>>>,
    /// Every file, but for the resource forks that macOS adds.
    pub members: Vec<Member>,
    /// Indices into `members`, by the [`normalized`] path in each code page that it may be in.
    by_path: HashMap<String, usize>,
    /// Likewise, the first member with each file name.
    by_file_name: HashMap<String, usize>,
    allowance: Allowance,
}

/// A file in a zip.
pub(crate) struct Member {
    /// The path as the zip spells it.
    pub name: String,
    /// The [`normalized`] path.
    pub path: String,
    /// The CRC-32 of the contents.
    pub crc: u32,
    /// The unpacked size that the zip claims.
    size: u64,
    /// The number of its entry in the zip's directory.
    index: usize,
    was_unpacked: Cell<bool>,
}

impl Member {
    /// Whether anything has asked for its contents.
    pub fn was_unpacked(&self) -> bool {
        self.was_unpacked.get()
    }
}

impl<'a> Archive<'a> {
    /// Whether a file that begins with `head` is a zip, even an empty one.
    pub fn is_one(head: &[u8]) -> bool {
        head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
    }

    /// Reads the zip's directory, and unpacks nothing.
    pub fn open(name: &'a str, bytes: &'a [u8], limits: Limits) -> Result<Self, Error> {
        Self::open_within(name, bytes, Allowance::new(bytes.len(), &limits))
    }

    /// Like [`open`](Self::open), for a zip that shares its `allowance` with other containers.
    pub fn open_within(name: &'a str, bytes: &'a [u8], allowance: Allowance) -> Result<Self, Error> {
        let mut zip = ZipArchive::new(Cursor::new(bytes))
            .map_err(|error| Error::new(name, format_args!("the zip cannot be read: {error}")))?;
        let mut members = Vec::new();
        let mut by_path = HashMap::new();
        let mut by_file_name = HashMap::new();
        for index in 0..zip.len() {
            let Ok(file) = zip.by_index_raw(index) else { continue };
            let name = zip_name(file.name_raw());
            let path = normalized(&name);
            if file.is_dir() || is_resource_fork(&path) {
                continue;
            }
            for spelling in decodings(file.name_raw()) {
                by_path.entry(normalized(&spelling)).or_insert(members.len());
                by_file_name.entry(normalized(file_name(&spelling))).or_insert(members.len());
            }
            let was_unpacked = Cell::new(false);
            members.push(Member { name, path, crc: file.crc32(), size: file.size(), index, was_unpacked });
        }
        Ok(Self { name, zip: RefCell::new(zip), members, by_path, by_file_name, allowance })
    }

    /// The size that the zip claims for all of its members together.
    pub fn unpacked_size(&self) -> u64 {
        self.members.iter().map(|member| member.size).fold(0, u64::saturating_add)
    }

    pub fn unpack(&self, member: &Member) -> Result<Vec<u8>, Error> {
        let name = &format!("{}: {}", self.name, member.path);
        let size = member.size;
        member.was_unpacked.set(true);
        self.allowance.spend(name, size)?;

        let mut zip = self.zip.borrow_mut();
        let file = zip.by_index(member.index).map_err(|error| unreadable(name, &error))?;
        let mut bytes = Vec::new();
        // The claimed size may be false, so it only bounds the read.
        file.take(size.saturating_add(1)).read_to_end(&mut bytes).map_err(|error| Error::new(name, error))?;
        if bytes.len() as u64 != size {
            return Err(Error::new(name, format_args!("it does not unpack to the {size} bytes that the zip claims")));
        }
        Ok(bytes)
    }

    /// The member at the path `name` from the folder `home`, or else the first with its file name in any folder. The
    /// name may be in a code page, or escaped as a URI.
    pub fn find(&self, home: &str, name: &str) -> Option<&Member> {
        let mut names = spellings(name);
        names.push(percent_decoded(name));
        let exact = names.iter().find_map(|name| self.by_path.get(&normalized(&format!("{home}{name}"))));
        let anywhere = || names.iter().find_map(|name| self.by_file_name.get(&normalized(file_name(name))));
        exact.or_else(anywhere).map(|&index| &self.members[index])
    }
}

impl Resolver for Archive<'_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        self.unpack(self.find("", name).ok_or_else(|| not_found(name))?)
    }
}

/// Whether the member at a [`normalized`] path is one in which macOS keeps another's attributes.
fn is_resource_fork(path: &str) -> bool {
    file_name(path).starts_with("._") || path.split('/').any(|folder| folder == "__macosx")
}

fn unreadable(name: &str, error: &ZipError) -> Error {
    match error {
        ZipError::CompressionMethodNotSupported(method) => {
            let method = match method {
                12 => "bzip2".to_owned(),
                14 | 95 => "LZMA".to_owned(),
                93 => "Zstandard".to_owned(),
                _ => format!("method {method}"),
            };
            Error::new(name, format_args!("it is compressed with {method}, which cannot be read; unpack the zip"))
        }
        _ => Error::new(name, error),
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
