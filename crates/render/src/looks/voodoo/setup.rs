//! What a Glide program would do: set the board's state for each material, and hand it each triangle's vertices.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_raster::AlphaMode;
use rastrum_raster::cover::Triangle;
use rastrum_raster::texture::{Filter, Sampler, Wrap};
use rastrum_scene::TextureSlot;
use rastrum_voodoo::pipeline::{Planes, Program, Texture};
use rastrum_voodoo::{Blend, Combine, Compare, Mipmap, State, Tmu, TmuVertex, Vertex};

use crate::frame::snapshot::Frame;
use crate::looks::voodoo::depth::DepthMapping;
use crate::looks::voodoo::textures::board_images;
use crate::shading::variant::{BoundMap, LitColorRows, ShaderVariant};

/// Texture mapping units on the board.
const TMUS: usize = 2;

/// The state that all of a frame's draws share.
pub(super) struct FrameState {
    state: State,
    fog_table: [u8; 64],
}

/// A map, and its texture in a TMU.
#[derive(Clone, Copy)]
struct TmuBinding<'a> {
    map: BoundMap,
    texture: &'a Arc<Texture>,
}

impl FrameState {
    pub fn new(frame: &Frame, depths: &DepthMapping, fog_color: [u8; 4]) -> Self {
        let [width, height] = frame.size();
        let [red, green, blue, _] = fog_color;

        let mut state = State::default();
        state.clip = [0, 0, width as u16, height as u16];
        state.depth_mode = depths.mode;
        state.depth_test = depths.test();
        state.fog = depths.fog;
        state.fog_color = [red, green, blue];
        state.tmus[0].has_own_w = depths.needs_tmu_w;
        Self { state, fog_table: depths.fog_table }
    }

    /// The pixel pipeline for one shader variant, and the way from its varyings to the board's vertices.
    pub fn compile(&self, variant: &ShaderVariant, pool: &ThreadPool) -> (Program, TriangleSetup) {
        let bindings = bind_tmus(variant, pool);
        let mut state = self.state;
        set_alpha_mode(&mut state, variant.state.alpha_mode);
        set_textures(&mut state, &bindings);
        let program = Program::new(&state, &self.fog_table, |tmu| {
            Arc::clone(bindings[tmu].expect("the state reads only the TMUs that have maps").texture)
        });

        let coordinates = |binding: TmuBinding| TmuCoordinates {
            uv_row: binding.map.uv_row,
            scale: Vec2::from(binding.texture.chain().size(0).map(|side| side as f32)),
        };
        let setup = TriangleSetup {
            color_rows: variant.layout.lit_color.expect("the board's draws are lit at their vertices"),
            // The inverses of the two scales of `ColorQ15::varyings`.
            color_scale: if variant.is_textured() { 255.5 / 32_767.0 } else { 1.0 / 128.0 },
            tmus: bindings.map(|binding| binding.map(coordinates)),
        };
        (program, setup)
    }
}

/// The base colour map and the light map, whichever there are, from the first TMU on.
fn bind_tmus<'a>(variant: &'a ShaderVariant, pool: &ThreadPool) -> [Option<TmuBinding<'a>>; TMUS] {
    let image = |map: BoundMap| &board_images(&variant.library, pool)[map.image];
    let base_color = variant.maps[TextureSlot::BaseColor]
        .and_then(|map| Some(TmuBinding { map, texture: image(map).base_color.as_ref()? }));
    let light_map = variant.maps[TextureSlot::Occlusion]
        .and_then(|map| Some(TmuBinding { map, texture: image(map).light_map.as_ref()? }));
    if base_color.is_some() { [base_color, light_map] } else { [light_map, None] }
}

fn set_alpha_mode(state: &mut State, alpha_mode: AlphaMode) {
    state.writes_aux = alpha_mode != AlphaMode::Blend;
    match alpha_mode {
        AlphaMode::Opaque => {}
        AlphaMode::Mask(cutoff) => {
            state.alpha_test = Compare::GreaterOrEqual;
            state.alpha_reference = cutoff;
        }
        AlphaMode::Blend => state.blend = [Blend::SourceAlpha, Blend::OneMinusSourceAlpha],
    }
}

