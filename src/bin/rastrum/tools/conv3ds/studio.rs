//! 3D Studio's files as 3DSCONV read them.

use std::collections::HashMap;

use glam::{DAffine3, DVec2, DVec3};
use rastrum_formats::jaguar::{Draft, DraftMaterial, Map, Part};
use rastrum_formats::{Cursor, Error, Limits, Resolver, child, chunks, counted, read_image};

use super::{Options, animation};
use crate::console;

/// Stands for a material until it is known whether the default one is needed.
const UNASSIGNED: usize = usize::MAX;

/// A name with a character for each byte, so that it is written back as it was.
pub(super) fn name(cursor: &mut Cursor) -> Result<String, Error> {
    let length = cursor.rest().iter().position(|&byte| byte == 0).unwrap_or(cursor.rest().len());
    Ok(cursor.bytes(length + 1)?[..length].iter().copied().map(char::from).collect())
}

pub(super) fn vector(cursor: &mut Cursor) -> Result<DVec3, Error> {
    Ok(cursor.vec3()?.as_dvec3())
}

pub(super) fn read(file: &str, bytes: &[u8], files: &dyn Resolver, options: &Options) -> Result<Draft, Error> {
    let root = chunks(Cursor::new(file, bytes)).next().map(|(_, root)| root);
    let (root, editor) = root
        .and_then(|root| Some((root, child(root, 0x3D3D)?)))
        .ok_or_else(|| Error::new(file, "the file has no scene"))?;
    // Blender writes no master scale.
    let unit = child(editor, 0x0100).map_or(Ok(1.0), |mut scale| scale.f32()).map(f64::from)? / options.scale;

    let (mut draft, mut numbers) = (Draft::default(), HashMap::new());
    for material in chunks(editor).filter(|(id, _)| *id == 0xAFFF).map_while(|(_, body)| material(body, files)) {
        numbers.entry(material.name.clone()).or_insert_with(|| {
            draft.materials.push(material);
            draft.materials.len() - 1
        });
    }
    let mut matrices = Vec::new();
    for (_, mut named) in chunks(editor).filter(|(id, _)| *id == 0x4000) {
        let name = name(&mut named)?;
        let Some(mesh) = child(named, 0x4100) else { continue };
        if options.has_parts || draft.parts.is_empty() {
            draft.parts.push(Part { name: if options.has_parts { name } else { String::new() }, ..Part::default() });
        }
        draft.parts.last_mut().map_or(Ok(()), |part| add_mesh(mesh, unit, &numbers, part))?;
        let columns = child(mesh, 0x4160).map(|mut matrix| matrix.several(vector)).transpose()?;
        matrices.push(columns.map_or(DAffine3::IDENTITY, |[x, y, z, origin]| DAffine3::from_cols(x, y, z, origin)));
    }

    let default = draft.materials.len();
    let faces = draft.parts.iter_mut().flat_map(|part| &mut part.faces);
    if faces.filter(|face| face.material >= default).map(|face| face.material = default).count() > 0 {
        console::warn(format_args!("{file}: faces without a material are grey"));
        draft.materials.push(DraftMaterial { name: "Default Material".into(), color: [128; 3], map: None });
    }
    if options.is_animated() {
        animation::read(child(root, 0xB000), matrices, &mut draft)?;
    }
    Ok(draft)
}

fn material(body: Cursor, files: &dyn Resolver) -> Option<DraftMaterial> {
    let color = match chunks(child(body, 0xA020)?).next()? {
        (0x0010 | 0x0013, mut floats) => vector(&mut floats).ok()?,
        (_, mut bytes) => DVec3::from(bytes.array::<3>().ok()?.map(f64::from)) / 256.0,
    };
    let mut material = DraftMaterial {
        name: name(&mut child(body, 0xA000)?).ok()?,
        color: (color * 255.9).as_u8vec3().into(),
        map: None,
    };
    if let Some(file) = child(body, 0xA200).and_then(|map| name(&mut child(map, 0xA300)?).ok()) {
        match files.read(&file).and_then(|bytes| read_image(&file, &bytes, &Limits::default())) {
            Ok(image) => {
                (material.color, material.map) =
                    (image.mean_color(), Some(Map { file, size: [image.width(), image.height()] }))
            }
            Err(error) => console::warn(format_args!("left out the texture {error}")),
        }
    }
    Some(material)
}

fn add_mesh(mesh: Cursor, unit: f64, materials: &HashMap<String, usize>, part: &mut Part) -> Result<(), Error> {
    let (Some(mut points), Some(mut list)) = (child(mesh, 0x4110), child(mesh, 0x4120)) else { return Ok(()) };
    let (first, points) = (part.points.len(), counted(&mut points, vector)?);
    part.points.extend(points.iter().map(|at| DVec3::new(at.x, -at.z, at.y) / unit));
    let uv = |list: &mut Cursor| {
        Ok(DVec2::new(list.f32()?.into(), 1.0 - f64::from(list.f32()?)).clamp(DVec2::ZERO, DVec2::ONE))
    };
    let uvs = child(mesh, 0x4140).map_or(Ok(Vec::new()), |mut list| counted(&mut list, uv))?;

    let faces = counted(&mut list, |list| {
        let (at, [a, b, c, _flags]) = (*list, list.several(Cursor::u16)?);
        let corner = |point| at.check_index(point, points.len(), "vertex").map(|point| point as usize);
        [a, c, b]
            .into_iter()
            .map(|point| corner(point).map(|point| (first + point, uvs.get(point).copied().unwrap_or_default())))
            .collect()
    })?;
    let first_face = part.faces.len();
    faces.into_iter().for_each(|corners| part.add_face(corners, UNASSIGNED));
    for (_, mut group) in chunks(list).filter(|(id, _)| *id == 0x4130) {
        let material = materials.get(&name(&mut group)?).copied().unwrap_or(0);
        for face in counted(&mut group, Cursor::u16)? {
            if let Some(face) = part.faces.get_mut(first_face + usize::from(face)) {
                face.material = material;
            }
        }
    }
    Ok(())
}
