//! A flight round a flat-shaded town, through a torus and past a big cube, from a cockpit.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{DAffine3, Vec2, Vec3};
use rastrum_scene::retro::flythrough::{Ink, set_palette};
use rastrum_scene::{
    Backdrop, Content, Extensions, Image, Light, LightKind, Look, Material, Palette, Scene, camera_basis, font,
};

use super::kit::{Kit, block, join, lathe, paint, random, round, surface, torus};

const RADIUS: f32 = 100.0;
/// Rows of REND386's palette.
const RED: u32 = 1;
const ORANGE: u32 = 2;
const SAND: u32 = 4;
const YELLOW: u32 = 6;
const MINT: u32 = 7;
const GREEN: u32 = 8;
const SKY: u32 = 10;
const VIOLET: u32 = 12;
const GREY: u32 = 14;
const WHITE: u32 = 15;
/// A hue's material is its row; this much further on is its darker one.
const DARK: u32 = 16;

fn route(angle: f32) -> Vec3 {
    round(angle) * (RADIUS + 14.0 * (2.0 * angle).sin()) + Vec3::Y * (16.0 + 6.0 * (3.0 * angle).cos())
}

pub fn scene() -> Scene {
    let mut kit = Kit::new(Look::Flythrough, 30.0);
    for (hue, brightness) in [255, 205].into_iter().flat_map(|brightness| (0..16).map(move |hue| (hue, brightness))) {
        kit.material(Material { extensions: Extensions::of(Ink::Hue { hue, brightness }), ..paint(Vec3::ONE) });
    }
    let fields = surface(
        [16; 2],
        |at| Vec3::new(at.x - 0.5, 0.0, at.y - 0.5) * 520.0,
        |x, y| [GREEN, MINT][(x + y) as usize % 2] + DARK,
    );
    let road = surface(
        [64, 1],
        |at| route(TAU * at.x).with_y(0.0) * (0.95 + 0.1 * at.y) + Vec3::Y * 0.2,
        |x, _| GREY + x % 2 * DARK,
    );
    let mut ground = fields;
    join(&mut ground, &road);
    let ground = kit.solid("ground", ground, None, Vec3::ZERO);
    kit.0.nodes[ground].sorts_behind = true;

    for (at, hues) in [(0.55, [RED, WHITE]), (2.6, [YELLOW, VIOLET]), (4.5, [ORANGE, SKY])] {
        let mount = kit.place("gate", Content::Empty, None, Vec3::ZERO);
        let along = (route(at + 0.01) - route(at)).normalize().as_dvec3();
        kit.0.nodes[mount].transform =
            DAffine3::from_mat3_translation(camera_basis(along, glam::DVec3::Y), route(at).as_dvec3());
        let ring =
            kit.solid("torus", torus([16, 8], 10.0, 2.8, |x, _| hues[x as usize / 2 % 2]), Some(mount), Vec3::ZERO);
        kit.turn(ring, 4, Vec3::Z, |angle| angle);
    }
    let faces = [RED, YELLOW, SKY, ORANGE, VIOLET, WHITE];
    let cube = kit.solid(
        "big cube",
        block(Vec3::splat(30.0), Vec3::ZERO, 3, |face, sum| faces[face as usize] + sum % 2 * DARK),
        None,
        route(1.45).with_y(0.0) * 0.84 + Vec3::Y * 40.0,
    );
    kit.turn(cube, 3, Vec3::new(1.0, 2.0, 0.6), |angle| angle);

    let mut tree = lathe(6, &[[0.0, 15.0], [3.4, 8.0], [1.6, 8.0], [5.0, 2.5], [0.0, 2.5]], |_, _| GREEN);
    join(&mut tree, &lathe(4, &[[1.0, 2.5], [1.0, 0.0]], |_, _| ORANGE + DARK));
    let tree = kit.mesh(tree);
    for number in 0..90 {
        let (angle, side) = (TAU * number as f32 / 90.0, if number % 2 == 0 { 1.22 } else { 0.35 });
        let at = route(angle).with_y(0.0) * (side + 0.42 * random(number, 1));
        let height = 12.0 + 26.0 * random(number, 2);
        let hue = [WHITE, SAND, ORANGE, SKY, RED][number as usize / 3 % 5];
        match number % 6 {
            0 => kit.solid(
                "tower",
                lathe(
                    4,
                    &[[0.0, height + 8.0], [7.5, height], [6.0, height], [6.0, height / 2.0], [6.0, 0.0]],
                    |_, ring| [RED, RED, hue, hue + DARK][ring as usize],
                ),
                None,
                at,
            ),
            3 => kit.solid("pyramid", lathe(4, &[[0.0, 14.0], [12.0, 0.0]], |_, _| SAND), None, at),
            _ => kit.place("tree", tree.clone(), None, at),
        };
    }
    for number in 0..18 {
        let height = 45.0 + 50.0 * random(number, 3);
        let peak =
            lathe(5, &[[0.0, height], [20.0, height * 0.72], [72.0, 0.0]], |_, ring| [WHITE, GREY][ring as usize]);
        kit.solid("mountain", peak, None, round(TAU * number as f32 / 18.0) * (300.0 + 50.0 * random(number, 4)));
    }

    kit.aiming(
        "sun",
        Content::Light(Light::new(LightKind::Directional, Vec3::ONE)),
        |_| Vec3::new(-50.0, 90.0, 40.0),
        |_| Vec3::ZERO,
    );
    kit.ambient(0.55);
    let camera = kit.camera(58.0, route, |angle| route(angle + 0.3) - Vec3::Y * 6.0);
    kit.motion(camera).roll = Some(kit.path(1, |angle| Vec3::X * (0.08 + 0.14 * (2.0 * angle + 0.6).sin())));
    set_palette(&mut kit.0, Palette::REND386);
    let surroundings = &mut kit.0.environment;
    (surroundings.backdrop, surroundings.foreground) = (Backdrop::Horizon { sky: 0xAF, ground: 0x88 }, Some(cockpit()));
    surroundings.is_world = true;
    kit.0
}

