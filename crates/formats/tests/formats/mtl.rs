//! OBJ's materials and textures.

use glam::{Vec2, Vec4};
use rastrum_formats::write_model;
use rastrum_scene::{AlphaMode, Material, Pbr, TextureSlot, Wrap};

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

const RED: [u8; 4] = [255, 0, 0, 255];
const FLAT_NORMAL: [u8; 4] = [128, 128, 255, 255];

/// Loads a definition beside a `t.png` of one row of `pixels`.
fn load_textured(definition: &str, pixels: &[[u8; 4]]) -> Loaded {
    load_definition(definition, Memory::new().with("t.png", png(pixels)))
}

/// The pixels of the first material's map in `slot`.
fn pixels(scene: &Scene, slot: TextureSlot) -> &[[u8; 4]] {
    scene.images[scene.materials[0].map(slot).unwrap().image].pixels()
}

#[test]
fn a_texture_shows_whatever_exporters_write_beside_it() {
    for definition in
        ["Kd 0 0 0\nTf 1 1 1\nmap_Kd t.png", "Tr 1\nmap_Kd t.png", "map_Ka t.png", "map_Ka T.png\nmap_Kd t.png"]
    {
        let Loaded { scene, warnings, .. } = load_textured(definition, &[RED]);
        assert_eq!(scene.materials[0].base_color, Vec4::ONE, "{definition}");
        assert_eq!(scene.materials[0].alpha_mode, AlphaMode::Opaque);
        assert_eq!(scene.materials[0].pbr, None);
        assert_eq!(pixels(&scene, TextureSlot::BaseColor), [RED]);
        assert_eq!(warnings, [""; 0]);
    }
    assert_eq!(material("Kd 0 0 0").base_color, Vec4::W);
    assert_eq!(material("Kd 0 0 0\nmap_Kd gone.png").base_color, Material::default().base_color);
}

#[test]
fn a_normal_map_is_kept_under_any_keyword() {
    let tilted = [FLAT_NORMAL, [180, 128, 240, 255], [0, 0, 0, 255]];
    for definition in ["norm -bm 2 t.png", "map_Bump -bm 2 t.png", "bump t.png -bm 2"] {
        let scene = load_textured(definition, &tilted).scene;
        assert_eq!(pixels(&scene, TextureSlot::Normal), tilted, "{definition}");
        assert_eq!(scene.materials[0].pbr, Some(Pbr { normal_scale: 2.0, ..Pbr::PLAIN }));
    }
    for definition in ["bump -bm 0 t.png", "bump gone.png"] {
        assert_eq!(load_textured(definition, &tilted).scene.materials[0].pbr, None);
    }
}

#[test]
fn heights_become_normals_that_lean_downhill() {
    // Grey, and then a colour picture, that rise to the right and downwards in one step.
    for blue in [1, 0] {
        let heights = Image::from_fn(128, 128, |x, y| {
            let level = if x + y > 100 { 255 } else { 0 };
            [level, level, level * blue, 255]
        });
        let scene = load_definition("bump t.png", Memory::new().with("t.png", encoded("png", &heights))).scene;
        let normals = &scene.images[scene.materials[0].map(TextureSlot::Normal).unwrap().image];
        assert_eq!(normals.pixel(10, 10), FLAT_NORMAL);
        let [red, green, ..] = normals.pixel(50, 50);
        assert!(red < 112 && green > 144, "{red} {green}");
    }
}

#[test]
fn an_emissive_map_glows_unless_it_is_missing() {
    for (definition, emissive) in [("map_Ke t.png", 1.0), ("Ke 0 0 0\nmap_Ke t.png", 1.0), ("Ke .5\nmap_Ke t.png", 0.5)]
    {
        let scene = load_textured(definition, &[RED]).scene;
        assert_eq!(scene.materials[0].emissive, Vec3::splat(emissive));
        assert_eq!(pixels(&scene, TextureSlot::Emissive), [RED]);
        assert!(scene.materials[0].pbr.is_some());
    }
    assert_eq!(material("Ke 1 1 1\nmap_Ke gone.png").emissive, Vec3::ZERO);
}

const PHYSICAL: &str = "Pr 0.25\nPm 0.75\nPs 0.5\nPc 1\nPcr 0.125\naniso 0.5\nanisor 0.5\nNi 1.25\n";

#[test]
fn the_physical_keys_are_read() {
    let expected = Pbr {
        roughness: 0.25,
        metallic: 0.75,
        sheen_color: Vec3::splat(0.5),
        sheen_roughness: 0.5,
        clearcoat: 1.0,
        clearcoat_roughness: 0.125,
        anisotropy: 0.5,
        anisotropy_rotation: std::f32::consts::PI,
        ior: 1.25,
        ..Pbr::PLAIN
    };
    assert_eq!(material(PHYSICAL).pbr, Some(expected));
}

#[test]
fn roughness_and_metallic_maps_are_packed_into_one() {
    let files = Memory::new().with("r.png", png(&[[10, 20, 30, 255]])).with("m.png", png(&[[40, 50, 60, 255]]));
    for (definition, packed, metallic) in [
        ("Pm 0\nmap_Pr r.png\nmap_Pm m.png", [255, 20, 60, 255], 1.0),
        ("map_Pr -imfchan r r.png", [255, 10, 255, 255], 0.0),
    ] {
        let scene = load_definition(definition, files.clone()).scene;
        assert_eq!(pixels(&scene, TextureSlot::MetallicRoughness), [packed]);
        assert_eq!(scene.materials[0].pbr, Some(Pbr { metallic, ..Pbr::PLAIN }));
    }
    let blender = files.with("m.mtl", "# Blender 4.2 MTL File\nnewmtl a\nmap_Ns r.png\nmap_refl m.png");
    let scene = load("mtllib m.mtl\nusemtl a", &blender).scene;
    assert_eq!(pixels(&scene, TextureSlot::MetallicRoughness), [[255, 20, 60, 255]]);
}

