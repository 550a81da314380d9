//! 3D Studio's keyframer as 3DSCONV read it: the hierarchy of the meshes, and a matrix for each mesh in each frame.

use glam::{DAffine3, DVec3};
use rastrum_formats::jaguar::{Draft, Part};
use rastrum_formats::studio::{child, chunks, id};
use rastrum_formats::{Cursor, Error};

use super::fields::{read_name, read_vector};
use super::tracks;
use crate::console;

/// From 3D Studio's axes, with z up, to the Jaguar's, with y down.
const TO_JAGUAR_AXES: DAffine3 = DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y, DVec3::ZERO);
/// The count of frames is a signed 16-bit word.
const MAX_FRAMES: usize = i16::MAX as usize;
/// Bounds the memory of all the parts' frames together.
const MAX_MATRICES: usize = 1 << 21;

/// Gives the parts their hierarchy and their frames. `mesh_matrices` holds the matrix of each part's mesh.
pub(super) fn animate(draft: &mut Draft, keyframer: Option<Cursor>, mesh_matrices: Vec<DAffine3>) -> Result<(), Error> {
    let mut reader = NodeReader {
        draft,
        mesh_matrices,
        frame_count: keyframer.and_then(read_frame_count).unwrap_or(0),
        nodes: Vec::new(),
        parented_parts: Vec::new(),
    };
    for (kind, chunk) in keyframer.into_iter().flat_map(chunks) {
        if kind == id::OBJECT_NODE {
            let node = reader.read_mesh_node(chunk)?;
            reader.nodes.push(node);
        } else if (id::OBJECT_NODE..=id::SPOT_NODE).contains(&kind) {
            // The nodes of cameras, lights and their targets count in the numbering of parents.
            reader.nodes.push(None);
        }
    }
    let roots = (0..reader.draft.parts.len()).filter(|part| !reader.parented_parts.contains(part));
    reader.draft.set_roots(roots);
    Ok(())
}

/// The keyframer's header ends with the number of the last frame.
fn read_frame_count(keyframer: Cursor) -> Option<usize> {
    let last_frame = child(keyframer, id::KEYFRAMER_HEADER)?.rest().last_chunk()?;
    Some(u32::from_le_bytes(*last_frame) as usize + 1)
}

#[derive(Clone, Copy)]
struct MeshNode {
    /// An index into [`Draft::parts`].
    part: usize,
    pivot: DVec3,
}

struct NodeReader<'a> {
    draft: &'a mut Draft,
    /// One for each of the draft's parts.
    mesh_matrices: Vec<DAffine3>,
    frame_count: usize,
    /// The nodes so far, by the number that a child gives for its parent; `None` for those that are not a mesh's.
    nodes: Vec<Option<MeshNode>>,
    parented_parts: Vec<usize>,
}

impl NodeReader<'_> {
    /// Links a node's part to its parent and gives it its frames. A node without a header is no mesh's.
    fn read_mesh_node(&mut self, chunk: Cursor) -> Result<Option<MeshNode>, Error> {
        let Some(mut header) = child(chunk, id::NODE_HEADER) else { return Ok(None) };
        let frame_count = self.frame_count;
        if frame_count > MAX_FRAMES || frame_count * self.nodes.len() > MAX_MATRICES {
            return Err(chunk.fault(format_args!("{frame_count} frames for each node are too many to list")));
        }
        let name = read_name(&mut header)?;
        let [_flags, _more_flags, parent_number] = header.several(Cursor::i16)?;

        let part = self.claim_part(&name);
        let parent = self.find_parent(parent_number, &name);
        if let Some(parent) = parent {
            self.draft.add_child(parent.part, part);
            self.parented_parts.push(part);
        }
        let pivot = match child(chunk, id::PIVOT) {
            Some(mut pivot) => read_vector(&mut pivot)?,
            None => DVec3::ZERO,
        };
        let node = MeshNode { part, pivot };
        self.draft.parts[part].frames = self.read_frames(chunk, node, parent)?;
        Ok(Some(node))
    }

    /// The first part called `name` that has no node yet, or else a new part.
    ///
    /// An instance gets a copy of its mesh, and a dummy, at which the original stops, gets an empty part.
    fn claim_part(&mut self, name: &str) -> usize {
        let parts = &mut self.draft.parts;
        let has_node = |part: usize| self.nodes.iter().flatten().any(|node| node.part == part);
        if let Some(part) = (0..parts.len()).find(|&part| parts[part].name == name && !has_node(part)) {
            return part;
        }

        let mut part = Part::named(format!("node{}", self.nodes.len()));
        let mut matrix = DAffine3::IDENTITY;
        if let Some(instanced) = parts.iter().position(|part| part.name == name) {
            part.points = parts[instanced].points.clone();
            part.faces = parts[instanced].faces.clone();
            matrix = self.mesh_matrices[instanced];
        }
        parts.push(part);
        self.mesh_matrices.push(matrix);
        parts.len() - 1
    }

    /// The node with this number, if it is an earlier mesh's. A negative number means no parent.
    fn find_parent(&self, number: i16, child_name: &str) -> Option<MeshNode> {
        let number = usize::try_from(number).ok()?;
        let parent = self.nodes.get(number).copied().flatten();
        if parent.is_none() {
            console::warn(format_args!("{child_name}: its parent is not an earlier mesh, and is ignored"));
        }
        parent
    }

    /// The node's matrix in each frame, in the Jaguar's axes.
    fn read_frames(&self, chunk: Cursor, node: MeshNode, parent: Option<MeshNode>) -> Result<Vec<DAffine3>, Error> {
        let parent_matrix = parent.map_or(DAffine3::IDENTITY, |parent| self.mesh_matrices[parent.part]);
        let parent_pivot = parent.map_or(DVec3::ZERO, |parent| parent.pivot);
        // A mesh's points are stored with its matrix already applied.
        let to_mesh_space = rigid_inverse(self.mesh_matrices[node.part]) * TO_JAGUAR_AXES.inverse();

        let mut frames = Vec::new();
        for pose in tracks::sample(chunk, self.frame_count)? {
            let local = DAffine3::from_mat3_translation(pose.rotation.to_matrix(), pose.position + parent_pivot);
            let to_pivot = DAffine3::from_translation(-node.pivot);
            frames.push(TO_JAGUAR_AXES * parent_matrix * local * to_pivot * to_mesh_space);
        }
        Ok(frames)
    }
}

/// Inverts by transposing, as the original does even if the matrix scales.
fn rigid_inverse(matrix: DAffine3) -> DAffine3 {
    let rotation = matrix.matrix3.transpose();
    DAffine3::from_mat3_translation(rotation, -(rotation * matrix.translation))
}
