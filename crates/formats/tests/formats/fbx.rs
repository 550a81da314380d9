//! FBX, in small files that are written out here.

use std::time::Instant;

use base64::Engine;
use glam::{DVec3, Vec2, Vec4};
use rastrum_formats::Limits;
use rastrum_scene::{AlphaMode, Material, TextureSlot, Wrap};

use crate::*;

const FLAG: &str = include_str!("../../../../fuzz/seeds/fbx/flag.fbx");

/// The unit square in the plane z = 0.
const SQUARE: &str = "Vertices: *12 { a: 0,0,0, 1,0,0, 1,1,0, 0,1,0 }\nPolygonVertexIndex: *4 { a: 0,1,2,-4 }\n";

/// A text file under construction. It starts with node 1, which holds mesh 2.
struct Fbx {
    settings: String,
    objects: String,
    connections: String,
}

impl Fbx {
    fn new(node_properties: &[&str], mesh: &str) -> Self {
        let empty = Self { settings: String::new(), objects: String::new(), connections: String::new() };
        empty.node(1, "square", 0, node_properties).object("Geometry", 2, "Mesh", mesh).link(2, 1)
    }

    fn object(mut self, class: &str, id: u32, kind: &str, body: &str) -> Self {
        self.objects += &format!("{class}: {id}, \"{class}::n{id}\", \"{kind}\" {{\n{body}\n}}\n");
        self
    }

    fn node(mut self, id: u32, name: &str, parent: u32, own: &[&str]) -> Self {
        self.objects += &format!("Model: {id}, \"Model::{name}\", \"Mesh\" {{\n{}\n}}\n", properties(own));
        self.link(id, parent)
    }

    fn material(self, id: u32, node: u32, own: &[&str]) -> Self {
        self.object("Material", id, "", &format!("ShadingModel: \"phong\"\n{}", properties(own))).link(id, node)
    }

    /// Adds a texture for a property of material 3.
    fn texture(self, id: u32, property: &str, file: &str, own: &[&str]) -> Self {
        self.object("Texture", id, "", &format!("RelativeFilename: \"{file}\"\n{}", properties(own)))
            .drive(id, 3, property)
    }

    fn link(mut self, child: u32, parent: u32) -> Self {
        self.connections += &format!("C: \"OO\",{child},{parent}\n");
        self
    }

    fn drive(mut self, child: u32, parent: u32, property: &str) -> Self {
        self.connections += &format!("C: \"OP\",{child},{parent}, \"{property}\"\n");
        self
    }

    /// Adds a clip that takes one part of a property of node 1 through `values`, a second apart.
    fn clip(self, property: &str, part: &str, values: &[i64], is_stepped: bool) -> Self {
        const TICKS_PER_SECOND: i64 = 46_186_158_000;
        let count = values.len();
        let list = |numbers: Vec<i64>| numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        let curve = format!(
            "KeyTime: *{count} {{ a: {} }}\nKeyValueFloat: *{count} {{ a: {} }}\nKeyAttrFlags: *1 {{ a: {} }}\n\
             KeyAttrDataFloat: *4 {{ a: 0,0,0,0 }}\nKeyAttrRefCount: *1 {{ a: {count} }}",
            list((0..count as i64).map(|second| second * TICKS_PER_SECOND).collect()),
            list(values.to_vec()),
            if is_stepped { 2 } else { 4 },
        );
        let fbx = self.object("AnimationStack", 20, "", "").object("AnimationLayer", 21, "", "");
        let fbx = fbx.object("AnimationCurveNode", 22, "", "").object("AnimationCurve", 23, "", &curve);
        fbx.link(21, 20).link(22, 21).drive(22, 1, property).drive(23, 22, part)
    }

    fn text(&self) -> String {
        let Self { settings, objects, connections } = self;
        format!(
            "; FBX 7.4.0 project file\nFBXHeaderExtension: {{ FBXVersion: 7400 }}\nGlobalSettings: {{\n{settings}\n}}\n\
             Objects: {{\n{objects}}}\nConnections: {{\n{connections}}}\n"
        )
    }

