//! From any scene to a draft of N3D: triangles in the Jaguar's axes, rigid frames, and textures in raw CRY.

use std::collections::HashMap;

use glam::{DAffine3, DVec2};
use rastrum_scene::retro::jaguar::{FLIP, Texture};
use rastrum_scene::{Image, Material, Mesh, Scene, Triangulator};

use super::draft::{Corner, Draft, DraftMaterial, DraftTexture, Part};
use crate::madmac::blitter::nearest_width;
use crate::model::export::sample_times;
use crate::picture::cry::write_cry;

/// Texture coordinates are bytes, so a larger texture would gain nothing.
const MAX_TEXTURE_SIDE: u32 = 256;

/// A scene as N3D can hold it.
#[derive(Default)]
pub struct ConvertedScene {
    /// The model, with at least one part. It is not yet welded.
    pub draft: Draft,
    /// The names and contents of the raw textures that the model refers to.
    pub texture_files: Vec<(String, Vec<u8>)>,
}

impl ConvertedScene {
    /// Converts `scene` after the transform `fit`. The names of the textures begin with `stem`.
    ///
    /// If `is_multi_object`, each placed mesh becomes a part with its frames, and all parts are siblings. What has no
    /// part of its own is joined into one called `stem`, as it stands when the animation starts.
    pub fn new(scene: &Scene, stem: &str, fit: DAffine3, is_multi_object: bool) -> Self {
        let mut converted = Self::default();
        let material_indices = converted.add_materials(scene, stem);
        let meshes = MeshConverter { scene, material_indices };
        let parts = &mut converted.draft.parts;

        let world_to_jaguar = FLIP * fit;
        let start = scene.pose(0.0);
        let poses =
            if is_multi_object { sample_times(scene).map(|time| scene.pose(time)).collect() } else { Vec::new() };
        let mut joined = Part::named(stem.to_owned());
        for (index, node) in scene.nodes.iter().enumerate() {
            if start.is_hidden(index) {
                continue;
            }
            let Some(mesh) = node.mesh_at(0.0) else { continue };
            let mesh = &scene.meshes[mesh];
            // An N3D matrix must not scale, so the points take the scale, and the frames only the rigid motion.
            let frame = |to_world: DAffine3| without_scale(world_to_jaguar * to_world * FLIP);
            let jaguar_to_part = frame(start.world[index]).inverse();
            if is_multi_object && jaguar_to_part.is_finite() {
                let mut part = Part::named(format!("o{}_{}", parts.len(), node.name));
                part.frames = poses.iter().map(|pose| frame(pose.world[index])).collect();
                meshes.add_to(&mut part, mesh, jaguar_to_part * world_to_jaguar * start.world[index]);
                parts.push(part);
            } else {
                meshes.add_to(&mut joined, mesh, world_to_jaguar * start.world[index]);
            }
        }
        for mesh in scene.world_meshes() {
            meshes.add_to(&mut joined, &scene.meshes[mesh], world_to_jaguar);
        }
        if parts.is_empty() || !joined.faces.is_empty() {
            parts.push(joined);
        }
        converted.draft.set_roots(0..converted.draft.parts.len());
        converted
    }

    /// Adds the scene's materials, merging those that look alike, and returns the draft's index for each.
    fn add_materials(&mut self, scene: &Scene, stem: &str) -> Vec<usize> {
        let mut known = HashMap::new();
        let mut indices = Vec::new();
        for material in &scene.materials {
            let index = known.entry(material.image_key()).or_insert_with(|| self.add_material(scene, material, stem));
            indices.push(*index);
        }
        indices
    }

    fn add_material(&mut self, scene: &Scene, material: &Material, stem: &str) -> usize {
        let image = material.image(scene);
        let texture = material.base_color_map().map(|_| self.add_texture(&image, stem));
        self.draft.materials.push(DraftMaterial { name: material.name.clone(), color: image.mean_color(), texture });
        self.draft.materials.len() - 1
    }

    /// Adds the file for `image`, resized to a width that the blitter can address.
    fn add_texture(&mut self, image: &Image, stem: &str) -> DraftTexture {
        let width = nearest_width(image.width().min(MAX_TEXTURE_SIDE));
        let height = image.height().min(MAX_TEXTURE_SIDE);
        let file = format!("{stem}_t{}.cry", self.texture_files.len());
        let mut bytes = Vec::new();
        write_cry(&Texture::encode(&image.resized(width, height)), false, &mut bytes).expect("a Vec takes any bytes");
        self.texture_files.push((file.clone(), bytes));
        DraftTexture { file, width, height }
    }
}

fn without_scale(transform: DAffine3) -> DAffine3 {
    let (_scale, rotation, translation) = transform.to_scale_rotation_translation();
    DAffine3::from_rotation_translation(rotation.normalize(), translation)
}

struct MeshConverter<'a> {
    scene: &'a Scene,
    /// The draft's index for each of the scene's materials.
    material_indices: Vec<usize>,
}

impl MeshConverter<'_> {
    /// Adds `mesh` to `part` as clockwise triangles, transformed by `to_part`.
    fn add_to(&self, part: &mut Part, mesh: &Mesh, to_part: DAffine3) {
        let first_point = part.points.len();
        part.points.extend(mesh.positions.iter().map(|position| to_part.transform_point3(position.as_dvec3())));
        let is_mirrored = to_part.matrix3.determinant() < 0.0;

        let mut triangulator = Triangulator::default();
        for polygon in mesh.polygons.iter() {
            let material = polygon.material as usize;
            let map = self.scene.materials[material].base_color_map();
            let uv = |vertex: u32| match (map, mesh.uvs_for(map).get(vertex as usize)) {
                (Some(map), Some(&uv)) => map.transform.transform_point2(uv).as_dvec2(),
                _ => DVec2::ZERO,
            };
            // Textures cannot repeat, so a face shows the one tile in which its centre lies.
            let uv_sum: DVec2 = polygon.corners.iter().map(|&vertex| uv(vertex)).sum();
            let tile = (uv_sum / polygon.corners.len() as f64).floor();
            let corner = |index: u32| {
                let vertex = polygon.corners[index as usize];
                Corner { point: first_point + vertex as usize, uv: (uv(vertex) - tile).clamp(DVec2::ZERO, DVec2::ONE) }
            };
            for &[a, b, c] in triangulator.triangulate(&mesh.positions, polygon.corners) {
                let clockwise = if is_mirrored { [a, b, c] } else { [a, c, b] };
                part.add_face(clockwise.map(corner).into(), self.material_indices[material]);
            }
        }
    }
}
