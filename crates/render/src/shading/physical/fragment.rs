//! The physical pipeline's fragment shader: it stacks a material's layers, and tone-maps the light that leaves them.
//!
//! Tone mapping comes before blending and the MSAA resolve. So an unlit material and the background keep their exact
//! colours, and a highlight that is many times white does not make its edge jagged.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::AlphaMode;
use rastrum_raster::shade::{Batch, DepthConversion, PixelRows, Shader};
use rastrum_raster::simd::Lanes;
use rastrum_raster::tile::LinearColor;
use rastrum_scene::TextureSlot;

use crate::lighting::lights::FrameLights;
use crate::lighting::occlusion_map::OcclusionMap;
use crate::lighting::physical::image_light::ImageLight;
use crate::lighting::physical::layers::{LayerStack, Lit};
use crate::lighting::physical::refraction::RefractionSource;
use crate::lighting::physical::surface::ShadingPoints;
use crate::lighting::physical::tone_map::{pbr_neutral, undo_pbr_neutral_offset};
use crate::math::vector::{Vec3x16, one_minus, saturate};
use crate::settings::options::ToneMap;
use crate::shading::aov::unit_normals;
use crate::shading::physical::gather::{gather_occlusion, gather_texels, gather_varyings};
use crate::shading::physical::inputs::Inputs;
use crate::shading::physical::material::{PhysicalMaterial, Texels, row};
use crate::shading::variant::{LightingRate, ShaderVariant};

/// The shader of one pass. The rasteriser knows a draw by the index of its variant.
#[derive(Clone, Copy)]
pub(crate) struct PhysicalShader<'a> {
    pub variants: &'a [ShaderVariant],
    /// For each variant, from its depths to distances ahead.
    pub depth_conversions: &'a [DepthConversion],
    pub environment: &'a ImageLight,
    pub lights: &'a FrameLights,
    /// Multiplies all light.
    pub exposure: f32,
    pub tone_map: ToneMap,
    /// The pass's ambient occlusion, for the variants that [take it](ShaderVariant::takes_occlusion).
    pub occlusion: Option<&'a OcclusionMap>,
    /// What lies behind the glass, unless this pass is drawing it.
    pub behind_glass: Option<&'a RefractionSource>,
}

/// The light that leaves sixteen points towards the eye.
struct Outgoing<S: Simd> {
    /// What they reflect and emit, before exposure.
    radiance: Vec3x16<S>,
    /// What comes through from behind, which has been exposed already.
    refracted: Vec3x16<S>,
    /// The fraction of a transparent background that comes through.
    transparency: f32x16<S>,
}

impl Shader<LinearColor> for PhysicalShader<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [LinearColor]) {
        let variant = &self.variants[batch.draw as usize];
        let material = variant.physical.as_ref().expect("the physical pipeline lists physical variants");
        let occlusion = self.occlusion.filter(|_| variant.takes_occlusion());

        let rows = &mut batch.pixel_rows();
        gather_varyings(simd, variant, material, batch, colors.len(), rows);
        if material.textures.is_some() {
            gather_texels(simd.level(), variant, material, batch, rows);
        }
        if let Some(occlusion) = occlusion {
            gather_occlusion(simd, occlusion, batch, colors.len(), rows);
        }
        if variant.rate != LightingRate::Unlit {
            find_directions(simd, variant, material, rows);
        }
        if material.has_extensions() || !self.lights.punctual.is_empty() {
            self.shade_rows::<S, true>(simd, variant, material, occlusion.is_some(), rows);
        } else {
            self.shade_rows::<S, false>(simd, variant, material, occlusion.is_some(), rows);
        }

