//! The varyings of each vertex.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::DrawState;
use rastrum_raster::bin::VaryingRow;
use rastrum_raster::simd::ColorQ15;
use rastrum_scene::Material;

use super::{Lit, Program, Shaders};
use crate::cluster::{Cluster, Vertices};
use crate::draw::Draw;
use crate::geometry::VertexShader;
use crate::lighting::Surface;
use crate::vector::{Vec3x16, saturate};

impl VertexShader for Shaders<'_> {
    fn state(&self, draw: usize) -> DrawState {
        self.programs[draw].state
    }

    fn tints(&self, draw: usize) -> usize {
        self.programs[draw].tints.map_or(0, |[_, back]| back + 2)
    }

    #[inline(never)]
    #[simd]
    fn varyings<S: Simd>(&self, simd: S, draw: usize, cluster: &Cluster, rows: &mut [VaryingRow]) {
        let (program, draw) = (&self.programs[draw], &self.draws[draw]);
        let (mesh, material) = (&self.meshes[draw.mesh], self.stage.material(draw.material));
        for quarter in 0..usize::from(cluster.quarters) {
            let vertices = mesh.vertices(simd, cluster, quarter);
            self.shade_vertices(simd, program, (draw, material), vertices, &mut Quarter { rows, quarter });
        }
    }
}

/// The varyings of sixteen vertices.
struct Quarter<'a> {
    rows: &'a mut [VaryingRow],
    quarter: usize,
}

impl Quarter<'_> {
    #[inline(always)]
    fn set<S: Simd, const N: usize>(&mut self, first: usize, values: [f32x16<S>; N]) {
        for (row, value) in self.rows[first..first + N].iter_mut().zip(values) {
            row.store(self.quarter, value);
        }
    }
}

impl Shaders<'_> {
    #[inline(always)]
    fn shade_vertices<S: Simd>(
        &self,
        simd: S,
        program: &Program,
        (draw, material): (&Draw, &Material),
        vertices: Vertices<'_, S>,
        out: &mut Quarter<'_>,
    ) {
        let (mut color, mut alpha) =
            (Vec3x16::splat(simd, material.base_color.truncate()), f32x16::splat(simd, material.base_color.w));
        if program.has_colors {
            let [red, green, blue, opacity] = vertices.color();
            (color, alpha) = (color * Vec3x16([red, green, blue]), alpha * opacity);
        }
        for (transform, is_second, row) in program.coordinates.iter().flatten() {
            out.set(*row, vertices.mapped_uv(transform, *is_second));
        }

        let mut normal = vertices.normal().rotated(&draw.placement.normals_to_view);
        if !draw.placement.is_rigid {
            normal = normal.normalized();
        }
        let position = vertices.position().transformed(&draw.placement.to_view);
        let saturated = [saturate(color.0[0]), saturate(color.0[1]), saturate(color.0[2])];
        for (row, values) in [(program.normal, normal.0), (program.position, position.0), (program.color, saturated)] {
            if let Some(row) = row {
                out.set(row, values);
            }
        }
        if let Some(row) = program.alpha {
            out.set(row, [saturate(alpha)]);
        }

        let Some([front, back]) = program.tints else { return };
        let sight = if program.lit == Lit::Faces { Vec3x16::splat(simd, Vec3::NEG_Z) } else { position };
        for (row, normal) in [(front, normal), (back, -normal)].into_iter().take(1 + usize::from(back != front)) {
            let surface = Surface { position, normal, sight, color, union: program.union };
            let Vec3x16([red, green, blue]) = match program.lit {
                Lit::Nowhere => color,
                _ => self.rig.light(simd, material, &surface, &self.stage.scene().images),
            };
            let channels = [saturate(red), saturate(green), saturate(blue), saturate(alpha)];
            out.set(row, ColorQ15::varyings(channels, program.texture.is_some()));
        }
    }
}
