//! The Jaguar's tools, formats, look and library.

use std::fs;
use std::sync::Arc;

use image::{Rgba, RgbaImage};
use rastrum::Model;
use rastrum::jaguar::{self, Bitmap, Light, Lights, Matrix, Method, Object, Texture};

use crate::support::corpus::{corpus, corpus_table};
use crate::support::fixtures::TEXTURED_SQUARE;
use crate::support::outcome::Outcome;
use crate::support::pictures::decode;
use crate::support::process::program;
use crate::support::test_dir::TestDir;

const BACKGROUND: u16 = 0x27A0;

/// A folder with `card.obj`, a square whose left half is red and whose right half is blue.
fn dir_with_card() -> TestDir {
    let dir = TestDir::new();
    let halves = RgbaImage::from_fn(50, 9, |x, _| Rgba(if x < 25 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }));
    halves.save(dir.path("halves.png")).unwrap();
    dir.write("card.mtl", "newmtl a*/\nmap_Kd halves.png");
    dir.write("card.obj", format!("mtllib card.mtl\nusemtl a*/\n{TEXTURED_SQUARE}"));
    dir
}

/// A folder with copies of the files in one of the corpus's Jaguar folders. For `.`, it holds a copy of `radar` whole.
fn copy_of(folder: &str) -> TestDir {
    let dir = TestDir::new();
    let (from, into) = if folder == "." { ("radar", "radar/") } else { (folder, "") };
    for file in corpus("jaguar").join(from).read_dir().unwrap().map(Result::unwrap) {
        dir.write(&format!("{into}{}", file.file_name().display()), fs::read(file.path()).unwrap());
    }
    dir
}

#[test]
fn a_textured_model_converts_reads_back_and_previews_with_its_texture() {
    let dir = dir_with_card();
    for (conversion, result) in [
        ("convert card.obj a.n3d", "a.n3d"),
        ("convert card.obj b.a3d", "b.a3d"),
        ("3dsconv -scale 700 card.obj", "card.n3d"),
    ] {
        dir.run(conversion).success();
        assert_eq!(dir.run(&format!("info {result} --json")).json()["polygons"], 1);
        for size in ["--native", "--size 320x200"] {
            let picture = dir.render(&format!("{result} --eye 0,0,3000 --shading unlit {size}"));
            let expected = [0xF0FF, 0x00FF, BACKGROUND].map(jaguar::decode_cry);
            assert_eq!([140, 180, 0].map(|x| picture[(x, 100)].0), expected, "{result} {size}");
        }
    }
    assert_eq!(dir.read("a_t0.cry").len(), 48 * 9 * 2);
}

#[test]
fn shade_adds_to_a_texel_and_scales_a_plain_colour() {
    let dir = dir_with_card();
    let left = |flags: String| dir.render(&format!("card.obj --look jaguar --eye 0,0,9 {flags}"))[(145, 100)].0;
    for size in ["--native", "--size 320x200"] {
        // With no light but the ambient quarter, the shade is 63.
        assert_eq!(
            left(format!("{size} --light 0,0,-1 --ambient 0.25")),
            jaguar::decode_cry(0xF000 | (255 + 63 - 128))
        );
        // The mean colour is 127, 0, 127, and the demo's light falls at a cosine of 0.577.
        let plain = jaguar::encode_cry([127, 0, 127]) & 0xFF00 | 73;
        assert_eq!(left(format!("{size} --shading gouraud --textures off")), jaguar::decode_cry(plain));
    }
}

