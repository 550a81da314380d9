//! Reading a PLY file's faces, triangle strips and edges.

use glam::Vec2;

use super::body::Body;
use super::color::{ColorProperties, brightest};
use super::header::Element;
use super::textures::Textures;
use crate::base::error::{Error, quoted};
use crate::model::indexed::{IndexedMesh, check_index, flipped_uv};

/// Adds the polygons to `mesh`. `vertex_count` is as the header claims, since polygons may come before the vertices.
pub(super) fn read(
    element: &Element,
    vertex_count: usize,
    textures: &mut Textures,
    body: &mut Body,
    mesh: &mut IndexedMesh,
) -> Result<(), Error> {
    let index_list = element.find(&["vertex_indices", "vertex_index"]);
    if index_list.is_none() && element.name != "edge" && element.count > 0 {
        return Err(body.fault(format_args!("the header gives {} no `vertex_indices`", quoted(&element.name))));
    }
    let edge_ends = element.find_scalars(["vertex1", "vertex2"]);
    let color = ColorProperties::find(element);
    let uv_list = element.find(&["texcoord"]);
    let texture_number = element.find_scalar("texnumber");
    let is_strips = element.name == "tristrips";

    let first_color = mesh.face_colors.len();
    let earlier_long_rows = body.long_rows.count;
    let mut is_red_a_count = true;
    let mut corners = Vec::new();
    body.read_records(element, |record| {
        let indices: &[f64] = match (index_list, edge_ends) {
            (Some(list), _) => &record[list],
            (None, Some([start, end])) => &[record[start][0], record[end][0]],
            (None, None) => &[],
        };
        let material = texture_number.map_or(0, |property| textures.material(record[property][0]));
        if is_strips {
            return add_strips(indices, vertex_count, material, mesh);
        }
        corners.clear();
        for &index in indices {
            corners.push(check_index(index, vertex_count)?);
        }
        if let Some(color) = &color
            && !corners.is_empty()
        {
            let color = color.read(record);
            is_red_a_count &= color.x == 3.0 * corners.len() as f32;
            mesh.color_next_face(color);
        }
        if let Some(list) = uv_list {
            mesh.corner_uvs.resize(mesh.polygons.corners().len(), Vec2::ZERO);
            mesh.corner_uvs.extend(record[list].as_chunks().0.iter().map(|&[u, v]| flipped_uv(u, v)));
        }
        mesh.polygons.push(&corners, material);
        Ok(())
    })?;

    // Some rows from MeshLab have a list of each corner's colour where the header promises one colour for the face.
    if is_red_a_count && body.long_rows.count > earlier_long_rows {
        mesh.face_colors.truncate(first_color);
    }
    if let Some(color) = color {
        let colors = &mut mesh.face_colors[first_color..];
        let brightest = brightest(colors.iter().flatten());
        color.normalize(colors.iter_mut().flatten(), brightest);
    }
    Ok(())
}

/// A negative index starts a new strip.
fn add_strips(indices: &[f64], vertex_count: usize, material: u32, mesh: &mut IndexedMesh) -> Result<(), String> {
    let check = |index| check_index(index, vertex_count);
    for strip in indices.split(|&index| index < 0.0) {
        for (number, &[a, b, c]) in strip.array_windows().enumerate() {
            // Every other triangle of a strip is wound backwards.
            let [a, b] = if number % 2 == 0 { [a, b] } else { [b, a] };
            mesh.polygons.push(&[check(a)?, check(b)?, check(c)?], material);
        }
    }
    Ok(())
}
