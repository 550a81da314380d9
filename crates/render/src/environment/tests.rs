//! Look-ups against sums over every pixel of the picture, in f64.

use std::f64::consts::{PI, TAU};

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{DVec3, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_raster::dispatch;
use rastrum_raster::simd::{InstructionSet, LANES};
use rastrum_scene::HdrImage;

use crate::environment::map::EnvironmentMap;
use crate::environment::prefilter::prefilter;
use crate::environment::studio::LAYOUT;
use crate::math::vector::Vec3x16;

const SUN: DVec3 = DVec3::new(0.48, 0.6, -0.64);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Light {
    irradiance: DVec3,
    radiance: DVec3,
}

#[simd]
fn look_up_lanes<S: Simd>(simd: S, map: &EnvironmentMap, lanes: [(Vec3, f32); LANES]) -> [Light; LANES] {
    let direction = Vec3x16::new([0, 1, 2].map(|axis| f32x16::from_fn(simd, |lane| lanes[lane].0[axis])));
    let irradiance = map.irradiance(direction);
    let radiance = map.radiance(simd, direction, f32x16::from_fn(simd, |lane| lanes[lane].1));
    let color = |colors: Vec3x16<S>, lane: usize| Vec3::new(colors.x[lane], colors.y[lane], colors.z[lane]).as_dvec3();
    std::array::from_fn(|lane| Light { irradiance: color(irradiance, lane), radiance: color(radiance, lane) })
}

fn look_up(map: &EnvironmentMap, direction: DVec3, roughness: f32) -> Light {
    let set = InstructionSet::available().next().unwrap();
    dispatch!(set, simd => look_up_lanes(simd, map, [(direction.as_vec3(), roughness); LANES]))[0]
}

/// The direction and the solid angle of each pixel of a picture that is twice as wide as it is high.
fn pixels(height: u32) -> impl Iterator<Item = (DVec3, f64)> {
    let step = PI / f64::from(height);
    (0..2 * height * height).map(move |index| {
        let longitude = (f64::from(index % (2 * height)) + 0.5) * step - PI;
        let latitude = PI / 2.0 - (f64::from(index / (2 * height)) + 0.5) * step;
        let direction = DVec3::new(longitude.cos() * latitude.cos(), latitude.sin(), longitude.sin() * latitude.cos());
        (direction, latitude.cos() * step * step)
    })
}

fn picture(height: u32, radiance: impl Fn(DVec3) -> DVec3) -> HdrImage {
    let pixels = pixels(height).map(|(direction, _)| radiance(direction).as_vec3().into()).collect();
    HdrImage { width: 2 * height, height, pixels }
}

fn map_of(image: &HdrImage) -> EnvironmentMap {
    EnvironmentMap::new(image, &ThreadPool::new(0))
}

/// A graded sky over brown ground, with a sun of one degree's radius that gives most of the light.
fn outdoors() -> HdrImage {
    picture(200, |direction| match direction {
        _ if direction.angle_between(SUN) < 1f64.to_radians() => DVec3::new(9000.0, 8000.0, 6000.0),
        _ if direction.y > 0.0 => DVec3::new(0.4, 0.6, 1.0) * (1.0 + 0.5 * direction.x),
        _ => DVec3::new(0.3, 0.2, 0.1),
    })
}

/// Directions spread evenly over the sphere, on a Fibonacci spiral.
fn directions(count: u32) -> impl Iterator<Item = DVec3> {
    (0..count).map(move |index| {
        let y = 1.0 - (2.0 * f64::from(index) + 1.0) / f64::from(count);
        let (z, x) = (f64::from(index) * TAU * 0.618_033_988_75).sin_cos();
        DVec3::new(x, 0.0, z) * (1.0 - y * y).sqrt() + DVec3::Y * y
    })
}

/// The mean of `image`, weighted by the cosine from `axis` and by GGX's distribution, which is flat at roughness 1.
fn integrate(image: &HdrImage, axis: DVec3, roughness: f64) -> DVec3 {
    let alpha_squared = roughness.powi(4);
    let mut sum = DVec3::ZERO;
    let mut total_weight = 0.0;
    for ((direction, solid_angle), &pixel) in pixels(image.height).zip(&image.pixels) {
        let n_dot_h = (axis + direction).normalize_or_zero().dot(axis);
        let distribution = alpha_squared / (PI * (n_dot_h * n_dot_h * (alpha_squared - 1.0) + 1.0).powi(2));
        let weight = distribution * axis.dot(direction).max(0.0) * solid_angle;
        sum += Vec3::from(pixel).as_dvec3() * weight;
        total_weight += weight;
    }
    sum / total_weight
}

/// The greatest difference of a channel, as a fraction of the brightest that is expected.
fn error(actual: DVec3, expected: DVec3) -> f64 {
    (actual - expected).abs().max_element() / expected.max_element()
}

#[test]
fn a_uniform_map_gives_its_own_radiance_in_any_units() {
    for (height, level) in [(1, 1.0), (37, 3e11), (3, 1e-6)] {
        let map = map_of(&picture(height, |_| DVec3::splat(level)));
        for (index, direction) in directions(200).enumerate() {
            let light = look_up(&map, direction, (index % 21) as f32 / 20.0);
            assert!(error(light.irradiance, DVec3::splat(level)) < 0.002, "{light:?} of {level}");
            assert!(error(light.radiance, DVec3::splat(level)) < 0.002, "{light:?} of {level}");
        }
    }
}

#[test]
fn a_black_map_gives_no_light() {
    let light = look_up(&map_of(&picture(2, |_| DVec3::ZERO)), SUN, 0.3);
    assert_eq!(light, Light { irradiance: DVec3::ZERO, radiance: DVec3::ZERO });
}

#[test]
fn a_mirror_shows_each_direction_where_the_picture_has_it() {
    let map = map_of(&picture(128, |direction| direction + 1.0));
    for direction in directions(500) {
        assert!(error(look_up(&map, direction * 7.0, 0.0).radiance, direction + 1.0) < 0.005, "{direction}");
    }
}

#[test]
fn a_mirror_resolves_stripes_of_two_degrees() {
    let stripe = |latitude: f64| (latitude / 2.0).floor().rem_euclid(2.0);
    let map = map_of(&picture(720, |direction| DVec3::splat(stripe(direction.y.asin().to_degrees()))));
    for latitude in (-79..80).step_by(2).map(f64::from) {
        let (y, radius) = latitude.to_radians().sin_cos();
        let seen = look_up(&map, DVec3::new(0.6 * radius, y, -0.8 * radius), 0.0).radiance.x;
        assert!((seen - stripe(latitude)).abs() < 0.05, "{seen} at {latitude}");
    }
}

#[test]
fn radiance_under_a_sun_is_the_ggx_integral() {
    let image = outdoors();
    let map = map_of(&image);
    // The narrowest lobe is hardly wider than its level's texels, which flatten the sun's peak by a fifth.
    for (roughness, tolerance) in [(0.125, 0.25), (0.25, 0.07), (0.5, 0.04), (0.7, 0.04), (1.0, 0.04)] {
        let error_at = |axis| error(look_up(&map, axis, roughness).radiance, integrate(&image, axis, roughness.into()));
        let errors: Vec<_> = directions(60).chain([SUN]).map(error_at).collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        let worst = errors.into_iter().fold(0.0, f64::max);
        assert!(mean < 0.01 && worst < tolerance, "{mean} and {worst} at roughness {roughness}");
    }
}

#[test]
fn irradiance_does_not_ring_behind_a_sun() {
    let image = outdoors();
    let map = map_of(&image);
    for normal in directions(60).chain([SUN, -SUN]) {
        let error = error(look_up(&map, normal, 1.0).irradiance, integrate(&image, normal, 1.0));
        assert!(error < 0.04, "{error} at {normal}");
    }
}

#[test]
fn radiance_has_no_seams() {
    let studio = EnvironmentMap::studio();
    for (index, direction) in directions(300).enumerate() {
        let roughness = (index % 11) as f32 / 10.0;
        for axis in DVec3::AXES {
            let on_fold = direction.reject_from(axis).normalize();
            let [before, after] = [-1e-6, 1e-6].map(|step| look_up(&studio, on_fold + axis * step, roughness).radiance);
            assert!(error(before, after) < 0.005, "{before} and {after} at {on_fold}");
        }
    }
}

#[test]
fn garbage_lanes_give_finite_light_and_leave_the_others_alone() {
    let studio = EnvironmentMap::studio();
    let garbage = [f32::NAN, 0.0, f32::INFINITY, -1e-42, f32::MIN];
    let mut lanes: [_; LANES] =
        std::array::from_fn(|lane| (Vec3::new(garbage[lane % 5], garbage[lane / 4], 0.0), garbage[lane / 3 % 5]));
    lanes[6] = (SUN.as_vec3(), 0.25);
    let all_sets: Vec<_> =
        InstructionSet::available().map(|set| dispatch!(set, simd => look_up_lanes(simd, &studio, lanes))).collect();
    for lights in &all_sets {
        assert!(lights.iter().all(|light| light.radiance.is_finite() && light.irradiance.is_finite()));
        assert_eq!(lights[6], look_up(&studio, SUN, 0.25));
    }
}

#[test]
fn threads_do_not_change_the_texels() {
    let [alone, shared] = [1, 3].map(|threads| prefilter(&outdoors(), LAYOUT, &ThreadPool::new(threads)));
    assert!(alone.radiance.texels == shared.radiance.texels);
    assert_eq!(alone.irradiance.harmonics, shared.irradiance.harmonics);
}

#[test]
fn only_clones_are_equal() {
    let image = picture(1, |_| DVec3::ONE);
    let map = map_of(&image);
    assert_eq!(map, map.clone());
    assert_ne!(map, map_of(&image));
    assert_eq!(EnvironmentMap::studio(), EnvironmentMap::studio());
    assert!(EnvironmentMap::studio().follows_camera() && !map.follows_camera());
}

#[test]
fn the_studio_shows_a_surface_that_faces_the_camera_in_its_own_colour() {
    let head_on = |roughness| look_up(&EnvironmentMap::studio(), DVec3::Z, roughness);
    let Light { irradiance, radiance } = head_on(1.0);
    assert!(irradiance.min_element() > 1.0 && irradiance.max_element() < 1.15, "{irradiance}");
    assert!(irradiance.max_element() - irradiance.min_element() < 0.03, "{irradiance}");
    // The widest lobe is the diffuse one, but for the panels that count for less as diffuse light.
    assert!(error(radiance, irradiance) < 0.12, "{radiance}");
    for roughness in [0.0, 0.25, 0.5] {
        let radiance = head_on(roughness).radiance;
        assert!(error(radiance, DVec3::ONE) < 0.15, "{radiance} at roughness {roughness}");
    }
}

#[test]
fn the_studio_tells_a_cubes_faces_apart_and_mirrors_none_as_black() {
    let to_view = glam::DMat3::from_rotation_x(20f64.to_radians()) * glam::DMat3::from_rotation_y(-35f64.to_radians());
    let [side, top, front] = DVec3::AXES.map(|axis| {
        let normal = to_view * axis;
        let mirrored = look_up(&EnvironmentMap::studio(), DVec3::NEG_Z.reflect(normal), 0.0).radiance;
        assert!(mirrored.min_element() > 0.3, "{mirrored}");
        look_up(&EnvironmentMap::studio(), normal, 1.0).irradiance.y
    });
    assert!(top > 1.2 * front && front > 1.2 * side, "{top}, {front} and {side}");
}
