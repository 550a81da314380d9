//! A planet with its moons, which go through the Jaguar's five renderers.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};
use rastrum_scene::{Backdrop, Content, Image, Light, LightKind, Look, Scene};

use super::kit::{Kit, ball, block, ease, is_inked, lathe, noise, random, round, torus};

const SECONDS_EACH: f64 = 3.0;

pub fn scene() -> Scene {
    let mut kit = Kit::new(Look::Jaguar, 10.0 * SECONDS_EACH);
    let earth = kit.textured(256, |at| {
        let (height, ice) = (noise(at, 5), ease(0.36, 0.42, (at.y - 0.5).abs() + 0.1 * noise(at, 9) - 0.05));
        let sea = Vec3::new(0.05, 0.2, 0.7).lerp(Vec3::new(0.1, 0.6, 0.9), ease(0.38, 0.52, height));
        let land = Vec3::new(0.2, 0.7, 0.2).lerp(Vec3::new(0.85, 0.7, 0.35), ease(0.55, 0.7, height));
        if height < 0.52 { sea } else { land }.lerp(Vec3::ONE, ice)
    });
    let planks = kit.textured(64, |at| match (at - 0.5).abs().max_element() {
        _ if is_inked("64", 0.24, at) => Vec3::new(0.75, 0.08, 0.05),
        0.4.. => Vec3::new(0.55, 0.33, 0.14),
        _ => {
            Vec3::new(0.95, 0.7, 0.36)
                * (0.75 + 0.3 * noise(at * Vec2::new(0.25, 1.0), 8))
                * if at.y % 0.2 < 0.02 { 0.6 } else { 1.0 }
        }
    });
    let spots = kit.textured(128, |at| {
        let cell = at * Vec2::new(12.0, 4.0);
        let rosette =
            (cell + Vec2::Y * cell.x.floor() / 2.0).fract().distance(Vec2::splat(0.5)) + 0.35 * (noise(at, 16) - 0.5);
        if (0.17..0.33).contains(&rosette) { Vec3::new(0.15, 0.08, 0.03) } else { Vec3::new(1.0, 0.72, 0.18) }
    });
    let hull = kit.textured(64, |at| match at.y {
        _ if ((at.x * 3.0).fract() - 0.5).hypot((at.y - 0.42) * 4.0) < 0.16 => Vec3::new(0.1, 0.7, 1.0),
        ..0.22 => Vec3::new(0.95, 0.12, 0.1),
        0.62..0.8 if (at.x * 12.0) as u32 % 2 == (at.y * 11.2) as u32 % 2 => Vec3::new(0.95, 0.12, 0.1),
        0.8.. => Vec3::splat(0.4),
        _ => Vec3::splat(0.95),
    });

    let planet = kit.solid("planet", ball(24, 78.0, |_, _| earth), None, Vec3::ZERO);
    kit.turn(planet, 3, Vec3::new(0.2, 1.0, 0.0), |angle| angle);
    let rocket = [[0.0, 58.0], [13.0, 40.0], [20.0, 16.0], [21.0, -8.0], [15.0, -34.0], [24.0, -52.0], [0.0, -44.0]];
    let moons = [
        ("crate", block(Vec3::splat(56.0), Vec3::ZERO, 3, |_, _| planks), Vec3::new(1.0, 0.7, 0.2)),
        ("ring", torus([20, 10], 34.0, 15.0, |_, _| spots), Vec3::new(1.0, 0.3, 0.0)),
        ("rocket", lathe(12, &rocket, |_, _| hull), Vec3::new(0.2, 0.8, 1.0)),
    ];
    for ((name, mesh, axis), start) in moons.into_iter().zip([0.75, 0.75 + TAU / 3.0, 0.75 - TAU / 3.0 + 0.25]) {
        let moon = kit.solid(name, mesh, None, Vec3::ZERO);
        kit.travel(moon, 2, |angle| round(angle + start) * 160.0 + Vec3::Y * 40.0 * (angle + start).sin());
        kit.turn(moon, 6, axis, |angle| angle + 0.5);
    }
    kit.aiming(
        "sun",
        Content::Light(Light::new(LightKind::Directional, Vec3::splat(0.8))),
        |_| Vec3::new(-200.0, 220.0, 320.0),
        |_| Vec3::ZERO,
    );
    kit.ambient(0.12);
    kit.camera(38.0, |_| Vec3::new(0.0, 130.0, 470.0), |_| Vec3::Y * -8.0);
    let space = Image::from_fn(640, 480, |x, y| {
        let (cloud, star) = (
            ease(0.4, 0.9, noise(Vec2::new(x as f32, y as f32) / 640.0, 3)),
            ease(0.997, 1.0, random(x as i32, y as i32)),
        );
        let [red, green, blue] =
            (Vec3::new(6.0, 6.0, 24.0) + Vec3::new(70.0, 14.0, 90.0) * cloud + 230.0 * star).to_array();
        [red as u8, green as u8, blue as u8, u8::MAX]
    });
    kit.0.environment.backdrop = Backdrop::Picture(space);
    kit.0.extensions.insert(rastrum_scene::retro::jaguar::RendererCycle { seconds: SECONDS_EACH });
    kit.0
}
