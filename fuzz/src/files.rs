//! Reads bytes as one kind of file, and uses whatever is accepted. Any error is fine; a panic or a hang is a finding.

use std::io::{Cursor, Write};
use std::sync::{Arc, LazyLock, Mutex};

use rastrum::{Look, Model, Renderer, Settings};
use rastrum_formats::{Limits, read_hdr_image, read_image, read_palette, writable_model_extensions};
use rastrum_sound::{Mixer, Sound};

const MOST_TRIANGLES: u64 = 20_000;
const ROM_BYTES: usize = 49_152;
const TEXTURED_OBJ: &[u8] =
    b"mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 3 0\nvt 0 3\nf 1/1 2/2 3/3\n";
const PLG: &[u8] = b"a 3 1\n0 0 0\n0 90 0\n90 0 0\n0x11FF 3 0 1 2\n";
const TGA: &[u8] = b"\0\0\x02\0\0\0\0\0\0\0\0\0\x02\0\x01\0\x18\0abcdef";

/// `target` is the name of a fuzz target, and of its folder of seeds.
pub fn try_as(target: &str, bytes: &[u8]) {
    match target {
        "obj" | "plg" | "wld" | "fig" | "n3d" | "gltf" | "stl" | "ply" | "zip" => model(target, bytes, &[]),
        "off" | "splat" => model(target, bytes, &[]),
        "gzip" => model("obj.gz", bytes, &[]),
        "fbx" => model(target, bytes, &[]),
        "collada" => model("dae", bytes, &[]),
        "studio" => model("3ds", bytes, &[]),
        "descent" => model("hog", bytes, &[]),
        "spotlight" => model("dat", bytes, &[]),
        "linked_n3d" => model("bin", bytes, &[]),
        "mathbox" => {
            model("rom", &bytes.iter().copied().chain([0xFF; ROM_BYTES]).take(ROM_BYTES).collect::<Vec<_>>(), &[])
        }
        "three_mf" => model("3mf", &zipped(&[("3D/3dmodel.model", bytes)]), &[]),
        "slicer" => model("3mf", &slicer_project(bytes), &[]),
        "mtl" => model("obj", TEXTURED_OBJ, bytes),
        "pcx" | "cry" => picture(target, bytes),
        // Most formats are known by their content, and whatever else is taken for a TGA.
        "picture" => picture("tga", bytes),
        "texture_3df" => picture("3df", bytes),
        "palette" => drop(read_palette("a.pal", bytes, &limits())),
        "sound" => sound(bytes),
        _ => panic!("there is no target named {target}"),
    }
}

fn limits() -> Limits {
    Limits { triangles: MOST_TRIANGLES, image_side: 1024, file_bytes: 1 << 22, ..Limits::default() }
}

/// The input's length picks the look and the format to write, so that a seed stays an ordinary file.
fn model(extension: &str, bytes: &[u8], mtl: &[u8]) {
    static RENDERER: LazyLock<Mutex<Renderer>> =
        LazyLock::new(|| Renderer::options().threads(1).build().unwrap().into());
    let name = format!("a.{extension}");
    let choice = bytes.len() + mtl.len();
    let companions = [("a.mtl", mtl), ("b.plg", PLG), ("b.tga", TGA), (&name, bytes)];
    let Limits { triangles, image_side, file_bytes, .. } = limits();
    let options =
        Model::options().threads(1).max_triangles(triangles).max_texture_size(image_side).max_file_size(file_bytes);
    let Ok(model) = options.from_memory(&name, bytes, &companions) else { return };

    let outputs: Vec<_> = writable_model_extensions().into_iter().collect();
    drop(model.encode(&format!("a.{}", outputs[choice % outputs.len()])));
    let small = Settings::new().size(40, 30).time(model.duration() * 0.4);
    let look = Look::ALL[choice % Look::ALL.len()];
    let other = if choice.is_multiple_of(7) { Settings::new().native(true) } else { small.clone() };
    let renderer = &mut *RENDERER.lock().unwrap();
    for settings in [small, other.look(look)] {
        drop(renderer.render(&model, &settings));
    }
}

fn picture(extension: &str, bytes: &[u8]) {
    drop(read_image(&format!("a.{extension}"), bytes, &limits()));
    drop(read_hdr_image(&format!("a.{extension}"), bytes, &limits()));
}

fn sound(bytes: &[u8]) {
    let mut mixer = Mixer::default();
    match Sound::read(bytes, limits().file_bytes) {
        Ok(Sound::Clip(clip)) => mixer.start_effect(0, Arc::new(clip), false),
        Ok(Sound::Tune(tune)) => mixer.play(tune, true),
        Ok(Sound::Sequences(all)) => all.iter().for_each(|sequence| {
            drop(sequence.to_midi());
            mixer.play(sequence.tune(), true);
        }),
        Err(_) => return,
    }
    mixer.fill(&mut [[0; 2]; 256]);
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for &(path, bytes) in files {
        zip.start_file(path, stored).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A 3MF package in which `bytes` are both the settings and, as their length picks, one slicer's profile.
fn slicer_project(bytes: &[u8]) -> Vec<u8> {
    let profile = ["Metadata/project_settings.config", "Metadata/Slic3r_PE.config"][bytes.len() % 2];
    let model = include_bytes!("../seeds/three_mf/a.model");
    zipped(&[("3D/3dmodel.model", model), ("Metadata/model_settings.config", bytes), (profile, bytes)])
}
