//! 3D Studio's materials, which faces refer to by name.

use std::collections::HashMap;

use glam::{Affine2, Vec2, Vec3};
use rastrum_scene::{AlphaMode, Material, PerSlot, TextureMap, Wrap};

use super::chunk::{self, child, children, float};
use super::id;
use crate::base::cursor::Cursor;
use crate::model::gallery::Gallery;
use crate::model::opacity::{alpha_mode, with_opacity};

const DEFAULT_DIFFUSE: Vec3 = Vec3::splat(0.6);
/// The colour under a map that is missing is lightened until its brightest channel reaches this.
const MISSING_MAP_BRIGHTNESS: f32 = 0.7;
/// The value of a `SHADING` chunk for flat shading.
const FLAT: u16 = 1;
/// The bit of a `MAP_TILING` chunk that inverts the map's values.
const NEGATIVE: u16 = 0x08;
/// The bit of a `MAP_TILING` chunk that stops the map from repeating.
const NO_TILING: u16 = 0x10;

/// The file's materials.
#[derive(Default)]
pub(super) struct MaterialTable {
    pub materials: Vec<Material>,
    /// The first material of each name.
    by_name: HashMap<String, FaceMaterial>,
    /// The index of the material for faces that have none, once a face has needed it.
    fallback: Option<u32>,
}

/// What a face takes from its material.
#[derive(Clone, Copy)]
pub(super) struct FaceMaterial {
    pub index: u32,
    /// Whether it is shaded flat, whatever its smoothing groups say.
    pub is_flat: bool,
}

impl MaterialTable {
    pub fn read(editor: Cursor, gallery: &mut Gallery) -> Self {
        let mut table = Self::default();
        let mut masked_images = HashMap::new();
        for body in children(editor, id::MATERIAL) {
            let mut material = read_material(body, gallery);
            add_opacity_map(&mut material, body, gallery, &mut masked_images);
            let is_flat = child(body, id::SHADING).is_some_and(|mut shading| shading.u16() == Ok(FLAT));
            let index = table.materials.len() as u32;
            table.by_name.entry(material.name.clone()).or_insert(FaceMaterial { index, is_flat });
            table.materials.push(material);
        }
        table
    }

    pub fn find(&self, name: &str) -> Option<FaceMaterial> {
        self.by_name.get(name).copied()
    }

    /// The material for a face that is in no material's group.
    pub fn fallback(&mut self) -> FaceMaterial {
        let index = *self.fallback.get_or_insert_with(|| {
            self.materials.push(Material {
                base_color: DEFAULT_DIFFUSE.extend(1.0),
                specular: Vec3::splat(0.2),
                double_sided: false,
                ..Material::default()
            });
            self.materials.len() as u32 - 1
        });
        FaceMaterial { index, is_flat: false }
    }
}

fn read_material(body: Cursor, gallery: &mut Gallery) -> Material {
    let color = |id| child(body, id).and_then(chunk::color);
    let fraction = |id| child(body, id).and_then(chunk::fraction);

    let mut diffuse = color(id::DIFFUSE).unwrap_or(DEFAULT_DIFFUSE);
    let mut map = None;
    if let Some(map_body) = child(body, id::DIFFUSE_MAP) {
        map = read_map(map_body, gallery);
        // A map replaces the colour, as far as its strength goes, so the colour under a missing one may be anything.
        let lightened = diffuse + (MISSING_MAP_BRIGHTNESS - diffuse.max_element()).max(0.0);
        let at_full_strength = if map.is_some() { Vec3::ONE } else { lightened };
        diffuse = diffuse.lerp(at_full_strength, chunk::fraction(map_body).unwrap_or(1.0));
    }

    let opacity = 1.0 - fraction(id::TRANSPARENCY).unwrap_or(0.0);
    let glossiness = fraction(id::SHININESS).unwrap_or(0.0);
    let self_illumination = fraction(id::SELF_ILLUMINATION).unwrap_or(0.0);
    Material {
        name: chunk::name(body, id::MATERIAL_NAME).unwrap_or_default(),
        base_color: diffuse.extend(opacity),
        maps: PerSlot::base_color(map),
        specular: color(id::SPECULAR).unwrap_or(Vec3::ZERO) * fraction(id::SHININESS_STRENGTH).unwrap_or(glossiness),
        shininess: 4.0 * libm::exp2f(glossiness * 8.0),
        emissive: if map.is_some() { Vec3::ZERO } else { diffuse * self_illumination },
        alpha_mode: if opacity < 1.0 { AlphaMode::Blend } else { AlphaMode::Opaque },
        double_sided: child(body, id::TWO_SIDED).is_some(),
        unlit: self_illumination == 1.0,
        ..Material::default()
    }
}

