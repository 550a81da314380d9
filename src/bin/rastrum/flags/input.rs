//! Which model to read, and how.

use std::io;
use std::path::PathBuf;

use rastrum::{Blank, Dialect, Model, OpenOptions};

use super::values::{byte_count, folder, one_of, with_given};
use crate::failure::Failure;
use crate::{console, demos};

const STANDARD_INPUT: &str = "standard input";

const DIALECTS: &[(&str, Dialect)] =
    &[("rend386", Dialect::Rend386), ("blackart", Dialect::BlackArt), ("gurus", Dialect::Gurus)];

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Input {
    /// The model: a path, - for standard input, or demo:NAME for a built-in scene
    #[arg(help_heading = None)]
    file: PathBuf,
    /// Only this object of a file that holds many
    #[arg(long, value_name = "NAME")]
    object: Option<String>,
    /// The dialect of a PLG file [default: detected]
    #[arg(long, value_name = "NAME", value_parser = one_of(DIALECTS))]
    dialect: Option<Dialect>,
    /// Also let the model refer to files under this folder; may be repeated
    #[arg(long, value_name = "DIR", value_parser = folder())]
    allow_dir: Vec<PathBuf>,
    /// The largest file to read, in bytes or with K, M or G [default: 2G]
    #[arg(long, value_name = "BYTES", value_parser = byte_count)]
    max_file_size: Option<u64>,
    /// The most triangles to accept [default: 200000000]
    #[arg(long, value_name = "N")]
    max_triangles: Option<u64>,
    /// The longest side of a texture to accept [default: 16384]
    #[arg(long, value_name = "PIXELS")]
    max_texture_size: Option<u32>,

    /// How many threads to use; 0 is one a core
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Processor")]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(0..=1024))]
    pub threads: usize,
}

impl Input {
    /// Reads the model, and passes its warnings on to the user.
    pub fn open(&self) -> Result<Model, Failure> {
        let options = self.options();
        let model = match self.file.to_str() {
            Some("-") => options.read(STANDARD_INPUT, io::stdin().lock())?,
            Some(file) if let Some(name) = file.strip_prefix("demo:") => demos::open(name, &options)?,
            _ => options.open(&self.file)?,
        };
        model.warnings().iter().for_each(console::warn);
        Ok(model)
    }

    pub fn warn_if_blank(&self, blank: Option<Blank>) {
        if let Some(reason) = blank {
            let name = if self.file.as_os_str() == "-" { STANDARD_INPUT.into() } else { self.file.to_string_lossy() };
            console::warn(format_args!("{name}: nothing was drawn: {reason}"));
        }
    }

    fn options(&self) -> OpenOptions {
        let options = self.allow_dir.iter().fold(Model::options().threads(self.threads), OpenOptions::allow_dir);
        with_given!(options, self: object, dialect, max_file_size, max_triangles, max_texture_size)
    }
}
