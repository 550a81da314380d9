//! Baking a scene's skins and morph targets into plain meshes.

use std::borrow::Cow;

use super::node::Content;
use super::scene::Scene;

impl Scene {
    /// Whether any mesh changes shape.
    pub fn has_deformers(&self) -> bool {
        self.nodes.iter().any(|node| node.deformer.is_some())
    }

    /// The scene with every mesh fixed in the shape that it has at `time`.
    ///
    /// Its nodes still move. Meshes that do not deform are shared with this scene, caches included.
    pub fn deformed(&self, time: f64) -> Cow<'_, Self> {
        if !self.has_deformers() {
            return Cow::Borrowed(self);
        }
        let mut instance_counts = vec![0; self.meshes.len()];
        for mesh in self.nodes.iter().flat_map(|node| node.content.meshes()) {
            instance_counts[mesh] += 1;
        }

        let pose = self.pose(time);
        let mut scene = self.clone();
        for (index, node) in scene.nodes.iter_mut().enumerate() {
            let Some(deformer) = node.deformer.take() else { continue };
            let Content::Mesh(mesh) = &mut node.content else { continue };
            // Only a mesh's last instance may deform it where it is; the others each get a copy.
            instance_counts[*mesh] -= 1;
            if instance_counts[*mesh] > 0 {
                scene.meshes.push(self.meshes[*mesh].clone());
                *mesh = scene.meshes.len() - 1;
            }
            deformer.apply(scene.meshes[*mesh].make_mut(), index, time, &pose.world);
        }
        Cow::Owned(scene)
    }
}
