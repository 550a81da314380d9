//! Shader variants: how one draw is shaded, and which varyings that takes.

use std::sync::Arc;

use fearless_simd::Simd;
use glam::{Affine2, Vec3};
use rastrum_raster::bin::Topology;
use rastrum_raster::texture::{self, Sampler};
use rastrum_raster::{AlphaMode, DrawState};
use rastrum_scene::{self as scene, MagFilter, Material, MinFilter, PerSlot, TextureMap, TextureSlot, Wrap};

use crate::cull::draw_list::Draw;
use crate::frame::snapshot::Frame;
use crate::math::vector::Vec3x16;
use crate::prepare::cluster::layout::VertexAttributes;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::materials::{MaterialLibrary, TextureSet};
use crate::prepare::posed::InstanceSource;
use crate::settings::options::{Filter, Shading};
use crate::shading::fog::LinearFog;
use crate::shading::physical::material::{MapUse, PhysicalMaterial};
use crate::shading::style::{ForwardStyle, Output};

/// How many different pairs of texture coordinates a vertex has room for. A map that would need another is drawn as
/// its mean.
const MAX_UV_CHANNELS: usize = 7;

/// How often light is evaluated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LightingRate {
    Unlit,
    /// At vertices, seen from straight ahead, so that a highlight is the same all over a face.
    PerFace,
    PerVertex,
    PerPixel,
}

/// The first row of each varying that a draw has.
#[derive(Clone, Copy, Default)]
pub(crate) struct VaryingLayout {
    /// The finished colour, unless light is evaluated per pixel.
    pub lit_color: Option<LitColorRows>,
    /// If the mesh has colours and light is evaluated per pixel: the vertices' colour, which a classic shader has
    /// multiplied by the material's.
    pub base_color: Option<usize>,
    pub alpha: Option<usize>,
    pub normal: Option<usize>,
    pub position: Option<usize>,
    /// The tangent, and the sign of the bitangent.
    pub tangent: Option<usize>,
    /// The length in view space of one of the mesh's units.
    pub mesh_scale: Option<usize>,
    /// Present if a classic variant has [`fog`](ShaderVariant::fog).
    pub fog: Option<usize>,
    pub uv_channels: [Option<UvChannel>; MAX_UV_CHANNELS],
    /// How many rows there are.
    pub rows: usize,
}

/// The first of the two rows of a [`ColorQ15`](rastrum_raster::simd::ColorQ15), for each side of a face. They are the
/// same if the back is culled or unlit.
#[derive(Clone, Copy)]
pub(crate) struct LitColorRows {
    pub front: usize,
    pub back: usize,
}

/// A pair of texture coordinates, which all maps with the same set and transform share.
#[derive(Clone, Copy)]
pub(crate) struct UvChannel {
    pub set: usize,
    pub transform: Affine2,
    pub row: usize,
}

/// A material's map, as one draw samples it.
#[derive(Clone, Copy)]
pub(crate) struct BoundMap {
    /// An index into the library's images.
    pub image: usize,
    pub sampler: Sampler,
    /// The row of u; v follows it.
    pub uv_row: usize,
}

/// What a frame's shading model needs of a variant.
#[derive(Clone, Copy)]
pub(crate) struct ModelNeeds {
    pub position: bool,
    /// Whether each pixel needs a normal even if light is not evaluated there.
    pub normal: bool,
}

/// All that a variant depends on besides the frame. Draws with equal keys share a variant, and so share packets.
#[derive(Clone, Copy)]
pub(crate) struct VariantKey<'a> {
    library: &'a Arc<MaterialLibrary>,
    material: u32,
    topology: Topology,
    attributes: VertexAttributes,
    shadow_group: u8,
    is_relit: bool,
    is_perspective_correct: bool,
}

/// Which of the forms of a library's material a draw takes.
#[derive(Clone, Copy)]
enum MaterialForm {
    Source,
    Simplified,
    /// The mean of the base colour map stands in for it, since the mesh has no texture coordinates.
    WithoutUvs,
    /// The formula of the settings' one light has the material's own colour.
    OwnColor,
}

