//! The April 1995 release's five renderers, into a picture of CRY pixels with 16 bits of Z.

use glam::DVec3;
use rastrum_raster::MAX_SIDE;
use rastrum_raster::bin::clip_polygon;
use rastrum_raster::scanline::{Corner, EdgeRule};
use rastrum_scene::Scene;
use rastrum_scene::retro::jaguar::{Face, Material, Matrix, MeshShape, Shape, Texture, fitting};

use super::setup::{Lights, Setup};

/// A face whose corners are all nearer than this is dropped.
const MIN_Z: f64 = 8.0;
/// How far inside the view a corner is, for the near plane and then the left, right, top and bottom. The near cut
/// lands at the eye, not at [`MIN_Z`].
const PLANES: [fn(DVec3) -> f64; 5] =
    [|at| at.z - 0.01, |at| at.z / 4.0 + at.x, |at| at.z / 4.0 - at.x, |at| at.z / 4.0 + at.y, |at| at.z / 4.0 - at.y];
const EDGES: EdgeRule =
    EdgeRule { fills_last_row: false, step_bits: 32, columns: |left, right| left.floor() as i32..right.floor() as i32 };
/// Other models are fitted to this radius, about that of the demo's globe.
const FITTED_RADIUS: f64 = 100.0;

/// One of the library's renderers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Outlines in each material's colour, with no light and no Z.
    WireFrame,
    /// Each material's colour, lit at the vertices.
    Gouraud,
    /// Textures as they are.
    PlainTextures,
    /// Textures plus the shade at the left end of each span.
    FlatTextures,
    /// Textures plus a shade that runs along each span.
    GouraudTextures,
}

/// Faces and vertices, with a table of materials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    shape: Shape,
    materials: Vec<Material>,
}

impl Object {
    /// An N3D model of one object as it is; any other joined, and fitted to a radius of 100 about the origin.
    #[doc(hidden)]
    pub fn from_scene(scene: &Scene) -> Self {
        let (pose, mut shape) = (scene.pose(0.0), Shape::default());
        let placed: Vec<_> = scene.placed_meshes(&pose).collect();
        if let [(mesh, _)] = placed[..]
            && let Some(own) = scene.meshes[mesh].extensions.get::<MeshShape>()
        {
            shape.clone_from(&own.shape);
        } else {
            let to_shape = fitting(scene.bounds(&pose), FITTED_RADIUS).inverse();
            placed.into_iter().for_each(|(mesh, to_world)| shape.add(scene, &scene.meshes[mesh], to_shape * to_world));
        }
        Self { shape, materials: Material::all_of(scene) }
    }

    /// The table of materials, to change or to swap between frames. Faces whose material it lacks are left out.
    pub fn materials_mut(&mut self) -> &mut Vec<Material> {
        &mut self.materials
    }
}

/// A corner in camera space, with its shade and its place in the texture.
type Vertex = (DVec3, DVec3);

/// A picture in CRY, with its Z buffer.
#[derive(Clone, Debug, Default)]
pub struct Bitmap {
    size: [u32; 2],
    pixels: Vec<u16>,
    depths: Vec<u16>,
    polygon: Vec<Vertex>,
    spare: Vec<Vertex>,
}

impl Bitmap {
    /// A black picture, unless a side is not from 1 to 16,384.
    pub fn new(width: u32, height: u32) -> Option<Self> {
        let count = width as usize * height as usize;
        let is_sound = (1..=MAX_SIDE).contains(&width) && (1..=MAX_SIDE).contains(&height);
        is_sound.then(|| Self {
            size: [width, height],
            pixels: vec![0; count],
            depths: vec![u16::MAX; count],
            ..Self::default()
        })
    }

    /// Fills it with a CRY colour, and its Z with the farthest.
    pub fn clear(&mut self, color: u16) {
        self.pixels.fill(color);
        self.depths.fill(u16::MAX);
    }

    /// Row by row, top row first.
    pub fn pixels(&self) -> &[u16] {
        &self.pixels
    }

    /// Each pixel's distance from the camera, in whole units.
    pub fn depths(&self) -> &[u16] {
        &self.depths
    }

    /// Draws an object among those that are already there. Both matrices lead to world space.
    pub fn draw(&mut self, object: &Object, matrix: &Matrix, camera: &Matrix, lights: &Lights, method: Method) {
        let setup = Setup::new(matrix, camera, lights, self.view_size(method));
        self.draw_shape(&object.shape, &object.materials, &setup, method, |face| setup.faces_eye(face));
    }

    /// Lines may end on the view's edges, so those are drawn for a smaller one.
    pub(super) fn view_size(&self, method: Method) -> [u32; 2] {
        self.size.map(|side| side.saturating_sub((method == Method::WireFrame).into()))
    }

