//! I, Robot's ROMs.

use std::collections::HashSet;

use glam::I64Vec3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rastrum_formats::Disassembly;
use rastrum_scene::retro::irobot::{DisplayList, Fault, LIGHT, View};
use serde_json::{Value, json};

use crate::real_files::{corpus, open, open_with};
use crate::*;

const ROM_WORDS: usize = 0x6000;
const ADDRESS_SPACE_WORDS: usize = 0x8000;

const FRONT: View = View {
    rotation: [I64Vec3::new(16_384, 0, 0), I64Vec3::new(0, 16_384, 0), I64Vec3::new(0, 0, 16_384)],
    position: I64Vec3::new(0, 0, 600),
    light: LIGHT,
};

/// `words` as big-endian bytes, padded with zeros to `length` words.
fn flat_image(words: &[u16], length: usize) -> Vec<u8> {
    words.iter().chain(std::iter::repeat(&0)).take(length).flat_map(|word| word.to_be_bytes()).collect()
}

/// The words from the address `base` of an object, at `base + 0x18`, that draws a red triangle on a white one.
fn badge(base: u16) -> Vec<u16> {
    let vertex_table = [[0, 0, 0, 1], [90, 0, 0, 1], [0, 90, 0, 1], [30, 30, 0, 1]];
    let surfaces_without_normals = [[0x4000, 0, 4, 0x8008], [0x4000, 0, 12, 0x8008]];
    let draw_white = [base + 16, 0x0007];
    let draw_red_and_jump = [base + 20, 0x800F, 1];
    let object = [&[base][..], &draw_white, &draw_red_and_jump, &[0x8000]].concat();
    [vertex_table.concat(), surfaces_without_normals.concat(), object].concat()
}

/// The display list of the scene's first object.
fn display_list(scene: &Scene) -> &DisplayList {
    scene.meshes[0].extensions.get().unwrap()
}

#[test]
fn an_object_is_found_and_its_coplanar_detail_is_a_decal() {
    let Loaded { scene, objects, .. } = read("a.bin", flat_image(&badge(0x2000), ROM_WORDS));
    assert_eq!(objects, ["0x2018"]);
    assert_eq!(bounds(&scene).min.y, -90.0);
    let layers: Vec<_> = scene.materials.iter().map(|material| (&*material.name, material.decal_layer)).collect();
    assert_eq!(layers, [("fcfcfc", 0), ("fc0000", 1)]);
}

#[test]
fn the_disassembly_has_a_line_for_each_instruction() {
    let scene = read("a.bin", flat_image(&badge(0x2000), ROM_WORDS)).scene;
    let expected = "\
2018  2000            object, with its vertices at $2000
2019  2010 0007       polygon $2010, colour $07  ; no normal; (0,0,0) (90,0,0) (0,90,0)
201B  2014 800F 0001  polygon $2014, colour $0F, jump to $201E  ; no normal; (0,0,0) (30,30,0) (0,90,0)
201E  8000            end
";
    assert_eq!(Disassembly(display_list(&scene)).to_string(), expected);
}

#[test]
fn an_object_may_lie_in_ram_if_that_is_supplied() {
    let ram = badge(0x1000);
    let whole_image = flat_image(&ram, ADDRESS_SPACE_WORDS);
    assert_eq!(read_with("a", whole_image, &only("$18")).unwrap().scene.polygon_count(), 2);

    let empty_rom = flat_image(&[], ROM_WORDS);
    let with_ram = ReadOptions { mathbox_ram: ram, ..only("0x1018") };
    assert_eq!(read_with("a", &empty_rom, &with_ram).unwrap().scene.polygon_count(), 2);

    let without_ram = read_with("a", &empty_rom, &only("18")).unwrap_err();
    assert_says(&without_ram.to_string(), &["leaves known memory at $0019"]);
}

