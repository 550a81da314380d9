//! The colour of each pixel.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::shade::{BATCH, Batch, Fragment, Shader};
use rastrum_raster::simd::{Lanes, Rgba8x16};
use rastrum_raster::{self as raster};
use rastrum_scene::{MagFilter, Material, Pbr, TextureMap, TextureSlot, Wrap};

use super::program::to_byte;
use super::{Program, Shaders};
use crate::Filter;
use crate::lighting::{Finish, Surface};
use crate::vector::Vec3x16;

/// How many values describe a point of a surface: its normal at any length, its position, its colour and its opacity.
const POINT: usize = 10;

impl Shader for Shaders<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let program = &self.programs[batch.draw as usize];
        let material = self.stage.material(self.draws[batch.draw as usize].material);
        if let Some(map) = &program.texture {
            self.sample(simd, batch, map, colors);
        }
        match (program.tints, &material.pbr) {
            (Some(rows), _) => blend_vertices(simd, batch, rows, program.texture.is_some(), colors),
            (_, Some(physical)) if program.is_physical => {
                self.light_physical(simd, program, (material, physical), batch, colors)
            }
            _ if self.rig.is_even() && self.style.quantity.is_none() => {
                self.light_evenly(simd, program, material, batch, colors)
            }
            _ => self.light_pixels(simd, program, material, batch, colors),
        }
    }
}