        for (block, color) in colors.iter_mut().enumerate() {
            let [red, green, blue] = rows.load_block(simd, row::RESULT, block);
            color.rgb = [red.into(), green.into(), blue.into()];
            color.coverage = f32x16::splat(simd, 1.0).into();
            if !variant.is_opaque() {
                let [coverage, alpha] = rows.load_block(simd, row::RESULT + 3, block);
                color.coverage = coverage.into();
                color.alpha = alpha.into();
            }
        }
    }

    #[inline(always)]
    fn normals<S: Simd>(&self, simd: S, batch: &Batch<'_>, normals: &mut [[Lanes<f32>; 3]]) {
        unit_normals(simd, &self.variants[batch.draw as usize], batch, normals);
    }

    #[inline(always)]
    fn depth_conversion(&self, draw: u32) -> DepthConversion {
        self.depth_conversions[draw as usize]
    }
}

impl PhysicalShader<'_> {
    /// Fills the [`row::RESULT`] rows. Unless it `IS_EXTENDED`, it knows only the core material and the environment,
    /// which leaves far fewer values to keep in registers.
    #[inline(never)]
    #[simd]
    fn shade_rows<S: Simd, const IS_EXTENDED: bool>(
        &self,
        simd: S,
        variant: &ShaderVariant,
        material: &PhysicalMaterial,
        has_occlusion: bool,
        rows: &mut PixelRows,
    ) {
        for vector in 0..rows.vector_count() {
            let inputs = Inputs { simd, material, rows, vector, is_extended: IS_EXTENDED };
            let base_color = inputs.base_color(variant.layout.base_color.is_some());
            let mut shown = base_color.rgb;
            let mut coverage = f32x16::splat(simd, 1.0);
            if variant.rate != LightingRate::Unlit && !is_all_cut_out(variant, base_color.alpha) {
                let points = shading_points(inputs, variant, has_occlusion);
                let outgoing = self.outgoing_light(inputs, &points, base_color.rgb);
                shown = outgoing.radiance * f32x16::splat(simd, self.exposure) + outgoing.refracted;
                if self.tone_map == ToneMap::Neutral {
                    shown = pbr_neutral(shown);
                }
                // Premultiplied colour cannot be brighter than it is opaque.
                coverage = saturate(one_minus(outgoing.transparency)).max(saturate(shown.max_element()));
            }
            shown = shown.saturated();
            if let Some(fog) = &variant.fog {
                shown = fog.apply_in_linear_light(Vec3x16::new(inputs.load(row::POSITION)), shown, coverage);
            }
            rows.store(row::RESULT, vector, [shown.x, shown.y, shown.z, coverage, saturate(base_color.alpha)]);
        }
    }

    /// From the base layer outwards: the sheen lies on it, and the coat on both and on the emission.
    #[inline(always)]
    fn outgoing_light<S: Simd>(
        &self,
        inputs: Inputs<S>,
        points: &ShadingPoints<S>,
        base_color: Vec3x16<S>,
    ) -> Outgoing<S> {
        let Inputs { simd, material, .. } = inputs;
        let base = inputs.base_layer(base_color, points.geometric_normal);
        let mut lit = base.lit_by(self.environment, points);
        if !inputs.is_extended {
            let mut outgoing = Outgoing::opaque(lit.diffuse + lit.specular);
            outgoing.emit(inputs.emission());
            return outgoing;
        }

        let mut sheen = None;
        if material.pbr.sheen_color != Vec3::ZERO {
            sheen = Some(inputs.sheen(base.normal).lit_by(simd, self.environment, points));
        }
        let mut clearcoat = None;
        if material.pbr.clearcoat > 0.0 {
            clearcoat = Some(inputs.clearcoat(points.geometric_normal).lit_by(simd, self.environment, points));
        }
        if !self.lights.punctual.is_empty() {
            let mut layers = LayerStack {
                base: &base,
                base_radiance: &mut lit,
                sheen: sheen.as_mut(),
                clearcoat: clearcoat.as_mut(),
            };
            layers.add_punctual_lights(simd, self.lights, points);
        }

        let mut outgoing = Outgoing::opaque(lit.diffuse + lit.specular);
        if material.is_glass()
            && let Some(behind_glass) = self.behind_glass
        {
            let transmission = inputs.transmission();
            let behind = behind_glass.refract(simd, &inputs.glass(&base), points);
            let filter = base.diffuse * behind.transmittance * (lit.transmittance * transmission);
            let light =
                if self.tone_map == ToneMap::Neutral { undo_pbr_neutral_offset(behind.light) } else { behind.light };
            outgoing = Outgoing {
                radiance: lit.diffuse * one_minus(transmission) + lit.specular,
                refracted: light * filter,
                transparency: one_minus(behind.alpha) * (filter.x + filter.y + filter.z) * (1.0 / 3.0),
            };
        }
        if let Some(sheen) = &sheen {
            outgoing.pass_through(sheen);
        }
        outgoing.emit(inputs.emission());
        if let Some(clearcoat) = &clearcoat {
            outgoing.pass_through(clearcoat);
        }
        outgoing
    }
}

