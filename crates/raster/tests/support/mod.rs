//! A picture described once, and drawn both by the rasteriser and by a plain scalar reference.

pub mod reference;

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::bin::{Bins, IndexPacket, ScreenCluster, Topology};
use rastrum_raster::shade::{Batch, Shader};
use rastrum_raster::simd::{InstructionSet, Lanes, Rgba8x16};
use rastrum_raster::texture::{Filter, Texture, Wrap};
use rastrum_raster::{AlphaMode, DrawState, Rasterizer, Viewport, dispatch};

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub x: f32,
    pub y: f32,
    pub depth: f32,
    /// Red, green, blue and alpha from 0 to 255; or with a texture, its coordinates first.
    pub values: [f32; 4],
}

#[derive(Clone, Debug)]
pub struct Primitive {
    pub corners: Vec<Vertex>,
    pub state: DrawState,
}

#[derive(Clone, Debug)]
pub struct Sampler {
    pub width: usize,
    pub pixels: Vec<[u8; 4]>,
    pub filter: Filter,
    pub wrap: [Wrap; 2],
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub viewport: Viewport,
    pub background: [u8; 4],
    pub primitives: Vec<Primitive>,
    pub sampler: Option<Sampler>,
}

pub const PLAIN: DrawState = DrawState {
    alpha_mode: AlphaMode::Opaque,
    depth_test: false,
    cull_back: false,
    mirrored: false,
    line_width: 1.0,
    perspective: false,
    varyings: 4,
};

impl Primitive {
    pub fn flat(corners: &[[f32; 2]], values: [f32; 4], state: DrawState) -> Self {
        Self { corners: corners.iter().map(|&[x, y]| Vertex { x, y, depth: 1.0, values }).collect(), state }
    }
}

impl Picture {
    pub fn new(width: u32, height: u32, multisample: bool, primitives: Vec<Primitive>) -> Self {
        Self {
            viewport: Viewport { width, height, multisample },
            background: [0, 0, 0, 255],
            primitives,
            sampler: None,
        }
    }

    /// The rasteriser's picture, after checking that every instruction set and several thread counts agree on it.
    pub fn draw(&self) -> Vec<[u8; 4]> {
        let mut setups = InstructionSet::available().zip([1, 2, 7].into_iter().cycle());
        let (fastest, threads) = setups.next().unwrap();
        let pixels = self.draw_with(fastest, threads);
        for (instructions, threads) in setups {
            assert!(pixels == self.draw_with(instructions, threads), "{instructions:?} on {threads} threads differs");
        }
        pixels
    }

    pub fn draw_with(&self, instructions: InstructionSet, threads: usize) -> Vec<[u8; 4]> {
        let pieces = self.primitives.chunks(self.primitives.len().div_ceil(threads).max(1));
        let bins: Vec<_> =
            pieces.map(|piece| dispatch!(instructions, simd => bin(simd, self.viewport, piece))).collect();
        let texture = self.sampler.as_ref().map(|it| {
            (Texture::new(it.width, &it.pixels), rastrum_raster::texture::Sampler { filter: it.filter, wrap: it.wrap })
        });
        let mut pixels = vec![[1, 2, 3, 4]; self.viewport.width as usize * self.viewport.height as usize];
        Rasterizer::new(threads, instructions).draw(
            self.viewport,
            Some(self.background),
            &bins,
            &Values(texture),
            &mut pixels,
        );
        pixels
    }
}

#[simd]
fn bin<S: Simd>(simd: S, viewport: Viewport, primitives: &[Primitive]) -> Bins {
    let mut bins = Bins::default();
    bins.reset(viewport);
    let alike = primitives.chunk_by(|a, b| (a.state, a.corners.len()) == (b.state, b.corners.len()));
    for primitives in alike.flat_map(|run| run.chunks(21)) {
        let corners = primitives[0].corners.len();
        let vertices: Vec<_> = primitives.iter().flat_map(|primitive| &primitive.corners).collect();
        let (mut patch, mut groups) = (ScreenCluster::default(), Vec::new());
        for (chunk, sixteen) in vertices.chunks(16).enumerate() {
            let lanes =
                |of: fn(&Vertex) -> f32| f32x16::from_fn(simd, |lane| sixteen.get(lane).map_or(0.0, |it| of(it)));
            patch.set_positions(chunk, lanes(|it| it.x), lanes(|it| it.y), lanes(|it| it.depth));
        }
        for indices in (0..vertices.len() as u8).collect::<Vec<_>>().chunks(corners) {
            IndexPacket::append(&mut groups, 0, indices);
        }
        bins.begin(simd, 0, primitives[0].state);
        if let Some(rows) =
            bins.add(simd, &patch, [Topology::Point, Topology::Line, Topology::Triangle][corners - 1], &groups)
        {
            for (at, vertex) in vertices.iter().enumerate() {
                rows.iter_mut().zip(vertex.values).for_each(|(row, value)| row.0[at] = value);
            }
        }
    }
    bins.finish(simd);
    bins
}

/// Shows the varyings, or the texture at them.
struct Values(Option<(Texture, rastrum_raster::texture::Sampler)>);

impl Shader for Values {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        if let Some((texture, sampling)) = &self.0 {
            return texture.sample(simd, batch, 0, *sampling, colors);
        }
        for (index, color) in colors.iter_mut().enumerate() {
            let [red, green, blue, alpha] = batch.fragment(simd, index).varyings(0);
            *color = Rgba8x16::pack_floats([red + 0.5, green + 0.5, blue + 0.5, alpha + 0.5]).into();
        }
    }
}
