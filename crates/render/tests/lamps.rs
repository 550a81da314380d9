//! Lamps over a white floor: where their light ends, and what casts their shadows.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, DVec3, Vec2, Vec3, Vec4};
use rastrum_render::{PreparedScene, Projection, Renderer, Settings, Simd};
use rastrum_scene::{
    AlphaMode, Content, Cookie, Image, Light, LightKind, Look, Material, Mesh, Node, Pbr, PerSlot, Scene, Spot,
    TextureMap, TextureSlot,
};

/// The picture shows the floor from -8 to 8 in x and z, from straight above.
const SIDE: u32 = 128;
const PIXELS_PER_UNIT: f64 = 8.0;

/// With no ambient light, a point that a lamp reaches at all is brighter than this.
const DARK: u8 = 12;

const LAMP: DVec3 = DVec3::new(0.0, 4.0, 0.0);

struct Room(Scene);

impl Room {
    fn new() -> Self {
        let mut room = Self(Scene::default());
        room.add(square(9.0), white(), [DVec3::ZERO]);
        room
    }

    /// Adds a mesh of these quadrilaterals, at each of `places`.
    fn add(&mut self, corners: Vec<[Vec3; 4]>, material: Material, places: impl IntoIterator<Item = DVec3>) {
        let mut mesh = Mesh::default();
        for (first, quad) in (0..).step_by(4).zip(corners) {
            mesh.positions.extend(quad);
            mesh.uvs.extend([Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::X]);
            mesh.polygons.push(&[first, first + 1, first + 2, first + 3], self.0.materials.len() as u32);
        }
        for place in places {
            let node = Node::new("", Content::Mesh(self.0.meshes.len()));
            self.0.nodes.push(Node { transform: DAffine3::from_translation(place), ..node });
        }
        self.0.meshes.push(mesh.into());
        self.0.materials.push(material);
    }

    /// Adds a light that points down.
    fn light(&mut self, light: Light, place: DVec3) {
        let transform = DAffine3::from_translation(place) * DAffine3::from_rotation_x(-FRAC_PI_2);
        self.0.nodes.push(Node { transform, ..Node::new("", Content::Light(Box::new(light))) });
    }

    /// The red of each pixel. The eye is half a unit above the floor, below every caster.
    fn floor(&self, look: Look) -> Floor {
        let settings =
            Settings::new().size(SIDE, SIDE).look(look).ambient(0.0).projection(Projection::orthographic(16.0));
        let settings = settings.eye([0.0, 0.5, 0.0]).target([0.0; 3]).up([0.0, 0.0, -1.0]).near(0.01);
        let mut pixels = vec![[0; 4]; (SIDE * SIDE) as usize];
        Renderer::new(1, Simd::Auto)
            .unwrap()
            .draw(&PreparedScene::new(self.0.clone()), &settings, &mut pixels)
            .unwrap();
        Floor(pixels.into_iter().map(|[red, ..]| red).collect())
    }
}

#[derive(PartialEq)]
struct Floor(Vec<u8>);

impl Floor {
    fn is_lit(&self, x: f64, z: f64) -> bool {
        let [column, row] = [x, z].map(|along| ((along + 8.0) * PIXELS_PER_UNIT) as u32);
        self.0[(row * SIDE + column) as usize] > DARK
    }

    /// Whether each of these points along x is lit.
    fn lit_along_x<const N: usize>(&self, xs: [f64; N]) -> [bool; N] {
        xs.map(|x| self.is_lit(x, 0.0))
    }
}

fn white() -> Material {
    Material { base_color: Vec4::ONE, specular: Vec3::ZERO, ..Material::default() }
}

/// It faces up, and its u runs along x.
fn square(half: f32) -> Vec<[Vec3; 4]> {
    vec![[[-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [1.0, -1.0]].map(|[x, z]| Vec3::new(x, 0.0, z) * half)]
}

fn cube(half: f32) -> Vec<[Vec3; 4]> {
    let face = |axis: usize, side: f32| {
        let [across, down] = [1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3]);
        [-across - down, across - down, across + down, down - across].map(|at| (at + Vec3::AXES[axis] * side) * half)
    };
    (0..3).flat_map(|axis| [face(axis, -1.0), face(axis, 1.0)]).collect()
}

fn point() -> Light {
    Light::new(LightKind::Point, Vec3::ONE)
}

fn cone(outer_angle: f64) -> Light {
    Light::new(LightKind::Spot(Spot { outer_angle, inner_angle: outer_angle, cookie: Cookie::Cone }), Vec3::ONE)
}

