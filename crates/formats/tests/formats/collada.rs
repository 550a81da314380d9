//! Reading Collada.

use glam::{DVec3, Vec2, Vec3, Vec4};
use rastrum_formats::{Loaded, ReadOptions};
use rastrum_scene::{AlphaMode, Image, Material, Scene, TextureSlot, Triangulator, Wrap};

use crate::zips::zipped;
use crate::{assert_says, assert_sound, bounds, encoded, outlines, read, read_with, refusal};

const VERTEX: &str = r##"<input semantic="VERTEX" source="#vertices" offset="0"/>"##;
const INSTANCE: &str = r##"<instance_geometry url="#shape"/>"##;
const SQUARE: &str = "0 0 0  1 0 0  1 1 0  0 1 0";
const IDENTITY: &str = "1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1";

fn source(id: &str, stride: usize, numbers: &str) -> String {
    format!(
        r##"<source id="{id}"><float_array id="{id}-array">{numbers}</float_array>
        <technique_common><accessor source="#{id}-array" stride="{stride}"/></technique_common></source>"##
    )
}

fn geometry(id: &str, points: &str, rest: &str) -> String {
    let points = source("points", 3, points);
    format!(
        r##"<library_geometries><geometry id="{id}"><mesh>{points}
        <vertices id="vertices"><input semantic="POSITION" source="#points"/></vertices>{rest}
        </mesh></geometry></library_geometries>"##
    )
}

