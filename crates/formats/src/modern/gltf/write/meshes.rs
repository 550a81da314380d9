//! Materials, textures and meshes.

use std::collections::{BTreeMap, HashMap};
use std::io;

use glam::{Affine2, DAffine3, Vec3, Vec4};
use rastrum_scene::{AlphaMode, MagFilter, Material, Mesh, Pbr, Scene, TextureMap, TextureSlot, srgb_to_linear};
use serde_json::{Value, json};

use super::Builder;
use crate::base::weld::Welder;
use crate::model::flatten::Placed;
use crate::modern::gltf::materials::WRAPS;
use crate::picture::png;

const VERTICES: Option<u32> = Some(34_962);
const INDICES: Option<u32> = Some(34_963);

/// The transform that goes into a material's coordinates. That holds any and needs no extension, but suits one map
/// only.
fn baked_transform(material: &Material) -> Option<Affine2> {
    material.pbr.is_none().then(|| material.base_color_map().map_or(Affine2::IDENTITY, |map| map.transform))
}

fn unit_light(stored: Vec3) -> Vec3 {
    srgb_to_linear(stored).max(Vec3::ZERO).min(Vec3::ONE)
}

impl Builder {
    pub(super) fn add_materials(&mut self, scene: &Scene) -> io::Result<()> {
        let mut images = HashMap::new();
        for material in &scene.materials {
            let roughness = if material.specular == Vec3::ZERO {
                1.0
            } else {
                (2.0 / (material.shininess.max(0.0) + 2.0)).powf(0.25)
            };
            let physical = material.pbr.unwrap_or(Pbr { roughness, ..Pbr::default() });
            let mut map = |map: Option<TextureMap>, extra: Option<(&str, f32)>| -> io::Result<Value> {
                let Some(map) = map else { return Ok(Value::Null) };
                if let std::collections::hash_map::Entry::Vacant(slot) = images.entry(map.image) {
                    let view = self.view(png::encode(&scene.images[map.image])?, None);
                    slot.insert(self.add("images", json!({"bufferView": view, "mimeType": "image/png"})));
                }
                let mut info = self.add_texture(map, images[&map.image], baked_transform(material).is_some());
                extra.into_iter().for_each(|(key, value)| info[key] = value.into());
                Ok(info)
            };
            let mut written = json!({
                "name": material.name,
                "pbrMetallicRoughness": {
                    "baseColorFactor": unit_color(material.base_color),
                    "baseColorTexture": map(material.base_color_map(), None)?,
                    "metallicFactor": physical.metallic,
                    "roughnessFactor": physical.roughness,
                    "metallicRoughnessTexture": map(material.map(TextureSlot::MetallicRoughness), None)?,
                },
                "normalTexture": map(material.map(TextureSlot::Normal), Some(("scale", physical.normal_scale)))?,
                "occlusionTexture": map(material.map(TextureSlot::Occlusion), Some(("strength", physical.occlusion_strength)))?,
                "emissiveTexture": map(material.map(TextureSlot::Emissive), None)?,
                "emissiveFactor": unit_light(material.emissive).to_array(),
                "doubleSided": material.double_sided,
                "extensions": material.unlit.then(|| self.extension("KHR_materials_unlit", json!({}))),
            });
            match material.alpha_mode {
                AlphaMode::Opaque => {}
                AlphaMode::Mask(least) => {
                    (written["alphaMode"], written["alphaCutoff"]) = ("MASK".into(), least.max(0.0).into())
                }
                AlphaMode::Blend => written["alphaMode"] = "BLEND".into(),
            }
            self.add("materials", written);
        }
        Ok(())
    }

    fn add_texture(&mut self, map: TextureMap, image: usize, is_baked: bool) -> Value {
        let [wrap_s, wrap_t] = map.wrap.map(|wrap| WRAPS.into_iter().find(|row| row.1 == wrap).map(|row| row.0));
        let sampler =
            self.add("samplers", json!({"wrapS": wrap_s, "wrapT": wrap_t, "magFilter": (map.mag_filter == MagFilter::Nearest).then_some(9728)}));
        let index = self.add("textures", json!({"source": image, "sampler": sampler}));
        let extensions = (!is_baked && map.transform != Affine2::IDENTITY).then(|| {
            let (scale, angle, offset) = map.transform.to_scale_angle_translation();
            self.extension(
                "KHR_texture_transform",
                json!({"offset": offset.to_array(), "rotation": -angle, "scale": scale.to_array()}),
            )
        });
        json!({"index": index, "texCoord": map.uv_set, "extensions": extensions})
    }

    /// Its index, unless it has nothing to draw.
    pub(super) fn add_mesh(&mut self, scene: &Scene, mesh: &Mesh) -> Option<usize> {
        let (placed, mut parts) = (
            Placed { name: "", mesh: mesh.with_normals(), to_world: DAffine3::IDENTITY },
            BTreeMap::<_, Vec<u32>>::new(),
        );
        placed.for_each_polygon(3, |polygon| {
            parts.entry((polygon.material, polygon.corners.len())).or_default().extend(polygon.corners)
        });
        let primitive = |((material, sides), corners): ((u32, usize), Vec<u32>)| {
            let (mut welder, mut vertices) = (Welder::default(), Vec::new());
            let indices = corners
                .iter()
                .flat_map(|&corner| welder.index(corner, || vertices.push(corner as usize)).to_le_bytes());
            let view = self.view(indices, INDICES);
            let indices = self.add(
                "accessors",
                json!({"bufferView": view, "componentType": 5125, "count": corners.len(), "type": "SCALAR"}),
            );
            let attributes =
                self.add_vertices(&placed.mesh, &vertices, &scene.materials[material as usize], sides == 3);
            json!({"attributes": attributes, "indices": indices, "material": material, "mode": ([0, 1, 4][sides - 1])})
        };
        let primitives: Vec<_> = parts.into_iter().map(primitive).collect();
        (!primitives.is_empty()).then(|| self.add("meshes", json!({"name": mesh.name, "primitives": primitives})))
    }

    fn add_vertices(&mut self, mesh: &Mesh, vertices: &[usize], material: &Material, has_normals: bool) -> Value {
        let (each, transform) = (|| vertices.iter().copied(), baked_transform(material).unwrap_or_default());
        let maps = || material.maps.values().flatten();
        // A map needs its coordinates, even where the mesh has none.
        let uv = |at: usize| mesh.uvs.get(at).copied().unwrap_or_default();
        let color = |at: usize| unit_color(mesh.colors[at]);
        let normal = |at: usize| mesh.normals[at].normalize_or(Vec3::Y).to_array();
        json!({
            "POSITION": self.floats(each().map(|at| mesh.positions[at].to_array()), VERTICES),
            "NORMAL": has_normals.then(|| self.floats(each().map(normal), VERTICES)),
            "TEXCOORD_0": (!mesh.uvs.is_empty() || maps().next().is_some())
                .then(|| self.floats(each().map(|at| transform.transform_point2(uv(at)).to_array()), VERTICES)),
            "TEXCOORD_1": maps().any(|map| map.uv_set > 0).then(|| {
                self.floats(each().map(|at| mesh.second_uvs.get(at).map_or(uv(at), |uv| *uv).to_array()), VERTICES)
            }),
            "COLOR_0": (!mesh.colors.is_empty()).then(|| self.floats(each().map(color), VERTICES)),
        })
    }
}

fn unit_color(color: Vec4) -> [f32; 4] {
    unit_light(color.truncate()).extend(color.w.clamp(0.0, 1.0)).to_array()
}
