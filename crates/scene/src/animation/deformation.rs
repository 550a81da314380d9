//! A deformer at one moment: the few numbers from which every vertex follows.

use glam::{Affine3A, DAffine3, DVec3, Mat3A, Vec3, Vec3A};

use super::deformer::{Deformer, Influence, Rig, Skin};

/// The morph weights and joint matrices of one node at one moment. Its memory is reused from moment to moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Deformation {
    /// The weight of each morph target.
    pub weights: Vec<f32>,
    /// How each joint moves a vertex, and last how the mesh's own node does. Empty without a skin.
    pub joint_matrices: Vec<Affine3A>,
}

impl Deformation {
    /// A matrix whose determinant is within this fraction of the product of its columns' lengths flattens a vertex's
    /// surroundings. The determinant's sign is then rounding, and does not turn the normal over.
    pub const FLATNESS: f32 = 1e-5;

    /// Evaluates the `deformer` of `node` at `time`, when nodes have the transforms `world`.
    ///
    /// Returns the transform from the space of the deformed vertices to world space. Without a skin it is the node's;
    /// with one it depends on the joints alone.
    pub fn update(&mut self, deformer: &Deformer, node: usize, time: f64, world: &[DAffine3]) -> DAffine3 {
        self.weights.clear();
        self.weights.extend(deformer.weights.iter().map(|track| track.at(time).x as f32));
        self.joint_matrices.clear();
        let Some(skin) = &deformer.skin else { return world[node] };
        let to_world = skin_space(skin, world);
        self.set_joint_matrices(skin, node, world, &to_world);
        to_world
    }

    /// Makes the joints place vertices in the space that `to_world`, which must be invertible, takes to world space.
    pub(crate) fn set_joint_matrices(&mut self, skin: &Skin, node: usize, world: &[DAffine3], to_world: &DAffine3) {
        let from_world = to_world.inverse();
        let joints = skin.joints.iter().map(|&(joint, inverse_bind)| from_world * world[joint] * inverse_bind);
        self.joint_matrices.clear();
        self.joint_matrices.extend(joints.chain([from_world * world[node]]).map(|matrix| matrix.as_affine3a()));
    }

    /// Deforms the vertices of a mesh at rest. `normals` may be empty.
    pub fn apply(&self, rig: &Rig, positions: &mut [Vec3], normals: &mut [Vec3]) {
        for (target, &weight) in rig.targets.iter().zip(&self.weights) {
            if weight != 0.0 {
                add_weighted(positions, &target.positions, weight);
                add_weighted(normals, &target.normals, weight);
            }
        }
        if !rig.is_skinned() {
            return;
        }
        for (vertex, position) in positions.iter_mut().enumerate() {
            let matrix = self.blend(rig.influences(vertex));
            *position = matrix.transform_point3(*position);
            if let Some(normal) = normals.get_mut(vertex) {
                *normal = transform_normal(&matrix.matrix3, *normal);
            }
        }
    }

    fn blend(&self, influences: impl Iterator<Item = Influence>) -> Affine3A {
        let mut sum = Affine3A::ZERO;
        for Influence { joint, weight } in influences {
            sum.matrix3 += self.joint_matrices[joint].matrix3 * weight;
            sum.translation += self.joint_matrices[joint].translation * weight;
        }
        sum
    }
}

fn add_weighted(values: &mut [Vec3], offsets: &[Vec3], weight: f32) {
    for (value, &offset) in values.iter_mut().zip(offsets) {
        *value += offset * weight;
    }
}

/// The unit vector along the inverse transpose of `matrix` times `normal`. It goes by the cofactor matrix, which even a
/// matrix that flattens has.
fn transform_normal(matrix: &Mat3A, normal: Vec3) -> Vec3 {
    let Mat3A { x_axis, y_axis, z_axis } = *matrix;
    let cofactors = Mat3A::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
    let greatest_volume = x_axis.length() * y_axis.length() * z_axis.length();
    let is_mirrored = x_axis.dot(cofactors.x_axis) < -Deformation::FLATNESS * greatest_volume;
    let turned = (cofactors * Vec3A::from(normal)).normalize_or_zero();
    Vec3::from(if is_mirrored { -turned } else { turned })
}

/// The transform to world space from the space in which a skin is deformed.
///
/// Skin space moves and grows with the joints, so that `f32` keeps the detail of a model that is far from the origin or
/// of any size. It is mirrored if most joints are, which keeps the fronts of faces outside.
fn skin_space(skin: &Skin, world: &[DAffine3]) -> DAffine3 {
    const EXPONENT_BITS: u64 = 0x7FF << 52;

    let mut origin = None;
    let mut largest: f64 = 0.0;
    let mut mirrored_count = 0;
    for &(joint, inverse_bind) in skin.joints.iter() {
        let matrix = world[joint] * inverse_bind;
        if matrix.is_finite() {
            origin.get_or_insert(matrix.translation);
            largest = matrix.matrix3.to_cols_array().into_iter().map(f64::abs).fold(largest, f64::max);
            mirrored_count += usize::from(matrix.matrix3.determinant() < 0.0);
        }
    }
    // A power of two rounds nothing. Its cube, the determinant, must be in range for the inverse.
    let scale = f64::from_bits(largest.to_bits() & EXPONENT_BITS);
    let scale = if (scale * scale * scale).is_normal() { scale } else { 1.0 };
    let x_scale = if 2 * mirrored_count > skin.joints.len() { -scale } else { scale };
    DAffine3::from_translation(origin.unwrap_or_default()) * DAffine3::from_scale(DVec3::new(x_scale, scale, scale))
}
