//! The lights of one frame, and how much of each arrives at a point.

use fearless_simd::{f32x16, prelude::*};
use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::{LightKind, Spot, camera_basis};

use crate::frame::snapshot::{Frame, PlacedLight};
use crate::lighting::emitter::Emitter;
use crate::lighting::shadow_map::ShadowMap;
use crate::math::vector::Vec3x16;

/// How many of the scene's radii away a directional light stands to draw its shadow map.
const SUN_DISTANCE: f64 = 40.0;
/// The width of that map in the same radii: a diameter, and a margin for perspective.
const SUN_MAP_WIDTH: f64 = 2.1;

/// The ambient and punctual light of one frame. Its memory, shadow maps included, is reused from frame to frame.
///
/// Colours are linear for a shading model that [is](crate::lighting::model::ShadingModel::IS_LINEAR), and otherwise
/// multiply sRGB-encoded colour as they are.
#[derive(Default)]
pub(crate) struct FrameLights {
    pub ambient: Vec3,
    /// Ambient light that is added on a surface that faces up, and taken from one that faces down.
    pub hemisphere: Vec3,
    pub punctual: Vec<PunctualLight>,
    /// One for each light that casts shadows.
    pub shadow_views: Vec<ShadowView>,
    /// Drawn from [`shadow_views`](Self::shadow_views), index for index. Any beyond those are spare memory.
    pub shadow_maps: Vec<ShadowMap>,
}

/// A directional, point or spot light.
pub(crate) struct PunctualLight {
    /// A direction is of unit length.
    pub emitter: Emitter<Vec3>,
    pub color: Vec3,
    /// The square of the distance at which it has that colour, if it obeys the inverse-square law.
    pub reference_distance_squared: Option<f32>,
    /// An index into [`FrameLights::shadow_maps`].
    pub shadow_map: Option<usize>,
}

/// The camera from which a light's shadow map is drawn.
pub(crate) struct ShadowView {
    pub light_to_view: DAffine3,
    /// The full angle that the map spans, in radians.
    pub fov: f64,
    /// `None` for a directional light.
    pub spot: Option<Spot>,
    /// The cell of the dungeon from which to look for the one that holds the light.
    pub start_cell: Option<u32>,
    /// False for a spot that casts no shadows. It still needs its map, which carries its cookie.
    pub has_casters: bool,
}

/// Sixteen points of a surface.
#[derive(Clone, Copy)]
pub(crate) struct SurfacePoints<S: Simd> {
    pub position: Vec3x16<S>,
    /// Of unit length, on the side that is seen.
    pub normal: Vec3x16<S>,
    /// From the eye towards the point, of any length.
    pub view_ray: Vec3x16<S>,
    /// sRGB-encoded.
    pub base_color: Vec3x16<S>,
    /// Surfaces that share a group other than 0 cast no shadows on each other.
    pub shadow_group: u8,
}

impl FrameLights {
    /// Removes every light but a grey ambient one.
    pub fn reset(&mut self, ambient: f32) {
        self.ambient = Vec3::splat(ambient);
        self.hemisphere = Vec3::ZERO;
        self.punctual.clear();
        self.shadow_views.clear();
    }

    /// Sets up the one white light that replaces all others. With the ambient light it sums to 1.
    pub fn set_override(&mut self, to_light: DVec3, ambient: f32) {
        self.reset(ambient);
        self.punctual.push(PunctualLight::directional(to_light, Vec3::splat(1.0 - ambient)));
    }

    /// Adds a light. Directional and spot lights cast shadows.
    pub fn add(&mut self, frame: &Frame, placed: PlacedLight) {
        let PlacedLight { light, light_to_view, start_cell } = placed;
        let mut punctual = PunctualLight {
            emitter: Emitter::Position(light_to_view.translation.as_vec3()),
            color: light.color,
            reference_distance_squared: light.reference_distance.map(|distance| {
                let distance = distance / frame.view.unit;
                (distance * distance) as f32
            }),
            shadow_map: None,
        };
        let shadow_view = match light.kind {
            LightKind::Point => None,
            LightKind::Spot(spot) => Some(ShadowView {
                light_to_view,
                fov: spot.outer_angle,
                spot: Some(spot),
                start_cell,
                has_casters: light.casts_shadows,
            }),
            LightKind::Directional => {
                let to_light = light_to_view.matrix3.z_axis.normalize_or(DVec3::Y);
                punctual = PunctualLight::directional(to_light, light.color);
                light.casts_shadows.then(|| ShadowView::of_sun(frame, to_light, light_to_view.matrix3.y_axis))
            }
        };
        if let Some(shadow_view) = shadow_view {
            punctual.shadow_map = Some(self.shadow_views.len());
            self.shadow_views.push(shadow_view);
        }
        self.punctual.push(punctual);
    }

    /// The fraction of `light` that arrives at `surface`, after its cookie, its shadow and distance. `None` if none does
    /// in any lane.
    #[inline(always)]
    pub fn attenuation<S: Simd>(&self, light: &PunctualLight, surface: &SurfacePoints<S>) -> Option<f32x16<S>> {
        let simd = surface.normal.simd();
        let mut attenuation = match light.shadow_map {
            Some(map) => self.shadow_maps[map].look_up(simd, surface.position, surface.normal, surface.shadow_group)?,
            None => f32x16::splat(simd, 1.0),
        };
        if let Some(reference) = light.reference_distance_squared {
            let to_light = Vec3x16::splat(simd, light.emitter.vector()) - surface.position;
            // The small term keeps a light that touches a surface finite.
            attenuation = attenuation * reference / (to_light.dot(to_light) + reference * 1e-4);
        }
        Some(attenuation)
    }
}

impl PunctualLight {
    /// A light at infinity that casts no shadows.
    pub fn directional(to_light: DVec3, color: Vec3) -> Self {
        let emitter = Emitter::Direction(to_light.normalize_or_zero().as_vec3());
        Self { emitter, color, reference_distance_squared: None, shadow_map: None }
    }

    /// The unit vector L, from `position` towards the light.
    #[inline(always)]
    pub fn direction_from<S: Simd>(&self, position: Vec3x16<S>) -> Vec3x16<S> {
        let vector = Vec3x16::splat(position.simd(), self.emitter.vector());
        if self.emitter.has_position() { (vector - position).normalized() } else { vector }
    }
}

impl ShadowView {
    /// A narrow view from far away that just spans the scene. `up` turns with the scene, so that the map's texels do not
    /// crawl as the camera moves.
    fn of_sun(frame: &Frame, to_light: DVec3, up: DVec3) -> Self {
        let bounds = frame.scene.shadow_bounds();
        let centre = frame.view.world_to_view.transform_point3(bounds.centre());
        let position = centre + to_light * SUN_DISTANCE * bounds.radius() / frame.view.unit;
        let light_to_view = DAffine3::from_mat3_translation(camera_basis(to_light, up), position);
        Self { light_to_view, fov: SUN_MAP_WIDTH / SUN_DISTANCE, spot: None, start_cell: None, has_casters: true }
    }
}
