//! The 3D library's picture, and each face's way to it: transformed, lit, clipped, projected and fanned.

use glam::{DVec2, DVec3};
use rastrum_raster::MAX_SIDE;
use rastrum_raster::bin::clip_polygon;
use rastrum_scene::retro::jaguar::{Face, Material, Matrix, Shape, Texture};

use crate::looks::jaguar::blitter::{Blitter, Fill, ScreenVertex};
use crate::looks::jaguar::lights::Lights;
use crate::looks::jaguar::method::Method;
use crate::looks::jaguar::object::Object;
use crate::looks::jaguar::setup::ObjectSetup;

/// A face whose corners are all nearer than this is dropped.
const MIN_Z: f64 = 8.0;

/// The signed distance inside each plane of the frustum: near, left, right, top and bottom. The near plane lies at the
/// eye, not at [`MIN_Z`].
const CLIP_PLANES: [fn(DVec3) -> f64; 5] = [
    |point| point.z - 0.01,
    |point| point.z / 4.0 + point.x,
    |point| point.z / 4.0 - point.x,
    |point| point.z / 4.0 + point.y,
    |point| point.z / 4.0 - point.y,
];

/// A face's texture coordinates run from 0 to this across its texture.
const UV_ONE: i32 = 256;

/// A corner in camera space.
#[derive(Clone, Copy, Debug)]
struct Vertex {
    position: DVec3,
    /// The shade, and u and v in texels.
    varyings: DVec3,
}

/// A picture in CRY, with its Z buffer.
#[derive(Clone, Debug, Default)]
pub struct Bitmap {
    blitter: Blitter,
    /// The face that is being drawn.
    polygon: Vec<Vertex>,
    clip_scratch: Vec<Vertex>,
}

impl Bitmap {
    /// A black picture, unless a side is not from 1 to 16,384.
    pub fn new(width: u32, height: u32) -> Option<Self> {
        if !(1..=MAX_SIDE).contains(&width) || !(1..=MAX_SIDE).contains(&height) {
            return None;
        }
        let count = width as usize * height as usize;
        let blitter = Blitter { size: [width, height], pixels: vec![0; count], depths: vec![u16::MAX; count] };
        Some(Self { blitter, ..Self::default() })
    }

    /// Fills it with a CRY colour, and its Z with the farthest.
    pub fn clear(&mut self, color: u16) {
        self.blitter.pixels.fill(color);
        self.blitter.depths.fill(u16::MAX);
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        self.blitter.size
    }

    /// Its CRY pixels row by row, top row first.
    pub fn pixels(&self) -> &[u16] {
        &self.blitter.pixels
    }

    /// Its pixels, to write: a backdrop before objects are drawn, or an overlay after. Z is left as it is.
    pub fn pixels_mut(&mut self) -> &mut [u16] {
        &mut self.blitter.pixels
    }

    /// Each pixel's distance from the camera, in whole units.
    pub fn depths(&self) -> &[u16] {
        &self.blitter.depths
    }

    /// Its Z, to write. A face is drawn where its own Z is no greater, so 0 protects a pixel and 65,535 frees it. Wire
    /// frames ignore Z.
    pub fn depths_mut(&mut self) -> &mut [u16] {
        &mut self.blitter.depths
    }

    /// Draws an object among those that are already there. Both matrices lead to world space.
    pub fn draw(&mut self, object: &Object, matrix: &Matrix, camera: &Matrix, lights: &Lights, method: Method) {
        let setup = ObjectSetup::new(matrix, camera, lights, self.view_size(method));
        for face in object.shape.faces.iter().filter(|face| setup.is_front_facing(face)) {
            if let Some(material) = object.materials.get(face.material as usize) {
                self.draw_face(&object.shape, face, material, &setup, method);
            }
        }
    }

    /// The pixels that the frustum spans. Lines may end on its edges, so a wireframe's is a pixel smaller.
    pub(super) fn view_size(&self, method: Method) -> [u32; 2] {
        self.blitter.size.map(|side| side.saturating_sub((method == Method::WireFrame).into()))
    }

    /// Draws one of `shape`'s faces, whichever way it faces.
    pub(super) fn draw_face(
        &mut self,
        shape: &Shape,
        face: &Face,
        material: &Material,
        setup: &ObjectSetup,
        method: Method,
    ) {
        let fill = Fill {
            method,
            color: material.color,
            texture: material.texture.as_deref().filter(|_| method.shows_textures()),
            repeats: face.corners.iter().flat_map(|(_, uv)| uv).any(|value| !(0..=UV_ONE).contains(value)),
        };
        self.load_polygon(shape, face, &fill, setup);
        self.clip_polygon();

        let centre = DVec2::from(self.view_size(method).map(|side| f64::from(side / 2)));
        let count = self.polygon.len();
        let corner = |index: usize| project(self.polygon[index], centre);
        if method == Method::WireFrame {
            for last in 0..count {
                self.blitter.line(corner((last + count - 1) % count), corner(last), fill.color);
            }
        } else {
            for last in 2..count {
                self.blitter.triangle([corner(0), corner(last - 1), corner(last)], fill);
            }
        }
    }

    fn load_polygon(&mut self, shape: &Shape, face: &Face, fill: &Fill, setup: &ObjectSetup) {
        let full_shade = if fill.texture.is_some() { 0xFF } else { fill.color & 0xFF };
        let [u_scale, v_scale] =
            fill.texture.map_or([0; 2], Texture::size).map(|side| f64::from(side) / f64::from(UV_ONE));
        let scale = DVec3::new(f64::from(full_shade) / 65_536.0, u_scale, v_scale);
        self.polygon.clear();
        for &(vertex, [u, v]) in &face.corners {
            let [position, normal] = shape.vertices[vertex as usize];
            self.polygon.push(Vertex {
                position: setup.to_camera.transform_point3(position.map(f64::from).into()),
                varyings: DVec3::new(setup.light_at(position, normal) as f64, u.into(), v.into()) * scale,
            });
        }
    }

    /// The order of the corners that result decides how the polygon is fanned, and so its shades.
    fn clip_polygon(&mut self) {
        if !self.polygon.iter().any(|vertex| vertex.position.z >= MIN_Z) {
            return self.polygon.clear();
        }
        let is_crossed = CLIP_PLANES.map(|distance| self.polygon.iter().any(|vertex| distance(vertex.position) < 0.0));
        for (distance, is_crossed) in CLIP_PLANES.into_iter().zip(is_crossed) {
            if !is_crossed || self.polygon.is_empty() {
                continue;
            }
            // The original starts with the edge from the last corner to the first.
            self.polygon.rotate_right(1);
            clip_polygon(
                &mut self.polygon,
                &mut self.clip_scratch,
                |vertex| distance(vertex.position),
                |from, to, t| Vertex {
                    position: from.position.lerp(to.position, t),
                    varyings: from.varyings.lerp(to.varyings, t),
                },
            );
        }
    }
}

/// `centre` is half the view's size, in pixels. Rows are whole, and columns are not.
fn project(vertex: Vertex, centre: DVec2) -> ScreenVertex {
    let Vertex { position, varyings } = vertex;
    let screen = centre + 0.5 + centre * 4.0 * position.truncate() / position.z;
    ScreenVertex { x: screen.x, y: screen.y.floor() as i32, values: [position.z, varyings.x, varyings.y, varyings.z] }
}