    pub(super) fn draw_shape(
        &mut self,
        shape: &Shape,
        materials: &[Material],
        setup: &Setup,
        method: Method,
        shows: impl Fn(&Face) -> bool,
    ) {
        let middle = self.view_size(method).map(|side| f64::from(side / 2));
        let project = |(at, values): Vertex| {
            let [x, y] = [0, 1].map(|axis| middle[axis] + 0.5 + middle[axis] * 4.0 * at[axis] / at.z);
            Corner { x, y: y.floor() as i32, values: [at.z, values.x, values.y, values.z] }
        };
        for face in shape.faces.iter().filter(|face| shows(face)) {
            let Some(material) = materials.get(face.material as usize) else { continue };
            let texture =
                material.texture.as_deref().filter(|_| !matches!(method, Method::WireFrame | Method::Gouraud));
            let [width, height] = texture.map_or([0; 2], Texture::size).map(|side| f64::from(side) / 256.0);
            let scale = DVec3::new(
                f64::from(if texture.is_some() { 255 } else { material.color & 0xFF }) / 65_536.0,
                width,
                height,
            );
            self.polygon.clear();
            self.polygon.extend(face.corners.iter().map(|&(vertex, [u, v])| {
                let vertex = shape.vertices[vertex as usize];
                let at = setup.to_camera.transform_point3(vertex[0].map(f64::from).into());
                (at, DVec3::new(setup.light(vertex) as f64, u.into(), v.into()) * scale)
            }));
            self.clip();
            let repeats = face.corners.iter().flat_map(|(_, uv)| uv).any(|at| !(0..=256).contains(at));
            let count = self.polygon.len();
            for last in 0..count {
                let [first, previous, last_corner] =
                    [0, (last + count - 1) % count, last].map(|at| project(self.polygon[at]));
                match method {
                    Method::WireFrame => self.line(previous, last_corner, material.color),
                    _ if last >= 2 => {
                        self.triangle([first, previous, last_corner], (material.color, texture, repeats), method)
                    }
                    _ => {}
                }
            }
        }
    }

    /// The order of the corners that result decides how the polygon is fanned, and so its shades.
    fn clip(&mut self) {
        let crosses = PLANES.map(|inside| self.polygon.iter().any(|&(at, _)| inside(at) < 0.0));
        if !self.polygon.iter().any(|(at, _)| at.z >= MIN_Z) {
            self.polygon.clear();
        }
        for (inside, _) in PLANES.iter().zip(crosses).filter(|(_, crosses)| *crosses) {
            // The original starts with the edge from the last corner to the first.
            let turn = self.polygon.len().min(1);
            self.polygon.rotate_right(turn);
            let between = |from: &Vertex, to: &Vertex, share| (from.0.lerp(to.0, share), from.1.lerp(to.1, share));
            clip_polygon(&mut self.polygon, &mut self.spare, |&(at, _)| inside(at), between);
        }
    }

    /// In as many steps as it goes across and down together, with 16 fraction bits, leaving out its last point.
    fn line(&mut self, from: Corner<4>, to: Corner<4>, color: u16) {
        let [from, to] =
            [from, to].map(|end| [end.x as i64, end.y.into()].map(|at: i64| at.clamp(-1, MAX_SIDE.into())));
        let steps = (to[0] - from[0]).abs() + (to[1] - from[1]).abs();
        for step in 0..steps {
            let [x, y] =
                [0, 1].map(|axis| (from[axis] + ((((to[axis] - from[axis]) << 16) / steps * step) >> 16)) as u32);
            if x < self.size[0] && y < self.size[1] {
                self.pixels[(y * self.size[0] + x) as usize] = color;
            }
        }
    }

    fn triangle(
        &mut self,
        mut corners: [Corner<4>; 3],
        (color, texture, repeats): (u16, Option<&Texture>, bool),
        method: Method,
    ) {
        corners.sort_unstable_by_key(|corner| corner.y);
        let [top, middle, bottom] = corners;
        // One gradient serves the whole triangle: that of its widest row.
        let share = (f64::from(middle.y) - f64::from(top.y)) / (f64::from(bottom.y) - f64::from(top.y));
        let across = |[top, middle, bottom]: [f64; 3]| middle - (top + (bottom - top) * share);
        let width = across([top.x, middle.x, bottom.x]);
        let mut gradient =
            [0, 1, 2, 3].map(|at| if width == 0.0 { 0.0 } else { across(corners.map(|it| it.values[at])) / width });
        if texture.is_some() && method != Method::PlainTextures {
            // The release's fault: the blitter that adds the shade cannot also step Z.
            gradient[0] = 0.0;
            gradient[1] *= f64::from(method == Method::GouraudTextures);
        }
        for span in EDGES.spans(&corners, self.size) {
            for (at, step) in span.pixels.zip(span.skipped..) {
                let [z, shade, u, v] = [0, 1, 2, 3].map(|at| span.left.values[at] + gradient[at] * step as f64);
                if z as u16 <= self.depths[at] {
                    let texel = texture.map(|texture| texel(texture, [u, v], repeats));
                    self.depths[at] = z as u16;
                    self.pixels[at] = match (texel, u16::from(shade as u8)) {
                        (None, shade) => color & 0xFF00 | shade,
                        (Some(texel), _) if method == Method::PlainTextures => texel,
                        (Some(texel), shade) => texel & 0xFF00 | ((texel & 0xFF) + shade).saturating_sub(128).min(255),
                    };
                }
            }
        }
    }
}

/// Only other formats' textures repeat.
fn texel(texture: &Texture, at: [f64; 2], repeats: bool) -> u16 {
    let size = texture.size().map(i64::from);
    let within = |axis: usize| {
        if repeats {
            (at[axis].floor() as i64).rem_euclid(size[axis])
        } else {
            (at[axis] as i64).clamp(0, size[axis] - 1)
        }
    };
    texture.pixels()[(within(1) * size[0] + within(0)) as usize]
}
