//! Golden images: each line of `golden/cases.txt` draws exactly its picture, at every SIMD level and thread count.
//!
//! When a change to a picture is meant, or a line is new, run `RASTRUM_RENEW=NAME,NAME cargo test --test release golden`,
//! look at the new pictures, and commit them with the reason.

use std::fs;

use rastrum::Simd;
use rastrum_pool::ThreadPool;

use crate::{pictures, program};

const SIMD_LEVELS: [Simd; 5] = [Simd::Scalar, Simd::Sse4, Simd::Avx2, Simd::Avx512, Simd::Neon];
const THREAD_COUNTS: [usize; 2] = [1, 3];

fn should_renew(name: &str) -> bool {
    std::env::var("RASTRUM_RENEW").is_ok_and(|names| names.split(',').any(|listed| listed == name))
}

/// The flags for each of this processor's SIMD levels with each number of threads. If `RASTRUM_SIMD` names the level of
/// an emulator that runs `RASTRUM_PROGRAM`, there is only that, since emulation is slow.
fn configurations() -> Vec<String> {
    let flags = |simd: &str, threads: usize| format!("--simd {simd} --threads {threads}");
    if let Ok(simd) = std::env::var("RASTRUM_SIMD") {
        return vec![flags(&simd, THREAD_COUNTS[1])];
    }
    let levels = SIMD_LEVELS.iter().filter(|simd| simd.is_available());
    levels.flat_map(|simd| THREAD_COUNTS.map(|threads| flags(simd.name(), threads))).collect()
}

/// Draws one case in every configuration, and stops at the first that differs.
fn check(name: &str, arguments: &str) -> Result<(), String> {
    let golden = format!("golden/{name}.png");
    let draw = |flags: &str| program::written_by(&format!("render --size 128x96 {arguments} {flags}"), "png");
    if should_renew(name) {
        fs::write(program::path(&golden), draw("")).unwrap();
    }
    for flags in configurations() {
        pictures::compare(&golden, &draw(&flags)).map_err(|error| format!("{error} (with {flags})"))?;
    }
    Ok(())
}

#[test]
fn every_case_draws_its_golden_image() {
    let lines = program::entries(include_str!("golden/cases.txt"));
    let cases: Vec<_> = lines.map(|line| line.split_once(' ').unwrap()).collect();
    let outcomes = ThreadPool::new(2).map(&cases, |&(name, arguments)| check(name, arguments));
    let failures: Vec<_> = outcomes.into_iter().filter_map(Result::err).collect();
    assert!(
        failures.is_empty(),
        "{}\nIf that is meant, run this test with RASTRUM_RENEW=NAME,NAME and look at the new pictures.",
        failures.join("\n")
    );

    let files = program::path("golden").read_dir().unwrap();
    let images = files.filter(|file| file.as_ref().unwrap().path().extension() == Some("png".as_ref()));
    assert_eq!(images.count(), cases.len(), "a golden image has no line in cases.txt");
}
