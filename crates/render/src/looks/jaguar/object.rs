//! An object as the 3D library's callers held it.

use rastrum_scene::Scene;
use rastrum_scene::retro::jaguar::{Material, MeshShape, Shape, fitting, has_n3d_materials};

/// Other formats' models are fitted to this radius, about that of the demo's globe.
const FITTED_RADIUS: f64 = 100.0;

/// Faces and vertices, with a table of materials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub(super) shape: Shape,
    pub(super) materials: Vec<Material>,
}

impl Object {
    /// An N3D model of one object as it is; any other joined, and fitted to a radius of 100 about the origin.
    #[doc(hidden)]
    pub fn from_scene(scene: &Scene) -> Self {
        let materials = Material::all_of(scene);
        let pose = scene.pose(0.0);
        let instances: Vec<_> = scene.placed_meshes(&pose).collect();
        if let [(mesh, _)] = instances[..]
            && has_n3d_materials(scene)
        {
            return Self { shape: MeshShape::of(scene, &scene.meshes[mesh]).shape, materials };
        }
        let world_to_shape = fitting(scene.bounds(&pose), FITTED_RADIUS).inverse();
        let mut shape = Shape::default();
        for (mesh, to_world) in instances {
            shape.add(scene, &scene.meshes[mesh], world_to_shape * to_world);
        }
        Self { shape, materials }
    }

    /// The table of materials, to change or to swap between frames. Faces whose material it lacks are left out.
    pub fn materials_mut(&mut self) -> &mut Vec<Material> {
        &mut self.materials
    }
}
