//! The `spotlight` look: a palette's colours times ambient light and that of spots, which may overbrighten them.

mod floor;
mod shading;
mod textures;

use glam::{DAffine3, DVec2, DVec3, Vec3};
use rastrum_scene::{Cookie, Light, LightKind, Look, Spot, camera_basis};

use crate::camera::lens::NativeLens;
use crate::frame::snapshot::{Frame, PlacedLight};
use crate::frame::target::{Pass, RenderTarget};
use crate::looks::interface::LookRenderer;
use crate::passes::backdrop::{draw_background, draw_foreground};
use crate::passes::forward::{ForwardPipeline, draw_shadow_maps, draw_surfaces, list_draws};
use crate::prepare::posed::{InstanceSource, Prop};
use crate::settings::options::Filter;
use crate::shading::kernels::LAMBERT;
use crate::shading::style::{ForwardStyle, Output};

/// The engine's ambient level. Its light level of 64 shows a texture's own colour.
const AMBIENT: f32 = 16.0 / 64.0;
/// The engine's light level in the middle of a round spot.
const SPOT_PEAK: f32 = 57.6 / 64.0;

/// Walls that were seen through more portals than this had affine textures, as all meshes did.
const MAX_CORRECTED_PORTALS: u32 = 4;

/// Texels along a side of the engine's shadow maps.
const NATIVE_SHADOW_SIDE: u32 = 256;

#[derive(Default)]
pub(super) struct Spotlight(ForwardPipeline);

impl LookRenderer for Spotlight {
    /// Pixels' centres were at whole coordinates, which with the top-left rule is all of the original's fill rule.
    const NATIVE_LENS: Option<NativeLens> =
        Some(NativeLens { focal_length: None, principal_point: DVec2::new(160.5, 120.5) });

    const PASSES: &[Pass<Self>] = &[
        Self::set_up_style,
        Self::set_up_lights,
        list_draws,
        draw_shadow_maps,
        draw_background,
        draw_surfaces,
        draw_foreground,
    ];

    fn clear_color(_: &Frame) -> [u8; 4] {
        [0, 0, 0, u8::MAX]
    }

    fn prop(frame: &Frame) -> Option<Prop> {
        let is_bare_model = has_no_light(frame) && frame.scene.dungeon().is_none();
        is_bare_model.then(|| floor::under(frame.scene.bounds()))
    }
}

impl Spotlight {
    fn set_up_style(&mut self, frame: &Frame, _: &mut RenderTarget) {
        let is_native = frame.settings.native;
        self.0.style = ForwardStyle {
            output: Output::Color,
            msaa: false,
            filter: Filter::Nearest,
            textures: textures::paletted,
            relights_walls: true,
            keeps_alpha: false,
            shades_everything: false,
            is_perspective_correct: if is_native { was_perspective_correct } else { |_| true },
        };
        // A wider picture shows more, and no finer, so the shorter side decides.
        let shorter_side = frame.view.size.min_element() as u32;
        // Smooth models show each texel of a hard shadow's edge, which the engine's own rough walls hide.
        self.0.filters_shadows = !is_native && frame.environment().look != Look::Spotlight;
        self.0.shadow_side = match (is_native, self.0.filters_shadows) {
            (true, _) => NATIVE_SHADOW_SIDE,
            (false, true) => (shorter_side * 2).clamp(512, 4096),
            (false, false) => (shorter_side * 2 / 3).clamp(384, 2048),
        };
    }

    fn set_up_lights(&mut self, frame: &Frame, _: &mut RenderTarget) {
        let ForwardPipeline { kernels, lights, .. } = &mut self.0;
        let ambient = frame.settings.ambient.unwrap_or_else(|| frame.ambient().map_or(AMBIENT, |own| own.max(AMBIENT)));
        if let Some(to_light) = frame.override_light() {
            *kernels = LAMBERT;
            lights.set_override(to_light, ambient);
            return;
        }
        // The engine's own scenes have no normals. Other models would be flat shapes without theirs.
        *kernels = if frame.environment().look == Look::Spotlight {
            shading::ENGINE_KERNELS
        } else {
            shading::LAMBERT_KERNELS
        };
        lights.reset(ambient);
        for placed in frame.scene_lights() {
            lights.add(frame, PlacedLight { light: as_in_engine(placed.light), ..placed });
        }
        if has_no_light(frame) {
            lights.add(frame, default_spot(frame));
        }
    }
}

impl AsMut<ForwardPipeline> for Spotlight {
    fn as_mut(&mut self) -> &mut ForwardPipeline {
        &mut self.0
    }
}

fn has_no_light(frame: &Frame) -> bool {
    frame.settings.light.is_none() && !frame.has_scene_lights()
}

fn was_perspective_correct(source: InstanceSource) -> bool {
    match source {
        InstanceSource::Cell { portals } => portals <= MAX_CORRECTED_PORTALS,
        InstanceSource::Node(_) => false,
        InstanceSource::Prop => true,
    }
}

/// The engine's lights were white, did not fade with distance, and knew no cones.
fn as_in_engine(light: Light) -> Light {
    let mut kind = light.kind;
    if let LightKind::Spot(spot) = &mut kind
        && matches!(spot.cookie, Cookie::Cone | Cookie::Hotspot)
    {
        spot.cookie = Cookie::Round;
    }
    let color = Vec3::splat(light.color.max_element() * SPOT_PEAK);
    Light { kind, color, reference_distance: None, range: None, ..light }
}

/// For a scene with no lights: a spot above the flyer's shoulder in a dungeon, else one high to the camera's left.
fn default_spot(frame: &Frame) -> PlacedLight {
    let view = frame.view;
    if let Some(dungeon) = frame.scene.dungeon() {
        let position = DVec3::new(-0.02, 0.02, 0.0) * dungeon.cell_size() / view.unit;
        return round_spot(position, position - DVec3::Z, 1.9);
    }
    let bounds = frame.scene.bounds();
    let centre = view.world_to_view.transform_point3(bounds.centre());
    let up = view.studio_to_view * DVec3::Y;
    let to_light = (up * 1.1 + DVec3::new(-0.75, 0.0, 0.0) + DVec3::X.cross(up) * 0.75).normalize_or(up);
    round_spot(centre + to_light * 4.0 * bounds.radius() / view.unit, centre, 0.85)
}

/// `position` and `target` are in view space, and `outer_angle` is in radians.
fn round_spot(position: DVec3, target: DVec3, outer_angle: f64) -> PlacedLight {
    let kind = LightKind::Spot(Spot { outer_angle, inner_angle: 0.0, cookie: Cookie::Round });
    let basis = camera_basis((position - target).normalize_or(DVec3::Z), DVec3::Y);
    PlacedLight {
        light: Light::new(kind, Vec3::splat(1.3 * SPOT_PEAK)),
        light_to_view: DAffine3::from_mat3_translation(basis, position),
        start_cell: None,
    }
}