    fn read(&self) -> Loaded {
        self.read_beside(&[])
    }

    /// Reads it beside pictures of one colour each.
    fn read_beside(&self, pictures: &[(&str, [u8; 4])]) -> Loaded {
        let mut files = Memory::new();
        for &(name, color) in pictures {
            files = files.with(name, png(color));
        }
        let loaded = read_model("a.fbx", self.text().as_bytes(), &files, &ReadOptions::default()).unwrap();
        assert_sound(&loaded.scene);
        loaded
    }
}

/// A block of properties, each given as `name=value`.
fn properties(properties: &[&str]) -> String {
    let mut block = "Properties70: {\n".to_owned();
    for (name, value) in properties.iter().map(|property| property.split_once('=').unwrap()) {
        block += &format!("P: \"{name}\", \"\", \"\", \"A\",{value}\n");
    }
    block + "}"
}

fn layer(kind: &str, number: u32, mapping: &str, body: &str) -> String {
    format!(
        "LayerElement{kind}: {number} {{\nMappingInformationType: \"{mapping}\"\nReferenceInformationType: \"Direct\"\n{body}\n}}\n"
    )
}

fn png(color: [u8; 4]) -> Vec<u8> {
    encoded("png", &Image::from_fn(2, 2, |_, _| color))
}

fn texel(scene: &Scene, slot: TextureSlot) -> [u8; 4] {
    scene.images[scene.materials[0].map(slot).unwrap().image].pixel(0, 0)
}

fn material_with(own: &[&str]) -> Material {
    Fbx::new(&[], SQUARE).material(3, 1, own).read().scene.materials.remove(0)
}

#[track_caller]
fn assert_box(scene: &Scene, time: f64, min: [f64; 3], max: [f64; 3]) {
    let scene = scene.deformed(time);
    let bounds = scene.bounds(&scene.pose(time)).unwrap();
    let is_near = bounds.min.abs_diff_eq(DVec3::from(min), 1e-4) && bounds.max.abs_diff_eq(DVec3::from(max), 1e-4);
    assert!(is_near, "{bounds:?}");
}

#[test]
fn polygons_keep_their_corners_normals_uvs_and_colours() {
    let mesh = [
        SQUARE,
        &layer("Normal", 0, "ByPolygon", "Normals: *3 { a: 0,0,1 }"),
        &layer("UV", 0, "ByPolygonVertex", "UV: *8 { a: 0,0, 1,0, 1,1, 0,1 }"),
        &layer("Color", 0, "AllSame", "Colors: *4 { a: 1,0.5,0,1 }"),
    ];
    let loaded = Fbx::new(&[], &mesh.concat()).read();
    let mesh = &loaded.scene.meshes[0];
    assert_eq!((loaded.format, loaded.warnings.len()), ("fbx", 0));
    assert_eq!(outlines(mesh), [[Vec3::ZERO, Vec3::X, Vec3::new(1.0, 1.0, 0.0), Vec3::Y]]);
    assert_eq!(mesh.normals, [Vec3::Z; 4]);
    assert_eq!(mesh.uvs, [Vec2::Y, Vec2::ONE, Vec2::X, Vec2::ZERO]);
    assert_eq!(mesh.colors, [Vec4::new(1.0, 0.5, 0.0, 1.0); 4]);
    assert_eq!(loaded.scene.materials[0].base_color, Vec4::ONE);
}

#[test]
fn vertices_without_faces_are_points() {
    assert_eq!(
        Fbx::new(&[], "Vertices: *6 { a: 0,0,0, 1,0,0 }\nPolygonVertexIndex: *0 { a: }").read().scene.polygon_count(),
        2
    );
}

#[test]
fn z_up_is_turned_to_stand_and_units_are_kept() {
    let axes = ["UpAxis=2", "UpAxisSign=1", "FrontAxis=1", "FrontAxisSign=-1", "CoordAxis=0", "CoordAxisSign=1"];
    let settings = properties(&[&axes[..], &["UnitScaleFactor=2.54"]].concat());
    let fbx = Fbx { settings, ..Fbx::new(&["Lcl Translation=0,0,5"], SQUARE) };
    assert_box(&fbx.read().scene, 0.0, [0.0, 5.0, -1.0], [1.0, 5.0, 0.0]);
}

