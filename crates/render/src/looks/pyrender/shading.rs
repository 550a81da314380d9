//! pyrender's fragment shader: an early form of glTF's BRDF, with a plain gamma and no tone mapping.

use std::f32::consts::FRAC_1_PI;

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::dispatch;
use rastrum_raster::shade::{BATCH, Batch, Fragment};
use rastrum_raster::simd::{Lanes, decode_srgb};
use rastrum_scene::{Material, Pbr, TextureSlot};

use crate::lighting::lambert::Lambert;
use crate::lighting::lights::{FrameLights, SurfacePoints};
use crate::lighting::physical::brdf::{d_ggx, f_schlick_rgb};
use crate::looks::pyrender::Factors;
use crate::math::vector::{Vec3x16, one_minus, saturate};
use crate::shading::fragment::{base_color, sample_map};
use crate::shading::kernels::ShadingKernels;
use crate::shading::physical::tangent_frame::{TangentFrame, triangle_tangent};
use crate::shading::rgba::Rgba;
use crate::shading::variant::ShaderVariant;

const DIELECTRIC_F0: f32 = 0.04;
const MIN_ROUGHNESS: f32 = 0.04;
/// The least N·L and N·V, and what is added to the specular term's denominator.
const EPSILON: f32 = 0.001;

/// For a material that has none of its own.
const PLAIN: Factors = Factors { base_color: [1.0; 3], emissive: [0.0; 3], has_normals: true };

/// No vertex is lit, so any model's vertex kernel serves.
const VERTEX_KERNELS: ShadingKernels = ShadingKernels::of::<Lambert>();

pub(super) static LIT_KERNELS: ShadingKernels = ShadingKernels {
    fragment: |instructions, lights, variant, batch, colors| {
        if variant.textures.is_none() && !variant.uses_vertex_colors {
            dispatch!(instructions, simd => shade_uniform(simd, lights, variant, batch, colors));
        } else {
            dispatch!(instructions, simd => shade_lit(simd, lights, variant, batch, colors));
        }
    },
    needs_position: |_| true,
    is_linear: true,
    ..VERTEX_KERNELS
};

pub(super) static FLAT_KERNELS: ShadingKernels = ShadingKernels {
    fragment: |instructions, _, variant, batch, colors| {
        dispatch!(instructions, simd => shade_flat(simd, variant, batch, colors));
    },
    ..VERTEX_KERNELS
};

/// The product of the factor, the texel and the vertex colour, with no light and no gamma.
#[inline(never)]
#[simd]
fn shade_flat<S: Simd>(simd: S, variant: &ShaderVariant, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
    let factor = Vec3x16::splat(simd, factors_of(variant).base_color.into());
    for (block, pixels) in colors.iter_mut().enumerate() {
        let color = base_color(variant, variant.material(), &batch.fragment(simd, block), pixels.load(simd));
        *pixels = Rgba { rgb: color.rgb * factor, ..color }.pack().into();
    }
}

#[inline(never)]
#[simd]
fn shade_lit<S: Simd>(
    simd: S,
    lights: &FrameLights,
    variant: &ShaderVariant,
    batch: &Batch<'_>,
    colors: &mut [Lanes<i32>],
) {
    let count = colors.len();
    let inputs = Inputs {
        variant,
        factors: factors_of(variant),
        metallic_roughness: &sampled(simd, variant, TextureSlot::MetallicRoughness, batch, count),
        normal: &sampled(simd, variant, TextureSlot::Normal, batch, count),
        occlusion: &sampled(simd, variant, TextureSlot::Occlusion, batch, count),
        emissive: &sampled(simd, variant, TextureSlot::Emissive, batch, count),
    };
    batch.shade_compacted(
        simd,
        colors,
        #[inline(always)]
        |block, texels| inputs.surface(&batch.fragment(simd, block), block, texels).to_array(),
        #[inline(always)]
        |values| Surface::from_array(values).shade(simd, lights, variant, inputs.factors.has_normals),
    );
}

/// [`shade_lit`] for a material with no maps on a mesh with no colours, whose pixels carry a third of the values.
#[inline(never)]
#[simd]
fn shade_uniform<S: Simd>(
    simd: S,
    lights: &FrameLights,
    variant: &ShaderVariant,
    batch: &Batch<'_>,
    colors: &mut [Lanes<i32>],
) {
    let factors = factors_of(variant);
    let position_row = variant.layout.position.unwrap_or_default();
    let normal_row = variant.layout.normal.unwrap_or_default();
    batch.shade_compacted(
        simd,
        colors,
        #[inline(always)]
        |block, _| {
            let fragment = batch.fragment(simd, block);
            let [x, y, z] = fragment.varyings(position_row);
            let [normal_x, normal_y, normal_z] = fragment.varyings(normal_row);
            [x, y, z, normal_x, normal_y, normal_z]
        },
        #[inline(always)]
        |[x, y, z, normal @ ..]| {
            let surface = Surface::uniform(variant.material(), factors, Vec3x16::new([x, y, z]), Vec3x16::new(normal));
            surface.shade(simd, lights, variant, factors.has_normals)
        },
    );
}

