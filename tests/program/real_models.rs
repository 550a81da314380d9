//! Other people's models, which are not in the repository: `cargo test --workspace -- --ignored`.

use std::fs;
use std::path::Path;

use crate::support::corpus::corpus;
use crate::support::outcome::Outcome;
use crate::support::pictures::{count_drawn, decode};
use crate::support::test_dir::TestDir;

const SIDE: usize = 128;

/// The fraction of the default view that the model covers. Backs count, as one real model is a lid seen only from below.
fn coverage(model: &Path) -> f64 {
    let dir = TestDir::new();
    let mut command = dir.command(&format!("render --size {SIDE}x{SIDE} --background transparent --cull none -o -"));
    count_drawn(&decode(Outcome::of(command.arg(model)).success())) as f64 / (SIDE * SIDE) as f64
}

#[test]
#[ignore = "needs Debian's glmark2-data and assimp-testmodels"]
fn everyday_models_fill_the_default_picture() {
    for (model, least) in [("glmark2/models/bunny.obj", 0.25), ("assimp/models/OBJ/spider.obj", 0.08)] {
        let coverage = coverage(&Path::new("/usr/share").join(model));
        assert!((least..0.8).contains(&coverage), "{model}: {coverage}");
    }
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn every_plg_model_is_drawn() {
    let folder = corpus("plg");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let files = table.lines().filter_map(|row| row.split('\t').next());
    let models: Vec<_> = files.filter(|file| file.to_lowercase().ends_with(".plg")).collect();
    assert!(!models.is_empty());
    let blank: Vec<_> = models.into_iter().filter(|model| coverage(&folder.join(model)) == 0.0).collect();
    assert!(blank.is_empty(), "{blank:?}");
}