#[test]
fn a_node_turns_about_its_pivot() {
    let scene = Fbx::new(&["RotationPivot=1,0,0", "Lcl Rotation=0,0,180"], SQUARE).read().scene;
    assert_box(&scene, 0.0, [1.0, -1.0, 0.0], [2.0, 0.0, 0.0]);
}

#[test]
fn a_geometry_transform_moves_a_mesh_but_not_the_children() {
    let fbx = Fbx::new(&["GeometricTranslation=0,0,7"], SQUARE).node(5, "child", 1, &[]).link(2, 5);
    let mut loaded = fbx.read();
    assert_box(&loaded.scene, 0.0, [0.0; 3], [1.0, 1.0, 7.0]);
    assert_eq!(loaded.scene.meshes.len(), 1);
    loaded.objects.sort();
    assert_eq!(loaded.objects, ["child", "square"]);
}

#[test]
fn a_child_may_ignore_its_parents_scale() {
    for (mode, right) in [("InheritType=1", 6.0), ("InheritType=2", 5.0)] {
        let fbx = Fbx::new(&["Lcl Scaling=2,2,2"], SQUARE).node(5, "child", 1, &[mode, "Lcl Translation=2,0,0"]);
        assert_box(&fbx.link(2, 5).read().scene, 0.0, [0.0; 3], [right, 2.0, 0.0]);
    }
}

#[test]
fn each_instance_has_its_own_materials() {
    let fbx = Fbx::new(&["GeometricTranslation=0,0,1"], SQUARE).material(3, 1, &["DiffuseColor=1,0,0"]);
    let scene = fbx.node(5, "twin", 0, &[]).link(2, 5).material(6, 5, &["DiffuseColor=0,0,1"]).read().scene;
    for (name, color) in [("square", Vec3::X), ("twin", Vec3::Z)] {
        let mesh = scene.nodes.iter().filter(|node| node.name == name).find_map(|node| node.content.finest_mesh());
        let material = scene.meshes[mesh.unwrap()].polygons.get(0).material;
        assert_eq!(scene.materials[material as usize].base_color, color.extend(1.0));
    }
}

#[test]
fn hidden_nodes_and_coarse_levels_of_detail_are_not_drawn() {
    let hidden = Fbx::new(&[], SQUARE).node(5, "hidden", 0, &["Visibility=0"]).link(2, 5);
    let group = hidden.node(6, "group", 0, &[]).object("NodeAttribute", 7, "LodGroup", "").link(7, 6);
    let fbx = group.node(8, "fine", 6, &[]).link(2, 8).node(9, "coarse", 6, &[]).link(2, 9);
    let scene = fbx.read().scene;
    let pose = scene.pose(0.0);
    let hidden = scene.nodes.iter().enumerate().filter(|&(index, _)| pose.is_hidden(index));
    assert_eq!(hidden.map(|(_, node)| &node.name).collect::<Vec<_>>(), ["hidden", "coarse"]);
}

#[test]
fn a_small_mesh_far_from_the_origin_keeps_its_shape() {
    let mesh = "Vertices: *9 { a: 1e9,0,0, 1000000001,0,0, 1e9,1,0 }\nPolygonVertexIndex: *3 { a: 0,1,-3 }";
    assert_box(&Fbx::new(&[], mesh).read().scene, 0.0, [1e9, 0.0, 0.0], [1e9 + 1.0, 1.0, 0.0]);
}

#[test]
fn phong_colours_are_multiplied_by_their_factors() {
    let diffuse = ["DiffuseColor=1,0.5,0", "DiffuseFactor=0.5"];
    let others =
        ["SpecularColor=1,1,1", "SpecularFactor=0.25", "Shininess=30", "EmissiveColor=1,1,1", "EmissiveFactor=0"];
    let material = material_with(&[&diffuse[..], &others].concat());
    assert_eq!(material.base_color, Vec4::new(0.5, 0.25, 0.0, 1.0));
    assert_eq!((material.specular, material.shininess, material.emissive), (Vec3::splat(0.25), 30.0, Vec3::ZERO));
}

