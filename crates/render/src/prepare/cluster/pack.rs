//! Packing a meshlet's vertices and indices as a cluster, and finding its bounds.

use glam::{Vec3, Vec3A};
use rastrum_raster::bin::{CLUSTER_VERTICES, IndexPacket, Topology};
use rastrum_raster::simd::{LANES, Lanes};

use crate::math::sphere::Sphere;
use crate::prepare::cluster::layout::{Cluster, ClusteredMesh, NormalCone};
use crate::prepare::cluster::partition::{MAX_PRIMITIVES, Meshlet};
use crate::prepare::cluster::shaded::ShadedMesh;
use crate::prepare::cluster::tangents::unit_tangent;

/// Appends the cluster of `meshlet`, with those attributes of `mesh` that `built` has.
pub(super) fn add_cluster(built: &mut ClusteredMesh, mesh: &ShadedMesh, topology: Topology, meshlet: &Meshlet) {
    let mut positions = [Vec3A::ZERO; CLUSTER_VERTICES];
    for (position, &vertex) in positions.iter_mut().zip(&meshlet.vertices) {
        *position = mesh.position(vertex).into();
    }
    let first_vector = built.vectors.len() as u32;
    for vertices in meshlet.vertices.chunks(LANES) {
        add_chunk(built, mesh, vertices);
    }

    let first_packet = built.index_packets.len();
    if topology == Topology::Triangle {
        built.index_packets.extend(meshlet.primitives.chunks(LANES).map(IndexPacket::of_triangles));
    } else {
        for corners in &meshlet.primitives {
            IndexPacket::append(&mut built.index_packets, first_packet, &corners[..topology.vertex_count()]);
        }
    }

    let sphere = Sphere::around_points(positions[..meshlet.vertices.len()].iter().map(|&position| position.into()));
    built.clusters.push(Cluster {
        sphere,
        normal_cone: normal_cone(&positions, &meshlet.primitives, sphere.radius),
        chunks: meshlet.vertices.len().div_ceil(LANES) as u8,
        first_vector,
        index_packets: first_packet as u32..built.index_packets.len() as u32,
    });
}

/// Appends a chunk of 1 to 16 `vertices`. The last is repeated to fill it.
pub(super) fn add_chunk(built: &mut ClusteredMesh, mesh: &ShadedMesh, vertices: &[u32]) {
    let vertices: [u32; LANES] = std::array::from_fn(|lane| vertices[lane.min(vertices.len() - 1)]);
    let source = mesh.source;
    let vectors = &mut built.vectors;
    vectors.extend(transposed(&vertices, |vertex| mesh.position(vertex).to_array()));
    vectors.extend(normalized(transposed(&vertices, |vertex| mesh.normal(vertex).to_array())));
    for uvs in source.uv_sets() {
        vectors.extend(transposed(&vertices, |vertex| uvs[mesh.original(vertex)].to_array()));
    }
    if built.attributes.has_tangents {
        vectors.extend(transposed(&vertices, |vertex| unit_tangent(source.tangents[mesh.original(vertex)]).to_array()));
    }
    if built.attributes.has_colors {
        vectors.extend(transposed(&vertices, |vertex| source.colors[mesh.original(vertex)].to_array()));
    }
}

/// One vector for each component of an attribute.
#[inline]
fn transposed<const N: usize>(vertices: &[u32; LANES], value: impl Fn(u32) -> [f32; N]) -> [Lanes<f32>; N] {
    let mut components = [Lanes::default(); N];
    for (lane, &vertex) in vertices.iter().enumerate() {
        for (component, value) in components.iter_mut().zip(value(vertex)) {
            component[lane] = value;
        }
    }
    components
}

/// Each lane at unit length, or zero if it has no direction. With no branch, the loop is vectorised.
#[inline(never)]
fn normalized([mut x, mut y, mut z]: [Lanes<f32>; 3]) -> [Lanes<f32>; 3] {
    for lane in 0..LANES {
        let length = Vec3::new(x[lane], y[lane], z[lane]).length_squared().sqrt();
        let has_direction = (length > 0.0) & (length < f32::INFINITY);
        let mask = u32::from(has_direction).wrapping_neg();
        let unit = |component: f32| f32::from_bits((component * length.recip()).to_bits() & mask);
        (x[lane], y[lane], z[lane]) = (unit(x[lane]), unit(y[lane]), unit(z[lane]));
    }
    [x, y, z]
}

/// Edges are divided by `radius`, so that their cross products stay within the range of `f32`.
fn normal_cone(positions: &[Vec3A; CLUSTER_VERTICES], primitives: &[[u8; 3]], radius: f32) -> NormalCone {
    let scale = radius.recip();
    let position = |corner: u8| positions[usize::from(corner) % CLUSTER_VERTICES];
    let mut packets = [[Lanes::default(); 3]; MAX_PRIMITIVES / LANES];
    let packets = &mut packets[..primitives.len().div_ceil(LANES)];
    let mut sum = [Lanes::<f32>::default(); 3];
    for (normals, triangles) in packets.iter_mut().zip(primitives.chunks(LANES)) {
        for (lane, &[a, b, c]) in triangles.iter().enumerate() {
            let normal = ((position(b) - position(a)) * scale).cross((position(c) - position(a)) * scale);
            [normals[0][lane], normals[1][lane], normals[2][lane]] = normal.to_array();
        }
        *normals = normalized(*normals);
        for (total, component) in sum.iter_mut().zip(&*normals) {
            for lane in 0..LANES {
                total[lane] += component[lane];
            }
        }
    }
    let axis = Vec3::from(sum.map(|total| (0..LANES).map(|lane| total[lane]).sum::<f32>())).normalize_or_zero();

    let mut min_cosines = [1.0; LANES];
    for [x, y, z] in &*packets {
        for (lane, min_cos) in min_cosines.iter_mut().enumerate() {
            let normal = Vec3::new(x[lane], y[lane], z[lane]);
            // A triangle with no area faces no way.
            let cos = if normal.length_squared() > 0.0 { normal.dot(axis) } else { 1.0 };
            *min_cos = if cos < *min_cos { cos } else { *min_cos };
        }
    }
    NormalCone::new(axis, min_cosines.into_iter().fold(1.0, f32::min))
}
