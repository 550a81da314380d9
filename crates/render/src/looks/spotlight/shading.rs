//! The engine's shading model. It had no normals: a surface that faces a light at all gets all of it, in 64 levels.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::dispatch;
use rastrum_raster::shade::{BATCH, Batch, Interpolants};
use rastrum_raster::simd::{InstructionSet, Lanes, set_bits};
use rastrum_scene::Material;

use crate::lighting::lambert::Lambert;
use crate::lighting::lights::{FrameLights, PunctualLight, Shadows, SurfacePoints};
use crate::lighting::model::ShadingModel;
use crate::lighting::shadow_map::ShadowMap;
use crate::math::vector::Vec3x16;
use crate::shading::fragment::base_color;
use crate::shading::kernels::ShadingKernels;
use crate::shading::rgba::Rgba;
use crate::shading::variant::ShaderVariant;

const LEVELS: f32 = 64.0;

const GENERAL_KERNELS: ShadingKernels = ShadingKernels::of::<EngineModel>();

pub(super) static ENGINE_KERNELS: ShadingKernels = ShadingKernels { fragment: shade_fragments, ..GENERAL_KERNELS };

/// For models that are not the engine's own.
pub(super) static LAMBERT_KERNELS: ShadingKernels = ShadingKernels::of::<EmissiveLambert>();

/// [`Lambert`], but no darker than what the surface emits.
struct EmissiveLambert;

impl ShadingModel for EmissiveLambert {
    fn needs_position(lights: &FrameLights) -> bool {
        Lambert::needs_position(lights)
    }

    #[inline(always)]
    fn shade<S: Simd>(simd: S, lights: &FrameLights, material: &Material, surface: &SurfacePoints<S>) -> Vec3x16<S> {
        let lit = Lambert::shade(simd, lights, material, surface).saturated();
        let emitted = material.emissive;
        Vec3x16::new([lit.x.max(emitted.x), lit.y.max(emitted.y), lit.z.max(emitted.z)])
    }
}

struct EngineModel;

impl ShadingModel for EngineModel {
    #[inline(never)]
    #[simd]
    fn shade<S: Simd>(simd: S, lights: &FrameLights, _: &Material, surface: &SurfacePoints<S>) -> Vec3x16<S> {
        let mut total = Vec3x16::splat(simd, lights.ambient);
        for light in &lights.punctual {
            let Some(attenuation) = lights.attenuation(light, surface) else { continue };
            let facing = facing(light, surface.position, surface.normal);
            total = total + Vec3x16::grey(light_level(light, attenuation, facing));
        }
        surface.base_color * total
    }
}

/// Above 0 where a surface faces `light`. It is not normalised, so it is linear over a flat triangle.
#[inline(always)]
fn facing<S: Simd>(light: &PunctualLight, position: Vec3x16<S>, normal: Vec3x16<S>) -> f32x16<S> {
    let vector = Vec3x16::splat(normal.simd(), light.emitter.vector());
    normal.dot(if light.emitter.has_position() { vector - position } else { vector })
}

/// What a white `light` adds, rounded up to a whole level.
#[inline(always)]
fn light_level<S: Simd>(light: &PunctualLight, attenuation: f32x16<S>, facing: f32x16<S>) -> f32x16<S> {
    let level = (attenuation * (light.color.x * LEVELS)).ceil() * (1.0 / LEVELS);
    facing.simd_gt(0.0).select(level, f32x16::splat(level.simd, 0.0))
}

fn shade_fragments(
    instructions: InstructionSet,
    lights: &FrameLights,
    variant: &ShaderVariant,
    batch: &Batch<'_>,
    colors: &mut [Lanes<i32>],
) {
    let is_spot = |light: &PunctualLight| light.emitter.has_position() && matches!(light.shadows, Shadows::Map(_));
    if lights.punctual.iter().all(is_spot) {
        dispatch!(instructions, simd => shade_under_spots(simd, lights, variant, batch, colors));
    } else {
        (GENERAL_KERNELS.fragment)(instructions, lights, variant, batch, colors);
    }
}

/// The three corners of each block's triangle, a block to a lane.
struct BatchCorners<S: Simd> {
    positions: [Vec3x16<S>; 3],
    /// On the side that is seen.
    normals: [Vec3x16<S>; 3],
}