#[test]
fn opacity_is_read_as_each_exporter_means_it() {
    let cases: [(&[&str], f32); 6] = [
        (&[], 1.0),
        (&["TransparencyFactor=1"], 1.0),
        (&["TransparencyFactor=1", "TransparentColor=0.25,0.25,0.25"], 0.75),
        (&["TransparencyFactor=0.25", "TransparentColor=1,1,1"], 0.75),
        (&["TransparencyFactor=0.25"], 0.75),
        (&["TransparencyFactor=1", "TransparentColor=1,1,1", "Opacity=1"], 1.0),
    ];
    for (own, opacity) in cases {
        let material = material_with(own);
        assert_eq!(
            (material.base_color.w, material.alpha_mode == AlphaMode::Blend),
            (opacity, opacity < 1.0),
            "{own:?}"
        );
    }
}

#[test]
fn a_texture_replaces_the_colour_and_is_found_where_exporters_put_it() {
    let fbx = Fbx::new(&[], SQUARE).material(3, 1, &["DiffuseColor=0,0,0"]);
    let fbx = fbx.texture(4, "DiffuseColor", "C:\\art\\Wood.png", &[]);
    for path in ["wood.png", "a.fbm/wood.png", "textures/wood.png", "../textures/wood.png"] {
        let scene = fbx.read_beside(&[(path, [1, 2, 3, 255])]).scene;
        assert_eq!((texel(&scene, TextureSlot::BaseColor), scene.materials[0].base_color), ([1, 2, 3, 255], Vec4::ONE));
    }
    let bare = fbx.read();
    assert_says(&bare.warnings[0], &["Wood.png", "no such file"]);
    assert_eq!(bare.scene.materials[0].base_color, Material::default().base_color);
}

#[test]
fn an_embedded_texture_is_read() {
    let content = base64::engine::general_purpose::STANDARD.encode(png([4, 5, 6, 255]));
    let video = format!("RelativeFilename: \"a.png\"\nContent: , \"{content}\"");
    let fbx = Fbx::new(&[], SQUARE).material(3, 1, &[]).texture(4, "DiffuseColor", "a.png", &[]);
    let scene = fbx.object("Video", 5, "Clip", &video).link(5, 4).read().scene;
    assert_eq!(texel(&scene, TextureSlot::BaseColor), [4, 5, 6, 255]);
}

#[test]
fn a_texture_has_its_own_uv_set_transform_and_wrap() {
    let set = |number, name| layer("UV", number, "AllSame", &format!("Name: \"{name}\"\nUV: *2 {{ a: 0,0 }}"));
    let fbx = Fbx::new(&[], &[SQUARE, &set(0, "first"), &set(1, "second")].concat()).material(3, 1, &[]);
    let own = ["UVSet=\"second\"", "Scaling=2,3,1", "Translation=0.5,0.25,0", "WrapModeV=1"];
    let scene = fbx.texture(4, "DiffuseColor", "a.png", &own).read_beside(&[("a.png", [255; 4])]).scene;
    let map = scene.materials[0].base_color_map().unwrap();
    assert_eq!((map.uv_set, map.wrap), (1, [Wrap::Repeat, Wrap::Clamp]));
    // The file's (1, 1) goes to its (2.5, 3.25).
    assert_eq!(map.transform.transform_point2(Vec2::X), Vec2::new(2.5, -2.25));
}