#[test]
fn a_cut_out_casts_the_shadow_of_its_solid_texels() {
    for light in [point(), cone(2.0)] {
        let mut room = Room::new();
        room.0.images.push(Image::from_fn(64, 64, |x, _| [255, 255, 255, if x < 32 { 255 } else { 0 }]).into());
        let maps = PerSlot::base_color(Some(TextureMap::new(0)));
        room.add(square(1.0), Material { maps, alpha_mode: AlphaMode::Mask(0.5), ..white() }, [LAMP / 2.0]);
        room.light(light, LAMP);
        // Half way to the floor, the square's shadow is twice its size: from -2 to 2, and solid left of 0.
        let xs = [-2.3, -1.7, -0.3, 0.3, 1.7];
        assert_eq!(room.floor(Look::Modern).lit_along_x(xs), [true, false, false, true, true]);
        assert_eq!(room.floor(Look::Spotlight).lit_along_x(xs), [true, false, false, false, false]);
    }
}

#[test]
fn glass_casts_no_shadow_unless_it_is_metal_or_its_map_is_black() {
    let lets_light_through = |material: Material| {
        let mut room = Room::new();
        room.0.images.push(Image::from_fn(1, 1, |_, _| [0, 0, 0, 200]).into());
        room.add(square(1.0), material, [LAMP / 2.0]);
        room.light(point(), LAMP);
        room.floor(Look::Modern).is_lit(0.0, 0.0)
    };
    let glass = Pbr { transmission: 1.0, ..Pbr::PLAIN };
    let with_map = |slot: TextureSlot| {
        let mut material = Material::physical(glass);
        material.maps[slot] = Some(TextureMap::new(0));
        material
    };
    assert!(lets_light_through(Material::physical(glass)));
    assert!(lets_light_through(Material { alpha_mode: AlphaMode::Mask(0.5), ..with_map(TextureSlot::BaseColor) }));
    assert!(!lets_light_through(Material::physical(Pbr { metallic: 1.0, ..glass })));
    assert!(!lets_light_through(with_map(TextureSlot::Transmission)));
}

#[test]
fn a_lamp_shines_through_its_own_bulb_but_not_through_others() {
    let floor = |material: Material| {
        let mut room = Room::new();
        // So many that they share a draw. The second's shadow is about (4, 0), and the rest are above the lamp.
        let others = (0..20).map(|index| LAMP + DVec3::new(f64::from(index) / 10.0, 2.0, 0.0));
        room.add(cube(0.25), material, [LAMP, DVec3::new(2.0, 2.0, 0.0)].into_iter().chain(others));
        room.light(point(), LAMP);
        room.floor(Look::Modern).lit_along_x([0.0, 4.0])
    };
    assert_eq!(floor(Material { emissive: Vec3::ONE, ..white() }), [true, false]);
    assert_eq!(floor(Material { unlit: true, ..white() }), [true, false]);
    assert_eq!(floor(white()), [false, false]);
}

#[test]
fn a_light_ends_at_its_range() {
    let mut room = Room::new();
    room.light(Light { range: Some(5.0), ..point() }, LAMP);
    // A triangle of 3, 4 and 5.
    assert_eq!(room.floor(Look::Modern).lit_along_x([-3.1, -2.7, 0.0, 2.7, 3.1]), [false, true, true, true, false]);
}

#[test]
fn a_cone_may_span_a_half_space_and_still_cast_shadows() {
    let mut room = Room::new();
    room.add(square(0.1), white(), [DVec3::new(-1.0, 0.6, 0.0)]);
    room.light(Light { color: Vec3::splat(4.0), ..cone(PI) }, DVec3::Y * 0.8);
    // 7.9 is 84 degrees from the axis. The shadow is four times the square: from -4.4 to -3.6.
    assert_eq!(room.floor(Look::Modern).lit_along_x([-5.5, -4.0, -3.0, 7.9]), [true, false, true, true]);
}

#[test]
fn a_point_lights_maps_leave_no_mark_on_a_bare_floor() {
    for height in [0.7, 2.0, 6.0] {
        let floor = |casts_shadows: bool| {
            let mut room = Room::new();
            room.light(Light { casts_shadows, ..point() }, DVec3::new(0.3, height, -1.1));
            room.floor(Look::Modern)
        };
        assert!(floor(true) == floor(false), "from a height of {height}");
    }
}

#[test]
fn of_dozens_of_lamps_the_brightest_keep_their_shadows() {
    let mut room = Room::new();
    room.add(square(1.0), white(), [LAMP / 2.0]);
    for _ in 0..40 {
        room.light(Light { color: Vec3::new(0.0, 0.01, 0.0), ..point() }, LAMP);
    }
    room.light(point(), LAMP);
    assert_eq!(room.floor(Look::Modern).lit_along_x([0.0, 3.0]), [false, true]);
}
