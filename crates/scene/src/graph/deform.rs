//! Baking a scene's skins and morph targets into plain meshes.

use std::borrow::Cow;
use std::mem;

use glam::{DAffine3, DMat3};

use super::node::{Content, Node};
use super::scene::Scene;
use super::variant::copy_mappings;
use crate::animation::deformation::Deformation;
use crate::geometry::mesh::Mesh;

/// The factor by which baking a skin into its node's space may magnify the rounding of `f32`.
const MAX_ERROR_GROWTH: f64 = 100.0;

/// How many times larger or smaller than the joints' space the node's may be.
const MAX_SCALE_RATIO: f64 = 1e4;

impl Scene {
    /// Whether any mesh changes shape.
    pub fn has_deformers(&self) -> bool {
        self.nodes.iter().any(|node| node.deformer.is_some())
    }

    /// The scene with every mesh fixed in the shape that it has at `time`.
    ///
    /// Its nodes still move. Meshes that do not deform are shared with this scene, caches included. A skin stays
    /// with its node if that node's space can hold it, and otherwise goes to a new node after the others.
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
        let mut deformation = Deformation::default();
        let mut new_nodes = Vec::new();
        for (index, node) in scene.nodes.iter_mut().enumerate() {
            let Some(deformer) = node.deformer.take() else { continue };
            let Content::Mesh(mesh) = &mut node.content else { continue };
            // Only a mesh's last instance may deform it where it is; the others each get a copy.
            instance_counts[*mesh] -= 1;
            if instance_counts[*mesh] > 0 {
                scene.meshes.push(self.meshes[*mesh].clone());
                copy_mappings(&mut scene.variants, *mesh, scene.meshes.len() - 1);
                *mesh = scene.meshes.len() - 1;
            }
            let baked = scene.meshes[*mesh].make_mut();
            let to_world = deformation.update(&deformer, index, time, &pose.world);
            if let Some(skin) = &deformer.skin {
                if can_hold_skin(&pose.world[index], &to_world, baked) {
                    deformation.set_joint_matrices(skin, index, &pose.world, &pose.world[index]);
                } else {
                    new_nodes.push(detach_mesh(node, to_world, pose.is_hidden(index)));
                }
            }
            deformation.apply(&deformer.rig(), &mut baked.positions, &mut baked.normals);
            // They belong to the shape at rest.
            baked.tangents.clear();
        }
        scene.nodes.extend(new_nodes);
        Cow::Owned(scene)
    }
}

/// Whether a skinned `mesh` looks the same when it is stored in its node's space. It does not if the node flattens or
/// mirrors it, or is far from the joints.
fn can_hold_skin(node_to_world: &DAffine3, skin_to_world: &DAffine3, mesh: &Mesh) -> bool {
    let largest = |matrix: DMat3| matrix.to_cols_array().into_iter().map(f64::abs).fold(0.0, f64::max);
    let node_to_skin = skin_to_world.inverse() * *node_to_world;
    let scale = largest(node_to_skin.matrix3);
    let reach = mesh.positions.iter().map(|position| position.abs().max_element()).fold(0.0, f32::max);
    node_to_skin.matrix3.determinant() > 0.0
        && (MAX_SCALE_RATIO.recip()..=MAX_SCALE_RATIO).contains(&scale)
        && scale * largest(node_to_skin.matrix3.inverse()) <= MAX_ERROR_GROWTH
        && node_to_skin.translation.length() <= MAX_ERROR_GROWTH * f64::from(reach)
}

/// Takes the mesh from `node`, whose children still need its transform, and returns a root that holds it instead.
fn detach_mesh(node: &mut Node, transform: DAffine3, is_hidden: bool) -> Node {
    Node {
        transform,
        is_hidden,
        shadow_group: node.shadow_group,
        sorts_behind: node.sorts_behind,
        ..Node::new(&node.name, mem::take(&mut node.content))
    }
}
