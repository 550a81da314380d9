//! The nodes that hold cameras.

use rastrum_render::Projection;
use rastrum_scene::Content;

use crate::error::{Error, Result};
use crate::scene::graph::{Scene, finite};
use crate::scene::handles::NodeId;
use crate::transform::Transform;

impl Scene {
    /// Adds a camera, which looks along its node's -z. It rides on its parent, can be animated, and is saved.
    ///
    /// A picture is taken by the oldest camera, or by the one that [`Settings::camera`](crate::Settings::camera) names,
    /// unless the settings place the camera themselves.
    pub fn add_camera(&mut self, projection: Projection, transform: impl Into<Transform>) -> Result<NodeId> {
        let transform = finite(transform.into())?;
        Ok(self.push_content(camera_content(projection)?, transform))
    }

    /// Has a node hold a camera with `projection`, in place of whatever it held.
    pub fn set_camera(&mut self, node: NodeId, projection: Projection) -> Result<()> {
        self.set_content(node, camera_content(projection)?)
    }
}

fn camera_content(projection: Projection) -> Result<Content> {
    projection.to_camera().map(Box::new).map(Content::Camera).map_err(Error::drawing)
}
