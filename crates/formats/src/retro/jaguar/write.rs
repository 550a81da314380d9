//! From any scene to N3D that assembles.

use std::collections::HashMap;

use glam::{DAffine3, DVec2};
use rastrum_scene::retro::jaguar::{FLIP, Texture};
use rastrum_scene::{Mesh, Scene, Triangulator};

use super::{Draft, DraftMaterial, Listing, Map, Part, Syntax};
use crate::base::error::Error;
use crate::base::files::file_name;
use crate::madmac::blitter::nearest_width;
use crate::model::export::{Export, sample_times};
use crate::model::feature::Feature;
use crate::picture::cry::write_cry;

/// A model keeps its size if it reaches this far from the origin, and is otherwise centred and scaled to [`FITTED`].
const USABLE: std::ops::Range<f64> = 50.0..16_000.0;
const FITTED: f64 = 1000.0;
/// Counts are signed words.
const MOST: usize = i16::MAX as usize;
/// Texture coordinates are bytes, so larger textures would gain nothing.
const LARGEST_TEXTURE: u32 = 256;

pub(crate) fn write_still(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    export.warn_of(scene, &[Feature::Animation]);
    write(scene, export, Syntax::New)
}

pub(crate) fn write_animated(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    let rate = sample_times(scene).nth(1).map_or(2.0, |step| 256.0 / 300.0 / step);
    write(scene, export, Syntax::Animated(rate.round().max(1.0) as u16))
}

fn write(scene: &Scene, export: &mut Export, syntax: Syntax) -> Result<(), Error> {
    use Feature::*;
    export.need_faces(scene)?;
    export.warn_of(scene, &[LinesAndPoints, VertexColors, Transparency, BackFaces, Cameras, Lights]);
    let fit = export.fit(scene, USABLE, FITTED);
    let stem = Syntax::New.label(false, file_name(export.name));
    let (mut draft, textures) =
        Draft::from_scene(scene, &export.companion_stem(stem.clone()), fit, syntax != Syntax::New);
    for part in &mut draft.parts {
        part.weld();
        part.faces.retain(|face| {
            face.normal.is_finite() && (0..3).all(|at| face.corners[at].0 != face.corners[(at + 1) % 3].0)
        });
        part.smooth();
        part.pair_triangles(true);
        let count = part.faces.len().max(part.points.len()).max(draft.materials.len()).max(part.frames.len());
        if count > MOST {
            return Err(Error::new(
                export.name,
                format_args!("an N3D object holds {MOST} faces or points, and this needs {count}"),
            ));
        } else if part.points.iter().any(|point| point.abs().max_element() > MOST as f64) {
            return Err(Error::new(export.name, "a part of the model lies too far from its origin for 16 bits"));
        }
    }
    if scene.meshes.iter().flat_map(|mesh| &mesh.uvs).any(|uv| (*uv - 0.5).abs().max_element() > 0.501)
        && !textures.is_empty()
    {
        export.warn("textures cannot repeat, so a face shows at most the whole of its own");
    }
    let base = &format!("_{stem}");
    export.bytes =
        Listing { draft: &draft, syntax, base, has_c_labels: true, has_header: true, is_data: true }.to_string().into();
    export.companions = textures;
    Ok(())
}

impl Draft {
    /// A scene's triangles after `fit`, as one part or as one for each placed mesh with its frames, and the names and
    /// contents of the raw textures that they need. All names begin with `stem`.
    pub fn from_scene(scene: &Scene, stem: &str, fit: DAffine3, has_parts: bool) -> (Self, Vec<(String, Vec<u8>)>) {
        let (mut draft, mut textures, mut known) = (Self::default(), Vec::new(), HashMap::new());
        let mut place = |material: &rastrum_scene::Material| {
            *known.entry(material.image_key()).or_insert_with(|| {
                let image = material.image(scene);
                let map = material.base_color_map().map(|_| {
                    let size = [nearest_width(image.width().min(LARGEST_TEXTURE)), image.height().min(LARGEST_TEXTURE)];
                    let (file, mut bytes) = (format!("{stem}_t{}.cry", textures.len()), Vec::new());
                    write_cry(&Texture::encode(&image.resized(size[0], size[1])), false, &mut bytes)
                        .expect("a list takes any bytes");
                    textures.push((file.clone(), bytes));
                    Map { file, size }
                });
                draft.materials.push(DraftMaterial { name: material.name.clone(), color: image.mean_color(), map });
                draft.materials.len() - 1
            })
        };
        let materials: Vec<_> = scene.materials.iter().map(&mut place).collect();

        let (start, to_jaguar) = (scene.pose(0.0), FLIP * fit);
        let poses: Vec<_> = sample_times(scene).filter(|_| has_parts).map(|time| scene.pose(time)).collect();
        let mut fixed = Part { name: stem.to_owned(), ..Part::default() };
        for (index, node) in scene.nodes.iter().enumerate().filter(|(index, _)| !start.is_hidden(*index)) {
            let Some(mesh) = node.mesh_at(0.0).map(|mesh| &scene.meshes[mesh]) else { continue };
            // A matrix must not scale, so the vertices take that, and each frame only the rigid motion.
            let rigid = |world: DAffine3| {
                let (_, rotation, position) = (to_jaguar * world * FLIP).to_scale_rotation_translation();
                DAffine3::from_rotation_translation(rotation.normalize(), position)
            };
            let to_part = rigid(start.world[index]).inverse();
            if has_parts && to_part.is_finite() {
                let name = format!("o{}_{}", draft.parts.len(), node.name);
                let mut part = Part {
                    name,
                    frames: poses.iter().map(|pose| rigid(pose.world[index])).collect(),
                    ..Part::default()
                };
                part.add_mesh(scene, mesh, to_part * to_jaguar * start.world[index], &materials);
                draft.parts.push(part);
            } else {
                fixed.add_mesh(scene, mesh, to_jaguar * start.world[index], &materials);
            }
        }
        scene.world_meshes().for_each(|mesh| fixed.add_mesh(scene, &scene.meshes[mesh], to_jaguar, &materials));
        if draft.parts.is_empty() || !fixed.faces.is_empty() {
            draft.parts.push(fixed);
        }
        draft.set_roots(0..draft.parts.len());
        (draft, textures)
    }
}

impl Part {
    fn add_mesh(&mut self, scene: &Scene, mesh: &Mesh, to_part: DAffine3, materials: &[usize]) {
        let (first, mut triangulator) = (self.points.len(), Triangulator::default());
        self.points.extend(mesh.positions.iter().map(|at| to_part.transform_point3(at.as_dvec3())));
        let order = if to_part.matrix3.determinant() < 0.0 { [0, 1, 2] } else { [0, 2, 1] };
        for polygon in mesh.polygons.iter() {
            let map = scene.materials[polygon.material as usize].base_color_map();
            let uv = |at: u32| {
                map.zip(mesh.uvs_for(map).get(at as usize))
                    .map_or(DVec2::ZERO, |(map, &uv)| map.transform.transform_point2(uv).as_dvec2())
            };
            let repeats =
                (polygon.corners.iter().map(|&at| uv(at)).sum::<DVec2>() / polygon.corners.len() as f64).floor();
            for triangle in triangulator.triangulate(&mesh.positions, polygon.corners) {
                let corners = order.map(|at| polygon.corners[triangle[at] as usize]);
                let corner = |at: u32| (first + at as usize, (uv(at) - repeats).clamp(DVec2::ZERO, DVec2::ONE));
                self.add_face(corners.map(corner).into(), materials[polygon.material as usize]);
            }
        }
    }
}
