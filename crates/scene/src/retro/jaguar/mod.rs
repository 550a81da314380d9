//! Models as the Atari Jaguar's 3D library holds them, in whole numbers. x is right, y down and z away.

pub mod cry;
mod matrix;
mod renderers;

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec2, Vec3, Vec4};

use crate::{Bounds, Image, Mesh, Scene, Triangulator, from_rgba, polygon_normal};
pub use matrix::Matrix;
pub use renderers::{RendererCycle, renderer_at};

/// 1 as a fraction.
pub const ONE: f64 = 16_384.0;

/// From the Jaguar's axes to the scene's, and back.
pub const FLIP: DAffine3 = DAffine3::from_cols(DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::ZERO);

/// A mesh's extension: the shape that the library draws for it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MeshShape {
    /// Its faces index the scene's materials.
    pub shape: Shape,
    /// From the shape's space to the mesh's.
    pub to_mesh: DAffine3,
}

/// Faces and vertices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    /// In the order in which they are drawn.
    pub faces: Vec<Face>,
    /// A position, and a normal as fractions.
    pub vertices: Vec<[[i16; 3]; 2]>,
}

/// A convex polygon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Face {
    /// As fractions.
    pub normal: [i16; 3],
    /// A point p is in front if `normal . p + offset` is above 0.
    pub offset: i16,
    /// An index into a table of materials.
    pub material: u32,
    /// Clockwise from the front: a vertex, and a place in the texture in 256ths of its size.
    pub corners: Vec<(u32, [i32; 2])>,
}

/// What a face is drawn with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Material {
    /// In CRY. The renderers that show no textures use it for every face.
    pub color: u16,
    /// Shared, so that tables are cheap to copy.
    pub texture: Option<Arc<Texture>>,
}

/// A picture in plain CRY.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Texture {
    width: u32,
    pixels: Vec<u16>,
}

impl Texture {
    /// Wraps `pixels`, unless they are not one or more whole rows of `width`.
    pub fn new(width: u32, pixels: Vec<u16>) -> Option<Self> {
        (!pixels.is_empty() && pixels.len().is_multiple_of(width as usize)).then_some(Self { width, pixels })
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        [self.width, self.pixels.len() as u32 / self.width]
    }

    /// Row by row, top row first.
    pub fn pixels(&self) -> &[u16] {
        &self.pixels
    }

    #[doc(hidden)]
    pub fn encode(image: &Image) -> Self {
        Self { width: image.width(), pixels: image.colors().map(cry::encode).collect() }
    }

    #[doc(hidden)]
    pub fn decode(&self) -> Image {
        Image::from_fn(self.width, self.size()[1], |x, y| cry::decode(self.pixels[(y * self.width + x) as usize]))
    }
}

impl MeshShape {
    /// The shape that an N3D file gave `mesh`, or else the nearest to it.
    pub fn of(scene: &Scene, mesh: &Mesh) -> Self {
        if let Some(native) = mesh.extensions.get::<Self>() {
            return native.clone();
        }
        let bounds = Bounds::around(mesh.positions.iter().map(|at| at.as_dvec3()));
        let to_mesh = fitting(bounds, ONE / 2.0);
        let mut shape = Shape::default();
        shape.add(scene, mesh, to_mesh.inverse());
        Self { shape, to_mesh }
    }
}

impl crate::Extension for MeshShape {
    fn scale(&mut self, factor: f64) {
        self.to_mesh.matrix3 *= factor;
    }

    fn survives_repaint(&self) -> bool {
        false
    }
}

impl crate::Extension for Material {
    fn survives_repaint(&self) -> bool {
        false
    }
}

/// Whether `scene` still has the shapes and materials of an N3D file.
pub fn is_native(scene: &Scene) -> bool {
    scene.materials.first().is_some_and(|material| material.extensions.contains::<Material>())
}

/// From a shape of `radius` about its origin to the scene's `bounds`.
pub fn fitting(bounds: Option<Bounds>, radius: f64) -> DAffine3 {
    let scale = bounds.map(|bounds| bounds.radius() / radius).filter(|scale| scale.is_normal()).unwrap_or(1.0);
    DAffine3::from_translation(bounds.map_or(DVec3::ZERO, |bounds| bounds.centre()))
        * DAffine3::from_scale(DVec3::splat(scale))
        * FLIP
}

