//! A flight along a misty river.
//!
//! It shows fog, vertex colours, a light map over a tiled texture, blended water and glass, and cut-out trees.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};
use libm::{atan2f, sinf};
use rastrum::{Alpha, Animation, Look, Map, Result, Scene, Shape, Wrap};

use super::kit::geometry::Geometry;
use super::kit::math::{circle, noise, random, smoothstep};
use super::kit::motion::{Flight, Loop, astride};
use super::kit::nodes::{add_camera, place};
use super::kit::paint::{WHITE, grey_texture, paint, texture};

const LAP: Loop = Loop { seconds: 36.0 };
/// The side of the square of land.
const LAND_SIZE: f32 = 280.0;
const TOWARDS_SUN: Vec3 = Vec3::new(0.62, 0.55, 0.56);

pub fn scene() -> Result<Scene> {
    let mut scene = Scene::new();
    scene.set_look(Look::Voodoo);
    scene.set_duration(LAP.seconds)?;
    scene.set_world(true);
    scene.set_fog(125.0, [186, 206, 240])?;
    scene.set_ambient(0.72)?;

    place(&mut scene, "land", &land()?, Vec3::ZERO)?;
    place(&mut scene, "forest", &forest()?, Vec3::ZERO)?;
    add_water(&mut scene)?;
    add_rings(&mut scene)?;

    let camera = add_camera(&mut scene, 60.0)?;
    let flight = Flight {
        position: route,
        target: |phase| route(phase + 0.2) - Vec3::Y * 1.4,
        roll: Some(|phase| 0.04 + 0.16 * sinf(3.0 * phase + 0.4)),
    };
    flight.steer(&mut scene, camera, LAP)?;
    Ok(scene)
}

/// The middle of the river, which is a loop with three bends. The water is at height 0.
fn river(phase: f32) -> Vec3 {
    circle(phase) * (72.0 + 13.0 * sinf(3.0 * phase))
}

/// Where the camera is.
fn route(phase: f32) -> Vec3 {
    river(phase) + Vec3::Y * (5.5 + 2.2 * sinf(4.0 * phase))
}

/// The point of the ground at `uv` on the land: the river's bed, then its banks, then hills.
fn ground(uv: Vec2) -> Vec3 {
    const RIVER_DEPTH: f32 = 2.6;
    let on_map = (uv - 0.5) * LAND_SIZE;
    let from_river = (on_map.length() - river(atan2f(on_map.x, on_map.y)).length()).abs();
    let relief = noise(uv, 12);
    let bank = smoothstep(1.0, 13.0, from_river + 10.0 * relief - 5.0) * 4.0;
    let hills = smoothstep(9.0, 38.0, from_river) * 46.0 * relief * relief;
    Vec3::new(on_map.x, bank + hills - RIVER_DEPTH, on_map.y)
}

/// The ground has a colour for its height at each vertex, a fine grain that is tiled, and one light map over it all.
fn land() -> Result<Shape> {
    let grain = grey_texture(128, |uv| 0.45 + 0.5 * noise(uv, 4) + 0.35 * noise(uv, 16))?;
    let light_map = grey_texture(128, sunlight)?;
    let earth = paint(WHITE).specular([0; 3], 0.0).texture(&grain.tiled([36.0; 2])).map(Map::Occlusion, &light_map);

    let land = Geometry::surface(112, 112, ground).painted(&earth);
    let colors = land.positions().iter().map(|position| ground_color(position.y));
    Shape::new(land.to_mesh().vertex_colors(colors))
}

fn ground_color(height: f32) -> [u8; 4] {
    const SAND: Vec3 = Vec3::new(1.0, 0.9, 0.62);
    const GRASS: Vec3 = Vec3::new(0.42, 0.78, 0.26);
    const ROCK: Vec3 = Vec3::new(0.86, 0.6, 0.42);
    const SNOW: Vec3 = Vec3::ONE;

    let color = SAND
        .lerp(GRASS, smoothstep(0.9, 1.8, height))
        .lerp(ROCK, smoothstep(5.0, 11.0, height))
        .lerp(SNOW, smoothstep(16.0, 20.0, height));
    (color.extend(1.0) * 255.0).round().to_array().map(|channel| channel as u8)
}

