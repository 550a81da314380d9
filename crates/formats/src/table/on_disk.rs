//! Reading a model from the disk, with no more of its file in memory than its format needs.

use std::path::Path;

use rastrum_pool::ThreadPool;

use super::container::read_model;
use super::formats::STL;
use super::identify;
use super::read::read_with;
use crate::base::error::Error;
use crate::base::files::{Archive, LargeFile, Resolver, check_fetched, gzip, read_file};
use crate::model::loaded::Loaded;
use crate::model::source::{ReadOptions, Source};
use crate::modern::stl;

/// Reads the file at `path` as [`read_model`] reads its bytes.
pub fn read_model_file(path: &Path, files: &dyn Resolver, options: &ReadOptions) -> Result<Loaded, Error> {
    let name = &path.to_string_lossy();
    // This starts no thread, but keeps those of one step for the next.
    let _workers = ThreadPool::new(1);
    let Some(file) = LargeFile::open(name, path) else {
        return read_model(name, &read_file(path, &options.limits)?, files, options);
    };
    options.limits.check_file(name, file.size)?;

    let mut header = [0; stl::HEADER_BYTES];
    file.read_at(0, &mut header)?;
    check_fetched(name, &header)?;
    let source = &Source { name, bytes: &header, files, options };
    let is_container = gzip::is_one(&header) || Archive::is_one(&header);
    if !is_container && identify::format_asked_for(source).is_none() && stl::is_binary_of_size(&header, file.size) {
        // It is nearly three times as large as its mesh.
        return read_with(&STL, source, &|_| stl::read_from_disk(source, &file));
    }
    read_model(name, &file.read_whole(options.threads)?, files, options)
}
