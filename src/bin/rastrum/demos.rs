//! The scenes built into the program, which `demo:NAME` names.

use rastrum::{Model, OpenOptions};

use crate::failure::Failure;

/// A file's name and contents.
type File = (&'static str, &'static [u8]);

struct Demo {
    name: &'static str,
    model: File,
    /// The files that the model refers to.
    companions: &'static [File],
}

macro_rules! sample {
    ($name:literal) => {
        ($name, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/", $name)))
    };
}

const DEMOS: &[Demo] = &[Demo {
    name: "rastrum",
    model: sample!("rastrum.obj"),
    companions: &[sample!("rastrum.mtl"), sample!("paper.png"), sample!("wood.png")],
}];

pub fn open(name: &str, options: &OpenOptions) -> Result<Model, Failure> {
    let Some(Demo { model: (file_name, bytes), companions, .. }) = DEMOS.iter().find(|demo| demo.name == name) else {
        let known: Vec<_> = DEMOS.iter().map(|demo| format!("demo:{}", demo.name)).collect();
        return Err(Failure::Run(format!("demo:{name}: no such built-in scene; try {}", known.join(", "))));
    };
    Ok(options.from_memory(file_name, bytes, companions)?)
}
