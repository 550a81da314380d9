//! Models that are built in code.

use glam::{DAffine3, DMat4, Vec2, Vec3, Vec4};
use rastrum_formats::Loaded;
use rastrum_scene::{AlphaMode, Content, Material, Node, PerSlot, Scene, TextureMap, from_rgba};

use crate::{Error, ErrorKind, Model, Picture, Result};

/// Polygons over shared vertices, in one material; see [`Model::from_meshes`].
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
    mesh: rastrum_scene::Mesh,
    corners: Vec<Vec<u32>>,
    color: Option<[u8; 4]>,
    texture: Option<Picture>,
}

impl Mesh {
    /// Vertices at these places, with no polygons yet.
    pub fn new(positions: impl IntoIterator<Item = [f32; 3]>) -> Self {
        let mesh =
            rastrum_scene::Mesh { positions: positions.into_iter().map(Vec3::from).collect(), ..Default::default() };
        Self { mesh, corners: Vec::new(), color: None, texture: None }
    }

    /// Adds polygons by their vertices' indices, counter-clockwise from the front. Two make a line, and one a point.
    pub fn polygons(mut self, polygons: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Self {
        self.corners.extend(polygons.into_iter().map(|corners| corners.as_ref().to_vec()));
        self
    }

    /// A normal for each vertex. Unset: smooth ones that keep creases.
    pub fn normals(mut self, normals: impl IntoIterator<Item = [f32; 3]>) -> Self {
        self.mesh.normals = normals.into_iter().map(Vec3::from).collect();
        self
    }

    /// Red, green, blue and alpha for the whole mesh.
    pub fn color(self, color: [u8; 4]) -> Self {
        Self { color: Some(color), ..self }
    }

    /// The same for each vertex.
    pub fn vertex_colors(mut self, colors: impl IntoIterator<Item = [u8; 4]>) -> Self {
        self.mesh.colors = colors.into_iter().map(from_rgba).collect();
        self
    }

    /// A picture that repeats, and each vertex's place in it: (0, 0) is its top left and (1, 1) its bottom right.
    pub fn texture(mut self, picture: &Picture, coordinates: impl IntoIterator<Item = [f32; 2]>) -> Self {
        self.mesh.uvs = coordinates.into_iter().map(Vec2::from).collect();
        Self { texture: Some(picture.clone()), ..self }
    }
}

impl Model {
    /// A model with a node for each mesh, in order, unless one's indices or lists do not fit its vertices.
    pub fn from_meshes(meshes: impl IntoIterator<Item = Mesh>) -> Result<Self> {
        let mut scene = Scene::default();
        for (number, Mesh { mut mesh, corners, color, texture }) in meshes.into_iter().enumerate() {
            let count = mesh.positions.len();
            let lists_fit = [mesh.normals.len(), mesh.uvs.len(), mesh.colors.len()]
                .iter()
                .all(|&length| length == 0 || length == count);
            if !lists_fit || corners.iter().flatten().any(|&corner| corner as usize >= count) {
                return Err(Error::new(
                    ErrorKind::Usage,
                    format_args!("mesh {number} has an index or a list that does not fit its {count} vertices"),
                ));
            }
            corners.iter().for_each(|corners| mesh.polygons.push(corners, number as u32));

            let mut material = Material {
                maps: PerSlot::base_color(texture.as_ref().map(|_| TextureMap::new(scene.images.len()))),
                ..Material::default()
            };
            material.base_color = color.map_or(
                if texture.is_some() || !mesh.colors.is_empty() { Vec4::ONE } else { material.base_color },
                from_rgba,
            );
            let has_clear_texels = texture.iter().flat_map(Picture::pixels).any(|pixel| pixel[3] < u8::MAX);
            if has_clear_texels || mesh.colors.iter().chain([&material.base_color]).any(|color| color.w < 1.0) {
                material.alpha_mode = AlphaMode::Blend;
            }
            scene.images.extend(texture.map(|picture| picture.image.into()));
            scene.materials.push(material);
            scene.meshes.push(mesh.into());
            scene.nodes.push(Node::new("", Content::Mesh(number)));
        }
        let loaded = Loaded { scene, format: "mesh", dialect: None, objects: Vec::new(), warnings: Vec::new() };
        Ok(Self::new(loaded, Default::default()))
    }

    /// Moves one of [`nodes_at`](Self::nodes_at), for a game's next frame. `transform` is the four columns of the
    /// matrix from its space to its parent's, and replaces its animation. Default views go on framing where the model
    /// was.
    pub fn set_transform(&mut self, node: usize, transform: [[f64; 4]; 4]) -> Result<()> {
        let moved = self.prepared.move_node(node, DAffine3::from_mat4(DMat4::from_cols_array_2d(&transform)));
        moved.ok_or_else(|| Error::new(ErrorKind::Usage, format_args!("the model has no node {node}")))
    }
}
