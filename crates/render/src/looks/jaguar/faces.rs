//! Objects from a program's own faces and vertices. Their planes and normals are computed as Atari's 3DSCONV did.

use glam::DVec3;
use rastrum_scene::retro::jaguar::{self, Material, ONE, Shape};

use crate::looks::jaguar::object::Object;

/// A point that faces share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Vertex {
    position: [i16; 3],
    normal: Option<[i16; 3]>,
}

/// A flat, convex polygon, which is seen from one side.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Face {
    corners: Vec<u32>,
    material: u32,
    uvs: Option<Vec<[u8; 2]>>,
}

/// What is wrong with the face that has the index `face`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("face {face} {fault}")]
pub struct FaceError {
    face: usize,
    fault: Fault,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
enum Fault {
    #[error("has {0} corners, but needs at least 3")]
    TooFewCorners(usize),
    #[error("uses vertex {index}, but there are only {count}")]
    Vertex { index: u32, count: usize },
    #[error("uses material {index}, but there are only {count}")]
    Material { index: u32, count: usize },
    #[error("has {corners} corners, but texture coordinates for {uvs}")]
    UvCount { corners: usize, uvs: usize },
    #[error("lies in a plane {0} units from the origin, which 16 bits cannot hold")]
    FarPlane(f64),
}

impl Vertex {
    /// A vertex at `position`, in whole units. Its normal is the mean direction of those of the faces that use it.
    pub fn new(position: [i16; 3]) -> Self {
        Self { position, normal: None }
    }

    /// This vertex with a unit normal of its own, with 16,384 for 1.
    pub fn normal(self, normal: [i16; 3]) -> Self {
        Self { normal: Some(normal), ..self }
    }
}

impl Face {
    /// A face whose `corners`, three or more, are indices of vertices and run clockwise when it is seen from the front.
    /// It has the first material.
    pub fn new(corners: impl IntoIterator<Item = u32>) -> Self {
        Self { corners: corners.into_iter().collect(), material: 0, uvs: None }
    }

    /// This face with the material that has this index in the object's table.
    pub fn material(self, index: u32) -> Self {
        Self { material: index, ..self }
    }

    /// This face with texture coordinates for each corner: across and down from the texture's top left, in 256ths of
    /// its size. Without them, all are zero.
    pub fn uvs(self, uvs: impl IntoIterator<Item = [u8; 2]>) -> Self {
        Self { uvs: Some(uvs.into_iter().collect()), ..self }
    }

    fn check(&self, vertex_count: usize, material_count: usize) -> Result<(), Fault> {
        let corners = self.corners.len();
        if corners < 3 {
            return Err(Fault::TooFewCorners(corners));
        }
        if let Some(&index) = self.corners.iter().find(|&&index| index as usize >= vertex_count) {
            return Err(Fault::Vertex { index, count: vertex_count });
        }
        if self.material as usize >= material_count {
            return Err(Fault::Material { index: self.material, count: material_count });
        }
        match &self.uvs {
            Some(uvs) if uvs.len() != corners => Err(Fault::UvCount { corners, uvs: uvs.len() }),
            _ => Ok(()),
        }
    }

    /// The unit normal, by Newell's method; zero if the face has no area.
    fn unit_normal(&self, positions: &[DVec3]) -> DVec3 {
        let mut sum = DVec3::ZERO;
        let mut from = positions[self.corners[self.corners.len() - 1] as usize];
        for &corner in &self.corners {
            let to = positions[corner as usize];
            sum += DVec3::new(
                (to.y - from.y) * (to.z + from.z),
                (to.z - from.z) * (to.x + from.x),
                (to.x - from.x) * (to.y + from.y),
            );
            from = to;
        }
        unit_or_zero(sum)
    }

    /// The face as the library holds it, with its plane.
    fn with_plane(&self, normal: DVec3, positions: &[DVec3]) -> Result<jaguar::Face, Fault> {
        let offset = round(-normal.dot(positions[self.corners[0] as usize]));
        let offset = i16::try_from(offset as i32).map_err(|_| Fault::FarPlane(offset.abs()))?;
        let uv = |corner: usize| self.uvs.as_ref().map_or([0; 2], |uvs| uvs[corner].map(i32::from));
        let corners = self.corners.iter().enumerate().map(|(corner, &vertex)| (vertex, uv(corner))).collect();
        Ok(jaguar::Face { normal: to_fixed(normal), offset, material: self.material, corners })
    }
}

/// An object whose `faces` index `vertices` and `materials`.
///
/// # Errors
/// For the first face that is malformed.
pub fn object_from_faces(vertices: &[Vertex], faces: &[Face], materials: &[Material]) -> Result<Object, FaceError> {
    let positions: Vec<DVec3> = vertices.iter().map(|vertex| vertex.position.map(f64::from).into()).collect();
    let mut normal_sums = vec![DVec3::ZERO; vertices.len()];
    let mut shape = Shape::default();
    for (index, face) in faces.iter().enumerate() {
        let in_face = |fault| FaceError { face: index, fault };
        face.check(vertices.len(), materials.len()).map_err(in_face)?;
        let normal = face.unit_normal(&positions);
        shape.faces.push(face.with_plane(normal, &positions).map_err(in_face)?);
        for &corner in &face.corners {
            normal_sums[corner as usize] += normal;
        }
    }
    for (vertex, sum) in vertices.iter().zip(normal_sums) {
        shape.vertices.push([vertex.position, vertex.normal.unwrap_or_else(|| to_fixed(unit_or_zero(sum)))]);
    }
    Ok(Object { shape, materials: materials.to_vec() })
}

/// Divides by the length, as 3DSCONV did. Multiplying by its reciprocal would round differently.
fn unit_or_zero(vector: DVec3) -> DVec3 {
    let length = vector.length();
    if length > 0.0 { vector / length } else { DVec3::ZERO }
}

fn to_fixed(unit: DVec3) -> [i16; 3] {
    unit.to_array().map(|component| round(component * ONE) as i16)
}

/// 3DSCONV's rounding, in which halves go up.
fn round(value: f64) -> f64 {
    (value + 0.5).floor()
}
