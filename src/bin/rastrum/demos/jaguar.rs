//! A planet with its moons, which go through the Jaguar's five renderers.
//!
//! It shows textures that are given by a formula, a backdrop, and nodes that travel and turn at once.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};
use libm::sinf;
use rastrum::{Animation, Look, Picture, Result, Scene, jaguar};

use super::kit::geometry::{Geometry, ring};
use super::kit::lettering::Lettering;
use super::kit::math::{circle, noise, random, smoothstep};
use super::kit::motion::{Flight, Loop};
use super::kit::nodes::{add_camera, add_sun, place};
use super::kit::paint::textured;

const SECONDS_PER_METHOD: f64 = 3.0;
/// Twice through the five methods.
const LAP: Loop = Loop { seconds: 10.0 * SECONDS_PER_METHOD };

struct Moon {
    name: &'static str,
    geometry: Geometry,
    /// The phase of its orbit at which it starts.
    start: f32,
    spin_axis: Vec3,
}

pub fn scene() -> Result<Scene> {
    let mut scene = Scene::new();
    scene.set_look(Look::Jaguar);
    scene.set_duration(LAP.seconds)?;
    scene.set_backdrop(Some(&space()?));
    jaguar::cycle_methods(&mut scene, SECONDS_PER_METHOD)?;

    let globe = Geometry::ball(24, 78.0).painted(&textured(256, continents)?);
    let planet = place(&mut scene, "planet", &globe.to_shape()?, Vec3::ZERO)?;
    scene.animate(planet, &Animation::new().rotation(LAP.faster(3).spin(Vec3::new(0.2, 1.0, 0.0))))?;

    for Moon { name, geometry, start, spin_axis } in moons()? {
        let orbit = LAP.faster(2).path(|phase| circle(phase + start) * 160.0 + Vec3::Y * 40.0 * sinf(phase + start));
        let spin = LAP.faster(6).turn(spin_axis, |phase| phase + 0.5);
        let moon = place(&mut scene, name, &geometry.to_shape()?, Vec3::ZERO)?;
        scene.animate(moon, &Animation::new().position(orbit).rotation(spin))?;
    }

    add_sun(&mut scene, Vec3::new(-200.0, 220.0, 320.0), 0.8)?;
    scene.set_ambient(0.12)?;

    let camera = add_camera(&mut scene, 38.0)?;
    let hover = Flight { position: |_| Vec3::new(0.0, 130.0, 470.0), target: |_| Vec3::Y * -8.0, roll: None };
    hover.steer(&mut scene, camera, LAP)?;
    Ok(scene)
}

fn moons() -> Result<[Moon; 3]> {
    let stencil = Lettering::new("64")?;
    let rocket_profile = [
        ring(0.0, 58.0),
        ring(13.0, 40.0),
        ring(20.0, 16.0),
        ring(21.0, -8.0),
        ring(15.0, -34.0),
        ring(24.0, -52.0),
        ring(0.0, -44.0),
    ];
    Ok([
        Moon {
            name: "crate",
            geometry: Geometry::block(Vec3::splat(56.0), Vec3::ZERO, 3)
                .painted(&textured(64, |uv| planks(uv, &stencil))?),
            start: 0.75,
            spin_axis: Vec3::new(1.0, 0.7, 0.2),
        },
        Moon {
            name: "ring",
            geometry: Geometry::torus(20, 10, 34.0, 15.0).painted(&textured(128, fur)?),
            start: 0.75 + TAU / 3.0,
            spin_axis: Vec3::new(1.0, 0.3, 0.0),
        },
        Moon {
            name: "rocket",
            geometry: Geometry::lathe(12, &rocket_profile).painted(&textured(64, hull)?),
            start: 1.0 - TAU / 3.0,
            spin_axis: Vec3::new(0.2, 0.8, 1.0),
        },
    ])
}

