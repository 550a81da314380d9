//! A picture described once, and the plumbing by which the rasteriser draws it.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::bin::{Bins, CLUSTER_VERTICES, IndexPacket, ScreenCluster, Topology};
use rastrum_raster::shade::{BATCH, Batch, Shader};
use rastrum_raster::simd::{InstructionSet, LANES, Lanes, Rgba8x16};
use rastrum_raster::texture::{AlphaUse, LinearTexels, LinearTexture, Sampler, Texture, unpack_linear};
use rastrum_raster::{DrawState, Rasterizer, Viewport, dispatch};

use crate::srgb;

/// Opaque and double-sided, with no depth test and four affine varyings.
pub const PLAIN: DrawState = DrawState { depth_test: false, varyings: 4, ..DrawState::SOLID };

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub x: f32,
    pub y: f32,
    pub depth: f32,
    /// Red, green, blue and alpha from 0 to 255; or with a texture, u and v first.
    pub varyings: [f32; 4],
}

/// A point, a line or a triangle.
#[derive(Clone, Debug)]
pub struct Primitive {
    pub vertices: Vec<Vertex>,
    pub state: DrawState,
    pub id: u32,
}

impl Primitive {
    /// A primitive of one colour, at depth 1.
    pub fn flat(positions: &[[f32; 2]], color: [f32; 4], state: DrawState) -> Self {
        let vertices = positions.iter().map(|&[x, y]| Vertex { x, y, depth: 1.0, varyings: color }).collect();
        Self { vertices, state, id: 0 }
    }

    pub fn triangle(positions: [[f32; 2]; 3], depths: [f32; 3], varyings: [[f32; 4]; 3], state: DrawState) -> Self {
        let vertex = |corner: usize| {
            let [x, y] = positions[corner];
            Vertex { x, y, depth: depths[corner], varyings: varyings[corner] }
        };
        Self { vertices: (0..3).map(vertex).collect(), state, id: 0 }
    }

    fn can_share_a_cluster_with(&self, other: &Self) -> bool {
        self.state == other.state && self.id == other.id && self.vertices.len() == other.vertices.len()
    }
}

/// An image, and how it is sampled.
#[derive(Clone, Debug)]
pub struct TextureMap {
    pub width: usize,
    pub pixels: Vec<[u8; 4]>,
    pub sampler: Sampler,
    pub alpha_use: AlphaUse,
    /// Whether the pixels are sRGB, to be filtered in linear light.
    pub is_srgb: bool,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub viewport: Viewport,
    pub background: [u8; 4],
    pub primitives: Vec<Primitive>,
    /// With a texture, the primitives show it instead of their varyings.
    pub texture: Option<TextureMap>,
}

impl Picture {
    /// Untextured primitives over opaque black.
    pub fn new(width: u32, height: u32, multisample: bool, primitives: Vec<Primitive>) -> Self {
        let viewport = Viewport { width, height, multisample };
        Self { viewport, background: [0, 0, 0, 255], primitives, texture: None }
    }

    pub fn pixel_count(&self) -> usize {
        self.viewport.width as usize * self.viewport.height as usize
    }

    /// The RGBA8 pixels, after checking that every instruction set and several thread counts agree on them.
    pub fn draw(&self) -> Vec<[u8; 4]> {
        on_every_rasterizer(|rasterizer| self.draw_with(rasterizer))
    }

    pub fn draw_with(&self, rasterizer: &mut Rasterizer) -> Vec<[u8; 4]> {
        let bins = self.bin(rasterizer);
        // Every pixel must be written, so they start as something that no test expects.
        let mut pixels = vec![[1, 2, 3, 4]; self.pixel_count()];
        rasterizer.draw(self.viewport, Some(self.background), &bins, &self.shader(), &mut pixels);
        pixels
    }

    /// Bins the primitives, in up to one piece for each of the rasteriser's threads.
    pub fn bin(&self, rasterizer: &Rasterizer) -> Vec<Bins> {
        let piece_length = self.primitives.len().div_ceil(rasterizer.threads()).max(1);
        let pieces = self.primitives.chunks(piece_length);
        pieces
            .map(|piece| dispatch!(rasterizer.instructions(), simd => bin_piece(simd, self.viewport, piece)))
            .collect()
    }

    pub fn shader(&self) -> TestShader {
        match &self.texture {
            Some(TextureMap { width, pixels, sampler, alpha_use, is_srgb: false }) => {
                TestShader::Textured(Box::new(Texture::with_alpha_use(*width, pixels.into(), *alpha_use)), *sampler)
            }
            Some(TextureMap { width, pixels, sampler, alpha_use, is_srgb: true }) => {
                TestShader::LinearTextured(Box::new(LinearTexture::new(*width, pixels.into(), *alpha_use)), *sampler)
            }
            None => TestShader::Varyings,
        }
    }
}

