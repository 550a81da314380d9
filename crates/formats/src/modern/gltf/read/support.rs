//! Which versions, extensions and vertex attributes are read, and what becomes of the rest.
//!
//! A file is refused only if its geometry might come out wrong. So an extension that refines materials, or that has
//! nothing to do with the picture, is ignored even where the file requires it. One warning names all that is ignored.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::base::error::{Error, quoted};
use crate::base::warnings::Warnings;
use crate::modern::gltf::constants::extension;
use crate::modern::gltf::glb;
use crate::modern::gltf::schema::{Asset, Attributes, Document, Preface};

const READ_EXTENSIONS: &[&str] = &[
    extension::ANIMATION_POINTER,
    extension::ANISOTROPY,
    extension::CLEARCOAT,
    extension::DISPERSION,
    extension::DRACO,
    extension::EMISSIVE_STRENGTH,
    extension::GPU_INSTANCING,
    extension::IOR,
    extension::IRIDESCENCE,
    extension::LIGHTS_PUNCTUAL,
    extension::MATERIALS_VARIANTS,
    extension::MESHOPT_EXT,
    extension::MESHOPT_KHR,
    extension::MESH_QUANTIZATION,
    extension::NODE_VISIBILITY,
    extension::SHEEN,
    extension::SPECULAR,
    extension::SPECULAR_GLOSSINESS,
    extension::TEXTURE_AVIF,
    extension::TEXTURE_BASISU,
    extension::TEXTURE_DDS,
    extension::TEXTURE_TRANSFORM,
    extension::TEXTURE_WEBP,
    extension::TRANSMISSION,
    extension::UNLIT,
    extension::VOLUME,
];

/// An extension is named `VENDOR_scope_feature`. These scopes leave the geometry as it is.
const HARMLESS_SCOPES: &[&str] = &[
    "audio",
    "collision",
    "environment",
    "image",
    "interactivity",
    "light",
    "lights",
    "material",
    "materials",
    "packing",
    "physics",
    "technique",
    "techniques",
    "texture",
    "textures",
    "xmp",
];
/// Vendors all of whose extensions leave the geometry as it is: those of avatars, and of virtual worlds.
const HARMLESS_VENDORS: &[&str] = &["OMI", "VRM", "VRMC"];
/// Other extensions without which the model keeps its shape.
const HARMLESS_EXTENSIONS: &[&str] = &[
    "AGI_articulations",
    "AGI_stk_metadata",
    "CESIUM_RTC",
    "CESIUM_primitive_outline",
    "EXT_instance_features",
    "EXT_mesh_features",
    "EXT_mesh_manifold",
    "EXT_structural_metadata",
    "GODOT_single_root",
    "KHR_implicit_shapes",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "MOZ_hubs_components",
    "MSFT_lod",
];

/// The keys of a document under which an extension can change only how surfaces look.
const APPEARANCE_KEYS: &[&str] = &["images", "materials", "samplers", "textures"];
/// The keys of a document under which an extension may change the geometry.
const GEOMETRY_KEYS: &[&str] =
    &["accessors", "animations", "bufferViews", "buffers", "meshes", "nodes", "scenes", "skins"];

/// The warning counts any names beyond this many.
const MAX_NAMED: usize = 16;

/// Refuses a file that is not glTF 2.0, or that requires an unknown extension which may change its geometry.
pub(super) fn check(name: &str, preface: &Preface, json: &str) -> Result<(), Error> {
    check_version(name, &preface.asset)?;
    let required = preface.extensions_required.iter().map(String::as_str);
    let mut unknown =
        required.filter(|required| !READ_EXTENSIONS.contains(required) && !is_harmless(required)).peekable();
    if unknown.peek().is_none() {
        return Ok(());
    }

    // A name that says nothing is judged by where the file uses it.
    let document: Value = serde_json::from_str(json).unwrap_or_default();
    let in_appearance = extensions_under(&document, APPEARANCE_KEYS);
    let in_geometry = extensions_under(&document, GEOMETRY_KEYS);
    match unknown.find(|required| in_geometry.contains(required) || !in_appearance.contains(required)) {
        Some(required) => {
            Err(Error::new(name, format_args!("it needs the extension {}; export it without that", quoted(required))))
        }
        None => Ok(()),
    }
}

/// A later minor version can be read, unless `minVersion` says that its additions are needed.
fn check_version(name: &str, asset: &Asset) -> Result<(), Error> {
    let version = parse_version(&asset.version).unwrap_or(2.0);
    if version < 2.0 {
        return Err(glb::wrong_version(name, 1));
    }
    if version >= 3.0 {
        return Err(glb::wrong_version(name, version as u32));
    }
    match parse_version(&asset.min_version) {
        Some(needed) if needed > 2.0 => {
            Err(Error::new(name, format_args!("its minVersion is {needed:.1}, and only glTF 2.0 can be read")))
        }
        _ => Ok(()),
    }
}

