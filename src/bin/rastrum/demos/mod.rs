//! The scenes built into the program, which `demo:NAME` names. All but the pen are made by code.

mod flythrough;
mod irobot;
mod jaguar;
mod kit;
mod spotlight;
mod voodoo;

use rastrum::{Model, OpenOptions};
use rastrum_formats::Loaded;
use rastrum_scene::Scene;

use crate::failure::Failure;
pub use kit::random;

/// One engine's scene.
pub struct Demo {
    pub name: &'static str,
    pub title: &'static str,
    /// What to look out for, in two short lines.
    pub blurb: [&'static str; 2],
    build: fn() -> Result<Scene, Failure>,
}

pub const DEMOS: [Demo; 5] = [
    Demo {
        name: "flythrough",
        title: "FLYTHROUGH",
        blurb: ["A DOS cockpit: flat shades,", "painted from far to near"],
        build: || Ok(flythrough::scene()),
    },
    Demo {
        name: "irobot",
        title: "I, ROBOT",
        blurb: ["1984: solids, vectors and", "dots from a mathbox ROM"],
        build: irobot::scene,
    },
    Demo {
        name: "jaguar",
        title: "JAGUAR",
        blurb: ["1995: CRY colour, and five", "renderers in turn"],
        build: || Ok(jaguar::scene()),
    },
    Demo {
        name: "spotlight",
        title: "SPOTLIGHT",
        blurb: ["1997: a dungeon, and spots", "that throw shadows"],
        build: || Ok(spotlight::scene()),
    },
    Demo {
        name: "voodoo",
        title: "VOODOO",
        blurb: ["Fog, filtering, light maps", "and glass, in 16 bits"],
        build: || Ok(voodoo::scene()),
    },
];

macro_rules! sample {
    ($name:literal) => {
        ($name, &include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/", $name))[..])
    };
}

pub fn open(name: &str, options: &OpenOptions) -> Result<Model, Failure> {
    if name == "rastrum" {
        let (file, bytes) = sample!("rastrum.obj");
        return Ok(options.from_memory(
            file,
            bytes,
            &[sample!("rastrum.mtl"), sample!("paper.png"), sample!("wood.png")],
        )?);
    }
    let demo = DEMOS.iter().find(|demo| demo.name == name).ok_or_else(|| {
        let known: String = DEMOS.iter().map(|demo| format!(", demo:{}", demo.name)).collect();
        Failure::Run(format!("demo:{name}: no such built-in scene; try demo:rastrum{known}"))
    })?;
    Ok(options.adopt(Loaded {
        scene: (demo.build)()?,
        format: "demo",
        dialect: None,
        objects: Vec::new(),
        warnings: Vec::new(),
    })?)
}
