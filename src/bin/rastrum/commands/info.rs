//! `rastrum info`: what a model holds, for people or for scripts.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use rastrum::{Dialect, Model};
use serde::Serialize;

use crate::console::{self, escape_controls};
use crate::demos;
use crate::failure::Failure;
use crate::flags::read::ReadFlags;
use crate::flags::values::finite;

/// The text form names this many objects, unless they are all that there is to a file; JSON names them all.
const LISTED_OBJECTS: usize = 20;
const LABEL_WIDTH: usize = 11;

#[derive(clap::Args)]
pub struct Args {
    /// The models: paths, - for standard input, or demo:NAME for a built-in scene
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each model
    #[arg(long)]
    json: bool,
    /// Print the display lists of I, Robot's objects instead
    #[arg(long, conflicts_with = "json")]
    disassemble: bool,
    /// The moment of the animation that the bounds and the nodes are given for
    #[arg(long, value_name = "SECONDS", value_parser = finite, allow_negative_numbers = true, default_value_t = 0.0)]
    time: f64,
    #[command(flatten)]
    reading: ReadFlags,
}

/// What is printed about a model. Its field names are the JSON's keys.
#[derive(Serialize)]
struct Summary<'a> {
    /// Only if there are many.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<Cow<'a, str>>,
    format: &'a str,
    dialect: Option<&'a str>,
    polygons: u64,
    triangles: u64,
    bounds: Option<Bounds>,
    duration: f64,
    cells: u64,
    cameras: Vec<&'a str>,
    objects: &'a [String],
    animations: &'a [String],
    variants: &'a [String],
    scenes: &'a [String],
    nodes: Vec<Node<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Bounds {
    min: [f64; 3],
    max: [f64; 3],
}

#[derive(Serialize)]
struct Node<'a> {
    name: &'a str,
    position: [f64; 3],
}

/// Of many files, a bad one is reported and the rest are described.
pub fn run(args: &Args) -> Result<(), Failure> {
    if let [file] = &args.files[..] {
        return describe(args, file);
    }
    let mut failure_count = 0;
    for file in &args.files {
        match describe(args, file) {
            Ok(()) => {}
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Err(failure) => {
                console::tell(format_args!("error: {failure}"));
                failure_count += 1;
            }
        }
    }
    match failure_count {
        0 => Ok(()),
        _ => Err(Failure::Run(format!("{failure_count} of {} files failed", args.files.len()))),
    }
}

fn describe(args: &Args, file: &Path) -> Result<(), Failure> {
    let model = args.reading.open(file)?;
    console::warn_all(model.warnings());
    if args.disassemble {
        let listing = model.disassembly();
        if listing.is_empty() {
            return Err(Failure::Usage("only I, Robot's objects have display lists".into()));
        }
        return console::print(listing.as_bytes());
    }

    let summary = Summary::new((args.files.len() > 1).then_some(file), &model, args.time);
    if args.json {
        return console::print_json(&summary);
    }
    let max_objects = if model.is_collection() { usize::MAX } else { LISTED_OBJECTS };
    let mut text = summary.to_text(max_objects);
    if let Some(file) = &summary.file {
        text = format!("{:<LABEL_WIDTH$}{}\n{text}\n", "file", escape_controls(file));
    }
    console::print(text.as_bytes())
}

impl<'a> Summary<'a> {
    fn new(file: Option<&'a Path>, model: &'a Model, time: f64) -> Self {
        let tidy = |point: [f64; 3]| point.map(shortest_decimal);
        Self {
            file: file.map(Path::to_string_lossy),
            format: demos::format_of(model),
            dialect: model.dialect().map(Dialect::name),
            polygons: model.polygon_count(),
            triangles: model.triangle_count(),
            bounds: model.bounds_at(time).map(|bounds| Bounds { min: tidy(bounds.min), max: tidy(bounds.max) }),
            duration: model.duration(),
            cells: model.cell_count(),
            cameras: model.cameras().collect(),
            objects: model.objects(),
            animations: model.animations(),
            variants: model.variants(),
            scenes: model.scenes(),
            nodes: model.nodes_at(time).map(|node| Node { name: node.name, position: tidy(node.position) }).collect(),
            warnings: model.warnings(),
        }
    }

    fn to_text(&self, max_objects: usize) -> String {
        let mut text = String::new();
        let mut row = |label: &str, value: &dyn Display| text += &format!("{label:<LABEL_WIDTH$}{value}\n");
        row("format", &self.format);
        if let Some(dialect) = self.dialect {
            row("dialect", &dialect);
        }
        row("polygons", &self.polygons);
        row("triangles", &self.triangles);
        if let Some(bounds) = &self.bounds {
            row("bounds", &format!("{} to {}", format_point(bounds.min), format_point(bounds.max)));
        }
        if self.duration > 0.0 {
            row("duration", &format!("{:.3} seconds", self.duration));
        }
        if self.cells > 0 {
            row("cells", &self.cells);
        }
        for name in &self.cameras {
            row("camera", &escape_controls(name));
        }
        for (label, names) in [("animation", self.animations), ("variant", self.variants), ("scene", self.scenes)] {
            for name in names {
                row(label, &escape_controls(name));
            }
        }
        row("nodes", &self.nodes.len());
        row("objects", &self.objects.len());
        for name in self.objects.iter().take(max_objects) {
            row("", &escape_controls(name));
        }
        if self.objects.len() > max_objects {
            row("", &format!("(and {} more, which --json lists)", self.objects.len() - max_objects));
        }
        text
    }
}

/// Writes a point without spaces, so that it can be pasted after `--eye` or `--target`. Only coordinates far from the
/// origin keep their double precision.
fn format_point(point: [f64; 3]) -> String {
    let format = |value: f64| if value.abs() < 1e5 { (value as f32).to_string() } else { value.to_string() };
    point.map(format).join(",")
}

/// Vertices are single precision, so a file's 0.1 arrives as 0.10000000149011612. This gives the 0.1 back.
fn shortest_decimal(value: f64) -> f64 {
    let single = value as f32;
    if f64::from(single) == value { single.to_string().parse().unwrap_or(value) } else { value }
}
