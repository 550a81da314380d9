//! Khronos's PBR Neutral tone mapping (2024), under which a surface in even white light shows its own base colour.

use fearless_simd::{f32x16, prelude::*};

use crate::math::vector::{Vec3x16, clamp_to, lerp, one_minus, reciprocal};

/// What a common dielectric reflects. It is taken off, so that colours keep their saturation.
const FRESNEL: f32 = 0.04;
/// Highlights are compressed from this value up.
const SHOULDER: f32 = 0.8 - FRESNEL;
/// How quickly highlights fade to white.
const DESATURATION: f32 = 0.15;

/// Light that is not negative, as what a display is to show, from 0 to 1.
#[inline(always)]
pub(crate) fn pbr_neutral<S: Simd>(color: Vec3x16<S>) -> Vec3x16<S> {
    // The offset fades in along a parabola, so that black stays black.
    let toe = color.min_element().min(2.0 * FRESNEL);
    let color = color - Vec3x16::grey(toe - toe * toe * (0.25 / FRESNEL));

    let peak = color.max_element();
    let is_highlight = peak.simd_gt(SHOULDER);
    if !is_highlight.any_true() {
        return color;
    }
    let headroom = 1.0 - SHOULDER;
    let new_peak = one_minus(reciprocal(peak + (headroom - SHOULDER)) * (headroom * headroom));
    let whiteness = one_minus(reciprocal((peak - new_peak) * DESATURATION + 1.0));
    let scale = new_peak / peak;
    let mut channels = color.to_array();
    for channel in &mut channels {
        *channel = is_highlight.select(lerp(*channel * scale, new_peak, whiteness), *channel);
    }
    Vec3x16::new(channels)
}

/// The light that [`pbr_neutral`] shows as `shown`, if that is no highlight.
#[inline(always)]
pub(crate) fn undo_pbr_neutral_offset<S: Simd>(shown: Vec3x16<S>) -> Vec3x16<S> {
    let shown_toe: f32x16<S> = clamp_to(shown.min_element(), FRESNEL);
    let toe = (shown_toe * (4.0 * FRESNEL)).sqrt();
    shown + Vec3x16::grey(toe - shown_toe)
}
