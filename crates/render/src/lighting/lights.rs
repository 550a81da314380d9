//! The lights of one frame, and how much of each arrives at a point.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{DVec3, Mat3A, Vec3};
use rastrum_scene::{Cookie, LightKind};

use crate::frame::snapshot::{Frame, PlacedLight};
use crate::lighting::cone::Cone;
use crate::lighting::cube::{CUBE_FACES, face_bases, face_masks};
use crate::lighting::emitter::Emitter;
use crate::lighting::projector::{Projector, ProjectorMapping};
use crate::lighting::shadow_map::ShadowMap;
use crate::lighting::shadow_view::ShadowView;
use crate::math::vector::{Vec3x16, one_minus, saturate};

/// In radians. A wider cone would stretch one map too far, and gets a cube of them as a point light does.
const MAX_SINGLE_MAP_ANGLE: f64 = 2.1;

/// How many maps a frame's point lights and cones share: those of eight point lights. The least important cast no shadows.
const MAX_LAMP_MAPS: usize = 48;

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
    /// One for each light with a [`Shadows::Map`], and six for each with a [`Shadows::Cube`].
    pub shadow_views: Vec<ShadowView>,
    /// Drawn from [`shadow_views`](Self::shadow_views), index for index. Any beyond those are spare memory.
    pub shadow_maps: Vec<ShadowMap>,
    shadow_requests: Vec<ShadowRequest>,
}

/// A directional, point or spot light.
pub(crate) struct PunctualLight {
    /// A direction is of unit length.
    pub emitter: Emitter<Vec3>,
    pub color: Vec3,
    /// The square of the distance at which it has that colour, if it obeys the inverse-square law.
    pub reference_distance_squared: Option<f32>,
    /// The square of the distance at which it ends, if it does.
    range_squared: Option<f32>,
    cone: Option<Cone>,
    pub shadows: Shadows,
    projector: Option<Projector>,
}

/// Which of [`FrameLights::shadow_maps`] are a light's.
#[derive(Clone, Copy)]
pub(crate) enum Shadows {
    None,
    /// The one map of a directional light or a spot.
    Map(usize),
    /// The six consecutive maps of a point light or a wide cone.
    Cube {
        first_map: usize,
        view_to_cube: Mat3A,
    },
}

