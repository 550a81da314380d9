//! Writing models, and reading them back.

use glam::{Affine2, DAffine3, DMat4, DVec2, Vec2};
use rastrum_formats::{
    Limits, Loaded, Memory, ReadOptions, read_image, read_model, writable_model_extensions, write_model,
};
use rastrum_scene::{Camera, Content, FieldOfView, Image, Node, Optics, Pbr, PerSlot, Scene, TextureMap, TextureSlot};

use crate::{TRIANGLE, assert_says, bounds, read};

fn round_trip(name: &str, scene: &Scene) -> Loaded {
    let written = write_model(name, scene).unwrap();
    let mut files = Memory::new();
    for (companion, bytes) in written.companions {
        files = files.with(&companion, bytes);
    }
    read_model(name, &written.bytes, &files, &ReadOptions::default()).unwrap()
}

fn triangle_with_uvs() -> Scene {
    read("a.obj", format!("{TRIANGLE}vt 0 0\nf 1/1 2/1 3/1")).scene
}

#[test]
fn what_is_written_reads_back_with_its_triangles_and_bounds() {
    let obj = "o a\"b\x1b\nv 0 0 0\nv 400 0 0\nv 400 300 0\nv 200 100 0\nv 0 300 0\nv 0 0 -250\nf 1 2 3 4 5\nf 1 5 6";
    let mut scene = read("a.obj", obj).scene;
    // A mirror with a shear, under a name that would start a line of its own.
    scene.add_root(DAffine3::from_cols_array(&[-1.0, 0.0, 0.0, 0.5, 1.0, 0.0, 0.0, 0.0, 2.0, 10.0, 20.0, 30.0]));
    scene.nodes[1].name += "\nf 1 1 1";
    let before = bounds(&scene);
    for extension in writable_model_extensions() {
        let name = format!("my b\u{e9}.{extension}");
        let again = round_trip(&name, &scene);
        let after = bounds(&again.scene);
        assert!(again.warnings.is_empty(), "{name}: {:?}", again.warnings);
        if ["glb", "gltf", "obj", "stl", "ply", "plg"].contains(&extension) {
            assert_eq!(again.scene.triangle_count(), 4, "{name}");
            assert!(before.min.abs_diff_eq(after.min, 1e-3), "{name}: {after:?}");
            assert!(before.max.abs_diff_eq(after.max, 1e-3), "{name}: {after:?}");
        }
    }
}

#[test]
fn gltf_keeps_the_map_of_every_slot_with_its_factor() {
    let mut scene = triangle_with_uvs();
    // That slot's map would choose the other workflow.
    for slot in TextureSlot::ALL.into_iter().filter(|&slot| slot != TextureSlot::SpecularGlossiness) {
        scene.images.push(Image::from_fn(1, 1, |_, _| [slot as u8, 0, 0, 255]).into());
    }
    let material = &mut scene.materials[0];
    material.pbr =
        Some(Pbr { metallic: 0.25, roughness: 0.5, normal_scale: 2.0, occlusion_strength: 0.75, ..Pbr::PLAIN });
    material.maps = PerSlot::from_fn(|slot| {
        let transform = Affine2::from_translation(Vec2::splat(slot as u8 as f32));
        (slot != TextureSlot::SpecularGlossiness).then_some(TextureMap { transform, ..TextureMap::new(slot as usize) })
    });
    for name in ["a.glb", "a.gltf"] {
        let again = round_trip(name, &scene).scene;
        assert_eq!(again.materials[0].maps, scene.materials[0].maps);
        assert_eq!(again.materials[0].pbr, scene.materials[0].pbr);
        assert_eq!(again.images, scene.images);
    }
}

#[test]
fn obj_gets_the_coordinates_and_the_alpha_that_a_material_uses() {
    let mut scene = triangle_with_uvs();
    scene.meshes[0].make_mut().extra_uvs = vec![vec![Vec2::splat(0.25); 3]];
    scene.images.push(Image::from_fn(1, 1, |_, _| [9, 9, 9, 0]).into());
    scene.materials[0].maps[TextureSlot::BaseColor] = Some(TextureMap { uv_set: 1, ..TextureMap::new(0) });
    let written = write_model("a.obj", &scene).unwrap();
    assert_says(str::from_utf8(&written.bytes).unwrap(), &["vt 0.25 0.75"]);
    let (_name, texture) = &written.companions[1];
    assert_eq!(read_image("a.png", texture, &Limits::default()).unwrap().pixels(), [[9, 9, 9, 255]]);
}

#[test]
fn points_are_not_written_as_an_empty_model() {
    let points = read("a.obj", TRIANGLE).scene;
    for name in ["a.dat", "a.n3d", "a.stl"] {
        assert_says(&write_model(name, &points).unwrap_err().to_string(), &["has none"]);
    }
}

fn triangle_with_camera(optics: Optics) -> Scene {
    let mut scene = triangle_with_uvs();
    scene.nodes.push(Node::new("camera", Content::Camera(Box::new(Camera::with_optics(optics)))));
    scene
}

/// A perspective matrix with a vertical field of 90 degrees, and planes at 1 and 9.
const OFF_CENTRE: DMat4 =
    DMat4::from_cols_array(&[1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.5, 0.0, -1.25, -1.0, 0.0, 0.0, -2.25, 0.0]);

#[test]
fn every_format_warns_of_a_camera_that_it_cannot_hold() {
    let pinhole = Optics::Pinhole { focal_length: DVec2::splat(100.0), principal_point: DVec2::new(30.0, 50.0) };
    for extension in writable_model_extensions() {
        let warnings = |optics| write_model(&format!("a.{extension}"), &triangle_with_camera(optics)).unwrap().warnings;
        for optics in [pinhole, Optics::Matrix(OFF_CENTRE)] {
            assert_says(&warnings(optics).join("\n"), &["cannot hold", "camera"]);
        }
        let orthographic = warnings(Optics::Orthographic { height: 2.0 }).join("\n");
        let is_lost = orthographic.contains("cameras") || orthographic.contains("orthographic");
        assert_eq!(is_lost, !extension.starts_with("gl"), "{extension}: {orthographic}");
    }
}

#[test]
fn gltf_keeps_the_field_and_the_planes_of_a_matrix() {
    let scene = round_trip("a.glb", &triangle_with_camera(Optics::Matrix(OFF_CENTRE))).scene;
    let camera = scene.nodes.iter().find_map(|node| node.camera_at(0.0)).unwrap();
    let field = FieldOfView::Vertical(90_f64.to_radians());
    assert_eq!(camera, Camera { near: Some(1.0), far: Some(9.0), ..Camera::new(field) });
}
