//! A model that is one list of vertices and the polygons that index it, as PLY, OFF and splat files hold.

use glam::{DAffine3, DVec3, Quat, Vec2, Vec3, Vec4};
use rastrum_scene::{
    AlphaMode, Content, Extensions, Material, Mesh, Node, PerSlot, Polygons, Scene, Splat, Splats, TextureMap,
};

use super::origin::localized;
use crate::base::weld::Welder;

/// A mesh as it is read. Each vertex attribute is either empty or as long as `positions`.
#[derive(Default)]
pub(crate) struct IndexedMesh {
    /// Relative to `origin`.
    pub positions: Vec<Vec3>,
    pub origin: DVec3,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
    /// Only for a file that has no polygons.
    pub splats: Vec<Splat>,
    /// With none, the file is a point cloud.
    pub polygons: Polygons,
    /// One for each polygon, up to the last that has a colour of its own.
    pub face_colors: Vec<Option<Vec4>>,
    /// One for each corner, up to the last that has texture coordinates of its own.
    pub corner_uvs: Vec<Vec2>,
}

impl IndexedMesh {
    /// Sets the positions and their origin from the file's coordinates.
    pub fn set_points(&mut self, points: &[DVec3]) {
        (self.positions, self.origin) = localized(points);
    }

    pub fn has_uvs(&self) -> bool {
        !self.uvs.is_empty() || !self.corner_uvs.is_empty()
    }

    /// Gives a colour to the polygon that will be pushed next.
    pub fn color_next_face(&mut self, color: Vec4) {
        self.face_colors.resize(self.polygons.len(), None);
        self.face_colors.push(Some(color));
    }

    /// A scene of the one mesh. It has a material for each of `textures`, which are indices into the images that the
    /// caller is to add.
    pub fn into_scene(self, textures: &[Option<usize>]) -> Scene {
        let (mut mesh, origin) = self.into_mesh();
        ignore_unused_alpha(&mut mesh.colors);
        let is_blended = mesh.colors.iter().any(|color| color.w < 1.0);
        let alpha_mode = if is_blended { AlphaMode::Blend } else { AlphaMode::Opaque };
        Scene {
            nodes: vec![Node { transform: DAffine3::from_translation(origin), ..Node::new("", Content::Mesh(0)) }],
            materials: textures.iter().map(|&image| Material { alpha_mode, ..material_for(&mesh, image) }).collect(),
            meshes: vec![mesh.into()],
            ..Scene::default()
        }
    }

    /// The mesh, and the origin of its positions.
    fn into_mesh(self) -> (Mesh, DVec3) {
        let Self { positions, origin, normals, uvs, colors, splats, polygons, face_colors, corner_uvs } = self;
        let mut mesh = Mesh { positions, normals, uvs, colors, polygons, ..Mesh::default() };
        if mesh.polygons.is_empty() {
            mesh.polygons = Polygons::uniform((0..mesh.positions.len() as u32).collect(), 1, 0);
            if !splats.is_empty() {
                mesh.extensions = Extensions::of(Splats(splats));
            }
        } else if !face_colors.is_empty() || !corner_uvs.is_empty() {
            mesh = split_vertices(&mesh, &face_colors, &corner_uvs);
        }
        (mesh, origin)
    }
}

/// A texture coordinate of the scene's, whose v runs down the image, from one whose v runs up.
pub(crate) fn flipped_uv(u: f64, v: f64) -> Vec2 {
    Vec2::new(u as f32, 1.0 - v as f32)
}

/// A splat's rotation from a quaternion as splat files store it: of any length, and with its real part first.
pub(crate) fn splat_rotation([w, x, y, z]: [f32; 4]) -> Quat {
    Quat::from_vec4(Vec4::new(x, y, z, w).normalize_or(Vec4::W))
}

/// Checks that a number from a file indexes one of `count` vertices.
#[inline]
pub(crate) fn check_index(index: f64, count: usize) -> Result<u32, String> {
    if (0.0..count as f64).contains(&index) {
        Ok(index as u32)
    } else {
        Err(format!("there is no vertex {index}: there are {count}, counted from 0"))
    }
}

/// Scanners leave alpha at zero without meaning it.
fn ignore_unused_alpha(colors: &mut [Vec4]) {
    if colors.iter().all(|color| color.w <= 0.0) {
        for color in colors {
            color.w = 1.0;
        }
    }
}

fn material_for(mesh: &Mesh, image: Option<usize>) -> Material {
    let mut material = Material { maps: PerSlot::base_color(image.map(TextureMap::new)), ..Material::default() };
    if image.is_some() || !mesh.colors.is_empty() {
        material.base_color = Vec4::ONE;
        material.specular /= 2.0;
    }
    // A splat's colour comes from photographs, and has their light in it.
    material.unlit = mesh.extensions.contains::<Splats>();
    material
}

/// Moves faces' colours and corners' texture coordinates to their vertices, which are copied where faces disagree.
fn split_vertices(mesh: &Mesh, face_colors: &[Option<Vec4>], corner_uvs: &[Vec2]) -> Mesh {
    let has_uvs = !corner_uvs.is_empty() || !mesh.uvs.is_empty();
    let has_colors = !face_colors.is_empty() || !mesh.colors.is_empty();
    let default_color = Material::default().base_color;
    let mut corner_uvs = corner_uvs.iter();
    let mut split = Mesh::default();
    let mut welder = Welder::default();
    let mut corners = Vec::new();
    for (face, polygon) in mesh.polygons.iter().enumerate() {
        let face_color = face_colors.get(face).copied().flatten();
        corners.clear();
        for &vertex in polygon.corners {
            let at = vertex as usize;
            let uv = corner_uvs.next().or(mesh.uvs.get(at)).copied().unwrap_or_default();
            let color = face_color.or(mesh.colors.get(at).copied()).unwrap_or(default_color);
            let key = (vertex, uv.to_array().map(f32::to_bits), color.to_array().map(f32::to_bits));
            corners.push(welder.index(key, || {
                split.positions.push(mesh.positions[at]);
                split.normals.extend(mesh.normals.get(at));
                split.uvs.extend(has_uvs.then_some(uv));
                split.colors.extend(has_colors.then_some(color));
            }));
        }
        split.polygons.push(&corners, polygon.material);
    }
    split
}
