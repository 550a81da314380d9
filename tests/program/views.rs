//! Named views, colours, edges, and pictures of depth, normals and objects.

use crate::support::fixtures::{HEAD_ON, TEXTURED_SQUARE};
use crate::support::pictures::{count_drawn, decode, is_close};
use crate::support::test_dir::TestDir;

/// A square at z = 0 on the left, and one as large at z = -4 on the right.
const STEPS: &str = "o near\nv -3 -1 0\nv -1 -1 0\nv -1 1 0\nv -3 1 0\nf 1 2 3 4\n\
    o far\nv 1 -1 -4\nv 3 -1 -4\nv 3 1 -4\nv 1 1 -4\nf 5 6 7 8";
const FROM_THE_FRONT: &str =
    "steps.obj --eye 0,0,4 --target 0,0,0 --fov 90 --size 64x64 --aa off --background transparent";

fn dir_with_steps() -> TestDir {
    let dir = TestDir::new();
    dir.write("steps.obj", STEPS);
    dir
}

#[test]
fn each_view_and_axis_shows_its_face_of_a_cube() {
    let dir = TestDir::new();
    // Each corner's colour is its position.
    let mut corners = String::new();
    for index in 0..8 {
        let position = format!("{} {} {}", index & 1, index >> 1 & 1, index >> 2);
        corners += &format!("v {position} {position}\n");
    }
    dir.write("cube.obj", corners + "f 1 2 4 3\nf 5 6 8 7\nf 1 2 6 5\nf 3 4 8 7\nf 1 3 7 5\nf 2 4 8 6");
    let faces = [
        ("front", [128, 128, 255]),
        ("back", [128, 128, 0]),
        ("left", [0, 128, 128]),
        ("right", [255, 128, 128]),
        ("top", [128, 255, 128]),
        ("bottom", [128, 0, 128]),
        ("iso", [255; 3]),
        ("top --up z", [128, 128, 255]),
        ("top --up -x", [0, 128, 128]),
        ("iso --color 10ff20", [16, 255, 32]),
    ];
    for (view, [red, green, blue]) in faces {
        let middle = dir.render(&format!("cube.obj --view {view} --shading unlit --size 65x65"))[(32, 32)].0;
        assert!(is_close(middle, [red, green, blue, 255], 6), "{view}: {middle:?}");
    }
}

#[test]
fn without_perspective_distance_changes_no_size() {
    let dir = dir_with_steps();
    assert_eq!(count_drawn(&dir.render(FROM_THE_FRONT)), 256 + 64);
    for look in ["modern", "voodoo", "flythrough", "jaguar", "irobot"] {
        assert_eq!(count_drawn(&dir.render(&format!("{FROM_THE_FRONT} --ortho --look {look}"))), 2 * 256, "{look}");
    }
}

#[test]
fn edges_are_dark_and_leave_out_diagonals() {
    let picture = TestDir::new().render(&format!("square.obj {HEAD_ON} --edges --shading unlit"));
    assert_eq!((10..54).filter(|&x| picture[(x, 30)][3] > 0 && picture[(x, 30)][0] < 40).count(), 2);
}

#[test]
fn depth_normals_and_ids_go_to_their_own_files_or_replace_the_picture() {
    let dir = dir_with_steps();
    dir.run(&format!("render {FROM_THE_FRONT} -o a.png --depth d.png --normals n.png --ids i.png")).quiet_success();
    let on_near = (16, 32);
    let on_far = (40, 32);
    let on_nothing = (0, 0);

    let depth = image::load_from_memory(&dir.read("d.png")).unwrap().into_luma16();
    for (pixel, grey) in [(on_near, 65_535), (on_far, 4096), (on_nothing, 0)] {
        assert!(depth[pixel][0].abs_diff(grey) <= 1, "{pixel:?}");
    }
    assert_eq!(decode(&dir.read("n.png"))[on_far].0, [128, 128, 255, 255]);

    let ids = dir.render(&format!("{FROM_THE_FRONT} --ids"));
    assert_eq!(ids, decode(&dir.read("i.png")));
    assert_ne!(ids[on_near], ids[on_far]);
    assert_eq!(ids[on_nothing].0, [0, 0, 0, 255]);
}

#[test]
fn only_pngs_of_colour_say_that_they_are_srgb() {
    let dir = dir_with_steps();
    dir.run(&format!("render {FROM_THE_FRONT} -o a.png --depth d.png --normals n.png --ids i.png")).quiet_success();
    dir.run("render steps.obj --size 32x32 --turntable --frames 2 -o film.png").success();
    // The chunk's length, its type, the perceptual intent, and the CRC of those two.
    let has_chunk = |name: &str| dir.read(name).windows(13).any(|bytes| bytes == b"\0\0\0\x01sRGB\0\xAE\xCE\x1C\xE9");
    assert_eq!(["a.png", "film.png", "d.png", "n.png", "i.png"].map(has_chunk), [true, true, false, false, false]);
}

#[test]
fn a_physical_materials_maps_tilt_darken_and_glow() {
    let dir = TestDir::new();
    dir.write("square.obj", TEXTURED_SQUARE);
    dir.run("convert square.obj a.gltf").success();
    let mut document: serde_json::Value = serde_json::from_slice(&dir.read("a.gltf")).unwrap();
    document["images"] = serde_json::json!([{"uri": "map.png"}]);
    document["textures"] = serde_json::json!([{"source": 0}]);
    let mut brightness = |key: &str, texel: [u8; 3]| {
        image::RgbImage::from_pixel(2, 2, texel.into()).save(dir.path("map.png")).unwrap();
        let glow = [f64::from(key == "emissiveTexture"); 3];
        document["materials"] = serde_json::json!([{key: {"index": 0}, "emissiveFactor": glow,
            "pbrMetallicRoughness": {"metallicFactor": 0, "baseColorFactor": [0.5, 0.5, 0.5, 1]}}]);
        dir.write("a.gltf", document.to_string());
        dir.render(&format!("a.gltf {HEAD_ON} --tone-map none"))[(32, 32)][0]
    };
    // The key light is above and to the left.
    let level = brightness("normalTexture", [128, 128, 255]);
    let left = brightness("normalTexture", [40, 128, 218]);
    let right = brightness("normalTexture", [216, 128, 218]);
    let up = brightness("normalTexture", [128, 216, 218]);
    let down = brightness("normalTexture", [128, 40, 218]);
    assert!(left > level && level > right, "{left} {level} {right}");
    assert!(up > level && level > down, "{up} {level} {down}");
    assert!(brightness("occlusionTexture", [0; 3]) < level - 40);
    assert_eq!(brightness("emissiveTexture", [255; 3]), 255);
}
