//! The root of the model.

use super::environment::Environment;
use super::node::Node;
use crate::asset::Asset;
use crate::extension::Extensions;
use crate::geometry::mesh::Mesh;
use crate::material::image::Image;
use crate::material::surface::Material;

/// Everything that a file describes. Its parts refer to each other by index, and readers keep those in range.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    /// The hierarchy. Readers give, and writers need, parents before their children.
    pub nodes: Vec<Node>,
    /// Meshes, which nodes instance any number of times.
    pub meshes: Vec<Asset<Mesh>>,
    /// What polygons are made of.
    pub materials: Vec<Material>,
    /// The images of texture maps and light cookies.
    pub images: Vec<Asset<Image>>,
    /// The backdrop, ambient light and fog.
    pub environment: Environment,
    /// The length of the animation in seconds; 0 for a still scene.
    pub duration: f64,
    /// Engine-specific data.
    pub extensions: Extensions,
}
