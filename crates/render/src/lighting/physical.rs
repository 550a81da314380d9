//! The metallic-roughness model: GGX highlights from the lamps, and a simple room for surfaces to mirror.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_scene::{Asset, Image};

use super::{KEY_LIGHT, Rig, Surface};
use crate::vector::{Vec3x16, saturate};

/// What any surface but a metal mirrors, seen head on.
const DIELECTRIC: f32 = 0.04;
/// The room, in multiples of the ambient light: its floor, its ceiling, a soft box about the key light, and its mean.
const FLOOR: f32 = 0.9;
const CEILING: f32 = 6.0;
const SOFT_BOX: f32 = 7.0;
const ROOM: f32 = 3.6;

/// What the maps and factors of a physical material come to at sixteen points.
#[derive(Clone, Copy)]
pub(crate) struct Finish<S: Simd> {
    pub metallic: f32x16<S>,
    pub roughness: f32x16<S>,
    /// The share of ambient light that arrives.
    pub openness: f32x16<S>,
    /// As stored.
    pub emissive: Vec3x16<S>,
}

impl Rig {
    /// The stored colour that `surface` shows, under [`Law::Linear`](crate::lighting::Law::Linear).
    #[inline(never)]
    #[simd]
    pub fn light_physical<S: Simd>(
        &self,
        simd: S,
        surface: &Surface<S>,
        finish: &Finish<S>,
        images: &[Asset<Image>],
    ) -> Vec3x16<S> {
        let (Finish { metallic, roughness, openness, emissive }, normal) = (*finish, surface.normal);
        let (to_eye, base, black) =
            (-surface.sight.normalized(), surface.color * surface.color, Vec3x16::splat(simd, Vec3::ZERO));
        let (facing_eye, plain) = (saturate(normal.dot(to_eye)).max(1e-3), -metallic + 1.0);
        let spread = (roughness * roughness).max(0.02);

        let (mut diffuse, mut glints) = (black, black);
        for lamp in &self.lamps {
            let Some(reach) = self.reach(lamp, surface, images) else { continue };
            let way = lamp.way_from(surface.position);
            let (facing, halfway) = (saturate(normal.dot(way)), saturate(normal.dot((way + to_eye).normalized())));
            let strength = Vec3x16::splat(simd, lamp.color) * (reach * facing);
            // Trowbridge and Reitz's distribution, over Hammon's approximation of Smith's shadowing.
            let slope = halfway * halfway * (spread * spread - 1.0) + 1.0;
            let aligned = facing * facing_eye * 2.0;
            let shadowing = (aligned + (facing + facing_eye - aligned) * spread) * 2.0;
            (diffuse, glints) =
                (diffuse + strength, glints + strength * (spread * spread / (slope * slope * shadowing)));
        }

        let mirrored = normal * (facing_eye * 2.0) - to_eye;
        let key = saturate(mirrored.dot(Vec3x16::splat(simd, KEY_LIGHT)));
        let sharp =
            saturate(mirrored.0[1] * 1.5 + 0.5) * (CEILING - FLOOR) + FLOOR + (key * key) * (key * key) * SOFT_BOX;
        let blurred = normal.0[1] * (ROOM / 3.0) + ROOM;
        let ambient = Vec3x16::splat(simd, self.ambient) * openness;
        let room = ambient * (sharp + (blurred - sharp) * saturate(roughness * 1.3));
        // Schlick's rise at grazing angles, which roughness takes away.
        let (grazing, head_on) = (-facing_eye + 1.0, base * metallic + Vec3x16([plain * DIELECTRIC; 3]));
        let rise = (grazing * grazing) * (grazing * grazing) * grazing * (-roughness + 1.0);
        let mirroring = head_on * (-rise + 1.0) + Vec3x16([rise; 3]);

        // In the studio the lamps stand for a whole room, so occlusion takes some of their light too.
        let lamp_share = if self.sky == Vec3::ZERO { f32x16::splat(simd, 1.0) } else { openness * 0.6 + 0.4 };
        let diffuse = diffuse * lamp_share + ambient + Vec3x16::splat(simd, self.sky) * (normal.0[1] * openness);
        let Vec3x16([red, green, blue]) =
            base * diffuse * plain + head_on * glints * lamp_share + mirroring * room + emissive * emissive;
        Vec3x16([saturate(red), saturate(green), saturate(blue)]).sqrt()
    }
}
