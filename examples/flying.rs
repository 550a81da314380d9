//! A flying game in the look of a 3dfx Voodoo: follow the river through the rings, and stay off the ground.
//!
//! `cargo run --release --example flying` plays it, with the arrow keys.

use rastrum::game::{Effect, Key, Music, Note, Screen, Speaker, Wave};
use rastrum::{Light, Look, Material, Mesh, Picture, Renderer, Result, Rotation};
use rastrum::{Scene, Settings, Shape, Texture, Transform};

const RINGS: u32 = 20;
/// Lengths are in metres. The river runs along -z, and its surface is at y = 0.
const RING_RADIUS: f64 = 8.0;
const RING_SPACING: f64 = 100.0;
const CEILING: f64 = 60.0;
/// In metres a second.
const SPEED: f64 = 55.0;
const HAZE: [u8; 3] = [250, 214, 180];

fn main() -> Result<()> {
    let mut scene = valley()?;
    add_rings(&mut scene)?;
    let plane = scene.add_shape(&Shape::new(plane_mesh())?, Transform::IDENTITY)?;

    let chime = Effect::sweep(Wave::Triangle, 660.0, 1980.0, 0.3)?;
    let mut screen = Screen::options().title("Rings").size(1280, 960).open()?;
    let mut speaker = Speaker::new();
    speaker.loop_music(&tune()?);

    let mut renderer = Renderer::new()?;
    let mut picture = Picture::new(640, 480)?;
    let mut position = ring_centre(0);
    // In degrees, positive to the left and upwards.
    let (mut heading, mut pitch) = (0.0, 0.0);
    let (mut next_ring, mut score, mut best) = (1, 0, 0);
    while let Some(seconds) = screen.next_frame()? {
        let input = screen.input();
        if input.was_pressed(Key::Escape) {
            break;
        }
        let seconds = seconds.min(0.1);
        heading += (30.0 * input.axis(Key::Right, Key::Left) - heading) * 5.0 * seconds;
        pitch += (20.0 * input.axis(Key::Down, Key::Up) - pitch) * 5.0 * seconds;
        let attitude = Transform::from(Rotation::y(heading) * Rotation::x(pitch) * Rotation::z(1.5 * heading));
        position = attitude.translated(position).point([0.0, 0.0, -SPEED * seconds]);
        position[1] = position[1].min(CEILING);
        scene.set_transform(plane, attitude.translated(position))?;

        let [x, y, z] = position;
        let [ring_x, ring_y, ring_z] = ring_centre(next_ring);
        if z < ring_z {
            next_ring += 1;
            if (x - ring_x).hypot(y - ring_y) < RING_RADIUS {
                speaker.play(&chime);
                score += 1;
                best = best.max(score);
            }
        }
        // A crash, like the last ring, starts the course again.
        if y < ground_height(x, z).max(0.0) || next_ring > RINGS {
            (position, next_ring, score) = (ring_centre(0), 1, 0);
        }

        let view = Settings::new().size(640, 480).fov(60.0).eye([x, y + 4.5, z + 13.0]).target([x, y + 2.0, z - 10.0]);
        renderer.render_into(&scene, &view, picture.pixels_mut())?;
        picture.draw_text(&format!("RINGS {score}/{RINGS}  BEST {best}"), [16, 16], 3, [255; 4]);
        screen.show(&picture)?;
    }
    Ok(())
}

fn river_x(z: f64) -> f64 {
    35.0 * (1.0 - (z / 130.0).cos())
}

/// Rings count from 1. The flight starts where a ring 0 would be.
fn ring_centre(ring: u32) -> [f64; 3] {
    let z = -RING_SPACING * f64::from(ring);
    [river_x(z), 22.0 - 7.0 * (z / 90.0).cos(), z]
}

fn ground_height(x: f64, z: f64) -> f64 {
    let hills = |size: f64| (x / size + (z / size * 1.3).sin()).sin() * (z / size + 1.0).cos();
    let slope = 0.5 + 0.2 * hills(60.0) + 0.08 * hills(23.0) + 0.03 * hills(9.0);
    (x - river_x(z)).hypot(30.0) * slope - 22.0
}

