//! The materials and meshes of a 3D Studio file, as 3DSCONV read them.
//!
//! It keeps hidden meshes, and ignores smoothing groups and, unless it is animating, the meshes' matrices.

use std::collections::HashMap;

use glam::{DAffine3, DVec2, DVec3};
use rastrum_formats::jaguar::{Corner, Draft, DraftMaterial, DraftTexture, Part};
use rastrum_formats::studio::{child, children, chunks, counted, id};
use rastrum_formats::{Cursor, Error, Limits, Resolver, read_image};

use super::fields::{read_name, read_vector};
use super::keyframer;
use super::options::Options;
use crate::console;

/// A face's material until a material group names the face.
const NO_MATERIAL: usize = usize::MAX;

/// Indices into [`Draft::materials`], by name.
type MaterialIndices = HashMap<String, usize>;

pub(super) fn has_signature(bytes: &[u8]) -> bool {
    [id::SCENE, id::PROJECT].iter().any(|root| bytes.starts_with(&root.to_le_bytes()))
}

/// Reads the file called `file`. `files` finds its textures.
pub(super) fn read(file: &str, bytes: &[u8], files: &dyn Resolver, options: &Options) -> Result<Draft, Error> {
    let no_scene = || Error::new(file, "the file has no scene");
    let (_, root) = chunks(Cursor::new(file, bytes)).next().ok_or_else(no_scene)?;
    let editor = child(root, id::EDITOR).ok_or_else(no_scene)?;
    let master_scale = match child(editor, id::MASTER_SCALE) {
        Some(mut chunk) => f64::from(chunk.f32()?),
        // Blender writes none.
        None => 1.0,
    };
    let unit = master_scale / options.scale;

    let mut draft = Draft::default();
    let material_indices = add_materials(&mut draft, editor, files);
    let mut mesh_matrices = Vec::new();
    for mut object in children(editor, id::NAMED_OBJECT) {
        let name = read_name(&mut object)?;
        let Some(mesh) = child(object, id::MESH) else { continue };
        if options.is_multi_object {
            draft.parts.push(Part::named(name));
        } else if draft.parts.is_empty() {
            draft.parts.push(Part::default());
        }
        let last = draft.parts.len() - 1;
        add_mesh(&mut draft.parts[last], mesh, unit, &material_indices)?;
        mesh_matrices.push(read_mesh_matrix(mesh)?);
    }
    assign_default_material(&mut draft, file);

    if options.is_animated() {
        keyframer::animate(&mut draft, child(root, id::KEYFRAMER), mesh_matrices)?;
    }
    Ok(draft)
}

/// Adds the materials, used or not. A repeated name is skipped, and one without a name or a colour ends the list.
fn add_materials(draft: &mut Draft, editor: Cursor, files: &dyn Resolver) -> MaterialIndices {
    let mut indices = MaterialIndices::new();
    for chunk in children(editor, id::MATERIAL) {
        let Some(material) = read_material(chunk, files) else { break };
        if !indices.contains_key(&material.name) {
            indices.insert(material.name.clone(), draft.materials.len());
            draft.materials.push(material);
        }
    }
    indices
}

fn read_material(chunk: Cursor, files: &dyn Resolver) -> Option<DraftMaterial> {
    let name = read_name(&mut child(chunk, id::MATERIAL_NAME)?).ok()?;
    let color = read_color(child(chunk, id::DIFFUSE)?)?;
    let mut material = DraftMaterial { name, color, texture: None };

    if let Some(file) = texture_file_name(chunk) {
        match files.read(&file).and_then(|bytes| read_image(&file, &bytes, &Limits::default())) {
            Ok(image) => {
                material.color = image.mean_color();
                material.texture = Some(DraftTexture { file, width: image.width(), height: image.height() });
            }
            Err(error) => console::warn(format_args!("left out the texture {error}")),
        }
    }
    Some(material)
}

