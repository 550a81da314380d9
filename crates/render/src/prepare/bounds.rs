//! Where a scene's geometry is, for the lights and props that are fitted to it.

use glam::{DAffine3, DVec3};
use rastrum_scene::{Bounds, Pose};

use crate::prepare::posed::{InstanceSource, PosedScene};
use crate::prepare::scene::PreparedScene;

impl PreparedScene {
    /// The box that tells a camera the scale of the scene. An editable scene's is estimated from its meshes' boxes at
    /// rest, since its hull would cost every edit a pass over all vertices.
    pub(crate) fn rough_bounds(&self, pose: &Pose) -> Bounds {
        if !self.is_editable() {
            return self.hull().bounds;
        }
        let shown = self.scene.nodes.iter().enumerate().filter(|&(index, _)| !pose.is_hidden(index));
        let boxes = shown.filter_map(|(index, node)| {
            transformed(self.meshes[node.content.finest_mesh()?].bounds()?, &pose.world[index])
        });
        boxes.reduce(Bounds::union).unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ZERO })
    }
}

impl PosedScene<'_> {
    /// The box that stands for the scene: around all of a model's animation, or around an editable scene as it is now.
    pub fn bounds(&self) -> Bounds {
        if !self.prepared.is_editable() {
            return self.prepared.hull().bounds;
        }
        self.current_bounds().unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ZERO })
    }

    /// The box that a directional light's shadow map spans. It follows whatever moves.
    pub fn shadow_bounds(&self) -> Bounds {
        if self.prepared.is_dynamic() {
            return self.current_bounds().unwrap_or_else(|| self.bounds());
        }
        let hull = self.bounds();
        if self.graph().duration == 0.0 {
            return hull;
        }
        // The hull comes from a few moments of the animation. It is widened only for what has plainly left it, since a
        // map that is fitted anew each frame makes the edges of still shadows crawl.
        let has_left = |bounds: &Bounds| bounds.centre().clamp(hull.min, hull.max) != bounds.centre();
        self.node_bounds().filter(has_left).fold(hull, Bounds::union)
    }

    /// The box around what is shown at this moment, from the boxes of its meshes.
    pub fn current_bounds(&self) -> Option<Bounds> {
        self.node_bounds().chain(self.dungeon().and_then(|dungeon| dungeon.bounds())).reduce(Bounds::union)
    }

    /// The world-space box of each node's mesh that is shown.
    fn node_bounds(&self) -> impl Iterator<Item = Bounds> {
        let nodes = self.all_instances().take_while(|instance| matches!(instance.source, InstanceSource::Node(_)));
        nodes.filter_map(|instance| transformed(self.mesh(instance.mesh).bounds()?, self.mesh_to_world(instance)))
    }
}

/// The box around `bounds` after `transform`, by Arvo's method, if that is finite.
fn transformed(bounds: Bounds, transform: &DAffine3) -> Option<Bounds> {
    let centre = transform.transform_point3(bounds.centre());
    let extent = transform.matrix3.abs() * (bounds.max - bounds.min) / 2.0;
    (centre + extent).is_finite().then_some(Bounds { min: centre - extent, max: centre + extent })
}
