//! The goals for scenes that are built in code, as ratios of times taken in turns: `cargo bench --bench world`.

use std::process::ExitCode;
use std::time::Instant;

use rastrum::{Buffers, Light, Material, Mesh, Model, Renderer, Rotation, Scene, Settings, Shape, Transform};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<std::alloc::System> = &INSTRUMENTED_SYSTEM;

const WIDTH: u32 = 1920;
const HEIGHT: u32 = 1080;
const PIXELS: usize = (WIDTH * HEIGHT) as usize;
const ROUNDS: usize = 31;

/// Instances along each side of the swarm's cube.
const SWARM_SIDE: u32 = 40;

/// One frame, given its number.
type Frame<'a> = &'a mut dyn FnMut(usize) -> rastrum::Result<()>;

/// A renderer and its buffers.
struct Screen {
    renderer: Renderer,
    pixels: Vec<[u8; 4]>,
}

impl Screen {
    fn new() -> rastrum::Result<Self> {
        Ok(Self { renderer: Renderer::new()?, pixels: vec![[0; 4]; PIXELS] })
    }

    fn draw(&mut self, model: &Model, settings: &Settings) -> rastrum::Result<()> {
        let report = self.renderer.render_into(model, settings, &mut self.pixels)?;
        assert!(report.blank().is_none(), "a blank picture would time nothing");
        Ok(())
    }
}

fn view(eye: [f64; 3]) -> Settings {
    Settings::new().size(WIDTH, HEIGHT).eye(eye).target([0.0; 3])
}

/// Prints the median time of `measured` over that of `baseline`, and returns whether that meets `goal` and whether its
/// frames, once they have all been drawn, are drawn again without allocating.
fn compare(name: &str, goal: f64, measured: Frame, baseline: Frame) -> rastrum::Result<bool> {
    for round in 0..ROUNDS {
        measured(round)?;
    }
    baseline(0)?;

    let mut ratios = Vec::with_capacity(ROUNDS);
    let mut allocations = 0;
    let mut fastest_baseline = f64::INFINITY;
    for round in 0..ROUNDS {
        let region = Region::new(ALLOCATOR);
        let measured_seconds = seconds(measured, round)?;
        allocations += region.change().allocations + region.change().reallocations;
        let baseline_seconds = seconds(baseline, round)?;
        fastest_baseline = fastest_baseline.min(baseline_seconds);
        ratios.push(measured_seconds / baseline_seconds);
    }
    ratios.sort_by(f64::total_cmp);
    let ratio = ratios[ROUNDS / 2];
    let milliseconds = 1e3 * fastest_baseline;
    println!("{name}: {ratio:.3} times {milliseconds:.1} ms (goal {goal}), {allocations} allocations (goal 0)");
    Ok(ratio <= goal && allocations == 0)
}

fn seconds(frame: Frame, round: usize) -> rastrum::Result<f64> {
    let start = Instant::now();
    frame(round)?;
    Ok(start.elapsed().as_secs_f64())
}

/// Where one of the swarm is in a frame.
fn swarm_transform(index: u32, turn: Transform) -> Transform {
    let cell = [index % SWARM_SIDE, index / SWARM_SIDE % SWARM_SIDE, index / SWARM_SIDE / SWARM_SIDE];
    turn.translated(cell.map(|cell| 2.0 * f64::from(cell) - f64::from(SWARM_SIDE)))
}

/// 64,000 instances of 48 triangles, all moved in every frame, against the same triangles as one still mesh.
fn moving_instances() -> rastrum::Result<bool> {
    let material = Material::new().double_sided(false);
    let ball = Shape::new(Mesh::sphere(0.6, 8).material(&material))?;
    assert_eq!(ball.triangle_count(), 48);
    let count = SWARM_SIDE.pow(3);

    let mut scene = Scene::new();
    let mut nodes = Vec::new();
    let mut positions = Vec::new();
    let mut normals = Vec::new();
    let mut polygons = Vec::new();
    for index in 0..count {
        let transform = swarm_transform(index, Transform::IDENTITY);
        nodes.push(scene.add_shape(&ball, transform)?);
        let first = positions.len() as u32;
        positions.extend(ball.positions().map(|point| transform.point(point.map(f64::from)).map(|value| value as f32)));
        normals.extend(ball.positions());
        polygons.extend(ball.polygons().map(|corners| corners.iter().map(|corner| first + corner).collect::<Vec<_>>()));
    }
    let still = Model::from_meshes([Mesh::new(positions).normals(normals).polygons(polygons).material(&material)])?;

    let settings = view([70.0, 50.0, 130.0]).antialias(false).light([1.0, 2.0, 3.0]);
    let mut screen = Screen::new()?;
    let mut move_and_draw = |frame: usize| {
        let turn = Transform::from(Rotation::y(3.0 * frame as f64));
        for (index, &node) in (0..).zip(&nodes) {
            scene.set_transform(node, swarm_transform(index, turn))?;
        }
        screen.draw(&scene, &settings)
    };
    let mut other_screen = Screen::new()?;
    compare("64,000 moving instances", 2.0, &mut move_and_draw, &mut |_| other_screen.draw(&still, &settings))
}

