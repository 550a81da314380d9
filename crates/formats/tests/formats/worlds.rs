//! WLD worlds and FIG figures.

use glam::DVec3;
use rastrum_scene::retro::flythrough::{Ink, PaintKey, PaintOrder};
use rastrum_scene::{Backdrop, Content, FieldOfView, LightKind, polygon_normal};

use crate::*;

const ARM: &str = "name = upper; # joint\nplgfile = t scale 2,2,2 shift 1,0,0 map a.map;\n\
                   { name = lower; pos = 0,5,0; rot = 0,0,90; segnum = 2; plgfile = t.plg; }";

/// Reads `text` as the file called `name`, among a few small files that it can refer to.
fn try_open(name: &str, text: &str) -> Result<Loaded, Error> {
    let mut files = Memory::new()
        .with("t.plg", "t 3 1\n0 0 1\n1 0 0\n0 1 0\n0x8001 3 0 1 2")
        .with("Parts/Far.PLG", "far 1 1\n0 0 9\n5 1 0")
        .with("parts/more.txt", "object far\nloadpath nowhere")
        .with("arm.fig", ARM)
        .with("a.map", "0x0007\n0x12F0")
        .with("self.wld", "include self.wld");
    // Each of these includes the next nine times, so `0.w` stands for 9^30 files.
    for level in 0..30 {
        files = files.with(&format!("{level}.w"), format!("include {}.w\n", level + 1).repeat(9));
    }
    read_model(name, text.as_bytes(), &files, &ReadOptions::default())
}

fn world(text: &str) -> Scene {
    let scene = try_open("a.wld", text).unwrap().scene;
    assert_sound(&scene);
    scene
}

/// Asserts the world-space position of the first vertex of the node called `name`.
#[track_caller]
fn assert_first_vertex(scene: &Scene, name: &str, expected: [f64; 3]) {
    let (node, to_world) = scene.nodes.iter().zip(scene.pose(0.0).world).find(|(node, _)| node.name == name).unwrap();
    let found = to_world.transform_point3(scene.meshes[node.content.finest_mesh().unwrap()].positions[0].as_dvec3());
    assert!(found.abs_diff_eq(DVec3::from(expected), 1e-9), "{found}");
}

#[test]
fn objects_turn_about_z_then_x_then_y_and_do_not_inherit_scale() {
    let scene = world("OBJECT a = t 2,2,2 90,90,0 10,0,0\nobject b=t 1 1 1 0 0 0 0 0 3 258 . A\nhither10");
    assert_first_vertex(&scene, "a", [10.0, -2.0, 0.0]);
    assert_first_vertex(&scene, "b", [10.0, -4.0, 0.0]);
}

#[test]
fn the_sort_number_is_a_sum_of_flags() {
    let cases = [
        ("", PaintOrder { key: PaintKey::Farthest, as_unit: false }, false),
        ("1", PaintOrder { key: PaintKey::Farthest, as_unit: false }, true),
        ("258", PaintOrder { key: PaintKey::Mean, as_unit: true }, false),
    ];
    for (number, order, sorts_behind) in cases {
        let node = &world(&format!("object t 1,1,1 0,0,0 0,0,0 {number}")).nodes[0];
        assert_eq!(node.extensions.get(), Some(&order), "{number}");
        assert_eq!(node.sorts_behind, sorts_behind, "{number}");
    }
}

#[test]
fn nodes_can_be_moved_and_attached_to_later_ones_but_not_in_a_ring() {
    let scene = world("object a=t\nsegment s=none 0,0,0 0,7,0\nattach a s\nposition a 1,0,0\nrotate s 0,90,0");
    assert_first_vertex(&scene, "a", [1.0, 7.0, 1.0]);
    assert_first_vertex(&world("object a=t\nobject b=t\nattach a b\nattach b a"), "a", [0.0, 0.0, -1.0]);
}

#[test]
fn surface_maps_replace_descriptors() {
    let scene = world("surfacedef red 0x11FF\nobject t\nsurfacemap m\nsurface 1 red\nusemap m\nobject t");
    let inks: Vec<_> =
        scene.materials.iter().map(|material| material.extensions.get::<Ink>().copied().unwrap()).collect();
    assert_eq!(inks, [Ink::Solid(1), Ink::Hue { hue: 1, brightness: 255 }]);
}