/// A map of seas, land and polar ice.
fn continents(uv: Vec2) -> Vec3 {
    const SEA_LEVEL: f32 = 0.52;
    const DEEPS: Vec3 = Vec3::new(0.05, 0.2, 0.7);
    const SHALLOWS: Vec3 = Vec3::new(0.1, 0.6, 0.9);
    const GRASS: Vec3 = Vec3::new(0.2, 0.7, 0.2);
    const DESERT: Vec3 = Vec3::new(0.85, 0.7, 0.35);
    const ICE: Vec3 = Vec3::ONE;

    let height = noise(uv, 5);
    let surface = if height < SEA_LEVEL {
        DEEPS.lerp(SHALLOWS, smoothstep(0.38, SEA_LEVEL, height))
    } else {
        GRASS.lerp(DESERT, smoothstep(0.55, 0.7, height))
    };
    let from_equator = (uv.y - 0.5).abs() + 0.1 * noise(uv, 9) - 0.05;
    surface.lerp(ICE, smoothstep(0.36, 0.42, from_equator))
}

/// A side of a crate: five planks in a frame, with `stencil` sprayed on.
fn planks(uv: Vec2, stencil: &Lettering) -> Vec3 {
    const INK: Vec3 = Vec3::new(0.75, 0.08, 0.05);
    const FRAME: Vec3 = Vec3::new(0.55, 0.33, 0.14);
    const PINE: Vec3 = Vec3::new(0.95, 0.7, 0.36);

    if stencil.covers(uv, 0.24) {
        return INK;
    }
    if (uv - 0.5).abs().max_element() >= 0.4 {
        return FRAME;
    }
    let wood = PINE * (0.75 + 0.3 * noise(uv * Vec2::new(0.25, 1.0), 8));
    let is_gap = uv.y % 0.2 < 0.02;
    if is_gap { wood * 0.6 } else { wood }
}

/// A jaguar's coat: ragged rosettes in staggered columns.
fn fur(uv: Vec2) -> Vec3 {
    const ROSETTE: Vec3 = Vec3::new(0.15, 0.08, 0.03);
    const GOLD: Vec3 = Vec3::new(1.0, 0.72, 0.18);

    let grid = uv * Vec2::new(12.0, 4.0);
    let in_cell = (grid + Vec2::Y * grid.x.floor() / 2.0).fract();
    let from_centre = in_cell.distance(Vec2::splat(0.5)) + 0.35 * (noise(uv, 16) - 0.5);
    if (0.17..0.33).contains(&from_centre) { ROSETTE } else { GOLD }
}

/// From the top: a red nose, three portholes, a chequered band and a nozzle.
fn hull(uv: Vec2) -> Vec3 {
    const GLASS: Vec3 = Vec3::new(0.1, 0.7, 1.0);
    const RED: Vec3 = Vec3::new(0.95, 0.12, 0.1);
    const STEEL: Vec3 = Vec3::splat(0.4);
    const WHITE: Vec3 = Vec3::splat(0.95);

    let from_porthole = Vec2::new((uv.x * 3.0).fract() - 0.5, (uv.y - 0.42) * 4.0);
    if from_porthole.length() < 0.16 {
        return GLASS;
    }
    let is_red_square = (uv.x * 12.0) as u32 % 2 == (uv.y * 11.2) as u32 % 2;
    match uv.y {
        ..0.22 => RED,
        0.62..0.8 if is_red_square => RED,
        0.8.. => STEEL,
        _ => WHITE,
    }
}

/// A purple nebula, and stars.
fn space() -> Result<Picture> {
    const WIDTH: u32 = 640;
    const HEIGHT: u32 = 480;
    const NIGHT: Vec3 = Vec3::new(6.0, 6.0, 24.0);
    const NEBULA: Vec3 = Vec3::new(70.0, 14.0, 90.0);
    const STAR: Vec3 = Vec3::splat(230.0);

    Picture::from_fn(WIDTH, HEIGHT, |x, y| {
        let cloud = smoothstep(0.4, 0.9, noise(Vec2::new(x as f32, y as f32) / WIDTH as f32, 3));
        let star = smoothstep(0.997, 1.0, random(x as i32, y as i32));
        let color = NIGHT + NEBULA * cloud + STAR * star;
        color.extend(255.0).to_array().map(|channel| channel as u8)
    })
}
