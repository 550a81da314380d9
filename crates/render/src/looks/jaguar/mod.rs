//! The `jaguar` look: light at the vertices, affine textures, and shades that add to a CRY intensity.

mod bitmap;
mod setup;
mod shader;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec2, DVec3, I64Vec3};
use rastrum_raster::texture::Texture;
use rastrum_scene::LightKind;
use rastrum_scene::retro::jaguar::{FLIP, Face, Material, Matrix, MeshShape, ONE, cry, is_native, renderer_at};

use crate::cluster::Form;
use crate::draw::{Draw, list_draws};
use crate::frame::{Canvas, Frame};
use crate::geometry::Geometry;
use crate::view::Lens;
use crate::{Blank, Shading};
pub use bitmap::{Bitmap, Method, Object};
pub use setup::{Light, Lights};
use setup::{MOST_LIGHTS, Setup};
use shader::{Shaders, spread};

pub(crate) const LENS: Lens = Lens { focal: Some(DVec2::splat(400.0)), centre: DVec2::new(160.0, 100.0) };
const BACKGROUND: u16 = 0x27A0;
/// Each component of the way to the demo's light.
const DEMO_LIGHT: i16 = -0x24F3;
/// An N3D model that reaches no farther than this keeps its own units; anything else is scaled to reach it.
const FARTHEST: f64 = 32_000.0;

/// What is made of a scene once.
#[derive(Default)]
pub(crate) struct Kept {
    model: OnceLock<Vec<MeshShape>>,
    materials: OnceLock<Vec<Material>>,
    /// For each material.
    textures: OnceLock<Vec<Option<Arc<Texture>>>>,
}

#[derive(Default)]
pub(crate) struct Memory {
    lamps: Vec<Lamp>,
    draws: Vec<Draw>,
    bitmap: Option<Bitmap>,
}

/// A light in view space.
struct Lamp {
    /// The way to it; or with `is_near`, where it is.
    place: DVec3,
    is_near: bool,
    /// 1 is full; with `is_near`, the distance at which it is full.
    strength: f64,
}

impl Memory {
    pub fn draw(&mut self, frame: &Frame, canvas: &mut Canvas) -> Option<Blank> {
        self.arrange_lamps(frame);
        let (method, ambient) = (method(frame), frame.ambient().unwrap_or(0.0));
        let any_drawn = match frame.settings.native {
            true => self.draw_native(frame, canvas, method, ambient),
            false => self.draw_at_any_size(frame, canvas, method, ambient),
        };
        frame.blank_among_placed(any_drawn)
    }

    /// The light asked for, else the scene's, else the demo's.
    fn arrange_lamps(&mut self, frame: &Frame) {
        let far = |place: DVec3, strength| Lamp { place, is_near: false, strength };
        self.lamps.clear();
        self.lamps.extend(frame.asked_light().map(|way| far(way, 1.0)));
        for (light, _, to_view) in frame.lights().take(if self.lamps.is_empty() { MOST_LIGHTS } else { 0 }) {
            let (strength, place) = (f64::from(light.color.max_element()), to_view.translation);
            let middle = frame.view.from_scene.transform_point3(frame.stage.outline().bounds.centre());
            self.lamps.push(match light.kind {
                LightKind::Directional => far(to_view.matrix3.z_axis.normalize_or(DVec3::Y), strength),
                _ => Lamp {
                    place,
                    is_near: true,
                    strength: strength * place.distance(middle).max(frame.stage.pace() / frame.view.unit),
                },
            });
        }
        if self.lamps.is_empty() {
            self.lamps.push(far(FLIP.transform_vector3(DVec3::splat(f64::from(DEMO_LIGHT) / ONE)), 1.0));
        }
    }

    fn draw_at_any_size(&mut self, frame: &Frame, canvas: &mut Canvas, method: Method, ambient: f32) -> bool {
        let stage = frame.stage;
        let materials = stage.kept.jaguar.materials.get_or_init(|| Material::all_of(stage.scene()));
        let textures = stage.kept.jaguar.textures.get_or_init(|| {
            let mut known = HashMap::new();
            let texture = |material: &Material| {
                let texture = material.texture.as_ref()?;
                let pixels = || texture.pixels().iter().copied().map(spread).collect::<Vec<_>>();
                let made = known
                    .entry(Arc::as_ptr(texture))
                    .or_insert_with(|| Arc::new(Texture::new(texture.size()[0] as usize, &pixels())));
                Some(Arc::clone(made))
            };
            materials.iter().map(texture).collect()
        });
        let meshes =
            stage.meshes(if method == Method::WireFrame { Form::Wire } else { Form::Smooth }, canvas.rasterizer.pool());
        list_draws(stage, meshes, &frame.view, frame.placed.iter(), &mut self.draws);
        let shader =
            &Shaders { frame, meshes, draws: &self.draws, materials, textures, method, ambient, lamps: &self.lamps };
        let (viewport, frustum) = (frame.viewport(false), frame.view.frustum().close());
        canvas.binner.bin(canvas.rasterizer, viewport, &Geometry { meshes, draws: &self.draws, frustum, shader });
        canvas.draw(frame, viewport, cry::decode(BACKGROUND), shader)
    }

