//! A flight along a misty river: a light map over filtered ground, clear water, glass rings and cut-out trees.

use std::f32::consts::TAU;

use glam::{Affine2, DAffine3, DVec3, Vec2, Vec3, Vec3Swizzles};
use rastrum_scene::{
    AlphaMode, Look, Material, Mesh, Pbr, PerSlot, Scene, TextureMap, TextureSlot, Wrap, camera_basis,
};

use super::kit::{Kit, ease, join, noise, paint, random, round, surface, torus};

/// The land's side.
const LAND: f32 = 280.0;
const SUN: Vec3 = Vec3::new(0.62, 0.55, 0.56);

fn river(angle: f32) -> Vec3 {
    round(angle) * (72.0 + 13.0 * (3.0 * angle).sin())
}

fn route(angle: f32) -> Vec3 {
    river(angle) + Vec3::Y * (5.5 + 2.2 * (4.0 * angle).sin())
}

/// The ground at a place from (0, 0) to (1, 1). The water is at height 0.
fn ground(at: Vec2) -> Vec3 {
    let place = (at - 0.5) * LAND;
    let (from_river, hills) = ((place.length() - river(place.x.atan2(place.y)).length()).abs(), noise(at, 12));
    Vec3::new(
        place.x,
        ease(1.0, 13.0, from_river + 10.0 * hills - 5.0) * 4.0 + ease(9.0, 38.0, from_river) * 46.0 * hills * hills
            - 2.6,
        place.y,
    )
}

/// How much of the sun reaches the ground, found by walking towards it.
fn sunlight(at: Vec2) -> f32 {
    let here = ground(at);
    let normal = (ground(at + Vec2::Y / 256.0) - here).cross(ground(at + Vec2::X / 256.0) - here).normalize();
    let clearance = |step: u8| {
        let point = here + SUN * f32::from(step) * 4.0;
        (point.y - ground(point.xz() / LAND + 0.5).y) / f32::from(step)
    };
    0.42 + 0.58 * ease(-0.1, 0.65, normal.dot(SUN)) * ease(-0.3, 0.9, (1..8).map(clearance).fold(f32::MAX, f32::min))
}

pub fn scene() -> Scene {
    let mut kit = Kit::new(Look::Voodoo, 36.0);
    let tiled = |map, repeats: f32| Some(TextureMap { transform: Affine2::from_scale(Vec2::splat(repeats)), ..map });
    let grain = kit.map(128, |at| Vec3::splat(0.45 + 0.5 * noise(at, 4) + 0.35 * noise(at, 16)).extend(1.0));
    let mut maps = PerSlot::base_color(tiled(grain, 36.0));
    maps[TextureSlot::Occlusion] = Some(kit.map(128, |at| Vec3::splat(sunlight(at)).extend(1.0)));
    let earth = kit.material(Material { maps, pbr: Some(Pbr::default()), specular: Vec3::ZERO, ..paint(Vec3::ONE) });
    let mut land = surface([112; 2], ground, |_, _| earth);
    let tint = |at: &Vec3| {
        let bands = [(0.9, 1.8, [0.42, 0.78, 0.26]), (5.0, 11.0, [0.86, 0.6, 0.42]), (16.0, 20.0, [1.0; 3])];
        bands
            .into_iter()
            .fold(Vec3::new(1.0, 0.9, 0.62), |color, (from, to, next)| color.lerp(next.into(), ease(from, to, at.y)))
            .extend(1.0)
    };
    land.colors = land.positions.iter().map(tint).collect();
    kit.solid("land", land, None, Vec3::ZERO);
    forest(&mut kit);

    let ripples = kit.map(128, |at| {
        Vec3::new(0.08, 0.42, 0.72)
            .extend(0.62)
            .lerp(glam::Vec4::new(0.75, 0.95, 1.0, 0.85), ease(0.06, 0.0, (noise(at, 5) - 0.5).abs()) * 0.6)
    });
    let water = kit.material(Material {
        maps: PerSlot::base_color(tiled(ripples, 20.0)),
        alpha_mode: AlphaMode::Blend,
        unlit: true,
        ..paint(Vec3::ONE)
    });
    let sheet = surface([40; 2], |at| Vec3::new(at.x - 0.5, 0.0, at.y - 0.5) * LAND * 0.8, |_, _| water);
    let sheet = kit.solid("water", sheet, None, Vec3::ZERO);
    kit.0.nodes[sheet].sorts_behind = true;
    kit.travel(sheet, 6, |angle| round(angle) * 1.2);

    for (number, color) in (0..12).zip([[1.0, 0.25, 0.3], [1.0, 0.8, 0.15], [0.75, 0.35, 1.0]].into_iter().cycle()) {
        let glass = Material {
            base_color: Vec3::from(color).extend(0.62),
            alpha_mode: AlphaMode::Blend,
            specular: Vec3::ONE,
            shininess: 30.0,
            ..paint(Vec3::ONE)
        };
        let (glass, at) = (kit.material(glass), TAU * (number as f32 + 0.45) / 12.0);
        let ring = kit.solid("ring", torus([32, 12], 2.9, 0.55, |_, _| glass), None, Vec3::ZERO);
        let along = (route(at + 0.01) - route(at)).normalize().as_dvec3();
        kit.0.nodes[ring].transform =
            DAffine3::from_mat3_translation(camera_basis(along, DVec3::Y), route(at).as_dvec3());
    }
    kit.ambient(0.72);
    let camera = kit.camera(60.0, route, |angle| route(angle + 0.2) - Vec3::Y * 1.4);
    kit.motion(camera).roll = Some(kit.path(1, |angle| Vec3::X * (0.04 + 0.16 * (3.0 * angle + 0.4).sin())));
    (kit.0.environment.fog, kit.0.environment.is_world) =
        (Some(rastrum_scene::Fog { distance: 125.0, color: [186, 206, 240] }), true);
    kit.0
}

/// Each tree is two crossed pictures.
fn forest(kit: &mut Kit) {
    let picture = kit.map(64, |at| {
        let (aside, width) =
            ((at.x - 0.5).abs(), (0.06 + 0.26 * (at.y * 4.6).fract() * at.y + 0.2 * at.y) * ease(0.0, 0.12, at.y));
        match at.y {
            ..0.86 => (Vec3::new(0.13, 0.5, 0.22) * (0.55 + 0.8 * noise(at, 10) + (at.x - 0.5)))
                .extend(f32::from(aside < width)),
            _ => Vec3::new(0.36, 0.24, 0.12).extend(f32::from(aside < 0.05)),
        }
    });
    let texture = Some(TextureMap { wrap: [Wrap::Clamp; 2], ..picture });
    let needles = kit.material(Material {
        maps: PerSlot::base_color(texture),
        alpha_mode: AlphaMode::Mask(0.5),
        double_sided: true,
        unlit: true,
        ..paint(Vec3::ONE)
    });
    let (mut forest, places) =
        (Mesh::default(), (0..2600).map(|tree| ground(Vec2::new(random(tree, 5), random(tree, 6)))));
    for (place, way) in
        places.filter(|place| (1.3..5.0).contains(&place.y)).flat_map(|place| [(place, Vec3::X), (place, Vec3::Z)])
    {
        join(
            &mut forest,
            &surface([1; 2], |at| place + way * (at.x - 0.5) * 3.4 + Vec3::Y * (5.0 - 5.4 * at.y), |_, _| needles),
        );
    }
    kit.solid("forest", forest, None, Vec3::ZERO);
}
