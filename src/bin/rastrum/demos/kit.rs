//! What the scenes are made with: shapes, noise, and motion that loops.

use std::f32::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec3, IVec2, Vec2, Vec3};
use rastrum_scene::{
    Camera, Content, Curve, FieldOfView, Image, Key, Look, Material, Mesh, Node, NodeAnimation, PerSlot, QuatCurve,
    Scene, Smoothing, TextureMap, Track, Vec3Curve, font,
};

/// Keys in a loop of a track.
const KEYS: u32 = 120;

/// A scene that is being built, and repeats after its duration.
pub struct Kit(pub Scene);

impl Kit {
    pub fn new(look: Look, seconds: f64) -> Self {
        let mut scene = Scene { duration: seconds, ..Scene::default() };
        scene.environment.look = look;
        Self(scene)
    }

    pub fn material(&mut self, material: Material) -> u32 {
        self.0.materials.push(material);
        self.0.materials.len() as u32 - 1
    }

    /// A square picture of the colours, from 0 to 1, at each place from (0, 0) to (1, 1).
    pub fn map(&mut self, side: u32, color: impl Fn(Vec2) -> glam::Vec4) -> TextureMap {
        let pixel = |x, y| {
            (color((glam::uvec2(x, y).as_vec2() + 0.5) / side as f32) * 255.0).to_array().map(|channel| channel as u8)
        };
        self.0.images.push(Image::from_fn(side, side, pixel).into());
        TextureMap::new(self.0.images.len() - 1)
    }

    pub fn textured(&mut self, side: u32, color: impl Fn(Vec2) -> Vec3) -> u32 {
        let texture = Some(self.map(side, |at| color(at).extend(1.0)));
        self.material(Material { maps: PerSlot::base_color(texture), ..paint(Vec3::ONE) })
    }

    pub fn mesh(&mut self, mesh: Mesh) -> Content {
        self.0.meshes.push(mesh.into());
        Content::Mesh(self.0.meshes.len() - 1)
    }

    pub fn place(&mut self, name: &str, content: Content, parent: Option<usize>, at: Vec3) -> usize {
        self.0.nodes.push(Node {
            parent,
            transform: DAffine3::from_translation(at.as_dvec3()),
            ..Node::new(name, content)
        });
        self.0.nodes.len() - 1
    }

    pub fn solid(&mut self, name: &str, mesh: Mesh, parent: Option<usize>, at: Vec3) -> usize {
        let content = self.mesh(mesh);
        self.place(name, content, parent, at)
    }

    pub fn motion(&mut self, node: usize) -> &mut NodeAnimation {
        let node = &mut self.0.nodes[node];
        node.animation.get_or_insert_with(|| Box::new(NodeAnimation::at_rest(node.transform)))
    }

    /// A track that goes through `key` of each angle of a turn, `times` in the scene's duration.
    fn track<C: Curve>(&self, times: u32, key: impl Fn(f32) -> (C::Value, C)) -> Track<C> {
        let key = |step: u32| {
            let (value, curve) = key(TAU * step as f32 / KEYS as f32);
            Key::new(self.0.duration / f64::from(times) * f64::from(step) / f64::from(KEYS), value, curve)
        };
        Track::new((0..=KEYS).map(key).collect(), true).expect("the times rise")
    }

    pub fn path(&self, times: u32, place: impl Fn(f32) -> Vec3) -> Track<Vec3Curve> {
        let gap = TAU / KEYS as f32;
        let tangent = |angle: f32| ((place(angle + gap) - place(angle - gap)) / 2.0).as_dvec3();
        self.track(times, |angle| (place(angle).as_dvec3(), Vec3Curve::Hermite(tangent(angle), tangent(angle + gap))))
    }

    pub fn travel(&mut self, node: usize, times: u32, place: impl Fn(f32) -> Vec3) {
        self.motion(node).position = self.path(times, place);
    }

    pub fn turn(&mut self, node: usize, times: u32, axis: Vec3, radians: impl Fn(f32) -> f32) {
        let rotation = |angle| DQuat::from_axis_angle(axis.normalize().as_dvec3(), radians(angle).into());
        self.motion(node).rotation = self.track(times, |angle| (rotation(angle), QuatCurve::Linear));
    }

    /// A node that goes round `place` while it faces `aim`.
    pub fn aiming(
        &mut self,
        name: &str,
        content: Content,
        place: impl Fn(f32) -> Vec3,
        aim: impl Fn(f32) -> Vec3,
    ) -> usize {
        let (target, node) =
            (self.place(name, Content::Empty, None, aim(0.0)), self.place(name, content, None, place(0.0)));
        self.travel(target, 1, aim);
        self.travel(node, 1, place);
        self.0.nodes[node].target = Some(target);
        node
    }

    pub fn camera(&mut self, degrees: f64, place: impl Fn(f32) -> Vec3, aim: impl Fn(f32) -> Vec3) -> usize {
        self.aiming("camera", Content::Camera(Camera::new(FieldOfView::Vertical(degrees.to_radians()))), place, aim)
    }

    pub fn ambient(&mut self, level: f64) {
        self.0.environment.ambient = Some(Track::constant(DVec3::X * level));
    }
}

pub fn paint(color: Vec3) -> Material {
    Material { base_color: color.extend(1.0), double_sided: false, specular: Vec3::splat(0.2), ..Material::default() }
}

/// A point of the level circle, which runs counter-clockwise from above, starting at +z.
pub fn round(angle: f32) -> Vec3 {
    Vec3::new(angle.sin(), 0.0, angle.cos())
}