    fn draw_native(&mut self, frame: &Frame, canvas: &mut Canvas, method: Method, ambient: f32) -> bool {
        let (stage, view, [width, height]) = (frame.stage, &frame.view, frame.size());
        let model = stage
            .kept
            .jaguar
            .model
            .get_or_init(|| stage.scene().meshes.iter().map(|mesh| MeshShape::of(stage.scene(), mesh)).collect());
        let materials = stage.kept.jaguar.materials.get_or_init(|| Material::all_of(stage.scene()));
        self.bitmap = self.bitmap.take().or_else(|| Bitmap::new(width, height));
        let Some(bitmap) = &mut self.bitmap else { return false };
        bitmap.clear(BACKGROUND);

        let spheres = frame.placed.iter().map(|placed| stage.sphere(placed.mesh).placed(&placed.to_view));
        let reach = spheres.map(|(centre, radius)| centre.length() + radius).fold(0.0, f64::max);
        let has_own_units = is_native(stage.scene()) && reach * view.unit <= FARTHEST;
        let from_view =
            FLIP * DAffine3::from_scale(DVec3::splat(if has_own_units { view.unit } else { FARTHEST / reach }));
        let zoom = view.to_screen.x_axis.x / 400.0;
        for placed in frame.placed {
            let MeshShape { shape, to_mesh } = &model[placed.mesh];
            let mut setup =
                setup(from_view * placed.to_view * *to_mesh, from_view, &self.lamps, bitmap.view_size(method));
            setup.to_camera = DAffine3::from_scale(DVec3::new(zoom, zoom, 1.0)) * setup.to_camera;
            setup.ambient = (ambient * 65_535.0) as i64;
            let shows =
                |face: &Face| setup.faces_eye(face) || !frame.culls_back_of(stage.material(face.material as usize));
            bitmap.draw_shape(shape, materials, &setup, method, shows);
        }

        canvas.clear(frame, cry::decode(BACKGROUND));
        let drawn = bitmap.pixels().iter().zip(bitmap.depths()).zip(canvas.pixels.iter_mut());
        let drawn = drawn.filter(|((pixel, depth), _)| (**pixel, **depth) != (BACKGROUND, u16::MAX));
        drawn.map(|((&pixel, _), shown)| *shown = cry::decode(pixel)).count() > 0
    }
}

fn method(frame @ Frame { settings, stage, .. }: &Frame) -> Method {
    use Method::{FlatTextures, Gouraud, GouraudTextures, PlainTextures, WireFrame};
    match settings.shading {
        Some(Shading::Wire) => WireFrame,
        _ if !frame.shows_textures() => Gouraud,
        Some(Shading::Unlit) => PlainTextures,
        Some(Shading::Flat) => FlatTextures,
        Some(_) => GouraudTextures,
        None => [WireFrame, Gouraud, PlainTextures, FlatTextures, GouraudTextures]
            [renderer_at(stage.scene(), settings.time)],
    }
}

/// The original's set-up where `to_camera` is one of its matrices, and the nearest thing where that scales.
fn setup(to_camera: DAffine3, from_view: DAffine3, lamps: &[Lamp], size: [u32; 2]) -> Setup {
    let (matrix, to_shape) = (Matrix::nearest(to_camera), to_camera.inverse());
    let mut setup = Setup::new(&matrix, &Matrix::IDENTITY, &Lights::new(0, &[]), size);
    // Bounded, so that products fit in 64 bits. A flat shape's inverse is not finite.
    let whole = |vector: DVec3| {
        if vector.is_finite() { vector.clamp_length_max(1e9).round().as_i64vec3() } else { I64Vec3::ZERO }
    };
    if !(to_camera.matrix3.transpose() * to_camera.matrix3).abs_diff_eq(glam::DMat3::IDENTITY, 1e-3) {
        setup.to_camera =
            DAffine3::from_scale(DVec3::new(f64::from(size[1]) / f64::from(size[0]), 1.0, 1.0)) * to_camera;
        setup.eye = whole(to_shape.translation);
    }
    let from_view = to_shape * from_view;
    for (slot, &Lamp { place, is_near, strength }) in setup.lamps.iter_mut().zip(lamps) {
        let (place, strength) = match is_near {
            true => (from_view.transform_point3(place), strength * from_view.matrix3.x_axis.length() / 512.0),
            false => (from_view.transform_vector3(place).normalize() * place.length() * ONE, strength),
        };
        *slot = setup::Lamp { place: whole(place), is_near, brightness: (strength * ONE).clamp(0.0, 1e12) as i64 };
    }
    setup
}
