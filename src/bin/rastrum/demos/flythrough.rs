//! A flight round a flat-shaded town, through tori and past a big cube, from a cockpit.
//!
//! It shows a palette, materials that are ramps through it, instances of one shape, and a camera that banks.

use std::f32::consts::TAU;

use glam::Vec3;
use libm::{cosf, sinf};
use rastrum::{Animation, Look, Material, Palette, Ramp, Result, Scene};

use super::cockpit;
use super::kit::geometry::{Geometry, Tile, ring};
use super::kit::math::{circle, random};
use super::kit::motion::{Flight, Loop, astride};
use super::kit::nodes::{add_camera, add_sun, hang, place};
use super::kit::paint::{WHITE, paint};
use super::rend386::Hue;

const LAP: Loop = Loop { seconds: 30.0 };

pub fn scene() -> Result<Scene> {
    let mut scene = Scene::new();
    scene.set_look(Look::Flythrough);
    scene.set_duration(LAP.seconds)?;
    scene.set_world(true);
    scene.set_palette(&Palette::REND386);
    scene.set_sky_entries(Hue::Sky.entry(15), Hue::Green.entry(8));
    scene.set_foreground(Some(&cockpit::picture()?));

    let paints = Paints::new();
    add_ground(&mut scene, &paints)?;
    add_gates(&mut scene, &paints)?;
    add_big_cube(&mut scene, &paints)?;
    add_town(&mut scene, &paints)?;
    add_mountains(&mut scene, &paints)?;

    add_sun(&mut scene, Vec3::new(-50.0, 90.0, 40.0), 1.0)?;
    scene.set_ambient(0.55)?;

    let camera = add_camera(&mut scene, 58.0)?;
    let flight = Flight {
        position: route,
        target: |phase| route(phase + 0.3) - Vec3::Y * 6.0,
        roll: Some(|phase| 0.08 + 0.14 * sinf(2.0 * phase + 0.6)),
    };
    flight.steer(&mut scene, camera, LAP)?;
    Ok(scene)
}

/// Where the plane is: on an oval that rises and falls.
fn route(phase: f32) -> Vec3 {
    let radius = 100.0 + 14.0 * sinf(2.0 * phase);
    let height = 16.0 + 6.0 * cosf(3.0 * phase);
    circle(phase) * radius + Vec3::Y * height
}

/// The ground below the route.
fn road(phase: f32) -> Vec3 {
    route(phase).with_y(0.0)
}

/// A bright and a dark material for each row of the palette.
struct Paints {
    bright: [Material; 16],
    dark: [Material; 16],
}

impl Paints {
    fn new() -> Self {
        let rows = |brightness| {
            std::array::from_fn(|row| paint(WHITE).ramp(Ramp::row(row as u8, brightness), &Palette::REND386))
        };
        Self { bright: rows(255), dark: rows(205) }
    }

    fn bright(&self, hue: Hue) -> &Material {
        &self.bright[hue as usize]
    }

    fn dark(&self, hue: Hue) -> &Material {
        &self.dark[hue as usize]
    }

    fn chequered(&self, hue: Hue, tile: Tile) -> &Material {
        if tile.is_odd() { self.dark(hue) } else { self.bright(hue) }
    }
}

/// A patchwork of fields, with a road across it.
fn add_ground(scene: &mut Scene, paints: &Paints) -> Result<()> {
    let fields = Geometry::surface(16, 16, |uv| Vec3::new(uv.x - 0.5, 0.0, uv.y - 0.5) * 520.0);
    let paving = Geometry::surface(64, 1, |uv| road(TAU * uv.x) * (0.95 + 0.1 * uv.y) + Vec3::Y * 0.2);
    let mut ground = fields.patterned(|tile| paints.dark(if tile.is_odd() { Hue::Mint } else { Hue::Green }));
    ground.append(paving.patterned(|tile| paints.chequered(Hue::Grey, tile)));

    let ground = place(scene, "ground", &ground.to_shape()?, Vec3::ZERO)?;
    // This look has no depth buffer, and would otherwise paint a near field over the tree that stands in it.
    scene.set_behind(ground, true)
}

