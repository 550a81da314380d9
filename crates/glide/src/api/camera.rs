//! The camera helpers of `grl.h`, which are not part of Glide.

use rastrum_glide_core::error::Error;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::pointers::{CArray, non_null};
use rastrum_voodoo::Vertex;

exports! {
    fn GrlLookAt(
        session, eye_x: f32, eye_y: f32, eye_z: f32, target_x: f32, target_y: f32, target_z: f32, up_x: f32, up_y: f32,
        up_z: f32,
    ) {
        let camera = session
            .camera
            .unwrap_or_default()
            .looking_at([eye_x, eye_y, eye_z], [target_x, target_y, target_z], [up_x, up_y, up_z])
            .ok_or(Error::Invalid("the eye is at the target, or up lies along the line of sight"))?;
        session.camera = Some(camera);
    }

    fn GrlFrustum(session, top: f32, left: f32, bottom: f32, right: f32, near: f32, far: f32) {
        let camera = session
            .camera
            .unwrap_or_default()
            .with_frustum([left, bottom, right, top], near, far)
            .ok_or(Error::Invalid("the frustum encloses nothing"))?;
        session.camera = Some(camera);
    }

    /// The two pointers may be to one vertex, so they are not references.
    fn GrlProject(session, out: CArray<Vertex>, source: CArray<Vertex>) -> i32 {
        let source = source.read(0)?;
        let size = session.device()?.size();
        let projected = session.camera.unwrap_or_default().project(&source, size);
        let undrawable = Vertex { x: f32::NAN, y: f32::NAN, ..source };
        out.slice_mut(1)?[0] = projected.unwrap_or(undrawable);
        projected.is_some().into()
    }

    fn GrlDrawTriangle(session, a: Option<&Vertex>, b: Option<&Vertex>, c: Option<&Vertex>) {
        let camera = session.camera.unwrap_or_default();
        camera.draw(session.device_for_drawing()?, [non_null(a)?, non_null(b)?, non_null(c)?]);
    }
}
