//! What a pass computes at vertices.

use fearless_simd::Simd;
use rastrum_raster::DrawState;
use rastrum_raster::bin::VaryingRow;
use rastrum_raster::simd::InstructionSet;

use crate::cull::mesh_view::MeshView;
use crate::math::vector::Vec3x16;
use crate::prepare::cluster::layout::{Cluster, ClusteredMesh, VertexChunk};

/// The vertices of one cluster of one instance.
pub(crate) struct VertexInput<'a> {
    /// An index into the draw list.
    pub draw: usize,
    pub mesh: &'a ClusteredMesh,
    pub cluster: &'a Cluster,
    pub mesh_view: &'a MeshView,
}

impl VertexInput<'_> {
    /// The unit normals of some of its `vertices`, in view space.
    #[inline(always)]
    pub fn normals<S: Simd>(&self, vertices: VertexChunk<S>) -> Vec3x16<S> {
        let normal = vertices.normal().transform_vector(&self.mesh_view.normal_matrix);
        if self.mesh_view.keeps_normal_lengths { normal } else { normal.normalized() }
    }
}

/// How the rasteriser is to treat one draw.
#[derive(Clone, Copy)]
pub(crate) struct RasterSetup {
    /// What the fragment shader knows the draw by. Consecutive draws with one id and state share packets.
    pub id: u32,
    /// Its `mirrored` is ignored: that depends on each instance.
    pub state: DrawState,
    /// How many of the first varyings are the bits of a [`ColorQ15`](rastrum_raster::simd::ColorQ15), which clipping
    /// must not interpolate as floats.
    pub packed_colors: usize,
}

/// Computes varyings. Positions are not its business: they are transformed first, so that it runs only for the clusters
/// that survive culling.
///
/// It is called once a cluster through `dyn`, so the geometry stage is compiled once for all passes.
pub(crate) trait VertexShader: Sync {
    /// `draw` is an index into the draw list.
    fn raster_setup(&self, draw: usize) -> RasterSetup;

    /// Whether the rasteriser must know each instance's node number, for a buffer of ids. Instances then share no
    /// packets, but are drawn in the same order.
    fn numbers_instances(&self) -> bool {
        false
    }

    /// Whether a draw's primitives hide what lies behind them from everything that reads the bins, by the rasteriser's
    /// own depths. Only such draws cull others.
    fn is_occluder(&self, _draw: usize) -> bool {
        false
    }

    /// Fills `varyings`, which has as many rows as the draw's state asks for.
    fn shade_vertices(&self, instructions: InstructionSet, input: &VertexInput, varyings: &mut [VaryingRow]);
}