/// The geometry `shape`: a triangle whose box reaches from the origin to (1, 2, 3).
fn triangle() -> String {
    geometry("shape", "0 0 0  1 0 0  0 2 3", &format!(r#"<triangles material="m">{VERTEX}<p>0 1 2</p></triangles>"#))
}

/// A document whose scene is the one node `top`, with this content.
fn document(libraries: &str, node: &str) -> String {
    format!(
        r##"<?xml version="1.0"?><COLLADA version="1.4.1">{libraries}<library_visual_scenes><visual_scene id="scene">
        <node id="top">{node}</node></visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url="#scene"/></scene></COLLADA>"##
    )
}

fn load(libraries: &str, node: &str) -> Loaded {
    let loaded = read("a.dae", document(libraries, node));
    assert_sound(&loaded.scene);
    loaded
}

/// The material `paint` with this profile, and an instance of `shape` that binds it.
fn painted(profile: &str, vertex_inputs: &str) -> (String, String) {
    let libraries = format!(
        r##"<library_materials><material id="paint"><instance_effect url="#paint"/></material></library_materials>
        <library_effects><effect id="paint"><profile_COMMON>{profile}</profile_COMMON></effect></library_effects>"##
    );
    let instance = format!(
        r##"<instance_geometry url="#shape"><bind_material><technique_common><instance_material symbol="m"
        target="#paint">{vertex_inputs}</instance_material></technique_common></bind_material></instance_geometry>"##
    );
    (libraries, instance)
}

fn material(other_libraries: &str, technique: &str) -> Material {
    let (libraries, instance) = painted(&format!("<technique>{technique}</technique>"), "");
    load(&[other_libraries, &libraries, &triangle()].concat(), &instance).scene.materials.remove(0)
}

fn embedded(id: &str, texel: [u8; 4]) -> String {
    let png = encoded("png", &Image::from_fn(1, 1, |_, _| texel));
    let hex: String = png.iter().map(|byte| format!("{byte:02X} ")).collect();
    format!(
        r#"<library_images><image id="{id}"><init_from><hex format="PNG">{hex}</hex></init_from></image></library_images>"#
    )
}

fn written_by(tool: &str) -> String {
    format!("<asset><contributor><authoring_tool>{tool}</authoring_tool></contributor></asset>")
}

/// An animation with keys at 0 and 2 seconds.
fn animation(id: &str, target: &str, values: &str, interpolation: &str) -> String {
    let sources = source("times", 1, "0 2") + &source("values", 1, values) + &source("tangents", 2, "1 0  1 0");
    format!(
        r##"<library_animations><animation id="{id}">{sources}
        <source id="kinds"><Name_array>{interpolation} {interpolation}</Name_array></source>
        <sampler id="{id}-curve"><input semantic="INPUT" source="#times"/><input semantic="OUTPUT" source="#values"/>
        <input semantic="INTERPOLATION" source="#kinds"/><input semantic="IN_TANGENT" source="#tangents"/>
        <input semantic="OUT_TANGENT" source="#tangents"/></sampler>
        <channel source="#{id}-curve" target="{target}"/></animation></library_animations>"##
    )
}

#[track_caller]
fn assert_box(scene: &Scene, time: f64, min: [f64; 3], max: [f64; 3]) {
    let still = scene.deformed(time);
    let found = still.bounds(&still.pose(time)).unwrap();
    assert!(found.min.abs_diff_eq(min.into(), 1e-5) && found.max.abs_diff_eq(max.into(), 1e-5), "{found:?}");
}

#[test]
fn units_become_metres_and_the_up_axis_y() {
    let with = |asset: &str| load(&format!("<asset>{asset}</asset>{}", triangle()), INSTANCE).scene;
    assert_box(&with(""), 0.0, [0.0; 3], [1.0, 2.0, 3.0]);
    assert_box(&with(r#"<unit meter="0,01"/>"#), 0.0, [0.0; 3], [0.01, 0.02, 0.03]);
    assert_box(&with("<up_axis> Z_UP </up_axis>"), 0.0, [0.0, 0.0, -2.0], [1.0, 3.0, 0.0]);
    assert_box(&with("<up_axis>X_UP</up_axis>"), 0.0, [-2.0, 0.0, 0.0], [0.0, 1.0, 3.0]);
}

#[test]
fn a_nodes_own_asset_replaces_the_documents() {
    let libraries = format!(r#"<asset><unit meter="0.001"/><up_axis>Z_UP</up_axis></asset>{}"#, triangle());
    let node = format!(r#"<asset><unit meter="2"/><up_axis>Y_UP</up_axis></asset>{INSTANCE}"#);
    assert_box(&load(&libraries, &node).scene, 0.0, [0.0; 3], [2.0, 4.0, 6.0]);
}

#[test]
fn transform_elements_multiply_in_order() {
    let with = |steps: &str| load(&triangle(), &[steps, INSTANCE].concat()).scene;
    let steps = "<translate>5 0 0</translate><rotate>0 0 2 90</rotate><rotate>0 0 0 0</rotate><scale>2 1 1</scale>";
    assert_box(&with(steps), 0.0, [3.0, 0.0, 0.0], [5.0, 2.0, 3.0]);
    assert_box(&with("<matrix>1 0 0 7  0 1 0 0  0 0 1 0  0 0 0 1</matrix>"), 0.0, [7.0, 0.0, 0.0], [8.0, 2.0, 3.0]);
    assert_box(&with("<lookat>1 0 0  0 0 0  0 1 0</lookat>"), 0.0, [1.0, 0.0, -1.0], [4.0, 2.0, 0.0]);
    assert_box(&with("<skew>45  0 1 0  1 0 0</skew>"), 0.0, [0.0; 3], [2.0, 2.0, 3.0]);
}

#[test]
fn a_small_mesh_far_from_the_origin_keeps_its_size() {
    let points = "1e8 0 0  100000000.5 0 0  1e8 1 0";
    let far = geometry("shape", points, &format!("<triangles>{VERTEX}<p>0 1 2</p></triangles>"));
    assert_box(&load(&far, INSTANCE).scene, 0.0, [1e8, 0.0, 0.0], [1e8 + 0.5, 1.0, 0.0]);
}

#[test]
fn instances_of_a_node_share_its_mesh() {
    let libraries = format!(r#"{}<library_nodes><node id="part">{INSTANCE}</node></library_nodes>"#, triangle());
    let part = r##"<instance_node url="#part"/>"##;
    let loaded = load(&libraries, &format!("{part}<node><translate>9 0 0</translate>{part}</node>"));
    assert_eq!((loaded.format, loaded.scene.meshes.len(), loaded.scene.triangle_count()), ("collada", 1, 2));
    assert_eq!(loaded.objects, ["part"]);
    assert_box(&loaded.scene, 0.0, [0.0; 3], [10.0, 2.0, 3.0]);
}

#[test]
fn every_kind_of_primitive_is_read() {
    let corners = |kind: &str, lists: &str| -> Vec<Vec<u32>> {
        let primitive = format!("<{kind}>{VERTEX}{lists}</{kind}>");
        let scene = load(&geometry("shape", SQUARE, &primitive), INSTANCE).scene;
        scene.meshes[0].polygons.iter().map(|polygon| polygon.corners.to_vec()).collect()
    };
    assert_eq!(corners("triangles", "<p>0 1 2 <!-- next --> 0 2 3</p>"), [[0, 1, 2], [0, 2, 3]]);
    assert_eq!(corners("polylist", "<vcount>4 3</vcount><p>0 1 2 3 0 1 2</p>"), [&[0, 1, 2, 3][..], &[0, 1, 2]]);
    assert_eq!(corners("polygons", "<p>0 1 2 3</p><p>2 1 0</p>"), [&[0, 1, 2, 3][..], &[2, 1, 0]]);
    assert_eq!(corners("tristrips", "<p>0 1 2 3</p>"), [[0, 1, 2], [2, 1, 3]]);
    assert_eq!(corners("trifans", "<p>0 1 2 3</p>"), [[0, 1, 2], [0, 2, 3]]);
    assert_eq!(corners("lines", "<p>0 1 2 3</p>"), [[0, 1], [2, 3]]);
    assert_eq!(corners("linestrips", "<p>0 1 2</p>"), [[0, 1], [1, 2]]);
}

#[test]
fn holes_are_cut_whichever_way_they_are_wound() {
    let points = "0 0 0 9 0 0 9 3 0 0 3 0  1 1 0 2 1 0 2 2 0 1 2 0  4 1 0 5 1 0 5 2 0 4 2 0  7 1 0 8 1 0 8 2 0 7 2 0";
    let polygon =
        format!("<polygons>{VERTEX}<ph><p>0 1 2 3</p><h>4 5 6 7</h><h>15 14 13 12</h><h>8 9 10 11</h></ph></polygons>");
    let scene = load(&geometry("shape", points, &polygon), INSTANCE).scene;
    let mesh = &scene.meshes[0];
    let outline = &outlines(mesh)[0];
    let mut area = 0.0;
    for triangle in Triangulator::default().triangulate(&mesh.positions, mesh.polygons.get(0).corners) {
        let [a, b, c] = triangle.map(|corner| outline[corner as usize]);
        area += (b - a).cross(c - a).length() / 2.0;
    }
    assert_eq!(area, 27.0 - 3.0);
}

#[test]
fn inputs_have_their_own_offsets_or_share_one() {
    let sources = source("normals", 3, "0 0 1  0 1 0") + &source("colors", 3, "1 0 0  0 1 0  0 0 1");
    let primitive = format!(
        r##"{sources}<triangles><input semantic="NORMAL" source="#normals" offset="0"/>
        <input semantic="VERTEX" source="#vertices" offset="2"/><input semantic="COLOR" source="#colors" offset="2"/>
        <p>1 9 2  0 9 0  0 9 1</p></triangles>"##
    );
    let scene = load(&geometry("shape", SQUARE, &primitive), INSTANCE).scene;
    let mesh = &scene.meshes[0];
    assert_eq!(mesh.positions, [Vec3::new(1.0, 1.0, 0.0), Vec3::ZERO, Vec3::X]);
    assert_eq!(mesh.normals, [Vec3::Y, Vec3::Z, Vec3::Z]);
    assert_eq!(mesh.colors[0], Vec4::new(0.0, 0.0, 1.0, 1.0));
    assert_eq!(scene.materials[0].base_color, Vec4::ONE);
}

#[test]
fn a_texture_in_a_zip_reads_the_coordinates_that_are_bound_to_it() {
    let (libraries, instance) = painted(
        r#"<newparam sid="surface"><surface type="2D"><init_from>picture</init_from></surface></newparam>
        <newparam sid="sampler"><sampler2D><source>surface</source><wrap_t>CLAMP</wrap_t></sampler2D></newparam>
        <technique><lambert><diffuse><texture texture="sampler" texcoord="map"/></diffuse></lambert></technique>"#,
        r#"<bind_vertex_input semantic="map" input_semantic="TEXCOORD" input_set="5"/>"#,
    );
    let sources = source("first", 2, "0 0") + &source("second", 3, "0.5 0.25 0");
    let primitive = format!(
        r##"{sources}<triangles material="m">{VERTEX}<input semantic="TEXCOORD" source="#first" offset="1" set="1"/>
        <input semantic="TEXCOORD" source="#second" offset="1" set="5"/><p>0 0 1 0 2 0</p></triangles>"##
    );
    let image = r#"<library_images><image id="picture"><init_from>file:///C:/my%20maps/a%20b.png</init_from></image>
        </library_images>"#;
    let dae = document(&[image, &libraries, &geometry("shape", SQUARE, &primitive)].concat(), &instance);
    let png = encoded("png", &Image::from_fn(2, 2, |_, _| [9; 4]));
    let scene = read("a.zae", zipped(&[("a.dae", dae.as_bytes()), ("maps/a b.png", &png)])).scene;

    let map = scene.materials[0].base_color_map();
    assert_eq!(map.unwrap().wrap, [Wrap::Repeat, Wrap::Clamp]);
    assert_eq!(scene.meshes[0].uvs_for(map)[0], Vec2::new(0.5, 0.75));
    assert_eq!(scene.materials[0].alpha_mode, AlphaMode::Opaque);
}

#[test]
fn an_embedded_opacity_map_joins_the_colour_map() {
    let (libraries, instance) = painted(
        r##"<newparam sid="sampler"><sampler2D><instance_image url="#color"/></sampler2D></newparam><technique><phong>
        <diffuse><texture texture="sampler"/></diffuse>
        <transparent opaque="RGB_ZERO"><texture texture="mask"/></transparent></phong></technique>"##,
        "",
    );
    let images = embedded("color", [1, 2, 3, 255]) + &embedded("mask", [55, 55, 55, 255]);
    let scene = load(&[images, libraries, triangle()].concat(), &instance).scene;
    assert_eq!(scene.images[0].pixels(), [[1, 2, 3, 200]]);
    assert_eq!(scene.materials[0].alpha_mode, AlphaMode::Blend);
}

#[test]
fn a_bump_map_is_used_if_it_holds_normals() {
    let technique = r#"<phong/><extra><technique><bump><texture texture="bumps"/></bump></technique></extra>"#;
    let is_used = |texel| material(&embedded("bumps", texel), technique).map(TextureSlot::Normal).is_some();
    assert!(is_used([128, 128, 255, 255]));
    assert!(!is_used([200, 200, 200, 255]));
}

#[test]
fn shaders_give_their_colours() {
    let properties = "<emission><color>0 0 1 1</color></emission><diffuse><color>1 0 0 1</color></diffuse>
        <specular><color>0 1 0 1</color></specular><shininess><float>20</float></shininess>";
    let blinn = material("", &format!("<blinn>{properties}</blinn>"));
    assert_eq!((blinn.base_color.truncate(), blinn.specular, blinn.emissive), (Vec3::X, Vec3::Y, Vec3::Z));
    assert_eq!((blinn.name.as_str(), blinn.shininess), ("paint", 20.0));
    assert_eq!(material("", &format!("<lambert>{properties}</lambert>")).specular, Vec3::ZERO);
    let constant = material("", "<constant><emission><color>0 0 1 1</color></emission></constant>");
    assert_eq!((constant.unlit, constant.base_color.truncate()), (true, Vec3::Z));
}

#[test]
fn a_lone_material_serves_a_primitive_that_names_none() {
    let (libraries, instance) = painted("<technique><phong/></technique>", "");
    let unnamed = triangle().replace(r#" material="m""#, "");
    assert_eq!(load(&(libraries + &unnamed), &instance).scene.materials[0].name, "paint");
}

#[test]
fn opacity_follows_the_mode_or_the_exporters_habit() {
    let opacity = |tool: &str, mode: &str, color: &str, factor: f32| {
        let technique = format!(
            "<phong><transparent {mode}><color>{color}</color></transparent>
            <transparency><float>{factor}</float></transparency></phong>"
        );
        (material(&written_by(tool), &technique).base_color.w * 100.0).round()
    };
    assert_eq!(opacity("", "", "0 0 0 1", 1.0), 100.0);
    assert_eq!(opacity("", "", "1 1 1 1", 0.2), 20.0);
    assert_eq!(opacity("", "", "1 1 1 1", 0.0), 100.0);
    assert_eq!(opacity("FBX COLLADA exporter", "", "1 1 1 1", 0.2), 80.0);
    assert_eq!(opacity("FBX COLLADA exporter", r#"opaque="A_ONE""#, "0 0 0 0.5", 0.5), 25.0);
    assert_eq!(opacity("", r#"opaque="A_ZERO""#, "0 0 0 0.5", 0.5), 75.0);
    assert_eq!(opacity("", r#"opaque="RGB_ZERO""#, "0.3 0.3 0.3 1", 1.0), 70.0);
    assert_eq!(opacity("", r#"opaque="RGB_ONE""#, "0.3 0.3 0.3 1", 1.0), 30.0);
    assert_eq!(opacity("", r#"opaque="RGB_ZERO""#, "1 1 1 1", 1.0), 100.0);
}

#[test]
fn backs_are_drawn_unless_the_file_says_not_or_has_its_own() {
    assert!(material("", "<phong/>").double_sided);
    assert!(!material("", "<phong/><extra><technique><double_sided>0</double_sided></technique></extra>").double_sided);
    let is_double_sided = |corners: &str| {
        let faces = geometry("shape", SQUARE, &format!("<triangles>{VERTEX}<p>{corners}</p></triangles>"));
        load(&(written_by("SketchUp 17") + &faces), INSTANCE).scene.materials[0].double_sided
    };
    assert!(is_double_sided("0 1 2  0 2 3"));
    assert!(!is_double_sided("0 1 2  2 1 0"));
}

#[test]
fn any_encoding_and_any_name_give_the_same_scene() {
    let text = document(&triangle(), INSTANCE);
    let marked = format!("\u{feff}{text}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(read("-", utf16), read("a.dae", &text));
    assert_eq!(read("a.xml", marked), read("a.dae", &text));
}

#[test]
fn a_skin_follows_its_joints_after_its_morph() {
    let larger = geometry("larger", "0 0 0  3 0 0  0 2 3", "");
    let blend = source("blend", 1, "0.5");
    let arrays = source("binds", 16, IDENTITY) + &source("weights", 1, "1");
    let controllers = format!(
        r##"<library_controllers><controller id="morph"><morph source="#shape">{blend}
        <source id="shapes"><IDREF_array>larger</IDREF_array></source><targets>
        <input semantic="MORPH_TARGET" source="#shapes"/><input semantic="MORPH_WEIGHT" source="#blend"/></targets>
        </morph></controller><controller id="skin"><skin source="#morph">{arrays}
        <bind_shape_matrix>1 0 0 0  0 1 0 0  0 0 2 0  0 0 0 1</bind_shape_matrix>
        <source id="bones"><Name_array>bone</Name_array></source>
        <joints><input semantic="JOINT" source="#bones"/><input semantic="INV_BIND_MATRIX" source="#binds"/></joints>
        <vertex_weights><input semantic="JOINT" source="#bones" offset="0"/>
        <input semantic="WEIGHT" source="#weights" offset="1"/><vcount>1 1 1</vcount><v>-1 0  -1 0  0 0</v>
        </vertex_weights></skin></controller></library_controllers>"##
    );
    let nodes = r##"<instance_controller url="#skin"><skeleton>#second</skeleton></instance_controller>
        <node id="first" sid="bone"/><node id="second" sid="bone"><translate>0 5 0</translate></node>"##;
    let libraries = [triangle(), larger, controllers].concat();
    assert_box(&load(&libraries, nodes).scene, 0.0, [0.0; 3], [2.0, 7.0, 6.0]);
    let animated = libraries + &animation("a", "blend(0)", "0 1", "LINEAR");
    assert_box(&load(&animated, nodes).scene, 2.0, [0.0; 3], [3.0, 7.0, 6.0]);
}

#[test]
fn channels_drive_whole_elements_or_their_members() {
    let position = |target: &str, values: &str, interpolation: &str, time: f64| {
        let node = format!(
            r#"<translate sid="move">0 0 0</translate><rotate sid="turn">0 0 1 0</rotate>
            <matrix sid="all">{IDENTITY}</matrix>{INSTANCE}"#
        );
        let scene = load(&(triangle() + &animation("a", target, values, interpolation)), &node).scene;
        assert_eq!(scene.duration, 2.0);
        (scene.world_transform(0, time).transform_point3(DVec3::X) * 1000.0).round().to_array().map(|it| it / 1000.0)
    };
    assert_eq!(position("top/move", "0 0 0  2 4 6", "LINEAR", 1.0), [2.0, 2.0, 3.0]);
    assert_eq!(position("top/move.Y", "0 8", "STEP", 1.99), [1.0, 0.0, 0.0]);
    assert_eq!(position("top/move.Y", "0 8", "BEZIER", 1.0), [1.0, 1.0, 0.0]);
    assert_eq!(position("top/turn.ANGLE", "0 360", "LINEAR", 0.5), [0.0, 1.0, 0.0]);
    assert_eq!(position("top/all(3)(2)", "0 8", "LINEAR", 1.0), [1.0, 0.0, 4.0]);
    let matrices = format!("{IDENTITY}  -1 0 0 0  0 -1 0 0  0 0 1 4  0 0 0 1");
    assert_eq!(position("top/all", &matrices, "LINEAR", 2.0), [-1.0, 0.0, 4.0]);
}

#[test]
fn a_clip_plays_its_own_animations_from_its_start() {
    let clips = r##"<library_animation_clips><animation_clip name="slide"><instance_animation url="#x"/></animation_clip>
        <animation_clip name="rise" start="1" end="1.5"><instance_animation url="#y"/></animation_clip>
        </library_animation_clips>"##;
    let animations = animation("x", "top/move.X", "0 2", "LINEAR") + &animation("y", "top/move.Y", "0 8", "LINEAR");
    let node = format!(r#"<translate sid="move">0 0 0</translate>{INSTANCE}"#);
    let options = ReadOptions { animation: Some("rise".to_owned()), ..ReadOptions::default() };
    let loaded = read_with("a.dae", document(&(triangle() + &animations + clips), &node), &options).unwrap();
    assert_eq!(loaded.choices.animations, ["slide", "rise"]);
    assert_eq!(loaded.scene.duration, 0.5);
    assert_eq!(bounds(&loaded.scene).min, DVec3::new(0.0, 4.0, 0.0));
}

#[test]
fn what_is_left_out_is_named() {
    let node = format!(r##"{INSTANCE}<instance_camera url="#eye"/><instance_node url="other.dae#part"/>"##);
    let loaded = load(&(triangle() + &animation("a", "lamp/color", "0 1", "LINEAR")), &node);
    assert_says(&loaded.warnings.concat(), &["cameras and lights", "'other.dae#part'", "animation of anything but"]);
}

#[test]
fn a_fault_is_named_with_its_line() {
    let whole = document(&triangle(), INSTANCE);
    assert_says(&refusal("a.dae", whole.replace("0 1 2<", "0 1 7<")), &["a.dae: line 3", "<p>", "no position 7"]);
    assert_says(&refusal("a.dae", whole.replace("0 2 3", "0 x 3")), &["line 1", "'x' is not a number"]);
    assert_says(&refusal("a.dae", whole.replace("</COLLADA>", "")), &["cut short"]);
    assert_says(&refusal("a.dae", "<html/>"), &["not a Collada document"]);
}

#[test]
fn a_node_that_holds_itself_is_refused() {
    assert_says(&refusal("a.dae", document(&triangle(), r##"<instance_node url="#top"/>"##)), &["--max-nesting"]);
}

#[test]
fn nodes_that_double_at_every_level_are_refused() {
    let instance = |level: u32| format!(r##"<instance_node url="#n{level}"/>"##);
    let doubling = |level: u32| format!(r#"<node id="n{level}">{}</node>"#, instance(level - 1).repeat(2));
    let doublings: String = (1..60).map(doubling).collect();
    let mut options = ReadOptions::default();
    options.limits.file_bytes = 64 << 20;
    // Clutter takes no memory, but is passed over for every instance.
    for clutter in [0, 20_000] {
        let leaf = "<extra/>".repeat(clutter) + INSTANCE;
        let libraries =
            format!(r#"{}<library_nodes><node id="n0">{leaf}</node>{doublings}</library_nodes>"#, triangle());
        let error = read_with("a.dae", document(&libraries, &instance(59)), &options).unwrap_err();
        assert_says(&error.to_string(), &["repeated parts"]);
    }
}

#[test]
fn claimed_counts_reserve_nothing() {
    let huge = document(&triangle(), INSTANCE).replace("<float_array", r#"<float_array count="4000000000""#);
    assert_eq!(read("a.dae", huge.replace("<triangles", r#"<triangles count="4000000000""#)).scene.triangle_count(), 1);
    let polylist = format!("<polylist>{VERTEX}<vcount>4000000000</vcount><p>0 1 2</p></polylist>");
    assert_says(&refusal("a.dae", document(&geometry("shape", SQUARE, &polylist), INSTANCE)), &["more corners"]);
}