impl Shaders<'_> {
    #[inline(always)]
    fn sample<S: Simd>(&self, simd: S, batch: &Batch<'_>, (map, row): &(TextureMap, usize), texels: &mut [Lanes<i32>]) {
        let filter = match self.filter.unwrap_or(if map.mag_filter == MagFilter::Nearest {
            Filter::Nearest
        } else {
            self.style.filter
        }) {
            Filter::Nearest => raster::texture::Filter::Nearest,
            Filter::Bilinear => raster::texture::Filter::Bilinear,
            Filter::Trilinear => raster::texture::Filter::Trilinear,
        };
        let wrap = map.wrap.map(|wrap| match wrap {
            Wrap::Repeat => raster::texture::Wrap::Repeat,
            Wrap::Clamp => raster::texture::Wrap::Clamp,
            Wrap::Mirror => raster::texture::Wrap::Mirror,
        });
        self.style.textures[map.image].sample(simd, batch, *row, raster::texture::Sampler { filter, wrap }, texels);
    }

    /// Lights each pixel. With a texture, `colors` holds its texels.
    #[inline(never)]
    #[simd]
    fn light_pixels<S: Simd>(
        &self,
        simd: S,
        program: &Program,
        material: &Material,
        batch: &Batch<'_>,
        colors: &mut [Lanes<i32>],
    ) {
        batch.shade_compacted(
            simd,
            colors,
            #[inline(always)]
            |index, texels| points(program, material, &batch.fragment(simd, index), texels),
            #[inline(always)]
            |points| {
                let (surface, alpha) = surface(program, points);
                match &self.style.quantity {
                    None => pack(self.rig.light(simd, material, &surface, &self.stage.scene().images), alpha),
                    Some(encoding) => {
                        let holder = self.draws[batch.draw as usize].holder;
                        let alpha: i32x16<S> = to_byte(alpha).to_int();
                        encoding.encode(holder, surface.position, surface.normal) | alpha << 24
                    }
                }
            },
        );
    }

    /// The same for a rig that [is even](crate::lighting::Rig::is_even).
    #[inline(never)]
    #[simd]
    fn light_evenly<S: Simd>(
        &self,
        simd: S,
        program: &Program,
        material: &Material,
        batch: &Batch<'_>,
        colors: &mut [Lanes<i32>],
    ) {
        let (count, mut sides) = (colors.len().min(BATCH), Lanes::default());
        for (index, side) in sides[..count].iter_mut().enumerate() {
            *side = if batch.corners(index).is_back_facing() { -1.0 } else { 1.0 };
        }
        let positions = batch.corner_varyings(simd, program.position.unwrap_or_default(), count);
        let normals = batch.corner_varyings(simd, program.normal.unwrap_or_default(), count);
        let mut corners = [[Vec3x16(positions[0]); 2]; 3];
        for (at, corner) in corners.iter_mut().enumerate() {
            *corner = [Vec3x16(positions[at]), Vec3x16(normals[at]) * sides.load(simd)];
        }
        let mut levels = [Lanes::from(f32x16::splat(simd, self.rig.ambient.x)); BATCH];
        self.rig.light_evenly(simd, (batch, program.union), &corners, &self.stage.scene().images, &mut levels[..count]);
        for (index, (pixels, level)) in colors.iter_mut().zip(&levels).enumerate() {
            let (color, alpha) = color(program, material, &batch.fragment(simd, index), pixels.load(simd));
            *pixels = pack(color * level.load(simd), alpha).into();
        }
    }

    /// The same for a physical material.
    #[inline(never)]
    #[simd]
    fn light_physical<S: Simd>(
        &self,
        simd: S,
        program: &Program,
        (material, physical): (&Material, &Pbr),
        batch: &Batch<'_>,
        colors: &mut [Lanes<i32>],
    ) {
        // A map that is not there is white, and so changes nothing.
        let mut details = [[Lanes([!0; _]); BATCH]; 4];
        for (map, texels) in program.details.iter().zip(&mut details) {
            if let Some(map) = map {
                self.sample(simd, batch, map, &mut texels[..colors.len()]);
            }
        }
        batch.shade_compacted(
            simd,
            colors,
            #[inline(always)]
            |index, texels| {
                let fragment = batch.fragment(simd, index);
                let mut values = [f32x16::splat(simd, 0.0); POINT + 4];
                values[..POINT].copy_from_slice(&points(program, material, &fragment, texels));
                for (value, map) in values[POINT..].iter_mut().zip(&details) {
                    *value = map[index % BATCH].load(simd).bitcast();
                }
                if let (Some((_, uv)), Some(position)) =
                    (program.details[TextureSlot::Normal as usize - 1], program.position)
                {
                    let (tilt, _) = unpack(values[POINT + TextureSlot::Normal as usize - 1].bitcast());
                    let normal = Vec3x16([values[0], values[1], values[2]]).normalized();
                    let tangents = tangents(&fragment, position, uv);
                    values[..3].copy_from_slice(&tilted(normal, tilt, physical.normal_scale, tangents).0);
                }
                values
            },
            #[inline(always)]
            |[points @ .., finish, _, occlusion, emission]: [_; POINT + 4]| {
                let (surface, alpha) = surface(program, points);
                let (Vec3x16([_, roughness, metallic]), _) = unpack(finish.bitcast());
                let (Vec3x16([openness, ..]), _) = unpack(occlusion.bitcast());
                let finish = Finish {
                    metallic: metallic * physical.metallic,
                    roughness: roughness * physical.roughness,
                    openness: (openness - 1.0) * physical.occlusion_strength + 1.0,
                    emissive: unpack(emission.bitcast()).0 * Vec3x16::splat(simd, material.emissive),
                };
                pack(self.rig.light_physical(simd, &surface, &finish, &self.stage.scene().images), alpha)
            },
        );
    }
}

/// Finishes pixels whose light came from their vertices. If they are textured, `colors` holds their texels.
#[inline(never)]
#[simd]
fn blend_vertices<S: Simd>(simd: S, batch: &Batch<'_>, rows: [usize; 2], is_textured: bool, colors: &mut [Lanes<i32>]) {
    if is_textured {
        batch.apply_vertex_colors(
            simd,
            rows,
            colors,
            #[inline(always)]
            |tints, texels| Rgba8x16::unpack(texels).tint(tints).pack(),
        );
    } else {
        batch.apply_vertex_colors(
            simd,
            rows,
            colors,
            #[inline(always)]
            |tints, _| tints.pixels(),
        );
    }
}

