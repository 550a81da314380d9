//! The cameras from which lights' shadow maps are drawn.

use glam::{DAffine3, DMat3, DVec3};
use rastrum_scene::{Spot, camera_basis};

use crate::frame::snapshot::{Frame, PlacedLight};
use crate::lighting::cone::Cone;

/// How many of the scene's radii away a directional light stands to draw its shadow map.
const SUN_DISTANCE: f64 = 40.0;
/// The width of that map in the same radii: a diameter, and a margin for perspective.
const SUN_MAP_WIDTH: f64 = 2.1;
/// The angle that each of a point light's six maps spans, in radians: a right angle, and a margin for bias and filtering.
const CUBE_FACE_FOV: f64 = 1.65;
/// From the middle of such a map to its corners, in radians.
const CUBE_FACE_REACH: f64 = 1.0;
/// How much wider than a cone its one map is, for the same margin.
const CONE_MARGIN: f64 = 1.02;

/// The camera from which a light's shadow map is drawn.
pub(crate) struct ShadowView {
    pub light_to_view: DAffine3,
    /// The full angle that the map spans, in radians.
    pub fov: f64,
    /// The beam, if the light is a spot whose cookie the map carries.
    pub spot: Option<Spot>,
    /// The index of the image that a spot projects.
    pub picture: Option<usize>,
    /// Whether it is one of a cube's six, which are smaller than other maps.
    pub is_cube_face: bool,
    /// The cell of the dungeon from which to look for the one that holds the light.
    pub start_cell: Option<u32>,
    /// False for a map that only carries a cookie, and for a face of a cube that its light does not shine on.
    pub has_casters: bool,
    /// In world space, the distance beyond which nothing is lit; may be infinite.
    pub range: f64,
}

impl ShadowView {
    /// The view of a spot whose map carries its cookie or its picture.
    pub fn of_spot(placed: PlacedLight, spot: Spot) -> Self {
        Self {
            spot: Some(spot),
            picture: placed.light.picture,
            has_casters: placed.light.casts_shadows,
            ..Self::of_lamp(placed, spot.outer_angle)
        }
    }

    pub fn of_cone(placed: PlacedLight, cone: Cone) -> Self {
        Self::of_lamp(placed, cone.angle * CONE_MARGIN)
    }

    /// `basis` holds the axes of the face's camera, in view space.
    pub fn of_cube_face(placed: PlacedLight, basis: DMat3, cone: Option<Cone>) -> Self {
        let reaches_face = |cone: Cone| {
            let off_axis = libm::acos(cone.axis.as_dvec3().dot(-basis.z_axis).clamp(-1.0, 1.0));
            off_axis < cone.angle / 2.0 + CUBE_FACE_REACH
        };
        Self {
            light_to_view: DAffine3::from_mat3_translation(basis, placed.light_to_view.translation),
            is_cube_face: true,
            has_casters: cone.is_none_or(reaches_face),
            ..Self::of_lamp(placed, CUBE_FACE_FOV)
        }
    }

    /// A narrow view from far away that just spans the scene. `up` turns with the scene, so that the map's texels do not
    /// crawl as the camera moves.
    pub fn of_sun(frame: &Frame, to_light: DVec3, up: DVec3) -> Self {
        let bounds = frame.scene.shadow_bounds();
        let centre = frame.view.world_to_view.transform_point3(bounds.centre());
        let position = centre + to_light * SUN_DISTANCE * bounds.radius() / frame.view.unit;
        let light_to_view = DAffine3::from_mat3_translation(camera_basis(to_light, up), position);
        Self::new(light_to_view, SUN_MAP_WIDTH / SUN_DISTANCE)
    }

    fn of_lamp(placed: PlacedLight, fov: f64) -> Self {
        let range = placed.light.range.unwrap_or(f64::INFINITY);
        Self { start_cell: placed.start_cell, range, ..Self::new(placed.light_to_view, fov) }
    }

    fn new(light_to_view: DAffine3, fov: f64) -> Self {
        Self {
            light_to_view,
            fov,
            spot: None,
            picture: None,
            is_cube_face: false,
            start_cell: None,
            has_casters: true,
            range: f64::INFINITY,
        }
    }
}
