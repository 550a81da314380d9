//! 3D Studio's materials.

use glam::{Affine2, Vec2, Vec3};
use rastrum_scene::{AlphaMode, Material, PerSlot, TextureMap, Wrap};

use super::chunk::{child, color, number, share};
use crate::base::cursor::Cursor;
use crate::model::gallery::Gallery;

/// For faces in no material's group.
pub(super) fn unassigned() -> Material {
    Material {
        base_color: Vec3::splat(0.6).extend(1.0),
        specular: Vec3::splat(0.2),
        double_sided: false,
        ..Material::default()
    }
}

pub(super) fn read(body: Cursor, gallery: &mut Gallery) -> Material {
    let (color_in, share_in) = (|id| color(child(body, id)?), |id| share(child(body, id)?));
    let texture = child(body, 0xA200).and_then(|map| texture(map, gallery));
    let mut diffuse = color_in(0xA020).unwrap_or(unassigned().base_color.truncate());
    if let Some(map) = child(body, 0xA200) {
        // A map replaces the colour, as far as its strength goes, so the colour under a missing one may be anything.
        let shown = if texture.is_some() { Vec3::ONE } else { diffuse + (0.7 - diffuse.max_element()).max(0.0) };
        diffuse = diffuse.lerp(shown, share(map).unwrap_or(1.0));
    }
    let (opacity, gloss) = (1.0 - share_in(0xA050).unwrap_or(0.0), share_in(0xA040).unwrap_or(0.0));
    let glow = share_in(0xA084).unwrap_or(0.0);
    Material {
        name: child(body, 0xA000).and_then(|mut name| name.name().ok()).unwrap_or_default(),
        base_color: diffuse.extend(opacity),
        maps: PerSlot::base_color(texture),
        specular: color_in(0xA030).unwrap_or(Vec3::ZERO) * share_in(0xA041).unwrap_or(gloss),
        shininess: 4.0 * (gloss * 8.0).exp2(),
        emissive: if texture.is_some() { Vec3::ZERO } else { diffuse * glow },
        alpha_mode: if opacity < 1.0 { AlphaMode::Blend } else { AlphaMode::Opaque },
        double_sided: child(body, 0xA081).is_some(),
        unlit: glow == 1.0,
        ..Material::default()
    }
}

/// Whether its faces are shaded flat whatever their smoothing groups say.
pub(super) fn is_flat(body: Cursor) -> bool {
    child(body, 0xA100).is_some_and(|mut mode| mode.u16() == Ok(1))
}

fn texture(map: Cursor, gallery: &mut Gallery) -> Option<TextureMap> {
    let image = gallery.load(&child(map, 0xA300)?.name().ok()?)?;
    let is_tiled = child(map, 0xA351).and_then(|mut flags| flags.u16().ok()).is_none_or(|flags| flags & 0x10 == 0);
    let pair = |u, v, default| Vec2::new(number(map, u).unwrap_or(default), number(map, v).unwrap_or(default));
    let (scale, offset) = (pair(0xA354, 0xA356, 1.0), pair(0xA358, 0xA35A, 0.0));
    let angle = number(map, 0xA35C).unwrap_or(0.0).to_radians();
    // About the picture's middle.
    let transform = Affine2::from_scale_angle_translation(scale, angle, Vec2::splat(0.5))
        * Affine2::from_translation(Vec2::new(-offset.x, offset.y) - 0.5);
    Some(TextureMap {
        wrap: [if is_tiled { Wrap::Repeat } else { Wrap::Clamp }; 2],
        transform,
        ..TextureMap::new(image)
    })
}
