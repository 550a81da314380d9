//! A flying game in the look of a 3dfx Voodoo: follow the river, through the rings, before the time runs out.
//!
//! `cargo run --release --example flying` plays it, with the arrow keys. With `-- --demo` it needs no display:
//! a script flies for a few seconds and saves `flying.png`.

use std::f64::consts::TAU;

use rastrum::game::{Effect, Key, Music, Note, Screen, Speaker, Wave};
use rastrum::{Light, Look, Material, Mesh, NodeId, Picture, Renderer, Result, Rotation};
use rastrum::{Scene, Settings, Shape, Texture, Transform};

const RINGS: usize = 24;
const RING_RADIUS: f64 = 8.0;
/// In metres a second.
const SPEED: f64 = 55.0;
/// In seconds. Each ring adds a little, and a crash takes some away.
const TIME_LIMIT: f64 = 30.0;
const CEILING: f64 = 80.0;
const HAZE: [u8; 3] = [250, 214, 180];
const GOLD: [u8; 4] = [255, 200, 40, 255];
const DEMO: &str = "frames=33 step=0.1 up=5..8 left=6..10 left=20..22 up=21..24 left=30..33 save=flying.png";

fn main() -> Result<()> {
    let mut scene = landscape()?;
    let rings = add_rings(&mut scene)?;
    let plane = scene.add_shape(&Shape::new(plane_mesh())?, Transform::IDENTITY)?;

    let chime = Effect::sweep(Wave::Triangle, 660.0, 1980.0, 0.3)?;
    let crash = Effect::sweep(Wave::Noise, 3000.0, 100.0, 0.8)?;
    let mut options = Screen::options().title("Rings").size(1280, 960);
    if std::env::args().any(|argument| argument == "--demo") {
        options = options.headless(DEMO.parse()?);
    }
    let mut screen = options.open()?;
    let mut speaker = Speaker::new();
    speaker.loop_music(&tune()?);

    let mut renderer = Renderer::new()?;
    let mut picture = Picture::new(640, 480)?;
    let mut flight = Flight::from_ring(0);
    let mut gold_ring = 0;
    let mut score = 0;
    let mut time_left = TIME_LIMIT;
    while let Some(seconds) = screen.next_frame()? {
        let input = screen.input();
        if input.was_pressed(Key::Escape) {
            break;
        }
        if time_left > 0.0 {
            flight.fly(input.axis(Key::Right, Key::Left), input.axis(Key::Down, Key::Up), seconds.min(0.1));
            time_left -= seconds;
        } else if input.was_pressed(' ') {
            flight = Flight::from_ring(0);
            score = 0;
            time_left = TIME_LIMIT;
        }

        let next_ring = (flight.last_ring + 1) % RINGS;
        let [across, above, before] = ring_pose(next_ring).inverse().point(flight.position);
        let [x, y, z] = flight.position;
        if y < ground_height(x, z).max(0.0) {
            speaker.play(&crash);
            flight = Flight::from_ring(flight.last_ring);
            time_left -= 5.0;
        } else if before < 0.0 {
            flight.last_ring = next_ring;
            if across.hypot(above) < RING_RADIUS {
                speaker.play(&chime);
                score += 1;
                time_left += 1.5;
            }
        }
        if gold_ring != next_ring {
            scene.set_color(rings[gold_ring], None)?;
            scene.set_color(rings[next_ring], GOLD)?;
            gold_ring = next_ring;
        }

        let course = flight.course();
        scene.set_transform(plane, course * Transform::from(flight.attitude()))?;
        let view = Settings::new().size(640, 480).fov(60.0);
        let view = view.eye(course.point([0.0, 4.5, 13.0])).target(course.point([0.0, 2.0, -10.0]));
        renderer.render_into(&scene, &view, picture.pixels_mut())?;
        print(&mut picture, &format!("RINGS {score:02}      TIME {:02.0}", time_left.max(0.0).ceil()), 16);
        if time_left <= 0.0 {
            print(&mut picture, "TIME UP! SPACE FLIES AGAIN", 160);
        }
        screen.show(&picture)?;
    }
    Ok(())
}

