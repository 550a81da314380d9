//! The flags that say how a model is read, and their translation into the library's [`OpenOptions`].

use std::io;
use std::path::{Path, PathBuf};

use rastrum::{Axis, Dialect, Model, OpenOptions, Report};
use rastrum_formats::Limits;

use super::values::{address, apply_given, axis, byte_count, color, folder, named};
use crate::failure::Failure;
use crate::{console, demos};

const STANDARD_INPUT: &str = "standard input";

/// One model, and how to read it.
#[derive(clap::Args)]
pub struct ModelArgs {
    /// The model: a path, - for standard input, or demo:NAME for a built-in scene
    #[arg(help_heading = None)]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: ReadFlags,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadFlags {
    /// Only this object of a file that holds many
    #[arg(long, value_name = "NAME")]
    pub object: Option<String>,
    /// Only this clip, by its name or its number from 0; or none, or all at once [default: the first plays]
    #[arg(long, value_name = "NAME|N|none")]
    pub animation: Option<String>,
    /// The materials of this variant
    #[arg(long, value_name = "NAME")]
    pub variant: Option<String>,
    /// Only this scene, by its name or its number from 0 [default: the one that the file shows]
    #[arg(long, value_name = "NAME|N")]
    scene: Option<String>,
    /// The file's axis that is up: x, y or z, with - for the opposite [default: z for STL, 3MF and 3D Studio, else y]
    #[arg(long, value_name = "AXIS", value_parser = axis, allow_hyphen_values = true)]
    pub up: Option<Axis>,
    /// Give the whole model this CSS colour, such as gold or '#fd0'
    #[arg(long, value_name = "COLOR", value_parser = color)]
    color: Option<[u8; 4]>,
    /// The dialect of a PLG file [default: detected]
    #[arg(long, value_name = "NAME", value_parser = named(Dialect::ALL, Dialect::name))]
    dialect: Option<Dialect>,
    /// Read a linked N3D binary whose first byte was loaded here [default: guessed for a .bin file]
    #[arg(long, value_name = "ADDRESS", value_parser = address)]
    load_address: Option<u32>,
    /// Where the header is in a linked N3D binary [default: 0]
    #[arg(long, value_name = "BYTES", value_parser = address)]
    header_offset: Option<u32>,
    /// Raw CRY pictures hold their intensities as offsets from 128
    #[arg(long)]
    pub relative: bool,
    /// The order of I, Robot's eight hues, by their initials [default: WROYGCBP]
    #[arg(long, value_name = "ORDER")]
    hues: Option<String>,
    /// Leave I, Robot's chains of lines open, as one source says the mathbox did
    #[arg(long)]
    open_lines: bool,
    /// A PAL or PCX file whose palette replaces the model's
    #[arg(long, value_name = "FILE")]
    palette: Option<PathBuf>,
    /// A picture to put behind the model; a PCX brings its palette
    #[arg(long, value_name = "FILE")]
    backdrop: Option<PathBuf>,
    /// A picture to put in front of the model, such as a cockpit, whose windows are clear or black
    #[arg(long, value_name = "FILE")]
    foreground: Option<PathBuf>,
    /// Make the model this many times as large
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    scale: Option<f64>,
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
    /// The most levels of a hierarchy to accept [default: 1024]
    #[arg(long, value_name = "N")]
    max_nesting: Option<usize>,
    /// The most levels of included files to accept [default: 32]
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(0..=500))]
    max_includes: Option<usize>,

    /// How many threads to use; 0 is one a core
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Processor")]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(0..=1024))]
    pub threads: usize,
}

impl ModelArgs {
    /// Reads the model, and prints its warnings.
    pub fn open(&self) -> Result<Model, Failure> {
        let model = self.reading.open(&self.file)?;
        console::warn_all(model.warnings());
        Ok(model)
    }
}

impl ReadFlags {
    /// The limits for reading a picture or a sound.
    pub fn limits(&self) -> Limits {
        let defaults = Limits::default();
        Limits {
            file_bytes: self.max_file_size.unwrap_or(defaults.file_bytes),
            image_side: self.max_texture_size.unwrap_or(defaults.image_side),
            ..defaults
        }
    }

    /// Reads a model from a path, from standard input (`-`) or from the built-in scenes (`demo:NAME`).
    pub fn open(&self, file: &Path) -> Result<Model, Failure> {
        self.open_object(file, None)
    }

    /// Reads a model as [`open`](Self::open) does, with `object`, if given, in place of `--object`.
    pub fn open_object(&self, file: &Path, object: Option<&str>) -> Result<Model, Failure> {
        let mut options = self.options();
        if let Some(object) = object {
            options = options.object(object);
        }
        match file.to_str() {
            Some("-") => Ok(options.read(STANDARD_INPUT, io::stdin().lock())?),
            Some(file) if let Some(name) = file.strip_prefix("demo:") => Ok(demos::open(name, &options)?),
            _ => Ok(options.open(file)?),
        }
    }

    /// The library's options for these flags.
    pub fn options(&self) -> OpenOptions {
        let mut options = Model::options().threads(self.threads);
        for folder in &self.allow_dir {
            options = options.allow_dir(folder);
        }
        options = options.relative_textures(self.relative).open_lines(self.open_lines);
        options = apply_given!(options, self: object, hues, dialect, load_address, header_offset);
        options = apply_given!(options, self: animation, variant, scene);
        options = apply_given!(options, self: up, color, palette, backdrop, foreground, scale);
        apply_given!(options, self: max_file_size, max_triangles, max_texture_size, max_nesting, max_includes)
    }
}

/// The warnings of a frame, each headed by the name of the model's `file`.
pub fn frame_warnings(file: &Path, report: Report) -> impl Iterator<Item = String> {
    let name = if file.as_os_str() == "-" { STANDARD_INPUT.into() } else { file.to_string_lossy() };
    report.warnings().map(move |warning| format!("{name}: {warning}"))
}
