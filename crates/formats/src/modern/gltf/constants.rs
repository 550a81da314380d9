//! The numbers and names that glTF defines. The numbers are OpenGL's.

use rastrum_scene::{MagFilter, MinFilter, Wrap};

/// An accessor's `componentType`.
pub(super) mod component_type {
    pub const BYTE: u32 = 5120;
    pub const UNSIGNED_BYTE: u32 = 5121;
    pub const SHORT: u32 = 5122;
    pub const UNSIGNED_SHORT: u32 = 5123;
    pub const UNSIGNED_INT: u32 = 5125;
    pub const FLOAT: u32 = 5126;
}

/// A primitive's `mode`.
pub(super) mod mode {
    pub const POINTS: u32 = 0;
    pub const LINES: u32 = 1;
    pub const LINE_LOOP: u32 = 2;
    pub const LINE_STRIP: u32 = 3;
    pub const TRIANGLES: u32 = 4;
    pub const TRIANGLE_STRIP: u32 = 5;
    pub const TRIANGLE_FAN: u32 = 6;
}

/// A buffer view's `target`.
pub(super) mod target {
    pub const ARRAY_BUFFER: u32 = 34_962;
    pub const ELEMENT_ARRAY_BUFFER: u32 = 34_963;
}

/// A sampler's filters and wrap modes.
pub(super) mod sampler {
    pub const NEAREST: u32 = 9728;
    pub const REPEAT: u32 = 10_497;
    pub const CLAMP_TO_EDGE: u32 = 33_071;
    pub const MIRRORED_REPEAT: u32 = 33_648;
}

/// The names of extensions.
pub(super) mod extension {
    pub const ANIMATION_POINTER: &str = "KHR_animation_pointer";
    pub const ANISOTROPY: &str = "KHR_materials_anisotropy";
    pub const CLEARCOAT: &str = "KHR_materials_clearcoat";
    pub const DISPERSION: &str = "KHR_materials_dispersion";
    pub const DRACO: &str = "KHR_draco_mesh_compression";
    pub const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";
    pub const GPU_INSTANCING: &str = "EXT_mesh_gpu_instancing";
    pub const IOR: &str = "KHR_materials_ior";
    pub const IRIDESCENCE: &str = "KHR_materials_iridescence";
    pub const LIGHTS_PUNCTUAL: &str = "KHR_lights_punctual";
    pub const MATERIALS_VARIANTS: &str = "KHR_materials_variants";
    pub const MESHOPT_EXT: &str = "EXT_meshopt_compression";
    pub const MESHOPT_KHR: &str = "KHR_meshopt_compression";
    pub const MESH_QUANTIZATION: &str = "KHR_mesh_quantization";
    pub const NODE_VISIBILITY: &str = "KHR_node_visibility";
    pub const SHEEN: &str = "KHR_materials_sheen";
    pub const SPECULAR: &str = "KHR_materials_specular";
    pub const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";
    pub const TEXTURE_AVIF: &str = "EXT_texture_avif";
    pub const TEXTURE_BASISU: &str = "KHR_texture_basisu";
    pub const TEXTURE_DDS: &str = "MSFT_texture_dds";
    pub const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";
    pub const TEXTURE_WEBP: &str = "EXT_texture_webp";
    pub const TRANSMISSION: &str = "KHR_materials_transmission";
    pub const UNLIT: &str = "KHR_materials_unlit";
    pub const VOLUME: &str = "KHR_materials_volume";
    pub const VRM_0: &str = "VRM";
    pub const VRM_1: &str = "VRMC_vrm";
}

/// An absent or unknown code means repeating.
pub(super) fn wrap_from_code(code: u32) -> Wrap {
    match code {
        sampler::CLAMP_TO_EDGE => Wrap::Clamp,
        sampler::MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

pub(super) fn wrap_code(wrap: Wrap) -> u32 {
    match wrap {
        Wrap::Repeat => sampler::REPEAT,
        Wrap::Clamp => sampler::CLAMP_TO_EDGE,
        Wrap::Mirror => sampler::MIRRORED_REPEAT,
    }
}

const MIN_FILTERS: [(u32, MinFilter); 6] = [
    (sampler::NEAREST, MinFilter::Nearest),
    (9729, MinFilter::Linear),
    (9984, MinFilter::NearestMipmapNearest),
    (9985, MinFilter::LinearMipmapNearest),
    (9986, MinFilter::NearestMipmapLinear),
    (9987, MinFilter::LinearMipmapLinear),
];

pub(super) fn mag_filter_from_code(code: u32) -> MagFilter {
    if code == sampler::NEAREST { MagFilter::Nearest } else { MagFilter::Linear }
}

pub(super) fn min_filter_from_code(code: u32) -> Option<MinFilter> {
    MIN_FILTERS.into_iter().find(|&(known, _)| known == code).map(|(_, filter)| filter)
}

pub(super) fn min_filter_code(filter: MinFilter) -> Option<u32> {
    MIN_FILTERS.into_iter().find(|&(_, known)| known == filter).map(|(code, _)| code)
}