/// The state of the plane. Angles are in degrees, and positive to the left and upwards.
struct Flight {
    position: [f64; 3],
    heading: f64,
    pitch: f64,
    bank: f64,
    last_ring: usize,
}

impl Flight {
    fn from_ring(index: usize) -> Self {
        let [x, _, z] = ring_pose(index).direction([0.0, 0.0, 1.0]);
        let heading = x.atan2(z).to_degrees();
        Self { position: ring_pose(index).position(), heading, pitch: 0.0, bank: 0.0, last_ring: index }
    }

    /// `left` and `up` are the stick's position, from -1 to 1.
    fn fly(&mut self, left: f64, up: f64, seconds: f64) {
        let easing = 1.0 - (-5.0 * seconds).exp();
        self.bank += (50.0 * left - self.bank) * easing;
        self.pitch += (22.0 * up - self.pitch) * easing;
        self.heading += self.bank * seconds;
        self.position = (self.course() * Transform::from(self.attitude())).point([0.0, 0.0, -SPEED * seconds]);
        self.position[1] = self.position[1].min(CEILING);
    }

    /// Its place and heading, which the camera follows.
    fn course(&self) -> Transform {
        Transform::from(Rotation::y(self.heading)).translated(self.position)
    }

    fn attitude(&self) -> Rotation {
        Rotation::x(self.pitch) * Rotation::z(self.bank)
    }
}

/// Writes a centred line with a shadow.
fn print(picture: &mut Picture, text: &str, top: i32) {
    let [width, _] = Picture::text_size(text, 3);
    let left = (picture.width() - width) as i32 / 2;
    picture.draw_text(text, [left + 2, top + 2], 3, [20, 20, 60, 255]);
    picture.draw_text(text, [left, top], 3, [255; 4]);
}

/// How far the river is from the origin, which it winds around, at this angle in radians.
fn river_radius(angle: f64) -> f64 {
    400.0 + 25.0 * (3.0 * angle).cos()
}

/// A ring stands over the river, with its -z downstream.
fn ring_pose(index: usize) -> Transform {
    let over_river = |angle: f64| {
        let radius = river_radius(angle);
        [radius * angle.cos(), 22.0 - 7.0 * (5.0 * angle).cos(), -radius * angle.sin()]
    };
    let angle = TAU * index as f64 / RINGS as f64;
    Transform::look_at(over_river(angle), over_river(angle + 0.01))
}

/// The water is at 0.
fn ground_height(x: f64, z: f64) -> f64 {
    let from_river = (x.hypot(z) - river_radius((-z).atan2(x))).abs();
    let hills = |size: f64| (x / size + (z / size * 1.3).sin()).sin() * (z / size + 1.0).cos();
    let slope = 0.5 + 0.2 * hills(60.0) + 0.08 * hills(23.0) + 0.03 * hills(9.0);
    from_river.hypot(30.0) * slope - 22.0
}

