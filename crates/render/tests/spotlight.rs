//! Dungeons and shadows, against plain and slow answers.

use glam::{DAffine3, DQuat, DVec3, IVec3, Vec3, Vec4};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rastrum_render::{PreparedScene, Projection, Renderer, Settings, Simd};
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Content, Cookie, Light, LightKind, Look, Material, Mesh, Node, Scene, Spot, camera_basis};

const SIDE: u32 = 96;

fn draw(scene: Scene, settings: &Settings) -> Vec<[u8; 4]> {
    let mut pixels = vec![[0; 4]; (SIDE * SIDE) as usize];
    let settings = settings.clone().size(SIDE, SIDE).antialias(false);
    Renderer::new(1, Simd::Auto).unwrap().draw(&PreparedScene::new(scene), &settings, &mut pixels).unwrap();
    pixels
}

fn add_triangle(scene: &mut Scene, corners: [DVec3; 3], union: u32) {
    let mut mesh = Mesh { positions: corners.map(|corner| corner.as_vec3()).into(), ..Mesh::default() };
    mesh.polygons.push(&[0, 1, 2], 0);
    scene.nodes.push(Node { shadow_group: union, ..Node::new("", Content::Mesh(scene.meshes.len())) });
    scene.meshes.push(mesh.into());
}

fn add_spot(scene: &mut Scene, place: DVec3, aim: DVec3, hotspot: f64, pattern: Cookie) {
    let light =
        Light::new(LightKind::Spot(Spot { outer_angle: 1.6, inner_angle: hotspot, cookie: pattern }), Vec3::ONE);
    let transform = DAffine3::from_mat3_translation(camera_basis((place - aim).normalize(), DVec3::Y), place);
    scene.nodes.push(Node { transform, ..Node::new("", Content::Light(Box::new(light))) });
}

fn white() -> Material {
    Material { base_color: Vec4::ONE, specular: Vec3::ZERO, ..Material::default() }
}

/// How far along `way` a ray meets a triangle.
fn hit(from: DVec3, way: DVec3, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    let normal = (b - a).cross(c - a);
    let along = normal.dot(a - from) / normal.dot(way);
    let is_inside =
        [(a, b), (b, c), (c, a)].iter().all(|&(p, q)| (q - p).cross(from + way * along - p).dot(normal) >= 0.0);
    (is_inside && along > 1e-6).then_some(along)
}

fn point(reach: f64) -> impl Strategy<Value = DVec3> + Clone {
    [-reach..reach, -reach..reach, -reach..reach].prop_map(DVec3::from)
}

