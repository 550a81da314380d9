//! I, Robot's ROMs.

use glam::I64Vec3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rastrum_formats::Disassembly;
use rastrum_scene::retro::irobot::{DisplayList, Fault, LIGHT, View};
use serde_json::{Value, json};

use crate::real_files::{corpus, open, open_with};
use crate::*;

const FRONT: View = View {
    rotation: [I64Vec3::new(16_384, 0, 0), I64Vec3::new(0, 16_384, 0), I64Vec3::new(0, 0, 16_384)],
    position: I64Vec3::new(0, 0, 600),
    light: LIGHT,
};

fn image(words: &[u16], length: usize) -> Vec<u8> {
    words.iter().chain(std::iter::repeat(&0)).take(length).flat_map(|word| word.to_be_bytes()).collect()
}

/// From `base`: a table of four points, two surfaces of them without normals, and an object that draws one on the
/// other.
fn badge(base: u16) -> Vec<u16> {
    let table = [0, 0, 0, 1, 90, 0, 0, 1, 0, 90, 0, 1, 30, 30, 0, 1];
    [&table[..], &[0x4000, 0, 4, 0x8008, 0x4000, 0, 12, 0x8008], &[base, base + 16, 0x07, base + 20, 0x800F, 1, 0x8000]]
        .concat()
}

fn list(scene: &Scene, mesh: usize) -> &DisplayList {
    scene.meshes[mesh].extensions.get().unwrap()
}

#[test]
fn an_object_is_found_and_its_coplanar_detail_is_a_layer() {
    let Loaded { scene, objects, .. } = read("a.bin", image(&badge(0x2000), 0x6000));
    assert_eq!((objects, bounds(&scene).min.y), (vec!["0x2018".to_owned()], -90.0));
    assert_eq!(
        scene.materials.iter().map(|material| (&*material.name, material.decal_layer)).collect::<Vec<_>>(),
        [("fcfcfc", 0), ("fc0000", 1)]
    );
    let listing = Disassembly(list(&scene, 0)).to_string();
    assert_says(
        &listing,
        &[
            "201B  2014 800F 0001  polygon $2014, colour $0F, jump to $201E  ; no normal; (0,0,0) (30,30,0)",
            "201E  8000",
        ],
    );
}

#[test]
fn an_object_may_lie_in_ram_if_that_is_supplied() {
    let (ram, rom) = (badge(0x1000), image(&[], 0x6000));
    assert_eq!(read_with("a", image(&ram, 0x8000), &only("$18")).unwrap().scene.polygon_count(), 2);
    assert_eq!(
        read_with("a", &rom, &ReadOptions { mathbox_ram: ram, ..only("0x1018") }).unwrap().scene.polygon_count(),
        2
    );
    assert_says(&read_with("a", &rom, &only("18")).unwrap_err().to_string(), &["leaves known memory at $0019"]);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1984), failure_persistence: None, cases: 40,
        ..Config::default() })]

    #[test]
    fn random_words_give_an_error_or_sound_objects_whose_walks_end(
        pattern in prop::collection::vec(prop_oneof![any::<u16>(), 0x2000..0x2100_u16, 0..40_u16, Just(0x8000),
            Just(0x9000), Just(0xFFFD)], 5..900),
        address in 0x1FF0..0x2100,
    ) {
        let rom = image(&pattern.iter().copied().cycle().take(0x6000).collect::<Vec<_>>(), 0x6000);
        for options in [ReadOptions::default(), only(&format!("{address:x}"))] {
            match read_with("a.bin", &rom, &options) {
                Ok(Loaded { scene, .. }) => {
                    assert_sound(&scene);
                    let mut strokes = 0;
                    let _ = list(&scene, 0).walk(&FRONT, &mut Vec::new(), |_| strokes += 1);
                    prop_assert!(strokes < 0x6000 && Disassembly(list(&scene, 0)).to_string().contains("object"));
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
        assert_eq!(crc32fast::hash(&image(&list(&scene, 0).memory.rom, 0x6000)), 0x65C0_23A3, "{name}");
    }
    for (name, chip) in [("bad_missing_102.zip", "136029-102 is missing"), ("bad_short_103.zip", "136029-103 has")] {
        assert_says(&open(&corpus("irobot").join(name)).unwrap_err().to_string(), &[chip]);
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn the_objects_and_their_walks_are_as_recorded() {
    let expected: Value = serde_json::from_slice(&std::fs::read(corpus("irobot/expected.json")).unwrap()).unwrap();
    let (objects, set) = (expected["objects"].as_array().unwrap(), corpus("irobot/synthetic.zip"));
    let names: Vec<_> = objects.iter().map(|object| format!("0x{:04X}", object["address"].as_u64().unwrap())).collect();
    assert_eq!(open(&set).unwrap().objects, names);

    let vector =
        |numbers: &Value, first: usize| I64Vec3::from([0, 1, 2].map(|at| numbers[first + at].as_i64().unwrap()));
    for (object, name) in objects.iter().zip(&names) {
        let scene = open_with(&set, &only(name)).unwrap().scene;
        let drawn = list(&scene, 0)
            .instructions()
            .flatten()
            .filter_map(|it| Some((it.surface, it.style()?, it.control & 0x7F)));
        assert_eq!(drawn.collect::<std::collections::HashSet<_>>().len(), object["distinct_surfaces"], "{name}");
        for (key, view) in expected["views"].as_object().unwrap() {
            let view = View {
                rotation: [0, 3, 6].map(|row| vector(&view["matrix"], row)),
                position: vector(&view["position"], 0),
                light: LIGHT,
            };
            let mut primitives = Vec::new();
            let end = list(&scene, 0).walk(&view, &mut Vec::new(), |stroke| {
                let points = stroke
                    .points
                    .iter()
                    .map(|&point| view.place(point))
                    .map(|at| [128 + 256 * at.x / at.z, 128 + 256 * at.y / at.z]);
                let kind = ["dots", "line", "polygon"][stroke.pieces(false).next().unwrap().len().min(3) - 1];
                primitives.push(json!([kind, stroke.color, points.collect::<Vec<_>>()]));
            });
            assert_eq!(
                json!({"primitives": primitives, "looped": matches!(end, Err(Fault::Loop(_)))}),
                object["views"][key],
                "{name} {key}"
            );
        }
    }
}
