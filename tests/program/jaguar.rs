//! The Jaguar's tools, formats, look and library.

use std::fs;
use std::sync::Arc;

use image::{Rgba, RgbaImage};
use rastrum::Model;
use rastrum::jaguar::{self, Bitmap, Light, Lights, Matrix, Method, Texture};

use crate::workshop::*;

const BACKGROUND: u16 = 0x27A0;

/// A folder with `card.obj`, a square whose left half is red and whose right half is blue.
fn workshop() -> Workshop {
    let workshop = Workshop::new();
    let halves = RgbaImage::from_fn(50, 9, |x, _| Rgba(if x < 25 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }));
    halves.save(workshop.path("halves.png")).unwrap();
    workshop.write("card.mtl", "newmtl a*/\nmap_Kd halves.png");
    let corners = SQUARE.replace("f 1 2 3 4", "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4");
    workshop.write("card.obj", format!("mtllib card.mtl\nusemtl a*/\n{corners}"));
    workshop
}

/// A folder with copies of the files in one of the corpus's.
fn copy_of(folder: &str) -> Workshop {
    let workshop = Workshop::new();
    let (from, into) = if folder == "." { ("radar", "radar/") } else { (folder, "") };
    for file in corpus("jaguar").join(from).read_dir().unwrap().map(Result::unwrap) {
        workshop.write(&format!("{into}{}", file.file_name().display()), fs::read(file.path()).unwrap());
    }
    workshop
}

#[test]
fn a_textured_model_converts_reads_back_and_previews_with_its_texture() {
    let workshop = workshop();
    for (conversion, result) in [
        ("convert card.obj a.n3d", "a.n3d"),
        ("convert card.obj b.a3d", "b.a3d"),
        ("3dsconv -scale 700 card.obj", "card.n3d"),
    ] {
        workshop.run(conversion).success();
        assert_eq!(workshop.run(&format!("info {result} --json")).json()["polygons"], 1);
        for size in ["--native", "--size 320x200"] {
            let picture = workshop.render(&format!("{result} --eye 0,0,3000 --shading unlit {size}"));
            let expected = [0xF0FF, 0x00FF, BACKGROUND].map(jaguar::decode_cry);
            assert_eq!([140, 180, 0].map(|x| picture[(x, 100)].0), expected, "{result} {size}");
        }
    }
    assert_eq!(workshop.read("a_t0.cry").len(), 48 * 9 * 2);
}

#[test]
fn shade_adds_to_a_texel_and_scales_a_plain_colour() {
    let workshop = workshop();
    let left = |flags: String| workshop.render(&format!("card.obj --look jaguar --eye 0,0,9 {flags}"))[(145, 100)].0;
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
    let card = jaguar::object(&Model::open(workshop().path("card.obj")).unwrap());
    let mut green = card.clone();
    green.materials_mut()[0].texture = Texture::new(1, vec![0x7FFF]).map(Arc::new);
    let draw = |order: [usize; 2]| {
        let mut bitmap = Bitmap::new(97, 61).unwrap();
        for (object, z) in order.map(|at| [(&card, 400), (&green, 900)][at]) {
            let matrix = Matrix::new([0; 3], [(z - 400) / 3, 0, z]);
            bitmap.draw(object, &matrix, &Matrix::IDENTITY, &Lights::default(), Method::PlainTextures);
        }
        bitmap.pixels().to_vec()
    };
    assert_eq!(draw([0, 1]), draw([1, 0]));
    assert_eq!([40, 66, 74].map(|x| draw([0, 1])[30 * 97 + x]), [0xF0FF, 0x00FF, 0x7FFF]);
}

