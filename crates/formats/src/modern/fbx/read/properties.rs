//! The values and textures of a material's properties, whichever exporter wrote them.

use glam::Vec3;
use ufbx::{MaterialMap, ShaderType};

use super::convert;
use super::textures::texture_of;

/// Whether `material` is PBR. Blender's materials are: it writes them as Phong ones, in a way that can be undone.
pub(super) fn is_physical(material: &ufbx::Material) -> bool {
    material.features.pbr.enabled
}

pub(super) fn has_specular_workflow(material: &ufbx::Material) -> bool {
    material.shader_type == ShaderType::E3DsMaxPbrSpecGloss
}

/// The textures of a material that can be drawn.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub color: Option<&'a ufbx::Texture>,
    pub opacity: Option<&'a ufbx::Texture>,
    pub emission: Option<&'a ufbx::Texture>,
    pub normal: Option<&'a ufbx::Texture>,
    pub bump: Option<&'a ufbx::Texture>,
    pub occlusion: Option<&'a ufbx::Texture>,
    pub metalness: Option<&'a ufbx::Texture>,
    pub roughness: Option<&'a ufbx::Texture>,
    pub glossiness: Option<&'a ufbx::Texture>,
    pub specular: Option<&'a ufbx::Texture>,
}

impl<'a> Inputs<'a> {
    pub fn of(material: &'a ufbx::Material) -> Self {
        let ufbx::Material { fbx, pbr, .. } = material;
        let first = |properties: &[&'a MaterialMap]| properties.iter().copied().find_map(texture_of);
        let physical = |property| texture_of(property).filter(|_| is_physical(material));
        Self {
            color: first(&[&pbr.base_color, &fbx.diffuse_color]),
            opacity: first(&[&pbr.opacity, &fbx.transparency_color, &fbx.transparency_factor]),
            emission: first(&[&pbr.emission_color, &fbx.emission_color]),
            normal: first(&[&fbx.normal_map]),
            bump: first(&[&pbr.normal_map, &fbx.bump]),
            occlusion: physical(&pbr.ambient_occlusion),
            metalness: physical(&pbr.metalness),
            roughness: physical(&pbr.roughness),
            glossiness: physical(&pbr.glossiness),
            specular: texture_of(&pbr.specular_color).filter(|_| has_specular_workflow(material)),
        }
    }

    pub fn textures(self) -> impl Iterator<Item = &'a ufbx::Texture> {
        let Self { color, opacity, emission, normal, bump, occlusion, metalness, roughness, glossiness, specular } =
            self;
        [color, opacity, emission, normal, bump, occlusion, metalness, roughness, glossiness, specular]
            .into_iter()
            .flatten()
    }
}

/// A material's opacity where it has no texture for that.
///
/// Transparency is a colour times a factor, but Maya leaves the factor at 1, 3ds Max leaves the colour white, and
/// others set one and forget the other. Most also write the result as `Opacity`, so that has the last word.
pub(super) fn opacity(material: &ufbx::Material) -> f32 {
    if is_physical(material) && material.shader_type != ShaderType::BlenderPhong {
        return color(&material.pbr.opacity).map_or(1.0, mean);
    }
    // Only the material's own properties count, and not the defaults of its template.
    let stated = material.element.props.props.iter().find(|property| property.name == "Opacity");
    if let Some(opacity) = stated.map(|property| property.value_vec4.x as f32).filter(|opacity| opacity.is_finite()) {
        return opacity.clamp(0.0, 1.0);
    }
    let tint = color(&material.fbx.transparency_color).map_or(0.0, mean);
    let factor = fraction(&material.fbx.transparency_factor).unwrap_or(1.0);
    let is_factor_alone = tint == 0.0 && factor < 1.0;
    1.0 - if is_factor_alone { factor } else { tint * factor }
}

pub(super) fn number(property: &MaterialMap) -> Option<f32> {
    Some(property.value_vec4.x as f32).filter(|value| property.has_value && value.is_finite())
}

pub(super) fn fraction(property: &MaterialMap) -> Option<f32> {
    number(property).map(|value| value.clamp(0.0, 1.0))
}

/// A property's colour; grey if it is one number.
pub(super) fn color(property: &MaterialMap) -> Option<Vec3> {
    if property.value_components == 1 {
        return number(property).map(Vec3::splat);
    }
    Some(convert::color(property.value_vec4).truncate().as_vec3())
        .filter(|color| property.has_value && color.is_finite())
}

pub(super) fn saturate(color: Vec3) -> Vec3 {
    color.clamp(Vec3::ZERO, Vec3::ONE)
}

fn mean(color: Vec3) -> f32 {
    saturate(color).element_sum() / 3.0
}
