//! What a rig's light makes of a surface, by each [`Law`].

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::shade::{BATCH, Batch, Interpolants};
use rastrum_raster::simd::{Lanes, set_bits};
use rastrum_scene::{Asset, Image, Material};

use super::{Lamp, Law, Rig};
use crate::vector::{Vec3x16, saturate};

/// Sixteen points of a surface.
#[derive(Clone, Copy)]
pub(crate) struct Surface<S: Simd> {
    pub position: Vec3x16<S>,
    /// Of length one.
    pub normal: Vec3x16<S>,
    /// The direction in which highlights are seen, of any length.
    pub sight: Vec3x16<S>,
    pub color: Vec3x16<S>,
    /// As [`Draw::union`](crate::draw::Draw::union).
    pub union: u8,
}

impl Rig {
    /// The colour that `surface` shows, which may exceed 1.
    #[inline(always)]
    pub fn light<S: Simd>(
        &self,
        simd: S,
        material: &Material,
        surface: &Surface<S>,
        images: &[Asset<Image>],
    ) -> Vec3x16<S> {
        // One far lamp is less work than the call.
        match &self.lamps[..] {
            [Lamp { place, color, is_near: false, beam: None, falloff: None }] if self.law == Law::Plain => {
                let facing = saturate(surface.normal.dot(Vec3x16::splat(simd, *place)));
                surface.color * (Vec3x16::splat(simd, self.ambient) + Vec3x16::splat(simd, *color) * facing)
            }
            _ => self.light_by_law(simd, material, &{ *surface }, images),
        }
    }

    #[inline(never)]
    #[simd]
    fn light_by_law<S: Simd>(
        &self,
        simd: S,
        material: &Material,
        surface: &Surface<S>,
        images: &[Asset<Image>],
    ) -> Vec3x16<S> {
        let Surface { position, normal, sight, color, .. } = *surface;
        let (mut diffuse, mut glints) = (Vec3x16::splat(simd, self.ambient), Vec3x16::splat(simd, Vec3::ZERO));
        let mut mirrored = normal;
        if self.law == Law::Linear {
            let sight = sight.normalized();
            mirrored = sight - normal * (normal.dot(sight) * 2.0);
            diffuse = diffuse + Vec3x16::splat(simd, self.sky) * normal.0[1];
        }
        for lamp in &self.lamps {
            let Some(reach) = self.reach(lamp, surface, images) else { continue };
            if self.law == Law::Spotlight {
                let facing = normal.dot(Vec3x16::splat(simd, lamp.place) - position);
                diffuse = diffuse + Vec3x16([lamp.level(reach, facing); 3]);
                continue;
            }
            let (way, strength) = (lamp.way_from(position), Vec3x16::splat(simd, lamp.color) * reach);
            let facing = saturate(normal.dot(way));
            diffuse = diffuse + strength * facing;
            if self.law == Law::Linear {
                // The second factor fades a highlight out towards the edge of the lit side.
                glints =
                    glints + strength * (highlight(mirrored.dot(way), material.shininess) * (facing * 4.0).min(1.0));
            }
        }
        if self.law != Law::Linear {
            return color * diffuse;
        }
        let (specular, emissive) = (material.specular * material.specular, material.emissive * material.emissive);
        let Vec3x16([red, green, blue]) =
            color * color * diffuse + Vec3x16::splat(simd, specular) * glints + Vec3x16::splat(simd, emissive);
        // A lamp may be negative, to take light away.
        Vec3x16([saturate(red), saturate(green), saturate(blue)]).sqrt()
    }

    /// Whether [`light_evenly`](Self::light_evenly) can stand in for [`light`](Self::light).
    pub fn is_even(&self) -> bool {
        self.law == Law::Spotlight
            && self.lamps.iter().all(|it| it.is_near && it.beam.is_some() && it.falloff.is_none())
    }

