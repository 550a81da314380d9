//! OBJ's materials and textures.

use glam::{Vec2, Vec4};
use rastrum_scene::{AlphaMode, Material, Wrap};

use crate::*;

fn load(statements: &str, files: &Memory) -> Loaded {
    let text = format!("{TRIANGLE}{statements}\nf 1 2 3");
    read_model("a.obj", text.as_bytes(), files, &ReadOptions::default()).unwrap()
}

fn load_definition(definition: &str, files: Memory) -> Loaded {
    load("mtllib m.mtl\nusemtl Material #1", &files.with("m.mtl", format!("newmtl Material #1\n{definition}")))
}

fn material(definition: &str) -> Material {
    load_definition(definition, Memory::new()).scene.materials.remove(0)
}

fn png(pixels: &[[u8; 4]]) -> Vec<u8> {
    encoded("png", &Image::new(pixels.len() as u32, 1, pixels.to_vec()).unwrap())
}

#[test]
fn colours_and_highlights_are_read() {
    let full = material("Kd 1 0,5 0 # orange\nKS 0.25\nNs 20\nKe 0 0 1\nillum 2");
    assert_eq!(full.base_color, Vec4::new(1.0, 0.5, 0.0, 1.0));
    assert_eq!(full.specular, Vec3::splat(0.25));
    assert_eq!(full.shininess, 20.0);
    assert_eq!(full.emissive, Vec3::Z);
    assert_eq!(full.alpha_mode, AlphaMode::Opaque);
    assert!(full.double_sided);
    for matt in ["Kd 1 1 1", "Ks 1 1 1\nillum 1", "Ks 1 1 1\nNs 0"] {
        assert_eq!(material(matt).specular, Vec3::ZERO);
    }
    assert!(material("illum 0").unlit);
}

#[test]
fn opacity_is_d_or_else_the_complement_of_tr() {
    for definition in ["d 0.25", "Tr 0.75", "d 0.25\nTr 0.25", "d -halo 0.25"] {
        assert_eq!(material(definition).base_color.w, 0.25);
        assert_eq!(material(definition).alpha_mode, AlphaMode::Blend);
    }
}

#[test]
fn names_of_files_may_hold_blanks_backslashes_and_the_wrong_case() {
    let files = Memory::new()
        .with("my model.mtl", "newmtl wood\nmap_Kd -bm 1 -s 2 2 1 -o 0.5 0.25 -clamp on Tex\\Old Wood.PNG")
        .with("tex/old wood.png", png(&[[9, 9, 9, 255]]));
    let Loaded { scene, warnings, .. } = load("mtllib my model.mtl\nusemtl wood", &files);
    let map = scene.materials[0].base_color_map().unwrap();
    assert_eq!(warnings.len(), 0);
    assert_eq!(scene.materials[0].base_color, Vec4::ONE);
    assert_eq!(map.wrap, [Wrap::Clamp; 2]);
    // The file's (0, 0) is the scene's (0, 1), and its (1, 1) the scene's (1, 0).
    assert_eq!([Vec2::Y, Vec2::X].map(|uv| map.transform.transform_point2(uv).to_array()), [[0.5, 0.75], [2.5, -1.25]]);
}

#[test]
fn several_libraries_find_a_shared_texture_from_their_own_folders() {
    let files = Memory::new()
        .with("one.mtl", "newmtl a\nmap_Kd lib/t.png")
        .with("lib/two.mtl", "newmtl b\nmap_Kd T.png")
        .with("lib/t.png", png(&[[255; 4]]));
    let scene = load("mtllib one.mtl lib/two.mtl\nusemtl a\nf 1 2 3\nusemtl b", &files).scene;
    assert!(scene.materials.iter().all(|material| material.base_color_map().is_some()));
    assert_eq!(scene.materials.len(), 2);
    assert_eq!(scene.images.len(), 1);
}

#[test]
fn a_textures_alpha_decides_between_cutting_out_and_blending() {
    for (alphas, expected) in
        [([255, 255], AlphaMode::Opaque), ([0, 255], AlphaMode::Mask(0.5)), ([99, 255], AlphaMode::Blend)]
    {
        let files = Memory::new().with("t.png", png(&alphas.map(|alpha| [1, 2, 3, alpha])));
        assert_eq!(load_definition("map_Kd t.png", files).scene.materials[0].alpha_mode, expected);
    }
}

#[test]
fn an_opacity_map_becomes_the_textures_alpha() {
    let files = Memory::new().with("c.png", png(&[[1, 2, 3, 255]])).with("d.png", png(&[[0, 0, 0, 255], [255; 4]]));
    let scene = load_definition("map_Kd c.png\nmap_d d.png", files).scene;
    assert_eq!(scene.images[0].pixels(), [[1, 2, 3, 0], [1, 2, 3, 255]]);
}

#[test]
fn what_is_missing_or_damaged_is_a_warning() {
    let loaded = load("mtllib gone.mtl\nusemtl red", &Memory::new());
    assert_says(&loaded.warnings.join("\n"), &["gone.mtl: no such file", "'red' is not defined"]);
    let loaded = load_definition("Kd red\nmap_Kd gone.png\nmap_d bad.png", Memory::new().with("bad.png", "?"));
    assert_says(&loaded.warnings.join("\n"), &["m.mtl: line 2", "texture gone.png", "texture bad.png"]);
    assert_eq!(loaded.scene.materials[0].base_color_map(), None);
}

#[test]
fn a_library_renamed_with_its_model_is_found() {
    let loaded = load("mtllib old.mtl\nusemtl red", &Memory::new().with("a.mtl", "newmtl red\nKd 1 0 0"));
    assert_eq!(loaded.scene.materials[0].base_color, Vec4::new(1.0, 0.0, 0.0, 1.0));
}
