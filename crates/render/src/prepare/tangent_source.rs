//! Which materials need tangents, and which texture coordinates those follow.

use glam::{Mat2, Vec2};
use rastrum_scene::{Material, Mesh, TextureSlot};

/// The maps that are in tangent space. The first that a material has decides its tangents.
const TANGENT_SPACE_SLOTS: [TextureSlot; 3] =
    [TextureSlot::Normal, TextureSlot::ClearcoatNormal, TextureSlot::Anisotropy];

/// The texture coordinates from which a material's tangents are generated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TangentSource {
    uv_set: usize,
    /// The bits of [`matrix`](Self::matrix), column by column.
    matrix_bits: [u32; 4],
}

impl TangentSource {
    /// `None` if `material` needs no tangents.
    pub fn of(material: &Material) -> Option<Self> {
        let pbr = material.pbr.as_ref()?;
        let map = TANGENT_SPACE_SLOTS.into_iter().find_map(|slot| material.map(slot));
        if map.is_none() && pbr.anisotropy <= 0.0 {
            return None;
        }
        // Tiling turns no tangent, so materials that differ only in that share their clusters.
        let only_tiles = |matrix: &Mat2| {
            matrix.x_axis.y == 0.0 && matrix.y_axis.x == 0.0 && matrix.x_axis.x > 0.0 && matrix.y_axis.y > 0.0
        };
        let matrix = map.map(|map| map.transform.matrix2).filter(|matrix| !only_tiles(matrix));
        Some(Self {
            uv_set: map.map_or(0, |map| map.uv_set),
            matrix_bits: matrix.unwrap_or(Mat2::IDENTITY).to_cols_array().map(f32::to_bits),
        })
    }

    /// The coordinates in `mesh`, before [`matrix`](Self::matrix). The first set stands in for a missing one.
    pub fn uvs(self, mesh: &Mesh) -> &[Vec2] {
        mesh.uv_sets().nth(self.uv_set).unwrap_or(&mesh.uvs)
    }

    /// How the map turns or mirrors the coordinates.
    pub fn matrix(self) -> Mat2 {
        Mat2::from_cols_array(&self.matrix_bits.map(f32::from_bits))
    }
}
