//! glTF 2, as JSON or as GLB.

mod animation;
mod data;
mod materials;
mod meshes;
mod optics;
mod schema;
pub(crate) mod write;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4, Mat4};
use rastrum_scene::{Asset, Content, Deformer, Node, Scene, Skin, Track};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
use data::Data;
use meshes::Rigging;
use optics::{camera, expose, light};
use schema::{Document, Preface};

/// The extension that animates what is not a node.
const POINTER: &str = "KHR_animation_pointer";
const EXTENSIONS: [&str; 7] = [
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

pub(crate) fn sniff(head: &[u8]) -> bool {
    let text = text::decode(head);
    let has = |key: &str| memchr::memmem::find(&text, key.as_bytes()).is_some();
    head.starts_with(b"glTF")
        || (text.trim_ascii_start().starts_with(b"{")
            && ["\"asset\"", "\"accessors\"", "\"buffers\""].into_iter().any(has))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let (json, binary) = if source.bytes.starts_with(b"glTF") { chunks(source)? } else { (source.bytes, None) };
    let json = text::name(&text::decode(json));
    let (json, fault) =
        (json.trim_end_matches('\0'), |error| Error::new(source.name, format_args!("the JSON is not glTF's: {error}")));
    let Preface { asset, extensions_required, extensions_used } = serde_json::from_str(json).map_err(fault)?;
    if asset.version.to_string().trim_start_matches('"').starts_with(['0', '1']) {
        return Err(old_version(source));
    } else if let Some(lacking) = extensions_required.iter().find(|name| !EXTENSIONS.contains(&name.as_str())) {
        return Err(Error::new(
            source.name,
            format_args!("it needs the extension {}; export it without that", quoted(lacking)),
        ));
    }
    if extensions_used.iter().any(|name| name == "EXT_mesh_gpu_instancing") {
        warnings.add(source.name, "EXT_mesh_gpu_instancing is not read, so one of each set of instances is drawn");
    }
    let document: Document = serde_json::from_str(json).map_err(fault)?;
    let data = Data::new(source, &document, binary);

    let (mut scene, places) = hierarchy(&data)?;
    let (mut meshes, mut skins) = (HashMap::new(), HashMap::new());
    for (node, place) in document.nodes.iter().zip(&places).filter_map(|(node, place)| Some((node, (*place)?))) {
        let mut contents = Vec::new();
        if let Some(index) = node.mesh {
            let source = data.item(&document.meshes, index, "mesh")?;
            if let Entry::Vacant(slot) = meshes.entry(index) {
                let (mesh, rigging) = meshes::read(&data, source)?;
                slot.insert((scene.meshes.len(), rigging));
                scene.meshes.push(mesh.into());
            }
            let (mesh, Rigging { targets, influences }) = &meshes[&index];
            let mut skin = None;
            if let Some(index) = node.skin.filter(|_| !influences.is_empty()) {
                if let Entry::Vacant(slot) = skins.entry(index) {
                    slot.insert(joints(&data, index, &places)?);
                }
                skin = Some(Skin { joints: Arc::clone(&skins[&index]), influences: Arc::clone(influences) });
            }
            if skin.is_some() || !targets.is_empty() {
                // Each such node gets a copy of its mesh at each of the moments that frame it.
                data.spend(scene.meshes[*mesh].positions.len() * 256 + targets.len() * 256)?;
                let weights = if node.weights.is_empty() { &source.weights } else { &node.weights };
                let weights =
                    (0..targets.len()).map(|at| Track::number(weights.get(at).copied().unwrap_or(0.0))).collect();
                scene.nodes[place].deformer = Some(Box::new(Deformer { targets: Arc::clone(targets), weights, skin }));
            }
            contents.push(Content::Mesh(*mesh));
        }
        contents.extend(
            node.camera.map(|index| data.item(&document.cameras, index, "camera").map(camera)).transpose()?.flatten(),
        );
        contents.extend(
            node.extensions
                .punctual
                .light
                .map(|index| data.item(&document.extensions.punctual.lights, index, "light").map(light))
                .transpose()?,
        );
        let mut contents = contents.into_iter();
        scene.nodes[place].content = contents.next().unwrap_or_default();
        scene.nodes.extend(contents.map(|content| Node { parent: Some(place), ..Node::new(&node.name, content) }));
    }
    source.options.limits.check_triangles(source.name, scene.triangle_count())?;
    let (materials, images) = materials::read(&data, warnings)?;
    scene.materials = materials;
    scene.images = images.into_iter().map(Asset::new).collect();
    animation::read(&data, &places, &mut scene)?;
    expose(&mut scene);
    Model::of_nodes(scene, source)
}

fn old_version(source: &Source) -> Error {
    Error::new(source.name, "this is glTF 1, and only glTF 2 can be read")
}

/// A GLB's JSON and its buffer.
fn chunks<'a>(source: &Source<'a>) -> Result<(&'a [u8], Option<&'a [u8]>), Error> {
    let mut cursor = Cursor::new(source.name, source.bytes);
    let [_, version, _] = cursor.several(Cursor::u32)?;
    if version < 2 {
        return Err(old_version(source));
    }
    let chunk =
        |cursor: &mut Cursor<'a>| cursor.several(Cursor::u32).and_then(|[length, _]| cursor.bytes(length as usize));
    Ok((chunk(&mut cursor)?, (cursor.rest().len() >= 8).then(|| chunk(&mut cursor)).transpose()?))
}

