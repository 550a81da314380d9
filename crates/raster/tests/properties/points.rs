//! The culling of clouds, against a depth buffer that takes one sample of one point at a time.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use rastrum_pool::ThreadPool;
use rastrum_raster::Viewport;
use rastrum_raster::bin::{CLUSTER_VERTICES, ScreenCluster};
use rastrum_raster::points::{PointCuller, PointPass};
use rastrum_raster::simd::{InstructionSet, LANES};

const WIDTH: i32 = 150;
const HEIGHT: i32 = 70;
/// In subpixels from a pixel's top left corner: its centre, and then the samples of MSAA.
const SAMPLES: [[i32; 2]; 5] = [[128, 128], [96, 32], [224, 96], [32, 160], [160, 224]];

/// Its x and y are in subpixels.
#[derive(Clone, Copy)]
struct Point {
    x: i32,
    y: i32,
    depth: f32,
}

/// Points in and around the picture. Many have a side exactly on a sample, and many have equal depths.
fn cloud(count: usize) -> Vec<Point> {
    let mut state = 1_u64;
    let mut below = |limit: i32| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as i32 % limit
    };
    let point = |_| Point {
        x: (below((WIDTH + 16) * 16) - 128) * 16 + below(2),
        y: (below((HEIGHT + 16) * 16) - 128) * 16 - below(2),
        depth: (below(400) - 390) as f32,
    };
    (0..count).map(point).collect()
}

fn cull(points: &[Point], pass: PointPass<'_>) -> Vec<u32> {
    let project = |range: Range<usize>, clusters: &mut [ScreenCluster]| {
        for (points, cluster) in points[range].chunks(CLUSTER_VERTICES).zip(clusters) {
            for (chunk, points) in points.chunks(LANES).enumerate() {
                let point = |lane: usize| points[lane % points.len()];
                dispatch!(Level::baseline(), simd => {
                    let x = f32x16::from_fn(simd, |lane| point(lane).x as f32 / 256.0);
                    let y = f32x16::from_fn(simd, |lane| point(lane).y as f32 / 256.0);
                    cluster.set_positions(chunk, x, y, f32x16::from_fn(simd, |lane| point(lane).depth));
                });
            }
        }
    };
    let mut visible = Vec::new();
    PointCuller::default().cull(pass, points.len(), &project, &mut visible);
    visible
}

/// The index of the nearest point at each sample, when the points are drawn in this `order`.
fn winners(points: &[Point], order: &[u32], pass: PointPass<'_>) -> Vec<Option<u32>> {
    let samples = if pass.viewport.multisample { &SAMPLES[..] } else { &SAMPLES[..1] };
    let radius = (pass.width * 128.0) as i32;
    let mut winners: Vec<Option<u32>> = vec![None; (WIDTH * HEIGHT) as usize * samples.len()];
    for &index in order {
        let Point { x, y, depth } = points[index as usize];
        let pixels =
            |centre: i32, side: i32| ((centre - radius) / 256).max(0)..=((centre + radius) / 256).min(side - 1);
        let covers = |centre: i32, sample: i32| (centre - radius..centre + radius).contains(&sample);
        for row in pixels(y, HEIGHT) {
            for column in pixels(x, WIDTH) {
                let in_pixel = &mut winners[(row * WIDTH + column) as usize * samples.len()..];
                for (winner, [sample_x, sample_y]) in in_pixel.iter_mut().zip(samples) {
                    let is_covered = covers(x, column * 256 + sample_x) && covers(y, row * 256 + sample_y);
                    if is_covered && winner.is_none_or(|nearest| depth > points[nearest as usize].depth) {
                        *winner = Some(index);
                    }
                }
            }
        }
    }
    winners
}

fn check(count: usize, width: f32, multisample: bool) {
    let points = cloud(count);
    let viewport = Viewport { width: WIDTH as u32, height: HEIGHT as u32, multisample };
    let instructions = InstructionSet::available().next().unwrap();
    let pass = PointPass { pool: &ThreadPool::new(1), instructions, viewport, width, occludes: true };
    let visible = cull(&points, pass);
    let in_picture = cull(&points, PointPass { occludes: false, ..pass });
    assert!(visible.len() < in_picture.len() / 2, "{} of {} are kept", visible.len(), in_picture.len());

    // Culling chooses the order, which settles ties. What it leaves out is drawn too, and must win nothing.
    let everything: Vec<u32> = in_picture.into_iter().chain(0..count as u32).collect();
    assert!(winners(&points, &visible, pass) == winners(&points, &everything, pass));

    for (instructions, threads) in InstructionSet::available().zip([7, 2, 3, 1, 2]) {
        assert!(cull(&points, PointPass { pool: &ThreadPool::new(threads), instructions, ..pass }) == visible);
    }
}

#[test]
fn the_points_that_are_kept_win_every_sample() {
    for width in [1.0, 2.0, 2.7, 4.0, 7.1] {
        for multisample in [false, true] {
            check(100_003, width, multisample);
        }
    }
}

#[test]
fn a_cloud_of_several_waves_loses_no_visible_point() {
    check(2_200_001, 2.0, false);
}
