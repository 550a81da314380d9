//! The Jaguar's shading on the one rasteriser.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Affine2;
use rastrum_raster::DrawState;
use rastrum_raster::bin::{Topology, VaryingRow};
use rastrum_raster::shade::{Batch, Shader};
use rastrum_raster::simd::Lanes;
use rastrum_raster::texture::{Filter, Texture, Wrap};
use rastrum_scene::retro::jaguar::{Material, cry};

use super::{Lamp, Method};
use crate::cluster::Cluster;
use crate::draw::Draw;
use crate::frame::Frame;
use crate::geometry::VertexShader;
use crate::stage::Meshes;
use crate::vector::{Vec3x16, saturate};

/// A CRY pixel as the shader wants it: its chroma's red, green and blue, and its intensity in place of alpha.
pub(super) fn spread(pixel: u16) -> [u8; 4] {
    let [chroma, intensity] = pixel.to_be_bytes();
    let [red, green, blue] = cry::chroma(chroma);
    [red, green, blue, intensity]
}

/// The varyings are the shade, then u and v.
pub(super) struct Shaders<'a> {
    pub frame: &'a Frame<'a>,
    pub meshes: Meshes<'a>,
    pub draws: &'a [Draw],
    pub materials: &'a [Material],
    /// For each material.
    pub textures: &'a [Option<std::sync::Arc<Texture>>],
    pub method: Method,
    pub ambient: f32,
    pub lamps: &'a [Lamp],
}

impl Shaders<'_> {
    #[inline(always)]
    fn texture(&self, draw: &Draw) -> Option<&Texture> {
        let shows_textures = !matches!(self.method, Method::WireFrame | Method::Gouraud);
        self.textures[draw.material].as_deref().filter(|_| shows_textures && self.meshes[draw.mesh].has_uvs)
    }
}

impl VertexShader for Shaders<'_> {
    fn state(&self, draw: usize) -> DrawState {
        let draw = &self.draws[draw];
        DrawState {
            cull_back: self.frame.culls_back_of(self.frame.stage.material(draw.material)),
            mirrored: draw.placement.mirrored,
            line_width: self.frame.pen(),
            varyings: if self.texture(draw).is_some() { 3 } else { 1 },
            ..DrawState::SOLID
        }
    }

    #[inline(never)]
    #[simd]
    fn varyings<S: Simd>(&self, simd: S, draw: usize, cluster: &Cluster, rows: &mut [VaryingRow]) {
        let draw = &self.draws[draw];
        let full = if rows.len() > 1 { 255.0 } else { f32::from(self.materials[draw.material].color & 0xFF) };
        let map =
            self.frame.stage.material(draw.material).base_color_map().map_or(Affine2::IDENTITY, |map| map.transform);
        for quarter in 0..usize::from(cluster.quarters) {
            let vertices = self.meshes[draw.mesh].vertices(simd, cluster, quarter);
            let normal = vertices.normal().rotated(&draw.placement.normals_to_view).normalized();
            let mut light = f32x16::splat(simd, if draw.shape == Topology::Triangle { self.ambient } else { 1.0 });
            for lamp in self.lamps {
                let mut way = Vec3x16::splat(simd, lamp.place.as_vec3());
                if lamp.is_near {
                    way = way - vertices.position().transformed(&draw.placement.to_view);
                }
                light += saturate(normal.dot(way) * lamp.strength as f32 / way.dot(way));
            }
            // The margin keeps rounding from taking a level shade down a step here and there.
            rows[0].store(quarter, saturate(light) * full + 0.01);
            if let [_, u_row, v_row] = rows {
                let [u, v] = vertices.mapped_uv(&map, false);
                u_row.store(quarter, u);
                v_row.store(quarter, v);
            }
        }
    }
}

impl Shader for Shaders<'_> {
    #[inline(never)]
    #[simd]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let draw = &self.draws[batch.draw as usize];
        let (texture, plain) = (self.texture(draw), i32::from_le_bytes(spread(self.materials[draw.material].color)));
        if let Some(texture) = texture {
            texture.sample(
                simd,
                batch,
                1,
                rastrum_raster::texture::Sampler { filter: Filter::Nearest, wrap: [Wrap::Repeat; 2] },
                colors,
            );
        }
        for (index, pixels) in colors.iter_mut().enumerate() {
            let fragment = batch.fragment(simd, index);
            let shade: i32x16<S> = match (texture, self.method) {
                (Some(_), Method::PlainTextures) => i32x16::splat(simd, 128),
                (Some(_), Method::FlatTextures) => {
                    i32x16::splat(simd, (fragment.corners.values(0).iter().sum::<f32>() / 3.0) as i32)
                }
                _ => fragment.varyings::<1>(0)[0].to_int(),
            };
            let (chroma, intensity) = match texture {
                Some(_) => (pixels.load(simd), ((pixels.load(simd) >> 24 & 0xFF) + shade - 128).max(0).min(255)),
                None => (i32x16::splat(simd, plain), shade),
            };
            *pixels = (((chroma & 0xFF_00FF) * intensity) >> 8 & 0xFF_00FF
                | ((chroma & 0xFF00) * intensity) >> 8 & 0xFF00)
                .into();
        }
    }
}