impl MaterialForm {
    fn new(frame: &Frame, style: &ForwardStyle, key: &VariantKey) -> Self {
        let has_map = || key.library.material(key.material).base_color_map().is_some();
        match style.output {
            Output::Physical => Self::Source,
            _ if frame.settings.light.is_some() => Self::OwnColor,
            _ if key.attributes.uv_sets == 0 && frame.shows_textures() && has_map() => Self::WithoutUvs,
            _ => Self::Simplified,
        }
    }

    #[inline(always)]
    fn of(self, library: &MaterialLibrary, index: u32) -> &Material {
        match self {
            Self::Source => library.source_material(index),
            Self::Simplified => library.material(index),
            Self::WithoutUvs => library.material_without_uvs(index),
            Self::OwnColor => library.material_in_own_color(index),
        }
    }
}

/// How a draw is shaded.
pub(crate) struct ShaderVariant {
    pub library: Arc<MaterialLibrary>,
    material: u32,
    form: MaterialForm,
    /// The library's, if the classic fragment shaders sample any map.
    pub textures: Option<TextureSet>,
    pub maps: PerSlot<Option<BoundMap>>,
    pub state: DrawState,
    pub rate: LightingRate,
    pub layout: VaryingLayout,
    pub fog: Option<LinearFog>,
    pub uses_vertex_colors: bool,
    /// Present in the physical pipeline.
    pub physical: Option<PhysicalMaterial>,
    topology: Topology,
    pub shadow_group: u8,
    /// The direction in view space from which every point is seen, unless each has its own ray from the eye.
    pub view_ray: Option<Vec3>,
}

impl<'a> VariantKey<'a> {
    pub fn new(frame: &Frame<'a>, style: &ForwardStyle, draw: &Draw, mesh_variant: MeshVariant) -> Self {
        let mesh = frame.scene.mesh(draw.mesh);
        Self {
            library: mesh.library(),
            material: draw.material,
            topology: draw.topology,
            attributes: mesh.clusters(mesh_variant).attributes,
            shadow_group: draw.shadow_group,
            is_relit: style.relights_walls && matches!(draw.source, InstanceSource::Cell { .. }),
            is_perspective_correct: (style.is_perspective_correct)(draw.source),
        }
    }
}

impl PartialEq for VariantKey<'_> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.library, other.library)
            && self.material == other.material
            && self.topology == other.topology
            && self.attributes == other.attributes
            && self.shadow_group == other.shadow_group
            && self.is_relit == other.is_relit
            && self.is_perspective_correct == other.is_perspective_correct
    }
}