#[test]
fn objects_are_drawn_in_any_order_and_materials_can_be_swapped() {
    let card = jaguar::object(&Model::open(dir_with_card().path("card.obj")).unwrap());
    let mut green = card.clone();
    green.materials_mut()[0].texture = Texture::new(1, vec![0x7FFF]).map(Arc::new);
    let near = (&card, Matrix::new([0; 3], [0, 0, 400]));
    let far = (&green, Matrix::new([0; 3], [166, 0, 900]));
    let draw = |order: [&(&Object, Matrix); 2]| {
        let mut bitmap = Bitmap::new(97, 61).unwrap();
        for (object, matrix) in order {
            bitmap.draw(object, matrix, &Matrix::IDENTITY, &Lights::default(), Method::PlainTextures);
        }
        bitmap.pixels().to_vec()
    };
    let pixels = draw([&near, &far]);
    assert_eq!(pixels, draw([&far, &near]));
    assert_eq!([40, 66, 74].map(|x| pixels[30 * 97 + x]), [0xF0FF, 0x00FF, 0x7FFF]);
}

#[test]
fn pictures_go_to_cry_and_back() {
    let dir = dir_with_card();
    dir.run("convert halves.png a.cry").assert_says(&["--size 48x9"]);
    dir.run("convert a.cry a.png").assert_fails(1, &["--width"]);
    dir.run("convert halves.png b.cry --relative").success();
    dir.run("tga2cry -o c.cry halves.png").assert_says(&["-resize 48,9"]);
    assert_eq!(dir.read("a.cry")[..2], [0xF0, 0xFF]);
    assert_eq!(dir.read("b.cry")[..2], [0xF0, 0x7F]);
    for source in ["a.cry --width 50", "b.cry --width 50 --relative", "c.cry"] {
        dir.run(&format!("convert {source} back.png")).quiet_success();
        let picture = decode(&dir.read("back.png"));
        assert_eq!(picture.dimensions(), (50, 9), "{source}");
        assert_eq!(picture[(49, 8)].0, [0, 0, 254, 255], "{source}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_runs_the_tool_of_its_name_and_troubles_come_with_remedies() {
    let dir = dir_with_card();
    std::os::unix::fs::symlink(program(), dir.path("3dsconv")).unwrap();
    Outcome::of(std::process::Command::new(dir.path("3dsconv")).arg("absent.3ds")).assert_fails(255, &["absent.3ds"]);
    dir.run("3dsconv -scale 0.1 card.obj").assert_says(&["weld", "raise -scale"]);
    dir.run("3dsconv -scale 40000 -f c card.obj").assert_says(&["16 bits", "lower -scale"]);
    assert!(dir.read_text("card.c").contains("/* material a* / */"));
    dir.write("bad.n3d", "x::\n dc.w 1,(2\n");
    dir.run("info bad.n3d").assert_fails(1, &["bad.n3d", "line 2", "'(2'"]);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn the_tools_write_the_originals_bytes() {
    let mut failures = Vec::new();
    for [folder, command, status, output, expected] in corpus_table("jaguar/cases.tsv") {
        let dir = copy_of(&folder);
        let has_right_status = dir.run(&command).status == status.parse().ok();
        let has_right_bytes = fs::read(dir.path(&output)).ok() == fs::read(corpus("jaguar").join(&expected)).ok();
        if !has_right_status || (status == "0" && !has_right_bytes) {
            failures.push(format!("{expected} {command}"));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

/// Of the pixels that are drawn in `ours` or in the corpus's `frame`, the fraction that are the same in both. `convert`
/// turns a CRY pixel into one of `ours`.
fn agreement<T: PartialEq>(ours: impl Iterator<Item = T>, frame: &str, convert: impl Fn(u16) -> T) -> f64 {
    let file = fs::read(corpus("jaguar").join(frame)).unwrap();
    let (words, _) = file.as_chunks();
    let background = convert(BACKGROUND);
    let mut drawn_count = 0;
    let mut same_count = 0;
    for (our_pixel, &word) in ours.zip(words) {
        let their_pixel = convert(u16::from_be_bytes(word));
        if our_pixel != background || their_pixel != background {
            drawn_count += 1;
            same_count += u32::from(our_pixel == their_pixel);
        }
    }
    f64::from(same_count) / f64::from(drawn_count)
}

fn parse_numbers<const N: usize>(text: &str) -> [i32; N] {
    let numbers: Vec<_> = text.split(',').map(|number| number.parse().unwrap()).collect();
    numbers.try_into().unwrap()
}

fn parse_pose(text: &str) -> Matrix {
    let [alpha, beta, gamma, x, y, z] = parse_numbers(text);
    Matrix::new([alpha, beta, gamma], [x as i16, y as i16, z as i16])
}

fn parse_light(text: &str) -> Light {
    const IN_SCENE_FLAG: i32 = 0x8000;
    let [x, y, z, brightness] = parse_numbers(text);
    let kind = if brightness & IN_SCENE_FLAG == 0 { Light::Directional } else { Light::InScene };
    kind([x as i16, y as i16, z as i16], brightness as u16)
}

fn parse_method(name: &str) -> Method {
    match name {
        "wire" => Method::WireFrame,
        "gouraud" => Method::Gouraud,
        "texture" => Method::PlainTextures,
        "flattex" => Method::FlatTextures,
        "gouraudtex" => Method::GouraudTextures,
        _ => panic!("no renderer is called {name}"),
    }
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn frames_match_those_of_the_april_renderers() {
    for [frame, model, release, renderer, pose, ambient, light] in corpus_table("jaguar/frames.tsv") {
        if release != "april" {
            continue;
        }
        let object = jaguar::object(&Model::open(corpus("jaguar").join(model)).unwrap());
        let lights = Lights::new(ambient.parse().unwrap(), &[parse_light(&light)]);
        let mut bitmap = Bitmap::new(320, 200).unwrap();
        bitmap.clear(BACKGROUND);
        bitmap.draw(&object, &parse_pose(&pose), &Matrix::IDENTITY, &lights, parse_method(&renderer));
        let fraction = agreement(bitmap.pixels().iter().copied(), &frame, |pixel| pixel);
        assert!(fraction >= 0.97, "{frame}: {fraction}");
    }

    let dir = copy_of("globe");
    dir.run("3dsconv globe.3ds").success();
    let shadings = [
        ("wire", "wire"),
        ("gouraud", "gouraud --textures off"),
        ("texture", "unlit"),
        ("flattex", "flat"),
        ("gouraudtex", "gouraud"),
    ];
    for (frame, shading) in shadings {
        let picture = dir.render(&format!("globe.n3d --native --shading {shading} --eye 0,0,400 --target 0,0,0"));
        let fraction = agreement(
            picture.pixels().map(|pixel| pixel.0),
            &format!("frames/globe-april-{frame}.cry"),
            jaguar::decode_cry,
        );
        assert!(fraction >= 0.97, "{frame}: {fraction}");
    }
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn linked_models_read_the_same_as_their_text() {
    let cases = [
        ("globe", "globe.3ds", "globe.n3d", "globe"),
        ("radar", "radar.3ds", "radar.n3d", "radar"),
        ("castle", "castle.3ds", "castle.n3d", "castle"),
        ("robot", "robot.3ds", "robot.n3d", "robot"),
        ("robot", "-f anim robot.3ds", "robot.a3d", "robot-anim"),
        ("n3d", "-o unused.n3d robot.s", "torus.s", "torus"),
    ];
    for (folder, conversion, text, binary) in cases {
        let dir = copy_of(folder);
        dir.run(&format!("3dsconv {conversion}")).success();
        let options = Model::options().load_address(0x1_0000).header_offset(if binary == "torus" { 0xBF50 } else { 0 });
        let from_text = Model::open(dir.path(text)).unwrap();
        let linked = options.open(corpus(&format!("jaguar/linked/{binary}.bin"))).unwrap();
        assert!(jaguar::object(&from_text) == jaguar::object(&linked), "{binary}");
        assert_eq!(from_text.duration(), linked.duration(), "{binary}");
        assert_eq!(from_text.bounds_at(3.0), linked.bounds_at(3.0), "{binary}");
        assert_eq!(from_text.warnings(), linked.warnings(), "{binary}");
    }
}
