//! glTF 2, as JSON or as GLB.

mod animation;
mod data;
mod materials;
mod meshes;
mod schema;
pub(crate) mod write;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::f64::consts::{FRAC_PI_4, PI};
use std::sync::Arc;

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4, Mat4, Vec3};
use rastrum_scene::{
    Camera, Content, Deformer, FieldOfView, Light, LightKind, Node, Pattern, Scene, Skin, Spot, Track,
};

use crate::error::quoted;
use crate::model::{Model, Source};
use crate::warnings::Warnings;
use crate::{Cursor, Error, text};
use data::Data;
use meshes::Rigging;
use schema::{Document, Preface};

/// The extension that animates what is not a node.
const POINTER: &str = "KHR_animation_pointer";
/// The shape of picture for which a horizontal field of view is written as a vertical one.
const ASPECT: f64 = 4.0 / 3.0;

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
                scene.meshes.push(mesh);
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
    (scene.materials, scene.images) = materials::read(&data, warnings)?;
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

fn camera(camera: &schema::Camera) -> Option<Content> {
    let (lens, positive) =
        (camera.perspective.as_ref().or(camera.orthographic.as_ref())?, |distance: &f64| *distance > 0.0);
    let field = camera.extras["xfov"].as_f64().map_or(FieldOfView::Vertical(lens.yfov), FieldOfView::Horizontal);
    Some(Content::Camera(Camera {
        field,
        near: lens.znear.filter(positive),
        far: lens.zfar.filter(positive),
        height: lens.ymag.map(|half| 2.0 * half),
    }))
}

/// The field of view of a picture `factor` times as large.
fn widened(angle: f64, factor: f64) -> f64 {
    2.0 * ((angle / 2.0).tan() * factor).atan()
}

fn light(light: &schema::Light) -> Content {
    let (color, strength) =
        (light.color.map_or(Vec3::ONE, Vec3::from), f64::from(light.intensity.unwrap_or(1.0)).max(0.0) / PI);
    let (opening, hotspot) =
        (2.0 * light.spot.outer_cone_angle.unwrap_or(FRAC_PI_4), 2.0 * light.spot.inner_cone_angle);
    Content::Light(match &*light.kind {
        "directional" => Light::new(LightKind::Directional, color * strength as f32),
        "spot" => Light {
            kind: LightKind::Spot(Spot { opening, hotspot, pattern: Pattern::Cone }),
            color,
            falloff: Some(strength.sqrt()),
        },
        _ => Light { kind: LightKind::Point, color, falloff: Some(strength.sqrt()) },
    })
}

/// Does what a camera's exposure would. Lights come in physical units, from a candle's to the sun's.
fn expose(scene: &mut Scene) {
    let pose = scene.pose(0.0);
    let lights = scene
        .nodes
        .iter()
        .zip(&pose.world)
        .filter_map(|(node, to_world)| Some((node.light_at(0.0)?, to_world.translation)));
    let Some(bounds) = lights.clone().next().and_then(|_| scene.bounds(&pose)) else { return };
    let at_centre = |(light, place): (Light, DVec3)| {
        let distance = place.distance(bounds.centre()).max(bounds.radius() / 4.0);
        f64::from(light.color.max_element()) * light.falloff.map_or(1.0, |falloff| (falloff / distance).powi(2))
    };
    let brightest = lights.map(at_centre).fold(0.0, f64::max);
    for node in scene.nodes.iter_mut().filter(|_| brightest.is_normal()) {
        if let Content::Light(light) = &mut node.content {
            let factor = brightest.clamp(0.6, 1.2) / brightest;
            match &mut light.falloff {
                Some(falloff) => *falloff *= factor.sqrt(),
                None => light.color *= factor as f32,
            }
        }
    }
}
