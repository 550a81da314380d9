//! The root of the model.

use super::environment::Environment;
use super::node::Node;
use super::playing::RestPose;
use super::variant::Variant;
use crate::animation::clip::Clip;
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
    /// The animations that the file offers. A reader lists them and leaves the nodes at rest; see [`Self::play`].
    pub clips: Vec<Clip>,
    /// What the nodes were like before a clip was played, while one plays.
    pub rest_pose: Option<RestPose>,
    /// The material variants that the file offers.
    pub variants: Vec<Variant>,
    /// The scenes of a file that lists any, this one among them.
    pub file_scenes: Vec<FileScene>,
    /// The file's copyright notice; may be empty.
    pub copyright: String,
    /// What else the file says of itself, such as its author and licence, as the JSON of glTF's `asset.extras`.
    pub metadata: Option<String>,
    /// Whether the file held other applications' own data, which is not read, so that a writer can warn of its loss.
    pub had_extras: bool,
    /// Engine-specific data.
    pub extensions: Extensions,
}

/// An entry in a file's list of scenes.
#[derive(Clone, Debug, PartialEq)]
pub struct FileScene {
    /// The name in the file; may be empty.
    pub name: String,
    /// `None` for the scene that has the list. Any other is never drawn, and is kept to be written again. It uses that
    /// scene's materials and images, and has its clips and variants in the same order, or none.
    pub other: Option<Box<Scene>>,
}

impl Scene {
    /// Calls `edit` with each of the file's other scenes.
    pub fn edit_other_scenes(&mut self, edit: impl FnMut(&mut Self)) {
        self.file_scenes.iter_mut().filter_map(|listed| listed.other.as_deref_mut()).for_each(edit);
    }

    /// Leaves this scene as the file's only one.
    pub fn drop_other_scenes(&mut self) {
        self.file_scenes.retain(|listed| listed.other.is_none());
    }
}