fn set_textures(state: &mut State, bindings: &[Option<TmuBinding>; TMUS]) {
    let [first, second] = bindings;
    state.color_combine = if first.is_some() { Combine::MODULATE } else { Combine::LOCAL };
    state.alpha_combine = state.color_combine;
    for (tmu, binding) in state.tmus.iter_mut().zip(bindings.iter().flatten()) {
        set_sampler(tmu, binding.map.sampler);
        tmu.set_combine(Combine::LOCAL);
    }
    if second.is_some() {
        state.tmus[0].set_combine(Combine::MODULATE);
        state.has_second_coordinates = true;
    }
}

fn set_sampler(tmu: &mut Tmu, sampler: Sampler) {
    let is_filtered = sampler.filter != Filter::Nearest;
    tmu.clamps = sampler.wrap.map(|wrap| wrap == Wrap::Clamp);
    tmu.bilinear = [is_filtered; 2];
    tmu.mipmap = if is_filtered { Mipmap::Nearest } else { Mipmap::Off };
    // In quarters of a level. The board takes the finer of two mipmaps; half a level of bias makes that the nearer.
    tmu.lod_bias = if is_filtered { 2 } else { i8::MIN };
}

/// How one variant's varyings become Glide vertices.
pub(super) struct TriangleSetup {
    color_rows: LitColorRows,
    /// From a 15-bit channel to the board's 0 to 255.
    color_scale: f32,
    tmus: [Option<TmuCoordinates>; TMUS],
}

#[derive(Clone, Copy)]
struct TmuCoordinates {
    uv_row: usize,
    /// The s and t of one repeat of the texture.
    scale: Vec2,
}

impl TriangleSetup {
    /// The plane equations that the board iterates over `triangle`.
    pub fn planes(&self, triangle: &Triangle<'_>, depths: &DepthMapping) -> Planes {
        let vertices = [0, 1, 2].map(|corner| self.vertex(triangle, corner, depths));
        let mut planes = Planes::new(vertices.each_ref(), [vertices[0].x, vertices[0].y]);
        for tmu in (0..TMUS).filter(|&tmu| self.tmus[tmu].is_some() && !depths.needs_tmu_w) {
            // Coordinates are measured from the triangle's middle, where they keep the most precision.
            let homogeneous = |vertex: &Vertex| Vec3::new(vertex.tmus[tmu].sow, vertex.tmus[tmu].tow, vertex.oow);
            let sum: Vec3 = vertices.iter().map(homogeneous).sum();
            planes.measure_from(tmu, [sum.x / sum.z, sum.y / sum.z]);
        }
        planes
    }

    #[inline]
    fn vertex(&self, triangle: &Triangle<'_>, corner: usize, depths: &DepthMapping) -> Vertex {
        let [x, y, depth] = triangle.position(corner);
        let oow = depths.oow(depth);

        let color_row = if triangle.is_back_facing() { self.color_rows.back } else { self.color_rows.front };
        let channels = |row: usize| {
            let bits = triangle.varying(corner, row).to_bits();
            [bits as u16, (bits >> 16) as u16].map(|channel| f32::from(channel) * self.color_scale)
        };
        let [r, b] = channels(color_row);
        let [g, a] = channels(color_row + 1);

        let mut vertex = Vertex { x, y, r, g, b, a, ooz: depths.ooz(depth), oow, ..Vertex::default() };
        let oow = if depths.needs_tmu_w { 1.0 } else { oow };
        for (tmu, coordinates) in vertex.tmus.iter_mut().zip(self.tmus) {
            if let Some(TmuCoordinates { uv_row, scale }) = coordinates {
                let s = triangle.varying(corner, uv_row) * scale.x;
                let t = triangle.varying(corner, uv_row + 1) * scale.y;
                *tmu = TmuVertex { sow: s * oow, tow: t * oow, oow };
            }
        }
        vertex
    }
}
