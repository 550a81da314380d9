//! The builder of a mesh's vertices and polygons.

use glam::{Vec2, Vec3};
use rastrum_scene::{self as inner, Smoothing, from_rgba};

use crate::assets::material::Material;
use crate::assets::texture::Texture;
use crate::picture::Picture;

/// Polygons over shared vertices, as they are being built. A finished one becomes a [`Shape`](crate::Shape), or a model
/// by [`Model::from_meshes`](crate::Model::from_meshes), and is checked then.
///
/// ```
/// use rastrum::{Mesh, Model};
///
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
/// let square = Mesh::new(corners).polygons([[0, 1, 2, 3]]);
/// assert_eq!(Model::from_meshes([square.color([255, 128, 0, 255])])?.triangle_count(), 2);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Mesh {
    pub(super) geometry: inner::Mesh,
    /// What the polygons' material indices refer to. The first is the mesh's own.
    pub(super) materials: Vec<Material>,
}

impl Mesh {
    /// Vertices at these positions, with no polygons yet.
    pub fn new(positions: impl IntoIterator<Item = [f32; 3]>) -> Self {
        let positions = positions.into_iter().map(Vec3::from).collect();
        Self { geometry: inner::Mesh { positions, ..inner::Mesh::default() }, materials: vec![Material::new()] }
    }

    /// Adds polygons by their vertices' indices, counter-clockwise from the front. Two make a line, and one a point.
    pub fn polygons(self, polygons: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Self {
        self.add_polygons(0, polygons)
    }

    /// Adds [`polygons`](Self::polygons) that have a material of their own instead of the mesh's.
    pub fn polygons_in(mut self, material: &Material, polygons: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Self {
        let known = self.materials.iter().skip(1).position(|known| known.ptr_eq(material));
        let index = 1 + known.unwrap_or_else(|| {
            self.materials.push(material.clone());
            self.materials.len() - 2
        });
        self.add_polygons(index as u32, polygons)
    }

    /// A normal for each vertex. Unset: smooth ones that keep creases.
    pub fn normals(mut self, normals: impl IntoIterator<Item = [f32; 3]>) -> Self {
        self.geometry.normals = normals.into_iter().map(Vec3::from).collect();
        self
    }

    /// Shades each polygon as a plane, in place of any normals.
    pub fn flat(mut self) -> Self {
        self.geometry.normals.clear();
        self.geometry.smoothing = Smoothing::Flat;
        self
    }

    /// Texture coordinates for each vertex: (0, 0) is a texture's top left corner and (1, 1) its bottom right.
    pub fn uvs(mut self, coordinates: impl IntoIterator<Item = [f32; 2]>) -> Self {
        self.geometry.uvs = coordinates.into_iter().map(Vec2::from).collect();
        self
    }

    /// Red, green, blue and alpha for each vertex, which multiply the material's.
    pub fn vertex_colors(mut self, colors: impl IntoIterator<Item = [u8; 4]>) -> Self {
        self.geometry.colors = colors.into_iter().map(from_rgba).collect();
        self
    }

    /// The mesh's own material. Unset: [`Material::new`].
    pub fn material(self, material: &Material) -> Self {
        self.edit_material(|_| material.clone())
    }

    /// Red, green, blue and alpha for the mesh's own material.
    pub fn color(self, color: [u8; 4]) -> Self {
        self.edit_material(|material| material.color(color))
    }

    /// A picture that repeats for the mesh's own material, and the [`uvs`](Self::uvs) that lay it on.
    pub fn texture(self, picture: &Picture, coordinates: impl IntoIterator<Item = [f32; 2]>) -> Self {
        self.uvs(coordinates).edit_material(|material| material.texture(&Texture::from(picture)))
    }

    fn add_polygons(mut self, material: u32, polygons: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Self {
        for corners in polygons {
            self.geometry.polygons.push(corners.as_ref(), material);
        }
        self
    }

    fn edit_material(mut self, edit: impl FnOnce(Material) -> Material) -> Self {
        self.materials[0] = edit(self.materials[0].clone());
        self
    }
}