/// A glTF of one triangle that follows one moving joint.
fn skinned_triangle() -> rastrum::Result<Model> {
    let json = r#"{"asset":{"version":"2.0"},"scenes":[{"nodes":[0,1]}],"nodes":[{"mesh":0,"skin":0},{}],
        "skins":[{"joints":[1]}],
        "meshes":[{"primitives":[{"attributes":{"POSITION":0,"WEIGHTS_0":1,"JOINTS_0":2}}]}],
        "animations":[{"samplers":[{"input":3,"output":0}],"channels":[{"sampler":0,"target":{"node":1,"path":"translation"}}]}],
        "buffers":[{"uri":"skin.bin","byteLength":108}],"bufferViews":[{"buffer":0,"byteLength":108}],
        "accessors":[{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"},
            {"bufferView":0,"byteOffset":36,"componentType":5126,"count":3,"type":"VEC4"},
            {"bufferView":0,"byteOffset":96,"componentType":5121,"count":3,"type":"VEC4"},
            {"bufferView":0,"byteOffset":84,"componentType":5126,"count":3,"type":"SCALAR"}]}"#;
    let positions: [f32; 9] = [0.0, 0.0, 0.0, 0.1, 0.0, 0.0, 0.0, 0.1, 0.0];
    let weights = [1.0, 0.0, 0.0, 0.0].repeat(3);
    let times = [0.0, 1.0, 2.0];
    let joints = [0; 12];
    let floats = positions.into_iter().chain(weights).chain(times);
    let buffer: Vec<u8> = floats.flat_map(f32::to_le_bytes).chain(joints).collect();
    Model::options().from_memory("skin.gltf", json.as_bytes(), &[("skin.bin", &buffer)])
}

/// 100,000 still triangles with one skinned triangle in front of them, against those alone.
fn one_skinned_triangle() -> rastrum::Result<bool> {
    let globe = Shape::new(Mesh::sphere(1.0, 318))?;
    assert!(globe.triangle_count() >= 100_000);
    let mut still = Scene::new();
    still.add_shape(&globe, Transform::IDENTITY)?;
    let mut skinned = Scene::from(&*still);
    skinned.attach(&skinned_triangle()?, [0.0, 0.0, 1.1])?;

    let settings = view([0.0, 0.0, 4.0]);
    let mut screen = Screen::new()?;
    let mut other_screen = Screen::new()?;
    let mut draw_skinned = |frame: usize| screen.draw(&skinned, &settings.clone().time(frame as f64 / 20.0));
    compare("one skinned triangle", 1.05, &mut draw_skinned, &mut |_| other_screen.draw(&still, &settings))
}

/// A lit scene that fills the picture, with depth, normals and ids against colour alone.
fn all_buffers() -> rastrum::Result<bool> {
    let mut scene = Scene::new();
    scene.add_shape(&Shape::new(Mesh::plane([400.0; 2]))?, [0.0, -1.0, 0.0])?;
    let ball = Shape::new(Mesh::sphere(1.0, 64).color([200, 90, 60, 255]))?;
    for index in 0..25 {
        scene.add_shape(&ball, [f64::from(index % 5 - 2) * 2.5, 0.0, f64::from(index / 5 - 2) * 2.5])?;
    }
    scene.add_light(&Light::point(), [-6.0, 12.0, 8.0])?;

    let settings = view([0.0, 9.0, 11.0]);
    let mut screen = Screen::new()?;
    let mut depths = vec![0.0; PIXELS];
    let mut normals = vec![[0.0; 3]; PIXELS];
    let mut ids = vec![0; PIXELS];
    let mut draw_all = |_| {
        let buffers = Buffers::new().color(&mut screen.pixels).depth(&mut depths).normals(&mut normals).ids(&mut ids);
        screen.renderer.render_buffers(&scene, &settings, buffers).map(drop)
    };
    let mut other_screen = Screen::new()?;
    compare("colour, depth, normals and ids", 1.4, &mut draw_all, &mut |_| other_screen.draw(&scene, &settings))
}

fn main() -> rastrum::Result<ExitCode> {
    let goals_met = [moving_instances()?, one_skinned_triangle()?, all_buffers()?];
    Ok(if goals_met.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