const GROUND: [DVec3; 3] = [DVec3::new(-30.0, -2.0, 30.0), DVec3::new(30.0, -2.0, 30.0), DVec3::new(0.0, -2.0, -40.0)];

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1997), failure_persistence: None, cases: 60,
        max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn drawing_the_visible_cells_gives_the_picture_of_drawing_all(
        walk in prop::collection::vec(0..6_usize, 20..150),
        bend in 0.0..0.12_f32,
        eye in prop_oneof![point(0.3), Just(DVec3::X / 2.0)],
        ahead in point(1.0),
        things in prop::collection::vec((any::<prop::sample::Index>(), [point(0.6), point(0.6), point(0.6)]), 0..8),
    ) {
        let mut places = vec![IVec3::ZERO, IVec3::X];
        for way in walk {
            places.push(places[places.len() - 1] + IVec3::AXES[way / 2] * (way as i32 % 2 * 2 - 1));
        }
        places.sort_by_key(IVec3::to_array);
        places.dedup();
        let color =
            |at: u8| Material { base_color: Vec4::new(f32::from(at) / 40.0, 0.5, 1.0, 1.0), double_sided: false, ..white() };
        let mut scene = Scene { materials: (0..40).map(color).collect(), ..Scene::default() };
        for (place, corners) in things {
            add_triangle(&mut scene, corners.map(|corner| corner + place.get(&places).as_dvec3()), 0);
        }
        let wobble = |at: IVec3| Vec3::from((at * 7 + at.element_sum()).to_array().map(|n| (n as f32).sin()));
        let material = |place: IVec3, side| (place.dot(IVec3::new(7, 11, 17)) + side as i32).rem_euclid(40) as u32;
        scene.add_grid_dungeon(&places, |at| at.as_vec3() - 0.5 + wobble(at) * bend, material);

        let mut all = scene.clone();
        all.nodes.extend(scene.world_meshes().map(|mesh| Node::new("", Content::Mesh(mesh))));
        all.extensions.remove::<Dungeon>();
        let settings = Settings::new().eye(eye.into()).target((eye + ahead).into()).fov(100.0).near(1e-3);
        // By default only the scene without a dungeon would be shaded physically.
        let settings = settings.exposure(1.0).ambient_occlusion(false);
        let orthographic = settings.clone().projection(Projection::orthographic(6.0));
        let mirrored = [[-1.0, 0.0, 0.0, 0.0], [0.2, 1.0, 0.0, 0.0], [0.3, 0.1, -1.0, -1.0], [0.0, 0.0, -0.002, 0.0]];
        for settings in [settings.clone().projection(Projection::matrix(mirrored)), settings, orthographic] {
            prop_assert!(draw(scene.clone(), &settings) == draw(all.clone(), &settings));
        }
    }

    #[test]
    fn shadows_agree_with_rays_away_from_their_edges(
        triangles in prop::collection::vec([point(2.0), point(2.0), point(2.0)], 1..6),
        lamp in point(3.0).prop_map(|at| at + DVec3::Y * 9.0),
        look in prop_oneof![Just(Look::Modern), Just(Look::Spotlight)],
        is_the_files_own: bool,
    ) {
        let (triangles, eye) = ([triangles, vec![GROUND]].concat(), DVec3::new(0.0, 6.0, 6.0));
        let mut scene = Scene { materials: vec![white()], ..Scene::default() };
        scene.environment.look = if is_the_files_own { look } else { Look::Modern };
        triangles.iter().for_each(|&corners| add_triangle(&mut scene, corners, 0));
        add_spot(&mut scene, lamp, DVec3::ZERO, 1.6, Cookie::Cone);
        let pixels = draw(scene, &Settings::new().eye(eye.into()).target([0.0; 3]).fov(50.0).ambient(0.0).look(look));

        let is_shaded = |at: DVec3| triangles.iter().any(|&corners| hit(at, lamp - at, corners).is_some());
        let (camera, mut checked) = (DQuat::from_rotation_arc(DVec3::Z, eye.normalize()), 0);
        for (number, pixel) in (0..).zip(pixels) {
            let [x, y] = [number % SIDE, number / SIDE]
                .map(|at| (2.0 * (f64::from(at) + 0.5) / f64::from(SIDE) - 1.0) * 25_f64.to_radians().tan());
            let way = camera * DVec3::new(x, -y, -1.0);
            let nearest = |way| triangles.iter().filter_map(|&corners| Some((hit(eye, way, corners)?, corners)))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((along, corners @ [a, b, c])) = nearest(way) else { continue };
            let (at, normal) = (eye + way * along, (b - a).cross(c - a).normalize());
            let (normal, to_lamp) = (normal * -normal.dot(way).signum(), (lamp - at).normalize());
            let around = (0..12)
                .map(|step| DQuat::from_axis_angle(normal, f64::from(step) * 0.52) * normal.any_orthonormal_vector());
            let is_clear_of_edges =
                around.clone().all(|step| nearest(way + step * 1e-4).is_some_and(|other| other.1 == corners))
                && around.flat_map(|step| [0.025, 0.05, 0.075, 0.1, 0.2, 0.3].map(|by| at + step * by))
                    .chain([at + normal * 0.15]).all(|near| is_shaded(near) == is_shaded(at))
                && !triangles.iter()
                    .any(|&other| other != corners && hit(at, normal, other).is_some_and(|gap| gap < 0.2));
            if is_clear_of_edges && normal.dot(to_lamp) > 0.3 && to_lamp.dot(lamp.normalize()) > 0.85 {
                // Half of the least that a lit point can show here.
                let dark = if look == Look::Modern { 70 } else { 16 };
                prop_assert_eq!(pixel[0] < dark, is_shaded(at), "pixel {} is {:?}", number, pixel);
                checked += 1;
            }
        }
        prop_assert!(checked > 500);
    }
}

#[test]
fn the_engines_light_is_ambient_plus_its_map_and_united_meshes_do_not_shade_each_other() {
    let middle = |unions: [u32; 2]| {
        let mut scene = Scene {
            materials: vec![Material { base_color: Vec4::new(1.0, 0.4, 0.0, 1.0), ..white() }],
            ..Scene::default()
        };
        scene.environment.look = Look::Spotlight;
        add_triangle(&mut scene, GROUND, unions[0]);
        add_triangle(&mut scene, GROUND.map(|corner| corner / 30.0 + DVec3::Y * 5.0), unions[1]);
        add_spot(&mut scene, DVec3::Y * 9.0, DVec3::ZERO, 0.0, Cookie::Round);
        draw(scene, &Settings::new().eye([0.0, 1.0, 5.0]).target([0.0, -2.0, 0.0]))
            [(SIDE * SIDE / 2 + SIDE / 2) as usize]
    };
    // 102 x 16 / 64, and 102 x (16 + 58) / 64.
    assert_eq!(
        [middle([0, 0]), middle([1, 2]), middle([2, 2])],
        [[64, 26, 0, 255], [64, 26, 0, 255], [255, 118, 0, 255]]
    );
}