/// A point light or a cone that is to cast shadows, if there are maps enough.
struct ShadowRequest {
    /// An index into [`FrameLights::punctual`].
    light: usize,
    placed: PlacedLight,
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
        self.shadow_requests.clear();
    }

    /// Sets up the one white light that replaces all others. With the ambient light it sums to 1.
    pub fn set_override(&mut self, to_light: DVec3, ambient: f32) {
        self.reset(ambient);
        self.punctual.push(PunctualLight::directional(to_light, Vec3::splat(1.0 - ambient)));
    }

    /// Adds a light. A point light or a cone gets its shadow maps later, from [`allot_maps`](Self::allot_maps).
    pub fn add(&mut self, frame: &Frame, placed: PlacedLight) {
        let PlacedLight { light, light_to_view, .. } = placed;
        let projector = |mapping| {
            let image = frame.scene.graph().images[light.picture?].clone();
            Some(Projector { image, view_to_light: light_to_view.inverse().as_affine3a(), mapping })
        };
        let squared_in_view = |distance: f64| {
            let distance = distance / frame.view.unit;
            (distance * distance) as f32
        };
        let mut punctual = PunctualLight {
            emitter: Emitter::Position(light_to_view.translation.as_vec3()),
            color: light.color,
            reference_distance_squared: light.reference_distance.map(squared_in_view),
            range_squared: light.range.map(squared_in_view),
            cone: None,
            shadows: Shadows::None,
            projector: None,
        };
        let request = light.casts_shadows.then_some(ShadowRequest { light: self.punctual.len(), placed });
        match light.kind {
            LightKind::Point => {
                punctual.projector = projector(ProjectorMapping::Cube);
                self.shadow_requests.extend(request);
            }
            LightKind::Spot(spot) if spot.cookie == Cookie::Cone && light.picture.is_none() => {
                punctual.cone = Some(Cone::new(-light_to_view.matrix3.z_axis.normalize_or(DVec3::Z), spot));
                self.shadow_requests.extend(request);
            }
            LightKind::Spot(spot) => punctual.shadows = self.add_shadow_view(ShadowView::of_spot(placed, spot)),
            LightKind::Directional => {
                let to_light = light_to_view.matrix3.z_axis.normalize_or(DVec3::Y);
                punctual = PunctualLight::directional(to_light, light.color);
                punctual.projector = projector(ProjectorMapping::Tiled);
                if light.casts_shadows {
                    let view = ShadowView::of_sun(frame, to_light, light_to_view.matrix3.y_axis);
                    punctual.shadows = self.add_shadow_view(view);
                }
            }
        }
        self.punctual.push(punctual);
    }

    /// Adds the shadow views of the point lights and cones: of as many of the most important as [`MAX_LAMP_MAPS`] allows.
    pub fn allot_maps(&mut self, frame: &Frame) {
        let mut requests = std::mem::take(&mut self.shadow_requests);
        if requests.len() * CUBE_FACES > MAX_LAMP_MAPS {
            let bounds = frame.scene.shadow_bounds();
            let radius = bounds.radius() / frame.view.unit;
            let centre = frame.view.world_to_view.transform_point3(bounds.centre());
            // Within a scene, the lamps near the eye matter most. From outside, the choice holds as the camera moves.
            let focus = if centre.length() < radius { DVec3::ZERO } else { centre };
            let weigh = |request: &ShadowRequest| importance(&request.placed, frame.view.unit, focus, radius);
            requests.sort_unstable_by(|a, b| weigh(b).total_cmp(&weigh(a)).then(a.light.cmp(&b.light)));
        }

        let limit = self.shadow_views.len() + MAX_LAMP_MAPS;
        for ShadowRequest { light, placed } in requests.drain(..) {
            let room = limit - self.shadow_views.len();
            self.punctual[light].shadows = match self.punctual[light].cone {
                Some(cone) if cone.angle <= MAX_SINGLE_MAP_ANGLE && room > 0 => {
                    self.add_shadow_view(ShadowView::of_cone(placed, cone))
                }
                cone if room >= CUBE_FACES => self.add_shadow_cube(frame, placed, cone),
                _ => Shadows::None,
            };
        }
        self.shadow_requests = requests;
    }

    fn add_shadow_view(&mut self, view: ShadowView) -> Shadows {
        self.shadow_views.push(view);
        Shadows::Map(self.shadow_views.len() - 1)
    }

    /// The cube keeps to the world's axes, so that its texels do not crawl as the camera moves.
    fn add_shadow_cube(&mut self, frame: &Frame, placed: PlacedLight, cone: Option<Cone>) -> Shadows {
        let first_map = self.shadow_views.len();
        let cube_to_view = frame.view.world_to_view.matrix3 * frame.view.unit;
        self.shadow_views
            .extend(face_bases().map(|basis| ShadowView::of_cube_face(placed, cube_to_view * basis, cone)));
        Shadows::Cube { first_map, view_to_cube: cube_to_view.transpose().as_mat3().into() }
    }

    /// The fraction of `light` that arrives at `surface`, after its cone or cookie, its shadow and distance. `None` if
    /// none does in any lane.
    #[inline(always)]
    pub fn attenuation<S: Simd>(&self, light: &PunctualLight, surface: &SurfacePoints<S>) -> Option<f32x16<S>> {
        let simd = surface.normal.simd();
        let mut attenuation = light.beam(surface.position)?;
        match &light.shadows {
            Shadows::None => {}
            &Shadows::Map(map) => {
                attenuation *=
                    self.shadow_maps[map].look_up(simd, surface.position, surface.normal, surface.shadow_group)?;
            }
            Shadows::Cube { first_map, view_to_cube } => {
                attenuation *=
                    look_up_cube(simd, &self.shadow_maps[*first_map..], view_to_cube, light.emitter.vector(), surface);
            }
        }
        if let Some(projector) = &light.projector {
            attenuation *= projector.strength(simd, surface.position);
        }
        if let Some(reference) = light.reference_distance_squared {
            let to_light = Vec3x16::splat(simd, light.emitter.vector()) - surface.position;
            // The small term keeps a light that touches a surface finite.
            attenuation = attenuation * reference / (to_light.dot(to_light) + reference * 1e-4);
        }
        Some(attenuation)
    }
}

