//! glTF's materials, textures and lights, as they are read and as they are written back.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{Vec3, Vec4};
use rastrum_formats::{Loaded, write_model};
use rastrum_scene::{AlphaMode, Image, MagFilter, MinFilter, Pbr, Scene, SpecularGlossiness, TextureSlot};
use serde_json::{Value, json};

use crate::gltf::try_read;
use crate::{assert_says, encoded, read};

fn with_material(material: Value, change: impl FnOnce(&mut Value)) -> Loaded {
    let loaded = try_read(|gltf| {
        gltf["materials"] = json!([material]);
        gltf["meshes"][0]["primitives"][0]["material"] = 0.into();
        change(gltf);
    });
    loaded.unwrap()
}

fn round_trip(scene: &Scene) -> Scene {
    let written = write_model("a.glb", scene).unwrap();
    assert_eq!(written.warnings, [""; 0]);
    read("a.glb", written.bytes).scene
}

fn jpeg() -> Vec<u8> {
    encoded("jpg", &Image::from_fn(8, 8, |x, y| [30 * x as u8, 30 * y as u8, 0, 255]))
}

fn image_of(bytes: &[u8]) -> Value {
    json!({"uri": format!("data:application/octet-stream;base64,{}", STANDARD.encode(bytes))})
}

#[test]
fn every_extensions_factors_are_kept_and_written_back() {
    let extensions = json!({
        "KHR_materials_emissive_strength": {"emissiveStrength": 10},
        "KHR_materials_ior": {"ior": 1.25},
        "KHR_materials_specular": {"specularFactor": 0.5, "specularColorFactor": [2, 1, 0.5]},
        "KHR_materials_transmission": {"transmissionFactor": 0.75},
        "KHR_materials_volume": {"thicknessFactor": 3, "attenuationDistance": 4, "attenuationColor": [0.25, 0.5, 1]},
        "KHR_materials_dispersion": {"dispersion": 0.375},
        "KHR_materials_clearcoat": {"clearcoatFactor": 0.625, "clearcoatRoughnessFactor": 0.125},
        "KHR_materials_sheen": {"sheenColorFactor": [1, 0, 0.5], "sheenRoughnessFactor": 0.25},
        "KHR_materials_iridescence": {
            "iridescenceFactor": 1,
            "iridescenceIor": 1.75,
            "iridescenceThicknessMinimum": 50,
            "iridescenceThicknessMaximum": 900,
        },
        "KHR_materials_anisotropy": {"anisotropyStrength": 0.875, "anisotropyRotation": -1.5},
    });
    let required: Vec<String> = extensions.as_object().unwrap().keys().cloned().collect();
    let loaded = with_material(json!({"extensions": extensions}), |gltf| {
        gltf["extensionsUsed"] = json!(required);
        gltf["extensionsRequired"] = json!(required);
    });
    assert_eq!(loaded.warnings, [""; 0]);
    let expected = Pbr {
        metallic: 1.0,
        emissive_strength: 10.0,
        ior: 1.25,
        specular: 0.5,
        specular_color: Vec3::new(2.0, 1.0, 0.5),
        transmission: 0.75,
        thickness: 3.0,
        attenuation_distance: 4.0,
        attenuation_color: Vec3::new(0.25, 0.5, 1.0),
        dispersion: 0.375,
        clearcoat: 0.625,
        clearcoat_roughness: 0.125,
        sheen_color: Vec3::new(1.0, 0.0, 0.5),
        sheen_roughness: 0.25,
        iridescence: 1.0,
        iridescence_ior: 1.75,
        iridescence_min_thickness: 50.0,
        iridescence_max_thickness: 900.0,
        anisotropy: 0.875,
        anisotropy_rotation: -1.5,
        ..Pbr::PLAIN
    };
    for scene in [round_trip(&loaded.scene), loaded.scene] {
        assert_eq!(scene.materials[0].pbr, Some(expected));
        assert_eq!((scene.materials[0].alpha_mode, scene.materials[0].base_color.w), (AlphaMode::Opaque, 1.0));
    }
}

