//! The numbers and names that glTF defines. The numbers are OpenGL's.

use rastrum_scene::Wrap;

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
    pub const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";
    pub const GPU_INSTANCING: &str = "EXT_mesh_gpu_instancing";
    pub const LIGHTS_PUNCTUAL: &str = "KHR_lights_punctual";
    pub const MESH_QUANTIZATION: &str = "KHR_mesh_quantization";
    pub const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";
    pub const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";
    pub const TRANSMISSION: &str = "KHR_materials_transmission";
    pub const UNLIT: &str = "KHR_materials_unlit";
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
