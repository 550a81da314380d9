//! Cameras and lights.

use std::f64::consts::{FRAC_PI_4, PI};

use glam::{DVec3, Vec3};
use rastrum_scene::{Camera, Content, Cookie, FieldOfView, Light, LightKind, Scene, Spot};

use super::schema;

/// The shape of picture for which a horizontal field of view is written as a vertical one.
pub(super) const ASPECT: f64 = 4.0 / 3.0;

pub(super) fn camera(camera: &schema::Camera) -> Option<Content> {
    let (lens, positive) =
        (camera.perspective.as_ref().or(camera.orthographic.as_ref())?, |distance: &f64| *distance > 0.0);
    let field = camera.extras["xfov"].as_f64().map_or(FieldOfView::Vertical(lens.yfov), FieldOfView::Horizontal);
    Some(Content::Camera(Camera {
        fov: field,
        near: lens.znear.filter(positive),
        far: lens.zfar.filter(positive),
        ortho_height: lens.ymag.map(|half| 2.0 * half),
    }))
}

/// The field of view of a picture `factor` times as large.
pub(super) fn widened(angle: f64, factor: f64) -> f64 {
    2.0 * ((angle / 2.0).tan() * factor).atan()
}

pub(super) fn light(light: &schema::Light) -> Content {
    let (color, strength) =
        (light.color.map_or(Vec3::ONE, Vec3::from), f64::from(light.intensity.unwrap_or(1.0)).max(0.0) / PI);
    let (opening, hotspot) =
        (2.0 * light.spot.outer_cone_angle.unwrap_or(FRAC_PI_4), 2.0 * light.spot.inner_cone_angle);
    Content::Light(match &*light.kind {
        "directional" => Light::new(LightKind::Directional, color * strength as f32),
        "spot" => Light {
            kind: LightKind::Spot(Spot { outer_angle: opening, inner_angle: hotspot, cookie: Cookie::Cone }),
            color,
            reference_distance: Some(strength.sqrt()),
        },
        _ => Light { kind: LightKind::Point, color, reference_distance: Some(strength.sqrt()) },
    })
}

/// Does what a camera's exposure would. Lights come in physical units, from a candle's to the sun's.
pub(super) fn expose(scene: &mut Scene) {
    let pose = scene.pose(0.0);
    let lights = scene
        .nodes
        .iter()
        .zip(&pose.world)
        .filter_map(|(node, to_world)| Some((node.light_at(0.0)?, to_world.translation)));
    let Some(bounds) = lights.clone().next().and_then(|_| scene.bounds(&pose)) else { return };
    let at_centre = |(light, place): (Light, DVec3)| {
        let distance = place.distance(bounds.centre()).max(bounds.radius() / 4.0);
        f64::from(light.color.max_element())
            * light.reference_distance.map_or(1.0, |falloff| (falloff / distance).powi(2))
    };
    let brightest = lights.map(at_centre).fold(0.0, f64::max);
    for node in scene.nodes.iter_mut().filter(|_| brightest.is_normal()) {
        if let Content::Light(light) = &mut node.content {
            let factor = brightest.clamp(0.6, 1.2) / brightest;
            match &mut light.reference_distance {
                Some(falloff) => *falloff *= factor.sqrt(),
                None => light.color *= factor as f32,
            }
        }
    }
}
