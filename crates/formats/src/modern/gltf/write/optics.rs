//! Writing cameras and punctual lights. Where glTF requires a value that the scene lacks, one is made from the scene's
//! bounds.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DVec3, Vec3};
use rastrum_scene::{Bounds, Camera, FieldOfView, Light, LightKind, Optics, Spot};
use serde_json::{Value, json};

use crate::modern::gltf::fov;

pub(super) fn camera(camera: Camera, bounds: Bounds) -> Value {
    let camera = camera.simplified();
    let near = camera.near.filter(|&near| near > 0.0).unwrap_or(bounds.radius().max(1e-30) * 1e-4);
    let far = camera.far.filter(|&far| far > near);
    if let Optics::Orthographic { height } = camera.optics {
        // The magnifications are half the width and height, of a 4:3 picture unless the camera says otherwise.
        let width = height * camera.aspect_ratio.unwrap_or(fov::ASPECT_RATIO);
        let projection =
            json!({"xmag": width / 2.0, "ymag": height / 2.0, "znear": near, "zfar": far.unwrap_or(near * 1e6)});
        return json!({"type": "orthographic", "orthographic": projection});
    }
    let mut object =
        json!({"type": "perspective", "perspective": {"yfov": yfov(camera.fov), "znear": near, "zfar": far}});
    object["perspective"]["aspectRatio"] = camera.aspect_ratio.into();
    if let FieldOfView::Horizontal(xfov) = camera.fov {
        object["perspective"]["aspectRatio"] = fov::ASPECT_RATIO.into();
        object["extras"] = json!({"xfov": xfov});
    }
    object
}

/// The vertical field of view, kept strictly between 0 and pi as glTF asks.
pub(super) fn yfov(field: FieldOfView) -> f64 {
    let angle = match field {
        FieldOfView::Vertical(angle) => angle,
        FieldOfView::Horizontal(angle) => fov::to_vertical(angle),
    };
    angle.clamp(1e-3, 3.1)
}

/// glTF's point and spot lights always have inverse-square attenuation. One that has none, at `position`, gets the
/// intensity that lights the centre of the scene as before.
pub(super) fn light(light: Light, position: DVec3, bounds: Bounds) -> Value {
    let to_centre = position.distance(bounds.centre()).max(bounds.radius() / 4.0);
    let distance = light.reference_distance.unwrap_or(to_centre);
    let distance_squared = if light.kind == LightKind::Directional { 1.0 } else { distance * distance };
    let peak = light.color.max_element().max(1e-9);
    let mut object = json!({
        "color": (light.color / peak).max(Vec3::ZERO).to_array(),
        // The scene's intensities include the 1/pi of a Lambertian BRDF.
        "intensity": f64::from(peak) * distance_squared * PI,
    });
    if light.kind != LightKind::Directional {
        object["range"] = light.range.into();
    }
    if !light.casts_shadows {
        object["extras"] = json!({"castsShadows": false});
    }
    match light.kind {
        LightKind::Directional => object["type"] = "directional".into(),
        LightKind::Point => object["type"] = "point".into(),
        LightKind::Spot(spot) => {
            object["type"] = "spot".into();
            object["spot"] = cone(spot);
        }
    }
    object
}

/// glTF's angles are from the axis, and must have 0 <= inner < outer <= pi/2.
fn cone(spot: Spot) -> Value {
    let outer = (spot.outer_angle / 2.0).clamp(1e-3, FRAC_PI_2 - 1e-6);
    let inner = (spot.inner_angle / 2.0).max(0.0).min(outer * 0.99);
    json!({"outerConeAngle": outer, "innerConeAngle": inner})
}
