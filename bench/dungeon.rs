//! What a dungeon's size and its shadows cost: `cargo bench --bench dungeon`. It fails if a goal is missed.

use std::process::ExitCode;
use std::time::Instant;

use glam::{DAffine3, DVec3, IVec3, Vec3};
use rastrum_render::{PreparedScene, Renderer, Settings, Shading, Simd};
use rastrum_scene::{
    Content, Cookie, Image, Light, LightKind, Look, Material, Node, PerSlot, Scene, Spot, TextureMap, camera_basis,
};

const SIZE: [u32; 2] = [1920, 1080];
const ROUNDS: usize = 15;

/// A maze of about `cells` cells, ten units each, with three spots near its corner. There it is the same at any size.
fn maze(cells: f64) -> PreparedScene {
    let rooms = (cells / 2.0).sqrt().round() as i32;
    let mut places = Vec::new();
    for room in (0..rooms * rooms).map(|at| IVec3::new(at % rooms, 0, at / rooms)) {
        let is_heads = (room.x * 7919 + room.z * 104_729).wrapping_mul(0x2C1B_3C6D) < 0;
        let way = if room.z == 0 || (room.x > 0 && is_heads) { IVec3::NEG_X } else { IVec3::NEG_Z };
        places.extend([room * 2, room * 2 + way]);
    }
    // The two outer passages would run the maze's whole length.
    places.retain(|place| place.x.min(place.z) > 0 || place.max_element() % 12 != 11);

    let mut scene = Scene::default();
    scene.environment.look = Look::Spotlight;
    scene.images.push(Image::from_fn(64, 64, |x, y| [(x ^ y) as u8 * 4, 150, y as u8 * 4, 255]).into());
    scene.materials.push(Material {
        maps: PerSlot::base_color(Some(TextureMap::new(0))),
        double_sided: false,
        ..Material::default()
    });
    scene.add_grid_dungeon(&places, |at| at.as_vec3() * 10.0, |_, _| 0);
    for (place, aim) in [
        ([2.0, 8.0, 3.0], [1.0, -0.2, 0.1]),
        ([8.0, 7.0, 2.0], [-0.1, -0.2, 1.0]),
        ([35.0, 8.0, 5.0], [-1.0, -0.3, 0.0]),
    ] {
        let kind = LightKind::Spot(Spot { outer_angle: 1.5, inner_angle: 0.0, cookie: Cookie::Round });
        let transform =
            DAffine3::from_mat3_translation(camera_basis(-DVec3::from(aim).normalize(), DVec3::Y), place.into());
        scene.nodes.push(Node { transform, ..Node::new("", Content::Light(Box::new(Light::new(kind, Vec3::ONE)))) });
    }
    PreparedScene::new(scene)
}

fn main() -> ExitCode {
    let (small, large) = (maze(1e3), maze(1e5));
    let mut renderer = Renderer::new(0, Simd::Auto).expect("every processor has some instruction set");
    let mut pixels = vec![[0; 4]; (SIZE[0] * SIZE[1]) as usize];
    let mut seconds = |prepared: &PreparedScene, shading: Shading| {
        let start = Instant::now();
        for angle in (0..16).map(|step| f64::from(step) * std::f64::consts::TAU / 16.0) {
            let view = Settings::new().size(SIZE[0], SIZE[1]).eye([5.0; 3]).fov(70.0).shading(shading);
            let view = view.target([5.0 + angle.cos(), 5.0, 5.0 + angle.sin()]);
            renderer.draw(prepared, &view, &mut pixels).expect("the settings are sound");
        }
        start.elapsed().as_secs_f64()
    };
    let mut ratios = [(); 2].map(|()| Vec::new());
    for _ in 0..ROUNDS {
        let lit = seconds(&small, Shading::Smooth);
        ratios[0].push(seconds(&large, Shading::Smooth) / lit);
        ratios[1].push(lit / seconds(&small, Shading::Unlit));
    }
    let mut status = ExitCode::SUCCESS;
    for (mut ratios, (name, goal)) in
        ratios.into_iter().zip([("100,000 cells against 1,000", 1.5), ("three spots against unlit", 3.0)])
    {
        ratios.sort_by(f64::total_cmp);
        println!("{name}: {:.2} times the time (goal: at most {goal})", ratios[ROUNDS / 2]);
        status = if ratios[ROUNDS / 2] > goal { ExitCode::FAILURE } else { status };
    }
    status
}
