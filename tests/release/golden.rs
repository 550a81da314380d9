//! Golden images: each line of `golden/cases.txt` draws exactly its picture, at every SIMD level and thread count.
//!
//! When a change to a picture is meant, or a line is new, run `RASTRUM_RENEW=NAME,NAME cargo test --test release golden`,
//! look at the new pictures, and commit them with the reason.

use std::fs;

use rastrum::Simd;

use crate::{pictures, program};

const SIMD_LEVELS: [Simd; 5] = [Simd::Scalar, Simd::Sse4, Simd::Avx2, Simd::Avx512, Simd::Neon];
const THREAD_COUNTS: [usize; 2] = [1, 3];

fn should_renew(name: &str) -> bool {
    std::env::var("RASTRUM_RENEW").is_ok_and(|names| names.split(',').any(|listed| listed == name))
}

/// This processor's, unless `RASTRUM_SIMD` lists those of an emulated one that runs `RASTRUM_PROGRAM`.
fn simd_levels() -> Vec<String> {
    match std::env::var("RASTRUM_SIMD") {
        Ok(names) => names.split(',').map(str::to_owned).collect(),
        Err(_) => SIMD_LEVELS.iter().filter(|simd| simd.is_available()).map(|simd| simd.name().to_owned()).collect(),
    }
}

/// Draws one case in every configuration, and stops at the first that differs.
fn check(name: &str, arguments: &str) -> Result<(), String> {
    let golden = format!("golden/{name}.png");
    let draw = |flags: &str| program::written_by(&format!("render --size 128x96 {arguments} {flags}"), "png");
    if should_renew(name) {
        fs::write(program::path(&golden), draw("")).unwrap();
    }
    for simd in simd_levels() {
        for threads in THREAD_COUNTS {
            let flags = format!("--simd {simd} --threads {threads}");
            pictures::compare(&golden, &draw(&flags)).map_err(|error| format!("{error} (with {flags})"))?;
        }
    }
    Ok(())
}

#[test]
fn every_case_draws_its_golden_image() {
    let mut failures = Vec::new();
    let mut cases = 0;
    for line in program::entries(include_str!("golden/cases.txt")) {
        let (name, arguments) = line.split_once(' ').unwrap();
        failures.extend(check(name, arguments).err());
        cases += 1;
    }
    assert!(
        failures.is_empty(),
        "{}\nIf that is meant, run this test with RASTRUM_RENEW=NAME,NAME and look at the new pictures.",
        failures.join("\n")
    );

    let files = program::path("golden").read_dir().unwrap();
    let images = files.filter(|file| file.as_ref().unwrap().path().extension() == Some("png".as_ref()));
    assert_eq!(images.count(), cases, "a golden image has no line in cases.txt");
}
