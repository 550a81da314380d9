//! A jointed walker goes round a pillared hall, under spots that throw its shadow.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{IVec3, Vec2, Vec3};
use rastrum_scene::{Content, Cookie, Light, LightKind, Look, Scene, Spot};

use super::kit::{Kit, ball, block, ease, is_inked, lathe, noise, paint, random, round};

/// Cells along a side of the hall, and the size of one.
const CELLS: i32 = 7;
const CELL: f32 = 2.6;
const WALK: f32 = 3.6;
/// Pairs of steps in a round.
const STRIDES: u32 = 10;

pub fn scene() -> Scene {
    let mut kit = Kit::new(Look::Spotlight, 18.0);
    let bricks = kit.textured(128, |at| masonry(at, Vec2::new(4.0, 8.0), 0.5, Vec3::new(0.86, 0.5, 0.34)));
    let flags = kit.textured(128, |at| masonry(at, Vec2::splat(3.0), 0.0, Vec3::new(0.42, 0.45, 0.54)));
    let is_pillar = |place: &IVec3| {
        [place.x, place.z].iter().all(|at| [0, CELLS - 1].contains(at)) || (place.x % 6 == 0 && place.z == 3)
    };
    let places: Vec<_> = (0..CELLS * CELLS * 2)
        .map(|at| IVec3::new(at % CELLS, at / CELLS / CELLS, at / CELLS % CELLS))
        .filter(|place| !is_pillar(place))
        .collect();
    let corner = |at: IVec3| (at.as_vec3() - Vec3::new(CELLS as f32 / 2.0, 0.0, CELLS as f32 / 2.0)) * CELL;
    kit.0.add_grid_dungeon(&places, corner, |_, side| if side % 2 == 1 && side < 4 { flags } else { bricks });

    let gold = kit.material(paint(Vec3::new(1.0, 0.78, 0.3)));
    let profile =
        [[0.0, 1.75], [0.3, 1.5], [0.12, 1.2], [0.42, 1.05], [0.25, 0.9], [0.25, 0.25], [0.55, 0.1], [0.55, 0.0]];
    kit.solid("font", lathe(10, &profile, |_, ring| if ring < 2 { gold } else { flags }), None, Vec3::ZERO);
    walker(&mut kit);

    let logo = kit.map(256, |at| {
        let is_staff =
            (0..5).any(|line| (at.y - 0.62 - 0.028 * line as f32 - 0.02 * (at.x * 12.0).sin()).abs() < 0.005);
        let rim = at.distance(Vec2::splat(0.5));
        Vec3::splat(
            if is_inked("RASTRUM", 0.1, at + Vec2::Y * 0.04) || is_staff || rim > 0.46 { 1.0 } else { 0.22 }
                * ease(0.5, 0.48, rim),
        )
        .extend(1.0)
    });
    let spot = |opening, pattern, strength| {
        Content::Light(Light::new(
            LightKind::Spot(Spot { outer_angle: opening, inner_angle: 0.0, cookie: pattern }),
            Vec3::splat(strength),
        ))
    };
    let walking = |angle: f32| round(angle) * WALK + Vec3::Y;
    kit.aiming(
        "follow spot",
        spot(1.35, Cookie::Round, 1.35),
        |angle| round(angle + 1.0) * 1.2 + Vec3::Y * (2.3 + 0.5 * (3.0 * angle).sin()),
        walking,
    );
    kit.aiming(
        "high spot",
        spot(1.0, Cookie::Round, 0.9),
        |angle| round(angle + 1.3 + 0.4 * (2.0 * angle).sin()) * 4.5 + Vec3::Y * 4.8,
        walking,
    );
    kit.aiming(
        "logo spot",
        spot(0.62, Cookie::Image(logo.image), 1.3),
        |_| Vec3::Y * 3.6,
        |angle| round(angle - 0.62 + 0.12 * (4.0 * angle).sin()) * 9.0 + Vec3::Y * 2.9,
    );
    kit.ambient(0.3);
    kit.camera(
        56.0,
        |angle| round(angle + 1.75) * 2.1 + Vec3::Y * (1.9 + 0.4 * (2.0 * angle).sin()),
        |angle| round(angle - 0.2) * (WALK + 1.0) + Vec3::Y * 1.6,
    );
    kit.0.environment.is_world = true;
    kit.0
}