impl ShaderVariant {
    pub fn new(frame: &Frame, style: &ForwardStyle, needs: ModelNeeds, key: &VariantKey) -> Self {
        let is_physical = style.output == Output::Physical;
        let form = MaterialForm::new(frame, style, key);
        let material = form.of(key.library, key.material);
        let rate = lighting_rate(frame, style, key, material);
        let alpha_mode = alpha_mode(material);
        let cull_back = frame.culls_back_faces(material);
        let uses_vertex_colors = key.attributes.has_colors && !key.is_relit;
        let fog = LinearFog::of(frame).filter(|_| is_physical || style.output == Output::Color);

        let mut layout = VaryingLayout::default();
        if rate == LightingRate::PerPixel || is_physical {
            let is_lit = rate == LightingRate::PerPixel;
            if uses_vertex_colors {
                layout.base_color = Some(layout.allocate(3));
                layout.alpha = (alpha_mode != AlphaMode::Opaque).then(|| layout.allocate(1));
            }
            layout.normal = (is_lit || needs.normal).then(|| layout.allocate(3));
            let needs_position = if is_physical { is_lit || fog.is_some() } else { needs.position };
            layout.position = needs_position.then(|| layout.allocate(3));
        } else {
            let front = layout.allocate(2);
            let back = if rate == LightingRate::Unlit || cull_back { front } else { layout.allocate(2) };
            layout.lit_color = Some(LitColorRows { front, back });
            layout.normal = needs.normal.then(|| layout.allocate(3));
        }
        layout.fog = (fog.is_some() && !is_physical).then(|| layout.allocate(1));

        // Geometry output reads a map only for its alpha.
        let reads_maps = style.output != Output::Geometry || alpha_mode != AlphaMode::Opaque;
        let shows_maps = key.attributes.uv_sets > 0 && frame.shows_textures() && reads_maps;
        let maps = PerSlot::from_fn(|slot| {
            let is_read = slot == TextureSlot::BaseColor
                || style.shades_everything
                || (is_physical && rate == LightingRate::PerPixel)
                || (slot == TextureSlot::Occlusion && style.output == Output::LitVertices);
            let map = material.map(slot).filter(|_| shows_maps && is_read)?;
            let set = if map.uv_set < key.attributes.uv_sets { map.uv_set } else { 0 };
            let uv_row = layout.uv_channel(set, map.transform)?;
            Some(BoundMap { image: map.image, sampler: sampler(frame, style, slot, &map), uv_row })
        });
        let samples_maps = style.output != Output::LitVertices && maps.values().any(Option::is_some);

        let physical = is_physical.then(|| {
            let textures = samples_maps.then(|| key.library.physical_textures(key.material, frame.pool));
            let is_lit = rate == LightingRate::PerPixel;
            let use_of = |slot: TextureSlot| match slot {
                _ if maps[slot].is_some() => MapUse::Sampled,
                // With textures off, a surface shows its material's own colour.
                TextureSlot::BaseColor if frame.shows_textures() => MapUse::Mean,
                TextureSlot::BaseColor => MapUse::Ignored,
                // A mean direction would tilt the whole surface.
                _ if !is_lit || slot.is_in_tangent_space() => MapUse::Ignored,
                _ => MapUse::Mean,
            };
            let physical = PhysicalMaterial::new(key.library, material, is_lit, use_of, textures, frame.view.unit);
            layout.tangent = (physical.needs_tangents() && key.attributes.has_tangents).then(|| layout.allocate(4));
            layout.mesh_scale = physical.has_volume().then(|| layout.allocate(1));
            physical
        });

        let parallel_ray = frame.view.parallel_ray.map(|ray| ray.as_vec3());
        let state = DrawState {
            alpha_mode,
            cull_back,
            line_width: if key.topology == Topology::Point { frame.point_size() } else { frame.line_width() },
            perspective: key.is_perspective_correct && !frame.view.is_orthographic(),
            varyings: layout.rows,
            ..DrawState::SOLID
        };
        Self {
            library: Arc::clone(key.library),
            material: key.material,
            form,
            textures: (samples_maps && !is_physical).then(|| (style.textures)(key.library, frame.pool)),
            maps,
            state,
            rate,
            layout,
            fog,
            uses_vertex_colors,
            physical,
            topology: key.topology,
            shadow_group: key.shadow_group,
            view_ray: parallel_ray.or((rate == LightingRate::PerFace).then_some(Vec3::NEG_Z)),
        }
    }

    #[inline(always)]
    pub fn material(&self) -> &Material {
        self.form.of(&self.library, self.material)
    }

    /// The rays, of any length, from the eye towards points of view space.
    #[inline(always)]
    pub fn view_rays<S: Simd>(&self, position: Vec3x16<S>) -> Vec3x16<S> {
        match self.view_ray {
            Some(ray) => Vec3x16::splat(position.simd(), ray),
            // The eye is at the origin.
            None => position,
        }
    }

    /// Whether it refracts what lies behind it.
    #[inline(always)]
    pub fn is_glass(&self) -> bool {
        self.physical.as_ref().is_some_and(PhysicalMaterial::is_glass)
    }

    /// Whether it hides all that lies behind it.
    #[inline(always)]
    pub fn is_opaque(&self) -> bool {
        self.state.alpha_mode == AlphaMode::Opaque && !self.is_glass()
    }

