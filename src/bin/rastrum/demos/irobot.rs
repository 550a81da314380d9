//! A gallery of solids, vectors and dots. Each exhibit is encoded as mathbox ROMs, and read back from them.
//!
//! It shows lines and points, and a round trip through a file format without touching the disk.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};
use libm::sinf;
use rastrum::{Animation, Look, Material, Model, Result, Scene, Shape};

use super::kit::geometry::{Geometry, ring};
use super::kit::lettering::Lettering;
use super::kit::math::{circle, random};
use super::kit::motion::{Flight, Loop};
use super::kit::nodes::{add_camera, place};
use super::kit::paint::paint;

const LAP: Loop = Loop { seconds: 24.0 };

/// The machine's eight hues.
struct Hues {
    white: Material,
    red: Material,
    orange: Material,
    yellow: Material,
    green: Material,
    cyan: Material,
    blue: Material,
    purple: Material,
}

impl Hues {
    fn new() -> Self {
        Self {
            white: paint([255, 255, 255]),
            red: paint([255, 0, 0]),
            orange: paint([255, 168, 0]),
            yellow: paint([255, 255, 0]),
            green: paint([0, 255, 0]),
            cyan: paint([0, 255, 255]),
            blue: paint([0, 0, 255]),
            purple: paint([168, 0, 168]),
        }
    }

    /// One of the seven from red to purple.
    fn rainbow(&self, band: usize) -> &Material {
        [&self.red, &self.orange, &self.yellow, &self.green, &self.cyan, &self.blue, &self.purple][band % 7]
    }
}

struct Exhibit {
    name: &'static str,
    geometry: Geometry,
    spin_axis: Vec3,
}

pub fn scene() -> Result<Scene> {
    let mut scene = Scene::new();
    scene.set_look(Look::IRobot);
    scene.set_duration(LAP.seconds)?;

    let hues = Hues::new();
    place(&mut scene, "stars", &through_roms(&stars(&hues))?, Vec3::new(0.0, -200.0, -2600.0))?;
    place(&mut scene, "floor", &through_roms(&floor(&hues))?, Vec3::new(0.0, -330.0, -2000.0))?;
    place(&mut scene, "sign", &through_roms(&sign("MATHBOX", &hues)?)?, Vec3::new(0.0, 900.0, -1500.0))?;
    add_carousel(&mut scene, &exhibits(&hues))?;

    let camera = add_camera(&mut scene, 46.0)?;
    let sway = Flight {
        position: |phase| Vec3::new(260.0 * sinf(phase), 620.0, 2250.0),
        target: |_| Vec3::Y * 60.0,
        roll: None,
    };
    sway.steer(&mut scene, camera, LAP)?;
    Ok(scene)
}

/// `geometry` as the machine would hold it: a display list, with whole numbers for coordinates.
fn through_roms(geometry: &Geometry) -> Result<Shape> {
    let roms = Model::from_meshes([geometry.to_mesh()])?.encode("roms.zip")?;
    let model = Model::options().from_memory("roms.zip", &roms.bytes, &[])?;
    Ok(model.shapes().next().expect("a file with no geometry does not open"))
}

/// Spaces `exhibits` around a circle, where they bob and spin as they go round.
fn add_carousel(scene: &mut Scene, exhibits: &[Exhibit]) -> Result<()> {
    for (index, exhibit) in exhibits.iter().enumerate() {
        let start = TAU * index as f32 / exhibits.len() as f32;
        let path = LAP.path(|phase| circle(start - phase) * 820.0 + Vec3::Y * 30.0 * sinf(4.0 * phase + start));
        let spin = LAP.faster(4).turn(exhibit.spin_axis, |phase| phase + 0.4);
        let node = place(scene, exhibit.name, &through_roms(&exhibit.geometry)?, Vec3::ZERO)?;
        scene.animate(node, &Animation::new().position(path).rotation(spin))?;
    }
    Ok(())
}

