//! Named views, colours, edges, and pictures of depth, normals and objects.

use crate::workshop::*;

/// A square at z = 0 on the left, and one as large at z = -4 on the right.
const STEPS: &str = "o near\nv -3 -1 0\nv -1 -1 0\nv -1 1 0\nv -3 1 0\nf 1 2 3 4\n\
    o far\nv 1 -1 -4\nv 3 -1 -4\nv 3 1 -4\nv 1 1 -4\nf 5 6 7 8";
const FROM_THE_FRONT: &str =
    "steps.obj --eye 0,0,4 --target 0,0,0 --fov 90 --size 64x64 --aa off --background transparent";

fn steps() -> Workshop {
    let workshop = Workshop::new();
    workshop.write("steps.obj", STEPS);
    workshop
}

#[test]
fn each_view_and_axis_shows_its_face_of_a_cube() {
    let workshop = Workshop::new();
    let corners =
        (0..8).map(|at| format!("v {0} {1} {2} {0} {1} {2}\n", at & 1, at >> 1 & 1, at >> 2)).collect::<String>();
    workshop.write("cube.obj", corners + "f 1 2 4 3\nf 5 6 8 7\nf 1 2 6 5\nf 3 4 8 7\nf 1 3 7 5\nf 2 4 8 6");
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
        let middle = workshop.render(&format!("cube.obj --view {view} --shading unlit --size 65x65"))[(32, 32)].0;
        assert!(close(middle, [red, green, blue, 255], 6), "{view}: {middle:?}");
    }
}

#[test]
fn without_perspective_distance_changes_no_size() {
    let workshop = steps();
    assert_eq!(drawn(&workshop.render(FROM_THE_FRONT)), 256 + 64);
    for look in ["modern", "voodoo", "flythrough", "jaguar", "irobot"] {
        assert_eq!(drawn(&workshop.render(&format!("{FROM_THE_FRONT} --ortho --look {look}"))), 2 * 256, "{look}");
    }
}

#[test]
fn edges_are_dark_and_leave_out_diagonals() {
    let picture = Workshop::new().render(&format!("square.obj {HEAD_ON} --edges --shading unlit"));
    assert_eq!((10..54).filter(|&x| picture[(x, 30)][3] > 0 && picture[(x, 30)][0] < 40).count(), 2);
}

#[test]
fn depth_normals_and_ids_go_to_their_own_files_or_replace_the_picture() {
    let workshop = steps();
    workshop
        .run(&format!("render {FROM_THE_FRONT} -o a.png --depth d.png --normals n.png --ids i.png"))
        .quiet_success();
    let places = [(16, 32), (40, 32), (0, 0)];
    let depth = image::load_from_memory(&workshop.read("d.png")).unwrap().into_luma16();
    assert!(places.into_iter().zip([65_535, 4096, 0]).all(|(place, level)| depth[place][0].abs_diff(level) <= 1));
    assert_eq!(decode(&workshop.read("n.png"))[places[1]].0, [128, 128, 255, 255]);
    let ids = workshop.render(&format!("{FROM_THE_FRONT} --ids"));
    assert_eq!(ids, decode(&workshop.read("i.png")));
    assert!(ids[places[0]] != ids[places[1]] && ids[places[2]].0 == [0, 0, 0, 255]);
}

#[test]
fn a_physical_materials_maps_tilt_darken_and_glow() {
    let workshop = Workshop::new();
    workshop.write("square.obj", SQUARE.replace("f 1 2 3 4", "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4"));
    workshop.run("convert square.obj a.gltf").success();
    let mut document: serde_json::Value = serde_json::from_slice(&workshop.read("a.gltf")).unwrap();
    (document["images"], document["textures"]) =
        (serde_json::json!([{"uri": "map.png"}]), serde_json::json!([{"source": 0}]));
    let mut brightness = |key: &str, texel: [u8; 3]| {
        image::RgbImage::from_pixel(2, 2, texel.into()).save(workshop.path("map.png")).unwrap();
        let glow = [f64::from(key == "emissiveTexture"); 3];
        document["materials"] = serde_json::json!([{key: {"index": 0}, "emissiveFactor": glow,
            "pbrMetallicRoughness": {"metallicFactor": 0, "baseColorFactor": [0.5, 0.5, 0.5, 1]}}]);
        workshop.write("a.gltf", document.to_string());
        workshop.render(&format!("a.gltf {HEAD_ON}"))[(32, 32)][0]
    };
    // The key light is above and to the left.
    let [level, left, right, up, down] =
        [[128, 128, 255], [40, 128, 218], [216, 128, 218], [128, 216, 218], [128, 40, 218]]
            .map(|texel| brightness("normalTexture", texel));
    assert!(left > level && level > right && up > level && level > down, "{level} {left} {right} {up} {down}");
    assert!(brightness("occlusionTexture", [0; 3]) < level - 40 && brightness("emissiveTexture", [255; 3]) == 255);
}
