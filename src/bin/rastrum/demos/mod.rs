//! The scenes built into the program, which `demo:NAME` names.
//!
//! All but the pen are made by code that uses only the library's public interface, so they also serve as examples of it.
//! Each starts at its `scene` function. `crates/web` builds this folder too, so it imports nothing else of the program.

mod cockpit;
mod flythrough;
mod irobot;
mod jaguar;
mod kit;
mod rend386;
mod spotlight;
mod voodoo;
mod walker;

use rastrum::{Model, OpenOptions, Scene};

pub use kit::math::random;

/// One engine's scene.
pub struct Demo {
    pub name: &'static str,
    pub title: &'static str,
    /// What to look out for, in two short lines.
    pub blurb: [&'static str; 2],
    pub build: fn() -> rastrum::Result<Scene>,
}

pub const DEMOS: [Demo; 5] = [
    Demo {
        name: "flythrough",
        title: "FLYTHROUGH",
        blurb: ["A DOS cockpit: flat shades,", "painted from far to near"],
        build: flythrough::scene,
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
        build: jaguar::scene,
    },
    Demo {
        name: "spotlight",
        title: "SPOTLIGHT",
        blurb: ["1997: a dungeon, and spots", "that throw shadows"],
        build: spotlight::scene,
    },
    Demo {
        name: "voodoo",
        title: "VOODOO",
        blurb: ["Fog, filtering, light maps", "and glass, in 16 bits"],
        build: voodoo::scene,
    },
];

/// The name and contents of a file of the sample model.
macro_rules! sample {
    ($name:literal) => {
        ($name, &include_bytes!(concat!("../../../../samples/", $name))[..])
    };
}

/// Why a built-in scene could not be opened.
pub enum DemoError {
    /// There is none of that name. This says which there are.
    Unknown(String),
    Library(rastrum::Error),
}

/// The built-in scene called `name`, as `options` would have read it from a file.
pub fn open(name: &str, options: &OpenOptions) -> Result<Model, DemoError> {
    if name == "rastrum" {
        let (file, bytes) = sample!("rastrum.obj");
        let companions = [sample!("rastrum.mtl"), sample!("paper.png"), sample!("wood.png")];
        return options.from_memory(file, bytes, &companions).map_err(DemoError::Library);
    }
    let demo = DEMOS.iter().find(|demo| demo.name == name).ok_or_else(|| {
        let known: String = DEMOS.iter().map(|demo| format!(", demo:{}", demo.name)).collect();
        DemoError::Unknown(format!("demo:{name}: no such built-in scene; try demo:rastrum{known}"))
    })?;
    (demo.build)().and_then(|scene| options.from_scene(&scene)).map_err(DemoError::Library)
}

/// `model`'s format as the program names it. The only scenes that the program makes in code are the demos.
pub fn format_of(model: &Model) -> &str {
    match model.format() {
        "scene" => "demo",
        format => format,
    }
}
