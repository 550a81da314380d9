//! The same bytes with every instruction set and number of threads.

use rastrum::Simd;

use crate::support::test_dir::TestDir;

fn assert_same_everywhere(flags: &str) {
    let dir = TestDir::new();
    let file = |simd: Simd, threads: u32| {
        let processor = format!("--simd {} --threads {threads}", simd.name());
        dir.run(&format!("render demo:rastrum --size 413x307 {flags} {processor} -o -")).quiet_success().to_vec()
    };
    let reference = file(Simd::Scalar, 1);
    let levels = [Simd::Avx512, Simd::Avx2, Simd::Sse4, Simd::Neon, Simd::Scalar];
    for simd in levels.into_iter().filter(|simd| simd.is_available()) {
        for threads in [1, 2, 7] {
            assert!(file(simd, threads) == reference, "{} on {threads} threads", simd.name());
        }
    }
}

#[test]
fn the_default_picture() {
    assert_same_everywhere("");
}

#[test]
fn a_clipped_close_up() {
    assert_same_everywhere(
        "--eye 1,2,5 --target 2,1,-3 --fov 80 --near 2 --shading gouraud --filter bilinear --aa off",
    );
}

#[test]
fn wire_on_a_transparent_background() {
    assert_same_everywhere("--shading wire --background transparent");
}

#[test]
fn every_other_look() {
    for look in &rastrum::Look::ALL[1..] {
        assert_same_everywhere(&format!("--look {} --eye 1,5,9 --fov 70", look.name()));
    }
}
