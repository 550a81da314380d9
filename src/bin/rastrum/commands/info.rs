//! `rastrum info`: what a model holds, for people or for scripts.

use rastrum::{Dialect, Model};
use serde::Serialize;

use crate::console;
use crate::failure::Failure;
use crate::flags::Input;
use crate::flags::values::finite;

/// The text form names this many objects, unless they are all that there is to a file; JSON names them all.
const LISTED_OBJECTS: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    /// Print the display lists of I, Robot's objects instead
    #[arg(long, conflicts_with = "json")]
    disassemble: bool,
    /// The moment of the animation that the bounds and the nodes are given for
    #[arg(long, value_name = "SECONDS", value_parser = finite, allow_negative_numbers = true, default_value_t = 0.0)]
    time: f64,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Facts<'a> {
    format: &'a str,
    dialect: Option<&'a str>,
    polygons: u64,
    triangles: u64,
    bounds: Option<Bounds>,
    duration: f64,
    cells: u64,
    cameras: Vec<&'a str>,
    objects: &'a [String],
    nodes: Vec<Node<'a>>,
    warnings: &'a [String],
    /// How many objects the text names.
    #[serde(skip)]
    listed: usize,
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

pub fn run(Args { json, disassemble, time, input }: &Args) -> Result<(), Failure> {
    let model = input.open()?;
    if *disassemble {
        let listing = Some(model.disassembly()).filter(|listing| !listing.is_empty());
        return console::print(
            listing.ok_or(Failure::Usage("only I, Robot's objects have display lists".into()))?.as_bytes(),
        );
    }
    let facts = Facts::of(&model, *time);
    if *json { console::print_json(&facts) } else { console::print(facts.text().as_bytes()) }
}

impl<'a> Facts<'a> {
    fn of(model: &'a Model, time: f64) -> Self {
        Self {
            format: model.format(),
            dialect: model.dialect().map(Dialect::name),
            polygons: model.polygon_count(),
            triangles: model.triangle_count(),
            bounds: model.bounds_at(time).map(|bounds| Bounds { min: bounds.min.map(tidy), max: bounds.max.map(tidy) }),
            duration: model.duration(),
            cells: model.cell_count(),
            cameras: model.cameras().collect(),
            objects: model.objects(),
            nodes: model
                .nodes_at(time)
                .map(|node| Node { name: node.name, position: node.position.map(tidy) })
                .collect(),
            warnings: model.warnings(),
            listed: if model.is_collection() { usize::MAX } else { LISTED_OBJECTS },
        }
    }

    fn text(&self) -> String {
        // Without spaces, so that a point can be pasted after --eye or --target.
        let brief = |value: f64| if value.abs() < 1e5 { (value as f32).to_string() } else { value.to_string() };
        let point = |point: [f64; 3]| point.map(brief).join(",");
        let mut rows = vec![("format", self.format.to_owned())];
        rows.extend(self.dialect.map(|dialect| ("dialect", dialect.to_owned())));
        rows.push(("polygons", self.polygons.to_string()));
        rows.push(("triangles", self.triangles.to_string()));
        rows.extend(self.bounds.iter().map(|it| ("bounds", format!("{} to {}", point(it.min), point(it.max)))));
        rows.extend((self.duration > 0.0).then(|| ("duration", format!("{:.3} seconds", self.duration))));
        rows.extend((self.cells > 0).then(|| ("cells", self.cells.to_string())));
        rows.extend(self.cameras.iter().map(|name| ("camera", console::inert(name))));
        rows.push(("nodes", self.nodes.len().to_string()));
        rows.push(("objects", self.objects.len().to_string()));
        rows.extend(self.objects.iter().take(self.listed).map(|name| ("", console::inert(name))));
        if self.objects.len() > self.listed {
            rows.push(("", format!("(and {} more, which --json lists)", self.objects.len() - self.listed)));
        }
        rows.iter().map(|(label, value)| format!("{label:<11}{value}\n")).collect()
    }
}

/// Vertices are single precision, so a file's 0.1 arrives as 0.10000000149011612. This gives the 0.1 back.
fn tidy(value: f64) -> f64 {
    let single = value as f32;
    if f64::from(single) == value { single.to_string().parse().unwrap_or(value) } else { value }
}
