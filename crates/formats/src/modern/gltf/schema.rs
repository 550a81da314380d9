//! The parts of glTF's JSON that are read, under the specification's names.
//!
//! Every key may be left out, and unknown keys are ignored. A key whose default is not zero or empty is an `Option`.
//! Indices are checked where they are used.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::LazyLock;

use serde::de::{Deserialize, Deserializer, Error, IgnoredAny};
use serde_json::Value;

use super::json::json_objects;

/// Accessors, by the names of vertex attributes.
#[derive(Default, PartialEq)]
pub(super) struct Attributes(BTreeMap<String, usize>);

impl Deref for Attributes {
    type Target = BTreeMap<String, usize>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'de> Deserialize<'de> for Attributes {
    /// Early exporters of VRM write -1 for an attribute that is absent, and put objects of their own among the rest.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut attributes = BTreeMap::new();
        for (name, value) in BTreeMap::<String, Value>::deserialize(deserializer)? {
            if value != -1 && !value.is_object() {
                attributes.insert(name, usize::deserialize(value).map_err(D::Error::custom)?);
            }
        }
        Ok(Self(attributes))
    }
}

/// A name or a notice, which is empty unless it is a string. No picture needs one, so it is never a reason to refuse.
pub(super) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// A node, packed: a document may have a million, of which most only place a mesh. Each is boxed, since a list
/// that grows leaves copies of itself behind.
pub(super) struct Node {
    pub name: Box<str>,
    pub transform: Transform,
    mesh: Option<u32>,
    details: Option<Box<NodeDetails>>,
}

/// From a node's space to its parent's, as the document gives it.
pub(super) enum Transform {
    Translation([f64; 3]),
    Trs(Box<Trs>),
    Matrix(Box<[f64; 16]>),
}

/// A translation, a rotation and a scale.
#[derive(Clone, Copy, Default)]
pub(super) struct Trs {
    pub translation: [f64; 3],
    pub rotation: Option<[f64; 4]>,
    pub scale: Option<[f64; 3]>,
}

/// The keys that most nodes of a large document lack.
#[derive(Default)]
pub(super) struct NodeDetails {
    pub children: Vec<usize>,
    pub skin: Option<usize>,
    pub camera: Option<usize>,
    pub weights: Vec<f64>,
    pub extensions: Option<Box<Extensions>>,
    pub has_extras: bool,
}

impl Node {
    pub fn mesh(&self) -> Option<usize> {
        self.mesh.map(|number| number as usize)
    }

    pub fn details(&self) -> &NodeDetails {
        static NONE: LazyLock<NodeDetails> = LazyLock::new(NodeDetails::default);
        self.details.as_deref().unwrap_or(&NONE)
    }

    pub fn extensions(&self) -> &Extensions {
        static NONE: LazyLock<Extensions> = LazyLock::new(Extensions::default);
        self.details().extensions.as_deref().unwrap_or(&NONE)
    }
}

impl From<NodeObject> for Node {
    fn from(object: NodeObject) -> Self {
        let NodeObject { translation, rotation, scale, children, skin, camera, weights, extensions, .. } = object;
        let transform = match object.matrix {
            Some(matrix) => Transform::Matrix(Box::new(matrix)),
            None if rotation.is_none() && scale.is_none() => Transform::Translation(translation),
            None => Transform::Trs(Box::new(Trs { translation, rotation, scale })),
        };
        let has_extras = object.extras.is_some();
        let is_plain = children.is_empty()
            && skin.is_none()
            && camera.is_none()
            && weights.is_empty()
            && extensions.is_none()
            && !has_extras;
        let details =
            (!is_plain).then(|| Box::new(NodeDetails { children, skin, camera, weights, extensions, has_extras }));
        Self { name: object.name.into(), transform, mesh: object.mesh, details }
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        NodeObject::deserialize(deserializer).map(Self::from)
    }
}