fn valley() -> Result<Scene> {
    const COLUMNS: u32 = 80;
    const ROWS: u32 = 300;
    let mut scene = Scene::new();
    scene.set_look(Look::Voodoo);
    scene.set_ambient(0.45)?;
    scene.set_fog(900.0, HAZE)?;
    let sun = Light::directional().color([255, 235, 200]).intensity(0.8).shadows(false);
    scene.add_light(&sun, Transform::look_at([-3.0, 3.0, 2.0], [0.0; 3]))?;
    let sky = Picture::from_fn(1, 480, |_, row| {
        let haze = (f64::from(row) / 200.0).min(1.0);
        let blend = |zenith: f64, horizon: u8| (zenith + (f64::from(horizon) - zenith) * haze) as u8;
        [blend(50.0, HAZE[0]), blend(110.0, HAZE[1]), blend(215.0, HAZE[2]), 255]
    })?;
    scene.set_backdrop(Some(&sky));

    let speckles = Texture::from_fn(32, 32, |x, y| {
        let grey = 255 - ((x * 7 + y * 131 + x * y).pow(2).wrapping_mul(0x9E37_79B1) >> 26) as u8;
        [grey, grey, grey, 255]
    })?;
    let mut points = Vec::new();
    for vertex in 0..COLUMNS * ROWS {
        let x = f64::from(vertex % COLUMNS) * 10.0 - 360.0;
        let z = f64::from(vertex / COLUMNS) * 10.0 - 2950.0;
        points.push([x, ground_height(x, z), z].map(|coordinate| coordinate as f32));
    }
    let colors = points.iter().map(|&[_, height, _]| match height {
        ..2.5 => [240, 215, 150, 255],
        ..45.0 => [100, 165, 70, 255],
        ..105.0 => [160, 135, 120, 255],
        _ => [255; 4],
    });
    let corners = (0..COLUMNS * (ROWS - 1)).filter(|vertex| vertex % COLUMNS < COLUMNS - 1);
    let quads = corners.map(|corner| [corner, corner + COLUMNS, corner + COLUMNS + 1, corner + 1]);
    let land = Mesh::new(points.clone()).polygons(quads).uvs(points.iter().map(|&[x, _, z]| [x / 40.0, z / 40.0]));
    let matt = Material::new().texture(&speckles).specular([0; 3], 1.0);
    scene.add_shape(&Shape::new(land.vertex_colors(colors).material(&matt))?, Transform::IDENTITY)?;
    let water = matt.texture(&speckles.tiled([16.0, 60.0])).color([60, 140, 215, 255]);
    scene.add_shape(&Shape::new(Mesh::plane([400.0, 3000.0]).material(&water))?, [0.0, 0.0, -1450.0])?;
    Ok(scene)
}

/// Each ring is 16 instances of one bar.
fn add_rings(scene: &mut Scene) -> Result<()> {
    let gold = Material::new().color([255, 200, 40, 255]).unlit(true);
    let bar = Shape::new(Mesh::cuboid([1.2, 3.4, 1.2]).material(&gold))?;
    for ring in 1..=RINGS {
        for step in 0..16 {
            let on_rim = Transform::from([RING_RADIUS, 0.0, 0.0]).rotated(Rotation::z(22.5 * f64::from(step)));
            scene.add_shape(&bar, on_rim.translated(ring_centre(ring)))?;
        }
    }
    Ok(())
}

/// A delta wing with its nose along -z.
fn plane_mesh() -> Mesh {
    let hull = [[0.0, 0.0, -3.5], [-0.8, 0.0, 1.5], [0.8, 0.0, 1.5], [0.0, 0.7, 0.6], [0.0, -0.4, 1.5]];
    let wings_and_fin = [[0.0, 0.0, -1.8], [-3.4, 0.9, 2.0], [3.4, 0.9, 2.0], [0.0, 1.7, 2.2], [0.0, 0.0, 1.5]];
    Mesh::new(hull.into_iter().chain(wings_and_fin))
        .polygons([[0, 1, 3], [0, 3, 2], [0, 4, 1], [0, 2, 4], [3, 1, 2], [1, 4, 2], [3, 8, 9]])
        .polygons_in(&Material::new().color([250, 245, 235, 255]), [[5, 6, 1], [5, 2, 7]])
        .color([225, 45, 40, 255])
        .flat()
}

/// Two bars of arpeggios over drums.
fn tune() -> Result<Music> {
    const BEAT: f64 = 0.2;
    let mut notes = Vec::new();
    for (beat, key) in [69, 72, 76, 72, 76, 69, 76, 72, 67, 71, 74, 71, 74, 67, 74, 71].into_iter().enumerate() {
        let start = beat as f64 * BEAT;
        notes.push(Note::new(key, start, 0.8 * BEAT).instrument(80).velocity(70));
        notes.push(Note::new([36, 42, 38, 42][beat % 4], start, 0.5 * BEAT).drum());
    }
    Music::from_notes(&notes, 16.0 * BEAT)
}
