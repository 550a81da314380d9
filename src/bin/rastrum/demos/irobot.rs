//! A gallery of solids, vectors and dots. Each exhibit is encoded as mathbox ROMs, and read back from them.

use std::f32::consts::TAU;

use glam::Vec3;
use rastrum_formats::{Memory, ReadOptions, read_model, write_model};
use rastrum_scene::{Content, Look, Mesh, Polygons, Scene, font};

use super::kit::{Kit, ball, block, join, lathe, paint, random, round, surface, torus};
use crate::failure::Failure;

const COLORS: [[f32; 3]; 8] = [
    [1.0; 3],
    [1.0, 0.0, 0.0],
    [1.0, 0.66, 0.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 1.0, 1.0],
    [0.0, 0.0, 1.0],
    [0.66, 0.0, 0.66],
];
const WHITE: u32 = 0;
const RED: u32 = 1;
const ORANGE: u32 = 2;
const YELLOW: u32 = 3;
const GREEN: u32 = 4;
const CYAN: u32 = 5;
const BLUE: u32 = 6;
const PURPLE: u32 = 7;

pub fn scene() -> Result<Scene, Failure> {
    let mut kit = Kit::new(Look::IRobot, 24.0);
    let stars = (0..260).map(|star| Vec3::new(random(star, 1) * 9000.0 - 4500.0, random(star, 2) * 2800.0, 0.0));
    exhibit(&mut kit, "stars", &dots(stars, |star| [WHITE, CYAN, YELLOW][star % 3]), Vec3::new(0.0, -200.0, -2600.0))?;
    // Its origin is at its far end, so that it is drawn before what stands on it.
    let floor = surface([14, 8], |at| Vec3::new(at.x * 5600.0 - 2800.0, 0.0, at.y * 3400.0), |_, _| BLUE);
    exhibit(&mut kit, "floor", &vectors(&floor), Vec3::new(0.0, -330.0, -2000.0))?;
    exhibit(&mut kit, "sign", &sign("MATHBOX"), Vec3::new(0.0, 900.0, -1500.0))?;

    let galaxy = (0..240).map(|star| {
        round(star as f32 * 0.022 + TAU / 3.0 * star as f32 + random(star, 3) * 0.4) * (20.0 + star as f32 * 1.1)
    });
    let exhibits = [
        ("robot", robot(), Vec3::Y),
        ("ring", torus([10, 5], 170.0, 70.0, |x, _| [RED, WHITE][x as usize % 2]), Vec3::new(1.0, 1.0, 0.0)),
        ("globe", vectors(&ball(12, 220.0, |_, y| [GREEN, CYAN][y as usize % 2])), Vec3::new(0.3, 1.0, 0.0)),
        (
            "gem",
            lathe(8, &[[0.0, 160.0], [130.0, 160.0], [220.0, 60.0], [0.0, -230.0]], |x, _| {
                [PURPLE, CYAN][x as usize % 2]
            }),
            Vec3::Y,
        ),
        ("ball", ball(12, 210.0, |x, _| 1 + x / 2), Vec3::new(0.4, 1.0, 0.5)),
        (
            "galaxy",
            dots(galaxy.map(|at| Vec3::new(at.x, at.z * 0.8, at.z * 0.6)), |star| {
                [WHITE, YELLOW, ORANGE, RED][star / 60]
            }),
            Vec3::new(0.0, -0.6, 0.8),
        ),
        ("cube", block(Vec3::splat(290.0), Vec3::ZERO, 1, |face, _| 1 + face), Vec3::ONE),
    ];
    for (number, (name, mesh, axis)) in exhibits.iter().enumerate() {
        let (node, start) = (exhibit(&mut kit, name, mesh, Vec3::ZERO)?, TAU * number as f32 / exhibits.len() as f32);
        kit.travel(node, 1, |angle| round(start - angle) * 820.0 + Vec3::Y * 30.0 * (4.0 * angle + start).sin());
        kit.turn(node, 4, *axis, |angle| angle + 0.4);
    }
    kit.camera(46.0, |angle| Vec3::new(260.0 * angle.sin(), 620.0, 2250.0), |_| Vec3::Y * 60.0);
    Ok(kit.0)
}

fn exhibit(kit: &mut Kit, name: &str, mesh: &Mesh, at: Vec3) -> Result<usize, Failure> {
    let mut source = Kit::new(Look::IRobot, 0.0);
    source.0.materials = COLORS.map(|color| paint(color.into())).into();
    source.solid(name, mesh.clone(), None, Vec3::ZERO);
    let roms = write_model("roms.zip", &source.0)?.bytes;
    let mut read = read_model("roms.zip", &roms, &Memory::new(), &ReadOptions::default())?.scene;

    let (mut mesh, mut polygons, first) =
        (read.meshes.swap_remove(0).into_inner(), Polygons::default(), kit.0.materials.len() as u32);
    mesh.polygons.iter().for_each(|polygon| polygons.push(polygon.corners, first + polygon.material));
    mesh.polygons = polygons;
    kit.0.materials.extend(read.materials);
    let content: Content = kit.mesh(mesh);
    Ok(kit.place(name, content, None, at))
}

fn dots(places: impl Iterator<Item = Vec3>, material: impl Fn(usize) -> u32) -> Mesh {
    let mut mesh = Mesh { positions: places.collect(), ..Mesh::default() };
    (0..mesh.positions.len()).for_each(|dot| mesh.polygons.push(&[dot as u32], material(dot)));
    mesh
}

fn vectors(solid: &Mesh) -> Mesh {
    let mut mesh = Mesh { positions: solid.positions.clone(), ..Mesh::default() };
    for polygon in solid.polygons.iter() {
        let edges = polygon.corners.iter().zip(polygon.corners.iter().cycle().skip(1));
        edges.for_each(|(&from, &to)| mesh.polygons.push(&[from, to], polygon.material));
    }
    mesh
}

fn sign(text: &str) -> Mesh {
    let (mut mesh, half) = (Mesh::default(), (text.len() * font::CELL[0]) as f32 / 2.0);
    for [x, y] in font::ink(text) {
        let tile = |at: glam::Vec2| Vec3::new(x as f32 + at.x * 0.85 - half, -(y as f32 + at.y * 0.85), 0.0) * 58.0;
        join(&mut mesh, &surface([1; 2], tile, |_, _| 1 + y as u32 % 7));
    }
    mesh
}

fn robot() -> Mesh {
    let mut robot = lathe(6, &[[0.0, 130.0], [130.0, 110.0], [80.0, -60.0], [0.0, -60.0]], |_, _| RED);
    // A size, a place that is mirrored unless it is in the middle, and a colour.
    let parts = [
        ([130.0, 100.0, 120.0], [0.0, 195.0, 0.0], WHITE),
        ([100.0, 26.0, 14.0], [0.0, 205.0, 68.0], CYAN),
        ([44.0, 190.0, 50.0], [165.0, 20.0, 0.0], YELLOW),
        ([50.0, 170.0, 56.0], [50.0, -150.0, 0.0], WHITE),
        ([70.0, 40.0, 130.0], [55.0, -258.0, 24.0], ORANGE),
    ];
    for (size, [x, y, z], color) in parts {
        for x in [x, -x].into_iter().take(if x == 0.0 { 1 } else { 2 }) {
            join(&mut robot, &block(size.into(), Vec3::new(x, y, z), 1, |_, _| color));
        }
    }
    robot
}