/// Striped tori to fly through. Each spins on a mount that lines it up with the route.
fn add_gates(scene: &mut Scene, paints: &Paints) -> Result<()> {
    struct Gate {
        phase: f32,
        stripes: [Hue; 2],
    }
    let gates = [
        Gate { phase: 0.55, stripes: [Hue::Red, Hue::White] },
        Gate { phase: 2.6, stripes: [Hue::Yellow, Hue::Violet] },
        Gate { phase: 4.5, stripes: [Hue::Orange, Hue::Sky] },
    ];
    for Gate { phase, stripes } in gates {
        let mount = scene.add_empty(astride(route, phase))?;
        scene.set_name(mount, "gate")?;
        let torus = Geometry::torus(16, 8, 10.0, 2.8).patterned(|tile| paints.bright(stripes[tile.column / 2 % 2]));
        let torus = hang(scene, mount, "torus", &torus.to_shape()?, Vec3::ZERO)?;
        scene.animate(torus, &Animation::new().rotation(LAP.faster(4).spin(Vec3::Z)))?;
    }
    Ok(())
}

fn add_big_cube(scene: &mut Scene, paints: &Paints) -> Result<()> {
    let faces = [Hue::Red, Hue::Yellow, Hue::Sky, Hue::Orange, Hue::Violet, Hue::White];
    let cube =
        Geometry::block(Vec3::splat(30.0), Vec3::ZERO, 3).patterned(|tile| paints.chequered(faces[tile.face], tile));
    let cube = place(scene, "big cube", &cube.to_shape()?, road(1.45) * 0.84 + Vec3::Y * 40.0)?;
    scene.animate(cube, &Animation::new().rotation(LAP.faster(3).spin(Vec3::new(1.0, 2.0, 0.6))))
}

/// Towers, pyramids and trees, on plots that lie outside and inside the road by turns.
fn add_town(scene: &mut Scene, paints: &Paints) -> Result<()> {
    const PLOTS: i32 = 90;
    const WALL_HUES: [Hue; 5] = [Hue::White, Hue::Sand, Hue::Orange, Hue::Sky, Hue::Red];

    let tree = tree(paints).to_shape()?;
    let pyramid = Geometry::lathe(4, &[ring(0.0, 14.0), ring(12.0, 0.0)]).painted(paints.bright(Hue::Sand));
    let pyramid = pyramid.to_shape()?;
    for plot in 0..PLOTS {
        // Distances from the centre are in units of the road's.
        let least_distance = if plot % 2 == 0 { 1.22 } else { 0.35 };
        let position = road(TAU * plot as f32 / PLOTS as f32) * (least_distance + 0.42 * random(plot, 1));
        match plot % 6 {
            0 => {
                let height = 12.0 + 26.0 * random(plot, 2);
                let walls = WALL_HUES[plot as usize / 3 % WALL_HUES.len()];
                place(scene, "tower", &tower(paints, height, walls).to_shape()?, position)?
            }
            3 => place(scene, "pyramid", &pyramid, position)?,
            _ => place(scene, "tree", &tree, position)?,
        };
    }
    Ok(())
}

fn tree(paints: &Paints) -> Geometry {
    let crown = [ring(0.0, 15.0), ring(3.4, 8.0), ring(1.6, 8.0), ring(5.0, 2.5), ring(0.0, 2.5)];
    let trunk = [ring(1.0, 2.5), ring(1.0, 0.0)];
    let mut tree = Geometry::lathe(6, &crown).painted(paints.bright(Hue::Green));
    tree.append(Geometry::lathe(4, &trunk).painted(paints.dark(Hue::Orange)));
    tree
}

/// Two storeys that reach to `height`, under a red roof with eaves.
fn tower(paints: &Paints, height: f32, walls: Hue) -> Geometry {
    let profile =
        [ring(0.0, height + 8.0), ring(7.5, height), ring(6.0, height), ring(6.0, height / 2.0), ring(6.0, 0.0)];
    Geometry::lathe(4, &profile).patterned(|tile| match tile.row {
        0 | 1 => paints.bright(Hue::Red),
        2 => paints.bright(walls),
        _ => paints.dark(walls),
    })
}

/// A circle of snowy peaks, which hides the edge of the fields.
fn add_mountains(scene: &mut Scene, paints: &Paints) -> Result<()> {
    const PEAKS: i32 = 18;
    for peak in 0..PEAKS {
        let height = 45.0 + 50.0 * random(peak, 3);
        let position = circle(TAU * peak as f32 / PEAKS as f32) * (300.0 + 50.0 * random(peak, 4));
        let mountain = Geometry::lathe(5, &[ring(0.0, height), ring(20.0, height * 0.72), ring(72.0, 0.0)])
            .patterned(|tile| paints.bright(if tile.row == 0 { Hue::White } else { Hue::Grey }));
        place(scene, "mountain", &mountain.to_shape()?, position)?;
    }
    Ok(())
}
