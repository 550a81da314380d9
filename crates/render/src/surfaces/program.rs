//! How one draw is shaded, and which varyings that takes.

use fearless_simd::{f32x16, prelude::*};
use glam::Affine2;
use rastrum_raster::bin::Topology;
use rastrum_raster::{AlphaMode, DrawState};
use rastrum_scene::{TextureMap, TextureSlot};

use super::Style;
use crate::Shading;
use crate::census::Holder;
use crate::draw::Draw;
use crate::frame::Frame;
use crate::lighting::{Law, Rig};
use crate::stage::Meshes;
use crate::vector::saturate;

/// Where a draw is lit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lit {
    Nowhere,
    /// At vertices, seen from straight ahead so that a highlight is the same all over a face.
    Faces,
    Vertices,
    Pixels,
}

/// Each `Option<usize>` is the first of its rows.
pub(crate) struct Program {
    pub state: DrawState,
    pub(super) lit: Lit,
    pub(super) has_colors: bool,
    pub(super) is_physical: bool,
    pub(super) union: u8,
    pub texture: Option<(TextureMap, usize)>,
    /// For each [`TextureSlot`].
    pub details: [Option<(TextureMap, usize)>; 4],
    /// The pairs of texture coordinates that those share: a transform, whether it is of the second set, and the row.
    pub(super) coordinates: [Option<(Affine2, bool, usize)>; 3],
    /// The [`ColorQ15`](rastrum_raster::simd::ColorQ15) of a face's front and of its back, unless lighting is left to the pixels.
    pub tints: Option<[usize; 2]>,
    /// If it is: the vertices' red, green and blue, and their alpha.
    pub(super) color: Option<usize>,
    pub(super) alpha: Option<usize>,
    pub(super) normal: Option<usize>,
    pub(super) position: Option<usize>,
}

impl Program {
    pub(super) fn new(draw: &Draw, meshes: Meshes, rig: &Rig, frame: &Frame, style: &Style) -> Self {
        let (mesh, material, settings) = (&meshes[draw.mesh], frame.stage.material(draw.material), frame.settings);
        let is_relit = style.lights_walls && matches!(draw.holder, Holder::Cell(_));
        let has_colors = mesh.has_colors && !is_relit;
        let lit = match settings.shading.unwrap_or(Shading::Smooth) {
            _ if style.quantity.is_some() => Lit::Pixels,
            _ if (material.unlit && !is_relit) || draw.shape != Topology::Triangle => Lit::Nowhere,
            Shading::Wire | Shading::Unlit => Lit::Nowhere,
            Shading::Flat => Lit::Faces,
            Shading::Smooth if style.lights_pixels => Lit::Pixels,
            Shading::Smooth | Shading::Gouraud => Lit::Vertices,
        };
        let cull_back = frame.culls_back_of(material);
        let opacity = match material.alpha_mode {
            rastrum_scene::AlphaMode::Opaque => AlphaMode::Opaque,
            rastrum_scene::AlphaMode::Mask(least) => AlphaMode::Mask((least * 255.0).ceil() as u8),
            rastrum_scene::AlphaMode::Blend if style.quantity.is_some() => AlphaMode::Mask(64),
            rastrum_scene::AlphaMode::Blend => AlphaMode::Blend,
        };
        let is_physical = material.pbr.is_some() && lit == Lit::Pixels && rig.law == Law::Linear;

        let mut varyings = 0;
        let mut rows = |needed: bool, count: usize| {
            needed.then(|| {
                varyings += count;
                varyings - count
            })
        };
        let front = rows(lit != Lit::Pixels, 2);
        let back = rows(matches!(lit, Lit::Faces | Lit::Vertices) && !cull_back, 2);
        let tints = front.map(|front| [front, back.unwrap_or(front)]);
        let color = rows(lit == Lit::Pixels && has_colors, 3);
        let alpha = rows(color.is_some() && opacity != AlphaMode::Opaque, 1);
        let normal = rows(lit == Lit::Pixels, 3);
        let position = rows(lit == Lit::Pixels && (rig.needs_positions() || style.quantity.is_some()), 3);

        let mut coordinates = [None; 3];
        let mut place = |map: Option<TextureMap>| {
            let map = map.filter(|_| mesh.has_uvs && frame.shows_textures())?;
            let wanted = (map.transform, map.uv_set > 0 && mesh.has_second_uvs);
            // A map that would need a fourth pair is left out.
            let slot = coordinates
                .iter_mut()
                .find(|slot| slot.is_none_or(|(transform, is_second, _)| (transform, is_second) == wanted))?;
            *slot = slot.or_else(|| Some((wanted.0, wanted.1, rows(true, 2)?)));
            Some((map, slot.as_ref()?.2))
        };
        let texture = place(material.base_color_map());
        let details =
            [TextureSlot::MetallicRoughness, TextureSlot::Normal, TextureSlot::Occlusion, TextureSlot::Emissive].map(
                |detail| {
                    place(
                        material
                            .map(detail)
                            .filter(|_| is_physical || (detail == TextureSlot::Occlusion && !style.lights_pixels)),
                    )
                },
            );

        let pen = frame.pen() * if draw.shape == Topology::Point { 2.0 } else { 1.0 };
        let (mirrored, perspective, union) = (draw.placement.mirrored, !(style.is_affine)(draw.holder), draw.union);
        let state = DrawState {
            alpha_mode: opacity,
            depth_test: true,
            cull_back,
            mirrored,
            line_width: pen,
            perspective,
            varyings,
        };
        Self {
            state,
            lit,
            has_colors,
            is_physical,
            union,
            texture,
            details,
            coordinates,
            tints,
            color,
            alpha,
            normal,
            position,
        }
    }
}

/// A colour from 0 to 1 as the number whose whole part is its nearest byte.
#[inline(always)]
pub(super) fn to_byte<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    saturate(value) * 255.0 + 0.5
}
