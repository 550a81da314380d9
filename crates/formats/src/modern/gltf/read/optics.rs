//! Reading glTF's cameras and punctual lights.

use std::f64::consts::{FRAC_PI_4, PI};

use glam::Vec3;
use rastrum_scene::{Camera, Content, Cookie, FieldOfView, Light, LightKind, Optics, Scene, Spot};

use crate::modern::gltf::schema;

// Exposure brings the brightest light, as seen from the scene's centre, into this range. 1 fully lights a surface.
const MIN_EXPOSED: f64 = 0.6;
const MAX_EXPOSED: f64 = 1.2;
/// It also keeps all the lights together to this, so that dozens of lamps do not wash the picture out.
const MAX_EXPOSED_TOTAL: f64 = 3.0 * MAX_EXPOSED;

/// `None` for a camera with no projection.
pub(super) fn camera(camera: &schema::Camera) -> Option<Camera> {
    let projection = camera.perspective.as_ref().or(camera.orthographic.as_ref())?;
    let fov = match camera.extras["xfov"].as_f64() {
        Some(angle) => FieldOfView::Horizontal(angle),
        None => FieldOfView::Vertical(projection.yfov),
    };
    let magnifications = projection.xmag.zip(projection.ymag);
    let aspect_ratio = projection.aspect_ratio.or(magnifications.map(|(xmag, ymag)| xmag / ymag));
    Some(Camera {
        aspect_ratio: aspect_ratio.filter(|ratio| ratio.is_normal() && *ratio > 0.0),
        fov,
        near: projection.znear.filter(|&distance| distance > 0.0),
        far: projection.zfar.filter(|&distance| distance > 0.0),
        optics: projection.ymag.map_or(Optics::Perspective, |half| Optics::Orthographic { height: 2.0 * half }),
    })
}

pub(super) fn light(light: &schema::Light) -> Light {
    let color = light.color.map_or(Vec3::ONE, Vec3::from);
    // The scene's intensities include the 1/pi of a Lambertian BRDF.
    let intensity = f64::from(light.intensity.unwrap_or(1.0)).max(0.0) / PI;
    let casts_shadows = light.extras["castsShadows"] != false;
    let kind = match light.kind.as_str() {
        "directional" => {
            return Light { casts_shadows, ..Light::new(LightKind::Directional, color * intensity as f32) };
        }
        // glTF's angles are from the axis, and the scene's are full angles.
        "spot" => LightKind::Spot(Spot {
            outer_angle: 2.0 * light.spot.outer_cone_angle.unwrap_or(FRAC_PI_4),
            inner_angle: 2.0 * light.spot.inner_cone_angle,
            cookie: Cookie::Cone,
        }),
        _ => LightKind::Point,
    };
    // By the inverse-square law, this is where the intensity has fallen to 1.
    Light {
        reference_distance: Some(intensity.sqrt()),
        range: light.range.filter(|&range| range > 0.0),
        casts_shadows,
        ..Light::new(kind, color)
    }
}

/// Gives all the lights one exposure, as a camera's light meter would. Their intensities stay those of the file.
pub(super) fn meter_exposure(scene: &mut Scene) {
    let Reading { brightest, total } = read_at_centre(scene);
    if !brightest.is_normal() {
        return;
    }
    let exposure = (brightest.clamp(MIN_EXPOSED, MAX_EXPOSED) / brightest).min(MAX_EXPOSED_TOTAL / total);
    for node in &mut scene.nodes {
        if let Content::Light(light) = &mut node.content {
            light.exposure = exposure as f32;
        }
    }
}

/// The lights' intensities at one point.
#[derive(Default)]
struct Reading {
    /// The greatest that any one has, whatever its range.
    brightest: f64,
    /// The sum of those whose range reaches the point.
    total: f64,
}

/// The reading at the centre of the scene; zero if there is no light or no geometry.
fn read_at_centre(scene: &Scene) -> Reading {
    let mut reading = Reading::default();
    if !scene.nodes.iter().any(|node| matches!(node.content, Content::Light(_))) {
        return reading;
    }
    let pose = scene.pose(0.0);
    let Some(bounds) = scene.bounds(&pose) else { return reading };
    for (node, to_world) in scene.nodes.iter().zip(&pose.world) {
        let Some(light) = node.light_at(0.0) else { continue };
        // A light at the very centre would otherwise be infinitely bright.
        let distance = to_world.translation.distance(bounds.centre()).max(bounds.radius() / 4.0);
        let ratio = light.reference_distance.map_or(1.0, |reference| reference / distance);
        let attenuation = ratio * ratio;
        let intensity = f64::from(light.color.max_element()) * attenuation;
        reading.brightest = reading.brightest.max(intensity);
        if light.range.is_none_or(|range| distance < range) {
            reading.total += intensity;
        }
    }
    reading
}

#[cfg(test)]
mod tests {
    use rastrum_scene::{Mesh, Node};

    use super::*;

    #[test]
    fn many_lights_share_the_exposure_of_three() {
        let exposure = |count: usize| {
            let mut mesh = Mesh { positions: Vec3::AXES.into(), ..Mesh::default() };
            mesh.polygons.push(&[0, 1, 2], 0);
            let sun = Node::new("", Content::Light(Box::new(Light::new(LightKind::Directional, Vec3::splat(12.0)))));
            let mut scene = Scene { meshes: vec![mesh.into()], nodes: vec![sun; count], ..Scene::default() };
            scene.nodes.push(Node::new("", Content::Mesh(0)));
            meter_exposure(&mut scene);
            scene.nodes[0].light_at(0.0).unwrap().exposure
        };
        // 1.2 / 12, and 3.6 / (30 x 12).
        assert_eq!([1, 3, 30].map(exposure), [0.1, 0.1, 0.01]);
    }
}