/// The unlit colour of a block, and its opacity.
#[inline(always)]
fn color<S: Simd>(
    program: &Program,
    material: &Material,
    fragment: &Fragment<'_, S>,
    texels: i32x16<S>,
) -> (Vec3x16<S>, f32x16<S>) {
    let (own_color, own_alpha) = (
        Vec3x16::splat(texels.simd, material.base_color.truncate()),
        f32x16::splat(texels.simd, material.base_color.w),
    );
    let mut color = if let Some(row) = program.color { Vec3x16(fragment.varyings(row)) } else { own_color };
    let [mut alpha] = if let Some(row) = program.alpha { fragment.varyings(row) } else { [own_alpha] };
    if program.texture.is_some() {
        let (tint, opacity) = unpack(texels);
        (color, alpha) = (color * tint, alpha * opacity);
    }
    (color, alpha)
}

/// The [`POINT`] values of a block.
#[inline(always)]
fn points<S: Simd>(
    program: &Program,
    material: &Material,
    fragment: &Fragment<'_, S>,
    texels: i32x16<S>,
) -> [f32x16<S>; POINT] {
    let (Vec3x16([red, green, blue]), alpha) = color(program, material, fragment, texels);
    let normal = Vec3x16(fragment.varyings(program.normal.unwrap_or_default()));
    let Vec3x16(normal) = if fragment.corners.is_back_facing() { -normal } else { normal };
    let [x, y, z] = if let Some(row) = program.position { fragment.varyings(row) } else { normal };
    [normal[0], normal[1], normal[2], x, y, z, red, green, blue, alpha]
}

/// Those as a surface, and its opacity.
#[inline(always)]
fn surface<S: Simd>(program: &Program, points: [f32x16<S>; POINT]) -> (Surface<S>, f32x16<S>) {
    let [normal @ .., x, y, z, red, green, blue, alpha] = points;
    let (position, normal, color) = (Vec3x16([x, y, z]), Vec3x16(normal).normalized(), Vec3x16([red, green, blue]));
    (Surface { position, normal, sight: position, color, union: program.union }, alpha)
}

/// The directions on a triangle in which u rises and v falls, from the rows of its positions and coordinates.
#[inline(always)]
fn tangents<S: Simd>(fragment: &Fragment<'_, S>, position: usize, uv: usize) -> [Vec3; 2] {
    let rises = |[first, second, third]: [f32; 3]| [second - first, third - first];
    let [x, y, z, u, v] =
        [position, position + 1, position + 2, uv, uv + 1].map(|row| rises(fragment.corners.values(row)));
    let [second, third] = [0, 1].map(|corner| Vec3::new(x[corner], y[corner], z[corner]));
    let sign = (u[0] * v[1] - u[1] * v[0]).signum() * if fragment.corners.is_back_facing() { -1.0 } else { 1.0 };
    [second * v[1] - third * v[0], second * u[1] - third * u[0]].map(|way| way.normalize_or_zero() * sign)
}

/// `normal` as a normal map's texel tilts it, at any length.
#[inline(always)]
fn tilted<S: Simd>(normal: Vec3x16<S>, Vec3x16(texel): Vec3x16<S>, relief: f32, tangents: [Vec3; 2]) -> Vec3x16<S> {
    let mut sum = normal * (texel[2] - 0.5);
    for axis in 0..2 {
        let tangent = Vec3x16::splat(texel[0].simd, tangents[axis]);
        sum = sum + (tangent - normal * normal.dot(tangent)) * ((texel[axis] - 0.5) * relief);
    }
    sum
}

#[inline(always)]
fn unpack<S: Simd>(texels: i32x16<S>) -> (Vec3x16<S>, f32x16<S>) {
    let ([red, green, blue, alpha], per_byte) =
        (Rgba8x16::unpack_floats(texels), f32x16::splat(texels.simd, 1.0 / 255.0));
    (Vec3x16([red, green, blue]) * per_byte, alpha * per_byte)
}

#[inline(always)]
fn pack<S: Simd>(Vec3x16([red, green, blue]): Vec3x16<S>, alpha: f32x16<S>) -> i32x16<S> {
    Rgba8x16::pack_floats([to_byte(red), to_byte(green), to_byte(blue), to_byte(alpha)])
}