impl<S: Simd> Outgoing<S> {
    #[inline(always)]
    fn opaque(radiance: Vec3x16<S>) -> Self {
        let zero = f32x16::splat(radiance.simd(), 0.0);
        Self { radiance, refracted: Vec3x16::grey(zero), transparency: zero }
    }

    #[inline(always)]
    fn emit(&mut self, emission: Option<Vec3x16<S>>) {
        if let Some(emission) = emission {
            self.radiance = self.radiance + emission;
        }
    }

    #[inline(always)]
    fn pass_through<Layer>(&mut self, layer: &Lit<Layer, S>) {
        self.radiance = self.radiance * layer.transmittance + layer.reflected;
        self.refracted = self.refracted * layer.transmittance;
        self.transparency *= layer.transmittance;
    }
}

/// Gives the normals unit length, and fills the [`row::TO_EYE`] and [`row::MAPPED_NORMAL`] rows.
///
/// Each is a chain of square roots and divisions, which the processor can overlap only in short loops.
#[inline(never)]
#[simd]
fn find_directions<S: Simd>(simd: S, variant: &ShaderVariant, material: &PhysicalMaterial, rows: &mut PixelRows) {
    for vector in 0..rows.vector_count() {
        let normal = Vec3x16::new(rows.load(simd, row::NORMAL, vector));
        rows.store(row::NORMAL, vector, normal.normalized().to_array());
        let view_ray = variant.view_rays(Vec3x16::new(rows.load(simd, row::POSITION, vector)));
        rows.store(row::TO_EYE, vector, (-view_ray.normalized()).to_array());
    }
    if let Texels::Rows(_) = material.texels[TextureSlot::Normal] {
        for vector in 0..rows.vector_count() {
            let inputs = Inputs { simd, material, rows, vector, is_extended: false };
            let geometric_normal = Vec3x16::new(inputs.load(row::NORMAL));
            let normal = inputs.normal(geometric_normal, TextureSlot::Normal, material.pbr.normal_scale);
            rows.store(row::MAPPED_NORMAL, vector, normal.to_array());
        }
    }
}

/// Whether the alpha test is sure to discard all sixteen pixels, so that lighting them would be wasted.
#[inline(always)]
fn is_all_cut_out<S: Simd>(variant: &ShaderVariant, alpha: f32x16<S>) -> bool {
    let AlphaMode::Mask(cutoff) = variant.state.alpha_mode else { return false };
    (alpha * 255.0 + 1.0).simd_lt(f32::from(cutoff)).all_true()
}

#[inline(always)]
fn shading_points<S: Simd>(inputs: Inputs<S>, variant: &ShaderVariant, has_occlusion: bool) -> ShadingPoints<S> {
    let position = Vec3x16::new(inputs.load(row::POSITION));
    let mut occlusion = inputs.baked_occlusion();
    if has_occlusion {
        // A baked map and the computed one see the same creases, which must not be darkened twice.
        occlusion = occlusion.min(inputs.load::<1>(row::OCCLUSION)[0]);
    }
    ShadingPoints {
        position,
        geometric_normal: Vec3x16::new(inputs.load(row::NORMAL)),
        to_eye: Vec3x16::new(inputs.load(row::TO_EYE)),
        occlusion,
        shadow_group: variant.shadow_group,
    }
}