fn factors_of(variant: &ShaderVariant) -> &Factors {
    variant.material().extensions.get().unwrap_or(&PLAIN)
}

/// A map's texels for each block of a batch, if the material has that map.
type Texels = Option<[Lanes<i32>; BATCH]>;

#[inline(always)]
fn sampled<S: Simd>(simd: S, variant: &ShaderVariant, slot: TextureSlot, batch: &Batch<'_>, count: usize) -> Texels {
    variant.maps[slot]?;
    let mut texels = [Lanes::default(); BATCH];
    sample_map(simd, variant, slot, batch, &mut texels[..count]);
    Some(texels)
}

/// A draw's material, and one batch's texels of all its maps but the base colour's.
struct Inputs<'a> {
    variant: &'a ShaderVariant,
    factors: &'a Factors,
    metallic_roughness: &'a Texels,
    normal: &'a Texels,
    occlusion: &'a Texels,
    emissive: &'a Texels,
}

impl Inputs<'_> {
    #[inline(always)]
    fn surface<S: Simd>(&self, fragment: &Fragment<'_, S>, block: usize, base_texels: i32x16<S>) -> Surface<S> {
        let simd = base_texels.simd;
        let layout = &self.variant.layout;
        let material = self.variant.material();
        let position_row = layout.position.unwrap_or_default();
        let normal_row = layout.normal.unwrap_or_default();

        let position = Vec3x16::new(fragment.varyings(position_row));
        let mut surface =
            Surface::uniform(material, self.factors, position, Vec3x16::new(fragment.varyings(normal_row)));
        surface.alpha = base_color(self.variant, material, fragment, base_texels).alpha;
        if let Some(row) = layout.base_color {
            surface.vertex_color = Vec3x16::new(fragment.varyings(row));
        }
        if self.variant.is_textured() {
            surface.base_color = surface.base_color * decoded(base_texels);
        }
        if let Some(texels) = self.metallic_roughness {
            let finish = Rgba::unpack(texels[block].load(simd)).rgb;
            surface.roughness *= finish.y;
            surface.metallic *= finish.z;
        }
        if let (Some(texels), Some(map)) = (self.normal, &self.variant.maps[TextureSlot::Normal]) {
            let tangent = triangle_tangent(fragment.corners, position_row, normal_row, map.uv_row);
            let [x, y, z] = Vec3x16::splat(simd, tangent.truncate()).to_array();
            let frame = TangentFrame::new(surface.normal.normalized(), [x, y, z, f32x16::splat(simd, tangent.w)]);
            surface.normal = frame.mapped_normal(Rgba::unpack(texels[block].load(simd)).rgb, 1.0);
        }
        if let Some(texels) = self.occlusion {
            surface.occlusion = Rgba::unpack(texels[block].load(simd)).rgb.x;
        }
        if let Some(texels) = self.emissive {
            surface.emission = surface.emission * decoded(texels[block].load(simd));
        }
        surface
    }
}

#[inline(always)]
fn decoded<S: Simd>(texels: i32x16<S>) -> Vec3x16<S> {
    let Vec3x16 { x, y, z } = Rgba::unpack(texels).rgb;
    Vec3x16::new([decode_srgb(x), decode_srgb(y), decode_srgb(z)])
}

/// Sixteen pixels before they are lit.
#[derive(Clone, Copy)]
struct Surface<S: Simd> {
    position: Vec3x16<S>,
    /// Of any length. A back face keeps its own, and so is dark.
    normal: Vec3x16<S>,
    base_color: Vec3x16<S>,
    emission: Vec3x16<S>,
    vertex_color: Vec3x16<S>,
    metallic: f32x16<S>,
    roughness: f32x16<S>,
    occlusion: f32x16<S>,
    alpha: f32x16<S>,
}

/// How many values a [`Surface`] has: five vectors and four scalars.
const SURFACE_VALUES: usize = 19;

impl<S: Simd> Surface<S> {
    /// With the material's factors alone.
    #[inline(always)]
    fn uniform(material: &Material, factors: &Factors, position: Vec3x16<S>, normal: Vec3x16<S>) -> Self {
        let simd = position.simd();
        let pbr = material.pbr.as_ref().unwrap_or(&Pbr::PLAIN);
        Self {
            position,
            normal,
            base_color: Vec3x16::splat(simd, factors.base_color.into()),
            emission: Vec3x16::splat(simd, factors.emissive.into()),
            vertex_color: Vec3x16::splat(simd, Vec3::ONE),
            metallic: f32x16::splat(simd, pbr.metallic),
            roughness: f32x16::splat(simd, pbr.roughness),
            occlusion: f32x16::splat(simd, 1.0),
            alpha: f32x16::splat(simd, material.base_color.w),
        }
    }