    /// Whether it is in the depths from which ambient occlusion is computed.
    #[inline(always)]
    pub fn occludes(&self) -> bool {
        self.is_opaque() && self.topology == Topology::Triangle
    }

    /// Whether ambient occlusion darkens it.
    #[inline(always)]
    pub fn takes_occlusion(&self) -> bool {
        self.occludes() && self.rate != LightingRate::Unlit
    }

    #[inline(always)]
    pub fn is_textured(&self) -> bool {
        self.maps[TextureSlot::BaseColor].is_some()
    }
}

impl VaryingLayout {
    /// Returns the first of `count` new rows.
    fn allocate(&mut self, count: usize) -> usize {
        self.rows += count;
        self.rows - count
    }

    /// The first row of the channel for these coordinates, unless it is new and there is no room for it.
    fn uv_channel(&mut self, set: usize, transform: Affine2) -> Option<usize> {
        for index in 0..MAX_UV_CHANNELS {
            match self.uv_channels[index] {
                Some(channel) if channel.set == set && channel.transform == transform => return Some(channel.row),
                Some(_) => {}
                None => {
                    let row = self.allocate(2);
                    self.uv_channels[index] = Some(UvChannel { set, transform, row });
                    return Some(row);
                }
            }
        }
        None
    }
}

fn lighting_rate(frame: &Frame, style: &ForwardStyle, key: &VariantKey, material: &Material) -> LightingRate {
    if style.output == Output::Geometry || style.shades_everything {
        return LightingRate::PerPixel;
    }
    if (material.unlit && !key.is_relit) || key.topology != Topology::Triangle {
        return LightingRate::Unlit;
    }
    match frame.settings.shading.unwrap_or(Shading::Smooth) {
        Shading::Wire | Shading::Unlit => LightingRate::Unlit,
        _ if style.output == Output::Physical => LightingRate::PerPixel,
        Shading::Flat => LightingRate::PerFace,
        Shading::Smooth if style.output == Output::Color => LightingRate::PerPixel,
        Shading::Smooth | Shading::Gouraud => LightingRate::PerVertex,
    }
}

pub(crate) fn alpha_mode(material: &Material) -> AlphaMode {
    match material.alpha_mode {
        scene::AlphaMode::Opaque => AlphaMode::Opaque,
        scene::AlphaMode::Mask(cutoff) => AlphaMode::Mask((cutoff * 255.0).ceil() as u8),
        scene::AlphaMode::Blend => AlphaMode::Blend,
    }
}

/// The filter is that of the settings, else nearest where the file asks for it, else the look's.
pub(crate) fn sampler(frame: &Frame, style: &ForwardStyle, slot: TextureSlot, map: &TextureMap) -> Sampler {
    let asks_for_nearest = map.mag_filter == MagFilter::Nearest;
    let is_all_nearest = asks_for_nearest && map.min_filter == Some(MinFilter::Nearest);
    let default_filter = match style.filter {
        _ if is_all_nearest => Filter::Nearest,
        // Each probe costs as much as a trilinear sample, and the eye sees blur mostly in colour.
        Filter::Anisotropic if !slot.is_color() => Filter::Trilinear,
        filter => filter,
    };
    let filter = match frame.settings.filter.unwrap_or(default_filter) {
        Filter::Nearest => texture::Filter::Nearest,
        Filter::Bilinear => texture::Filter::Bilinear,
        Filter::Trilinear => texture::Filter::Trilinear,
        Filter::Anisotropic => texture::Filter::Anisotropic,
    };
    let wrap = map.wrap.map(|wrap| match wrap {
        Wrap::Repeat => texture::Wrap::Repeat,
        Wrap::Clamp => texture::Wrap::Clamp,
        Wrap::Mirror => texture::Wrap::Mirror,
    });
    Sampler { filter, magnifies_nearest: asks_for_nearest && frame.settings.filter.is_none(), wrap }
}
