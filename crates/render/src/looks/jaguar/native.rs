//! A native picture: each instance is handed to the model of the 3D library, in that library's integers.

use glam::{DAffine3, DMat3, DVec3, I64Vec3};
use rastrum_scene::retro::jaguar::{FLIP, Matrix, MeshShape, ONE, cry, has_n3d_materials};

use crate::camera::view::View;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::lighting::emitter::Emitter;
use crate::looks::jaguar::bitmap::Bitmap;
use crate::looks::jaguar::lights::Lights;
use crate::looks::jaguar::materials::cry_materials;
use crate::looks::jaguar::method::Method;
use crate::looks::jaguar::setup::{FULL_LIGHT, ObjectLight, ObjectSetup};
use crate::looks::jaguar::view_lights::{ViewLight, ViewLights};

/// The demo's blue, in CRY.
pub(super) const BACKGROUND: u16 = 0x27A0;

/// The library's fixed focal length on its 320x200 screen, in pixels.
pub(super) const FOCAL_LENGTH: f64 = 400.0;

/// An N3D model that lies within this distance keeps its own units. Anything else is scaled to reach just this far,
/// which makes the most of 16 bits.
const MAX_DISTANCE: f64 = 32_000.0;

/// The distance at which a light in the scene has its stated brightness.
const LIGHT_REFERENCE_DISTANCE: f64 = 512.0;

/// The library always divides by z, so an orthographic camera is drawn as a perspective one that stands this many times
/// the height of its view away. Sizes then differ by one part in 1,000 across that much depth.
const ORTHOGRAPHIC_DISTANCE: f64 = 1000.0;

pub(super) fn draw(frame: &Frame, target: &mut RenderTarget, bitmap: &mut Bitmap, lights: &ViewLights, method: Method) {
    bitmap.clear(BACKGROUND);
    let view_to_camera = view_to_camera(frame);
    let lens = lens_correction(frame.view, bitmap.view_size(method));
    for &instance in &frame.visible.shown {
        let mesh = frame.scene.mesh(instance.mesh);
        let library = mesh.library();
        let MeshShape { shape, to_mesh } =
            mesh.cache.get_or_init(|| MeshShape::of(library.without_emission(), mesh.mesh()));
        let shape_to_camera = view_to_camera * frame.mesh_to_view(instance) * *to_mesh;

        let mut setup = object_setup(shape_to_camera, view_to_camera, lights, bitmap.view_size(method));
        setup.to_camera = lens * setup.to_camera;
        let materials = cry_materials(library);
        for face in &shape.faces {
            if let Some(material) = materials.get(face.material as usize)
                && (setup.is_front_facing(face) || !frame.culls_back_faces(library.material(face.material)))
            {
                bitmap.draw_face(shape, face, material, &setup, method);
            }
        }
    }

    target.clear_now();
    for ((&pixel, &depth), shown) in bitmap.pixels().iter().zip(bitmap.depths()).zip(target.pixels.iter_mut()) {
        // A wireframe writes no Z, so both buffers must be looked at.
        if pixel != BACKGROUND || depth != u16::MAX {
            *shown = cry::decode(pixel);
            target.visibility.any_drawn = true;
        }
    }
}

/// From view space to the library's axes and units.
fn view_to_camera(frame: &Frame) -> DAffine3 {
    let eye = frame.view.parallel_ray.map_or(DVec3::ZERO, |ray| -ray * retreat(frame.view));
    let farthest =
        frame.bounding_spheres().map(|sphere| sphere.centre.distance(eye) + sphere.radius).fold(0.0, f64::max);
    let is_n3d = frame
        .visible
        .shown
        .iter()
        .all(|instance| has_n3d_materials(frame.scene.mesh(instance.mesh).library().simplified()));
    let keeps_units = is_n3d && farthest * frame.view.unit <= MAX_DISTANCE;
    let scale = if keeps_units { frame.view.unit } else { MAX_DISTANCE / farthest };
    FLIP * DAffine3::from_scale(DVec3::splat(scale)) * DAffine3::from_translation(-eye)
}