    #[inline(always)]
    fn to_array(self) -> [f32x16<S>; SURFACE_VALUES] {
        let mut values = [self.alpha; SURFACE_VALUES];
        let (vectors, scalars) = values.split_at_mut(15);
        let fields = [self.position, self.normal, self.base_color, self.emission, self.vertex_color];
        for (vector, field) in vectors.as_chunks_mut().0.iter_mut().zip(fields) {
            *vector = field.to_array();
        }
        scalars.copy_from_slice(&[self.metallic, self.roughness, self.occlusion, self.alpha]);
        values
    }

    #[inline(always)]
    fn from_array(values: [f32x16<S>; SURFACE_VALUES]) -> Self {
        let [vectors @ .., metallic, roughness, occlusion, alpha] = values;
        let (vectors, _) = vectors.as_chunks();
        Self {
            position: Vec3x16::new(vectors[0]),
            normal: Vec3x16::new(vectors[1]),
            base_color: Vec3x16::new(vectors[2]),
            emission: Vec3x16::new(vectors[3]),
            vertex_color: Vec3x16::new(vectors[4]),
            metallic,
            roughness,
            occlusion,
            alpha,
        }
    }

    /// The finished pixels.
    #[inline(always)]
    fn shade(self, simd: S, lights: &FrameLights, variant: &ShaderVariant, has_normals: bool) -> i32x16<S> {
        // V points at the camera's position even if its rays are parallel.
        let to_eye = -self.position.normalized();
        let points = SurfacePoints {
            position: self.position,
            normal: if has_normals { self.normal.normalized() } else { to_eye },
            view_ray: self.position,
            base_color: self.base_color,
            shadow_group: variant.shadow_group,
        };

        let mut reflected = self.base_color * Vec3x16::splat(simd, lights.ambient);
        for light in &lights.punctual {
            let Some(attenuation) = lights.attenuation(light, &points) else { continue };
            let irradiance = Vec3x16::splat(simd, light.color) * attenuation;
            reflected = reflected + irradiance * self.brdf(points.normal, to_eye, light.direction_from(self.position));
        }

        let mut channels = ((reflected * self.occlusion + self.emission) * self.vertex_color).to_array();
        for channel in &mut channels {
            *channel = encode_gamma(saturate(*channel));
        }
        Rgba { rgb: Vec3x16::new(channels), alpha: self.alpha }.pack()
    }

    /// The BRDF times N·L.
    #[inline(always)]
    fn brdf(&self, normal: Vec3x16<S>, to_eye: Vec3x16<S>, to_light: Vec3x16<S>) -> Vec3x16<S> {
        let simd = normal.simd();
        let half = (to_eye + to_light).normalized();
        let n_dot_l = saturate(normal.dot(to_light)).max(EPSILON);
        let n_dot_v = saturate(normal.dot(to_eye).abs()).max(EPSILON);
        let roughness = self.roughness.max(MIN_ROUGHNESS);

        let f0 = Vec3x16::splat(simd, Vec3::splat(DIELECTRIC_F0)).lerp(self.base_color, self.metallic);
        let fresnel = f_schlick_rgb(f0, f32x16::splat(simd, 1.0), to_eye.dot(half));
        let distribution = d_ggx(roughness * roughness, saturate(normal.dot(half)));
        let masking = g_schlick_ggx(roughness, n_dot_l) * g_schlick_ggx(roughness, n_dot_v);
        let specular = fresnel * (distribution * masking / (n_dot_l * n_dot_v * 4.0 + EPSILON));

        let albedo = self.base_color * (one_minus(self.metallic) * (1.0 - DIELECTRIC_F0));
        let diffuse = albedo - albedo * fresnel;
        (diffuse + specular) * (n_dot_l * FRAC_1_PI)
    }
}

/// `linear`, from 0 to 1, to the power 1 / 2.2, within a fifth of a byte's step: a polynomial in its fourth root.
#[inline(always)]
fn encode_gamma<S: Simd>(linear: f32x16<S>) -> f32x16<S> {
    let root = linear.sqrt().sqrt();
    (((root * 0.13162 - 0.3998) * root + 1.23384) * root + 0.03434) * root
}

/// Schlick's approximation of Smith's masking in one direction, as Karis (2013) fitted it to punctual lights.
#[inline(always)]
fn g_schlick_ggx<S: Simd>(roughness: f32x16<S>, cosine: f32x16<S>) -> f32x16<S> {
    let k = (roughness + 1.0) * (roughness + 1.0) * 0.125;
    cosine / (cosine * one_minus(k) + k)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_gamma_is_within_a_fifth_of_a_step() {
        for step in 0..=1000_u16 {
            let encoded = f32::from(step) / 1000.0;
            let found = dispatch!(Level::baseline(), simd => encode_gamma(f32x16::splat(simd, encoded.powf(2.2)))[0]);
            assert!((found - encoded).abs() < 0.2 / 255.0, "{encoded}");
        }
    }
}