/// The light on the ground at `uv`, with soft shadows that are found by marching a ray towards the sun.
fn sunlight(uv: Vec2) -> f32 {
    const SLOPE_STEP: f32 = 1.0 / 256.0;
    const RAY_STEP: f32 = 4.0;

    let here = ground(uv);
    let southwards = ground(uv + Vec2::Y * SLOPE_STEP) - here;
    let eastwards = ground(uv + Vec2::X * SLOPE_STEP) - here;
    let normal = southwards.cross(eastwards).normalize();

    // The ray's least height above the ground, for each step that it has gone. It is negative behind a hill.
    let mut clearance = f32::MAX;
    for step in 1..8 {
        let on_ray = here + TOWARDS_SUN * step as f32 * RAY_STEP;
        let below = ground(on_ray.xz() / LAND_SIZE + 0.5);
        clearance = clearance.min((on_ray.y - below.y) / step as f32);
    }
    0.42 + 0.58 * smoothstep(-0.1, 0.65, normal.dot(TOWARDS_SUN)) * smoothstep(-0.3, 0.9, clearance)
}

/// Trees wherever a seed falls on grass. Each is two crossed pictures, cut out by their alpha.
fn forest() -> Result<Shape> {
    const SEEDS: i32 = 2600;
    let picture = texture(64, fir)?.wrap(Wrap::Clamp, Wrap::Clamp);
    let cut_out = paint(WHITE).texture(&picture).alpha(Alpha::Mask(0.5)).double_sided(true).unlit(true);

    let mut forest = Geometry::default();
    for seed in 0..SEEDS {
        let root = ground(Vec2::new(random(seed, 5), random(seed, 6)));
        if !(1.3..5.0).contains(&root.y) {
            continue;
        }
        for across in [Vec3::X, Vec3::Z] {
            let corner = |uv: Vec2| root + across * (uv.x - 0.5) * 3.4 + Vec3::Y * (5.0 - 5.4 * uv.y);
            forest.append(Geometry::surface(1, 1, corner));
        }
    }
    forest.painted(&cut_out).to_shape()
}

/// Tiers of boughs on a trunk, lit from the right. Around them it is transparent.
fn fir(uv: Vec2) -> Vec4 {
    const NEEDLES: Vec3 = Vec3::new(0.13, 0.5, 0.22);
    const BARK: Vec3 = Vec3::new(0.36, 0.24, 0.12);
    const LOWEST_BOUGH: f32 = 0.86;

    let from_trunk = uv.x - 0.5;
    if uv.y >= LOWEST_BOUGH {
        return BARK.extend(f32::from(from_trunk.abs() < 0.05));
    }
    let down_tier = (uv.y * 4.6).fract();
    let reach = (0.06 + 0.26 * down_tier * uv.y + 0.2 * uv.y) * smoothstep(0.0, 0.12, uv.y);
    let light = 0.55 + 0.8 * noise(uv, 10) + from_trunk;
    (NEEDLES * light).extend(f32::from(from_trunk.abs() < reach))
}

/// One clear sheet through all the land, which circles a little so that its ripples drift.
fn add_water(scene: &mut Scene) -> Result<()> {
    const WATER: Vec4 = Vec4::new(0.08, 0.42, 0.72, 0.62);
    const FOAM: Vec4 = Vec4::new(0.75, 0.95, 1.0, 0.85);

    let ripples = texture(128, |uv| WATER.lerp(FOAM, smoothstep(0.06, 0.0, (noise(uv, 5) - 0.5).abs()) * 0.6))?;
    let material = paint(WHITE).texture(&ripples.tiled([20.0; 2])).alpha(Alpha::Blend).unlit(true);
    let sheet = Geometry::surface(40, 40, |uv| Vec3::new(uv.x - 0.5, 0.0, uv.y - 0.5) * LAND_SIZE * 0.8);

    let water = place(scene, "water", &sheet.painted(&material).to_shape()?, Vec3::ZERO)?;
    // It must be blended before the rings, even when its centre is nearer than they are.
    scene.set_behind(water, true)?;
    scene.animate(water, &Animation::new().position(LAP.faster(6).path(|phase| circle(phase) * 1.2)))
}

/// Glass hoops along the route: one shape, recoloured.
fn add_rings(scene: &mut Scene) -> Result<()> {
    const RINGS: usize = 12;
    const RUBY: [u8; 4] = [255, 64, 77, 158];
    const AMBER: [u8; 4] = [255, 204, 38, 158];
    const AMETHYST: [u8; 4] = [191, 89, 255, 158];

    let glass = paint(WHITE).specular(WHITE, 30.0);
    let hoop = Geometry::torus(32, 12, 2.9, 0.55).painted(&glass).to_shape()?;
    for index in 0..RINGS {
        let phase = TAU * (index as f32 + 0.45) / RINGS as f32;
        let ring = scene.add_shape(&hoop, astride(route, phase))?;
        scene.set_name(ring, "ring")?;
        scene.set_color(ring, [RUBY, AMBER, AMETHYST][index % 3])?;
    }
    Ok(())
}
