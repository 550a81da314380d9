//! The editor's half of a 3D Studio file: meshes, cameras and lights as they stand, in world space.

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::{Camera, Content, Cookie, FieldOfView, Light, LightKind, Scene, Spot};

use super::chunk::{self, angle, child, children, chunks, float, point};
use super::materials::MaterialTable;
use super::{id, mesh};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::gallery::Gallery;

/// 3D Studio divides this by a lens's focal length in millimetres to get its field of view in degrees.
const FOV_TIMES_LENS: f64 = 2400.0;

/// A named mesh, camera or light, in the scene's axes.
#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    pub content: Content,
    /// Whether it is a hidden mesh, or a light that is switched off.
    pub is_hidden: bool,
    /// From a mesh's own space to world space, or the position of a camera or a light.
    pub matrix: DAffine3,
    /// The point that a camera or a spotlight aims at.
    pub target: Option<DVec3>,
    /// The roll about the line to `target`, in radians.
    pub roll: f64,
    /// What a light's colour is multiplied by, if the file says.
    pub multiplier: Option<f32>,
}

impl Object {
    pub fn is_mesh(&self) -> bool {
        matches!(self.content, Content::Mesh(_))
    }
}

/// Reads the objects, and gives `scene` its meshes and materials, but no nodes.
pub(super) fn read(editor: Cursor, scene: &mut Scene, gallery: &mut Gallery) -> Result<Vec<Object>, Error> {
    let mut materials = MaterialTable::read(editor, gallery);
    let mut objects = Vec::new();
    for mut named in children(editor, id::NAMED_OBJECT) {
        let name = named.name()?;
        let object = match chunks(named).find(|(kind, _)| matches!(*kind, id::MESH | id::LIGHT | id::CAMERA)) {
            Some((id::MESH, body)) => {
                let (mesh, matrix) = mesh::read(body, &name, &mut materials)?;
                let content = Content::Mesh(scene.meshes.len());
                scene.meshes.push(mesh.into());
                // Only a mesh heeds this chunk: hiding a light or a camera just keeps it out of the editor's way.
                let is_hidden = child(named, id::HIDDEN).is_some();
                Object { content, is_hidden, matrix, ..Object::default() }
            }
            Some((id::LIGHT, body)) => read_light(body, gallery)?,
            Some((_, body)) => read_camera(body)?,
            None => continue,
        };
        objects.push(Object { name, ..object });
    }
    scene.materials = materials.materials;
    Ok(objects)
}

fn read_camera(mut body: Cursor) -> Result<Object, Error> {
    let position = point(&mut body)?;
    let target = point(&mut body)?;
    let roll = angle(&mut body)?;
    let lens = f64::from(body.f32()?);
    Ok(Object {
        content: Content::Camera(Box::new(Camera::new(FieldOfView::Horizontal((FOV_TIMES_LENS / lens).to_radians())))),
        matrix: DAffine3::from_translation(position),
        target: Some(target),
        roll,
        ..Object::default()
    })
}

fn read_light(mut body: Cursor, gallery: &mut Gallery) -> Result<Object, Error> {
    let position = point(&mut body)?;
    let mut object = Object {
        is_hidden: child(body, id::LIGHT_OFF).is_some(),
        matrix: DAffine3::from_translation(position),
        multiplier: float(body, id::MULTIPLIER),
        ..Object::default()
    };
    let color = chunk::color(body).unwrap_or(Vec3::ONE) * object.multiplier.unwrap_or(1.0);
    // 3D Studio's omni lights cast no shadows.
    let mut light = Light { casts_shadows: false, ..Light::new(LightKind::Point, color) };
    if let Some(mut spot) = child(body, id::SPOTLIGHT) {
        object.target = Some(point(&mut spot)?);
        let inner_angle = angle(&mut spot)?;
        let outer_angle = angle(&mut spot)?;
        object.roll = f64::from(float(spot, id::SPOT_ROLL).unwrap_or(0.0)).to_radians();
        let picture = chunk::name(spot, id::PROJECTOR).and_then(|file| gallery.load(&file));
        let kind = LightKind::Spot(Spot { outer_angle, inner_angle, cookie: Cookie::Hotspot });
        light = Light { picture, ..Light::new(kind, color) };
    }
    object.content = Content::Light(Box::new(light));
    Ok(object)
}
