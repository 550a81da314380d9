//! The engine's shading model. It had no normals: a surface that faces a light at all gets all of it, in 64 levels.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::dispatch;
use rastrum_raster::shade::{BATCH, Batch, Interpolants};
use rastrum_raster::simd::{InstructionSet, LANES, Lanes, set_bits};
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
            let is_facing = facing(light, surface.position, surface.normal).simd_gt(0.0);
            let level = is_facing.select(light_level(light, attenuation), f32x16::splat(simd, 0.0));
            total = total + Vec3x16::grey(level);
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
fn light_level<S: Simd>(light: &PunctualLight, attenuation: f32x16<S>) -> f32x16<S> {
    (attenuation * (light.color.x * LEVELS)).ceil() * (1.0 / LEVELS)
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

/// A triangle's three corners, and a spare lane.
const LANES_PER_TRIANGLE: usize = 4;
/// The first lane of each triangle.
const FIRST_CORNERS: u64 = 0x1111;

/// Some of a batch's triangles, a corner to a lane. Most batches of a dungeon's walls have only one.
#[derive(Default)]
struct Triangles {
    positions: [Lanes<f32>; 3],
    /// On the side that is seen.
    normals: [Lanes<f32>; 3],
    blocks: [Range<usize>; LANES / LANES_PER_TRIANGLE],
}

impl Triangles {
    /// As many of `primitives` as fit.
    #[inline(always)]
    fn take(primitives: &mut impl Iterator<Item = Range<usize>>, variant: &ShaderVariant, batch: &Batch<'_>) -> Self {
        let position_row = variant.layout.position.unwrap_or_default();
        let normal_row = variant.layout.normal.unwrap_or_default();
        let mut triangles = Self::default();
        for (triangle, blocks) in (0..LANES / LANES_PER_TRIANGLE).zip(primitives) {
            let corners = batch.corners(blocks.start);
            let side = if corners.is_back_facing() { -1.0 } else { 1.0 };
            let first_lane = triangle * LANES_PER_TRIANGLE;
            for axis in 0..3 {
                let [a, b, c] = corners.values(normal_row + axis);
                triangles.normals[axis][first_lane..][..3].copy_from_slice(&[a * side, b * side, c * side]);
                triangles.positions[axis][first_lane..][..3].copy_from_slice(&corners.values(position_row + axis));
            }
            triangles.blocks[triangle] = blocks;
        }
        triangles
    }
}

/// From a value at each corner of [`Triangles`], its values at the three corners in each triangle's first lane.
#[inline(always)]
fn by_corner<S: Simd>(values: f32x16<S>) -> [f32x16<S>; 3] {
    [values, values.slide_within_blocks::<1>(values), values.slide_within_blocks::<2>(values)]
}

/// The fast path, for lights that are all spots.
///
/// The model then needs only values that are linear over a triangle. So a spot looks at the corners of a few triangles
/// at once, and afterwards only at the blocks of those that it may light.
#[inline(never)]
#[simd]
fn shade_under_spots<S: Simd>(
    simd: S,
    lights: &FrameLights,
    variant: &ShaderVariant,
    batch: &Batch<'_>,
    colors: &mut [Lanes<i32>],
) {
    let mut levels = [Lanes::from(f32x16::splat(simd, lights.ambient.x)); BATCH];
    let mut primitives = batch.primitives().peekable();
    while primitives.peek().is_some() {
        let triangles = Triangles::take(&mut primitives, variant, batch);
        for light in &lights.punctual {
            if let Shadows::Map(map) = light.shadows {
                let spot = Spot { light, shadow_map: &lights.shadow_maps[map] };
                spot.add_levels(simd, batch, &triangles, variant.shadow_group, &mut levels);
            }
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
    /// Adds this spot's light to the `levels` of the triangles' blocks.
    #[inline(never)]
    #[simd]
    fn add_levels<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        triangles: &Triangles,
        shadow_group: u8,
        levels: &mut [Lanes<f32>; BATCH],
    ) {
        let [x, y, z] = &triangles.positions;
        let position = Vec3x16::new([x.load(simd), y.load(simd), z.load(simd)]);
        let [x, y, z] = &triangles.normals;
        let normal = Vec3x16::new([x.load(simd), y.load(simd), z.load(simd)]);

        let facing = facing(self.light, position, normal);
        let corners_facing = facing.simd_gt(0.0).to_bitmask();
        let may_face = (corners_facing | corners_facing >> 1 | corners_facing >> 2) & FIRST_CORNERS;
        if may_face == 0 {
            return;
        }
        let clip = self.shadow_map.to_biased_clip(position, normal);
        let [x, y, w] = [by_corner(clip.x), by_corner(clip.y), by_corner(clip.z)];
        let may_be_lit = may_face & !self.shadow_map.excludes(x, y, w).to_bitmask();
        if may_be_lit == 0 {
            return;
        }

        let [x, y, w] = [Interpolants::new(x), Interpolants::new(y), Interpolants::new(w)];
        let facing = Interpolants::new(by_corner(facing));

        // Two short loops give the prefetched texels time to arrive, and let the processor overlap the blocks.
        let mut queries = [None; BATCH];
        let mut queried = 0;
        for lane in set_bits(may_be_lit).map(|lane| lane % LANES) {
            for block in triangles.blocks[lane / LANES_PER_TRIANGLE].clone() {
                let fragment = &batch.fragment(simd, block);
                let clip =
                    [x.interpolate(fragment, lane), y.interpolate(fragment, lane), w.interpolate(fragment, lane)];
                if let Some(mut query) = self.shadow_map.query(Vec3x16::new(clip)) {
                    self.shadow_map.prefetch(&query);
                    query.is_in_beam &= facing.interpolate(fragment, lane).simd_gt(0.0);
                    queries[block % BATCH] = Some(query);
                    queried |= 1 << block;
                }
            }
        }
        for block in set_bits(queried).map(|block| block % BATCH) {
            let Some(query) = &queries[block] else { continue };
            let lit = self.shadow_map.resolve(query, shadow_group);
            if (lit.simd_gt(0.0) & query.is_in_beam).any_true() {
                let level = lit * light_level(self.light, self.shadow_map.strength(query));
                levels[block] = (levels[block].load(simd) + level).into();
            }
        }
    }
}