    /// The light on a batch's blocks by [`Law::Spotlight`], from the positions and the normals at their corners.
    ///
    /// That law needs only what is linear over a triangle. A lamp therefore looks at the corners of all blocks at once,
    /// and then only at the blocks that it may light.
    #[inline(never)]
    #[simd]
    pub fn light_evenly<S: Simd>(
        &self,
        simd: S,
        (batch, union): (&Batch<'_>, u8),
        corners: &[[Vec3x16<S>; 2]; 3],
        images: &[Asset<Image>],
        levels: &mut [Lanes<f32>],
    ) {
        for (lamp, beam) in self.lamps.iter().filter_map(|lamp| Some((lamp, &self.beams[lamp.beam?]))) {
            let (mut on_map, mut facing) = ([corners[0][0]; 3], corners[0][0].0);
            for (at, &[position, normal]) in corners.iter().enumerate() {
                on_map[at] = beam.on_map([position, normal]);
                facing[at] = normal.dot(Vec3x16::splat(simd, lamp.place) - position);
            }
            let may_face = facing[0].simd_gt(0.0) | facing[1].simd_gt(0.0) | facing[2].simd_gt(0.0);
            let wanted = (may_face & !beam.misses(on_map)).to_bitmask() & ((1 << levels.len()) - 1);
            let mut ramps = [Interpolants::new(facing); 4];
            for (axis, ramps) in ramps[..3].iter_mut().enumerate() {
                *ramps = Interpolants::new([on_map[0].0[axis], on_map[1].0[axis], on_map[2].0[axis]]);
            }
            // Two short loops let the map arrive, and the blocks overlap.
            let mut probes = [None; BATCH];
            for index in set_bits(wanted).map(|index| index % BATCH) {
                let (fragment, [x, y, w, _]) = (&batch.fragment(simd, index), &ramps);
                let place = Vec3x16([
                    x.interpolate(fragment, index),
                    y.interpolate(fragment, index),
                    w.interpolate(fragment, index),
                ]);
                if let Some(mut probe) = beam.probe(place, images) {
                    beam.fetch(&probe);
                    probe.strength = lamp.level(probe.strength, ramps[3].interpolate(fragment, index));
                    probes[index] = Some(probe);
                }
            }
            for index in set_bits(wanted).map(|index| index % BATCH) {
                if let Some(probe) = &probes[index] {
                    levels[index] = (levels[index].load(simd) + beam.read(probe, union)).into();
                }
            }
        }
    }

    /// The share of a lamp's light that gets to `surface`; none if none does.
    #[inline(always)]
    pub fn reach<S: Simd>(&self, lamp: &Lamp, surface: &Surface<S>, images: &[Asset<Image>]) -> Option<f32x16<S>> {
        let simd = surface.normal.0[0].simd;
        let mut reach = f32x16::splat(simd, 1.0);
        if let Some(beam) = lamp.beam {
            reach = self.beams[beam].reach(simd, [surface.position, surface.normal], surface.union, images)?;
        }
        if let Some(falloff) = lamp.falloff {
            let way = Vec3x16::splat(simd, lamp.place) - surface.position;
            reach = reach * falloff / (way.dot(way) + falloff * 1e-4);
        }
        Some(reach)
    }
}

impl Lamp {
    /// What it adds by [`Law::Spotlight`].
    #[inline(always)]
    fn level<S: Simd>(&self, reach: f32x16<S>, facing: f32x16<S>) -> f32x16<S> {
        facing
            .simd_gt(0.0)
            .select((reach * (self.color.x * 64.0)).ceil() * (1.0 / 64.0), f32x16::splat(reach.simd, 0.0))
    }

    #[inline(always)]
    pub fn way_from<S: Simd>(&self, position: Vec3x16<S>) -> Vec3x16<S> {
        let place = Vec3x16::splat(position.0[0].simd, self.place);
        if self.is_near { (place - position).normalized() } else { place }
    }
}

/// About `cosine` to the power `shininess / 4`, which is Blinn's lobe measured from the mirror direction.
/// (1 - x/8)^8 stands in for exp(-x). A wide lobe is dimmed, as it spreads the same light further.
#[inline(always)]
fn highlight<S: Simd>(cosine: f32x16<S>, shininess: f32) -> f32x16<S> {
    let base = saturate((cosine - 1.0) * (shininess.max(4.0) / 32.0) + 1.0);
    let squared = base * base;
    let fourth = squared * squared;
    fourth * fourth * (shininess / 48.0).clamp(0.1, 1.0)
}