#[test]
fn an_opacity_texture_becomes_the_colours_alpha() {
    let fbx = Fbx::new(&[], SQUARE).material(3, 1, &["Opacity=0"]).texture(4, "DiffuseColor", "a.png", &[]);
    let fbx = fbx.texture(5, "TransparentColor", "b.png", &[]);
    let scene = fbx.read_beside(&[("a.png", [1, 2, 3, 255]), ("b.png", [99, 99, 99, 255])]).scene;
    assert_eq!(texel(&scene, TextureSlot::BaseColor), [1, 2, 3, 99]);
    assert_eq!((scene.materials[0].base_color.w, scene.materials[0].alpha_mode), (1.0, AlphaMode::Blend));
}

#[test]
fn a_bump_texture_is_drawn_only_if_it_holds_normals() {
    let fbx = Fbx::new(&[], SQUARE).material(3, 1, &[]).texture(4, "Bump", "a.png", &[]);
    assert_eq!(
        texel(&fbx.read_beside(&[("a.png", [128, 128, 255, 255])]).scene, TextureSlot::Normal),
        [128, 128, 255, 255]
    );
    let heights = fbx.read_beside(&[("a.png", [128, 128, 128, 255])]);
    assert_eq!(heights.scene.materials[0].map(TextureSlot::Normal), None);
    assert_says(&heights.warnings[0], &["bump maps"]);
}

#[test]
fn a_physical_material_has_its_maps_packed() {
    let own =
        ["3dsMax|ClassIDa=1030429932", "3dsMax|ClassIDb=3735928833", "3dsMax|Parameters|base_color=0.5,0.5,0.5,1"];
    let material = format!("ShadingModel: \"unknown\"\n{}", properties(&own));
    let fbx = Fbx::new(&[], SQUARE).object("Material", 3, "", &material).link(3, 1);
    let fbx = fbx.texture(4, "3dsMax|Parameters|roughness_map", "r.png", &[]);
    let fbx = fbx.texture(5, "3dsMax|Parameters|metalness_map", "m.png", &[]);
    let scene = fbx.read_beside(&[("r.png", [10, 10, 10, 255]), ("m.png", [20, 20, 20, 255])]).scene;
    let material = &scene.materials[0];
    assert_eq!(material.pbr.map(|pbr| (pbr.roughness, pbr.metallic)), Some((1.0, 1.0)));
    assert_eq!(texel(&scene, TextureSlot::MetallicRoughness), [255, 10, 20, 255]);
    assert!((material.base_color.x - 0.735).abs() < 0.001, "{material:?}");
}

#[test]
fn a_skin_follows_a_clip_that_is_moved_to_time_zero() {
    let loaded = read("a.fbx", FLAG);
    assert_eq!(loaded.choices.animations, ["hoist", "billow"]);
    assert_eq!(loaded.scene.duration, 2.0);
    assert_box(&loaded.scene, 0.0, [0.0; 3], [1.0, 1.0, 0.0]);
    assert_box(&loaded.scene, 1.0, [0.0; 3], [1.0, 3.0, 0.0]);
}

#[test]
fn a_blend_shape_passes_through_its_in_between_shape() {
    let options = ReadOptions { animation: Some("billow".to_owned()), ..ReadOptions::default() };
    let scene = read_with("a.fbx", FLAG, &options).unwrap().scene;
    assert_eq!(scene.duration, 1.0);
    for (time, depth) in [(0.0, 0.0), (0.25, 1.5), (0.5, 3.0), (0.75, 3.5), (1.0, 4.0)] {
        assert_box(&scene, time, [0.0; 3], [1.0, 1.0, depth]);
    }
}

#[test]
fn a_whole_turn_between_two_keys_is_played() {
    let scene = Fbx::new(&[], SQUARE).clip("Lcl Rotation", "d|Z", &[0, 360], false).read().scene;
    assert_box(&scene, 0.5, [-1.0, -1.0, 0.0], [0.0; 3]);
}

#[test]
fn visibility_is_animated() {
    let scene = Fbx::new(&[], SQUARE).clip("Visibility", "d|Visibility", &[0, 1, 0, 0], true).read().scene;
    assert_eq!([0.5, 1.5, 2.5].map(|time| scene.pose(time).is_hidden(1)), [true, false, true]);
}