/// Quads over the places from (0, 0) to (1, 1), whose fronts are where x runs right and y down.
pub fn surface([across, down]: [u32; 2], point: impl Fn(Vec2) -> Vec3, material: impl Fn(u32, u32) -> u32) -> Mesh {
    let uvs: Vec<_> = (0..=down)
        .flat_map(|y| (0..=across).map(move |x| Vec2::new(x as f32 / across as f32, y as f32 / down as f32)))
        .collect();
    // Rounded, so that a seam's two sides meet exactly.
    let mut mesh = Mesh {
        positions: uvs.iter().map(|&uv| (point(uv) * 4096.0).round() / 4096.0 + 0.0).collect(),
        uvs,
        ..Mesh::default()
    };
    for (x, y) in (0..down).flat_map(|y| (0..across).map(move |x| (x, y))) {
        let mut corners =
            [[0, 0], [0, 1], [1, 1], [1, 0]].map(|[right, below]| (y + below) * (across + 1) + x + right).to_vec();
        corners.dedup_by_key(|corner| mesh.positions[*corner as usize]);
        corners.pop_if(|last| mesh.positions[*last as usize] == mesh.positions[(y * (across + 1) + x) as usize]);
        mesh.polygons.push(&corners, material(x, y));
    }
    mesh
}

/// A profile of radii and heights, from the top down, turned about y.
pub fn lathe(sides: u32, profile: &[[f32; 2]], material: impl Fn(u32, u32) -> u32) -> Mesh {
    let rings = profile.len() as u32 - 1;
    let point = |at: Vec2| {
        let [radius, height] = profile[(at.y * rings as f32).round() as usize];
        round(TAU * at.x + PI / sides as f32) * radius + Vec3::Y * height
    };
    surface([sides, rings], point, material)
}

pub fn ball(sides: u32, radius: f32, material: impl Fn(u32, u32) -> u32) -> Mesh {
    surface(
        [sides, sides / 2],
        |at| (round(TAU * at.x) * (PI * at.y).sin() + Vec3::Y * (PI * at.y).cos()) * radius,
        material,
    )
}

/// It stands upright, with its hole along z.
pub fn torus(sides: [u32; 2], radius: f32, thickness: f32, material: impl Fn(u32, u32) -> u32) -> Mesh {
    let point = |at: Vec2| {
        (Vec2::from_angle(TAU * at.x) * (radius + thickness * (TAU * at.y).cos()))
            .extend(-thickness * (TAU * at.y).sin())
    };
    surface(sides, point, material)
}

/// A box whose faces each show a whole picture, cut into `cuts` by `cuts` quads.
pub fn block(size: Vec3, centre: Vec3, cuts: u32, material: impl Fn(u32, u32) -> u32) -> Mesh {
    let mut mesh = Mesh { smoothing: Smoothing::Flat, ..Mesh::default() };
    for (number, out) in (0..).zip([Vec3::Z, Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y]) {
        let up = if out.y == 0.0 { Vec3::Y } else { Vec3::NEG_Z };
        let point = |at: Vec2| centre + size * (out / 2.0 + up.cross(out) * (at.x - 0.5) + up * (0.5 - at.y));
        join(&mut mesh, &surface([cuts; 2], point, |x, y| material(number, x + y)));
    }
    mesh
}

pub fn join(mesh: &mut Mesh, other: &Mesh) {
    let first = mesh.positions.len() as u32;
    mesh.positions.extend(&other.positions);
    mesh.uvs.extend(&other.uvs);
    other.polygons.iter().for_each(|polygon| {
        mesh.polygons.push(&polygon.corners.iter().map(|corner| first + corner).collect::<Vec<_>>(), polygon.material)
    });
}

/// From 0 to 1, and unlike that of any neighbour.
pub fn random(x: i32, y: i32) -> f32 {
    let mixed = (x as u32).wrapping_mul(0x9E37_79B1) ^ (y as u32).wrapping_add(77).wrapping_mul(0x85EB_CA6B);
    ((mixed ^ mixed >> 15).wrapping_mul(0x2C1B_3C6D) >> 8) as f32 / (1 << 24) as f32
}

/// Clouds from 0 to 1 that repeat from (0, 0) to (1, 1), the largest of them `cells` to a side.
pub fn noise(at: Vec2, cells: i32) -> f32 {
    let layer = |cells: i32| {
        let (cell, within) =
            ((at * cells as f32).floor().as_ivec2(), (at * cells as f32).fract_gl().map(|share| ease(0.0, 1.0, share)));
        let corner =
            |x: i32, y: i32| random((cell.x + x).rem_euclid(cells), (cell.y + y).rem_euclid(cells) + 99 * cells);
        let [top, bottom] = [0, 1].map(|y| corner(0, y) + (corner(1, y) - corner(0, y)) * within.x);
        top + (bottom - top) * within.y
    };
    (0..4).map(|octave| layer(cells << octave) * (8 >> octave) as f32).sum::<f32>() / 15.0
}

/// From 0 at `from` to 1 at `to`, level at both.
pub fn ease(from: f32, to: f32, at: f32) -> f32 {
    let share = ((at - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Whether `text`, centred in a square with `margin` on each side, has ink at a place from (0, 0) to (1, 1).
pub fn is_inked(text: &str, margin: f32, at: Vec2) -> bool {
    let size = Vec2::new((text.len() * font::CELL[0] - 1) as f32, 7.0);
    let dot = ((at - 0.5) / (1.0 - 2.0 * margin) * size.max_element() + size / 2.0).floor().as_ivec2();
    font::ink(text).any(|[x, y]| IVec2::new(x as i32, y as i32) == dot)
}
