//! The forward passes of the physical pipeline: what lies behind the glass, ambient occlusion, and the surfaces.

use rastrum_raster::tile::{Aovs, Attachments};
use rastrum_scene::{from_rgba, linear_to_srgb, srgb_to_linear};

use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::frustum::Frustum;
use crate::lighting::occlusion_map::OcclusionMap;
use crate::lighting::physical::image_light::ImageLight;
use crate::lighting::physical::refraction::RefractionSource;
use crate::passes::ambient_occlusion::OcclusionPass;
use crate::passes::forward::ForwardPipeline;
use crate::settings::options::ToneMap;
use crate::shading::physical::fragment::PhysicalShader;
use crate::shading::physical::material::PhysicalMaterial;

/// How many times as bright a plain background is behind glass, and the least that it is there, in linear light. Clear
/// glass in front of one even colour would not show, so it is backlit, as a photographer would have it.
const BACKLIGHT_GAIN: f32 = 3.0;
const MIN_BACKLIGHT: f32 = 0.02;
/// Behind glass, a transparent background is white with this alpha of 255.
const BACKLIGHT_ALPHA: u8 = 96;

/// The working memory that the physical pipeline needs besides a [`ForwardPipeline`].
#[derive(Default)]
pub(crate) struct PhysicalPasses {
    occlusion_pass: OcclusionPass,
    occlusion: OcclusionMap,
    behind_glass: RefractionSource,
}

impl PhysicalPasses {
    /// Draws the surfaces that `forward` has listed.
    pub fn draw(&mut self, forward: &mut ForwardPipeline, frame: &Frame, target: &mut RenderTarget) {
        let environment = &ImageLight::of(frame);
        let first_glass = forward.first_glass_draw();
        if let Some(first_glass) = first_glass {
            self.draw_behind_glass(forward, first_glass, environment, frame, target);
        }

        let viewport = frame.viewport(forward.style.msaa);
        forward.bin(frame, target, viewport, Frustum::new(frame.view));
        let variants = forward.variants();
        let has_occlusion =
            frame.settings.ambient_occlusion != Some(false) && variants.iter().any(|variant| variant.takes_occlusion());
        if has_occlusion {
            let occludes = &|draw: u32| variants[draw as usize].occludes();
            self.occlusion_pass.draw(frame, target, viewport, occludes, &mut self.occlusion);
        }
        let shader = PhysicalShader {
            occlusion: has_occlusion.then_some(&self.occlusion),
            behind_glass: first_glass.map(|_| &self.behind_glass),
            ..shader(forward, environment, frame)
        };
        target.shade_linear_tiles(viewport, &shader, forward.draws_aovs());
    }

    /// Draws the opaque draws, and the blended ones that lie beyond all glass, into a picture of their own.
    fn draw_behind_glass(
        &mut self,
        forward: &mut ForwardPipeline,
        first_glass: usize,
        environment: &ImageLight,
        frame: &Frame,
        target: &mut RenderTarget,
    ) {
        let viewport = frame.viewport(forward.style.msaa);
        forward.bin_first_draws(first_glass, frame, target, viewport);

        let materials = forward.variants().iter().filter_map(|variant| variant.physical.as_ref());
        let max_blur = materials.map(PhysicalMaterial::max_blur).fold(0.0, f32::max);
        let pixels = self.behind_glass.begin(frame.view, max_blur);
        if target.clear_color.is_none() {
            pixels.copy_from_slice(target.pixels);
        }
        let attachments = Attachments { pixels, background: target.clear_color.map(backlit), aovs: Aovs::default() };
        target.rasterizer.draw_linear(
            viewport,
            target.binner.bins(),
            &shader(forward, environment, frame),
            attachments,
        );
        self.behind_glass.finish(frame.pool, target.rasterizer.instructions());
    }
}

/// The shader with no ambient occlusion and no refraction.
fn shader<'a>(forward: &'a ForwardPipeline, environment: &'a ImageLight, frame: &Frame) -> PhysicalShader<'a> {
    PhysicalShader {
        variants: forward.variants(),
        depth_conversions: forward.depth_conversions(),
        environment,
        lights: &forward.lights,
        exposure: frame.settings.exposure.unwrap_or(1.0),
        tone_map: frame.settings.tone_map.unwrap_or(ToneMap::Neutral),
        occlusion: None,
        behind_glass: None,
    }
}

/// A plain background as it is seen through glass.
fn backlit(background: [u8; 4]) -> [u8; 4] {
    let [.., alpha] = background;
    if alpha < BACKLIGHT_ALPHA {
        return [u8::MAX, u8::MAX, u8::MAX, BACKLIGHT_ALPHA];
    }
    let light = srgb_to_linear(from_rgba(background).truncate()) * BACKLIGHT_GAIN + MIN_BACKLIGHT;
    // Dividing by the brightest channel keeps the hue.
    let encoded = linear_to_srgb(light / light.max_element().max(1.0));
    let [red, green, blue] = encoded.to_array().map(|channel| (channel * 255.0 + 0.5) as u8);
    [red, green, blue, alpha]
}
