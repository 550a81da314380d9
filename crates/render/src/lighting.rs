//! The lights of the `modern` look, and what they make of a surface. Everything here is in view space.

use fearless_simd::{f32x16, prelude::*};
use glam::{DVec3, Vec3};
use rastrum_scene::{Content, LightKind, Material};

use crate::frame::Frame;
use crate::vector::{Vec3x16, saturate};

/// The ambient level when none is asked for, in stored values.
const DEFAULT_AMBIENT: f32 = 0.3;

/// The way to the studio's main lamp, in view space.
pub(crate) const KEY_LIGHT: Vec3 = Vec3::new(-0.48, 0.62, 0.62);

/// The studio's lamps, which follow the camera: a warm key from the upper left, a cool fill from the right, and a rim
/// light from behind that parts the model from the background. Each is the way to it, and its colour.
const STUDIO: [(Vec3, Vec3); 3] = [
    (KEY_LIGHT, Vec3::new(1.0, 0.95, 0.86)),
    (Vec3::new(0.75, 0.05, 0.66), Vec3::new(0.17, 0.2, 0.26)),
    (Vec3::new(0.6, 0.45, -0.66), Vec3::new(0.42, 0.46, 0.52)),
];

/// How much the studio's ambient light rises on a surface that faces up, and falls on one that faces down.
const SKY_GRADIENT: Vec3 = Vec3::new(0.35, 0.42, 0.55);

/// The light of a frame.
#[derive(Default)]
pub(crate) struct Rig {
    /// Whether light multiplies colours as they are stored, with no highlights. If not it is linear, and colours are
    /// squared and rooted on their way through it: close to sRGB's curve, and exact on every processor.
    plain: bool,
    ambient: Vec3,
    sky: Vec3,
    lamps: Vec<Lamp>,
}

struct Lamp {
    /// The way to it, of length one; or with `is_near`, where it is.
    place: Vec3,
    is_near: bool,
    color: Vec3,
}

/// Sixteen points of a surface.
#[derive(Clone, Copy)]
pub(crate) struct Surface<S: Simd> {
    pub position: Vec3x16<S>,
    /// Of length one.
    pub normal: Vec3x16<S>,
    /// The direction in which highlights are seen, of any length.
    pub sight: Vec3x16<S>,
    pub color: Vec3x16<S>,
}

impl Rig {
    /// Sets up the one light asked for, else the scene's own, else the studio's.
    pub fn arrange(&mut self, frame: &Frame) {
        let (scene, Frame { world, view, settings, .. }) = (frame.scene(), frame);
        let level = settings.ambient.or(scene.surroundings.ambient).unwrap_or(DEFAULT_AMBIENT);
        self.lamps.clear();
        (self.plain, self.sky) = (settings.light.is_some(), Vec3::ZERO);
        if let Some(direction) = settings.light {
            self.ambient = Vec3::splat(level);
            self.lamps.push(Lamp::far(view.from_studio * DVec3::from(direction), Vec3::splat(1.0 - level)));
            return;
        }

        self.ambient = Vec3::splat(level * level);
        for (node, to_world) in scene.nodes.iter().zip(*world) {
            let Content::Light(light) = node.content else { continue };
            let to_view = view.from_scene * *to_world;
            self.lamps.push(match light.kind {
                LightKind::Directional => Lamp::far(to_view.matrix3.z_axis, light.color),
                LightKind::Point => Lamp { place: to_view.translation.as_vec3(), is_near: true, color: light.color },
            });
        }
        if self.lamps.is_empty() {
            let rest = 1.0 - level * level;
            self.sky = SKY_GRADIENT * self.ambient * rest;
            self.lamps.extend(STUDIO.map(|(way, color)| Lamp::far(way.as_dvec3(), color * rest)));
        }
    }

    /// The colour that `surface` shows, which may exceed 1.
    #[inline(always)]
    pub fn light<S: Simd>(&self, material: &Material, surface: &Surface<S>) -> Vec3x16<S> {
        let Surface { position, normal, sight, color } = *surface;
        let simd = normal.0[0].simd;
        let mut diffuse = Vec3x16::splat(simd, self.ambient);
        if self.plain {
            for lamp in &self.lamps {
                diffuse = diffuse + Vec3x16::splat(simd, lamp.color) * saturate(normal.dot(lamp.way_from(position)));
            }
            return color * diffuse;
        }

        let sight = sight.normalized();
        let mirrored = sight - normal * (normal.dot(sight) * 2.0);
        diffuse = diffuse + Vec3x16::splat(simd, self.sky) * normal.0[1];
        let mut glints = Vec3x16::splat(simd, Vec3::ZERO);
        for lamp in &self.lamps {
            let (way, strength) = (lamp.way_from(position), Vec3x16::splat(simd, lamp.color));
            let facing = saturate(normal.dot(way));
            diffuse = diffuse + strength * facing;
            // The second factor fades a highlight out towards the edge of the lit side.
            glints = glints + strength * (highlight(mirrored.dot(way), material.shininess) * (facing * 4.0).min(1.0));
        }
        let (specular, emissive) = (material.specular * material.specular, material.emissive * material.emissive);
        (color * color * diffuse + Vec3x16::splat(simd, specular) * glints + Vec3x16::splat(simd, emissive)).sqrt()
    }

    /// Whether [`light`](Self::light) reads a surface's position or sight.
    pub fn needs_positions(&self) -> bool {
        !self.plain
    }
}

impl Lamp {
    fn far(way: DVec3, color: Vec3) -> Self {
        Self { place: way.normalize_or_zero().as_vec3(), is_near: false, color }
    }

    #[inline(always)]
    fn way_from<S: Simd>(&self, position: Vec3x16<S>) -> Vec3x16<S> {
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
