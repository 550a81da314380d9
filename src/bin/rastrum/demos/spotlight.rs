//! A jointed walker goes round a pillared hall, under spots that throw its shadow.
//!
//! It shows a dungeon, spots that follow a target, and a spot that projects a picture.

use glam::{Vec2, Vec3};
use libm::sinf;
use rastrum::{CellSide, Dungeon, Light, Look, Material, Pattern, Result, Scene, Texture, Transform};

use super::kit::geometry::{Geometry, ring};
use super::kit::lettering::Lettering;
use super::kit::math::{circle, noise, random, smoothstep};
use super::kit::motion::{Flight, Loop};
use super::kit::nodes::{add_camera, place};
use super::kit::paint::{grey_texture, paint, textured};
use super::walker;

/// Once round the hall.
const LAP: Loop = Loop { seconds: 18.0 };
/// The radius of the walker's circle.
const WALK_RADIUS: f32 = 3.6;

/// A pattern of stones.
struct Masonry {
    /// How many there are across and down a texture.
    count: Vec2,
    /// The fraction of a stone by which each course is shifted from the last.
    bond: f32,
    color: Vec3,
}

const BRICKS: Masonry = Masonry { count: Vec2::new(4.0, 8.0), bond: 0.5, color: Vec3::new(0.86, 0.5, 0.34) };
const FLAGSTONES: Masonry = Masonry { count: Vec2::splat(3.0), bond: 0.0, color: Vec3::new(0.42, 0.45, 0.54) };

impl Masonry {
    fn color_at(&self, uv: Vec2) -> Vec3 {
        const MORTAR: Vec3 = Vec3::splat(0.26);
        let course = (uv.y * self.count.y).floor();
        let grid = uv * self.count + Vec2::X * self.bond * course;
        let from_joint = (grid.fract() / self.count).min_element();
        if from_joint < 0.014 {
            return MORTAR;
        }
        let stone_shade = random((grid.x % self.count.x) as i32, grid.y as i32);
        let bevel = 1.0 + 0.2 * smoothstep(0.035, 0.015, from_joint);
        self.color * (0.6 + 0.25 * stone_shade + 0.35 * noise(uv, 12)) * bevel
    }
}

pub fn scene() -> Result<Scene> {
    let mut scene = Scene::new();
    scene.set_look(Look::Spotlight);
    scene.set_duration(LAP.seconds)?;
    scene.set_world(true);

    let bricks = textured(128, |uv| BRICKS.color_at(uv))?;
    let flagstones = textured(128, |uv| FLAGSTONES.color_at(uv))?;
    scene.set_dungeon(Some(&hall(&bricks, &flagstones)))?;
    place(&mut scene, "font", &font(&flagstones).to_shape()?, Vec3::ZERO)?;
    walker::add(&mut scene, LAP, WALK_RADIUS)?;

    add_spots(&mut scene)?;
    scene.set_ambient(0.3)?;

    let camera = add_camera(&mut scene, 56.0)?;
    let flight = Flight {
        position: |phase| circle(phase + 1.75) * 2.1 + Vec3::Y * (1.9 + 0.4 * sinf(2.0 * phase)),
        target: |phase| circle(phase - 0.2) * (WALK_RADIUS + 1.0) + Vec3::Y * 1.6,
        roll: None,
    };
    flight.steer(&mut scene, camera, LAP)?;
    Ok(scene)
}

/// Two storeys of cells, centred on the origin. A pillar is a cell that is left out.
fn hall(walls: &Material, floors: &Material) -> Dungeon {
    const PLAN: [&str; 7] = [
        "#.....#", //
        ".......", //
        ".......", //
        "#.....#", //
        ".......", //
        ".......", //
        "#.....#", //
    ];
    const STOREYS: i32 = 2;
    const CELL_SIZE: f32 = 2.6;
    const HALF_WIDTH: f32 = PLAN.len() as f32 / 2.0 * CELL_SIZE;

    let mut cells = Vec::new();
    for y in 0..STOREYS {
        for (z, row) in (0..).zip(PLAN) {
            for (x, square) in (0..).zip(row.chars()) {
                if square == '.' {
                    cells.push([x, y, z]);
                }
            }
        }
    }
    Dungeon::grid(cells, [CELL_SIZE; 3], walls)
        .moved(|[x, y, z]| [x - HALF_WIDTH, y, z - HALF_WIDTH])
        .sides(CellSide::Floor, floors)
        .sides(CellSide::Ceiling, floors)
}

/// A pedestal of `stone` with a golden finial.
fn font(stone: &Material) -> Geometry {
    let gold = paint([255, 199, 77]);
    let profile = [
        ring(0.0, 1.75),
        ring(0.3, 1.5),
        ring(0.12, 1.2),
        ring(0.42, 1.05),
        ring(0.25, 0.9),
        ring(0.25, 0.25),
        ring(0.55, 0.1),
        ring(0.55, 0.0),
    ];
    Geometry::lathe(10, &profile).patterned(|tile| if tile.row < 2 { &gold } else { stone })
}

/// Two spots that follow the walker, and one that sweeps the logo along the walls behind it.
fn add_spots(scene: &mut Scene) -> Result<()> {
    let walker_waist = |phase| circle(phase) * WALK_RADIUS + Vec3::Y;

    let low = Flight {
        position: |phase| circle(phase + 1.0) * 1.2 + Vec3::Y * (2.3 + 0.5 * sinf(3.0 * phase)),
        target: walker_waist,
        roll: None,
    };
    add_spot(scene, "follow spot", &Light::spot(77.35).pattern(Pattern::Round).intensity(1.35), &low)?;

    let high = Flight {
        position: |phase| circle(phase + 1.3 + 0.4 * sinf(2.0 * phase)) * 4.5 + Vec3::Y * 4.8,
        target: walker_waist,
        roll: None,
    };
    add_spot(scene, "high spot", &Light::spot(57.3).pattern(Pattern::Round).intensity(0.9), &high)?;

    let sweep = Flight {
        position: |_| Vec3::Y * 3.6,
        target: |phase| circle(phase - 0.62 + 0.12 * sinf(4.0 * phase)) * 9.0 + Vec3::Y * 2.9,
        roll: None,
    };
    add_spot(scene, "logo spot", &Light::spot(35.52).picture(&logo()?).intensity(1.3), &sweep)
}

fn add_spot(scene: &mut Scene, name: &str, light: &Light, flight: &Flight) -> Result<()> {
    let spot = scene.add_light(light, Transform::IDENTITY)?;
    scene.set_name(spot, name)?;
    flight.steer(scene, spot, LAP)
}

/// A dim disc with a bright rim, which holds the name above the five wavy lines of a staff.
fn logo() -> Result<Texture> {
    let name = Lettering::new("RASTRUM")?;
    grey_texture(256, |uv| {
        let wave = 0.02 * sinf(uv.x * 12.0);
        let is_staff = (0..5).any(|line| (uv.y - 0.62 - 0.028 * line as f32 - wave).abs() < 0.005);
        let is_name = name.covers(uv + Vec2::Y * 0.04, 0.1);
        let radius = uv.distance(Vec2::splat(0.5));
        let brightness = if is_name || is_staff || radius > 0.46 { 1.0 } else { 0.22 };
        brightness * smoothstep(0.5, 0.48, radius)
    })
}