#[test]
fn what_is_ignored_is_named() {
    for (definition, named) in [
        ("disp t.png", "'disp'"),
        ("map_Ns t.png", "'map_Ns'"),
        ("map_Ks t.png", "'map_Ks'"),
        ("map_Kd t.png\nmap_Ka light.png", "'map_Ka'"),
        ("map_Kd -mm 0.2 1 t.png", "'-mm'"),
        ("map_Kd t.png\nmap_d -s 2 2 t.png", "'map_d'"),
        ("Tf 0.5 0.5 0.5", "'Tf'"),
    ] {
        assert_says(&load_textured(definition, &[RED]).warnings.join("\n"), &["ignored", named]);
    }
}

#[test]
fn each_udim_tile_gets_its_own_texture() {
    let tiles = [("1001", "u1_v1", 0, 0), ("1002", "u2_v1", 1, 0), ("1013", "u3_v2", 2, 1)];
    let mut text = format!("mtllib m.mtl\nusemtl a\n{TRIANGLE}");
    let mut files = Memory::new();
    for (number, coordinates, u, v) in tiles {
        text += &format!("vt {u} {v}\nvt {} {v}\nvt {u} {}\nf 1/-3 2/-2 3/-1\n", u + 1, v + 1);
        let tile = png(&[[u, v, 0, 255]]);
        files = files.with(&format!("t.{number}.png"), tile.clone()).with(&format!("t.{coordinates}.png"), tile);
    }
    for token in ["<UDIM>", "<UVTILE>"] {
        let files = files.clone().with("m.mtl", format!("newmtl a\nmap_Kd t.{token}.png"));
        let scene = read_model("a.obj", text.as_bytes(), &files, &ReadOptions::default()).unwrap().scene;
        let mesh = &scene.meshes[0];
        for (polygon, (.., u, v)) in mesh.polygons.iter().zip(tiles) {
            let map = scene.materials[polygon.material as usize].base_color_map().unwrap();
            assert_eq!(scene.images[map.image].pixels(), [[u, v, 0, 255]]);
            assert_eq!(map.transform.transform_point2(mesh.uvs[polygon.corners[0] as usize]), Vec2::Y);
        }
    }
}

#[test]
fn polypaint_colours_the_vertices_before_it_unless_there_is_a_texture() {
    let paint = "#MRGB ffff000000ff0000\n#MRGB ffff0000\n";
    let colors = |scene: Scene| scene.meshes[0].colors.clone();
    assert_eq!(colors(load(paint, &Memory::new()).scene), [Vec4::new(1.0, 0.0, 0.0, 1.0); 3]);

    let textured = Memory::new().with("a.mtl", "newmtl a\nmap_Kd t.png");
    assert_eq!(colors(load(&format!("{paint}usemtl a"), &textured).scene), []);
    assert_says(&load("#MRGB ff00", &Memory::new()).warnings[0], &["line 4", "#MRGB"]);

    // A second object, whose block is long enough to be parsed in several chunks.
    let count = 40_000;
    let green = "#MRGB ff00ff00\n".repeat(count - 1);
    let text = format!("{TRIANGLE}{paint}{}#MRGB ff0000ff\n{green}f 3 4 -1", "v 1 1 1\n".repeat(count));
    assert_eq!(colors(read("a.obj", text).scene), [Vec3::X, Vec3::Z, Vec3::Y].map(|color| color.extend(1.0)));
}

#[test]
fn a_physical_material_is_written_whole_or_with_a_warning() {
    let maps = "map_Kd t.png\nnorm -bm 2 t.png\nmap_Pr t.png\nmap_Pm t.png\nmap_Ke t.png\nmap_ao t.png\nmap_Ks t.png";
    let mut scene = load_textured(&format!("{PHYSICAL}{maps}"), &[FLAT_NORMAL]).scene;
    scene.materials[0].name = "a".to_owned();
    let written = write_model("b.obj", &scene).unwrap();
    assert_eq!(written.warnings, [""; 0]);
    let files = written.companions.into_iter().fold(Memory::new(), |files, (name, bytes)| files.with(&name, bytes));
    let again = read_model("b.obj", &written.bytes, &files, &ReadOptions::default()).unwrap().scene;
    assert_eq!(again.materials, scene.materials);
    assert_eq!(again.images, scene.images);

    scene.materials[0].pbr = Some(Pbr { iridescence: 1.0, ..Pbr::PLAIN });
    scene.materials[0].maps[TextureSlot::Occlusion].as_mut().unwrap().uv_set = 1;
    assert_says(&write_model("b.obj", &scene).unwrap().warnings.join("\n"), &["extra maps", "material extensions"]);
}

#[test]
fn udim_tiles_count_as_repeated_parts() {
    let tiles: String = (0..10).map(|u| format!("vt {u}.5 0\nf 1/-1 2/-1 3/-1\n")).collect();
    let text = format!("mtllib m.mtl\nusemtl a\n{TRIANGLE}{tiles}");
    let files = Memory::new().with("m.mtl", "newmtl a\nmap_Kd <UDIM>.png");
    let mut options = ReadOptions::default();
    options.limits.file_bytes = 1 << 20;
    assert_says(&read_model("a.obj", text.as_bytes(), &files, &options).unwrap_err().to_string(), &["repeated parts"]);
}
