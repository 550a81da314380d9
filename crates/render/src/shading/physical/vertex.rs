//! The physical pipeline's vertex shader. It lights nothing: it only moves attributes into view space and linear light.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::bin::VaryingRow;
use rastrum_raster::simd::decode_srgb;

use crate::geometry::vertex_shader::VertexInput;
use crate::math::vector::{Vec3x16, saturate};
use crate::shading::variant::VaryingLayout;
use crate::shading::vertex::ChunkVaryings;

/// Fills `varyings` for the vertices of one cluster.
#[inline(never)]
#[simd]
pub(crate) fn shade_vertices<S: Simd>(
    simd: S,
    layout: &VaryingLayout,
    input: &VertexInput,
    varyings: &mut [VaryingRow],
) {
    let mesh_to_view = &input.mesh_view.mesh_to_view;
    let axes = &mesh_to_view.matrix3;
    for chunk in 0..input.cluster.chunk_count() {
        let vertices = input.mesh.chunk(simd, input.cluster, chunk);
        let mut output = ChunkVaryings { rows: varyings, chunk };
        output.set_uvs(layout, vertices);
        output.set_if_wanted(layout.normal, input.normals(vertices).to_array());
        output.set_if_wanted(layout.position, vertices.position().transform_point(mesh_to_view).to_array());

        if let Some(row) = layout.base_color {
            let [red, green, blue, alpha] = vertices.color();
            output.set(row, [decode_srgb(saturate(red)), decode_srgb(saturate(green)), decode_srgb(saturate(blue))]);
            output.set_if_wanted(layout.alpha, [saturate(alpha)]);
        }
        if let Some(row) = layout.tangent {
            let [tangent @ .., sign] = vertices.tangent();
            let Vec3x16 { x, y, z } = Vec3x16::new(tangent).transform_vector(axes).normalized();
            // A mirror turns the cross product round.
            output.set(row, [x, y, z, if axes.determinant() < 0.0 { -sign } else { sign }]);
        }
        if let Some(row) = layout.mesh_scale {
            let scale = (axes.x_axis.length() + axes.y_axis.length() + axes.z_axis.length()) / 3.0;
            output.set(row, [f32x16::splat(simd, scale)]);
        }
    }
}
