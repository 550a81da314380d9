//! From a PLG's shapes to a scene's meshes and materials.

use std::collections::HashMap;

use glam::DVec3;
use rastrum_scene::retro::flythrough::set_palette;
use rastrum_scene::{Content, LodLevel, Look, Mesh, Palette, Polygons, Scene, Smoothing};

use super::descriptor::{Finish, Surface};
use super::syntax::Shape;
use crate::model::dialect::Dialect;

/// The descriptors that stand in for others, by slot.
pub(super) type SurfaceMap = HashMap<u16, u16>;

/// A shape by itself, or all those after `#MULTI`.
pub(super) struct Object<'a> {
    pub name: &'a str,
    /// Coarsest first.
    pub versions: Vec<&'a Shape>,
}

impl<'a> Object<'a> {
    pub fn all_in(shapes: &'a [Shape]) -> Vec<Self> {
        let (mut versions, single): (Vec<_>, Vec<_>) = shapes.iter().partition(|shape| shape.is_detail_level);
        // Stable, since REND386 shows the last of those with equal thresholds.
        versions.sort_by_key(|shape| split_threshold(&shape.name).1);
        let finest = versions.last().copied();
        let single = single.into_iter().map(|shape| Self { name: &shape.name, versions: vec![shape] });
        single.chain(finest.map(|finest| Self { name: split_threshold(&finest.name).0, versions })).collect()
    }

    /// Keeps only the last of the versions that share a threshold, since no other is ever shown.
    pub fn drop_unreachable_versions(&mut self) {
        self.versions.reverse();
        self.versions.dedup_by_key(|shape| split_threshold(&shape.name).1);
        self.versions.reverse();
    }
}

/// `chair_40` is the version of `chair` that is shown from 40 pixels up.
fn split_threshold(name: &str) -> (&str, u32) {
    name.rsplit_once('_').and_then(|(stem, pixels)| Some((stem, pixels.parse().ok()?))).unwrap_or((name, 0))
}

/// PLG's z points away from the viewer. The mirror image looks the same and winds the same way on screen.
pub(super) fn right_handed(at: DVec3) -> DVec3 {
    // Subtracting, unlike negating, makes no -0.
    DVec3::new(at.x, at.y, 0.0 - at.z)
}

/// What is done to a shape as it is loaded, in the file's axes.
pub(super) struct Fitting<'a> {
    pub scale: DVec3,
    /// Applied after the scale.
    pub shift: DVec3,
    pub map: Option<&'a SurfaceMap>,
}

pub(super) struct Builder {
    pub scene: Scene,
    dialect: Dialect,
    /// By descriptor, and by whether it is on a face.
    materials: HashMap<(u16, bool), (u32, Finish)>,
}

impl Builder {
    pub fn new(dialect: Dialect) -> Self {
        let mut scene = Scene::default();
        scene.environment.look = Look::Flythrough;
        set_palette(&mut scene, if dialect == Dialect::Rend386 { Palette::REND386 } else { Palette::LAMOTHE });
        Self { scene, dialect, materials: HashMap::new() }
    }

    pub fn add_object(&mut self, object: &Object, fitting: &Fitting) -> Content {
        if let [only] = object.versions[..] {
            return Content::Mesh(self.add_mesh(only, fitting));
        }
        let level = |shape: &&Shape| LodLevel {
            min_pixels: split_threshold(&shape.name).1 as f32,
            mesh: self.add_mesh(shape, fitting),
        };
        Content::Lod(object.versions.iter().map(level).collect())
    }

    pub fn add_mesh(&mut self, shape: &Shape, fitting: &Fitting) -> usize {
        let (mut polygons, mut corners, mut groups) = (Polygons::default(), Vec::new(), Vec::new());
        for polygon in shape.polygons.iter() {
            polygon.corners.clone_into(&mut corners);
            if self.dialect == Dialect::Gurus {
                corners[1..].reverse();
            }
            let descriptor = polygon.material as u16;
            let mapped = fitting.map.and_then(|map| map.get(&(descriptor & 0x7fff)));
            let (material, finish) = self.material(mapped.copied().unwrap_or(descriptor), corners.len() > 2);
            polygons.push(&corners, material);
            groups.push(u32::from(finish == Finish::Smooth));
        }
        let fitted = |&at: &DVec3| right_handed(at * fitting.scale + fitting.shift).as_vec3();
        self.scene.meshes.push(
            Mesh {
                name: shape.name.clone(),
                positions: shape.vertices.iter().map(fitted).collect(),
                polygons,
                smoothing: if groups.contains(&1) { Smoothing::Groups(groups) } else { Smoothing::Flat },
                ..Mesh::default()
            }
            .into(),
        );
        self.scene.meshes.len() - 1
    }

    fn material(&mut self, descriptor: u16, is_face: bool) -> (u32, Finish) {
        *self.materials.entry((descriptor, is_face)).or_insert_with(|| {
            let surface = Surface::decode(self.dialect, descriptor, is_face);
            self.scene.materials.push(surface.material(format!("0x{descriptor:04X}")));
            (self.scene.materials.len() as u32 - 1, surface.finish)
        })
    }
}
