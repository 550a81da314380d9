//! Reading the 3MF projects of Bambu Studio, OrcaSlicer, PrusaSlicer and Cura.

use rastrum_formats::Loaded;
use rastrum_scene::{Camera, Image, Optics, Scene};

use crate::real_files::{corpus, open, open_with};
use crate::zips::zipped;
use crate::{assert_says, bounds, encoded, only, outlines, read, read_with, refusal};

const BAMBU_SETTINGS: &str = "Metadata/model_settings.config";
const PRUSA_SETTINGS: &str = "Metadata/Slic3r_PE_model.config";

/// Object `id`, with a triangle (0, 0), (4, 0), (0, 4) facing the front for each of `attributes`.
fn object(id: u32, attributes: &[&str]) -> String {
    let triangles = attributes.iter().map(|more| format!(r#"<triangle v1="0" v2="1" v3="2" {more}/>"#));
    format!(
        r#"<object id="{id}"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="4" y="0" z="0"/>
        <vertex x="0" y="0" z="4"/></vertices><triangles>{}</triangles></mesh></object>"#,
        triangles.collect::<String>()
    )
}

/// A package that builds `items`, 100 apart, and holds `files` as well.
fn project(objects: &str, items: &[u32], files: &[(&str, &str)]) -> Vec<u8> {
    let mut xml = format!("<model><resources>{objects}</resources><build>");
    for (place, id) in items.iter().enumerate() {
        xml += &format!(r#"<item objectid="{id}" transform="1 0 0 0 1 0 0 0 1 {} 0 0"/>"#, 100 * place);
    }
    xml += "</build></model>";
    let mut members = vec![("3D/3dmodel.model", xml.as_bytes())];
    members.extend(files.iter().map(|(name, text)| (*name, text.as_bytes())));
    zipped(&members)
}

/// A package as [`project`] makes it, with a Bambu Studio profile in which each filament's blue is its number.
fn with_filaments(objects: &str, items: &[u32], settings: &str) -> Vec<u8> {
    let colors: Vec<_> = (1..=40).map(|number| format!("#0000{number:02X}")).collect();
    let profile = format!(r#"{{"default_filament_colour": [""], "filament_colour": {colors:?}}}"#);
    project(objects, items, &[("Metadata/project_settings.config", &profile), (BAMBU_SETTINGS, settings)])
}

/// The blue of each polygon that is drawn.
fn blues(scene: &Scene) -> Vec<u8> {
    let meshes = scene.nodes.iter().filter_map(|node| node.content.finest_mesh());
    let polygons = meshes.flat_map(|mesh| scene.meshes[mesh].polygons.iter());
    polygons.map(|polygon| (scene.materials[polygon.material as usize].base_color.z * 255.0).round() as u8).collect()
}

fn painted(attribute: &str) -> Loaded {
    read("a.3mf", with_filaments(&object(1, &[attribute]), &[1], "<config/>"))
}

/// The filament and the corners of each piece of a painted triangle.
fn pieces(code: &str) -> Vec<(u8, [[u8; 2]; 3])> {
    let scene = painted(&format!(r#"paint_color="{code}""#)).scene;
    let outlines = outlines(&scene.meshes[0]).into_iter();
    let corners = outlines.map(|outline| [0, 1, 2].map(|corner| [outline[corner].x as u8, outline[corner].y as u8]));
    blues(&scene).into_iter().zip(corners).collect()
}

#[test]
fn paint_names_filaments_in_either_dialect() {
    for (code, filament) in [("0", 1), ("4", 1), ("8", 2), ("0C", 3), ("DC", 16), ("EC", 17), ("2FC", 20)] {
        assert_eq!(blues(&painted(&format!(r#"paint_color="{code}""#)).scene), [filament], "{code}");
    }
    for (code, filament) in [("8", 2), ("DC", 16), ("00EC", 17), ("12EC", 35)] {
        assert_eq!(blues(&painted(&format!(r#"mmu_segmentation="{code}""#)).scene), [filament], "{code}");
    }
}

#[test]
fn painted_triangles_split_along_one_two_or_three_sides() {
    let [a, b, c, ab, bc, ca] = [[0, 0], [4, 0], [0, 4], [2, 0], [2, 2], [0, 2]];
    assert_eq!(pieces("481"), [(2, [bc, c, a]), (1, [a, b, bc])]);
    assert_eq!(pieces("485"), [(2, [ca, a, b]), (1, [b, c, ca])]);
    assert_eq!(pieces("489"), [(2, [ab, b, c]), (1, [c, a, ab])]);
    assert_eq!(pieces("480C2"), [(3, [b, c, ca]), (2, [ab, b, ca]), (1, [a, ab, ca])]);
    assert_eq!(pieces("480C6"), [(3, [c, a, ab]), (2, [bc, c, ab]), (1, [b, bc, ab])]);
    assert_eq!(pieces("480CA"), [(3, [a, b, bc]), (2, [ca, a, bc]), (1, [c, ca, bc])]);
    assert_eq!(pieces("480C1C3"), [(4, [ab, bc, ca]), (3, [bc, c, ca]), (2, [ab, b, bc]), (1, [a, ab, ca])]);
    assert_eq!(pieces("0C4811"), [(2, [ca, a, bc]), (1, [bc, c, ca]), (3, [a, b, bc])]);
}

#[test]
fn paint_that_cannot_be_drawn_is_warned_of() {
    for (code, cause) in [("43", "cannot be read"), ("x", "cannot be read"), ("0FFFC", "does not give")] {
        let loaded = painted(&format!(r#"paint_color="{code}""#));
        assert_eq!(blues(&loaded.scene), [1]);
        assert_says(&loaded.warnings[0], &[cause]);
    }
}

#[test]
fn paint_that_splits_into_millions_of_pieces_is_refused() {
    let code = format!(r#"paint_color="4{}""#, "4443".repeat(3_000_000));
    assert_says(&refusal("a.3mf", project(&object(1, &[&code]), &[1], &[])), &["repeated parts"]);
}

#[test]
fn components_have_their_own_roles_and_filaments_though_they_share_a_mesh() {
    let assembly =
        format!(r#"<object id="2"><components>{}</components></object>"#, r#"<component objectid="1"/>"#.repeat(6));
    let settings = r#"<config><object id="2"><metadata key="name" value="Hook"/><metadata key="extruder" value="3"/>
        <part id="1" subtype="normal_part"><metadata key="extruder" value="0"/></part>
        <part id="1" subtype="modifier_part"/><part id="1" subtype="negative_part"/>
        <part id="1" subtype="support_blocker"/><part id="1" subtype="support_enforcer"/>
        <part id="1" subtype="normal_part"><metadata key="name" value="Tip"/><metadata key="extruder" value="2"/></part>
        </object></config>"#;
    let file = with_filaments(&(object(1, &[""]) + &assembly), &[2], settings);
    let loaded = read("a.3mf", &file);
    assert_eq!(blues(&loaded.scene), [3, 2]);
    assert_eq!(loaded.objects, ["Hook", "Tip"]);
    assert_says(&loaded.warnings[0], &["negative parts"]);
    assert_eq!(blues(&read_with("a.3mf", &file, &only("Tip")).unwrap().scene), [2]);
    assert_eq!(blues(&read_with("a.3mf", &file, &only("Hook")).unwrap().scene), [3, 2]);
}

#[test]
fn prusa_slicers_volumes_are_ranges_of_triangles() {
    let settings = r#"<config><object id="1"><metadata type="object" key="extruder" value="2"/>
        <volume firstid="0" lastid="0"><metadata key="volume_type" value="ModelPart"/></volume>
        <volume firstid="1" lastid="2"><metadata key="modifier" value="1"/></volume>
        <volume firstid="3" lastid="3"><metadata key="volume_type" value="SupportEnforcer"/></volume>
        <volume firstid="4" lastid="4"><metadata key="extruder" value="1"/></volume></object></config>"#;
    let profile = "; extruder_colour = \"\";#000009\n; filament_colour = #000001;#000002\n";
    // A second instance is an object that refers to the first.
    let objects = object(1, &[""; 5]) + r#"<object id="2"><components><component objectid="1"/></components></object>"#;
    let file = project(&objects, &[1, 2], &[(PRUSA_SETTINGS, settings), ("Metadata/Slic3r_PE.config", profile)]);
    assert_eq!(blues(&read("a.3mf", file).scene), [9, 1, 9, 1]);
}

#[test]
fn curas_settings_are_in_the_model() {
    let with = |id, settings: &str| object(id, &[""]).replace("<mesh>", &format!("{settings}<mesh>"));
    let objects = [
        with(1, r#"<metadatagroup><metadata name="cura:infill_mesh">True</metadata></metadatagroup>"#),
        with(2, r#"<settings><setting key="anti_overhang_mesh">True</setting></settings>"#),
        with(3, r#"<metadata name="cura:cutting_mesh">False</metadata><metadata name="cura:extruder_nr">1</metadata>"#),
    ];
    let files = [
        ("Cura/right.extruder.cfg", "[metadata]\nposition = 1\n[containers]\n4 = blue_pla_175_nozzle\n"),
        ("Cura/blue_pla.xml.fdm_material", "<fdmmaterial><color_code>#000001</color_code></fdmmaterial>"),
        ("Cura/blue_pla_175.xml.fdm_material", "<fdmmaterial><color_code>#000007</color_code></fdmmaterial>"),
    ];
    assert_eq!(blues(&read("a.3mf", project(&objects.concat(), &[1, 2, 3], &files)).scene), [7]);
}

#[test]
fn the_first_plate_with_anything_on_it_is_shown_and_others_can_be_chosen() {
    let plate = |object, instance| {
        format!(
            r#"<plate><model_instance><metadata key="object_id" value="{object}"/>
            <metadata key="instance_id" value="{instance}"/></model_instance></plate>"#
        )
    };
    let name = r#"<object id="2"><metadata key="name" value="Lid"/></object>"#;
    let settings = format!("<config>{name}<plate></plate>{}{}{}</config>", plate(1, 1), plate(1, 0), plate(2, 0));
    let file = with_filaments(&(object(1, &[""]) + &object(2, &[""])), &[1, 1, 2], &settings);
    let loaded = read("a.3mf", &file);
    assert_eq!((loaded.scene.triangle_count(), bounds(&loaded.scene).min.x), (1, 100.0));
    assert_eq!(loaded.objects, ["plate 2", "plate 3", "plate 4", "Lid"]);
    assert_says(&loaded.warnings[0], &["3 plates", "--object"]);
    for (choice, left) in [("plate 3", 0.0), ("Lid", 200.0)] {
        let Loaded { scene, warnings, .. } = read_with("a.3mf", &file, &only(choice)).unwrap();
        assert_eq!((scene.triangle_count(), bounds(&scene).min.x, warnings.len()), (1, left, 0));
    }
    assert_says(&read_with("a.3mf", &file, &only("Box")).unwrap_err().to_string(), &["'plate 4'", "'Lid'"]);
}

#[test]
fn damaged_settings_cost_only_themselves() {
    let loaded = read("a.3mf", project(&object(1, &[""]), &[1], &[(BAMBU_SETTINGS, "<config><object>")]));
    assert_eq!(loaded.scene.triangle_count(), 1);
    assert_says(&loaded.warnings[0], &["ignored", "model_settings.config"]);
}

#[test]
fn a_sliced_plate_gives_its_picture() {
    let [first, second] = [4, 6].map(|width| encoded("png", &Image::from_fn(width, 2, |_, _| [9; 4])));
    let members = [
        ("3D/3dmodel.model", &b"<model><build/></model>"[..]),
        ("Metadata/plate_1.gcode", b"G90"),
        ("Metadata/plate_2.gcode", b"G90"),
        ("Metadata/plate_1.png", &first),
        ("Metadata/plate_2.png", &second),
    ];
    let Loaded { scene, warnings, objects, .. } = read("a.gcode.3mf", zipped(&members));
    assert_says(&warnings[0], &["sliced", "picture"]);
    assert_eq!(objects, ["plate 1", "plate 2"]);
    assert_eq!(bounds(&scene).max.to_array(), [1.0, 0.5, 0.0]);
    assert_eq!(scene.nodes[1].camera_at(0.0), Some(Camera::with_optics(Optics::Orthographic { height: 1.0 })));
    assert_eq!(read_with("a.gcode.3mf", zipped(&members), &only("plate 2")).unwrap().scene.images[0].width(), 6);
    assert_says(&refusal("a.gcode.3mf", zipped(&members[..2])), &["sliced plate"]);
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of slicers' projects"]
fn real_projects_show_what_their_slicers_do() {
    let stand = corpus("everyday/real/hmbusch+3d-printing/diamine-30ml-rising-stand-tier-3.3mf");
    assert_eq!(open(&stand).unwrap().scene.triangle_count(), 2172);
    let map = corpus("everyday/real/SamiSalah221+3mf-to-glb/kuwait.3mf");
    assert_eq!(open(&map).unwrap().scene.materials.len(), 4);
    assert_eq!(open_with(&map, &only("plate 2")).unwrap().warnings, [""; 0]);
}