#[test]
fn pictures_go_to_cry_and_back() {
    let workshop = workshop();
    workshop.run("convert halves.png a.cry").assert_says(&["--size 48x9"]);
    workshop.run("convert a.cry a.png").assert_fails(1, &["--width"]);
    workshop.run("convert halves.png b.cry --relative").success();
    workshop.run("tga2cry -o c.cry halves.png").assert_says(&["-resize 48,9"]);
    assert_eq!((&workshop.read("a.cry")[..2], &workshop.read("b.cry")[..2]), (&[0xF0, 0xFF][..], &[0xF0, 0x7F][..]));
    for source in ["a.cry --width 50", "b.cry --width 50 --relative", "c.cry"] {
        workshop.run(&format!("convert {source} back.png")).quiet_success();
        let picture = decode(&workshop.read("back.png"));
        assert_eq!((picture.dimensions(), picture[(49, 8)].0), ((50, 9), [0, 0, 254, 255]), "{source}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_runs_the_tool_of_its_name_and_troubles_come_with_remedies() {
    let workshop = workshop();
    std::os::unix::fs::symlink(program(), workshop.path("3dsconv")).unwrap();
    Outcome::of(std::process::Command::new(workshop.path("3dsconv")).arg("absent.3ds"))
        .assert_fails(255, &["absent.3ds"]);
    workshop.run("3dsconv -scale 0.1 card.obj").assert_says(&["weld", "raise -scale"]);
    workshop.run("3dsconv -scale 40000 -f c card.obj").assert_says(&["16 bits", "lower -scale"]);
    assert!(String::from_utf8(workshop.read("card.c")).unwrap().contains("/* material a* / */"));
    workshop.write("bad.n3d", "x::\n dc.w 1,(2\n");
    workshop.run("info bad.n3d").assert_fails(1, &["bad.n3d", "line 2", "'(2'"]);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn the_tools_write_the_originals_bytes() {
    let differs = |row: &Vec<String>| {
        let workshop = copy_of(&row[0]);
        let is_same = || fs::read(workshop.path(&row[3])).ok() == fs::read(corpus("jaguar").join(&row[4])).ok();
        workshop.run(&row[1]).0.status.code() != row[2].parse().ok() || (row[2] == "0" && !is_same())
    };
    let failures: Vec<_> =
        table("jaguar/cases.tsv").into_iter().filter(differs).map(|row| row[4].clone() + " " + &row[1]).collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

/// The share of the pixels drawn in either that are the same in both.
fn agreement<T: PartialEq>(ours: impl Iterator<Item = T>, frame: &str, show: impl Fn(u16) -> T) -> f64 {
    let file = fs::read(corpus("jaguar").join(frame)).unwrap();
    let pairs = ours.zip(file.as_chunks().0.iter().map(|&pair| show(u16::from_be_bytes(pair))));
    let drawn: Vec<_> = pairs.filter(|(a, b)| *a != show(BACKGROUND) || *b != show(BACKGROUND)).collect();
    drawn.iter().filter(|(a, b)| a == b).count() as f64 / drawn.len() as f64
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn frames_match_those_of_the_april_renderers() {
    let numbers = |text: &str| text.split(',').map(|number| number.parse().unwrap()).collect::<Vec<i32>>();
    for row in table("jaguar/frames.tsv").iter().filter(|row| row[2] == "april") {
        let (pose, light) = (numbers(&row[4]), numbers(&row[6]));
        let matrix = Matrix::new([pose[0], pose[1], pose[2]], [3, 4, 5].map(|at| pose[at] as i16));
        let kind = if light[3] & 0x8000 == 0 { Light::Directional } else { Light::InScene };
        let lights =
            Lights::new(row[5].parse().unwrap(), &[kind([0, 1, 2].map(|at| light[at] as i16), light[3] as u16)]);
        let methods =
            [Method::WireFrame, Method::Gouraud, Method::PlainTextures, Method::FlatTextures, Method::GouraudTextures];
        let method = methods
            [["wire", "gouraud", "texture", "flattex", "gouraudtex"].iter().position(|&name| name == row[3]).unwrap()];
        let mut bitmap = Bitmap::new(320, 200).unwrap();
        bitmap.clear(BACKGROUND);
        bitmap.draw(
            &jaguar::object(&Model::open(corpus("jaguar").join(&row[1])).unwrap()),
            &matrix,
            &Matrix::IDENTITY,
            &lights,
            method,
        );
        let share = agreement(bitmap.pixels().iter().copied(), &row[0], |pixel| pixel);
        assert!(share >= 0.97, "{}: {share}", row[0]);
    }

    let workshop = copy_of("globe");
    workshop.run("3dsconv globe.3ds").success();
    let shadings = [
        ("wire", "wire"),
        ("gouraud", "gouraud --textures off"),
        ("texture", "unlit"),
        ("flattex", "flat"),
        ("gouraudtex", "gouraud"),
    ];
    for (frame, shading) in shadings {
        let picture = workshop.render(&format!("globe.n3d --native --shading {shading} --eye 0,0,400 --target 0,0,0"));
        let share = agreement(
            picture.pixels().map(|pixel| pixel.0),
            &format!("frames/globe-april-{frame}.cry"),
            jaguar::decode_cry,
        );
        assert!(share >= 0.97, "{frame}: {share}");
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
        let workshop = copy_of(folder);
        workshop.run(&format!("3dsconv {conversion}")).success();
        let options = Model::options().load_address(0x1_0000).header_offset(if binary == "torus" { 0xBF50 } else { 0 });
        let models = [Model::open(workshop.path(text)), options.open(corpus(&format!("jaguar/linked/{binary}.bin")))]
            .map(Result::unwrap);
        let [text, linked] = models
            .each_ref()
            .map(|model| (jaguar::object(model), model.duration(), model.bounds_at(3.0), model.warnings()));
        assert!(text == linked, "{binary}");
    }
}
