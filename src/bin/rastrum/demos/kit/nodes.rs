//! Named nodes in one call, at positions that are `glam`'s vectors.

use glam::Vec3;
use rastrum::{Light, NodeId, Projection, Result, Scene, Shape, Transform};

/// `vector` as the library takes it.
pub fn point(vector: Vec3) -> [f64; 3] {
    vector.as_dvec3().into()
}

pub fn translation(offset: Vec3) -> Transform {
    point(offset).into()
}

/// Adds an instance of `shape` to the world.
pub fn place(scene: &mut Scene, name: &str, shape: &Shape, position: Vec3) -> Result<NodeId> {
    let node = scene.add_shape(shape, translation(position))?;
    scene.set_name(node, name)?;
    Ok(node)
}

/// Adds an instance of `shape` that hangs from `parent`, at a position in that node's space.
pub fn hang(scene: &mut Scene, parent: NodeId, name: &str, shape: &Shape, position: Vec3) -> Result<NodeId> {
    let node = place(scene, name, shape, position)?;
    scene.set_parent(node, parent)?;
    Ok(node)
}

/// Adds white, parallel light that shines from `position` towards the origin.
pub fn add_sun(scene: &mut Scene, position: Vec3, intensity: f32) -> Result<()> {
    let light = Light::directional().intensity(intensity);
    let sun = scene.add_light(&light, Transform::look_at(point(position), [0.0; 3]))?;
    scene.set_name(sun, "sun")
}

/// Adds a camera with this vertical field of view, for a [`Flight`](super::motion::Flight) to steer.
pub fn add_camera(scene: &mut Scene, degrees: f64) -> Result<NodeId> {
    let camera = scene.add_camera(Projection::perspective(degrees), Transform::IDENTITY)?;
    scene.set_name(camera, "camera")?;
    Ok(camera)
}