#[test]
fn a_surface_outside_any_map_leaves_the_default_map_in_force() {
    for stray in ["surface 1 7", "surfacemap\nsurface 1 7"] {
        let scene = world(&format!("{stray}\nsurfacemap m\nsurface 1 9\nusemap m\nobject t"));
        assert_eq!(scene.materials[0].extensions.get(), Some(&Ink::Solid(9)), "{stray}");
    }
}

#[test]
fn loose_polygons_are_listed_clockwise() {
    let mesh = &world("polyobj2 3 1 2 0,0,5 0,1,5 1,0,5").meshes[0];
    let normals: Vec<_> =
        mesh.polygons.iter().map(|polygon| polygon_normal(&mesh.positions, polygon.corners)).collect();
    assert_eq!(normals, [Vec3::Z, -Vec3::Z]);
}

#[test]
fn the_load_path_outlasts_an_include_and_what_is_missing_is_a_warning() {
    let text = "loadpath PARTS\ninclude more.txt\nobject gone\nanimation 5\nstate a\ndo x\naddrep far=parts\\far";
    let Loaded { scene, warnings, .. } = try_open("a.wld", text).unwrap();
    assert_first_vertex(&scene, "far", [0.0, 0.0, -9.0]);
    assert_eq!(warnings.len(), 2);
    assert_says(&warnings.concat(), &["nowhere/gone.plg", "animation"]);
}

#[test]
fn added_detail_levels_are_chosen_by_size() {
    let scene = world("object a=t\naddrep a=parts/far 1,1,1 0,0,0 0,0,0 40");
    assert_eq!([39.0, 40.0].map(|pixels| scene.nodes[0].content.mesh_for_size(pixels)), [Some(0), Some(1)]);
}

#[test]
fn a_world_gives_a_camera_lights_and_a_horizon() {
    let text = "object t\ncamera 1 0,0,0\nstart 1,2,3 30,0,0 1\nyon 500\nambient 64\nmlight 0,1,0 1 16\nskycolor 11";
    let scene = world(text);
    let Content::Camera(camera) = &scene.nodes[1].content else { panic!() };
    assert_eq!((camera.fov, camera.far), (FieldOfView::Horizontal(90_f64.to_radians()), Some(500.0)));
    let ahead = -scene.nodes[1].transform.matrix3.z_axis;
    assert!(ahead.abs_diff_eq(DVec3::new(0.0, -0.5, -0.75_f64.sqrt()), 1e-9), "{ahead}");
    let lights = scene.nodes.iter().filter_map(|node| match &node.content {
        Content::Light(light) => Some((light.kind, light.color.x)),
        _ => None,
    });
    assert_eq!(lights.collect::<Vec<_>>(), [(LightKind::Point, 0.375), (LightKind::Directional, 0.125)]);
    assert_eq!(scene.environment.backdrop, Backdrop::Horizon { sky: 11, ground: 0x88 });
}

#[test]
fn a_figure_is_a_tree_of_scaled_and_shifted_segments() {
    let Loaded { scene, format, .. } = try_open("-", ARM).unwrap();
    assert_first_vertex(&scene, "upper", [1.0, 0.0, -2.0]);
    assert_eq!(format, "fig");
    assert_eq!(scene.materials[0].extensions.get(), Some(&Ink::Hue { hue: 2, brightness: 0xF0 }));

    let scene = world("figure left=arm 3,3,3 0,0,0 100,0,0\nobject hand=t 1,1,1 0,0,0 1,0,0 0 . left.lower");
    assert_first_vertex(&scene, "left.lower", [100.0, 15.0, -3.0]);
    assert_first_vertex(&scene, "hand", [100.0, 16.0, -1.0]);
}

#[test]
fn unbalanced_braces_in_a_figure_are_refused_at_their_line() {
    assert_says(&try_open("a.fig", "plgfile = t;\n}").unwrap_err().to_string(), &["line 2", "closes no segment"]);
    assert_says(&try_open("a.fig", "{\nplgfile = t;").unwrap_err().to_string(), &["line 2", "a } is missing"]);
}

#[test]
fn endless_worlds_are_refused() {
    assert_says(&try_open("a.wld", "include self.wld").unwrap_err().to_string(), &["--max-includes"]);
    assert_says(&try_open("a.wld", "include 0.w").unwrap_err().to_string(), &["repeated", "--max-file-size"]);
    assert_says(&try_open("a.fig", &"{".repeat(2000)).unwrap_err().to_string(), &["--max-nesting"]);
}