fn landscape() -> Result<Scene> {
    const SIDE: u32 = 160;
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
    let matt = Material::new().texture(&speckles).specular([0; 3], 1.0);
    let water = matt.clone().texture(&speckles.clone().tiled([40.0, 20.0])).color([60, 140, 215, 255]);
    scene.add_shape(&Shape::new(Mesh::plane([1000.0; 2]).material(&water))?, Transform::IDENTITY)?;

    let mut points = Vec::new();
    for vertex in 0..SIDE * SIDE {
        let [x, z] = [vertex % SIDE, vertex / SIDE].map(|step| f64::from(step) * 10.0 - 800.0);
        points.push([x, ground_height(x, z), z].map(|coordinate| coordinate as f32));
    }
    let colors = points.iter().map(|&[_, height, _]| match height {
        ..2.5 => [240, 215, 150, 255],
        ..28.0 => [115, 180, 70, 255],
        ..55.0 => [70, 135, 65, 255],
        ..105.0 => [160, 135, 120, 255],
        _ => [255; 4],
    });
    let corners = (0..SIDE * (SIDE - 1)).filter(|vertex| vertex % SIDE < SIDE - 1);
    let quads = corners.map(|corner| [corner, corner + SIDE, corner + SIDE + 1, corner + 1]);
    let land = Mesh::new(points.clone()).polygons(quads).uvs(points.iter().map(|&[x, _, z]| [x / 40.0, z / 40.0]));
    scene.add_shape(&Shape::new(land.vertex_colors(colors).material(&matt))?, Transform::IDENTITY)?;

    let fir = Mesh::new([[0.0, 9.0, 0.0], [2.5, -1.0, 0.0], [0.0, -1.0, -2.5], [-2.5, -1.0, 0.0], [0.0, -1.0, 2.5]]);
    let fir = Shape::new(fir.polygons([[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1]]).color([30, 105, 60, 255]))?;
    // The fraction of a height is as good as random.
    for point in points.iter().filter(|[_, height, _]| (5.0..50.0).contains(height) && height.fract() < 0.15) {
        scene.add_shape(&fir, point.map(f64::from))?;
    }
    Ok(scene)
}

/// Returns a node for each ring, from which its bars hang.
fn add_rings(scene: &mut Scene) -> Result<Vec<NodeId>> {
    let bar = Shape::new(Mesh::cuboid([1.2, 3.4, 1.2]).material(&Material::new().color([255; 4]).unlit(true)))?;
    let mut rings = Vec::new();
    for index in 0..RINGS {
        let ring = scene.add_empty(ring_pose(index))?;
        for step in 0..16 {
            let on_rim = Transform::from([RING_RADIUS, 0.0, 0.0]).rotated(Rotation::z(22.5 * f64::from(step)));
            let part = scene.add_shape(&bar, on_rim)?;
            scene.set_parent(part, ring)?;
        }
        rings.push(ring);
    }
    Ok(rings)
}

/// A delta wing with its nose along -z.
fn plane_mesh() -> Mesh {
    let hull = [[0.0, 0.0, -3.5], [-0.8, 0.0, 1.5], [0.8, 0.0, 1.5], [0.0, 0.7, 0.6], [0.0, -0.4, 1.5]];
    let wings_and_fin = [[0.0, 0.0, -1.8], [-3.4, 0.9, 2.0], [3.4, 0.9, 2.0], [0.0, 1.7, 2.2], [0.0, 0.0, 1.5]];
    Mesh::new(hull.into_iter().chain(wings_and_fin))
        .polygons([[0, 1, 3], [0, 3, 2], [0, 4, 1], [0, 2, 4], [3, 1, 2], [3, 8, 9]])
        .polygons_in(&Material::new().color([250, 245, 235, 255]), [[5, 6, 1], [5, 2, 7]])
        .polygons_in(&Material::new().color([255, 190, 70, 255]).unlit(true), [[1, 4, 2]])
        .color([225, 45, 40, 255])
        .flat()
}

/// Four bars of arpeggios over a bass and drums.
fn tune() -> Result<Music> {
    const BEAT: f64 = 0.2;
    let mut notes = Vec::new();
    for (bar, chord) in [[57, 60, 64], [53, 57, 60], [55, 60, 64], [55, 59, 62]].into_iter().enumerate() {
        for (beat, step) in [0, 1, 2, 1, 2, 0, 2, 1].into_iter().enumerate() {
            let start = (8 * bar + beat) as f64 * BEAT;
            notes.push(Note::new(chord[step] + 12, start, 0.8 * BEAT).instrument(80).velocity(70));
            notes.push(Note::new(chord[0] - 12, start, 0.6 * BEAT).instrument(38));
            notes.push(Note::new([36, 42, 38, 42][beat % 4], start, 0.5 * BEAT).drum());
        }
    }
    Music::from_notes(&notes, 32.0 * BEAT)
}
