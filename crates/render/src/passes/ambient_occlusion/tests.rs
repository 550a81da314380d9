//! The kernels on depth buffers that are written by formula.

use rastrum_raster::{BLOCK, dispatch};

use super::*;

/// Neither side is a whole number of runs or blocks.
const VIEWPORT: Viewport = Viewport { width: 203, height: 162, multisample: true };
const WIDTH: usize = VIEWPORT.width as usize;
const FOCAL_LENGTH: f32 = 500.0;
const RADIUS: f32 = 40.0;
/// The pixel from which the formulas measure x and y.
const MIDDLE: [usize; 2] = [100, 80];

/// A surface's height in pixels at an x and a y, where there is one.
type Relief<'a> = &'a dyn Fn(f32, f32) -> Option<f32>;

#[derive(PartialEq)]
struct Visibility(Vec<f32>);

impl Visibility {
    fn of(relief: Relief, scale: Scale, workers: Workers) -> Self {
        let mut pass = OcclusionPass::default();
        pass.pixels.resize(WIDTH, VIEWPORT.height as usize);
        let level_depth = if scale.is_orthographic { -1.0 } else { 1.0 };
        for (index, depth) in pass.pixels.values_mut().iter_mut().enumerate() {
            let x = (index % WIDTH) as f32 - MIDDLE[0] as f32;
            let y = (index / WIDTH) as f32 - MIDDLE[1] as f32;
            *depth = relief(x, y).map_or(NO_SURFACE, |height| level_depth + height / FOCAL_LENGTH);
        }
        let mut map = OcclusionMap::default();
        pass.occlude(workers, VIEWPORT, scale, RADIUS, &mut map);

        let at_pixel = |index: usize| {
            let x = index % WIDTH;
            let y = index / WIDTH;
            let origin = [x - x % BLOCK, y - y % BLOCK];
            dispatch!(workers.instructions, simd => map.at_block(simd, origin)[y % BLOCK * BLOCK + x % BLOCK])
        };
        Self((0..WIDTH * VIEWPORT.height as usize).map(at_pixel).collect())
    }

    /// At every resolution, under both projections.
    fn at_each_scale(relief: Relief) -> Vec<Self> {
        let workers = Workers { pool: &ThreadPool::new(1), instructions: InstructionSet::available().next().unwrap() };
        let mut results = Vec::new();
        for step in [1, 2, 4] {
            for is_orthographic in [false, true] {
                results.push(Self::of(relief, Scale { step, focal_length: FOCAL_LENGTH, is_orthographic }, workers));
            }
        }
        results
    }

    fn at(&self, x: isize, y: isize) -> f32 {
        self.0[MIDDLE[1].strict_add_signed(y) * WIDTH + MIDDLE[0].strict_add_signed(x)]
    }

    fn least(&self) -> f32 {
        self.0.iter().copied().fold(1.0, f32::min)
    }
}

fn assert_open(name: &str, relief: Relief) {
    for visibility in Visibility::at_each_scale(relief) {
        assert_eq!(visibility.least(), 1.0, "{name}");
    }
}

/// Two walls at a right angle, which meet along x = 0.
fn inside_corner(x: f32, _: f32) -> Option<f32> {
    Some(x.abs())
}

#[test]
fn a_plane_is_open_at_any_slant() {
    for [slope_x, slope_y] in [[0.0, 0.0], [0.3, -0.1], [-1.0, 2.0], [0.0, -5.0], [30.0, 7.0]] {
        assert_open("a plane", &|x, y| Some(slope_x * x + slope_y * y).filter(|&height| height > -400.0));
    }
}

#[test]
fn convex_shapes_are_open() {
    assert_open("a ball", &|x, y| Some((60.0 * 60.0 - x * x - y * y).sqrt()).filter(|height| height.is_finite()));
    assert_open("a roof", &|x, y| Some(-(x + 0.3 * y).abs()));
    assert_open("a wire", &|x, _| (x == 0.0).then_some(0.0));
}

#[test]
fn a_silhouette_casts_no_halo_on_what_is_far_behind_it() {
    assert_open("a disc before a wall", &|x, y| Some(if x.hypot(y) < 30.0 { 1.8 * RADIUS } else { 0.0 }));
}

#[test]
fn an_inside_corner_hides_about_half_of_the_sky_and_less_with_distance() {
    for visibility in Visibility::at_each_scale(&inside_corner) {
        // A wall that stands on a floor hides exactly half of the sky at its foot.
        let at_foot = visibility.at(2, 0);
        assert!((0.35..0.7).contains(&at_foot), "{at_foot}");
        for side in [-1, 1] {
            let profile = [4, 10, 16, 22].map(|x| visibility.at(side * x, 0));
            assert!(profile.is_sorted_by(|nearer, farther| nearer < farther), "{profile:?}");
            // The other wall is 34 x 1.41 = 48 pixels away, which leaves room for the filters beyond the radius.
            assert_eq!(visibility.at(side * 34, 0), 1.0);
        }
    }
}

#[test]
fn the_patterns_of_the_rows_leave_no_stripes() {
    for visibility in Visibility::at_each_scale(&inside_corner) {
        for y in 1..16 {
            assert!((visibility.at(10, y) - visibility.at(10, 0)).abs() < 1.5 / 255.0);
        }
    }
}

#[test]
fn a_surface_lends_its_occlusion_to_one_pixel_beyond_its_silhouette() {
    for visibility in Visibility::at_each_scale(&|x, y| inside_corner(x, y).filter(|_| y <= 0.0)) {
        assert!(visibility.at(4, 0) < 0.9);
        assert!((visibility.at(4, 1) - visibility.at(4, 0)).abs() < 0.03);
        assert_eq!(visibility.at(4, 2), 1.0);
    }
}

#[test]
fn every_instruction_set_and_thread_count_gives_the_same_map() {
    let dimples = |x: f32, y: f32| (x.hypot(y) < 90.0).then(|| 9.0 * (x / 7.0).sin() * (y / 5.0).cos());
    for step in [1, 2, 4] {
        let scale = Scale { step, focal_length: FOCAL_LENGTH, is_orthographic: false };
        let mut maps = InstructionSet::available().zip(1..).map(|(instructions, threads)| {
            Visibility::of(&dimples, scale, Workers { pool: &ThreadPool::new(threads), instructions })
        });
        let first = maps.next().unwrap();
        assert!(first.least() < 0.8);
        assert!(maps.all(|map| map == first));
    }
}
