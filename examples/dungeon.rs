//! A dungeon in the look of the Spotlight engine: a jointed walker, under a moving spot that throws its shadow.
//!
//! `cargo run --release --example dungeon` plays it, with the arrow keys.

use rastrum::game::{Key, Screen};
use rastrum::{Animation, CellSide, Dungeon, Light, Look, Material, Mesh, NodeId, Pattern, Picture};
use rastrum::{Renderer, Result, Rotation, Scene, Settings, Shape, Texture, Track, Transform};

/// From above, with -z at the top. `#` is rock, and a `+` has a skylight.
const MAP: [&str; 9] = [
    ".+.###...", //
    ".......+.", //
    ".#.###...", //
    "...####.#", //
    "#.#####.#", //
    "...+.##.#", //
    ".#.#....#", //
    ".....####", //
    ".....####", //
];
/// A cell's width and height, in metres.
const CELL: f64 = 3.0;
const HEIGHT: f64 = 4.5;
const WALKER_RADIUS: f64 = 0.4;
/// The length of two steps.
const STRIDE: f64 = 2.2;

fn main() -> Result<()> {
    let mut scene = dungeon()?;
    let walker = add_walker(&mut scene)?;
    let lamp = scene.add_light(&Light::spot(85.0).pattern(Pattern::Round).intensity(1.5), Transform::IDENTITY)?;
    scene.set_target(lamp, walker)?;

    let mut screen = Screen::options().title("Dungeon").size(1280, 960).open()?;
    let mut renderer = Renderer::new()?;
    let mut picture = Picture::new(640, 480)?;
    let mut position = [2.5 * CELL, 1.0, 8.2 * CELL];
    let mut heading = 0.0;
    let mut strides: f64 = 0.0;
    let mut clock = 0.0;
    while let Some(seconds) = screen.next_frame()? {
        let input = screen.input();
        if input.was_pressed(Key::Escape) {
            break;
        }
        let seconds = seconds.min(0.1);
        let distance = 3.0 * input.axis(Key::Down, Key::Up) * seconds;
        heading += 130.0 * input.axis(Key::Right, Key::Left) * seconds;
        clock += seconds;
        strides += distance / STRIDE;
        if distance == 0.0 {
            // The legs come together at every half stride.
            strides += ((2.0 * strides).round() / 2.0 - strides) * 8.0 * seconds;
        }

        let facing = Transform::from(Rotation::y(heading));
        position = walk(&scene, position, facing.translated(position).point([0.0, 0.0, -distance]));
        let pose = facing.translated(position);
        scene.set_transform(walker, pose)?;

        // The lamp and the camera set out from the walker, so that neither ends up behind a wall.
        let orbit = Transform::from(Rotation::y(40.0 * clock)).translated(position);
        scene.set_transform(lamp, scene.travel(position, orbit.point([-2.6, 1.9, 0.0]), 0.0))?;
        let eye = scene.travel(position, pose.point([0.0, 1.5, 4.2]), 0.0);

        // The walker's animation is the scene's only one, so its strides serve as the time.
        let view = Settings::new().size(640, 480).fov(60.0).eye(eye).target(pose.point([0.0, 0.5, -1.0]));
        renderer.render_into(&scene, &view.time(strides.rem_euclid(1.0)), picture.pixels_mut())?;
        screen.show(&picture)?;
    }
    Ok(())
}

/// Slides a body along the walls. `travel` moves a point, so the body then feels around itself and backs off.
fn walk(scene: &Scene, from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
    let mut position = scene.travel(from, to, 0.0);
    for degrees in (0..360).step_by(45) {
        let feeler = Transform::from([WALKER_RADIUS, 0.0, 0.0]).rotated(Rotation::y(degrees.into()));
        let reached = scene.travel(position, feeler.translated(position).position(), 0.0);
        position = scene.travel(position, Transform::from(reached).point(feeler.position().map(|part| -part)), 0.0);
    }
    position
}

fn dungeon() -> Result<Scene> {
    let mut scene = Scene::new();
    scene.set_look(Look::Spotlight);
    scene.set_ambient(0.3)?;
    scene.set_fog(30.0, [4, 4, 12])?;

    let skylight = Light::spot(40.0).pattern(Pattern::Fourfold);
    let mut cells = Vec::new();
    for (z, row) in (0..).zip(MAP) {
        for (x, symbol) in (0..).zip(row.chars()).filter(|&(_, symbol)| symbol != '#') {
            cells.push([x, 0, z]);
            if symbol == '+' {
                let middle = [(f64::from(x) + 0.5) * CELL, HEIGHT - 0.1, (f64::from(z) + 0.5) * CELL];
                scene.add_light(&skylight, Transform::from(Rotation::x(-90.0)).translated(middle))?;
            }
        }
    }
    let bricks = masonry([32, 12], [215, 125, 85])?;
    let flagstones = masonry([48, 48], [125, 132, 155])?;
    let walls = Dungeon::grid(cells, [CELL, HEIGHT, CELL].map(|side| side as f32), &bricks);
    scene.set_dungeon(Some(&walls.sides(CellSide::Floor, &flagstones).sides(CellSide::Ceiling, &flagstones)))?;
    Ok(scene)
}

