//! The requests, and the model and the renderer that they share.

use std::error::Error;

use rastrum::{Axis, Model, OpenOptions, Picture, Renderer};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::demos::{self, DEMOS};
use crate::settings::{Options, choose};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    /// The first name is the model's, and the others are those of its companions. Each has a buffer.
    Open {
        names: Vec<String>,
        options: Reading,
    },
    Demo(String),
    /// Draws pixels, or with a `format` the contents of a picture's file.
    Draw {
        options: Box<Options>,
        format: Option<String>,
    },
    Viewpoint(Box<Options>),
    /// The model as a file with this name.
    Encode(String),
    /// Lists the extensions of the models that can be read.
    Extensions,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Reading {
    up: Option<String>,
    animation: Option<String>,
    variant: Option<String>,
    scene: Option<String>,
    max_triangles: Option<u64>,
    max_texture_size: Option<u32>,
}

pub struct Session {
    model: Option<Model>,
    renderer: Option<Renderer>,
    /// The last picture, kept for its memory.
    picture: Option<Picture>,
    /// The last request's file, if it made one. Otherwise its output is the picture.
    file: Option<Vec<u8>>,
}

impl Session {
    pub const EMPTY: Self = Self { model: None, renderer: None, picture: None, file: None };

    /// The bytes that the last request made.
    pub fn output(&self) -> &[u8] {
        self.file.as_deref().or(self.picture.as_ref().map(Picture::bytes)).unwrap_or_default()
    }

    pub fn obey(&mut self, request: &[u8], files: &[Vec<u8>]) -> Result<Value> {
        self.file = None;
        match parse(request)? {
            Request::Open { names, options } => {
                let files: Vec<_> = names.iter().map(String::as_str).zip(files.iter().map(Vec::as_slice)).collect();
                let ((name, contents), companions) = files.split_first().ok_or("there is no file")?;
                Ok(describe(self.model.insert(options.to_library()?.from_memory(name, contents, companions)?)))
            }
            Request::Demo(name) => {
                let build = choose("a demo", &name, &DEMOS.map(|demo| (demo.name, demo.build)))?;
                Ok(describe(self.model.insert(Model::options().from_scene(&build()?)?)))
            }
            Request::Draw { options, format } => self.draw(&options, format.as_deref()),
            Request::Viewpoint(options) => {
                let camera = self.model()?.viewpoint(&options.to_settings()?)?;
                Ok(json!({ "eye": camera.eye, "target": camera.target, "roll": camera.roll, "fov": camera.fov }))
            }
            Request::Encode(name) => {
                let encoded = self.model()?.encode(&name)?;
                self.file = Some(encoded.bytes);
                Ok(json!({ "warnings": encoded.warnings }))
            }
            Request::Extensions => Ok(json!(rastrum_formats::readable_model_extensions())),
        }
    }

    fn model(&self) -> Result<&Model> {
        Ok(self.model.as_ref().ok_or("no model is open")?)
    }

    fn draw(&mut self, options: &Options, format: Option<&str>) -> Result<Value> {
        let model = self.model.as_ref().ok_or("no model is open")?;
        let settings = options.to_settings()?;
        let [width, height] = model.picture_size(&settings)?;
        let kept = self.picture.take().filter(|picture| [picture.width(), picture.height()] == [width, height]);
        let picture = self.picture.insert(kept.map_or_else(|| Picture::new(width, height), Ok)?);
        let kept = self.renderer.take();
        let renderer = self.renderer.insert(kept.map_or_else(Renderer::new, Ok)?);

        let report = renderer.render_into(model, &settings, picture.pixels_mut())?;
        self.file = format.map(|extension| picture.encode(extension)).transpose()?;
        Ok(json!({ "width": width, "height": height, "warnings": report.warnings().collect::<Vec<_>>() }))
    }
}

/// A place in the JSON would mean nothing to the caller, who wrote none.
fn parse(request: &[u8]) -> Result<Request> {
    serde_json::from_slice(request).map_err(|error| {
        let place = format!(" at line {} column {}", error.line(), error.column());
        format!("in the options: {}", error.to_string().trim_end_matches(&place)).into()
    })
}

impl Reading {
    fn to_library(&self) -> Result<OpenOptions> {
        let mut options = Model::options();
        if let Some(name) = &self.up {
            options = options.up(choose("up", name, Axis::NAMED)?);
        }
        if let Some(name) = &self.animation {
            options = options.animation(name);
        }
        if let Some(name) = &self.variant {
            options = options.variant(name);
        }
        if let Some(name) = &self.scene {
            options = options.scene(name);
        }
        if let Some(count) = self.max_triangles {
            options = options.max_triangles(count);
        }
        if let Some(pixels) = self.max_texture_size {
            options = options.max_texture_size(pixels);
        }
        Ok(options)
    }
}

fn describe(model: &Model) -> Value {
    json!({
        "format": demos::format_of(model),
        "look": model.look().name(),
        "triangles": model.triangle_count(),
        "duration": model.duration(),
        "isCollection": model.is_collection(),
        "bounds": model.bounds().map(|bounds| json!({ "min": bounds.min, "max": bounds.max })),
        "cameras": model.cameras().collect::<Vec<_>>(),
        "animations": model.animations(),
        "variants": model.variants(),
        "scenes": model.scenes(),
        "warnings": model.warnings(),
    })
}