fn exhibits(hues: &Hues) -> [Exhibit; 7] {
    let Hues { white, red, green, cyan, purple, .. } = hues;
    let lifebuoy = Geometry::torus(10, 5, 170.0, 70.0).patterned(|tile| [red, white][tile.column % 2]);
    let globe = Geometry::ball(12, 220.0).patterned(|tile| [green, cyan][tile.row % 2]).wireframe();
    let gem_profile = [ring(0.0, 160.0), ring(130.0, 160.0), ring(220.0, 60.0), ring(0.0, -230.0)];
    let gem = Geometry::lathe(8, &gem_profile).patterned(|tile| [purple, cyan][tile.column % 2]);
    let beach_ball = Geometry::ball(12, 210.0).patterned(|tile| hues.rainbow(tile.column / 2));
    let cube = Geometry::block(Vec3::splat(290.0), Vec3::ZERO, 1).patterned(|tile| hues.rainbow(tile.face));
    [
        Exhibit { name: "robot", geometry: robot(hues), spin_axis: Vec3::Y },
        Exhibit { name: "ring", geometry: lifebuoy, spin_axis: Vec3::new(1.0, 1.0, 0.0) },
        Exhibit { name: "globe", geometry: globe, spin_axis: Vec3::new(0.3, 1.0, 0.0) },
        Exhibit { name: "gem", geometry: gem, spin_axis: Vec3::Y },
        Exhibit { name: "ball", geometry: beach_ball, spin_axis: Vec3::new(0.4, 1.0, 0.5) },
        Exhibit { name: "galaxy", geometry: galaxy(hues), spin_axis: Vec3::new(0.0, -0.6, 0.8) },
        Exhibit { name: "cube", geometry: cube, spin_axis: Vec3::ONE },
    ]
}

fn stars(hues: &Hues) -> Geometry {
    let position = |star| Vec3::new(random(star, 1) * 9000.0 - 4500.0, random(star, 2) * 2800.0, 0.0);
    Geometry::dots((0..260).map(position)).patterned(|tile| [&hues.white, &hues.cyan, &hues.yellow][tile.column % 3])
}

/// A grid of lines. Its origin is at its far end, so that it is drawn before what stands on it.
fn floor(hues: &Hues) -> Geometry {
    let grid = Geometry::surface(14, 8, |uv| Vec3::new(uv.x * 5600.0 - 2800.0, 0.0, uv.y * 3400.0));
    grid.painted(&hues.blue).wireframe()
}

/// A square for each dot of `text`, in a hue for each row, hanging from the middle of its top edge.
fn sign(text: &str, hues: &Hues) -> Result<Geometry> {
    const DOT_PITCH: f32 = 58.0;
    const DOT_FILL: f32 = 0.85;

    let lettering = Lettering::new(text)?;
    let half_width = lettering.size().x as f32 / 2.0;
    let mut sign = Geometry::default();
    for dot in lettering.dots() {
        let square = Geometry::surface(1, 1, |uv| {
            let Vec2 { x, y } = dot.as_vec2() + uv * DOT_FILL;
            Vec3::new(x - half_width, -y, 0.0) * DOT_PITCH
        });
        sign.append(square.painted(hues.rainbow(dot.y as usize)));
    }
    Ok(sign)
}

/// Three spiral arms on a tilted disc, which cool from white to red towards the rim.
fn galaxy(hues: &Hues) -> Geometry {
    const STARS_PER_HUE: usize = 60;
    let from_core = [&hues.white, &hues.yellow, &hues.orange, &hues.red];
    let position = |star: usize| {
        let twist = star as f32 * 0.022;
        let arm = TAU / 3.0 * star as f32;
        let scatter = random(star as i32, 3) * 0.4;
        let on_disc = circle(twist + arm + scatter) * (20.0 + star as f32 * 1.1);
        Vec3::new(on_disc.x, on_disc.z * 0.8, on_disc.z * 0.6)
    };
    let stars = (0..from_core.len() * STARS_PER_HUE).map(position);
    Geometry::dots(stars).patterned(|tile| from_core[tile.column / STARS_PER_HUE])
}

fn robot(hues: &Hues) -> Geometry {
    let torso = [ring(0.0, 130.0), ring(130.0, 110.0), ring(80.0, -60.0), ring(0.0, -60.0)];
    let head = Geometry::block(Vec3::new(130.0, 100.0, 120.0), Vec3::new(0.0, 195.0, 0.0), 1);
    let visor = Geometry::block(Vec3::new(100.0, 26.0, 14.0), Vec3::new(0.0, 205.0, 68.0), 1);
    let arms = mirrored_blocks(Vec3::new(44.0, 190.0, 50.0), Vec3::new(165.0, 20.0, 0.0));
    let legs = mirrored_blocks(Vec3::new(50.0, 170.0, 56.0), Vec3::new(50.0, -150.0, 0.0));
    let feet = mirrored_blocks(Vec3::new(70.0, 40.0, 130.0), Vec3::new(55.0, -258.0, 24.0));

    let mut robot = Geometry::lathe(6, &torso).painted(&hues.red);
    robot.append(head.painted(&hues.white));
    robot.append(visor.painted(&hues.cyan));
    robot.append(arms.painted(&hues.yellow));
    robot.append(legs.painted(&hues.white));
    robot.append(feet.painted(&hues.orange));
    robot
}

/// A block at `centre`, and its twin on the other side of the body.
fn mirrored_blocks(size: Vec3, centre: Vec3) -> Geometry {
    let mut pair = Geometry::block(size, centre, 1);
    pair.append(Geometry::block(size, centre.with_x(-centre.x), 1));
    pair
}