/// The images that make up a colour map with an opacity map in its alpha.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Masking {
    color: Option<usize>,
    opacity: usize,
    is_negative: bool,
}

/// The image that a [`Masking`] gives, and what its alpha calls for.
#[derive(Clone, Copy)]
struct MaskedImage {
    image: usize,
    alpha_mode: AlphaMode,
}

/// Puts a material's opacity map, if it has one that can be loaded, into the alpha of its colour map. The map replaces
/// the material's own transparency, as far as its strength goes.
fn add_opacity_map(
    material: &mut Material,
    body: Cursor,
    gallery: &mut Gallery,
    masked_images: &mut HashMap<Masking, Option<MaskedImage>>,
) {
    let Some(body) = child(body, id::OPACITY_MAP) else { return };
    let strength = chunk::fraction(body).unwrap_or(1.0);
    let Some(opacity_map) = read_map(body, gallery).filter(|_| strength > 0.0) else { return };
    let color_map = material.base_color_map();
    let is_negative = tiling(body) & NEGATIVE != 0;
    let masking = Masking { color: color_map.map(|map| map.image), opacity: opacity_map.image, is_negative };
    let masked = masked_images.entry(masking).or_insert_with(|| mask(masking, &material.name, gallery));
    let Some(MaskedImage { image, alpha_mode }) = *masked else { return };

    // One map's placing must serve for both.
    material.maps = PerSlot::base_color(Some(TextureMap { image, ..color_map.unwrap_or(opacity_map) }));
    material.base_color.w = 1.0 - (1.0 - material.base_color.w) * (1.0 - strength);
    material.alpha_mode = if material.base_color.w < 1.0 { AlphaMode::Blend } else { alpha_mode };
}

/// Adds a masked image to the gallery, unless that is full. A warning then calls it `name`.
fn mask(masking: Masking, name: &str, gallery: &mut Gallery) -> Option<MaskedImage> {
    let color = masking.color.map(|index| gallery.images[index].clone());
    let opacity = gallery.images[masking.opacity].clone();
    if !gallery.admit_derived(name, [color.as_ref(), Some(&opacity)]) {
        return None;
    }
    let mut image = with_opacity(color.as_ref(), &opacity);
    if masking.is_negative {
        for [.., alpha] in image.pixels_mut() {
            *alpha = !*alpha;
        }
    }
    let masked = MaskedImage { image: gallery.images.len(), alpha_mode: alpha_mode(&image) };
    gallery.images.push(image);
    Some(masked)
}

/// The flags of a map.
fn tiling(body: Cursor) -> u16 {
    child(body, id::MAP_TILING).and_then(|mut flags| flags.u16().ok()).unwrap_or(0)
}

/// A map, unless its image cannot be loaded.
fn read_map(body: Cursor, gallery: &mut Gallery) -> Option<TextureMap> {
    let image = gallery.load(&chunk::name(body, id::MAP_FILE)?)?;
    let wrap = if tiling(body) & NO_TILING == 0 { Wrap::Repeat } else { Wrap::Clamp };

    let float_or = |id, default| float(body, id).unwrap_or(default);
    let scale = Vec2::new(float_or(id::MAP_U_SCALE, 1.0), float_or(id::MAP_V_SCALE, 1.0));
    let offset = Vec2::new(-float_or(id::MAP_U_OFFSET, 0.0), float_or(id::MAP_V_OFFSET, 0.0));
    let angle = float_or(id::MAP_ANGLE, 0.0).to_radians();
    // The scale and rotation are about the image's centre.
    let centre = Vec2::splat(0.5);
    let transform =
        Affine2::from_scale_angle_translation(scale, angle, centre) * Affine2::from_translation(offset - centre);
    Some(TextureMap { wrap: [wrap; 2], transform, ..TextureMap::new(image) })
}
