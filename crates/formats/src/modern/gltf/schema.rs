//! The parts of glTF's JSON that are read. Indices are checked where they are used.

use std::collections::BTreeMap;

use serde::Deserialize;

/// Defines objects whose keys may all be left out.
macro_rules! objects {
    ($($name:ident { $($(#[$rename:meta])? $field:ident: $type:ty,)+ })+) => {$(
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub(super) struct $name { $($(#[$rename])? pub $field: $type,)+ }
    )+};
}

/// Accessors by the names of attributes.
pub(super) type Attributes = BTreeMap<String, usize>;

objects! {
    Preface {
        asset: Asset,
        extensions_required: Vec<String>,
        extensions_used: Vec<String>,
    }
    Asset {
        version: serde_json::Value,
    }
    Document {
        scene: usize,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        cameras: Vec<Camera>,
        animations: Vec<Animation>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        images: Vec<Resource>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<View>,
        buffers: Vec<Resource>,
        extensions: Extensions,
    }
    Extensions {
        #[serde(rename = "KHR_lights_punctual")]
        punctual: Punctual,
    }
    Punctual {
        lights: Vec<Light>,
        light: Option<usize>,
    }
    Light {
        #[serde(rename = "type")]
        kind: String,
        color: Option<[f32; 3]>,
        intensity: Option<f32>,
        spot: Cone,
    }
    Cone {
        inner_cone_angle: f64,
        outer_cone_angle: Option<f64>,
    }
    Scene {
        nodes: Vec<usize>,
    }
    Node {
        name: String,
        children: Vec<usize>,
        matrix: Option<[f64; 16]>,
        translation: [f64; 3],
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        mesh: Option<usize>,
        skin: Option<usize>,
        camera: Option<usize>,
        weights: Vec<f64>,
        extensions: Extensions,
    }
    Mesh {
        name: String,
        primitives: Vec<Primitive>,
        weights: Vec<f64>,
    }
    Primitive {
        attributes: Attributes,
        indices: Option<usize>,
        material: Option<usize>,
        mode: Option<u32>,
        targets: Vec<Attributes>,
    }
    Skin {
        joints: Vec<usize>,
        inverse_bind_matrices: Option<usize>,
    }
    Camera {
        perspective: Option<Lens>,
        orthographic: Option<Lens>,
        extras: serde_json::Value,
    }
    Lens {
        yfov: f64,
        ymag: Option<f64>,
        znear: Option<f64>,
        zfar: Option<f64>,
    }
    Animation {
        channels: Vec<Channel>,
        samplers: Vec<Keys>,
    }
    Channel {
        sampler: usize,
        target: Target,
    }
    Target {
        node: Option<usize>,
        path: String,
        extensions: serde_json::Value,
    }
    Keys {
        input: usize,
        output: usize,
        interpolation: String,
    }
    Material {
        name: String,
        #[serde(rename = "pbrMetallicRoughness")]
        base: Base,
        normal_texture: Option<Map>,
        occlusion_texture: Option<Map>,
        emissive_texture: Option<Map>,
        emissive_factor: [f32; 3],
        alpha_mode: String,
        alpha_cutoff: Option<f32>,
        double_sided: bool,
        extensions: MaterialExtensions,
    }
    Base {
        base_color_factor: Option<[f32; 4]>,
        base_color_texture: Option<Map>,
        metallic_factor: Option<f32>,
        roughness_factor: Option<f32>,
        metallic_roughness_texture: Option<Map>,
    }
    MaterialExtensions {
        #[serde(rename = "KHR_materials_unlit")]
        unlit: Option<serde::de::IgnoredAny>,
        #[serde(rename = "KHR_materials_emissive_strength")]
        emission: Factors,
        #[serde(rename = "KHR_materials_transmission")]
        transmission: Factors,
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
        glossy: Option<Glossy>,
    }
    Factors {
        emissive_strength: Option<f32>,
        transmission_factor: f32,
    }
    Glossy {
        diffuse_factor: Option<[f32; 4]>,
        diffuse_texture: Option<Map>,
        glossiness_factor: Option<f32>,
    }
    Map {
        index: usize,
        tex_coord: u32,
        scale: Option<f32>,
        strength: Option<f32>,
        extensions: MapExtensions,
    }
    MapExtensions {
        #[serde(rename = "KHR_texture_transform")]
        transform: Transform,
    }
    Transform {
        offset: [f32; 2],
        rotation: f32,
        scale: Option<[f32; 2]>,
        tex_coord: Option<u32>,
    }
    Texture {
        source: Option<usize>,
        sampler: Option<usize>,
    }
    Sampler {
        mag_filter: u32,
        wrap_s: u32,
        wrap_t: u32,
    }
    Resource {
        uri: Option<String>,
        buffer_view: Option<usize>,
    }
    View {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
    }
    Accessor {
        buffer_view: Option<usize>,
        byte_offset: usize,
        component_type: u32,
        normalized: bool,
        count: usize,
        #[serde(rename = "type")]
        kind: String,
        sparse: Option<Box<Sparse>>,
    }
    Sparse {
        count: usize,
        indices: Accessor,
        values: Accessor,
    }
}
