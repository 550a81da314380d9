//! Reading a PLY file's faces, triangle strips and edges.

use glam::Vec2;
use rastrum_scene::Polygons;

use super::body::Body;
use super::color::{ColorProperties, brightest};
use super::header::Element;
use super::textures::Textures;
use crate::base::error::{Error, quoted};
use crate::model::indexed::{IndexedMesh, check_index, flipped_uv};
use crate::parallel;

/// Adds the polygons to `mesh`. `vertex_count` is as the header claims, since polygons may come before the vertices.
pub(super) fn read(
    element: &Element,
    vertex_count: usize,
    threads: usize,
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

    let has_only_corners = index_list == Some(0) && color.is_none() && uv_list.is_none() && texture_number.is_none();
    if has_only_corners
        && !is_strips
        && mesh.polygons.is_empty()
        && let Some(polygons) = read_uniform_faces(element, vertex_count, threads, body)
    {
        mesh.polygons = polygons;
        return Ok(());
    }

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
            let color = color.read(|property| record[property][0]);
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

/// Reads faces whose first property is their corners, on all threads. `None` unless they are a table of sound triangles,
/// or one of quadrilaterals.
fn read_uniform_faces(element: &Element, vertex_count: usize, threads: usize, body: &mut Body) -> Option<Polygons> {
    let list = &element.properties[0];
    let count_scalar = list.list_count?;
    let size = body.peek(count_scalar).filter(|size| [3.0, 4.0].contains(size))? as usize;
    let columns = [vec![count_scalar], vec![list.scalar; size], element.scalars_from(1)?].concat();
    let wanted: Vec<usize> = (0..=size).collect();

    body.read_table(columns, element.count, |table| {
        let mut corners = vec![0; element.count * size];
        let mut unread = &mut corners[..];
        let jobs =
            table.stretches.iter().map(|&stretch| Some((stretch, unread.split_off_mut(..stretch.row_count * size)?)));
        let verdicts = parallel::map(threads, jobs.collect::<Option<_>>()?, |(stretch, corners)| {
            let mut is_sound = true;
            let is_read = table.read(stretch, &wanted, |face, row| {
                is_sound &= row[0] == size as f64;
                for (corner, &index) in corners[face * size..][..size].iter_mut().zip(&row[1..]) {
                    is_sound &= (0.0..vertex_count as f64).contains(&index);
                    *corner = index as u32;
                }
            });
            is_read.is_some() && is_sound
        });
        (!verdicts.contains(&false)).then(|| Polygons::uniform(corners, size, 0))
    })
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
