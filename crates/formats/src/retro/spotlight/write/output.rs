//! Appending the file's kinds of field to a buffer.

use glam::{Vec2, Vec3};

use crate::model::z_up;
use crate::retro::spotlight::layout::{Region, VERTEX_BYTES};

#[derive(Default)]
pub(super) struct Output {
    pub bytes: Vec<u8>,
}

impl Output {
    pub fn word(&mut self, word: u32) {
        self.bytes.extend(word.to_le_bytes());
    }

    pub fn words(&mut self, words: impl IntoIterator<Item = u32>) {
        self.bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
    }

    pub fn count(&mut self, count: usize) {
        self.word(count as u32);
    }

    /// Vertex indices, as byte offsets.
    pub fn vertex_indices(&mut self, indices: impl IntoIterator<Item = u32>) {
        self.words(indices.into_iter().map(|index| index * VERTEX_BYTES));
    }

    /// Positions, in the file's axes.
    pub fn points(&mut self, points: &[Vec3]) {
        for point in points {
            self.words(z_up::point_out(point.as_dvec3()).as_vec3().to_array().map(f32::to_bits));
        }
    }

    /// Texture coordinates that are in the file's unit already.
    pub fn raw_uv(&mut self, uv: Vec2) {
        self.words(uv.to_array().map(f32::to_bits));
    }

    pub fn region(&mut self, region: Region) {
        self.words([region.offset, region.mask]);
    }
}