#[test]
fn cameras_and_lights_are_left_out_with_a_warning() {
    let loaded =
        Fbx::new(&[], SQUARE).node(5, "lamp", 0, &[]).object("NodeAttribute", 6, "Light", "").link(6, 5).read();
    assert!(loaded.scene.nodes.iter().all(|node| node.light_at(0.0).is_none()));
    assert_says(&loaded.warnings[0], &["cameras and lights"]);
}

#[test]
fn text_is_read_however_it_was_saved() {
    let text = Fbx::new(&[], SQUARE).text().replace("square", "carr\u{e9}");
    let clean = read("a.fbx", &text);
    assert_eq!(clean.objects, ["carr\u{e9}"]);
    let marked = format!("\u{feff}{text}");
    let variants: [Vec<u8>; 6] = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into(),
        text.chars().map(|character| character as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
    ];
    for variant in variants {
        assert_eq!(read("a", variant), clean);
    }
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_says(&refusal("a.fbx", FLAG.replace("0,1,2,-4", "0,1,@")), &["a.fbx: line 8: ", "damaged"]);
    assert_says(&refusal("a.fbx", &FLAG[..FLAG.len() / 2]), &["a.fbx: ", "cut short"]);
    assert_says(&refusal("a.fbx", "hello"), &["not an FBX file"]);
    assert_says(&refusal("a.fbx", "Kaydara FBX Binary   \x1a and no zeros"), &["saved as text"]);
}

#[test]
fn a_deep_hierarchy_is_refused() {
    let fbx = (3..20).fold(Fbx::new(&[], SQUARE).node(20, "top", 0, &[]), |fbx, id| fbx.node(id, "link", id + 1, &[]));
    let options = ReadOptions { limits: Limits { nesting: 8, ..Limits::default() }, ..ReadOptions::default() };
    assert_says(&read_with("a.fbx", fbx.text(), &options).unwrap_err().to_string(), &["--max-nesting"]);
}

/// A record of a binary file, which begins at `offset`. `children` makes those that begin at the offset it is given.
fn record(offset: usize, name: &str, values: &[&[u8]], children: impl Fn(usize) -> Vec<u8>) -> Vec<u8> {
    let value_bytes = values.concat();
    let start = offset + 13 + name.len() + value_bytes.len();
    let children = children(start);
    let header = [start + children.len(), values.len(), value_bytes.len()].map(|number| (number as u32).to_le_bytes());
    [&header.concat()[..], &[name.len() as u8], name.as_bytes(), &value_bytes, &children].concat()
}

#[test]
fn a_small_file_that_claims_gigabytes_is_refused_at_once() {
    let string = |text: &str| [b"S", &(text.len() as u32).to_le_bytes()[..], text.as_bytes()].concat();
    let deflated_doubles = [300_000_000_u32, 1, 8].map(u32::to_le_bytes).concat();
    let array = [b"d", &deflated_doubles[..], b"\x78\x9c\x03\0\0\0\0\x01"].concat();
    let vertices = |offset| record(offset, "Vertices", &[&array], |_| Vec::new());
    let geometry =
        |offset| record(offset, "Geometry", &[b"L\x02\0\0\0\0\0\0\0", &string("a"), &string("Mesh")], vertices);
    let header = b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0";
    let file = [&header[..], &record(header.len(), "Objects", &[], geometry), &[0; 200]].concat();

    let start = Instant::now();
    assert_says(&refusal("a.fbx", file), &["unpacks to over", "--max-file-size"]);
    assert!(start.elapsed().as_secs() < 5);
}

#[test]
fn a_small_file_that_would_bake_to_gigabytes_is_refused_at_once() {
    let mut fbx = Fbx::new(&[], SQUARE).clip("Lcl Rotation", "d|Z", &[0, 90].repeat(2000), false);
    for layer in 100..400 {
        fbx = fbx.object("AnimationLayer", layer, "", "").link(layer, 20).link(22, layer);
    }
    let start = Instant::now();
    assert_says(&refusal("a.fbx", fbx.text()), &["--max-file-size"]);
    assert!(start.elapsed().as_secs() < 5);
}