/// The fast path, for lights that are all spots.
///
/// The model then needs only values that are linear over a triangle. So a spot looks at the corners of all blocks at
/// once, and afterwards only at the blocks that it may light.
#[inline(never)]
#[simd]
fn shade_under_spots<S: Simd>(
    simd: S,
    lights: &FrameLights,
    variant: &ShaderVariant,
    batch: &Batch<'_>,
    colors: &mut [Lanes<i32>],
) {
    let blocks = colors.len().min(BATCH);
    let mut sides = Lanes::default();
    for (block, side) in sides[..blocks].iter_mut().enumerate() {
        *side = if batch.corners(block).is_back_facing() { -1.0 } else { 1.0 };
    }
    let sides = sides.load(simd);
    let [p0, p1, p2] = batch.corner_varyings(simd, variant.layout.position.unwrap_or_default(), blocks);
    let [n0, n1, n2] = batch.corner_varyings(simd, variant.layout.normal.unwrap_or_default(), blocks);
    let corners = BatchCorners {
        positions: [Vec3x16::new(p0), Vec3x16::new(p1), Vec3x16::new(p2)],
        normals: [Vec3x16::new(n0) * sides, Vec3x16::new(n1) * sides, Vec3x16::new(n2) * sides],
    };

    let mut levels = [Lanes::from(f32x16::splat(simd, lights.ambient.x)); BATCH];
    for light in &lights.punctual {
        if let Shadows::Map(map) = light.shadows {
            let spot = Spot { light, shadow_map: &lights.shadow_maps[map] };
            spot.add_levels(simd, batch, &corners, variant.shadow_group, &mut levels[..blocks]);
        }
    }

    let material = variant.material();
    for (block, (pixels, level)) in colors.iter_mut().zip(&levels).enumerate() {
        let Rgba { rgb, alpha } = base_color(variant, material, &batch.fragment(simd, block), pixels.load(simd));
        *pixels = Rgba { rgb: rgb * level.load(simd), alpha }.pack().into();
    }
}

struct Spot<'a> {
    light: &'a PunctualLight,
    shadow_map: &'a ShadowMap,
}

impl Spot<'_> {
    /// Adds this spot's light to each block's `levels`.
    #[inline(never)]
    #[simd]
    fn add_levels<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        corners: &BatchCorners<S>,
        shadow_group: u8,
        levels: &mut [Lanes<f32>],
    ) {
        let mut clip = corners.positions;
        let mut facings = [f32x16::splat(simd, 0.0); 3];
        for corner in 0..3 {
            clip[corner] = self.shadow_map.to_biased_clip(corners.positions[corner], corners.normals[corner]);
            facings[corner] = facing(self.light, corners.positions[corner], corners.normals[corner]);
        }
        let may_face = facings[0].simd_gt(0.0) | facings[1].simd_gt(0.0) | facings[2].simd_gt(0.0);
        let may_be_lit = (may_face & !self.shadow_map.excludes(clip)).to_bitmask() & ((1 << levels.len()) - 1);

        let [a, b, c] = clip;
        let x = Interpolants::new([a.x, b.x, c.x]);
        let y = Interpolants::new([a.y, b.y, c.y]);
        let w = Interpolants::new([a.z, b.z, c.z]);
        let facing = Interpolants::new(facings);

        // Two short loops give the prefetched texels time to arrive, and let the processor overlap the blocks.
        let mut queries = [None; BATCH];
        for block in set_bits(may_be_lit).map(|block| block % BATCH) {
            let fragment = &batch.fragment(simd, block);
            let clip = [x.interpolate(fragment, block), y.interpolate(fragment, block), w.interpolate(fragment, block)];
            if let Some(mut query) = self.shadow_map.query(Vec3x16::new(clip)) {
                self.shadow_map.prefetch(&query);
                query.strength = light_level(self.light, query.strength, facing.interpolate(fragment, block));
                queries[block] = Some(query);
            }
        }
        for block in set_bits(may_be_lit).map(|block| block % BATCH) {
            if let Some(query) = &queries[block] {
                levels[block] = (levels[block].load(simd) + self.shadow_map.resolve(query, shadow_group)).into();
            }
        }
    }
}
