//! MikkTSpace: the tangent space that normal maps are baked in (Mikkelsen, "Simulation of Wrinkled Surfaces
//! Revisited", 2008).
//!
//! A corner's tangent is the mean, weighted by angle, of the directions in which u rises on the triangles that share
//! its vertex and its handedness. The reference algorithm also keeps apart triangles that share the vertex but no chain
//! of edges. It is twelve times slower than summing at each vertex, so a large surface goes without that.

use bevy_mikktspace::{Geometry, Ops, TangentSpace};
use glam::{Vec3A, Vec4};

use super::surface::{Surface, Vertex};

/// The most triangles that the reference algorithm is given. It measures 3 microseconds a triangle, and the sums 0.25.
const MAX_REFERENCE_TRIANGLES: usize = 1 << 10;

/// The most triangles at one vertex that the reference algorithm is given. It takes time with their square.
const MAX_REFERENCE_VALENCE: u32 = 64;

/// For each corner of `surface`, a unit tangent at right angles to its normal, with its handedness in w.
pub(super) fn corner_tangents(surface: &Surface) -> Vec<Vec4> {
    let suits_reference =
        surface.corners.len() <= 3 * MAX_REFERENCE_TRIANGLES && max_valence(surface) <= MAX_REFERENCE_VALENCE;
    let mut tangents = if suits_reference { by_reference(surface) } else { by_vertex_sums(surface) };
    for (tangent, &vertex) in tangents.iter_mut().zip(&surface.corners) {
        if !tangent.truncate().is_normalized() {
            // The texture coordinates give no direction, so any will do.
            *tangent = surface.vertices[vertex as usize].normal.any_orthonormal_vector().extend(1.0);
        }
    }
    tangents
}

fn max_valence(surface: &Surface) -> u32 {
    let mut valences = vec![0; surface.vertices.len()];
    for &vertex in &surface.corners {
        valences[vertex as usize] += 1;
    }
    valences.into_iter().max().unwrap_or(0)
}

/// The reference algorithm's tangents; zero where it finds none.
fn by_reference(surface: &Surface) -> Vec<Vec4> {
    let mut geometry = ReferenceGeometry { surface, tangents: vec![Vec4::ZERO; surface.corners.len()] };
    match bevy_mikktspace::generate_tangents(&mut geometry) {
        Ok(()) => geometry.tangents,
        Err(_) => by_vertex_sums(surface),
    }
}

/// The reference algorithm's tangents wherever a vertex's triangles are joined by edges; zero where there is none.
fn by_vertex_sums(surface: &Surface) -> Vec<Vec4> {
    let triangles = surface.corners.as_chunks::<3>().0;
    // For each vertex, the sum over its right-handed triangles and that over its left-handed ones.
    let mut sums = vec![[Vec3A::ZERO; 2]; surface.vertices.len()];
    // For each triangle, which of those it adds to, if it has any area in the image.
    let mut sides: Vec<Option<u8>> = Vec::with_capacity(triangles.len());
    for triangle in triangles {
        let vertices = triangle.map(|vertex| surface.vertices[vertex as usize]);
        let [a, b, c] = vertices.map(|vertex| Vec3A::from(vertex.position));
        let uv_ab = vertices[1].uv - vertices[0].uv;
        let uv_ac = vertices[2].uv - vertices[0].uv;
        let uv_area = uv_ab.perp_dot(uv_ac);
        let side = uv_area.is_normal().then_some(u8::from(uv_area < 0.0));
        sides.push(side);
        let Some(side) = side else { continue };

        let rising_u = ((b - a) * uv_ac.y - (c - a) * uv_ab.y) * uv_area.signum();
        for (corner, edges) in [[b - a, c - a], [c - b, a - b], [a - c, b - c]].into_iter().enumerate() {
            let normal = Vec3A::from(vertices[corner].normal);
            let projected = |vector: Vec3A| vector.reject_from_normalized(normal).normalize_or_zero();
            let angle = libm::acosf(projected(edges[0]).dot(projected(edges[1])).clamp(-1.0, 1.0));
            sums[triangle[corner] as usize][usize::from(side)] += projected(rising_u) * angle;
        }
    }

    for sum in sums.as_flattened_mut() {
        *sum = sum.normalize_or_zero();
    }
    let tangent = |(corner, &vertex): (usize, &u32)| {
        let [right_handed, left_handed] = sums[vertex as usize];
        let is_left_handed = sides[corner / 3].map_or(right_handed == Vec3A::ZERO, |side| side == 1);
        if is_left_handed { left_handed.extend(-1.0) } else { right_handed.extend(1.0) }
    };
    surface.corners.iter().enumerate().map(tangent).collect()
}

struct ReferenceGeometry<'a> {
    surface: &'a Surface,
    /// One for each corner.
    tangents: Vec<Vec4>,
}

/// Functions that round alike on every platform.
struct PortableOps;

impl Ops for PortableOps {
    fn sqrt(x: f32) -> f32 {
        x.sqrt()
    }

    fn acos(x: f32) -> f32 {
        libm::acosf(x)
    }
}

impl ReferenceGeometry<'_> {
    fn vertex(&self, face: usize, corner: usize) -> &Vertex {
        &self.surface.vertices[self.surface.corners[3 * face + corner] as usize]
    }
}

impl Geometry<PortableOps> for ReferenceGeometry<'_> {
    fn num_faces(&self) -> usize {
        self.surface.corners.len() / 3
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).position.into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).normal.into()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        self.vertex(face, corner).uv.into()
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.tangents[3 * face + corner] = space.map_or(Vec4::ZERO, |space| space.tangent_encoded().into());
    }
}

#[cfg(test)]
mod tests {
    use glam::{Vec2, Vec3};

    use super::*;

    /// Rolling hills on an uneven grid of `side` by `side` squares, under an image that is warped and mirrored.
    fn hills(side: u32) -> Surface {
        let mut surface = Surface::default();
        for index in 0..(side + 1) * (side + 1) {
            let column = (index % (side + 1)) as f32 - (side / 2) as f32;
            let row = (index / (side + 1)) as f32;
            let x = 0.3 * column + 0.08 * (row * 2.0).sin();
            let y = 0.3 * row + 0.08 * (column * 3.0).sin();
            surface.vertices.push(Vertex {
                position: Vec3::new(x, y, x.sin() * y.cos()),
                normal: Vec3::new(-x.cos() * y.cos(), x.sin() * y.sin(), 1.0).normalize(),
                uv: Vec2::new(column.abs(), row + 0.3 * column.sin()),
            });
        }
        for square in 0..side * side {
            let first = square / side * (side + 1) + square % side;
            surface.corners.extend([0, 1, side + 2, 0, side + 2, side + 1].map(|offset| first + offset));
        }
        surface
    }

    #[test]
    fn vertex_sums_give_the_reference_tangents() {
        let surface = hills(20);
        let reference = by_reference(&surface);
        assert_eq!(reference.iter().filter(|tangent| tangent.w < 0.0).count(), reference.len() / 2);
        for (tangent, expected) in by_vertex_sums(&surface).into_iter().zip(reference) {
            assert!(tangent.abs_diff_eq(expected, 1e-5), "{tangent} is not {expected}");
        }
    }
}
