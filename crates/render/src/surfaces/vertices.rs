//! The varyings of each vertex.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::{DrawState, Row};

use super::{Lit, Program, Shaders};
use crate::cluster::{Cluster, Vertices};
use crate::draw::Draw;
use crate::geometry::VertexShader;
use crate::lighting::Surface;
use crate::vector::Vec3x16;

impl VertexShader for Shaders<'_> {
    fn state(&self, draw: usize) -> DrawState {
        self.programs[draw].state
    }

    #[inline(never)]
    #[simd]
    fn varyings<S: Simd>(&self, simd: S, draw: usize, cluster: &Cluster, rows: &mut [Row]) {
        let (program, draw) = (&self.programs[draw], &self.draws[draw]);
        for quarter in 0..usize::from(cluster.quarters) {
            let vertices = self.meshes[draw.mesh].vertices(simd, cluster, quarter);
            self.shade_vertices(simd, program, draw, vertices, &mut Quarter { rows, quarter });
        }
    }
}

/// The varyings of sixteen vertices.
struct Quarter<'a> {
    rows: &'a mut [Row],
    quarter: usize,
}

impl Quarter<'_> {
    #[inline(always)]
    fn set<S: Simd, const N: usize>(&mut self, first: usize, values: [f32x16<S>; N]) {
        for (row, value) in self.rows[first..first + N].iter_mut().zip(values) {
            row[self.quarter] = value.into();
        }
    }

    #[inline(always)]
    fn set_color<S: Simd>(&mut self, first: usize, program: &Program, Vec3x16([red, green, blue]): Vec3x16<S>) {
        self.set(first, [program.encode(red), program.encode(green), program.encode(blue)]);
    }
}

impl Shaders<'_> {
    #[inline(always)]
    fn shade_vertices<S: Simd>(
        &self,
        simd: S,
        program: &Program,
        draw: &Draw,
        vertices: Vertices<'_, S>,
        out: &mut Quarter<'_>,
    ) {
        let material = self.stage.material(draw.material);
        let mut color = Vec3x16::splat(simd, material.color.truncate());
        if program.has_colors {
            let [red, green, blue, alpha] = vertices.color();
            color = color * Vec3x16([red, green, blue]);
            if let Some(row) = program.alpha {
                out.set(row, [program.encode(alpha * material.color.w)]);
            }
        }
        for (transform, is_second, row) in program.coordinates.iter().flatten() {
            out.set(*row, vertices.mapped_uv(transform, *is_second));
        }

        let normal = vertices.normal().rotated(&draw.placement.normals_to_view).normalized();
        let position = vertices.position().transformed(&draw.placement.to_view);
        if let Some(row) = program.normal {
            out.set(row, normal.0);
        }
        if let Some(row) = program.position {
            out.set(row, position.0);
        }
        let sight = if program.lit == Lit::Faces { Vec3x16::splat(simd, Vec3::NEG_Z) } else { position };
        for (row, normal) in [(program.color, normal), (program.back_color, -normal)] {
            let Some(row) = row else { continue };
            let shown = match program.lit {
                Lit::Faces | Lit::Vertices => self.rig.light(
                    simd,
                    material,
                    &Surface { position, normal, sight, color, union: program.union },
                    &self.stage.scene().images,
                ),
                Lit::Nowhere | Lit::Pixels => color,
            };
            out.set_color(row, program, shown);
        }
    }
}