/// The colour in the first child of `chunk`. Bytes go through floats as in the original, which lowers them by one.
fn read_color(chunk: Cursor) -> Option<[u8; 3]> {
    let (kind, mut body) = chunks(chunk).next()?;
    let color = match kind {
        id::COLOR_FLOATS | id::LINEAR_COLOR_FLOATS => read_vector(&mut body).ok()?,
        _ => DVec3::from(body.array::<3>().ok()?.map(f64::from)) / 256.0,
    };
    Some((color * 255.9).as_u8vec3().into())
}

fn texture_file_name(material: Cursor) -> Option<String> {
    let map = child(material, id::DIFFUSE_MAP)?;
    read_name(&mut child(map, id::MAP_FILE)?).ok()
}

/// Adds a mesh to `part` in the Jaguar's axes and winding. `unit` is the length in the file of a unit of the output.
fn add_mesh(part: &mut Part, mesh: Cursor, unit: f64, material_indices: &MaterialIndices) -> Result<(), Error> {
    let Some(mut point_list) = child(mesh, id::VERTICES) else { return Ok(()) };
    let Some(mut face_list) = child(mesh, id::FACES) else { return Ok(()) };
    let first_point = part.points.len();
    let first_face = part.faces.len();

    let points = counted(&mut point_list, read_vector)?;
    part.points.extend(points.iter().map(|point| DVec3::new(point.x, -point.z, point.y) / unit));
    let uvs = match child(mesh, id::TEXTURE_COORDINATES) {
        Some(mut uv_list) => counted(&mut uv_list, read_uv)?,
        None => Vec::new(),
    };

    let corner = |point: usize| Corner { point: first_point + point, uv: uvs.get(point).copied().unwrap_or_default() };
    for triangle in counted(&mut face_list, |list| read_clockwise_triangle(list, points.len()))? {
        part.add_face(triangle.map(corner).into(), NO_MATERIAL);
    }

    // The groups follow the faces, inside their chunk. An unknown name means the first material.
    for mut group in children(face_list, id::MATERIAL_GROUP) {
        let material = material_indices.get(&read_name(&mut group)?).copied().unwrap_or(0);
        for index in counted(&mut group, Cursor::u16)? {
            if let Some(face) = part.faces.get_mut(first_face + usize::from(index)) {
                face.material = material;
            }
        }
    }
    Ok(())
}

/// Texture coordinates with v turned to run down, and clamped, since the Jaguar's textures cannot repeat.
fn read_uv(list: &mut Cursor) -> Result<DVec2, Error> {
    let u = f64::from(list.f32()?);
    let v = f64::from(list.f32()?);
    Ok(DVec2::new(u, 1.0 - v).clamp(DVec2::ZERO, DVec2::ONE))
}

fn read_clockwise_triangle(list: &mut Cursor, point_count: usize) -> Result<[usize; 3], Error> {
    let start = *list;
    let [a, b, c, _flags] = list.several(Cursor::u16)?;
    let checked = |point: u16| start.check_index(point, point_count, "vertex").map(|point| point as usize);
    Ok([checked(a)?, checked(c)?, checked(b)?])
}

fn read_mesh_matrix(mesh: Cursor) -> Result<DAffine3, Error> {
    let Some(mut chunk) = child(mesh, id::MESH_MATRIX) else { return Ok(DAffine3::IDENTITY) };
    let [x_axis, y_axis, z_axis, origin] = chunk.several(read_vector)?;
    Ok(DAffine3::from_cols(x_axis, y_axis, z_axis, origin))
}

/// Appends a grey material, with a warning, if any face lacks one.
fn assign_default_material(draft: &mut Draft, file: &str) {
    let default_index = draft.materials.len();
    let mut is_needed = false;
    for face in draft.parts.iter_mut().flat_map(|part| &mut part.faces) {
        if face.material >= default_index {
            face.material = default_index;
            is_needed = true;
        }
    }
    if is_needed {
        console::warn(format_args!("{file}: faces without a material are grey"));
        draft.materials.push(DraftMaterial::grey("Default Material".to_owned()));
    }
}