json_objects! {
    /// What says whether the rest can be read. It is parsed first, since another version's document would not parse.
    Preface {
        "asset" => asset: Asset,
        "extensionsRequired" => extensions_required: Vec<String>,
        "extensionsUsed" => extensions_used: Vec<String>,
    }
    Asset {
        "copyright" => copyright: Value,
        "extras" => extras: Option<Value>,
        "version" => version: Value,
        "minVersion" => min_version: Value,
    }
    Document {
        "asset" => asset: Asset,
        "extras" => extras: Option<IgnoredAny>,
        "scene" => scene: usize,
        "scenes" => scenes: Vec<Scene>,
        "nodes" => nodes: Vec<Box<Node>>,
        "meshes" => meshes: Vec<Mesh>,
        "skins" => skins: Vec<Skin>,
        "cameras" => cameras: Vec<Camera>,
        "animations" => animations: Vec<Animation>,
        "materials" => materials: Vec<Value>,
        "textures" => textures: Vec<Texture>,
        "samplers" => samplers: Vec<Sampler>,
        "images" => images: Vec<Resource>,
        "accessors" => accessors: Vec<Accessor>,
        "bufferViews" => buffer_views: Vec<BufferView>,
        "buffers" => buffers: Vec<Resource>,
        "extensions" => extensions: Extensions,
    }

    Scene {
        "name" => name: Value,
        "extras" => extras: Option<IgnoredAny>,
        "nodes" => nodes: Vec<usize>,
    }
    /// A node as it is parsed, before it is packed into a [`Node`].
    NodeObject {
        "name" => name: String,
        "children" => children: Vec<usize>,
        "matrix" => matrix: Option<[f64; 16]>,
        "translation" => translation: [f64; 3],
        "rotation" => rotation: Option<[f64; 4]>,
        "scale" => scale: Option<[f64; 3]>,
        "mesh" => mesh: Option<u32>,
        "skin" => skin: Option<usize>,
        "camera" => camera: Option<usize>,
        "weights" => weights: Vec<f64>,
        "extensions" => extensions: Option<Box<Extensions>>,
        "extras" => extras: Option<IgnoredAny>,
    }
    /// The extensions of the document, or of a node.
    Extensions {
        "KHR_lights_punctual" => lights_punctual: LightsPunctual,
        "KHR_materials_variants" => materials_variants: MaterialsVariants,
        "KHR_node_visibility" => node_visibility: NodeVisibility,
        "EXT_mesh_gpu_instancing" => gpu_instancing: GpuInstancing,
    }
    /// The document has the variants, and a primitive has mappings from them to materials.
    MaterialsVariants {
        "variants" => variants: Vec<Variant>,
        "mappings" => mappings: Vec<Mapping>,
    }
    Variant {
        "name" => name: Value,
    }
    Mapping {
        "material" => material: usize,
        "variants" => variants: Vec<usize>,
    }
    NodeVisibility {
        "visible" => visible: Option<bool>,
    }
    GpuInstancing {
        "attributes" => attributes: Attributes,
    }
    /// The document has the list, and a node has an index into it.
    LightsPunctual {
        "lights" => lights: Vec<Light>,
        "light" => light: Option<usize>,
    }
    Light {
        "type" => kind: String,
        "color" => color: Option<[f32; 3]>,
        "intensity" => intensity: Option<f32>,
        "range" => range: Option<f64>,
        "spot" => spot: Spot,
        "extras" => extras: Value,
    }
    Spot {
        "innerConeAngle" => inner_cone_angle: f64,
        "outerConeAngle" => outer_cone_angle: Option<f64>,
    }
    Camera {
        "perspective" => perspective: Option<Projection>,
        "orthographic" => orthographic: Option<Projection>,
        "extras" => extras: Value,
    }
    /// A perspective or an orthographic projection.
    Projection {
        "yfov" => yfov: f64,
        "aspectRatio" => aspect_ratio: Option<f64>,
        "xmag" => xmag: Option<f64>,
        "ymag" => ymag: Option<f64>,
        "znear" => znear: Option<f64>,
        "zfar" => zfar: Option<f64>,
    }

    Mesh {
        "name" => name: String,
        "primitives" => primitives: Vec<Primitive>,
        "weights" => weights: Vec<f64>,
        "extras" => extras: Value,
    }
    Primitive {
        "attributes" => attributes: Attributes,
        "indices" => indices: Option<usize>,
        "material" => material: Option<usize>,
        "mode" => mode: Option<u32>,
        "targets" => targets: Vec<Attributes>,
        "extensions" => extensions: PrimitiveExtensions,
    }
    PrimitiveExtensions {
        "KHR_draco_mesh_compression" => draco: Option<DracoPrimitive>,
        "KHR_materials_variants" => materials_variants: MaterialsVariants,
    }
    Skin {
        "joints" => joints: Vec<usize>,
        "inverseBindMatrices" => inverse_bind_matrices: Option<usize>,
    }

    Animation {
        "name" => name: Value,
        "channels" => channels: Vec<Channel>,
        "samplers" => samplers: Vec<AnimationSampler>,
    }
    Channel {
        "sampler" => sampler: usize,
        "target" => target: ChannelTarget,
    }
    ChannelTarget {
        "node" => node: Option<usize>,
        "path" => path: String,
        "extensions" => extensions: Value,
    }
    AnimationSampler {
        "input" => input: usize,
        "output" => output: usize,
        "interpolation" => interpolation: String,
    }

    /// A material's reference to a texture. The rest of a material is read by `material_keys`.
    TextureInfo {
        "index" => index: usize,
        "texCoord" => tex_coord: u32,
        "extensions" => extensions: TextureInfoExtensions,
    }
    TextureInfoExtensions {
        "KHR_texture_transform" => texture_transform: TextureTransform,
    }
    TextureTransform {
        "offset" => offset: [f32; 2],
        "rotation" => rotation: f32,
        "scale" => scale: Option<[f32; 2]>,
        "texCoord" => tex_coord: Option<u32>,
    }
    Texture {
        "source" => source: Option<usize>,
        "sampler" => sampler: Option<usize>,
        "extensions" => extensions: TextureExtensions,
    }
    TextureExtensions {
        "EXT_texture_webp" => webp: ImageSource,
        "KHR_texture_basisu" => basisu: ImageSource,
        "MSFT_texture_dds" => dds: ImageSource,
        "EXT_texture_avif" => avif: ImageSource,
    }
    ImageSource {
        "source" => source: Option<usize>,
    }
    Sampler {
        "magFilter" => mag_filter: u32,
        "minFilter" => min_filter: u32,
        "wrapS" => wrap_s: u32,
        "wrapT" => wrap_t: u32,
    }

    /// An image or a buffer.
    Resource {
        "uri" => uri: Option<String>,
        "bufferView" => buffer_view: Option<usize>,
        "extensions" => extensions: MeshoptExtensions,
    }
    BufferView {
        "buffer" => buffer: usize,
        "byteOffset" => byte_offset: usize,
        "byteLength" => byte_length: usize,
        "byteStride" => byte_stride: usize,
        "extensions" => extensions: MeshoptExtensions,
    }
    /// The extensions of a buffer or a buffer view.
    MeshoptExtensions {
        "EXT_meshopt_compression" => ext: Option<Box<Meshopt>>,
        "KHR_meshopt_compression" => khr: Option<Box<Meshopt>>,
    }
    /// Where a buffer view's compressed bytes are, and how to decode them. A buffer has only `fallback`.
    Meshopt {
        "buffer" => buffer: usize,
        "byteOffset" => byte_offset: usize,
        "byteLength" => byte_length: usize,
        "byteStride" => byte_stride: usize,
        "count" => count: usize,
        "mode" => mode: String,
        "filter" => filter: String,
        "fallback" => fallback: bool,
    }
    /// `attributes` has ids in the stream, in place of accessors.
    DracoPrimitive {
        "bufferView" => buffer_view: usize,
        "attributes" => attributes: Attributes,
    }
    Accessor {
        "bufferView" => buffer_view: Option<usize>,
        "byteOffset" => byte_offset: usize,
        "componentType" => component_type: u32,
        "normalized" => normalized: bool,
        "count" => count: usize,
        "type" => kind: String,
        "sparse" => sparse: Option<Box<Sparse>>,
    }
    /// The keys of `indices` and of `values` are a subset of an accessor's.
    Sparse {
        "count" => count: usize,
        "indices" => indices: Accessor,
        "values" => values: Accessor,
    }
}

impl MeshoptExtensions {
    /// Whichever of the two is there.
    pub fn meshopt(&self) -> Option<&Meshopt> {
        self.khr.as_deref().or(self.ext.as_deref())
    }
}