/// What `draw` returns, after checking that it is the same for every instruction set and several thread counts.
pub fn on_every_rasterizer<T: PartialEq>(draw: impl Fn(&mut Rasterizer) -> T) -> T {
    let mut setups = InstructionSet::available().zip([1, 2, 7].into_iter().cycle());
    let (fastest, threads) = setups.next().unwrap();
    let first = draw(&mut Rasterizer::new(threads, fastest));
    for (instructions, threads) in setups {
        let other = draw(&mut Rasterizer::new(threads, instructions));
        assert!(other == first, "{instructions:?} on {threads} threads differs");
    }
    first
}

#[simd]
fn bin_piece<S: Simd>(simd: S, viewport: Viewport, primitives: &[Primitive]) -> Bins {
    let mut bins = Bins::default();
    bins.reset(viewport);
    for run in primitives.chunk_by(Primitive::can_share_a_cluster_with) {
        for cluster in run.chunks(CLUSTER_VERTICES / 3) {
            bin_cluster(simd, cluster, &mut bins);
        }
    }
    bins.finish(simd);
    bins
}

#[simd]
fn bin_cluster<S: Simd>(simd: S, primitives: &[Primitive], bins: &mut Bins) {
    let vertices: Vec<_> = primitives.iter().flat_map(|primitive| &primitive.vertices).collect();
    let mut cluster = ScreenCluster::default();
    for (chunk, vertices) in vertices.chunks(LANES).enumerate() {
        let field =
            |read: fn(&Vertex) -> f32| f32x16::from_fn(simd, |lane| vertices.get(lane).map_or(0.0, |v| read(v)));
        cluster.set_positions(chunk, field(|vertex| vertex.x), field(|vertex| vertex.y), field(|vertex| vertex.depth));
    }

    let first = &primitives[0];
    let indices: Vec<u8> = (0..vertices.len() as u8).collect();
    let mut packets = Vec::new();
    for primitive in indices.chunks(first.vertices.len()) {
        IndexPacket::append(&mut packets, 0, primitive);
    }

    bins.begin(simd, first.id, first.state);
    let Some(rows) = bins.add(simd, &cluster, Topology::of_polygon(first.vertices.len()), &packets) else { return };
    for (index, vertex) in vertices.iter().enumerate() {
        for (row, value) in rows.iter_mut().zip(vertex.varyings) {
            row.0[index] = value;
        }
    }
}

/// Shows the varyings as a colour, or a texture at them. Its normals are the first three varyings.
pub enum TestShader {
    Varyings,
    Textured(Box<Texture>, Sampler),
    /// Its colours are shown in sRGB.
    LinearTextured(Box<LinearTexture>, Sampler),
}

impl Shader for TestShader {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        match self {
            Self::Textured(texture, sampler) => texture.sample(simd, batch, 0, *sampler, colors),
            Self::LinearTextured(texture, sampler) => {
                let mut texels = [LinearTexels::default(); BATCH];
                texture.sample(simd, batch, 0, *sampler, &mut texels[..colors.len()]);
                for (color, [low, high]) in colors.iter_mut().zip(&texels) {
                    *color = srgb_pixels(unpack_linear([low.load(simd), high.load(simd)]).map(Lanes::from));
                }
            }
            Self::Varyings => batch.shade_compacted(
                simd,
                colors,
                #[inline(always)]
                |index, _| batch.fragment(simd, index).varyings::<4>(0),
                #[inline(always)]
                |[red, green, blue, alpha]| Rgba8x16::pack_floats([red + 0.5, green + 0.5, blue + 0.5, alpha + 0.5]),
            ),
        }
    }

    #[inline(always)]
    fn normals<S: Simd>(&self, simd: S, batch: &Batch<'_>, normals: &mut [[Lanes<f32>; 3]]) {
        for (index, normal) in normals.iter_mut().enumerate() {
            let [x, y, z] = batch.fragment(simd, index).varyings(0);
            *normal = [x.into(), y.into(), z.into()];
        }
    }
}

/// Linear red, green, blue and alpha from 0 to 1, as packed sRGB pixels.
fn srgb_pixels([red, green, blue, alpha]: [Lanes<f32>; 4]) -> Lanes<i32> {
    Lanes(std::array::from_fn(|lane| {
        let linear = [red[lane], green[lane], blue[lane], alpha[lane]];
        assert!(linear.iter().all(|channel| (0.0..=1.0).contains(channel)));
        let encoded = srgb::encode(linear.map(|channel| f64::from(channel) * 255.0));
        i32::from_le_bytes(encoded.map(|channel| channel.round() as u8))
    }))
}
