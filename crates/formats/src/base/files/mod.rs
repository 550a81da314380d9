//! Getting bytes from a path, from a stream or by the name that one file has for another, and writing them safely.

mod allowance;
mod archive;
mod code_page;
mod draft;
mod folder;
pub(crate) mod gzip;
mod large;
mod memory;
mod path;
mod places;
mod read;
mod replace;
mod resolver;
mod sources;

pub(crate) use allowance::Allowance;
pub(crate) use archive::{Archive, Member, pack};
pub use folder::Folder;
pub(crate) use large::LargeFile;
pub use memory::Memory;
pub(crate) use path::{extension, file_name, file_stem, folder_of, normalized, percent_decoded};
pub(crate) use read::check_fetched;
pub use read::{read_file, read_stream};
pub use replace::{check_replaceable, replace_file, replace_files};
pub use resolver::Resolver;
pub use sources::Sources;