/// The shadow test of the point light at `centre`, whose six maps are the first of `maps`.
#[inline(never)]
#[simd]
fn look_up_cube<S: Simd>(
    simd: S,
    maps: &[ShadowMap],
    view_to_cube: &Mat3A,
    centre: Vec3,
    surface: &SurfacePoints<S>,
) -> f32x16<S> {
    let direction = (surface.position - Vec3x16::splat(simd, centre)).transform_vector(view_to_cube);
    let mut lit = f32x16::splat(simd, 1.0);
    for (map, is_on_face) in maps.iter().zip(face_masks(direction)) {
        if !map.is_blank
            && is_on_face.any_true()
            && let Some(face_lit) = map.look_up(simd, surface.position, surface.normal, surface.shadow_group)
        {
            lit = is_on_face.select(face_lit, lit);
        }
    }
    lit
}

impl PunctualLight {
    /// A light at infinity that casts no shadows.
    pub fn directional(to_light: DVec3, color: Vec3) -> Self {
        let emitter = Emitter::Direction(to_light.normalize_or_zero().as_vec3());
        Self {
            emitter,
            color,
            reference_distance_squared: None,
            range_squared: None,
            cone: None,
            shadows: Shadows::None,
            projector: None,
        }
    }

    /// Whether it has no shadows, cone or picture, so that only distance changes how much of it arrives.
    #[inline(always)]
    pub fn is_uniform(&self) -> bool {
        matches!(self.shadows, Shadows::None) && self.cone.is_none() && self.projector.is_none()
    }

    /// What its cone and its range leave of it at `position`. `None` if that is nothing in every lane.
    #[inline(always)]
    fn beam<S: Simd>(&self, position: Vec3x16<S>) -> Option<f32x16<S>> {
        let mut strength = f32x16::splat(position.simd(), 1.0);
        if self.cone.is_none() && self.range_squared.is_none() {
            return Some(strength);
        }
        let from_light = position - Vec3x16::splat(position.simd(), self.emitter.vector());
        let distance_squared = from_light.dot(from_light);
        if let Some(range_squared) = self.range_squared {
            strength = range_window(distance_squared, range_squared);
        }
        if let Some(cone) = &self.cone {
            strength *= cone.strength(from_light, distance_squared);
        }
        strength.simd_gt(0.0).any_true().then_some(strength)
    }

    /// The unit vector L, from `position` towards the light.
    #[inline(always)]
    pub fn direction_from<S: Simd>(&self, position: Vec3x16<S>) -> Vec3x16<S> {
        let vector = Vec3x16::splat(position.simd(), self.emitter.vector());
        if self.emitter.has_position() { (vector - position).normalized() } else { vector }
    }
}

/// The window of `KHR_lights_punctual`, 1 - (distance / range)^4, which brings a light smoothly to nothing at its range.
#[inline(always)]
fn range_window<S: Simd>(distance_squared: f32x16<S>, range_squared: f32) -> f32x16<S> {
    let ratio_squared = distance_squared * (1.0 / range_squared);
    saturate(one_minus(ratio_squared * ratio_squared))
}

/// About how much light a lamp gives around `focus`, in a scene of this `radius`. Both are in view space.
fn importance(placed: &PlacedLight, unit: f64, focus: DVec3, radius: f64) -> f32 {
    let light = &placed.light;
    let reach = light.reference_distance.map_or(radius, |distance| distance / unit);
    let reach = light.range.map_or(reach, |range| reach.min(range / unit));
    // A lamp at the focus is not infinitely important.
    let distance_squared = placed.light_to_view.translation.distance_squared(focus) + radius * radius / 16.0;
    light.color.abs().max_element() * (reach * reach / distance_squared) as f32
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn a_range_takes_away_the_fourth_power_of_the_fraction_of_it() {
        let window = |distance: f32| dispatch!(Level::baseline(), simd => range_window(f32x16::splat(simd, distance * distance), 16.0)[0]);
        assert_eq!([0.0, 2.0, 3.0, 4.0, 9.0].map(window), [1.0, 15.0 / 16.0, 175.0 / 256.0, 0.0, 0.0]);
    }
}
