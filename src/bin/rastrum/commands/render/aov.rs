//! Arbitrary output variables (AOVs): pictures of each pixel's depth, normal or object id instead of its colour.

use std::path::{Path, PathBuf};

use rastrum::{Buffers, Picture};
use rastrum_formats::{check_memory, data_png, grey_png};
use rastrum_scene::Image;

use crate::failure::Failure;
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

#[derive(Clone, Copy, PartialEq)]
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

/// The values of one picture's AOVs. Those that were not asked for are empty.
pub struct AovValues {
    size: [u32; 2],
    depths: Vec<f32>,
    normals: Vec<[f32; 3]>,
    ids: Vec<u32>,
}

impl AovFlags {
    /// The memory that the values of the AOVs take for each pixel.
    pub fn bytes_per_pixel(&self) -> u64 {
        let bytes = |request: AovRequest| match request.aov {
            Aov::Depth => size_of::<f32>(),
            Aov::Normals => size_of::<[f32; 3]>(),
            Aov::Ids => size_of::<u32>(),
        };
        self.requests().map(bytes).sum::<usize>() as u64
    }

    pub fn requests(&self) -> impl Iterator<Item = AovRequest<'_>> {
        let flags = [(Aov::Depth, &self.depth), (Aov::Normals, &self.normals), (Aov::Ids, &self.ids)];
        flags.into_iter().filter_map(|(aov, flag)| Some(AovRequest { aov, file: flag.as_ref()?.as_deref() }))
    }
}

impl AovValues {
    /// Room for what `flags` ask for, in a picture of `size`.
    pub fn new(flags: &AovFlags, size: [u32; 2]) -> Result<Self, Failure> {
        let [width, height] = size;
        let pixel_count = width as usize * height as usize;
        if flags.requests().next().is_some() {
            check_memory(&format!("a picture of {width}x{height}"), pixel_count as u64 * flags.bytes_per_pixel())?;
        }
        let length = |aov: Aov| if flags.requests().any(|request| request.aov == aov) { pixel_count } else { 0 };
        Ok(Self {
            size,
            depths: vec![0.0; length(Aov::Depth)],
            normals: vec![[0.0; 3]; length(Aov::Normals)],
            ids: vec![0; length(Aov::Ids)],
        })
    }

    /// The buffers for drawing them.
    pub fn buffers(&mut self) -> Buffers<'_> {
        let mut buffers = Buffers::new();
        if !self.depths.is_empty() {
            buffers = buffers.depth(&mut self.depths);
        }
        if !self.normals.is_empty() {
            buffers = buffers.normals(&mut self.normals);
        }
        if !self.ids.is_empty() {
            buffers = buffers.ids(&mut self.ids);
        }
        buffers
    }

    /// Writes one of them as a picture, which up to `threads` threads encode.
    pub fn write(&self, aov: Aov, output: &PictureOutput, threads: usize) -> Result<(), Failure> {
        let [width, height] = self.size;
        let colors: Vec<[u8; 3]> = match aov {
            Aov::Depth => {
                let greys = depth_greys(&self.depths);
                if output.is_png() {
                    return output.write_bytes(&grey_png(&greys, width, threads)?);
                }
                greys.into_iter().map(grey_color).collect()
            }
            Aov::Normals => self.normals.iter().copied().map(normal_color).collect(),
            Aov::Ids => self.ids.iter().copied().map(id_color).collect(),
        };
        if output.is_png() {
            let color_at = |x: u32, y: u32| {
                let [red, green, blue] = colors[y as usize * width as usize + x as usize];
                [red, green, blue, u8::MAX]
            };
            return output.write_bytes(&data_png(&Image::from_fn(width, height, color_at), threads)?);
        }
        let mut picture = Picture::new(width, height)?;
        for (pixel, [red, green, blue]) in picture.pixels_mut().iter_mut().zip(colors) {
            *pixel = [red, green, blue, u8::MAX];
        }
        output.write(&picture)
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
