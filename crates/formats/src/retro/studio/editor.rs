//! The editor's half of a 3D Studio file: meshes, cameras and lights as they stand, in world space.

use std::collections::HashMap;

use glam::{DAffine3, DMat3, DVec3, Vec2, Vec3};
use rastrum_scene::{Camera, Content, Cookie, FieldOfView, Light, LightKind, Mesh, Scene, Smoothing, Spot};

use super::chunk::{child, chunks, color, counted, number};
use super::materials;
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::gallery::Gallery;
use crate::model::z_up;

/// A named thing, in the scene's axes.
pub(super) struct Object {
    pub name: String,
    pub content: Content,
    pub is_hidden: bool,
    /// A mesh's own axes, or where a camera or a light is.
    pub matrix: DAffine3,
    pub target: Option<DVec3>,
    /// In radians.
    pub roll: f64,
    /// What a light's colour is multiplied by.
    pub strength: f32,
}

struct Editor<'a, 'b> {
    scene: &'a mut Scene,
    gallery: &'a mut Gallery<'b>,
    /// By name: the index, and whether it is shaded flat.
    materials: HashMap<String, (u32, bool)>,
    unassigned: Option<u32>,
}

/// Adds the meshes and materials to `scene`, but no nodes.
pub(super) fn read(editor: Cursor, scene: &mut Scene, gallery: &mut Gallery) -> Result<Vec<Object>, Error> {
    let mut materials = HashMap::new();
    for (_, body) in chunks(editor).filter(|(id, _)| *id == 0xAFFF) {
        let material = materials::read(body, gallery);
        materials.entry(material.name.clone()).or_insert((scene.materials.len() as u32, materials::is_flat(body)));
        scene.materials.push(material);
    }
    let mut reader = Editor { scene, gallery, materials, unassigned: None };
    chunks(editor).filter(|(id, _)| *id == 0x4000).filter_map(|(_, body)| reader.object(body).transpose()).collect()
}

pub(super) fn point(cursor: &mut Cursor) -> Result<DVec3, Error> {
    Ok(z_up::point_in(cursor.vec3()?.as_dvec3()))
}

impl Editor<'_, '_> {
    fn object(&mut self, mut named: Cursor) -> Result<Option<Object>, Error> {
        let name = named.name()?;
        let Some((kind, mut body)) = chunks(named).find(|(id, _)| matches!(id, 0x4100 | 0x4600 | 0x4700)) else {
            return Ok(None);
        };
        let (content, matrix) = (Content::Empty, DAffine3::IDENTITY);
        let mut object = Object { name, content, is_hidden: false, matrix, target: None, roll: 0.0, strength: 1.0 };
        if kind == 0x4100 {
            // Hiding a light or a camera only keeps it out of the editor's way.
            object.is_hidden = child(named, 0x4010).is_some();
            return self.mesh(object, body).map(Some);
        }
        object.matrix.translation = point(&mut body)?;
        if kind == 0x4600 {
            return self.light(object, body).map(Some);
        }
        (object.target, object.roll) = (Some(point(&mut body)?), f64::from(body.f32()?).to_radians());
        let field = FieldOfView::Horizontal((2400.0 / f64::from(body.f32()?)).to_radians());
        Ok(Some(Object { content: Content::Camera(Camera::new(field)), ..object }))
    }

    fn light(&mut self, mut object: Object, body: Cursor) -> Result<Object, Error> {
        let mut kind = LightKind::Point;
        if let Some(mut spot) = child(body, 0x4610) {
            object.target = Some(point(&mut spot)?);
            let [hotspot, opening] = [spot.f32()?, spot.f32()?].map(|degrees| f64::from(degrees).to_radians());
            object.roll = f64::from(number(spot, 0x4656).unwrap_or(0.0)).to_radians();
            let slide = child(spot, 0x4653).and_then(|mut file| self.gallery.load(&file.name().ok()?));
            kind = LightKind::Spot(Spot {
                outer_angle: opening,
                inner_angle: hotspot,
                cookie: slide.map_or(Cookie::Cone, Cookie::Image),
            });
        }
        (object.is_hidden, object.strength) = (child(body, 0x4620).is_some(), number(body, 0x465B).unwrap_or(1.0));
        let color = color(body).unwrap_or(Vec3::ONE) * object.strength;
        Ok(Object { content: Content::Light(Light::new(kind, color)), ..object })
    }

    fn mesh(&mut self, mut object: Object, body: Cursor) -> Result<Object, Error> {
        let mut mesh = Mesh { name: object.name.clone(), ..Mesh::default() };
        if let Some(mut list) = child(body, 0x4110) {
            mesh.positions = counted(&mut list, |list| Ok(point(list)?.as_vec3()))?;
        }
        if let Some(mut list) = child(body, 0x4140) {
            mesh.uvs = counted(&mut list, |list| Ok(Vec2::new(list.f32()?, 1.0 - list.f32()?)))?;
            mesh.uvs.resize(mesh.positions.len(), Vec2::ZERO);
        }
        if let Some(mut matrix) = child(body, 0x4160) {
            let [x, y, z, origin] = matrix.several(point)?;
            object.matrix = DAffine3::from_mat3_translation(DMat3::from_cols(x, z, -y), origin);
        }
        if let Some(list) = child(body, 0x4120) {
            self.faces(list, &mut mesh)?;
        }
        self.scene.meshes.push(mesh.into());
        Ok(Object { content: Content::Mesh(self.scene.meshes.len() - 1), ..object })
    }

    fn faces(&mut self, mut list: Cursor, mesh: &mut Mesh) -> Result<(), Error> {
        let faces = counted(&mut list, |list| {
            let (at, [a, b, c, _flags]) = (*list, list.several(Cursor::u16)?);
            let vertex = |corner: u16| at.check_index(corner, mesh.positions.len(), "vertex");
            Ok([vertex(a)?, vertex(b)?, vertex(c)?])
        })?;
        let mut assigned = vec![None; faces.len()];
        for (_, mut group) in chunks(list).filter(|(id, _)| *id == 0x4130) {
            let material = self.materials.get(&group.name()?).copied();
            for face in counted(&mut group, Cursor::u16)? {
                assigned.iter_mut().skip(face.into()).take(1).for_each(|slot| *slot = material);
            }
        }
        let mut masks = child(list, 0x4150);
        let mut groups = Vec::new();
        for (corners, material) in faces.iter().zip(assigned) {
            let (material, is_flat) = material.unwrap_or_else(|| (self.unassigned(), false));
            mesh.polygons.push(corners, material);
            groups.push(masks.as_mut().and_then(|masks| masks.u32().ok()).filter(|_| !is_flat).unwrap_or(0));
        }
        mesh.smoothing = Smoothing::Groups(groups);
        Ok(())
    }

    fn unassigned(&mut self) -> u32 {
        *self.unassigned.get_or_insert_with(|| {
            self.scene.materials.push(materials::unassigned());
            self.scene.materials.len() as u32 - 1
        })
    }
}
