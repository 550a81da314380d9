//! Debian's `assimp-testmodels`: every file in one of our formats is drawn, and has the count and size that assimp finds.
//!
//! `assimp_exceptions.txt` lists the files for which that is not so, each with its reason.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::support::measures::Info;
use crate::support::outcome::Outcome;
use crate::support::test_dir::TestDir;

const MODELS: &str = "/usr/share/assimp/models";
const EXTENSIONS: &[&str] = &["3ds", "3mf", "dae", "fbx", "glb", "gltf", "obj", "off", "ply", "stl", "zae"];

/// How far a side of the box may be from assimp's, as a fraction of the longest.
const TOLERANCE: f64 = 0.01;

fn find_models(folder: &Path, models: &mut Vec<PathBuf>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if path.is_dir() {
            find_models(&path, models);
        } else if EXTENSIONS.contains(&extension.as_str()) {
            models.push(path);
        }
    }
}

/// What `assimp info` reports of a model that it has triangulated and moved into world space.
struct AssimpReport(String);

impl AssimpReport {
    /// `None` if assimp refuses the model.
    fn of(model: &Path) -> Option<Self> {
        // `assimp info` composes the transforms of nested nodes in the wrong order, so it gets a flattened copy.
        let dir = TestDir::new();
        let exported = dir.tool("assimp").arg("export").arg(model).args(["flat.assbin", "-ptv", "-tri"]).output();
        exported.expect("assimp is not installed").status.success().then_some(())?;
        let output = dir.tool("assimp").args(["info", "flat.assbin", "-r"]).output().unwrap();
        output.status.success().then(|| Self(String::from_utf8_lossy(&output.stdout).into_owned()))
    }

    fn line(&self, label: &str) -> &str {
        self.0.lines().find_map(|line| line.strip_prefix(label)).unwrap().trim()
    }

    fn numbers(&self, label: &str) -> Vec<f64> {
        self.line(label).split([' ', '(', ')']).filter_map(|word| word.parse().ok()).collect()
    }

    /// `None` if it has lines or points too, which assimp counts among its faces.
    fn triangles(&self) -> Option<u64> {
        (self.line("Primitive Types:") == "triangles").then(|| self.numbers("Faces:")[0] as u64)
    }

    /// The sides of its box, shortest first.
    fn extents(&self) -> Vec<f64> {
        let corners = self.numbers("Maximum point").into_iter().zip(self.numbers("Minimum point"));
        let mut extents: Vec<f64> = corners.map(|(max, min)| max - min).collect();
        extents.sort_by(f64::total_cmp);
        extents
    }
}

/// The word for how a model falls short, and the details.
fn fault_of(model: &Path) -> Option<(&'static str, String)> {
    let dir = TestDir::new();
    let outcome = Outcome::of(dir.command("render --size 64x64 --cull none -o a.png").arg(model));
    if outcome.status != Some(0) {
        assert_eq!(outcome.status, Some(1), "{}: {}", model.display(), outcome.stderr);
        return Some(("refused", outcome.stderr));
    }
    if outcome.stderr.contains("nothing was drawn") {
        return Some(("blank", outcome.stderr));
    }

    let theirs = AssimpReport::of(model)?;
    // assimp reports a model at rest.
    let ours = Info(Outcome::of(dir.command("info --json --animation none").arg(model)).json());
    if theirs.triangles().is_some_and(|count| count != ours.triangles()) {
        return Some(("count", format!("{} against {:?}", ours.triangles(), theirs.triangles())));
    }
    let extents = theirs.extents();
    let is_near = |(ours, theirs): (&f64, &f64)| (ours - theirs).abs() <= TOLERANCE * extents[2] + 1e-5;
    let agrees = ours.extents().iter().zip(&extents).all(is_near);
    (!agrees).then(|| ("size", format!("{:?} against {extents:?}", ours.extents())))
}

#[test]
#[ignore = "needs Debian's assimp-testmodels and assimp-utils"]
fn every_model_is_drawn_as_assimp_reads_it_unless_it_is_listed() {
    let mut exceptions = BTreeMap::new();
    for line in include_str!("assimp_exceptions.txt").lines().filter(|line| !line.starts_with('#') && !line.is_empty())
    {
        let (kind, path) = line.split_once(' ').unwrap();
        exceptions.insert(Path::new(MODELS).join(path), kind);
    }
    let mut models = Vec::new();
    find_models(Path::new(MODELS), &mut models);
    models.sort();
    assert!(models.len() > 150);

    let mut surprises = Vec::new();
    for model in models {
        match (fault_of(&model), exceptions.remove(&model)) {
            (None, None) => {}
            (Some((kind, _)), Some(expected)) if kind == expected => {}
            (Some((kind, details)), _) => surprises.push(format!("{kind} {}: {}", model.display(), details.trim())),
            (None, Some(_)) => surprises.push(format!("{} is no exception", model.display())),
        }
    }
    assert!(surprises.is_empty() && exceptions.is_empty(), "{}\n{exceptions:?}", surprises.join("\n"));
}