/// Any word, but often one that means something: an address, an offset, an end, a test or a backward branch.
fn likely_word() -> impl Strategy<Value = u16> {
    prop_oneof![any::<u16>(), 0x2000..0x2100_u16, 0..40_u16, Just(0x8000), Just(0x9000), Just(0xFFFD)]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1984), failure_persistence: None, cases: 40,
        ..Config::default() })]

    #[test]
    fn random_words_give_an_error_or_sound_objects_whose_walks_end(
        pattern in prop::collection::vec(likely_word(), 5..900),
        address in 0x1FF0..0x2100,
    ) {
        let words: Vec<_> = pattern.iter().copied().cycle().take(ROM_WORDS).collect();
        let rom = flat_image(&words, ROM_WORDS);
        for options in [ReadOptions::default(), only(&format!("{address:x}"))] {
            match read_with("a.bin", &rom, &options) {
                Ok(Loaded { scene, .. }) => {
                    assert_sound(&scene);
                    let mut strokes = 0;
                    let _ = display_list(&scene).walk(&FRONT, &mut Vec::new(), |_| strokes += 1);
                    prop_assert!(strokes < ROM_WORDS);
                    prop_assert!(Disassembly(display_list(&scene)).to_string().contains("object"));
                }
                Err(error) => prop_assert!(error.to_string().starts_with("a.bin")),
            }
        }
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn every_packing_gives_the_same_words_and_a_bad_chip_is_named() {
    for name in ["dash/136029-102.bin", "dot/136029.104", "flat48k.bin", "synthetic.zip", "synthetic_dot_subdir.zip"] {
        let scene = open(&corpus("irobot").join(name)).unwrap().scene;
        let rom = flat_image(&display_list(&scene).memory.rom, ROM_WORDS);
        assert_eq!(crc32fast::hash(&rom), 0x65C0_23A3, "{name}");
    }
    for (name, chip) in [("bad_missing_102.zip", "136029-102 is missing"), ("bad_short_103.zip", "136029-103 has")] {
        assert_says(&open(&corpus("irobot").join(name)).unwrap_err().to_string(), &[chip]);
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn the_objects_and_their_walks_are_as_recorded() {
    let expected: Value = serde_json::from_slice(&std::fs::read(corpus("irobot/expected.json")).unwrap()).unwrap();
    let objects = expected["objects"].as_array().unwrap();
    let rom_set = corpus("irobot/synthetic.zip");
    let names: Vec<_> = objects.iter().map(|object| format!("0x{:04X}", object["address"].as_u64().unwrap())).collect();
    assert_eq!(open(&rom_set).unwrap().objects, names);

    for (object, name) in objects.iter().zip(&names) {
        let scene = open_with(&rom_set, &only(name)).unwrap().scene;
        let list = display_list(&scene);
        assert_eq!(count_distinct_surfaces(list), object["distinct_surfaces"], "{name}");
        for (key, view) in expected["views"].as_object().unwrap() {
            assert_eq!(record_walk(list, &parse_view(view)), object["views"][key], "{name} {key}");
        }
    }
}

/// Counts a surface again for each style, colour and shade flag that it is drawn with.
fn count_distinct_surfaces(list: &DisplayList) -> usize {
    let mut drawn = HashSet::new();
    for instruction in list.instructions().flatten() {
        if let Some(style) = instruction.style() {
            drawn.insert((instruction.surface, style, instruction.control & 0x7F));
        }
    }
    drawn.len()
}

fn parse_view(view: &Value) -> View {
    let vector = |numbers: &Value, first: usize| {
        I64Vec3::from_array(std::array::from_fn(|axis| numbers[first + axis].as_i64().unwrap()))
    };
    View {
        rotation: [0, 3, 6].map(|row| vector(&view["matrix"], row)),
        position: vector(&view["position"], 0),
        light: LIGHT,
    }
}

/// What `list` draws from `view`, projected as the game did, in the form of the corpus's records.
fn record_walk(list: &DisplayList, view: &View) -> Value {
    let project = |point: I64Vec3| [128 + 256 * point.x / point.z, 128 + 256 * point.y / point.z];
    let mut primitives = Vec::new();
    let end = list.walk(view, &mut Vec::new(), |stroke| {
        let kind = match stroke.pieces(false).next().unwrap().len() {
            1 => "dots",
            2 => "line",
            _ => "polygon",
        };
        let points: Vec<_> = stroke.points.iter().map(|&point| project(view.place(point))).collect();
        primitives.push(json!([kind, stroke.color, points]));
    });
    json!({"primitives": primitives, "looped": matches!(end, Err(Fault::Loop(_)))})
}