/// Stones, `count` to the picture, each row shifted by `bond` of one.
fn masonry(at: Vec2, count: Vec2, bond: f32, color: Vec3) -> Vec3 {
    let cell = at * count + Vec2::X * bond * (at.y * count.y).floor();
    let (within, stone) = (cell.fract() / count, random((cell.x % count.x) as i32, cell.y as i32));
    let tint =
        color * (0.6 + 0.25 * stone + 0.35 * noise(at, 12)) * (1.0 + 0.2 * ease(0.035, 0.015, within.min_element()));
    if within.min_element() < 0.014 { Vec3::splat(0.26) } else { tint }
}

/// It faces +z.
fn walker(kit: &mut Kit) {
    let [steel, red, dark, glow] = [[0.56, 0.62, 0.72], [0.9, 0.16, 0.12], [0.25, 0.27, 0.33], [0.3, 1.0, 1.0]]
        .map(|color| kit.material(paint(color.into())));
    let part = |size: [f32; 3], centre: [f32; 3], material| block(size.into(), centre.into(), 1, move |_, _| material);
    let limb = |radius: f32, length: f32, material| {
        lathe(6, &[[0.0, 0.0], [radius, -0.08], [radius * 0.7, -length], [0.0, -length]], move |side, _| {
            if side % 3 == 0 { dark } else { material }
        })
    };

    let base = kit.place("walker", Content::Empty, None, Vec3::ZERO);
    kit.travel(base, 1, |angle| round(angle) * WALK);
    kit.turn(base, 1, Vec3::Y, |angle| angle + FRAC_PI_2);
    let hips = kit.solid("hips", part([0.42, 0.18, 0.26], [0.0; 3], dark), Some(base), Vec3::ZERO);
    kit.travel(hips, 2 * STRIDES, |angle| Vec3::Y * (1.12 + 0.035 * angle.cos()));
    let chest = kit.solid(
        "chest",
        lathe(6, &[[0.0, 0.7], [0.3, 0.66], [0.36, 0.45], [0.16, 0.08]], |side, ring| {
            if ring == 1 && side % 2 == 0 { steel } else { red }
        }),
        Some(hips),
        Vec3::ZERO,
    );
    kit.turn(chest, STRIDES, Vec3::Y, |angle| 0.16 * angle.sin());
    let head =
        kit.solid("head", ball(10, 0.19, |_, ring| if ring == 2 { dark } else { steel }), Some(chest), Vec3::Y * 0.9);
    kit.solid("visor", part([0.26, 0.07, 0.12], [0.0, 0.02, 0.15], glow), Some(head), Vec3::ZERO);
    kit.turn(head, 3, Vec3::Y, |angle| 0.5 + 0.6 * angle.sin());

    for (side, phase) in [(1.0, 0.0), (-1.0, PI)] {
        // Each joint: its parent, its place there, its part, and its mean, swing and lag about x.
        let mut joint = |name, parent, at: [f32; 2], mesh, [mean, swing, lag]: [f32; 3]| {
            let node = kit.solid(name, mesh, Some(parent), Vec3::new(at[0] * side, at[1], 0.0));
            kit.turn(node, STRIDES, Vec3::X, |angle| mean + swing * (angle + phase + lag).sin());
            node
        };
        let thigh = joint("thigh", hips, [0.15, -0.04], limb(0.125, 0.52, steel), [-0.2, 0.52, 0.0]);
        let shin = joint("shin", thigh, [0.0, -0.5], limb(0.105, 0.52, red), [0.5, 0.48, -1.5]);
        joint("foot", shin, [0.0, -0.5], part([0.16, 0.09, 0.34], [0.0, -0.03, 0.07], dark), [-0.2, 0.2, 0.8]);
        let arm = joint("arm", chest, [0.4, 0.62], limb(0.1, 0.4, steel), [0.05, -0.6, 0.0]);
        joint("forearm", arm, [0.0, -0.38], limb(0.085, 0.42, red), [-0.6, -0.3, -0.4]);
    }
}
