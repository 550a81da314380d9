//! Pictures of depths, normals and objects.

use std::path::PathBuf;

use rastrum::{Model, Picture, Renderer, Settings};
use rastrum_formats::grey_png;

use crate::failure::Failure;
use crate::flags::Output;
use crate::kinds::extension;

#[derive(clap::Args)]
#[command(next_help_heading = "Other pictures (each goes to its own FILE, or with none to OUT instead of the colours)")]
pub struct Surveys {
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
pub enum Survey {
    Depth,
    Normals,
    Ids,
}

impl Surveys {
    /// Those that are asked for, each with its own file if it has one.
    pub fn asked(&self) -> impl Iterator<Item = (Survey, &Option<PathBuf>)> {
        let all = [(Survey::Depth, &self.depth), (Survey::Normals, &self.normals), (Survey::Ids, &self.ids)];
        all.into_iter().filter_map(|(survey, file)| Some((survey, file.as_ref()?)))
    }
}

impl Survey {
    pub fn write(
        self,
        renderer: &mut Renderer,
        model: &Model,
        settings: &Settings,
        output: &Output,
    ) -> Result<(), Failure> {
        let [width, height] = model.picture_size(settings)?;
        let colors: Vec<[u8; 3]> = match self {
            Self::Depth => {
                let levels = depth_levels(&renderer.depths(model, settings)?);
                if !matches!(output, Output::File(path) if extension(path) != "png") {
                    return output.write_bytes(&grey_png(&levels, width)?);
                }
                levels.iter().map(|level| [level.div_ceil(257) as u8; 3]).collect()
            }
            Self::Normals => {
                let color = |normal: &[f32; 3]| {
                    normal.map(|part| if *normal == [0.0; 3] { 0 } else { (part * 127.5 + 128.0) as u8 })
                };
                renderer.normals(model, settings)?.iter().map(color).collect()
            }
            // An odd factor keeps all ids apart, and sends neighbours far from each other.
            Self::Ids => renderer
                .ids(model, settings)?
                .iter()
                .map(|id| [16, 8, 0].map(|shift| (id.wrapping_mul(0x9E_3779) >> shift) as u8))
                .collect(),
        };
        let mut picture = Picture::new(width, height)?;
        picture
            .pixels_mut()
            .iter_mut()
            .zip(colors)
            .for_each(|(pixel, [red, green, blue])| *pixel = [red, green, blue, u8::MAX]);
        output.write(&picture)
    }
}

/// From 65,535 for the nearest to 4,096 for the farthest, which still shows against 0 for nothing.
fn depth_levels(depths: &[f32]) -> Vec<u16> {
    let drawn = || depths.iter().copied().filter(|depth| depth.is_finite());
    let (near, far) = (drawn().fold(f32::MAX, f32::min), drawn().fold(0.0, f32::max));
    depths.iter().map(|depth| (65_535.0 - (depth - near) / (far - near).max(near * 1e-5) * 61_439.0) as u16).collect()
}
