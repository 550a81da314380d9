//! Files that other programs wrote, which are not ours to ship.

use std::path::{Path, PathBuf};

use glam::DVec3;
use rastrum_formats::{Folder, read_file};

use crate::*;

fn open(path: &Path) -> Result<Loaded, Error> {
    let options = ReadOptions::default();
    let bytes = read_file(path, &options.limits).unwrap();
    read_model(&path.to_string_lossy(), &bytes, &Folder::new(path, options.limits), &options)
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_plg_files_have_their_recorded_dialect_counts_and_box() {
    let folder = PathBuf::from(std::env::var_os("RASTRUM_CORPUS").expect("RASTRUM_CORPUS is not set")).join("plg");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let models: Vec<_> = rows.filter(|row| !row[1].ends_with("-wld")).collect();
    assert!(!models.is_empty());
    for row in models {
        let Loaded { scene, dialect, objects, warnings, .. } = open(&folder.join(row[0])).unwrap();
        assert_sound(&scene);
        assert_eq!((dialect.unwrap().name(), warnings), (row[1], vec![]), "{}", row[0]);

        let numbers: Vec<f64> = row[2..].iter().map(|field| field.parse().unwrap()).collect();
        let vertices = scene.meshes.iter().map(|mesh| mesh.positions.len()).sum();
        let counts = [objects.len(), scene.meshes.len(), vertices, scene.polygon_count() as usize];
        assert_eq!(counts.map(|count| count as f64), numbers[..4], "{}", row[0]);

        let Bounds { min, max } = bounds(&scene);
        for (found, recorded) in [(min.with_z(-max.z), &numbers[4..]), (max.with_z(-min.z), &numbers[7..])] {
            assert!(found.abs_diff_eq(DVec3::from_slice(recorded), 1e-3), "{}: {found}", row[0]);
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
    assert_eq!((scene.triangle_count(), warnings), (1368, vec![]));
    assert!(scene.materials.iter().all(|material| material.texture.is_some()));
    assert_eq!(open(&models.join("invalid/malformed.obj")).unwrap_err().line(), Some(23));
}
