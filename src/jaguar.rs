//! The Atari Jaguar's 3D library of April 1995, as its callers knew it.
//!
//! Here x is right, y down and z away, positions are whole units, and pixels are CRY. Objects come [from a model](object)
//! or [from faces and vertices](object_from_faces). They may be drawn in any order, and their materials changed between
//! frames.
//!
//! ```
//! use rastrum::jaguar::{self, Bitmap, Lights, Matrix, Method};
//!
//! let pen = jaguar::object(&rastrum::Model::open("samples/rastrum.obj")?);
//! let mut screen = Bitmap::new(320, 200).unwrap();
//! screen.clear(0x27A0);
//! for (angles, position) in [([160, 320, 0], [-60, 0, 400]), ([160, 0, 0], [90, 0, 600])] {
//!     let matrix = Matrix::new(angles, position);
//!     screen.draw(&pen, &matrix, &Matrix::IDENTITY, &Lights::default(), Method::GouraudTextures);
//! }
//! let rgba: Vec<[u8; 4]> = screen.pixels().iter().copied().map(jaguar::decode_cry).collect();
//! assert!(rgba.iter().any(|&pixel| pixel != jaguar::decode_cry(0x27A0)));
//! # Ok::<(), rastrum::Error>(())
//! ```

pub use rastrum_render::jaguar::{Bitmap, Face, Light, Lights, Method, Object, Vertex};
pub use rastrum_scene::retro::jaguar::cry::{decode as decode_cry, encode as encode_cry};
pub use rastrum_scene::retro::jaguar::{Material, Matrix, Texture};

use rastrum_scene::retro::jaguar::{RendererCycle, renderer_at};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::scene::graph::Scene;

/// An N3D model of one object as it is; any other joined, and fitted to a radius of 100 about the origin.
pub fn object(model: &Model) -> Object {
    Object::from_scene(&model.prepared.flattened())
}

/// Has the `jaguar` look show `scene` by each [`Method`] in turn for this many seconds, as the library's demo could. The
/// best comes first.
pub fn cycle_methods(scene: &mut Scene, seconds: f64) -> Result<()> {
    if !(seconds.is_finite() && seconds > 0.0) {
        return Err(Error::usage("each method must be shown for a finite number of seconds above 0"));
    }
    scene.extensions_mut().insert(RendererCycle { seconds });
    Ok(())
}

/// An object whose `faces` index `vertices` and `materials`.
///
/// Each face's plane, and the normal of each vertex that has none, are computed as Atari's 3DSCONV computed them.
/// Nothing is welded, merged or scaled, so a sharp edge needs separate vertices for its two sides.
///
/// It is an error if a face has fewer than three corners, an index that is out of range, or the wrong number of texture
/// coordinates, or if its plane lies more than 32,767 units from the origin.
///
/// ```
/// use rastrum::jaguar::{self, Bitmap, Face, Lights, Material, Matrix, Method, Texture, Vertex};
///
/// let vertices = [[-50, -50, 0], [50, -50, 0], [50, 50, 0], [-50, 50, 0]].map(Vertex::new);
/// let face = Face::new([0, 1, 2, 3]).uvs([[0, 0], [255, 0], [255, 255], [0, 255]]);
/// let [red, white] = [[255, 0, 0], [255; 3]].map(jaguar::encode_cry);
/// let checks = Texture::new(2, vec![red, white, white, red]).unwrap();
/// let flag = jaguar::object_from_faces(&vertices, &[face], &[Material::new(red).textured(checks)])?;
///
/// let mut screen = Bitmap::new(320, 200).unwrap();
/// let ahead = Matrix::new([0; 3], [0, 0, 400]);
/// screen.draw(&flag, &ahead, &Matrix::IDENTITY, &Lights::default(), Method::PlainTextures);
/// assert_eq!([screen.pixels()[75 * 320 + 135], screen.pixels()[75 * 320 + 185]], [red, white]);
/// # Ok::<(), rastrum::Error>(())
/// ```
pub fn object_from_faces(vertices: &[Vertex], faces: &[Face], materials: &[Material]) -> Result<Object> {
    rastrum_render::jaguar::object_from_faces(vertices, faces, materials).map_err(Error::usage)
}

/// The [`Method`] that the `jaguar` look shows `model` by after `time` seconds, unless the settings choose a shading.
///
/// ```
/// use rastrum::jaguar::{self, Method};
///
/// let mut scene = rastrum::Scene::new();
/// assert_eq!(jaguar::method_at(&scene, 4.0), Method::GouraudTextures);
/// jaguar::cycle_methods(&mut scene, 3.0)?;
/// assert_eq!(jaguar::method_at(&scene, 4.0), Method::WireFrame);
/// # Ok::<(), rastrum::Error>(())
/// ```
pub fn method_at(model: &Model, time: f64) -> Method {
    Method::ALL[renderer_at(model.prepared.scene(), time)]
}
