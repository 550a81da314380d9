//! Writing OBJ, with its MTL and textures beside it.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::{self, Write};

use glam::{Vec2, Vec3};
use rastrum_scene::{AlphaMode, Scene, Smoothing, Wrap};

use crate::base::error::Error;
use crate::base::weld::Welder;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::{Coordinates, Placed, flatten, word};
use crate::picture::png;

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    export.warn_of(scene, &[Feature::Animation, Feature::Cameras, Feature::Lights, Feature::Finishes]);
    let (stem, mut seen) = (export.companion_stem(word(export.stem(), "model")), BTreeSet::new());
    let name = |(number, material): (usize, &rastrum_scene::Material)| {
        let plain = word(&material.name, "material");
        if seen.insert(plain.clone()) { plain } else { format!("{plain}~{number}") }
    };
    let names = scene.materials.iter().enumerate().map(name).collect();
    let mut writer = Writer { scene, names, stem: &stem, obj: format!("mtllib {stem}.mtl\n"), counts: [0; 3] };
    let is_wide = Coordinates::need_all_digits(scene);
    let mtl = flatten(scene).try_for_each(|placed| writer.object(placed, is_wide)).and_then(|()| writer.materials());
    export.companions.push((format!("{stem}.mtl"), mtl.map_err(|error| Error::new(export.name, error))?.into_bytes()));
    for image in
        scene.materials.iter().filter_map(|material| Some(material.base_color_map()?.image)).collect::<BTreeSet<_>>()
    {
        // OBJ cannot say that a texture's alpha is to be ignored.
        let mut users =
            scene.materials.iter().filter(|material| material.base_color_map().is_some_and(|map| map.image == image));
        let mut picture = scene.images[image].clone().into_inner();
        let has_alpha = picture.pixels().iter().any(|pixel| pixel[3] < u8::MAX);
        if has_alpha && users.all(|material| material.alpha_mode == AlphaMode::Opaque) {
            picture.pixels_mut().iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
        }
        export.companions.push((
            format!("{stem}-{image}.png"),
            png::encode(&picture).map_err(|error| Error::new(export.name, error))?,
        ));
    }
    export.bytes = writer.obj.into_bytes();
    Ok(())
}

struct Writer<'a> {
    scene: &'a Scene,
    /// For each material.
    names: Vec<String>,
    stem: &'a str,
    obj: String,
    /// Of positions, texture coordinates and normals so far.
    counts: [u32; 3],
}

impl Writer<'_> {
    fn object(&mut self, mut placed: Placed, is_wide: bool) -> fmt::Result {
        if placed.mesh.smoothing != Smoothing::KeepCreases || !placed.mesh.normals.is_empty() {
            placed.mesh = Cow::Owned(placed.mesh.with_normals().into_owned());
        }
        let (mesh, Self { obj, counts, scene, names, .. }) = (&*placed.mesh, self);
        let (mut welders, before) = ((Welder::default(), Welder::default(), Welder::default()), *counts);
        let (mut elements, mut material, mut outcome) =
            (String::new(), None, writeln!(obj, "o {}", word(placed.name, "object")));
        let mut corner = |vertex: u32, map: Option<rastrum_scene::TextureMap>, sides: usize, elements: &mut String| {
            let (at, mut lines) = (vertex as usize, String::new());
            let mut line = |kind: usize, text: String| {
                counts[kind] += 1;
                lines += &text;
            };
            let color = mesh.colors.get(at).map(|color| color.truncate());
            // Copies that were made only for their normals share a position again.
            let key =
                (mesh.positions[at].to_array().map(f32::to_bits), color.map(|it| it.to_array().map(f32::to_bits)));
            let position = welders.0.index(key, || {
                let color = color.map_or(String::new(), |Vec3 { x, y, z }| format!(" {x} {y} {z}"));
                line(0, format!("v {}{color}\n", Coordinates(placed.position(vertex), is_wide)));
            });
            let uv = mesh
                .uvs_for(map)
                .get(at)
                .filter(|_| sides > 1)
                .map(|&uv| map.map_or(uv, |map| map.transform.transform_point2(uv)));
            let uv = uv.map(|uv @ Vec2 { x, y }| {
                welders.1.index(uv.to_array().map(f32::to_bits), || line(1, format!("vt {x} {}\n", 1.0 - y)))
            });
            let normal = (sides > 2 && !mesh.normals.is_empty()).then(|| placed.normal(vertex));
            let normal = normal.map(|it @ Vec3 { x, y, z }| {
                welders.2.index(it.to_array().map(f32::to_bits), || line(2, format!("vn {x} {y} {z}\n")))
            });
            let [position, uv, normal] = [(0, Some(position)), (1, uv), (2, normal)]
                .map(|(kind, index)| index.map_or(String::new(), |index| (before[kind] + index + 1).to_string()));
            *obj += &lines;
            *elements += format!(" {position}/{uv}/{normal}").trim_end_matches('/');
        };
        placed.for_each_polygon(usize::MAX, |polygon| {
            let (number, sides) = (polygon.material as usize, polygon.corners.len());
            if material.replace(number) != Some(number) {
                outcome = outcome.and(writeln!(elements, "usemtl {}", names[number]));
            }
            elements.push(['p', 'l', 'f'][sides.min(3) - 1]);
            polygon
                .corners
                .iter()
                .for_each(|&vertex| corner(vertex, scene.materials[number].base_color_map(), sides, &mut elements));
            elements.push('\n');
        });
        *obj += &elements;
        outcome
    }

    fn materials(&self) -> Result<String, fmt::Error> {
        let mut mtl = String::new();
        for (material, name) in self.scene.materials.iter().zip(&self.names) {
            writeln!(mtl, "newmtl {name}")?;
            for (keyword, Vec3 { x, y, z }) in
                [("Kd", material.base_color.truncate()), ("Ks", material.specular), ("Ke", material.emissive)]
            {
                writeln!(mtl, "{keyword} {x} {y} {z}")?;
            }
            let opacity = if material.alpha_mode == AlphaMode::Opaque { 1.0 } else { material.base_color.w };
            writeln!(mtl, "Ns {}\nd {opacity}\nillum {}", material.shininess, if material.unlit { 0 } else { 2 })?;
            if let Some(map) = material.base_color_map() {
                writeln!(
                    mtl,
                    "map_Kd {}{}-{}.png",
                    if map.wrap == [Wrap::Clamp; 2] { "-clamp on " } else { "" },
                    self.stem,
                    map.image
                )?;
            }
            writeln!(mtl)?;
        }
        Ok(mtl)
    }
}
