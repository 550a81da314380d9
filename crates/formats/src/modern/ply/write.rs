//! Writing binary PLY, with each material's colour on its vertices.

use glam::Vec4;
use rastrum_scene::{Material, Scene};

use crate::base::error::Error;
use crate::base::weld::Welder;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::{Coordinates, flatten};

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    export.warn_of(scene, &[Feature::Textures, Feature::Animation, Feature::Cameras, Feature::Lights]);
    let (is_wide, has_normals) =
        (Coordinates::need_all_digits(scene), scene.meshes.iter().all(|mesh| !mesh.normals.is_empty()));
    let is_plain = |material: &Material| {
        material.base_color == Material::default().base_color && material.base_color_map().is_none()
    };
    let has_colors = !scene.materials.iter().all(is_plain) || scene.meshes.iter().any(|mesh| !mesh.colors.is_empty());

    // The vertices, faces and edges, each with its count.
    let (mut welder, mut lists, mut has_points) = (Welder::default(), [(); 3].map(|()| (0_u32, Vec::new())), false);
    for (number, placed) in flatten(scene).enumerate() {
        placed.for_each_polygon(u8::MAX.into(), |polygon| {
            let [(vertex_count, vertices), faces, edges] = &mut lists;
            let corner = |&vertex: &u32| {
                welder.index((number, vertex, if has_colors { polygon.material } else { 0 }), || {
                    for coordinate in placed.position(vertex).to_array() {
                        if is_wide {
                            vertices.extend(coordinate.to_le_bytes())
                        } else {
                            vertices.extend((coordinate as f32).to_le_bytes())
                        }
                    }
                    vertices.extend(
                        has_normals
                            .then(|| placed.normal(vertex).to_array().map(f32::to_le_bytes))
                            .iter()
                            .flatten()
                            .flatten(),
                    );
                    let point = rastrum_scene::Polygon { corners: &[vertex], ..polygon };
                    let color =
                        has_colors.then(|| scene.polygon_color(&placed.mesh, point, true) * 255.0 + Vec4::splat(0.5));
                    vertices.extend(color.iter().flat_map(|color| color.to_array().map(|channel| channel as u8)));
                    *vertex_count += 1;
                })
            };
            let corners: Vec<_> = polygon.corners.iter().map(corner).flat_map(u32::to_le_bytes).collect();
            let (count, list) = match polygon.corners.len() {
                1 => return has_points = true,
                2 => edges,
                count => {
                    faces.1.push(count as u8);
                    faces
                }
            };
            list.extend(corners);
            *count += 1;
        });
    }
    let [vertices, faces, edges] = lists.each_ref().map(|list| list.0);
    if has_points && faces + edges > 0 {
        export.warn("among faces or lines, PLY can hold points only as unused vertices");
    }

    let properties =
        |kind: &str, names: &str| names.split(' ').map(|name| format!("property {kind} {name}\n")).collect::<String>();
    let parts = [
        (true, format!("ply\nformat binary_little_endian 1.0\nelement vertex {vertices}\n")),
        (true, properties(if is_wide { "double" } else { "float" }, "x y z")),
        (has_normals, properties("float", "nx ny nz")),
        (has_colors, properties("uchar", "red green blue alpha")),
        (faces > 0, format!("element face {faces}\nproperty list uchar int vertex_indices\n")),
        (edges > 0, format!("element edge {edges}\n{}", properties("int", "vertex1 vertex2"))),
        (true, "end_header\n".into()),
    ];
    export.bytes.extend(parts.into_iter().filter(|(is_there, _)| *is_there).flat_map(|(_, lines)| lines.into_bytes()));
    lists.iter().for_each(|(_, list)| export.bytes.extend(list));
    Ok(())
}