fn trs(node: &schema::Node) -> (DVec3, DQuat, DVec3) {
    let rotation = node.rotation.map_or(DVec4::W, |rotation| DVec4::from(rotation).normalize_or(DVec4::W));
    (node.translation.into(), DQuat::from_vec4(rotation), node.scale.map_or(DVec3::ONE, DVec3::from))
}

/// The empty nodes of the document's chosen scene, and where each of the document's nodes is among them.
fn hierarchy(data: &Data) -> Result<(Scene, Vec<Option<usize>>), Error> {
    let (Document { nodes, scenes, scene: chosen, .. }, mut scene) = (data.document, Scene::default());
    let mut is_root = vec![true; nodes.len()];
    nodes
        .iter()
        .flat_map(|node| &node.children)
        .filter(|&&child| child < nodes.len())
        .for_each(|&child| is_root[child] = false);
    let roots = if scenes.is_empty() {
        (0..nodes.len()).filter(|&node| is_root[node]).collect()
    } else {
        data.item(scenes, *chosen, "scene")?.nodes.clone()
    };
    let (mut waiting, mut places): (Vec<_>, _) =
        (roots.into_iter().rev().map(|root| (root, None, 1)).collect(), vec![None; nodes.len()]);
    while let Some((index, parent, depth)) = waiting.pop() {
        data.source.options.limits.check_nesting(data.source.name, depth)?;
        let node = data.item(nodes, index, "node")?;
        if places[index].replace(scene.nodes.len()).is_some() {
            return Err(data.fault(format_args!("node {index} has two parents, or is its own ancestor")));
        }
        let (position, rotation, scale) = trs(node);
        let transform =
            node.matrix.map_or(DAffine3::from_scale_rotation_translation(scale, rotation, position), |matrix| {
                DAffine3::from_mat4(DMat4::from_cols_array(&matrix))
            });
        let name = node
            .mesh
            .and_then(|mesh| data.document.meshes.get(mesh))
            .filter(|_| node.name.is_empty())
            .map_or(&node.name, |mesh| &mesh.name);
        data.spend(name.len())?;
        waiting.extend(node.children.iter().rev().map(|&child| (child, places[index], depth + 1)));
        scene.nodes.push(Node { parent, transform, ..Node::new(name, Content::Empty) });
    }
    Ok((scene, places))
}

fn joints(data: &Data, skin: usize, places: &[Option<usize>]) -> Result<Arc<[(usize, DAffine3)]>, Error> {
    let skin = data.item(&data.document.skins, skin, "skin")?;
    let binds = skin.inverse_bind_matrices.map(|accessor| data.floats::<16>(accessor)).transpose()?.unwrap_or_default();
    let joint = |(at, &joint): (usize, &usize)| {
        let place = data
            .item(places, joint, "node")?
            .ok_or_else(|| data.fault(format_args!("joint {joint} is not in the scene")))?;
        Ok((
            place,
            binds
                .get(at)
                .map_or(DAffine3::IDENTITY, |bind| DAffine3::from_mat4(Mat4::from_cols_array(bind).as_dmat4())),
        ))
    };
    skin.joints.iter().enumerate().map(joint).collect()
}