fn cockpit() -> Image {
    let entry = |row: u32, shade: f32| Palette::REND386.pixel(row as u8 * 16 + shade.clamp(0.0, 15.0) as u8);
    let mut image = Image::from_fn(320, 240, |x, y| {
        let (at, aside) = (Vec2::new(x as f32, y as f32), (x as f32 - 159.5).abs());
        let (below, strut) = (at.y - 186.0 - (aside / 34.0).powi(2), aside - 118.0 - at.y * 0.17);
        let dial = [(72.0, 0.9), (112.0, 2.2), (207.0, 1.3), (247.0, 2.6)]
            .into_iter()
            .map(|(x, needle)| (at - Vec2::new(x, 218.0), needle))
            .find(|(way, _)| way.length() < 16.0);
        let screen = (at - Vec2::new(159.5, 212.0)).abs();
        match dial {
            Some((way, _)) if way.length() > 14.0 => entry(WHITE, 9.0 - way.y / 3.0),
            Some((way, needle))
                if way.length() < 11.0
                    && way.dot(Vec2::from_angle(-needle)) > -2.0
                    && way.perp_dot(Vec2::from_angle(-needle)).abs() < 0.8 =>
            {
                entry(ORANGE, 15.0)
            }
            Some((way, _)) if way.length() > 11.0 && (way.to_angle() + FRAC_PI_2 + 0.1).rem_euclid(PI / 5.0) < 0.2 => {
                entry(WHITE, 14.0)
            }
            Some(_) => entry(GREY, 0.0),
            None if screen.cmplt(Vec2::new(26.0, 16.0)).all() => entry(
                GREEN,
                if (at.y - 212.0 - 9.0 * (at.x / 5.0).sin()).abs() < 1.6 {
                    15.0
                } else {
                    1.0 + 3.0 * f32::from(x % 8 == 0 || y % 8 == 4)
                },
            ),
            None if screen.cmplt(Vec2::new(28.0, 18.0)).all() => entry(GREY, 3.0),
            None if below >= 0.0 => {
                entry(GREY, if below < 4.0 { 15.0 - below } else { 10.5 - below / 12.0 + (x + y) as f32 % 2.0 * 0.5 })
            }
            None if (0.0..9.0).contains(&strut) => entry(GREY, 13.0 - strut),
            None if at.y < 7.0 + (aside / 60.0).powi(2) => entry(GREY, 4.0 + at.y / 2.0),
            None if (y == 110 && (4.0..10.0).contains(&aside)) || (x == 160 && (4..10).contains(&y.abs_diff(110))) => {
                entry(GREEN, 15.0)
            }
            None => [0; 4],
        }
    });
    font::write(image.pixels_mut(), 320, [139, 232], 1, "RASTRUM", entry(YELLOW, 14.0));
    image
}