#[test]
fn specular_glossiness_is_kept_with_its_maps() {
    let workflow = json!({
        "specularFactor": [1, 0.75, 0.25],
        "glossinessFactor": 0.75,
        "diffuseTexture": {"index": 0},
        "specularGlossinessTexture": {"index": 0},
    });
    let loaded = with_material(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": workflow}}), |gltf| {
        gltf["textures"] = json!([{"source": 0}]);
        gltf["images"] = json!([image_of(&jpeg())]);
    });
    for scene in [round_trip(&loaded.scene), loaded.scene] {
        let material = &scene.materials[0];
        let expected = SpecularGlossiness { specular: Vec3::new(1.0, 0.75, 0.25), glossiness: 0.75 };
        assert_eq!(material.pbr.unwrap().specular_glossiness, Some(expected));
        assert!(material.base_color_map().is_some() && material.map(TextureSlot::SpecularGlossiness).is_some());
    }
}

#[test]
fn an_image_keeps_its_bytes_and_a_sampler_its_filters() {
    let loaded = with_material(json!({"emissiveTexture": {"index": 0}}), |gltf| {
        gltf["textures"] = json!([{"source": 0, "sampler": 0}]);
        gltf["samplers"] = json!([{"magFilter": 9728, "minFilter": 9985}]);
        gltf["images"] = json!([image_of(&jpeg())]);
    });
    let again = round_trip(&loaded.scene);
    assert_eq!(again.images[0].file().unwrap().bytes, jpeg());
    let map = again.materials[0].map(TextureSlot::Emissive).unwrap();
    assert_eq!((map.mag_filter, map.min_filter), (MagFilter::Nearest, Some(MinFilter::LinearMipmapNearest)));
}

#[test]
fn a_textures_other_image_is_tried_when_one_is_damaged() {
    let loaded = with_material(json!({"emissiveTexture": {"index": 0}, "normalTexture": {"index": 1}}), |gltf| {
        gltf["textures"] = json!([{"source": 0, "extensions": {"EXT_texture_webp": {"source": 1}}}, {}]);
        gltf["images"] = json!([image_of(b"damaged"), image_of(&jpeg())]);
    });
    assert_says(&loaded.warnings.concat(), &["image 0", "texture 1 has no image"]);
    assert_eq!(loaded.scene.materials[0].map(TextureSlot::Emissive).unwrap().image, 0);
    assert_eq!(loaded.scene.materials[0].map(TextureSlot::Normal), None);
}

#[test]
fn a_factor_of_the_wrong_type_is_refused_by_name() {
    let refused = try_read(|gltf| gltf["materials"] = json!([{"pbrMetallicRoughness": {"metallicFactor": "much"}}]));
    assert_says(&refused.unwrap_err().to_string(), &["metallicFactor", "material 0"]);
}

#[test]
fn tangents_and_every_uv_set_are_written_back() {
    let mut scene = read("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1").scene;
    let mesh = scene.meshes[0].make_mut();
    mesh.extra_uvs = (1..4).map(|set| vec![glam::Vec2::splat(set as f32); 3]).collect();
    mesh.tangents = vec![Vec4::new(0.0, 1.0, 0.0, -1.0); 3];
    let again = round_trip(&scene);
    assert_eq!(again.meshes[0].extra_uvs, scene.meshes[0].extra_uvs);
    assert_eq!(again.meshes[0].tangents, scene.meshes[0].tangents);
}

#[test]
fn a_lights_intensity_and_range_are_written_as_they_were_read() {
    for intensity in [0.001, 1.0, 1000.0] {
        let loaded = try_read(|gltf| {
            let light = json!({"type": "point", "intensity": intensity, "range": 7});
            gltf["extensions"] = json!({"KHR_lights_punctual": {"lights": [light]}});
            gltf["nodes"] = json!([{"mesh": 0}, {"extensions": {"KHR_lights_punctual": {"light": 0}}}]);
        });
        let written = write_model("a.gltf", &loaded.unwrap().scene).unwrap();
        let document: Value = serde_json::from_slice(&written.bytes).unwrap();
        let light = &document["extensions"]["KHR_lights_punctual"]["lights"][0];
        assert!((light["intensity"].as_f64().unwrap() / intensity - 1.0).abs() < 1e-6);
        assert_eq!(light["range"], 7.0);
    }
}

#[test]
fn a_format_without_glass_gets_it_as_alpha() {
    let glass = json!({
        "pbrMetallicRoughness": {"metallicFactor": 0},
        "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}},
    });
    let written = write_model("a.obj", &with_material(glass, |_| {}).scene).unwrap();
    assert_says(str::from_utf8(&written.companions[0].1).unwrap(), &["\nd 0.25\n"]);
}
