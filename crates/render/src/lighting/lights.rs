//! The lights of one frame, and how much of each arrives at a point.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{DAffine3, DMat3, DVec3, Mat3A, Vec3};
use rastrum_scene::{LightKind, Spot, camera_basis};

use crate::frame::snapshot::{Frame, PlacedLight};
use crate::lighting::cube::{face_bases, face_masks};
use crate::lighting::emitter::Emitter;
use crate::lighting::projector::{Projector, ProjectorMapping};
use crate::lighting::shadow_map::ShadowMap;
use crate::math::vector::Vec3x16;

/// How many of the scene's radii away a directional light stands to draw its shadow map.
const SUN_DISTANCE: f64 = 40.0;
/// The width of that map in the same radii: a diameter, and a margin for perspective.
const SUN_MAP_WIDTH: f64 = 2.1;
/// The angle that each of a point light's six maps spans, in radians: a right angle, and a margin for bias and filtering.
const CUBE_FACE_FOV: f64 = 1.65;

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
    /// One for each spot and for each directional light that casts shadows, and six for each point light that does.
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
    pub shadows: Shadows,
    projector: Option<Projector>,
}

/// Which of [`FrameLights::shadow_maps`] are a light's.
#[derive(Clone, Copy)]
pub(crate) enum Shadows {
    None,
    /// The one map of a directional light or a spot.
    Map(usize),
    /// The six consecutive maps of a point light.
    Cube {
        first_map: usize,
        view_to_cube: Mat3A,
    },
}

/// The camera from which a light's shadow map is drawn.
pub(crate) struct ShadowView {
    pub light_to_view: DAffine3,
    /// The full angle that the map spans, in radians.
    pub fov: f64,
    /// The beam, if the light is a spot.
    pub spot: Option<Spot>,
    /// The index of the image that a spot projects.
    pub picture: Option<usize>,
    /// Whether it is one of a point light's six, which are smaller than other maps.
    pub is_cube_face: bool,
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

    /// Adds a light, and the views of its shadow maps.
    pub fn add(&mut self, frame: &Frame, placed: PlacedLight) {
        let PlacedLight { light, light_to_view, .. } = placed;
        let projector = |mapping| {
            let image = frame.scene.graph().images[light.picture?].clone();
            Some(Projector { image, view_to_light: light_to_view.inverse().as_affine3a(), mapping })
        };
        let mut punctual = PunctualLight {
            emitter: Emitter::Position(light_to_view.translation.as_vec3()),
            color: light.color,
            reference_distance_squared: light.reference_distance.map(|distance| {
                let distance = distance / frame.view.unit;
                (distance * distance) as f32
            }),
            shadows: Shadows::None,
            projector: None,
        };
        match light.kind {
            LightKind::Point => {
                punctual.projector = projector(ProjectorMapping::Cube);
                if light.casts_shadows {
                    punctual.shadows = self.add_shadow_cube(frame, placed);
                }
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

    fn add_shadow_view(&mut self, view: ShadowView) -> Shadows {
        self.shadow_views.push(view);
        Shadows::Map(self.shadow_views.len() - 1)
    }

    /// The cube keeps to the world's axes, so that its texels do not crawl as the camera moves.
    fn add_shadow_cube(&mut self, frame: &Frame, placed: PlacedLight) -> Shadows {
        let first_map = self.shadow_views.len();
        let cube_to_view = frame.view.world_to_view.matrix3 * frame.view.unit;
        self.shadow_views.extend(face_bases().map(|basis| ShadowView::of_cube_face(placed, cube_to_view * basis)));
        Shadows::Cube { first_map, view_to_cube: cube_to_view.transpose().as_mat3().into() }
    }

    /// The fraction of `light` that arrives at `surface`, after its cookie, its shadow and distance. `None` if none does
    /// in any lane.
    #[inline(always)]
    pub fn attenuation<S: Simd>(&self, light: &PunctualLight, surface: &SurfacePoints<S>) -> Option<f32x16<S>> {
        let simd = surface.normal.simd();
        let mut attenuation = match &light.shadows {
            Shadows::None => f32x16::splat(simd, 1.0),
            &Shadows::Map(map) => {
                self.shadow_maps[map].look_up(simd, surface.position, surface.normal, surface.shadow_group)?
            }
            Shadows::Cube { first_map, view_to_cube } => {
                look_up_cube(simd, &self.shadow_maps[*first_map..], view_to_cube, light.emitter.vector(), surface)
            }
        };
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
        if is_on_face.any_true()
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
        Self { emitter, color, reference_distance_squared: None, shadows: Shadows::None, projector: None }
    }

    /// Whether it has neither shadows nor a picture, so that only distance changes how much of it arrives.
    #[inline(always)]
    pub fn is_uniform(&self) -> bool {
        matches!(self.shadows, Shadows::None) && self.projector.is_none()
    }

    /// The unit vector L, from `position` towards the light.
    #[inline(always)]
    pub fn direction_from<S: Simd>(&self, position: Vec3x16<S>) -> Vec3x16<S> {
        let vector = Vec3x16::splat(position.simd(), self.emitter.vector());
        if self.emitter.has_position() { (vector - position).normalized() } else { vector }
    }
}

impl ShadowView {
    fn new(light_to_view: DAffine3, fov: f64, start_cell: Option<u32>) -> Self {
        Self { light_to_view, fov, spot: None, picture: None, is_cube_face: false, start_cell, has_casters: true }
    }

    fn of_spot(placed: PlacedLight, spot: Spot) -> Self {
        Self {
            spot: Some(spot),
            picture: placed.light.picture,
            has_casters: placed.light.casts_shadows,
            ..Self::new(placed.light_to_view, spot.outer_angle, placed.start_cell)
        }
    }

    /// `basis` holds the axes of the face's camera, in view space.
    fn of_cube_face(placed: PlacedLight, basis: DMat3) -> Self {
        let light_to_view = DAffine3::from_mat3_translation(basis, placed.light_to_view.translation);
        Self { is_cube_face: true, ..Self::new(light_to_view, CUBE_FACE_FOV, placed.start_cell) }
    }

    /// A narrow view from far away that just spans the scene. `up` turns with the scene, so that the map's texels do not
    /// crawl as the camera moves.
    fn of_sun(frame: &Frame, to_light: DVec3, up: DVec3) -> Self {
        let bounds = frame.scene.shadow_bounds();
        let centre = frame.view.world_to_view.transform_point3(bounds.centre());
        let position = centre + to_light * SUN_DISTANCE * bounds.radius() / frame.view.unit;
        let light_to_view = DAffine3::from_mat3_translation(camera_basis(to_light, up), position);
        Self::new(light_to_view, SUN_MAP_WIDTH / SUN_DISTANCE, None)
    }
}