/// How far behind an orthographic camera the library's eye stands, in view space.
fn retreat(view: &View) -> f64 {
    (view.height() * ORTHOGRAPHIC_DISTANCE - 1.0).max(0.0)
}

/// The transform of [`ObjectSetup::to_camera`]'s space after which the library's fixed projection is that of `view`.
fn lens_correction(view: &View, view_size: [u32; 2]) -> DAffine3 {
    let mut to_clip = view.view_to_clip.matrix3;
    if view.is_orthographic() {
        let distance = 1.0 + retreat(view);
        to_clip = DMat3::from_diagonal(DVec3::new(distance, distance, 1.0)) * to_clip;
        to_clip.z_axis -= view.view_to_clip.translation;
    }
    let DMat3 { x_axis, y_axis, z_axis } = to_clip * FLIP.matrix3;
    let x_axis = x_axis / FOCAL_LENGTH;
    let mut y_axis = y_axis / FOCAL_LENGTH;
    // Square pixels stay exactly square, whatever the rounding of the two focal lengths.
    if (y_axis.y / x_axis.x - 1.0).abs() < 1e-12 {
        y_axis.y = x_axis.x;
    }
    let shift = (z_axis.truncate() - view.size / 2.0) / FOCAL_LENGTH;

    // That space has x squeezed, to make its frustum square.
    let [width, height] = view_size.map(f64::from);
    let squeeze = height / width;
    DAffine3::from_mat3(DMat3::from_cols(
        DVec3::new(x_axis.x, x_axis.y / squeeze, 0.0),
        DVec3::new(y_axis.x * squeeze, y_axis.y, 0.0),
        DVec3::new(shift.x * squeeze, shift.y, 1.0),
    ))
}

/// The original's set-up where `shape_to_camera` is rigid, as its matrices were, and the nearest thing where it scales.
fn object_setup(
    shape_to_camera: DAffine3,
    view_to_camera: DAffine3,
    lights: &ViewLights,
    view_size: [u32; 2],
) -> ObjectSetup {
    let matrix = Matrix::nearest(shape_to_camera);
    let mut setup = ObjectSetup::new(&matrix, &Matrix::IDENTITY, &Lights::new(0, &[]), view_size);
    let camera_to_shape = shape_to_camera.inverse();

    let axes = shape_to_camera.matrix3;
    if !(axes.transpose() * axes).abs_diff_eq(DMat3::IDENTITY, 1e-3) {
        let [width, height] = view_size.map(f64::from);
        setup.to_camera = DAffine3::from_scale(DVec3::new(height / width, 1.0, 1.0)) * shape_to_camera;
        setup.eye = to_integers(camera_to_shape.translation);
    }

    let view_to_shape = camera_to_shape * view_to_camera;
    setup.ambient = (lights.ambient * FULL_LIGHT as f32) as i64;
    for (slot, light) in setup.lights.iter_mut().zip(&lights.lights) {
        *slot = Some(object_light(light, &view_to_shape));
    }
    setup
}

fn object_light(light: &ViewLight, view_to_shape: &DAffine3) -> ObjectLight {
    let brightness = |strength: f64| (strength * ONE).clamp(0.0, 1e12) as i64;
    match light.emitter {
        Emitter::Direction(to_light) => {
            let to_light = view_to_shape.transform_vector3(to_light).normalize() * to_light.length() * ONE;
            ObjectLight { emitter: Emitter::Direction(to_integers(to_light)), brightness: brightness(light.strength) }
        }
        Emitter::Position(position) => ObjectLight {
            emitter: Emitter::Position(to_integers(view_to_shape.transform_point3(position))),
            brightness: brightness(light.strength * view_to_shape.matrix3.x_axis.length() / LIGHT_REFERENCE_DISTANCE),
        },
    }
}

/// Rounded, and bounded so that products fit in 64 bits. A flat shape's inverse transform is not finite.
fn to_integers(vector: DVec3) -> I64Vec3 {
    if vector.is_finite() { vector.clamp_length_max(1e9).round().as_i64vec3() } else { I64Vec3::ZERO }
}
