//! Files that other programs wrote, which are not ours to ship.

use std::path::{Path, PathBuf};

use glam::DVec3;
use rastrum_formats::{Folder, Limits, read_file, read_palette, read_pcx};
use rastrum_scene::Palette;
use sha2::{Digest, Sha256};

use crate::*;

pub fn open(path: &Path) -> Result<Loaded, Error> {
    open_with(path, &ReadOptions::default())
}

pub fn open_with(path: &Path, options: &ReadOptions) -> Result<Loaded, Error> {
    let bytes = read_file(path, &options.limits).unwrap();
    read_model(&path.to_string_lossy(), &bytes, &Folder::new(path, options.limits), options)
}

pub fn corpus(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("RASTRUM_CORPUS").expect("RASTRUM_CORPUS is not set")).join(path)
}

/// The rows of one of the corpus's tables, without its heading.
pub fn table(path: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(corpus(path)).unwrap();
    let rows = text.lines().filter(|line| !line.starts_with('#')).skip(1);
    let rows: Vec<_> = rows.map(|line| line.split('\t').map(String::from).collect()).collect();
    assert!(!rows.is_empty());
    rows
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_pictures_and_palettes_have_their_recorded_colours() {
    let (limits, read) = (Limits::default(), |path: &str| std::fs::read(corpus("plg").join(path)).unwrap());
    let pictures: Vec<_> = table("plg/expected-media.tsv").into_iter().filter(|row| row[1] == "pcx").collect();
    assert_eq!(pictures.len(), 4);
    for row in pictures {
        let (image, _) = read_pcx(&row[0], &read(&row[0]), &limits).unwrap();
        let rgb: Vec<_> = image.pixels().iter().flat_map(|pixel| &pixel[..3]).copied().collect();
        assert_eq!(format!("width={} height={} rgb_sha256={}", image.width(), image.height(), sha256(&rgb)), row[2]);
    }
    let palette = |path| read_palette(path, &read(path), &limits).unwrap();
    assert_eq!(palette("blackart/STANDARD.PAL"), Palette::LAMOTHE);
    let six_bits = |palette: Palette| palette.0.map(|color| color.map(|channel| channel >> 2));
    assert_eq!(six_bits(palette("gurus/PALDATA2.PAL")), six_bits(Palette::LAMOTHE));
    assert_eq!(six_bits(palette("avril/SHADE32.PAL"))[..3], [[0; 3], [0; 3], [1; 3]]);
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_models_and_worlds_have_their_recorded_dialect_counts_and_box() {
    for row in table("plg/expected.tsv") {
        let Loaded { scene, dialect, warnings, .. } = open(&corpus("plg").join(&row[0])).unwrap();
        assert_sound(&scene);
        assert_eq!(dialect.unwrap().name(), row[1].trim_end_matches("-wld"), "{}", row[0]);
        assert!(warnings.len() <= 4 && warnings.iter().all(|warning| warning.contains("animation")), "{warnings:?}");

        let numbers: Vec<f64> = row[2..].iter().map(|field| field.parse().unwrap()).collect();
        let vertices = scene.meshes.iter().map(|mesh| mesh.positions.len()).sum();
        let objects = scene.nodes.iter().filter(|node| node.content.finest_mesh().is_some()).count();
        let counts = [objects, scene.meshes.len(), vertices, scene.polygon_count() as usize];
        assert_eq!(counts.map(|count| count as f64), numbers[..4], "{}", row[0]);

        let Bounds { min, max } = bounds(&scene);
        for (found, recorded) in [(min.with_z(-max.z), &numbers[4..]), (max.with_z(-min.z), &numbers[7..])] {
            // The table rounds a world's box to whole units.
            let tolerance = if scene.environment.is_world { 0.51 } else { 1e-3 };
            assert!(found.abs_diff_eq(DVec3::from_slice(recorded), tolerance), "{}: {found}", row[0]);
        }
    }
}

#[test]
#[ignore = "needs Debian's assimp-testmodels"]
fn assimps_obj_files_are_read_and_its_invalid_ones_refused() {
    let models = Path::new("/usr/share/assimp/models");
    let paths = models.join("OBJ").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "obj")) {
        assert_sound(&open(&path).unwrap().scene);
    }
    let Loaded { scene, warnings, .. } = open(&models.join("OBJ/spider.obj")).unwrap();
    assert_eq!(scene.triangle_count(), 1368);
    assert_eq!(warnings, [""; 0]);
    assert!(scene.materials.iter().all(|material| material.base_color_map().is_some()));
    // Of its two faults, an index of 0 is met before the count of vertices is known.
    assert_eq!(open(&models.join("invalid/malformed.obj")).unwrap_err().line(), Some(28));
}