/// Courses of stones of this size in texels, each course shifted by half a stone.
fn masonry([width, height]: [u32; 2], color: [u8; 3]) -> Result<Material> {
    const SIDE: u32 = 192;
    let random = |x: u32, y: u32| f64::from((x * 7 + y * 131 + x * y).pow(2).wrapping_mul(0x9E37_79B1) >> 24) / 255.0;
    let texture = Texture::from_fn(SIDE, SIDE, |x, y| {
        let x = (x + y / height * width / 2) % SIDE;
        let shade = match (x % width).min(y % height) {
            0 => 0.35,
            1 => 1.0,
            _ => 0.6 + 0.25 * random(x / width, y / height) + 0.12 * random(x / 2, y / 2),
        };
        let [red, green, blue] = color.map(|channel| (f64::from(channel) * shade) as u8);
        [red, green, blue, 255]
    })?;
    Ok(Material::new().texture(&texture))
}

/// A robot that faces along -z, with its origin at its hips. It takes two steps in each second of animation.
fn add_walker(scene: &mut Scene) -> Result<NodeId> {
    const STEEL: [u8; 4] = [115, 130, 160, 255];
    const RED: [u8; 4] = [230, 45, 35, 255];
    const DARK: [u8; 4] = [70, 75, 90, 255];

    let hips = scene.add_empty(Transform::IDENTITY)?;
    add_block(scene, hips, [0.4, 0.18, 0.24], [0.0, 0.0, 0.0], DARK)?;
    add_block(scene, hips, [0.52, 0.5, 0.3], [0.0, 0.38, 0.0], RED)?;
    add_block(scene, hips, [0.32, 0.34, 0.14], [0.0, 0.4, 0.2], STEEL)?;
    add_block(scene, hips, [0.26, 0.26, 0.26], [0.0, 0.82, 0.0], STEEL)?;
    add_block(scene, hips, [0.29, 0.07, 0.2], [0.0, 0.85, -0.06], [80, 255, 255, 255])?;
    for side in [-1.0, 1.0] {
        let swing = 32.0 * side;
        let knee_bends = if side > 0.0 { [-8.0, -12.0, -8.0, -45.0] } else { [-8.0, -45.0, -8.0, -12.0] };
        let thigh = add_joint(scene, hips, [0.13 * side, -0.05, 0.0], [0.0, swing, 0.0, -swing])?;
        add_block(scene, thigh, [0.17, 0.45, 0.19], [0.0, -0.22, 0.0], STEEL)?;
        let shin = add_joint(scene, thigh, [0.0, -0.45, 0.0], knee_bends)?;
        add_block(scene, shin, [0.14, 0.44, 0.16], [0.0, -0.21, 0.0], RED)?;
        add_block(scene, shin, [0.17, 0.08, 0.32], [0.0, -0.45, -0.06], DARK)?;
        let arm = add_joint(scene, hips, [0.34 * side, 0.56, 0.0], [0.0, -swing, 0.0, swing])?;
        add_block(scene, arm, [0.14, 0.4, 0.15], [0.0, -0.14, 0.0], STEEL)?;
        let forearm = add_joint(scene, arm, [0.0, -0.33, 0.0], [25.0, 25.0 - swing / 2.0, 25.0, 25.0 + swing / 2.0])?;
        add_block(scene, forearm, [0.12, 0.36, 0.12], [0.0, -0.16, 0.0], RED)?;
    }
    Ok(hips)
}

/// A hinge about x that passes through these angles, in degrees, at each quarter of a second.
fn add_joint(scene: &mut Scene, parent: NodeId, position: [f64; 3], angles: [f64; 4]) -> Result<NodeId> {
    let joint = scene.add_empty(position)?;
    scene.set_parent(joint, parent)?;
    let keys = (0..=4).map(|quarter| (quarter as f64 / 4.0, Rotation::x(angles[quarter % 4])));
    scene.animate(joint, &Animation::new().rotation(Track::smooth(keys).looped()))?;
    Ok(joint)
}

fn add_block(scene: &mut Scene, parent: NodeId, size: [f32; 3], centre: [f64; 3], color: [u8; 4]) -> Result<()> {
    let block = scene.add_shape(&Shape::new(Mesh::cuboid(size).color(color))?, centre)?;
    scene.set_parent(block, parent)
}
