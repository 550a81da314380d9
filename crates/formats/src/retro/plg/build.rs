//! From a PLG's shapes to a scene's meshes and materials.

use std::collections::HashMap;

use glam::DVec3;
use rastrum_scene::retro::flythrough::set_palette;
use rastrum_scene::{Content, LodLevel, Look, Mesh, Palette, Polygons, Scene, Smoothing};

use super::axes::flip_z;
use super::descriptor::{Shading, Surface};
use super::object::{Object, threshold};
use super::surface_map::SurfaceMap;
use super::syntax::Shape;
use crate::model::dialect::Dialect;

/// The smoothing group of a face that is smooth-shaded. Group 0 is flat.
const SMOOTH_GROUP: u32 = 1;

/// What is baked into a shape's mesh as it is loaded.
pub(super) struct MeshOptions<'a> {
    /// Along the file's axes.
    pub scale: DVec3,
    /// Added after the scale, in the file's axes.
    pub shift: DVec3,
    pub surface_map: Option<&'a SurfaceMap>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MaterialKey {
    descriptor: u16,
    /// Lines and points are never lit, so they cannot share a face's material.
    is_face: bool,
}

#[derive(Clone, Copy)]
struct KnownMaterial {
    /// An index into the scene's materials.
    index: u32,
    is_smooth: bool,
}

/// A scene to which shapes are added, with one material for each descriptor that they use.
pub(super) struct SceneBuilder {
    pub scene: Scene,
    dialect: Dialect,
    materials: HashMap<MaterialKey, KnownMaterial>,
}

impl SceneBuilder {
    /// An empty scene with the dialect's default palette.
    pub fn new(dialect: Dialect) -> Self {
        let mut scene = Scene::default();
        scene.environment.look = Look::Flythrough;
        set_palette(&mut scene, if dialect == Dialect::Rend386 { Palette::REND386 } else { Palette::LAMOTHE });
        Self { scene, dialect, materials: HashMap::new() }
    }

    /// Adds an object's meshes, and returns what a node must hold to show it.
    pub fn add_object(&mut self, object: &Object, options: &MeshOptions) -> Content {
        if let [shape] = object.levels[..] {
            return Content::Mesh(self.add_mesh(shape, options));
        }
        let mut levels = Vec::new();
        for shape in &object.levels {
            levels.push(LodLevel { min_pixels: threshold(shape) as f32, mesh: self.add_mesh(shape, options) });
        }
        Content::Lod(levels)
    }

    /// Adds a shape's mesh, and returns its index.
    pub fn add_mesh(&mut self, shape: &Shape, options: &MeshOptions) -> usize {
        let mut polygons = Polygons::default();
        let mut smoothing_groups = Vec::new();
        let mut corners = Vec::new();
        for polygon in shape.polygons.iter() {
            polygon.corners.clone_into(&mut corners);
            // Only this dialect lists a front face clockwise.
            if self.dialect == Dialect::Gurus {
                corners[1..].reverse();
            }
            let written = polygon.material as u16;
            let descriptor = options.surface_map.map_or(written, |map| map.apply(written));
            let material = self.material(MaterialKey { descriptor, is_face: corners.len() > 2 });
            polygons.push(&corners, material.index);
            smoothing_groups.push(if material.is_smooth { SMOOTH_GROUP } else { 0 });
        }

        let position = |&vertex: &DVec3| flip_z(vertex * options.scale + options.shift).as_vec3();
        let has_smooth_faces = smoothing_groups.contains(&SMOOTH_GROUP);
        let mesh = Mesh {
            name: shape.name.clone(),
            positions: shape.vertices.iter().map(position).collect(),
            polygons,
            smoothing: if has_smooth_faces { Smoothing::Groups(smoothing_groups) } else { Smoothing::Flat },
            ..Mesh::default()
        };
        self.scene.meshes.push(mesh.into());
        self.scene.meshes.len() - 1
    }

    fn material(&mut self, key: MaterialKey) -> KnownMaterial {
        *self.materials.entry(key).or_insert_with(|| {
            let surface = Surface::decode(self.dialect, key.descriptor, key.is_face);
            let index = self.scene.materials.len() as u32;
            self.scene.materials.push(surface.to_material(format!("0x{:04X}", key.descriptor)));
            KnownMaterial { index, is_smooth: surface.shading == Shading::Smooth }
        })
    }
}