/// A version should be a string, `major.minor`, but may be a number or have a third part.
fn parse_version(version: &Value) -> Option<f64> {
    let Some(text) = version.as_str() else { return version.as_f64() };
    let end = text.match_indices('.').nth(1).map_or(text.len(), |(at, _)| at);
    text[..end].parse().ok()
}

fn is_harmless(extension: &str) -> bool {
    let mut words = extension.split('_');
    let vendor = words.next().unwrap_or_default();
    let scope = words.next().unwrap_or_default();
    HARMLESS_VENDORS.contains(&vendor) || HARMLESS_SCOPES.contains(&scope) || HARMLESS_EXTENSIONS.contains(&extension)
}

/// The names of the extensions that are used anywhere under those `keys` of the document.
fn extensions_under<'a>(document: &'a Value, keys: &[&str]) -> BTreeSet<&'a str> {
    let mut names = BTreeSet::new();
    let mut pending: Vec<&Value> = keys.iter().map(|&key| &document[key]).collect();
    while let Some(value) = pending.pop() {
        if let Some(extensions) = value["extensions"].as_object() {
            names.extend(extensions.keys().map(String::as_str));
        }
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(members) => pending.extend(members.values()),
            _ => {}
        }
    }
    names
}

/// Adds one warning that names the extensions and the attributes that are not read.
pub(super) fn warn_of_ignored(name: &str, preface: &Preface, document: &Document, warnings: &mut Warnings) {
    let declared = preface.extensions_used.iter().chain(&preface.extensions_required).map(String::as_str);
    let extensions = declared.filter(|used| !READ_EXTENSIONS.contains(used)).collect();

    let mut attributes = BTreeSet::new();
    let mut morphed = BTreeSet::new();
    for primitive in document.meshes.iter().flat_map(|mesh| &mesh.primitives) {
        let names = primitive.attributes.keys().map(String::as_str);
        attributes.extend(names.filter(|attribute| !is_read(attribute, &primitive.attributes)));
        let names = primitive.targets.iter().flat_map(|target| target.keys()).map(String::as_str);
        morphed.extend(names.filter(|attribute| !matches!(*attribute, "POSITION" | "NORMAL")));
    }

    let instanced = document.nodes.iter().flat_map(|node| node.extensions().gpu_instancing.attributes.keys());
    let is_transform = |attribute: &str| matches!(attribute, "TRANSLATION" | "ROTATION" | "SCALE");
    let instanced = instanced.map(String::as_str).filter(|attribute| !is_transform(attribute)).collect();

    let mut lists = Vec::new();
    for (kind, names) in [
        ("extension", extensions),
        ("vertex attribute", attributes),
        ("morphed attribute", morphed),
        ("instance attribute", instanced),
    ] {
        if !names.is_empty() {
            lists.push(listed(kind, &names));
        }
    }
    if !lists.is_empty() {
        warnings.add(name, &format!("ignored: {}", lists.join("; ")));
    }
}

/// Whether the attribute called `name`, one of a primitive's `attributes`, is read. Numbered sets end at a gap.
fn is_read(name: &str, attributes: &Attributes) -> bool {
    let has = |semantic: &str, set: u32| attributes.contains_key(&format!("{semantic}_{set}"));
    match name.rsplit_once('_').map(|(semantic, set)| (semantic, set.parse::<u32>())) {
        None => matches!(name, "POSITION" | "NORMAL" | "TANGENT"),
        Some(("COLOR", Ok(0))) => true,
        Some(("TEXCOORD", Ok(set))) => set <= 1 || has("TEXCOORD", set - 1),
        Some((semantic @ ("JOINTS" | "WEIGHTS"), Ok(set))) => {
            has("JOINTS", set) && has("WEIGHTS", set) && (set == 0 || has(semantic, set - 1))
        }
        Some(_) => false,
    }
}

/// Such as "the extensions 'A', 'B'".
fn listed(kind: &str, names: &BTreeSet<&str>) -> String {
    let plural = if names.len() == 1 { "" } else { "s" };
    let named: Vec<String> = names.iter().take(MAX_NAMED).map(quoted).collect();
    match names.len() - named.len() {
        0 => format!("the {kind}{plural} {}", named.join(", ")),
        more => format!("the {kind}s {} and {more} more", named.join(", ")),
    }
}