impl Material {
    /// A scene's own, or else the nearest to them.
    #[doc(hidden)]
    pub fn all_of(scene: &Scene) -> Vec<Self> {
        let mut known = HashMap::new();
        let convert = |material: &crate::Material| {
            if let Some(native) = material.extensions.get::<Self>() {
                return native.clone();
            }
            let made = known.entry(material.image_key()).or_insert_with(|| {
                let image = material.image(scene);
                Self {
                    color: cry::encode(image.mean_color()),
                    texture: material.base_color_map().map(|_| Arc::new(Texture::encode(&image))),
                }
            });
            made.clone()
        };
        scene.materials.iter().map(convert).collect()
    }

    /// The nearest material of a scene, in which `image` is its texture.
    #[doc(hidden)]
    pub fn for_scene(&self, image: Option<usize>) -> crate::Material {
        let color = if image.is_some() { Vec4::ONE } else { from_rgba(cry::decode(self.color)) };
        let texture = image.map(crate::TextureMap::new);
        crate::Material {
            base_color: color,
            maps: crate::PerSlot::base_color(texture),
            extensions: crate::Extensions::of(self.clone()),
            specular: Vec3::ZERO,
            double_sided: false,
            ..crate::Material::default()
        }
    }
}

impl Shape {
    /// Adds the faces of one of `scene`'s meshes.
    pub fn add(&mut self, scene: &Scene, mesh: &Mesh, to_shape: DAffine3) {
        let (mesh, first) = (mesh.with_normals(), self.vertices.len() as u32);
        let whole = |vector: Vec3, unit: f64| (vector.as_dvec3() * unit).round().as_i16vec3().to_array();
        let points: Vec<_> =
            mesh.positions.iter().map(|at| to_shape.transform_point3(at.as_dvec3()).as_vec3()).collect();
        let to_normal = to_shape.matrix3.inverse().transpose();
        let normal =
            |at: usize| (to_normal * mesh.normals.get(at).copied().unwrap_or_default().as_dvec3()).normalize_or_zero();
        self.vertices.extend(
            points.iter().enumerate().map(|(at, &point)| [whole(point, 1.0), whole(normal(at).as_vec3(), ONE)]),
        );

        let (mut triangulator, is_mirrored) = (Triangulator::default(), to_shape.matrix3.determinant() < 0.0);
        for polygon in
            mesh.polygons.iter().filter(|polygon| polygon.corners.iter().all(|&at| points[at as usize].is_finite()))
        {
            let texture = scene.materials[polygon.material as usize].base_color_map();
            let (map, uvs) = (texture.map(|map| map.transform).unwrap_or_default(), mesh.uvs_for(texture));
            let uv = |at: u32| uvs.get(at as usize).map_or(Vec2::ZERO, |&uv| map.transform_point2(uv) * 256.0);
            for triangle in triangulator.triangulate(&points, polygon.corners) {
                let [a, b, c] = triangle.map(|corner| polygon.corners[corner as usize]);
                let [a, b, c] = if is_mirrored { [a, c, b] } else { [a, b, c] };
                let normal = polygon_normal(&points, &[a, b, c]);
                self.faces.push(Face {
                    normal: whole(normal, ONE),
                    offset: -normal.dot(points[a as usize]).round() as i16,
                    material: polygon.material,
                    corners: [a, c, b].map(|at| (first + at, uv(at).round().as_ivec2().to_array())).into(),
                });
            }
        }
    }

    /// As a mesh in the scene's axes. `is_textured` tells of each material.
    pub fn mesh(&self, is_textured: impl Fn(u32) -> bool) -> Mesh {
        let (mut mesh, mut places, mut corners) = (Mesh::default(), HashMap::new(), Vec::new());
        let flipped = |[x, y, z]: [i16; 3]| Vec3::new(x.into(), -i32::from(y) as f32, -i32::from(z) as f32);
        for face in &self.faces {
            corners.clear();
            for &(vertex, uv) in face.corners.iter().take(1).chain(face.corners.iter().skip(1).rev()) {
                let uv = if is_textured(face.material) { uv } else { [0; 2] };
                corners.push(*places.entry((vertex, uv)).or_insert_with(|| {
                    let [position, normal] = self.vertices[vertex as usize];
                    mesh.positions.push(flipped(position));
                    mesh.normals.push(flipped(normal) / ONE as f32);
                    mesh.uvs.push(Vec2::from(uv.map(|at| at as f32)) / 256.0);
                    mesh.positions.len() as u32 - 1
                }));
            }
            mesh.polygons.push(&corners, face.material);
        }
        mesh
    }
}
