//! Arbitrary output variables (AOVs): pictures of each pixel's depth, normal or object id instead of its colour.

use std::path::{Path, PathBuf};

use rastrum::{Model, Picture, Renderer, Settings};
use rastrum_formats::grey_png;

use crate::failure::Failure;
use crate::file_kind::extension;
use crate::output::picture::PictureOutput;

/// The 16-bit greys of the nearest and the farthest depth. The farthest still shows against 0 for nothing.
const NEAREST_GREY: f32 = 65_535.0;
const FARTHEST_GREY: f32 = 4_096.0;
/// The least range of depths, relative to the nearest, so that rounding errors are not stretched into a pattern.
const MIN_RELATIVE_DEPTH_RANGE: f32 = 1e-5;

/// 2^24 over the golden ratio. Being odd it keeps all 24-bit ids apart, and it sends neighbours far from each other.
const ID_HASH_FACTOR: u32 = 0x9E_3779;

#[derive(clap::Args)]
#[command(next_help_heading = "Other pictures (each goes to its own FILE, or with none to OUT instead of the colours)")]
pub struct AovFlags {
    /// Depth as grey, 16 bits in a PNG: white is the nearest, and black is nothing
    #[arg(long, value_name = "FILE", num_args = 0..=1)]
    depth: Option<Option<PathBuf>>,
    /// Normals: red is right, green up, and blue towards the eye
    #[arg(long, value_name = "FILE", num_args = 0..=1)]
    normals: Option<Option<PathBuf>>,
    /// A colour of its own for each object, on black
    #[arg(long, value_name = "FILE", num_args = 0..=1)]
    ids: Option<Option<PathBuf>>,
}

#[derive(Clone, Copy)]
pub enum Aov {
    Depth,
    Normals,
    Ids,
}

/// An AOV that was asked for.
pub struct AovRequest<'a> {
    pub aov: Aov,
    /// The pattern for its own file. With none, it takes the output of the colours.
    pub file: Option<&'a Path>,
}

impl AovFlags {
    pub fn requests(&self) -> impl Iterator<Item = AovRequest<'_>> {
        let flags = [(Aov::Depth, &self.depth), (Aov::Normals, &self.normals), (Aov::Ids, &self.ids)];
        flags.into_iter().filter_map(|(aov, flag)| Some(AovRequest { aov, file: flag.as_ref()?.as_deref() }))
    }
}

impl Aov {
    /// Draws this AOV and writes it as a picture.
    pub fn write(
        self,
        renderer: &mut Renderer,
        model: &Model,
        settings: &Settings,
        output: &PictureOutput,
    ) -> Result<(), Failure> {
        let [width, height] = model.picture_size(settings)?;
        let colors: Vec<[u8; 3]> = match self {
            Self::Depth => {
                let greys = depth_greys(&renderer.depths(model, settings)?);
                if is_png(output) {
                    return output.write_bytes(&grey_png(&greys, width)?);
                }
                greys.into_iter().map(grey_color).collect()
            }
            Self::Normals => renderer.normals(model, settings)?.into_iter().map(normal_color).collect(),
            Self::Ids => renderer.ids(model, settings)?.into_iter().map(id_color).collect(),
        };
        let mut picture = Picture::new(width, height)?;
        for (pixel, [red, green, blue]) in picture.pixels_mut().iter_mut().zip(colors) {
            *pixel = [red, green, blue, u8::MAX];
        }
        output.write(&picture)
    }
}

fn is_png(output: &PictureOutput) -> bool {
    match output {
        PictureOutput::Stdout => true,
        PictureOutput::File(path) => extension(path) == "png",
    }
}

/// Maps the picture's range of depths linearly to 16-bit greys. An infinite depth saturates to 0.
fn depth_greys(depths: &[f32]) -> Vec<u16> {
    let mut near = f32::MAX;
    let mut far = 0.0_f32;
    for &depth in depths.iter().filter(|depth| depth.is_finite()) {
        near = near.min(depth);
        far = far.max(depth);
    }
    let range = (far - near).max(near * MIN_RELATIVE_DEPTH_RANGE);
    depths.iter().map(|depth| (NEAREST_GREY - (depth - near) / range * (NEAREST_GREY - FARTHEST_GREY)) as u16).collect()
}

fn grey_color(grey: u16) -> [u8; 3] {
    [grey.div_ceil(u16::MAX / 255) as u8; 3]
}

/// Maps each component from -1..1 to a byte. The zero normal of an empty pixel is black.
fn normal_color(normal: [f32; 3]) -> [u8; 3] {
    if normal == [0.0; 3] { [0; 3] } else { normal.map(|component| (component * 127.5 + 128.0) as u8) }
}

fn id_color(id: u32) -> [u8; 3] {
    let [_, red, green, blue] = id.wrapping_mul(ID_HASH_FACTOR).to_be_bytes();
    [red, green, blue]
}
